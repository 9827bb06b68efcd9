//! A Wayland client that does nothing unless told to, and keeps every event that it gets.

pub mod protocols;

use anyhow::{Context, Result};
use protocols::*;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{MemfdFlags, memfd_create};
use std::any::Any;
use std::cell::RefCell;
use std::fs::File;
use std::io::ErrorKind;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::Duration;
use wayland_client::backend::{ObjectData, ObjectId, WaylandError};
use wayland_client::{Dispatch, EventQueue, QueueHandle};

#[derive(Default)]
pub struct EventLog(Vec<AnyEvent>);

pub struct AnyEvent {
    sender: ObjectId,
    event: Box<dyn Any>,
}

impl AnyEvent {
    /// The event, if it is one of interface `I`.
    pub fn of<I: Proxy + 'static>(&self) -> Option<&I::Event> {
        self.event.downcast_ref()
    }
}

impl<I: Proxy + 'static> Dispatch<I, ()> for EventLog {
    fn event(
        log: &mut Self,
        proxy: &I,
        event: I::Event,
        _: &(),
        _: &wayland_client::Connection,
        _: &QueueHandle<Self>,
    ) {
        log.0.push(AnyEvent { sender: proxy.id(), event: Box::new(event) });
    }

    fn event_created_child(opcode: u16, queue: &QueueHandle<Self>) -> Arc<dyn ObjectData> {
        macro_rules! children {
            ($($child:ty),+) => {{
                let name = I::interface().events[opcode as usize].child_interface.unwrap().name;
                $(if name == <$child>::interface().name {
                    return queue.make_data::<$child, ()>(());
                })+
                panic!("no data for a {name}")
            }};
        }
        children!(
            wl_data_offer::WlDataOffer,
            zwp_tablet_v2::ZwpTabletV2,
            zwp_tablet_tool_v2::ZwpTabletToolV2,
            zwlr_output_head_v1::ZwlrOutputHeadV1,
            zwlr_output_mode_v1::ZwlrOutputModeV1,
            zwlr_foreign_toplevel_handle_v1::ZwlrForeignToplevelHandleV1,
            ext_foreign_toplevel_handle_v1::ExtForeignToplevelHandleV1
        )
    }
}

/// A global's name, interface and version.
pub type Global = (u32, String, u32);

pub struct Connection {
    pub q: QueueHandle<EventLog>,
    pub wayland: wayland_client::Connection,
    queue: RefCell<EventQueue<EventLog>>,
    log: RefCell<EventLog>,
    registry: wl_registry::WlRegistry,
    globals: RefCell<Vec<Global>>,
    bound: RefCell<Vec<Box<dyn Any>>>,
}

impl Connection {
    pub fn new(socket: UnixStream) -> Result<Self> {
        Ok(Self::over(wayland_client::Connection::from_socket(socket)?))
    }

    /// To `$WAYLAND_DISPLAY`, with the globals already known.
    pub fn from_environment() -> Result<Self> {
        let connection = Self::over(wayland_client::Connection::connect_to_env()?);
        connection.queue.borrow_mut().roundtrip(&mut connection.log.borrow_mut())?;
        Ok(connection)
    }

    fn over(wayland: wayland_client::Connection) -> Self {
        let queue = wayland.new_event_queue();
        let q = queue.handle();
        let registry = wayland.display().get_registry(&q, ());
        let (log, globals, bound) = Default::default();
        Self { q, wayland, queue: RefCell::new(queue), log, registry, globals, bound }
    }

    /// Sends what is queued, and logs what comes within `limit`, or with `None` at any time.
    /// Returns whether anything came, and fails once the compositor has ended the client.
    pub fn read(&self, limit: Option<Duration>) -> Result<bool> {
        // What a full socket does not take is sent next time.
        let _ = self.wayland.flush();
        let mut queue = self.queue.borrow_mut();
        if let Some(guard) = queue.prepare_read() {
            let (socket, limit) =
                (guard.connection_fd(), limit.map(TryInto::try_into).transpose()?);
            if poll(&mut [PollFd::new(&socket, PollFlags::IN)], limit.as_ref())? > 0 {
                match guard.read() {
                    Err(WaylandError::Io(error)) if error.kind() == ErrorKind::WouldBlock => {}
                    read => {
                        read?;
                    }
                }
            }
        }
        Ok(queue.dispatch_pending(&mut self.log.borrow_mut())? > 0)
    }

    /// Takes the logged events of `proxy`.
    pub fn received<I: Proxy + 'static>(&self, proxy: &I) -> Vec<I::Event> {
        let mut log = self.log.borrow_mut();
        let own = log.0.extract_if(.., |logged| logged.sender == proxy.id());
        own.filter_map(|logged| Some(*logged.event.downcast().ok()?)).collect()
    }

    /// Takes all logged events, in order.
    pub fn take_events(&self) -> Vec<AnyEvent> {
        self.note_globals();
        std::mem::take(&mut self.log.borrow_mut().0)
    }

    fn note_globals(&self) {
        let mut globals = self.globals.borrow_mut();
        for event in self.received(&self.registry) {
            match event {
                wl_registry::Event::Global { name, interface, version } => {
                    globals.push((name, interface, version))
                }
                wl_registry::Event::GlobalRemove { name } => {
                    globals.retain(|global| global.0 != name)
                }
                _ => {}
            }
        }
    }

    /// As far as they have been read.
    pub fn globals(&self) -> Vec<Global> {
        self.note_globals();
        self.globals.borrow().clone()
    }

    /// A new binding of each global of this kind.
    pub fn bind_all<I: Proxy + 'static>(&self) -> Vec<I> {
        let offered = self.globals().into_iter().filter(|(_, name, _)| name == I::interface().name);
        let bind = |(name, _, version): Global| {
            self.registry.bind(name, version.min(I::interface().version), &self.q, ())
        };
        offered.map(bind).collect()
    }

    /// The first global of this kind, bound once.
    pub fn global<I: Proxy + 'static>(&self) -> Result<I> {
        let known = self.bound.borrow().iter().find_map(|proxy| proxy.downcast_ref::<I>().cloned());
        if let Some(known) = known {
            return Ok(known);
        }
        let proxy: I = self.bind_all().into_iter().next().context(I::interface().name)?;
        self.bound.borrow_mut().push(Box::new(proxy.clone()));
        Ok(proxy)
    }

    /// An XRGB buffer in shared memory, and that memory.
    pub fn shm_buffer(
        &self,
        (width, height): (i32, i32),
        pixels: &[u8],
    ) -> Result<(wl_buffer::WlBuffer, File)> {
        let memory = File::from(memfd_create("pixels", MemfdFlags::CLOEXEC)?);
        memory.write_all_at(pixels, 0)?;
        let shm: wl_shm::WlShm = self.global()?;
        let pool = shm.create_pool(memory.as_fd(), pixels.len() as i32, &self.q, ());
        let buffer =
            pool.create_buffer(0, width, height, width * 4, wl_shm::Format::Xrgb8888, &self.q, ());
        pool.destroy();
        Ok((buffer, memory))
    }

    pub fn create_surface(&self) -> Result<wl_surface::WlSurface> {
        Ok(self.global::<wl_compositor::WlCompositor>()?.create_surface(&self.q, ()))
    }

    /// Makes `surface` a window, not yet committed.
    pub fn make_window(
        &self,
        surface: &wl_surface::WlSurface,
        app_id: &str,
    ) -> Result<(xdg_surface::XdgSurface, xdg_toplevel::XdgToplevel)> {
        let xdg = self.global::<xdg_wm_base::XdgWmBase>()?.get_xdg_surface(surface, &self.q, ());
        let toplevel = xdg.get_toplevel(&self.q, ());
        toplevel.set_app_id(app_id.into());
        Ok((xdg, toplevel))
    }
}
