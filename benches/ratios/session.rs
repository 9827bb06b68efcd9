//! A compositor in this process and in real time, with a client that has apps, a bar, a keyboard
//! and a home. The client draws from ready buffers, so the time that passes is the compositor's.

use crate::turns::SIZE;
use anyhow::{Result, ensure};
use serde_json::{Value, json};
use std::collections::hash_map::{Entry, HashMap};
use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};
use test_client::Connection;
use test_client::protocols::*;
use upright::harness::Harness;

const CONFIG: &str = "session.on-screen-keyboard = 'true'";
const OWN_SIZE: (i32, i32) = (640, 400);
/// With no frame for this long, nothing moves.
const QUIET: Duration = Duration::from_millis(120);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    App,
    Dialog,
    Bar,
    Keyboard,
    Home,
    Panel,
}

enum Role {
    Window(xdg_surface::XdgSurface, xdg_toplevel::XdgToplevel),
    Layer(zwlr_layer_surface_v1::ZwlrLayerSurfaceV1),
}

struct Surface {
    wl: wl_surface::WlSurface,
    role: Role,
    offered: (i32, i32),
    drawn: (i32, i32),
}

pub struct Session {
    pub harness: Harness,
    /// How long the compositor has been at work.
    pub busy: Duration,
    client: Connection,
    control: UnixStream,
    surfaces: Vec<Surface>,
    buffers: HashMap<(i32, i32), wl_buffer::WlBuffer>,
    frames: u64,
}

impl Session {
    pub fn start(apps: usize) -> Result<Self> {
        let mut harness = Harness::new(SIZE.0, SIZE.1, CONFIG, true)?;
        let (client, control) =
            (Connection::new(harness.connect()?.0)?, harness.connect_control()?);
        control.set_nonblocking(true)?;
        let (busy, surfaces, buffers, frames) = Default::default();
        let mut session = Self { harness, busy, client, control, surfaces, buffers, frames };
        session.run_for(QUIET)?;
        session.send(json!({ "command": "register-shell", "argument": "home" }))?;
        session.tell("events")?;
        session.tell("keyboard hide")?;
        for kind in [Kind::Bar, Kind::Keyboard].into_iter().chain(vec![Kind::App; apps]) {
            session.open(kind)?;
            session.run_for(QUIET / 4)?;
        }
        session.film()?;
        Ok(session)
    }

    pub fn send(&mut self, request: Value) -> Result<()> {
        Ok(self.control.write_all(format!("{request}\n").as_bytes())?)
    }

    /// As `upright msg`.
    pub fn tell(&mut self, words: &str) -> Result<()> {
        let (command, argument) = words.split_once(' ').unwrap_or((words, ""));
        self.send(json!({ "command": command, "argument": argument }))
    }

    pub fn open(&mut self, kind: Kind) -> Result<()> {
        let (client, wl) = (&self.client, self.client.create_surface()?);
        let across = Anchor::Left | Anchor::Right;
        let layer = match kind {
            Kind::App | Kind::Dialog => None,
            Kind::Bar => Some(("bar", Anchor::Top | across, (0, 48), 48)),
            Kind::Keyboard => Some(("keyboard", Anchor::Bottom | across, (0, 300), 300)),
            Kind::Home => Some(("home", Anchor::all(), (0, 0), 0)),
            Kind::Panel => Some(("panel", Anchor::Top, (480, 440), -1)),
        };
        let role = if let Some((name, anchor, (width, height), zone)) = layer {
            let shell: zwlr_layer_shell_v1::ZwlrLayerShellV1 = client.global()?;
            let layer = shell.get_layer_surface(&wl, None, Layer::Top, name.into(), &client.q, ());
            layer.set_anchor(anchor);
            layer.set_size(width, height);
            layer.set_exclusive_zone(zone);
            if kind == Kind::Home {
                layer.set_keyboard_interactivity(KeyboardInteractivity::Exclusive);
            }
            Role::Layer(layer)
        } else {
            let (xdg, toplevel) = client.make_window(&wl, "bench")?;
            if kind == Kind::Dialog {
                let mut windows = self.surfaces.iter().rev().filter_map(|it| match &it.role {
                    Role::Window(_, toplevel) => Some(toplevel),
                    Role::Layer(_) => None,
                });
                toplevel.set_parent(windows.next());
            }
            Role::Window(xdg, toplevel)
        };
        wl.commit();
        self.surfaces.push(Surface { wl, role, offered: (0, 0), drawn: (0, 0) });
        Ok(())
    }

    /// The last that was opened.
    pub fn close(&mut self) -> Result<()> {
        let Some(Surface { wl, role, .. }) = self.surfaces.pop() else { return Ok(()) };
        match role {
            Role::Window(xdg, toplevel) => {
                toplevel.destroy();
                xdg.destroy();
            }
            Role::Layer(layer) => layer.destroy(),
        }
        wl.destroy();
        Ok(())
    }

    fn answer_configures(&mut self) -> Result<()> {
        let client = &self.client;
        for surface in &mut self.surfaces {
            let mut is_owed = false;
            match &surface.role {
                Role::Window(xdg, toplevel) => {
                    for event in client.received(toplevel) {
                        if let xdg_toplevel::Event::Configure { width, height, .. } = event {
                            surface.offered = if width == 0 { OWN_SIZE } else { (width, height) };
                        }
                    }
                    for event in client.received(xdg) {
                        let xdg_surface::Event::Configure { serial } = event else { continue };
                        xdg.ack_configure(serial);
                        is_owed = true;
                    }
                }
                Role::Layer(layer) => {
                    for event in client.received(layer) {
                        use zwlr_layer_surface_v1::Event::Configure;
                        let Configure { serial, width, height } = event else { continue };
                        layer.ack_configure(serial);
                        surface.offered = (width as i32, height as i32);
                        is_owed = true;
                    }
                }
            }
            let size = surface.offered;
            if is_owed && std::mem::replace(&mut surface.drawn, size) != size {
                if let Entry::Vacant(entry) = self.buffers.entry(size) {
                    entry.insert(crate::client::patterned_buffer(client, size)?.0);
                }
                surface.wl.attach(self.buffers.get(&size), 0, 0);
                surface.wl.damage_buffer(0, 0, i32::MAX, i32::MAX);
            }
            if is_owed {
                surface.wl.commit();
            }
        }
        Ok(())
    }

    /// Runs both sides once. Returns whether a frame has been finished since the last call.
    fn step(&mut self) -> Result<bool> {
        let has_news = self.client.read(Some(Duration::ZERO))?;
        if has_news {
            self.answer_configures()?;
            self.client.take_events();
        }
        self.client.wayland.flush()?;
        let _ = self.control.read(&mut [0; 4096]);
        let start = Instant::now();
        let has_worked = self.harness.has_work()?;
        if has_worked {
            self.harness.step(false)?;
        }
        let frames = self.harness.census().frames;
        let has_drawn = std::mem::replace(&mut self.frames, frames) != frames;
        if has_drawn {
            self.harness.finish_drawing()?;
        }
        if has_worked || has_drawn {
            self.busy += start.elapsed();
        } else {
            std::thread::sleep(Duration::from_micros(200));
        }
        Ok(has_drawn)
    }

    pub fn run_for(&mut self, span: Duration) -> Result<()> {
        let end = Instant::now() + span;
        while Instant::now() < end {
            self.step()?;
        }
        Ok(())
    }

    /// When each frame of a motion was finished.
    pub fn film(&mut self) -> Result<Vec<Instant>> {
        let (start, mut times) = (Instant::now(), Vec::new());
        while times.last().unwrap_or(&start).elapsed() < QUIET || self.harness.is_moving() {
            ensure!(start.elapsed() < Duration::from_secs(10), "it never comes to rest");
            if self.step()? && self.harness.is_moving() {
                times.push(Instant::now());
            }
        }
        Ok(times)
    }

    /// How many more frames change the picture.
    pub fn frames_until_still(&mut self) -> Result<usize> {
        let (mut count, mut last, mut since) = (0, None, Instant::now());
        while since.elapsed() < QUIET / 2 {
            if self.step()? {
                let pixels = Some(self.harness.pixels("HEADLESS-1")?);
                count += usize::from(pixels != last);
                last = pixels;
                since = Instant::now();
            }
        }
        Ok(count)
    }
}
