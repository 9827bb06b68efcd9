//! A real Wayland client that does nothing unless told to, and keeps every event it gets.

use super::*;
use std::any::Any;
use std::cell::RefCell;
use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::sync::Arc;
use wayland_client::backend::{ObjectData, ObjectId, protocol::ProtocolError};
use wayland_client::{Connection, Dispatch, EventQueue, QueueHandle};

#[derive(Default)]
pub struct Log(Vec<(ObjectId, Box<dyn Any>)>);

impl<I: Proxy + 'static> Dispatch<I, ()> for Log {
    fn event(
        log: &mut Self,
        proxy: &I,
        event: I::Event,
        _: &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        log.0.push((proxy.id(), Box::new(event)));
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

pub struct Inner {
    pub world: World,
    pub q: QueueHandle<Log>,
    pub connection: Connection,
    socket: UnixStream,
    queue: RefCell<(EventQueue<Log>, Log)>,
    registry: wl_registry::WlRegistry,
    globals: RefCell<Vec<(u32, String, u32)>>,
    bound: RefCell<Vec<Box<dyn Any>>>,
}

#[derive(Clone)]
pub struct Client(Rc<Inner>);

impl std::ops::Deref for Client {
    type Target = Inner;
    fn deref(&self) -> &Inner {
        &self.0
    }
}

impl Client {
    pub fn new(world: &World, stream: UnixStream) -> Self {
        let socket = stream.try_clone().unwrap();
        let connection = Connection::from_socket(stream).unwrap();
        let queue = connection.new_event_queue();
        let (q, world) = (queue.handle(), world.clone());
        let registry = connection.display().get_registry(&q, ());
        let (queue, (globals, bound)) = (RefCell::new((queue, Log::default())), Default::default());
        Self(Rc::new(Inner { world, q, connection, socket, queue, registry, globals, bound }))
    }

    /// Runs both sides until the compositor has answered everything, or ended the client.
    pub fn try_sync(&self) -> Result<(), Option<ProtocolError>> {
        let callback = self.connection.display().sync(&self.q, ());
        let (queue, log) = &mut *self.queue.borrow_mut();
        for _ in 0..100_000 {
            let _ = self.connection.flush();
            self.world.step();
            let read = queue.prepare_read().map(|guard| guard.read());
            let ended = matches!(&read, Some(Err(error)) if !matches!(error,
                wayland_client::backend::WaylandError::Io(io) if io.kind() == std::io::ErrorKind::WouldBlock));
            if queue.dispatch_pending(log).is_err() || ended {
                return Err(self.connection.protocol_error());
            }
            if let Some(index) = log.0.iter().rposition(|(id, _)| *id == callback.id()) {
                log.0.remove(index);
                // What the compositor sends after its answer may not have been read yet.
                while queue
                    .prepare_read()
                    .is_some_and(|guard| guard.read().is_ok_and(|count| count > 0))
                {
                    let _ = queue.dispatch_pending(log);
                }
                return queue
                    .dispatch_pending(log)
                    .map(drop)
                    .map_err(|_| self.connection.protocol_error());
            }
        }
        panic!("the compositor never answered");
    }

    #[track_caller]
    pub fn sync(&self) {
        self.try_sync().expect("the client was ended");
    }

    /// The interface of the protocol error that ends this client.
    #[track_caller]
    pub fn error(&self) -> ProtocolError {
        self.try_sync().expect_err("the client lives on").expect("a protocol error")
    }

    /// Closes the socket, as a crash does.
    pub fn die(&self) {
        let _ = self.socket.shutdown(std::net::Shutdown::Both);
        self.world.step();
    }

    /// The events for `proxy` since this was last asked.
    #[track_caller]
    pub fn events<I: Proxy + 'static>(&self, proxy: &I) -> Vec<I::Event> {
        self.sync();
        self.received(proxy)
    }

    /// As [`Self::events`], but only those that have been read already.
    pub fn received<I: Proxy + 'static>(&self, proxy: &I) -> Vec<I::Event> {
        let log = &mut self.queue.borrow_mut().1.0;
        log.extract_if(.., |(id, _)| *id == proxy.id())
            .map(|(_, event)| *event.downcast().unwrap())
            .collect()
    }

    /// The names of those events, such as `Down`.
    #[track_caller]
    pub fn names<I: Proxy + 'static>(&self, proxy: &I) -> Vec<String>
    where
        I::Event: std::fmt::Debug,
    {
        let name = |event| format!("{event:?}").split(' ').next().unwrap().to_owned();
        self.events(proxy).into_iter().map(name).filter(|name| name != "Frame").collect()
    }

    pub fn globals(&self) -> Vec<(u32, String, u32)> {
        let mut globals = self.globals.borrow_mut();
        for event in self.events(&self.registry) {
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
        globals.clone()
    }

    /// A new binding of each global of this kind.
    pub fn bind_all<I: Proxy + 'static>(&self) -> Vec<I> {
        let offered = self.globals().into_iter().filter(|(_, name, _)| name == I::interface().name);
        offered
            .map(|(name, _, version)| {
                self.registry.bind(name, version.min(I::interface().version), &self.q, ())
            })
            .collect()
    }

    /// The first global of this kind, bound once.
    pub fn global<I: Proxy + 'static>(&self) -> I {
        let known = self.bound.borrow().iter().find_map(|proxy| proxy.downcast_ref::<I>().cloned());
        known.unwrap_or_else(|| {
            let proxy: I = self.bind_all().into_iter().next().expect("the global is offered");
            self.bound.borrow_mut().push(Box::new(proxy.clone()));
            proxy
        })
    }

    pub fn seat(&self) -> wl_seat::WlSeat {
        self.global()
    }

    pub fn touch(&self) -> wl_touch::WlTouch {
        (self.seat().get_touch(&self.q, ()), self.sync()).0
    }

    pub fn pointer(&self) -> wl_pointer::WlPointer {
        (self.seat().get_pointer(&self.q, ()), self.sync()).0
    }

    /// A keyboard, with its first events already taken.
    pub fn keyboard(&self) -> wl_keyboard::WlKeyboard {
        let keyboard = self.seat().get_keyboard(&self.q, ());
        self.events(&keyboard);
        keyboard
    }

    /// Where fingers have come down since this was last asked.
    pub fn downs(&self, touch: &wl_touch::WlTouch) -> Vec<(f64, f64)> {
        let down = |event| {
            if let wl_touch::Event::Down { x, y, .. } = event { Some((x, y)) } else { None }
        };
        self.events(touch).into_iter().filter_map(down).collect()
    }

    /// The keys pressed since this was last asked.
    pub fn presses(&self, keyboard: &wl_keyboard::WlKeyboard) -> Vec<u32> {
        let press = |event| match event {
            wl_keyboard::Event::Key {
                key,
                state: WEnum::Value(wl_keyboard::KeyState::Pressed),
                ..
            } => Some(key),
            _ => None,
        };
        self.events(keyboard).into_iter().filter_map(press).collect()
    }

    /// An XRGB buffer, coloured by each pixel's place as fractions, and its memory.
    pub fn buffer(
        &self,
        (width, height): (i32, i32),
        colour: impl Fn(f64, f64) -> Rgb,
    ) -> (wl_buffer::WlBuffer, File) {
        let file = tempfile::tempfile().unwrap();
        let mut bytes = Vec::new();
        for (x, y) in (0..height)
            .flat_map(|y| (0..width).map(move |x| (f64::from(x) + 0.5, f64::from(y) + 0.5)))
        {
            let [r, g, b] = colour(x / f64::from(width), y / f64::from(height));
            bytes.extend([b, g, r, 255]);
        }
        file.write_all_at(&bytes, 0).unwrap();
        let pool = self.global::<wl_shm::WlShm>().create_pool(
            file.as_fd(),
            bytes.len() as i32,
            &self.q,
            (),
        );
        let buffer =
            pool.create_buffer(0, width, height, width * 4, wl_shm::Format::Xrgb8888, &self.q, ());
        pool.destroy();
        (buffer, file)
    }

    /// The first output through wlr-screencopy.
    pub fn capture(&self, with_cursor: bool) -> Picture {
        let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = self.global();
        self.copy(&manager.capture_output(with_cursor.into(), &self.global(), &self.q, ()))
    }

    pub fn copy(&self, frame: &zwlr_screencopy_frame_v1::ZwlrScreencopyFrameV1) -> Picture {
        let Some(zwlr_screencopy_frame_v1::Event::Buffer { width, height, .. }) =
            self.events(frame).into_iter().next()
        else {
            panic!("the capture failed");
        };
        let (buffer, memory) = self.buffer((width as i32, height as i32), |_, _| [1, 2, 3]);
        frame.copy(&buffer);
        self.sync();
        self.world.ms(17);
        assert_eq!(self.names(frame), ["Flags", "Ready"]);
        Self::developed(&memory, width as usize, height as usize)
    }

    pub fn developed(memory: &File, width: usize, height: usize) -> Picture {
        let mut bytes = vec![0; width * height * 4];
        memory.read_exact_at(&mut bytes, 0).unwrap();
        Picture::from_xrgb(width, height, &bytes)
    }
}
