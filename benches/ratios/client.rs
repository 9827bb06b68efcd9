//! An app that redraws from ready buffers, and can turn and film the output.

use anyhow::{Context, Result};
use std::collections::HashMap;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};
use test_client::Connection;
use test_client::protocols::*;
use zwlr_output_manager_v1::ZwlrOutputManagerV1 as OutputManager;
use zwlr_screencopy_frame_v1::{Event as CaptureEvent, ZwlrScreencopyFrameV1 as Capture};

type Size = (i32, i32);

const ROW_STEP: usize = 25;
/// Below the app's darkest level, 128, and above the grey of sway's empty screen.
const DARK: u8 = 96;

pub struct Client {
    connection: Connection,
    windows: Vec<Window>,
    buffers: HashMap<Size, wl_buffer::WlBuffer>,
    unfinished: HashMap<Size, wl_buffer::WlBuffer>,
    head: Option<zwlr_output_head_v1::ZwlrOutputHeadV1>,
    capture: Option<Capture>,
    film: Option<Film>,
    /// Of the outputs' state. A request that quotes an older one is cancelled.
    pub serial: u32,
    /// How long it takes to draw a new size. Meanwhile it shows a red frame at the old one.
    pub lag: Duration,
    /// When each configure came.
    pub configures: Vec<Instant>,
    /// Each that was unlike the last.
    pub pictures: Vec<Picture>,
}

pub struct Picture {
    pub at: Instant,
    /// Over a twentieth of it is dark, though the app never is.
    pub is_broken: bool,
    pub is_unfinished: bool,
    /// The share of it that is dark.
    pub darkness: f64,
    greens: Vec<u8>,
}

impl Picture {
    fn of(pixels: &[u8]) -> Self {
        let samples = || pixels.chunks(4).step_by(5);
        let share = |is_such: fn(&[u8]) -> bool| {
            samples().filter(|bgr| is_such(bgr)).count() as f64 / samples().len() as f64
        };
        let darkness = share(|bgr| bgr[..3].iter().all(|level| *level < DARK));
        Self {
            at: Instant::now(),
            is_broken: darkness > 0.05,
            is_unfinished: share(|bgr| bgr[2] > 160 && bgr[1] < 96) > 0.05,
            darkness,
            greens: samples().map(|bgr| bgr[1]).collect(),
        }
    }

    /// The share of the panel on which the two plainly differ.
    pub fn difference(&self, other: &Self) -> f64 {
        let pairs = self.greens.iter().zip(&other.greens);
        pairs.filter(|(a, b)| a.abs_diff(**b) > 24).count() as f64 / self.greens.len() as f64
    }
}

struct Window {
    surface: wl_surface::WlSurface,
    xdg: xdg_surface::XdgSurface,
    toplevel: xdg_toplevel::XdgToplevel,
    offered: Size,
    drawn: Size,
    /// The configure that it is drawing for, and when it will have.
    owed: Option<(u32, Instant)>,
}

struct Film {
    buffer: wl_buffer::WlBuffer,
    memory: File,
    size: Size,
    /// Every so many rows of the last picture.
    rows: Vec<u8>,
}

impl Client {
    pub fn new(socket: UnixStream) -> Result<Self> {
        Ok(Self {
            connection: Connection::new(socket)?,
            windows: Vec::new(),
            buffers: HashMap::new(),
            unfinished: HashMap::new(),
            lag: Duration::ZERO,
            head: None,
            capture: None,
            film: None,
            serial: 0,
            configures: Vec::new(),
            pictures: Vec::new(),
        })
    }

    /// Handles events for `span`.
    pub fn serve(&mut self, span: Duration) -> Result<()> {
        self.serve_until(span, |_| false)
    }

    pub fn serve_until(&mut self, limit: Duration, done: impl Fn(&Self) -> bool) -> Result<()> {
        let end = Instant::now() + limit;
        loop {
            let owed = self.windows.iter().filter_map(|window| Some(window.owed?.1));
            self.connection.read(Some(
                owed.fold(end, Instant::min).saturating_duration_since(Instant::now()),
            ))?;
            self.answer_configures();
            self.follow_capture()?;
            for event in self.connection.take_events() {
                match event.of::<OutputManager>() {
                    Some(zwlr_output_manager_v1::Event::Head { head }) => {
                        self.head = Some(head.clone())
                    }
                    Some(zwlr_output_manager_v1::Event::Done { serial }) => self.serial = *serial,
                    _ => {}
                }
            }
            if done(self) || Instant::now() >= end {
                return Ok(self.connection.wayland.flush()?);
            }
        }
    }

    fn answer_configures(&mut self) {
        for window in &mut self.windows {
            for event in self.connection.received(&window.toplevel) {
                if let xdg_toplevel::Event::Configure { width, height, .. } = event {
                    window.offered = (width, height);
                }
            }
            for event in self.connection.received(&window.xdg) {
                let xdg_surface::Event::Configure { serial } = event else { continue };
                self.configures.push(Instant::now());
                window.owed = Some((serial, Instant::now() + self.lag));
                if !self.lag.is_zero() {
                    show(&window.surface, self.unfinished.get(&window.drawn));
                }
            }
            if let Some((serial, _)) = window.owed.take_if(|(_, due)| Instant::now() >= *due) {
                window.xdg.ack_configure(serial);
                window.drawn = window.offered;
                show(
                    &window.surface,
                    self.buffers.get(&window.drawn).or(self.buffers.values().next()),
                );
            }
        }
    }

    fn follow_capture(&mut self) -> Result<()> {
        let Some(capture) = self.capture.clone() else { return Ok(()) };
        for event in self.connection.received(&capture) {
            match (event, &mut self.film) {
                (CaptureEvent::Buffer { .. }, Some(film)) => capture.copy_with_damage(&film.buffer),
                (CaptureEvent::Buffer { width, height, .. }, None) => {
                    let size = (width as i32, height as i32);
                    let (buffer, memory) = patterned_buffer(&self.connection, size)?;
                    capture.copy(&buffer);
                    self.film = Some(Film { buffer, memory, size, rows: Vec::new() });
                }
                (CaptureEvent::Ready { .. }, Some(film)) => {
                    let (stride, count) =
                        (film.size.0 as usize * 4, film.size.1 as usize / ROW_STEP);
                    let mut rows = vec![0; stride * count];
                    for (index, row) in rows.chunks_mut(stride).enumerate() {
                        film.memory.read_exact_at(row, (index * ROW_STEP * stride) as u64)?;
                    }
                    if rows != film.rows {
                        self.pictures.push(Picture::of(&rows));
                        film.rows = rows;
                    }
                    capture.destroy();
                    self.start_filming()?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Call once the globals have come. Both shapes of `size` are drawn beforehand.
    pub fn open_window(&mut self, size: Size) -> Result<()> {
        if self.buffers.is_empty() {
            self.connection.global::<OutputManager>()?;
            for size in [size, (size.1, size.0)] {
                let (buffer, _) = patterned_buffer(&self.connection, size)?;
                self.buffers.insert(size, buffer);
                let red = [0, 0, 255, 255].repeat((size.0 * size.1) as usize);
                self.unfinished.insert(size, self.connection.shm_buffer(size, &red)?.0);
            }
        }
        let surface = self.connection.create_surface()?;
        let (xdg, toplevel) = self.connection.make_window(&surface, "bench")?;
        surface.commit();
        self.windows.push(Window {
            surface,
            xdg,
            toplevel,
            offered: size,
            drawn: size,
            owed: None,
        });
        Ok(self.connection.wayland.flush()?)
    }

    pub fn start_filming(&mut self) -> Result<()> {
        self.connection.global::<OutputManager>()?;
        let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 =
            self.connection.global()?;
        self.capture =
            Some(manager.capture_output(0, &self.connection.global()?, &self.connection.q, ()));
        Ok(())
    }

    /// Asks for a transform, forgets what has been seen so far, and gives the time of asking.
    pub fn turn(&mut self, quarters: u32) -> Result<Instant> {
        let (q, head) = (&self.connection.q, self.head.as_ref().context("no output")?);
        let transform = (quarters % 4).try_into().ok().context("no such transform")?;
        let change =
            self.connection.global::<OutputManager>()?.create_configuration(self.serial, q, ());
        change.enable_head(head, q, ()).set_transform(transform);
        change.apply();
        change.destroy();
        self.configures.clear();
        self.pictures.clear();
        let asked = Instant::now();
        self.connection.wayland.flush()?;
        Ok(asked)
    }
}

fn show(surface: &wl_surface::WlSurface, buffer: Option<&wl_buffer::WlBuffer>) {
    surface.attach(buffer, 0, 0);
    surface.damage_buffer(0, 0, i32::MAX, i32::MAX);
    surface.commit();
}

pub fn patterned_buffer(
    connection: &Connection,
    (width, height): Size,
) -> Result<(wl_buffer::WlBuffer, File)> {
    let row = |y| {
        (0..width).flat_map(move |x| [x, y, x / 8 + y / 8, 255].map(|level| level as u8 | 0x80))
    };
    connection.shm_buffer((width, height), &(0..height).flat_map(row).collect::<Vec<_>>())
}
