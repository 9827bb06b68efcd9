//! What our own Wayland clients share: outputs, surfaces with a view on each, and the seat.
//!
//! `upright ui` and `upright lock` are each a [`Host`]. It gives the surfaces their roles and their
//! trees, and this takes fingers and keys to them.

pub mod backdrop;
pub mod battery;
pub mod buffer;
pub mod clock;
pub mod compositor;
mod input;
mod keys;
pub mod outputs;
pub mod player;
pub mod seat;
pub mod sheet;

pub use input::{hold_presses, obey, on_view};
pub use keys::repeat_key;

use crate::toolkit::shape::Drawing;
use crate::toolkit::{Area, Input, Key, Point, View};
use crate::util::clock::Clock;
use anyhow::{Context, Result};
use calloop::EventLoop;
use keys::Keys;
use outputs::Output;
use sheet::{Manner, Sheet};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::Duration;
use wayland_client::globals::{GlobalList, GlobalListContents};
use wayland_client::protocol::{
    wl_buffer::WlBuffer, wl_callback::WlCallback, wl_compositor::WlCompositor,
    wl_keyboard::WlKeyboard, wl_output::WlOutput, wl_pointer::WlPointer, wl_region::WlRegion,
    wl_registry::WlRegistry, wl_seat::WlSeat, wl_shm::WlShm, wl_shm_pool::WlShmPool,
    wl_surface::WlSurface, wl_touch::WlTouch,
};
use wayland_client::{Connection, Dispatch, Proxy, QueueHandle};
use wayland_protocols::wp::cursor_shape::v1::client::{
    wp_cursor_shape_device_v1::WpCursorShapeDeviceV1,
    wp_cursor_shape_manager_v1::WpCursorShapeManagerV1,
};
use wayland_protocols::wp::fractional_scale::v1::client::{
    wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1,
    wp_fractional_scale_v1::WpFractionalScaleV1,
};
use wayland_protocols::wp::viewporter::client::{
    wp_viewport::WpViewport, wp_viewporter::WpViewporter,
};

/// What a control does with what was done to it.
pub type Action<H> = Rc<dyn Fn(&mut H, Input)>;

pub fn now() -> Duration {
    Clock::Monotonic.now()
}

/// The state of a whole program. `take_events!` gives it the traits that it needs.
pub trait Host:
    Dispatch<WlRegistry, GlobalListContents>
    + Dispatch<WlOutput, ()>
    + Dispatch<WlCompositor, ()>
    + Dispatch<WlSurface, ()>
    + Dispatch<WlRegion, ()>
    + Dispatch<WlCallback, ()>
    + Dispatch<WlShm, ()>
    + Dispatch<WlShmPool, ()>
    + Dispatch<WlBuffer, ()>
    + Dispatch<WpViewporter, ()>
    + Dispatch<WpViewport, ()>
    + Dispatch<WpFractionalScaleManagerV1, ()>
    + Dispatch<WpFractionalScaleV1, ()>
    + Dispatch<WlSeat, ()>
    + Dispatch<WlTouch, ()>
    + Dispatch<WlPointer, ()>
    + Dispatch<WlKeyboard, ()>
    + Dispatch<WpCursorShapeManagerV1, ()>
    + Dispatch<WpCursorShapeDeviceV1, ()>
    + 'static
{
    /// Tells its surfaces apart.
    type Role: Copy + Ord;

    fn client(&mut self) -> &mut Client<Self>;

    /// From the seat's keyboard.
    fn press_key(&mut self, key: Key);

    /// The seat has a keymap, or another.
    fn follow_keymap(&mut self, _: &xkbcommon::xkb::Keymap) {}

    fn lose_output(&mut self) {}
}

/// Has a function take the events of a kind of object: `fn(&mut Host, &Object, Event)`.
macro_rules! events {
    ($host:ty, $object:ty, $handler:expr) => {
        $crate::client::events!($host, $object, (), $handler);
    };
    ($host:ty, $object:ty, $data:ty, $handler:expr) => {
        impl wayland_client::Dispatch<$object, $data> for $host {
            fn event(
                host: &mut Self,
                object: &$object,
                event: <$object as wayland_client::Proxy>::Event,
                _: &$data,
                _: &wayland_client::Connection,
                _: &wayland_client::QueueHandle<Self>,
            ) {
                $handler(host, object, event)
            }
        }
    };
}

/// Routes a host's events to this module.
macro_rules! take_events {
    ($host:ty) => {
        const _: () = {
            use wayland_client::globals::GlobalListContents;
            use wayland_client::{delegate_noop, protocol::*};
            use wayland_protocols::wp::cursor_shape::v1::client::*;
            use wayland_protocols::wp::fractional_scale::v1::client::*;
            use wayland_protocols::wp::viewporter::client::*;
            use $crate::client::{events, outputs, seat, sheet};

            events!($host, wl_registry::WlRegistry, GlobalListContents, outputs::follow_globals);
            events!($host, wl_output::WlOutput, outputs::describe);
            events!($host, wl_surface::WlSurface, sheet::enter_output);
            events!($host, wl_callback::WlCallback, sheet::frame_done);
            events!($host, wl_buffer::WlBuffer, sheet::release);
            events!($host, wp_fractional_scale_v1::WpFractionalScaleV1, sheet::rescale);
            events!($host, wl_seat::WlSeat, seat::follow_capabilities);
            events!($host, wl_touch::WlTouch, seat::touch);
            events!($host, wl_pointer::WlPointer, seat::point);
            events!($host, wl_keyboard::WlKeyboard, seat::type_key);
    delegate_noop!($host: ignore wl_shm::WlShm);
    delegate_noop!($host: wl_shm_pool::WlShmPool);
    delegate_noop!($host: wl_region::WlRegion);
    delegate_noop!($host: wl_compositor::WlCompositor);
    delegate_noop!($host: wp_viewporter::WpViewporter);
    delegate_noop!($host: wp_viewport::WpViewport);
    delegate_noop!($host: wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1);
    delegate_noop!($host: wp_cursor_shape_manager_v1::WpCursorShapeManagerV1);
    delegate_noop!($host: wp_cursor_shape_device_v1::WpCursorShapeDeviceV1);
        };
    };
}

pub(crate) use {events, take_events};

pub struct Globals<H> {
    pub queue: QueueHandle<H>,
    pub seat: WlSeat,
    compositor: WlCompositor,
    shm: WlShm,
    viewporter: WpViewporter,
    /// Another compositor may lack these two, and the lock screen can do without.
    scales: Option<WpFractionalScaleManagerV1>,
    cursors: Option<WpCursorShapeManagerV1>,
}

pub fn bind<Global: Proxy + 'static, H: Dispatch<Global, ()> + 'static>(
    list: &GlobalList,
    queue: &QueueHandle<H>,
    versions: RangeInclusive<u32>,
) -> Result<Global> {
    let lack = || format!("the compositor lacks {}", Global::interface().name);
    list.bind(queue, versions, ()).with_context(lack)
}

pub struct Client<H: Host> {
    pub globals: Globals<H>,
    pub outputs: Vec<Output>,
    pub sheets: BTreeMap<H::Role, Sheet>,
    /// One may outlast its surface, so that it stays where it was scrolled to.
    pub views: BTreeMap<H::Role, View<Action<H>>>,
    pub devices: seat::Devices,
    pub keys: Keys,
    /// The surface under the pointer, and where on it.
    pointer: Option<(H::Role, Point)>,
}

impl<H: Host> Client<H> {
    pub fn new(list: &GlobalList, queue: &QueueHandle<H>) -> Result<Self> {
        let globals = Globals {
            queue: queue.clone(),
            seat: bind(list, queue, 5..=7)?,
            compositor: bind(list, queue, 4..=4)?,
            shm: bind(list, queue, 1..=1)?,
            viewporter: bind(list, queue, 1..=1)?,
            scales: bind(list, queue, 1..=1).ok(),
            cursors: bind(list, queue, 1..=1).ok(),
        };
        let mut client = Self {
            globals,
            outputs: Vec::new(),
            sheets: BTreeMap::new(),
            views: BTreeMap::new(),
            devices: seat::Devices::default(),
            keys: Keys::default(),
            pointer: None,
        };
        for global in list.contents().clone_list() {
            client.add_global(list.registry(), global.name, &global.interface, global.version);
        }
        Ok(client)
    }

    /// The caller gives the surface its role in the protocol.
    pub fn add_sheet(&mut self, role: H::Role, manner: Manner) -> &mut Sheet {
        self.sheets.entry(role).or_insert_with(|| Sheet::new(&self.globals, manner))
    }

    /// Destroy its role's object first. Its view stays, for the caller to keep or drop.
    pub fn remove_sheet(&mut self, role: H::Role) {
        self.sheets.remove(&role);
        self.pointer.take_if(|(under, _)| *under == role);
        self.views.entry(role).and_modify(|view| view.hide());
    }

    pub fn role_of(&self, surface: &WlSurface) -> Option<H::Role> {
        self.sheets.iter().find(|(_, sheet)| sheet.surface == *surface).map(|(role, _)| *role)
    }

    pub fn output_of(&self, role: H::Role) -> Option<WlOutput> {
        self.sheets.get(&role)?.output.clone()
    }

    /// In logical pixels.
    pub fn size_of(&self, role: H::Role) -> Option<(u32, u32)> {
        self.sheets.get(&role)?.size()
    }

    /// The surface's scale, unless its next picture must wait.
    pub fn ready_to_draw(&self, role: H::Role) -> Option<f32> {
        self.sheets.get(&role)?.ready_to_draw()
    }

    /// From its next picture on, the rest of the surface lets fingers through.
    pub fn take_input_in(&self, role: H::Role, Area { x, y, w, h }: Area) {
        let region = self.globals.compositor.create_region(&self.globals.queue, ());
        region.add(x as i32, y as i32, w as i32, h as i32);
        if let Some(sheet) = self.sheets.get(&role) {
            sheet.surface.set_input_region(Some(&region));
        }
        region.destroy();
    }

    /// Returns whether anything had to be painted.
    pub fn present(&mut self, role: H::Role, drawing: Drawing) -> Result<bool> {
        self.sheets.get_mut(&role).context("it has no surface")?.present(&self.globals, drawing)
    }
}

pub fn connect() -> Result<Connection> {
    Connection::connect_to_env().context("cannot find a Wayland compositor")
}

/// Waits for events until `due`, and handles them. Returns whether the compositor is still there.
pub fn dispatch<H>(
    event_loop: &mut EventLoop<H>,
    connection: &Connection,
    host: &mut H,
    due: Option<Duration>,
) -> Result<bool> {
    let Err(error) = event_loop.dispatch(due.map(|at| at.saturating_sub(now())), host) else {
        return Ok(true);
    };
    // Without a protocol error, the compositor has only ended.
    connection.protocol_error().map_or(Ok(false), |cause| Err(cause).context(error))
}
