//! The app of the virtual-machine tests. It shows four coloured quarters, marks each spot that
//! is touched, and prints a line for each event. With `--dmabuf` it draws into DRM buffers.

mod canvas;
mod report;

use anyhow::{Context, Result};
use canvas::Canvas;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::{
    wl_compositor::WlCompositor, wl_registry, wl_seat::WlSeat, wl_surface::WlSurface,
};
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop};
use wayland_protocols::wp::pointer_gestures::zv1::client::zwp_pointer_gestures_v1::ZwpPointerGesturesV1;
use wayland_protocols::wp::presentation_time::client::wp_presentation::WpPresentation;
use wayland_protocols::wp::tablet::zv2::client::zwp_tablet_manager_v2::ZwpTabletManagerV2;
use wayland_protocols::xdg::shell::client::{xdg_surface, xdg_toplevel, xdg_wm_base};

/// Implements `Dispatch` with a function of the app, the object and the event.
macro_rules! on {
    ($interface:ty, $handle:expr) => {
        impl wayland_client::Dispatch<$interface, ()> for $crate::App {
            fn event(
                app: &mut Self,
                object: &$interface,
                event: <$interface as wayland_client::Proxy>::Event,
                _: &(),
                _: &wayland_client::Connection,
                _: &wayland_client::QueueHandle<Self>,
            ) {
                let handle: fn(
                    &mut Self,
                    &$interface,
                    <$interface as wayland_client::Proxy>::Event,
                ) = $handle;
                handle(app, object, event)
            }
        }
    };
}
use on;

#[derive(Default)]
struct App {
    size: (i32, i32),
    /// Whether a configure has still to be answered.
    configured: bool,
    touched: Vec<(i32, i32)>,
    pen: (f64, f64),
    closed: bool,
}

fn main() -> Result<()> {
    let connection = Connection::connect_to_env()?;
    let (globals, mut queue) = registry_queue_init::<App>(&connection)?;
    let handle = &queue.handle();
    let seat: WlSeat = globals.bind(handle, 5..=5, ())?;
    let pointer = seat.get_pointer(handle, ());
    seat.get_touch(handle, ());
    seat.get_keyboard(handle, ());
    globals.bind::<ZwpTabletManagerV2, _, _>(handle, 1..=1, ())?.get_tablet_seat(&seat, handle, ());
    let gestures: ZwpPointerGesturesV1 = globals.bind(handle, 1..=1, ())?;
    gestures.get_swipe_gesture(&pointer, handle, ());
    gestures.get_pinch_gesture(&pointer, handle, ());
    let presentation: WpPresentation = globals.bind(handle, 1..=1, ())?;

    let surface = globals.bind::<WlCompositor, _, _>(handle, 4..=4, ())?.create_surface(handle, ());
    let shell: xdg_wm_base::XdgWmBase = globals.bind(handle, 1..=1, ())?;
    let toplevel = shell.get_xdg_surface(&surface, handle, ()).get_toplevel(handle, ());
    toplevel.set_app_id("vm-client".into());
    surface.commit();

    let mut canvas = Canvas::new(&globals, handle, std::env::args().any(|it| it == "--dmabuf"))?;
    let mut app = App::default();
    while !app.closed {
        queue.blocking_dispatch(&mut app).context("the compositor has gone")?;
        if std::mem::take(&mut app.configured) || !app.touched.is_empty() {
            canvas.draw(&surface, app.size, &std::mem::take(&mut app.touched), handle)?;
            presentation.feedback(&surface, handle, ());
            surface.commit();
        }
    }
    Ok(())
}

on!(xdg_wm_base::XdgWmBase, |_, shell, event| {
    if let xdg_wm_base::Event::Ping { serial } = event {
        shell.pong(serial);
    }
});

on!(xdg_surface::XdgSurface, |app, surface, event| {
    if let xdg_surface::Event::Configure { serial } = event {
        surface.ack_configure(serial);
        app.configured = true;
    }
});

on!(xdg_toplevel::XdgToplevel, |app, _, event| match event {
    xdg_toplevel::Event::Configure { width, height, .. } => {
        app.size = (width.max(1), height.max(1))
    }
    xdg_toplevel::Event::Close => app.closed = true,
    _ => {}
});

impl Dispatch<wl_registry::WlRegistry, GlobalListContents> for App {
    fn event(
        _: &mut Self,
        _: &wl_registry::WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}

delegate_noop!(App: WlCompositor);
delegate_noop!(App: ZwpPointerGesturesV1);
delegate_noop!(App: ZwpTabletManagerV2);
delegate_noop!(App: ignore WlSeat);
delegate_noop!(App: ignore WlSurface);
delegate_noop!(App: ignore WpPresentation);
