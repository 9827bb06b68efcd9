//! The app of the virtual-machine tests. It shows four coloured quarters, marks each spot that
//! is touched, and prints a line for each event. A key makes it commit with no change.
//!
//! - `--dmabuf`: draw into the first card's dumb buffers.
//! - `--gpu`: draw into the GPU's.
//! - `--explicit-sync`: the same, but a mark is ready only when a key is pressed.
//! - `--quarter-size`: draw small, and be scaled up.
//! - `--capture`: only show a capture that was made into a dmabuf.
//! - `--rude`: only make bad requests.

mod canvas;
mod capture;
mod gpu;
mod report;
mod rude;

use anyhow::{Context, Result};
use canvas::{Canvas, Memory};
use gpu::{ExplicitSync, Gpu, Node};
use report::Reporter;
use test_client::Connection;
use test_client::protocols::*;

fn listen_to_input(connection: &Connection) -> Result<()> {
    let (seat, q) = (connection.global::<wl_seat::WlSeat>()?, &connection.q);
    let pointer = seat.get_pointer(q, ());
    seat.get_touch(q, ());
    seat.get_keyboard(q, ());
    connection.global::<zwp_tablet_manager_v2::ZwpTabletManagerV2>()?.get_tablet_seat(&seat, q, ());
    let gestures: zwp_pointer_gestures_v1::ZwpPointerGesturesV1 = connection.global()?;
    gestures.get_swipe_gesture(&pointer, q, ());
    gestures.get_pinch_gesture(&pointer, q, ());
    Ok(())
}

fn has_flag(flag: &str) -> bool {
    std::env::args().any(|it| it == flag)
}

fn memory() -> Result<Memory> {
    Ok(if has_flag("--dmabuf") {
        Memory::Dumb(Node::open("/dev/dri/card0")?)
    } else if has_flag("--gpu") || has_flag("--explicit-sync") {
        Memory::Gpu(Gpu::open()?)
    } else {
        Memory::Shared
    })
}

fn main() -> Result<()> {
    if has_flag("--capture") {
        return capture::run();
    }
    if has_flag("--rude") {
        return rude::run();
    }
    let connection = Connection::from_environment()?;
    listen_to_input(&connection)?;
    let presentation: wp_presentation::WpPresentation = connection.global()?;
    let surface = connection.create_surface()?;
    let viewporter: wp_viewporter::WpViewporter = connection.global()?;
    let viewport = viewporter.get_viewport(&surface, &connection.q, ());
    let shrink = if has_flag("--quarter-size") { 4 } else { 1 };
    let sync = has_flag("--explicit-sync").then(|| ExplicitSync::new(&connection, &surface));
    let mut sync = sync.transpose()?;
    if sync.is_some() {
        rude::churn_timelines(&connection)?;
    }
    let (xdg, _toplevel) = connection.make_window(&surface, "vm-client")?;
    surface.commit();

    let mut canvas = Canvas::new(memory()?);
    let (mut reporter, mut size) = (Reporter::default(), (1, 1));
    loop {
        connection.read(None).context("the compositor has gone")?;
        canvas.destroy_released_buffers(&connection);
        let (mut configured, mut typed, mut touched) = (false, false, Vec::new());
        for event in connection.take_events() {
            reporter.print(&event);
            match event.of::<xdg_toplevel::XdgToplevel>() {
                Some(xdg_toplevel::Event::Configure { width, height, .. }) => {
                    size = (*width.max(&1), *height.max(&1))
                }
                Some(xdg_toplevel::Event::Close) => return Ok(()),
                _ => {}
            }
            if let Some(xdg_surface::Event::Configure { serial }) =
                event.of::<xdg_surface::XdgSurface>()
            {
                xdg.ack_configure(*serial);
                configured = true;
            }
            if let Some(wl_touch::Event::Down { x, y, .. }) = event.of::<wl_touch::WlTouch>() {
                touched.push((*x as i32, *y as i32));
            }
            typed |= matches!(
                event.of::<wl_keyboard::WlKeyboard>(),
                Some(wl_keyboard::Event::Key { .. })
            );
        }
        let has_changed = configured || !touched.is_empty();
        if has_changed {
            viewport.set_destination(size.0, size.1);
            canvas.draw(&connection, &surface, (size.0 / shrink, size.1 / shrink), &touched)?;
        }
        if let Some(sync) = &mut sync {
            if has_changed {
                println!("committed {}", sync.set_points());
            }
            if configured || typed {
                sync.signal_ready()?;
            }
            println!("released {}", sync.released()?);
        }
        if has_changed || (typed && sync.is_none()) {
            presentation.feedback(&surface, &connection.q, ());
            surface.commit();
        }
    }
}
