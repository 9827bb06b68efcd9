//! The real compositor, headless, inside another program and on a clock that it sets. For this
//! repository's tests, benchmarks and tools only: it may change in any release.

use crate::backend::headless::{self, Headless};
use crate::compositor::State;
use crate::compositor::server::Server;
use crate::compositor::settings::Preferences;
use crate::config::{self, values};
use crate::input::PanelPosition;
use crate::input::pen::PenPose;
use crate::protocols::client;
use crate::protocols::dispatch::dispatch_global;
use crate::rotation::policy::Switches;
use crate::shell::layer::LayerSurface;
use crate::shell::output::{Mounting, Output};
use crate::util::clock::Clock;
use anyhow::{Context, Result, anyhow};
use calloop::generic::Generic;
use calloop::{Interest, Mode, PostAction};
use smithay::backend::input::{TabletToolCapabilities, TabletToolDescriptor, TabletToolType};
use smithay::reexports::wayland_server::Client;
use smithay::reexports::wayland_server::protocol::wl_subcompositor::WlSubcompositor;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::Rectangle;
use smithay::wayland::compositor::{
    Barrier, CompositorHandler, add_blocker, add_pre_commit_hook, with_states,
};
use smithay::wayland::shell::wlr_layer::{Anchor, Margins};
use smithay::wayland::tablet_manager::TabletDescriptor;
use std::os::unix::net::{UnixListener, UnixStream};
use std::time::Duration;

pub use crate::rotation::Rotation;
pub use crate::rotation::pose::Pose;
pub use crate::sensor::{Sensor, SensorConfig, SourceKind};
pub use calloop::ping::Ping;

/// What hardware can report. Positions are pixels of the unturned panel, on the first output.
#[derive(Debug, Clone, Copy)]
pub enum Event {
    TouchDown(u32, f64, f64),
    TouchMotion(u32, f64, f64),
    TouchUp(u32),
    PointerAt(f64, f64),
    PointerBy(f64, f64),
    Button(u32, bool),
    /// By its evdev code.
    Key(u32, bool),
    BuiltInKey(u32, bool),
    PenArrives,
    PenAt {
        x: f64,
        y: f64,
        pressure: f64,
        tilt: (f64, f64),
    },
    PenTip(bool),
    PenButton(u32, bool),
    PenLeaves,
    /// With so many fingers; how far; and their lifting.
    TouchpadSwipeBegin(u32),
    TouchpadSwipeBy(f64, f64),
    TouchpadSwipeEnd,
    HasKeyboard(bool),
    WokeFromSleep,
    Switches {
        tablet_mode: Option<bool>,
        lid_open: Option<bool>,
        docked: bool,
    },
}

/// An output's pixels as the panel has them, in XRGB8888.
#[derive(Clone, PartialEq)]
pub struct Pixels {
    pub width: usize,
    pub height: usize,
    pub bytes: Vec<u8>,
}

/// How much the compositor is holding on to, and doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Census {
    /// Windows, layer surfaces, popups and lock surfaces.
    pub roles: usize,
    /// Snapshots, stills and other pictures of the past.
    pub pictures: usize,
    pub frames: u64,
    /// Whether anything is due without a further event.
    pub has_deadline: bool,
    /// Panics that cost a client its connection.
    pub panics: u64,
}

pub struct Harness(Server);

/// Parses a config, and gives it back as TOML with every key.
pub fn normalize_config(text: &str) -> Result<String> {
    Ok(toml::to_string(&config::parse(text).map_err(|error| anyhow!(error))?)?)
}

impl Harness {
    /// With one output and the fake sensor. Unless `real_time`, only [`Self::advance`] moves the clock.
    pub fn new(width: i32, height: i32, config: &str, real_time: bool) -> Result<Self> {
        let config = config::parse(config).map_err(|error| anyhow!(error))?;
        let clock =
            if real_time { Clock::Monotonic } else { Clock::Set(Duration::from_secs(1000)) };
        let mut server = Server::new(
            Box::new(Headless::new()?),
            Preferences::new(config, None, None),
            clock,
            None,
        )?;
        headless::add_virtual_output(
            &mut server.state,
            "HEADLESS-1",
            values::Mode { width, height, hertz: None },
            Mounting::Unknown,
        );
        server.start_sensor(SourceKind::Fake);
        server.state.refresh();
        Ok(Self(server))
    }

    /// The client's end of a new Wayland connection, and our name for that client.
    pub fn connect(&mut self) -> Result<(UnixStream, Client)> {
        let (ours, theirs) = UnixStream::pair()?;
        Ok((
            theirs,
            client::insert(&mut self.0.state.display, ours, false)
                .context("the client was refused")?,
        ))
    }

    /// The peer's end of a new control connection.
    pub fn connect_control(&mut self) -> Result<UnixStream> {
        let (ours, theirs) = UnixStream::pair()?;
        self.0.state.ipc.admit(ours)?;
        Ok(theirs)
    }

    /// Opens the control socket, for another process.
    pub fn listen(&mut self, path: &std::path::Path) -> Result<()> {
        self.0.state.ipc.listen(path.into())
    }

    /// Opens a Wayland socket, for other processes.
    pub fn serve(&mut self, path: &std::path::Path) -> Result<()> {
        let listener = Generic::new(UnixListener::bind(path)?, Interest::READ, Mode::Level);
        let inserted = self.0.state.event_loop.insert_source(listener, |_, listener, state| {
            client::insert(&mut state.display, listener.accept()?.0, false);
            Ok(PostAction::Continue)
        });
        inserted.map_err(|error| error.error)?;
        Ok(())
    }

    /// Handles what has arrived; with `wait`, sleeps until something has or is due.
    pub fn step(&mut self, wait: bool) -> Result<()> {
        self.0.step(wait)
    }

    /// Whether a step would find anything to do.
    pub fn has_work(&self) -> Result<bool> {
        self.0.has_work()
    }

    /// Ends a waiting [`Self::step`] from another thread.
    pub fn waker(&self) -> Ping {
        self.0.waker.clone()
    }

    /// Moves the clock on, waking only when the compositor has asked to be woken.
    pub fn advance(&mut self, span: Duration) -> Result<()> {
        let state = &mut self.0.state;
        let end = state.clock.now() + span;
        let mut wakes_in_place = 0;
        while let Some(due) = state.wakeup.due().filter(|due| *due <= end) {
            wakes_in_place = if due > state.clock.now() { 0 } else { wakes_in_place + 1 };
            anyhow::ensure!(wakes_in_place < 100, "the compositor spins");
            state.clock = Clock::Set(due.max(state.clock.now()));
            state.refresh();
        }
        state.clock = Clock::Set(end);
        Ok(())
    }

    /// Moves the clock on with no wake-up, as when a frame takes too long.
    pub fn stall(&mut self, span: Duration) {
        self.0.state.clock = Clock::Set(self.0.state.clock.now() + span);
    }

    pub fn is_running(&self) -> bool {
        self.0.state.is_running()
    }

    pub fn reconfigure(&mut self, config: &str) {
        self.0.state.reconfigure(config::parse(config).map_err(|error| anyhow!(error)));
        self.0.state.refresh();
    }

    pub fn input(&mut self, event: Event) {
        let state = &mut self.0.state;
        let Some(output) = state.shell.outputs().first().map(|output| output.id) else { return };
        let (place, time) =
            (|x, y| PanelPosition { output, point: (x, y).into() }, state.clock.millis());
        match event {
            Event::TouchDown(slot, x, y) => state.touch_down(slot, place(x, y), time),
            Event::TouchMotion(slot, x, y) => state.touch_motion(slot, (x, y).into(), time),
            Event::TouchUp(slot) => state.touch_up(slot, time),
            Event::PointerAt(x, y) => state.pointer_placed(place(x, y), time),
            Event::PointerBy(x, y) => {
                state.pointer_moved((x, y).into(), (x, y).into(), u64::from(time) * 1000)
            }
            Event::Button(button, pressed) => state.pointer_button(button, pressed, time),
            Event::BuiltInKey(code, pressed) => {
                state.built_in_key((code + 8).into(), pressed, time)
            }
            Event::Key(code, pressed) => state.key((code + 8).into(), pressed, time),
            Event::PenArrives => introduce_pen(state),
            Event::PenAt { x, y, pressure, tilt } => {
                let pressure = Some(pressure);
                let tilt = Some(tilt);
                state.pen_moved(
                    PenPose {
                        place: place(x, y),
                        pressure,
                        tilt,
                        distance: None,
                        barrel: None,
                        is_direct: true,
                    },
                    time,
                );
            }
            Event::PenTip(down) => state.pen_tip(down, time),
            Event::PenButton(button, pressed) => state.pen_button(button, pressed, time),
            Event::PenLeaves => state.pen_left(time),
            Event::TouchpadSwipeBegin(fingers) => {
                state.touchpad_swipe_begin(fingers);
            }
            Event::TouchpadSwipeBy(x, y) => {
                state.touchpad_swipe_update((x, y).into(), time);
            }
            Event::TouchpadSwipeEnd => {
                state.touchpad_swipe_end(false, time);
            }
            Event::HasKeyboard(has_keyboard) => state.input.set_has_keyboard(has_keyboard),
            Event::WokeFromSleep => state.wake_from_sleep(),
            Event::Switches { tablet_mode, lid_open, docked } => {
                state.set_switches(Switches { tablet_mode, lid_open, docked })
            }
        }
        state.refresh();
    }

    /// Plugs in an external display.
    pub fn plug(&mut self, name: &str, width: i32, height: i32) {
        headless::add_virtual_output(
            &mut self.0.state,
            name,
            values::Mode { width, height, hertz: None },
            Mounting::External,
        );
        self.0.state.refresh();
    }

    /// Adds a panel to the device itself.
    pub fn build_in(&mut self, name: &str, width: i32, height: i32) {
        let mode = values::Mode { width, height, hertz: None };
        headless::add_virtual_output(&mut self.0.state, name, mode, Mounting::Internal);
        self.0.state.refresh();
    }

    pub fn unplug(&mut self, name: &str) -> Result<()> {
        self.0.state.remove_output(self.output(name)?.id);
        self.0.state.refresh();
        Ok(())
    }

    fn output(&self, name: &str) -> Result<&Output> {
        self.0
            .state
            .shell
            .outputs()
            .iter()
            .find(|output| output.handle.name() == name)
            .context("no such output")
    }

    /// What was last drawn on an output. This draws nothing, so a missed frame shows.
    pub fn pixels(&mut self, output: &str) -> Result<Pixels> {
        let Output { id, geometry, .. } = *self.output(output)?;
        let state = &mut self.0.state;
        let (width, height) = (geometry.size.w as usize, geometry.size.h as usize);
        let mut bytes = vec![0; width * height * 4];
        let framebuffer = state.redraws.framebuffer(id).context("nothing was drawn yet")?;
        framebuffer.read(
            state.backend.renderer(),
            Rectangle::from_size(geometry.size),
            &mut bytes,
        )?;
        Ok(Pixels { width, height, bytes })
    }

    /// Puts a floating window's corner at a point, as a drag would, or anchors a layer surface
    /// there, as its client could. `surface` is its object id.
    pub fn place(&mut self, client: &Client, surface: u32, x: i32, y: i32) -> Result<()> {
        let state = &mut self.0.state;
        let surface: WlSurface = client.object_from_protocol_id(&state.display, surface)?;
        if let Some(LayerSurface { spec, .. }) = state.shell.layer_of_mut(&surface) {
            spec.anchor = Anchor::TOP | Anchor::LEFT;
            spec.margin = Margins { top: y, left: x, ..Margins::default() };
            with_states(&surface, |states| *states.cached_state.get().pending() = *spec);
        } else {
            let window =
                state.shell.window_of_mut(&surface).context("the surface is not a window")?;
            window.move_to((x, y).into());
        }
        state.refresh();
        Ok(())
    }

    /// Holds a surface's next commit back, as a busy GPU does, until the result is called.
    pub fn delay_commit(
        &self,
        client: &Client,
        surface: u32,
    ) -> Result<impl FnOnce(&mut Self) + use<>> {
        let fence = Barrier::new(false);
        let client = client.clone();
        add_blocker(
            &client.object_from_protocol_id(&self.0.state.display, surface)?,
            fence.clone(),
        );
        Ok(move |Self(Server { state, .. }): &mut Self| {
            fence.signal();
            let display = state.display.clone();
            state.client_compositor_state(&client).blocker_cleared(state, &display);
        })
    }

    /// Makes a surface's next commit panic with the surface locked, as a fault of ours would.
    pub fn break_commit(&self, client: &Client, surface: u32) -> Result<()> {
        let surface: WlSurface = client.object_from_protocol_id(&self.0.state.display, surface)?;
        add_pre_commit_hook::<State, _>(&surface, |_, _, surface| {
            with_states(surface, |_| panic!("on purpose"))
        });
        Ok(())
    }

    /// Offers a second `wl_subcompositor`, whose binding panics.
    pub fn offer_broken_global(&self) {
        self.0.state.display.create_global::<State, WlSubcompositor, Broken>(1, Broken);
    }

    /// Reads pixels back as from a GPU: in a later pass, once they are drawn.
    pub fn assume_gpu(&mut self) {
        crate::render::readback::assume_gpu(self.0.state.backend.renderer());
    }

    /// Waits until all that was drawn is done.
    pub fn finish_drawing(&mut self) -> Result<()> {
        // SAFETY: the context is current, and this changes no state.
        Ok(self.0.state.backend.renderer().with_context(|gl| unsafe { gl.Finish() })?)
    }

    /// How the pictures of the first output's turn lie now; `None` if it is not turning.
    pub fn poses(&self) -> Option<Vec<Pose>> {
        let state = &self.0.state;
        let pictures = state.turns.pictures(state.shell.outputs().first()?, state.clock.now())?;
        Some(
            pictures
                .snapshots
                .iter()
                .map(|(_, pose)| *pose)
                .chain(pictures.live.filter(|pose| pose.alpha > 0.0))
                .collect(),
        )
    }

    /// Whether a window or a layer is on its way somewhere.
    pub fn is_moving(&self) -> bool {
        let State { shell, redraws, clock, .. } = &self.0.state;
        shell.output_ids().into_iter().any(|id| redraws.is_moving(id, clock.now()))
    }

    pub fn census(&self) -> Census {
        let State { shell, redraws, resizes, turns, wakeup, .. } = &self.0.state;
        let lock_surfaces = shell.lock().map_or(0, |lock| lock.surfaces.len());
        let pictures = |id| turns.snapshot_count(id) + redraws.picture_count(id);
        Census {
            roles: shell.windows().len()
                + shell.layers().len()
                + shell.popups().len()
                + lock_surfaces,
            pictures: shell.output_ids().into_iter().map(pictures).sum::<usize>()
                + resizes.still_count(),
            frames: shell.output_ids().into_iter().map(|id| redraws.frame_count(id)).sum(),
            panics: self.0.state.protocols.contained_panics(),
            has_deadline: wakeup.due().is_some(),
        }
    }
}

struct Broken;

dispatch_global!(WlSubcompositor, Broken, |_, _, _, _, _, _| panic!("on purpose"), |_, _| true);

fn introduce_pen(state: &mut State) {
    let tablet = TabletDescriptor { name: "Harness pen".into(), usb_id: None, syspath: None };
    let capabilities = TabletToolCapabilities::PRESSURE | TabletToolCapabilities::TILT;
    let tool = TabletToolDescriptor {
        tool_type: TabletToolType::Pen,
        hardware_serial: 1,
        hardware_id_wacom: 0,
        capabilities,
    };
    state.pen_arrived(&tablet, &tool);
}
