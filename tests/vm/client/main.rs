//! The app of the virtual-machine tests. It shows four coloured quarters, marks each spot that
//! is touched, and prints a line for each event. With `--dmabuf` it draws into DRM buffers.

mod canvas;
mod report;

use anyhow::{Context, Result};
use canvas::Canvas;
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

fn main() -> Result<()> {
    let connection = Connection::from_environment()?;
    listen_to_input(&connection)?;
    let presentation: wp_presentation::WpPresentation = connection.global()?;
    let surface = connection.create_surface()?;
    let (xdg, _toplevel) = connection.make_window(&surface, "vm-client")?;
    surface.commit();

    let mut canvas = Canvas::new(std::env::args().any(|it| it == "--dmabuf"))?;
    let (mut reporter, mut size) = (Reporter::default(), (1, 1));
    loop {
        connection.read(None).context("the compositor has gone")?;
        canvas.destroy_released_buffers(&connection);
        let (mut configured, mut touched) = (false, Vec::new());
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
        }
        if configured || !touched.is_empty() {
            canvas.draw(&connection, &surface, size, &touched)?;
            presentation.feedback(&surface, &connection.q, ());
            surface.commit();
        }
    }
}
