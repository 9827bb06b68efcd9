//! An app that redraws at once from ready buffers, and can turn and film the output.

use anyhow::{Context, Result};
use std::collections::HashMap;
use std::fs::File;
use std::io::Write;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};
use wayland_client::protocol::{
    wl_buffer::WlBuffer, wl_compositor::WlCompositor, wl_output, wl_registry, wl_shm,
    wl_shm_pool::WlShmPool, wl_surface::WlSurface,
};
use wayland_client::{
    Connection, Dispatch, EventQueue, QueueHandle, delegate_noop, event_created_child,
};
use wayland_protocols::xdg::shell::client::{xdg_surface, xdg_toplevel, xdg_wm_base::XdgWmBase};
use wayland_protocols_wlr::output_management::v1::client::{
    zwlr_output_configuration_head_v1::ZwlrOutputConfigurationHeadV1,
    zwlr_output_configuration_v1::ZwlrOutputConfigurationV1,
    zwlr_output_head_v1::{self as head, ZwlrOutputHeadV1},
    zwlr_output_manager_v1 as outputs,
    zwlr_output_mode_v1::ZwlrOutputModeV1,
};
use wayland_protocols_wlr::screencopy::v1::client::{
    zwlr_screencopy_frame_v1 as copy, zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1,
};

type Size = (i32, i32);

#[derive(Default)]
pub struct App {
    globals: HashMap<String, u32>,
    shm: Option<wl_shm::WlShm>,
    buffers: HashMap<Size, WlBuffer>,
    offered: Size,
    head: Option<ZwlrOutputHeadV1>,
    /// Of the outputs' state. A request that quotes an older one is cancelled.
    pub serial: u32,
    camera: Option<(ZwlrScreencopyManagerV1, wl_output::WlOutput)>,
    film: Option<(WlBuffer, File, Vec<u8>)>,
    /// When each configure came, and each picture unlike the last.
    pub configures: Vec<Instant>,
    pub pictures: Vec<Instant>,
}

pub struct Client {
    pub app: App,
    queue: EventQueue<App>,
    registry: wl_registry::WlRegistry,
    outputs: Option<outputs::ZwlrOutputManagerV1>,
}

impl App {
    fn buffer(&self, (width, height): Size, q: &QueueHandle<Self>) -> (WlBuffer, File) {
        let pixels = (0..height).flat_map(|y| {
            (0..width).flat_map(move |x| [x as u8, y as u8, (x / 8 + y / 8) as u8, 255])
        });
        let mut memory = File::from(
            rustix::fs::memfd_create("pixels", rustix::fs::MemfdFlags::CLOEXEC).expect("memory"),
        );
        memory.write_all(&pixels.collect::<Vec<_>>()).expect("memory");
        let pool = self.shm.as_ref().expect("wl_shm").create_pool(
            memory.as_fd(),
            width * height * 4,
            q,
            (),
        );
        (pool.create_buffer(0, width, height, width * 4, wl_shm::Format::Xrgb8888, q, ()), memory)
    }

    fn shoot(&self, q: &QueueHandle<Self>) {
        self.camera
            .iter()
            .for_each(|(manager, output)| drop(manager.capture_output(0, output, q, ())));
    }
}

impl Client {
    pub fn new(socket: UnixStream) -> Result<Self> {
        let connection = Connection::from_socket(socket)?;
        let queue = connection.new_event_queue();
        let registry = connection.display().get_registry(&queue.handle(), ());
        Ok(Self { app: App::default(), queue, registry, outputs: None })
    }

    fn bind<I: wayland_client::Proxy + 'static>(&self, version: u32) -> Result<I>
    where
        App: Dispatch<I, ()>,
    {
        let name = self.app.globals.get(I::interface().name).context(I::interface().name)?;
        Ok(self.registry.bind(*name, version, &self.queue.handle(), ()))
    }

    /// Handles events for `span`.
    pub fn serve(&mut self, span: Duration) -> Result<()> {
        self.serve_until(span, |_| false)
    }

    pub fn serve_until(&mut self, limit: Duration, done: impl Fn(&App) -> bool) -> Result<()> {
        let end = Instant::now() + limit;
        loop {
            self.queue.flush()?;
            let (left, guard) = (
                end.saturating_duration_since(Instant::now()),
                self.queue.prepare_read().context("events wait")?,
            );
            let socket = guard.connection_fd();
            if rustix::event::poll(
                &mut [rustix::event::PollFd::new(&socket, rustix::event::PollFlags::IN)],
                Some(&left.try_into()?),
            )? > 0
            {
                guard.read()?;
            } else {
                drop(guard);
            }
            self.queue.dispatch_pending(&mut self.app)?;
            if done(&self.app) || Instant::now() >= end {
                return Ok(self.queue.flush()?);
            }
        }
    }

    /// Call once the globals have come. Both shapes of `size` are drawn beforehand.
    pub fn open_window(&mut self, size: Size) -> Result<()> {
        let q = self.queue.handle();
        if self.outputs.is_none() {
            (self.app.shm, self.outputs) = (Some(self.bind(1)?), Some(self.bind(1)?));
            self.app
                .buffers
                .extend([size, (size.1, size.0)].map(|size| (size, self.app.buffer(size, &q).0)));
        }
        let surface = self.bind::<WlCompositor>(4)?.create_surface(&q, ());
        self.bind::<XdgWmBase>(1)?
            .get_xdg_surface(&surface, &q, surface.clone())
            .get_toplevel(&q, ());
        surface.commit();
        Ok(self.queue.flush()?)
    }

    pub fn start_filming(&mut self) -> Result<()> {
        self.app.camera = Some((self.bind(2)?, self.bind(1)?));
        self.app.shoot(&self.queue.handle());
        Ok(())
    }

    /// Asks for a transform, forgets what has been seen so far, and gives the time of asking.
    pub fn turn(&mut self, quarters: u32) -> Result<Instant> {
        let (q, (outputs, head)) = (
            self.queue.handle(),
            self.outputs.as_ref().zip(self.app.head.as_ref()).context("no output")?,
        );
        let change = outputs.create_configuration(self.app.serial, &q, ());
        change
            .enable_head(head, &q, ())
            .set_transform((quarters % 4).try_into().ok().context("no such transform")?);
        change.apply();
        change.destroy();
        (self.app.configures, self.app.pictures) = Default::default();
        let asked = Instant::now();
        self.queue.flush()?;
        Ok(asked)
    }
}

impl Dispatch<wl_registry::WlRegistry, ()> for App {
    fn event(
        app: &mut Self,
        _: &wl_registry::WlRegistry,
        event: wl_registry::Event,
        _: &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if let wl_registry::Event::Global { name, interface, .. } = event {
            app.globals.insert(interface, name);
        }
    }
}

impl Dispatch<xdg_toplevel::XdgToplevel, ()> for App {
    fn event(
        app: &mut Self,
        _: &xdg_toplevel::XdgToplevel,
        event: xdg_toplevel::Event,
        _: &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if let xdg_toplevel::Event::Configure { width, height, .. } = event {
            app.offered = (width, height);
        }
    }
}

impl Dispatch<xdg_surface::XdgSurface, WlSurface> for App {
    fn event(
        app: &mut Self,
        window: &xdg_surface::XdgSurface,
        event: xdg_surface::Event,
        surface: &WlSurface,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        let xdg_surface::Event::Configure { serial } = event else { return };
        app.configures.push(Instant::now());
        window.ack_configure(serial);
        surface.attach(app.buffers.get(&app.offered).or(app.buffers.values().next()), 0, 0);
        surface.damage_buffer(0, 0, i32::MAX, i32::MAX);
        surface.commit();
    }
}

impl Dispatch<outputs::ZwlrOutputManagerV1, ()> for App {
    fn event(
        app: &mut Self,
        _: &outputs::ZwlrOutputManagerV1,
        event: outputs::Event,
        _: &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        match event {
            outputs::Event::Head { head } => app.head = Some(head),
            outputs::Event::Done { serial } => app.serial = serial,
            _ => {}
        }
    }

    event_created_child!(App, outputs::ZwlrOutputManagerV1, [outputs::EVT_HEAD_OPCODE => (ZwlrOutputHeadV1, ())]);
}

impl Dispatch<ZwlrOutputHeadV1, ()> for App {
    fn event(
        _: &mut Self,
        _: &ZwlrOutputHeadV1,
        _: head::Event,
        _: &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }

    event_created_child!(App, ZwlrOutputHeadV1, [head::EVT_MODE_OPCODE => (ZwlrOutputModeV1, ())]);
}

impl Dispatch<copy::ZwlrScreencopyFrameV1, ()> for App {
    fn event(
        app: &mut Self,
        frame: &copy::ZwlrScreencopyFrameV1,
        event: copy::Event,
        _: &(),
        _: &Connection,
        q: &QueueHandle<Self>,
    ) {
        match (event, &mut app.film) {
            (copy::Event::Buffer { .. }, Some((buffer, ..))) => frame.copy_with_damage(buffer),
            (copy::Event::Buffer { width, height, .. }, None) => {
                let (buffer, memory) = app.buffer((width as i32, height as i32), q);
                frame.copy(&buffer);
                app.film = Some((buffer, memory, vec![0; width as usize * 4 * 8]));
            }
            (copy::Event::Ready { .. }, Some((_, memory, last))) => {
                // The top rows are the furthest from the pivot, so any motion shows in them.
                let mut rows = vec![0; last.len()];
                memory.read_exact_at(&mut rows, 0).expect("memory");
                if std::mem::replace(last, rows) != *last {
                    app.pictures.push(Instant::now());
                }
                frame.destroy();
                app.shoot(q);
            }
            _ => {}
        }
    }
}

delegate_noop!(App: WlCompositor);
delegate_noop!(App: WlShmPool);
delegate_noop!(App: ZwlrScreencopyManagerV1);
delegate_noop!(App: ZwlrOutputConfigurationHeadV1);
delegate_noop!(App: ignore ZwlrOutputConfigurationV1);
delegate_noop!(App: ignore ZwlrOutputModeV1);
delegate_noop!(App: ignore XdgWmBase);
delegate_noop!(App: ignore WlBuffer);
delegate_noop!(App: ignore WlSurface);
delegate_noop!(App: ignore wl_shm::WlShm);
delegate_noop!(App: ignore wl_output::WlOutput);
