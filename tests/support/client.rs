//! The test client, in step with a compositor in the same thread.

use super::*;
use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::time::Duration;
use test_client::{Connection, Global};
use wayland_client::backend::protocol::ProtocolError;

pub struct Inner {
    pub world: World,
    connection: Connection,
    socket: UnixStream,
}

impl std::ops::Deref for Inner {
    type Target = Connection;
    fn deref(&self) -> &Connection {
        &self.connection
    }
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
        let client = Self(Rc::new(Inner {
            world: world.clone(),
            connection: Connection::new(stream).unwrap(),
            socket,
        }));
        client.sync();
        client
    }

    /// Runs both sides until the compositor has answered everything, or ended the client.
    pub fn try_sync(&self) -> Result<(), Option<ProtocolError>> {
        let callback = self.wayland.display().sync(&self.q, ());
        let read = || self.read(Some(Duration::ZERO)).map_err(|_| self.wayland.protocol_error());
        for _ in 0..100_000 {
            let _ = self.wayland.flush();
            self.world.step();
            read()?;
            if !self.received(&callback).is_empty() {
                // What the compositor sends after its answer may not have been read yet.
                while read()? {}
                return Ok(());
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

    /// The names of those events, such as `Down`.
    #[track_caller]
    pub fn names<I: Proxy + 'static>(&self, proxy: &I) -> Vec<String>
    where
        I::Event: std::fmt::Debug,
    {
        let name = |event| format!("{event:?}").split(' ').next().unwrap().to_owned();
        self.events(proxy).into_iter().map(name).filter(|name| name != "Frame").collect()
    }

    pub fn globals(&self) -> Vec<Global> {
        self.sync();
        self.connection.globals()
    }

    /// A new binding of each global of this kind.
    pub fn bind_all<I: Proxy + 'static>(&self) -> Vec<I> {
        self.sync();
        self.connection.bind_all()
    }

    /// The first global of this kind, bound once.
    pub fn global<I: Proxy + 'static>(&self) -> I {
        self.connection.global().expect("the global is offered")
    }

    pub fn answer_pings(&self) {
        let shell: xdg_wm_base::XdgWmBase = self.global();
        for event in self.events(&shell) {
            let xdg_wm_base::Event::Ping { serial } = event else { continue };
            shell.pong(serial);
        }
        self.sync();
    }

    pub fn seat(&self) -> wl_seat::WlSeat {
        self.global()
    }

    pub fn touch(&self) -> wl_touch::WlTouch {
        let touch = self.seat().get_touch(&self.q, ());
        self.sync();
        touch
    }

    pub fn pointer(&self) -> wl_pointer::WlPointer {
        let pointer = self.seat().get_pointer(&self.q, ());
        self.sync();
        pointer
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
        let mut bytes = Vec::new();
        for (x, y) in (0..height)
            .flat_map(|y| (0..width).map(move |x| (f64::from(x) + 0.5, f64::from(y) + 0.5)))
        {
            let [r, g, b] = colour(x / f64::from(width), y / f64::from(height));
            bytes.extend([b, g, r, 255]);
        }
        self.shm_buffer((width, height), &bytes).unwrap()
    }

    pub fn transparent_buffer(&self, (width, height): (i32, i32)) -> wl_buffer::WlBuffer {
        let (memory, length) = (tempfile::tempfile().unwrap(), width * height * 4);
        memory.set_len(length as u64).unwrap();
        let pool = self.global::<wl_shm::WlShm>().create_pool(memory.as_fd(), length, &self.q, ());
        pool.create_buffer(0, width, height, width * 4, wl_shm::Format::Argb8888, &self.q, ())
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
