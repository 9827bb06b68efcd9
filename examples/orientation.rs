//! A client of upright-orientation-v1: `cargo run --example orientation -- portrait`.
//!
//! It asks for an orientation and for seamless turns, fills its window with sky over grass, and
//! prints how the device is held.

use anyhow::{Context, Result};
use protocol::upright_orientation_manager_v1::UprightOrientationManagerV1;
use protocol::upright_orientation_v1::{self, Animation, Orientation, UprightOrientationV1};
use std::io::Write;
use std::os::fd::AsFd;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::{
    wl_buffer, wl_compositor, wl_registry, wl_shm, wl_shm_pool, wl_surface,
};
use wayland_client::{Connection, Dispatch, QueueHandle, WEnum, delegate_noop};
use wayland_protocols::xdg::shell::client::{xdg_surface, xdg_toplevel, xdg_wm_base};

mod protocol {
    use wayland_client::{self, protocol::*};
    use wayland_protocols::xdg::shell::client::*;

    pub mod __interfaces {
        use wayland_protocols::xdg::shell::client::__interfaces::*;
        wayland_scanner::generate_interfaces!("resources/protocols/upright-orientation-v1.xml");
    }
    use self::__interfaces::*;
    wayland_scanner::generate_client_code!("resources/protocols/upright-orientation-v1.xml");
}

#[derive(Default)]
struct App {
    size: (i32, i32),
    must_draw: bool,
    closed: bool,
}

fn main() -> Result<()> {
    let wanted = std::env::args().nth(1).unwrap_or("portrait".into()).replace('-', "");
    let mut known = (0..).map_while(|value| Orientation::try_from(value).ok());
    let wanted = known
        .find(|it| format!("{it:?}").eq_ignore_ascii_case(&wanted))
        .context("no such orientation")?;

    let (globals, mut queue) = registry_queue_init::<App>(&Connection::connect_to_env()?)?;
    let q = queue.handle();
    let shm: wl_shm::WlShm = globals.bind(&q, 1..=1, ())?;
    let surface =
        globals.bind::<wl_compositor::WlCompositor, _, _>(&q, 4..=4, ())?.create_surface(&q, ());
    let toplevel = globals
        .bind::<xdg_wm_base::XdgWmBase, _, _>(&q, 1..=1, ())?
        .get_xdg_surface(&surface, &q, ())
        .get_toplevel(&q, ());
    toplevel.set_app_id("orientation-example".into());

    // Asking before the first commit means that the first configure has the right shape.
    let manager: UprightOrientationManagerV1 =
        globals.bind(&q, 1..=1, ()).context("this is not upright")?;
    let orientation = manager.get_orientation(&toplevel, &q, ());
    orientation.set_orientation(wanted);
    orientation.set_animation(Animation::Seamless);
    surface.commit();

    let mut app = App::default();
    while !app.closed {
        queue.blocking_dispatch(&mut app)?;
        if std::mem::take(&mut app.must_draw) {
            let (width, height) =
                if app.size.0 > 0 && app.size.1 > 0 { app.size } else { (300, 200) };
            let colour = |y: i32| if y < height * 2 / 3 { 0x87ceeb_u32 } else { 0x4caf50 };
            let bytes: Vec<u8> =
                (0..height).flat_map(|y| colour(y).to_le_bytes().repeat(width as usize)).collect();
            let mut memory = tempfile::tempfile()?;
            memory.write_all(&bytes)?;
            let pool = shm.create_pool(memory.as_fd(), bytes.len() as i32, &q, ());
            surface.attach(
                Some(&pool.create_buffer(
                    0,
                    width,
                    height,
                    width * 4,
                    wl_shm::Format::Xrgb8888,
                    &q,
                    (),
                )),
                0,
                0,
            );
            surface.damage_buffer(0, 0, width, height);
            surface.commit();
            pool.destroy();
        }
    }
    Ok(())
}

macro_rules! on {
    ($proxy:ty, $data:ty, |$app:pat_param, $object:pat_param| $($event:pat => $body:expr),*) => {
        impl Dispatch<$proxy, $data> for App {
            fn event($app: &mut Self, $object: &$proxy, event: <$proxy as wayland_client::Proxy>::Event, _: &$data, _: &Connection, _: &QueueHandle<Self>) {
                match event {
                    $($event => $body,)*
                    _ => {}
                }
            }
        }
    };
}

on!(UprightOrientationV1, (), |_, _|
    upright_orientation_v1::Event::Proposed { transform: WEnum::Value(held) } => println!("held at {}°", 90 * u32::from(held)));
on!(xdg_wm_base::XdgWmBase, (), |_, shell| xdg_wm_base::Event::Ping { serial } => shell.pong(serial));
on!(xdg_surface::XdgSurface, (), |app, window| xdg_surface::Event::Configure { serial } => {
    window.ack_configure(serial);
    app.must_draw = true;
});
on!(xdg_toplevel::XdgToplevel, (), |app, _|
    xdg_toplevel::Event::Configure { width, height, .. } => app.size = (width, height),
    xdg_toplevel::Event::Close => app.closed = true);
on!(wl_buffer::WlBuffer, (), |_, buffer| wl_buffer::Event::Release => buffer.destroy());
on!(wl_registry::WlRegistry, GlobalListContents, |_, _|);
delegate_noop!(App: wl_compositor::WlCompositor);
delegate_noop!(App: wl_shm_pool::WlShmPool);
delegate_noop!(App: UprightOrientationManagerV1);
delegate_noop!(App: ignore wl_shm::WlShm);
delegate_noop!(App: ignore wl_surface::WlSurface);
