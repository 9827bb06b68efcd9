//! Puts the compositor together around a backend, and turns its event loop.

use super::auto_rotate::AutoRotate;
use super::kept_shapes::KeptShapes;
use super::locker::Locker;
use super::redraw::Redraws;
use super::settings::Preferences;
use super::turn::Turns;
use crate::artwork::Artwork;
use crate::backend::Backend;
use crate::compositor::State;
use crate::input::Input;
use crate::ipc::server::Ipc;
use crate::protocols::Protocols;

use crate::sensor::{Sensor, SourceKind};
use crate::session::auto_brightness::AutoBrightness;
use crate::session::command_line::{may_start_a_shell, names_a_notifier};
use crate::session::programs::Programs;
use crate::shell::Shell;
use crate::util::clock::{Clock, Wakeup};
use crate::xwayland::Xwayland;
use anyhow::{Context, Result};
use calloop::generic::Generic;
use calloop::ping::{Ping, make_ping};
use calloop::{EventLoop, Interest, Mode, PostAction};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use smithay::reexports::wayland_server::Display;

use std::path::Path;
use std::time::Duration;

pub struct Server {
    pub state: State,
    event_loop: EventLoop<'static, State>,
    /// Wakes the loop from any thread.
    pub waker: Ping,
}

impl Server {
    /// A compositor with no output and no sensor yet. What the user sets is kept in `state_folder`.
    pub fn new(
        mut backend: Box<dyn Backend>,
        preferences: Preferences,
        clock: Clock,
        state_folder: Option<&Path>,
    ) -> Result<Self> {
        let event_loop = EventLoop::<State>::try_new()?;
        let handle = event_loop.handle();
        let (waker, woken) = make_ping()?;
        handle.insert_source(woken, |_, _, _| ()).map_err(|error| error.error)?;

        let wayland = Display::<State>::new().context("cannot load libwayland-server")?;
        let display = wayland.handle();
        let clients = Generic::new(wayland, Interest::READ, Mode::Level);
        let dispatching = handle.insert_source(clients, |_, wayland, state| {
            // SAFETY: the display is only borrowed, so its descriptor stays open.
            unsafe { wayland.get_mut() }.dispatch_clients(state)?;
            Ok(PostAction::Continue)
        });
        dispatching.map_err(|error| error.error)?;

        let config = preferences.config();
        let no_sensor =
            Sensor::start(SourceKind::None, &config.sensor, Default::default(), waker.clone());
        let mut state = State {
            redraws: Redraws::new(backend.renderer(), &config.cursor, waker.clone())?,
            input: Input::new(&display, &config.keyboard, clock.now())
                .context("cannot load a keymap; install xkb-data")?,
            protocols: Protocols::new(&display),
            xwayland: Xwayland::new(&display),
            auto_rotate: AutoRotate::new(no_sensor, state_folder),
            kept_shapes: KeptShapes::new(state_folder),
            resizes: Default::default(),
            turns: Turns::default(),
            artwork: Artwork::new(waker.clone()),
            speech: Default::default(),
            ipc: Ipc::new(handle.clone()),
            shell: Shell::default(),
            programs: Programs::new(waker.clone()),
            power: Default::default(),
            auto_brightness: Default::default(),
            locker: Locker::new(waker.clone()),
            leaving: None,

            config_watcher: None,
            may_autostart_a_shell: config.session.autostart.iter().any(|it| may_start_a_shell(it)),
            autostarts_a_notifier: config.session.autostart.iter().any(|it| names_a_notifier(it)),
            is_kiosk: false,
            is_running: true,
            wakeup: Wakeup::default(),
            event_loop: handle,
            display,
            clock,
            config,
            preferences,
            night_light: Default::default(),
            backend,
        };
        state.protocols.advertise_dmabuf(&state.display, &mut *state.backend);
        state.shell.wants_mirror = state.config.session.mirror;
        state.apply_appearance();
        state.find_locker();
        if state.config.keyboard != Default::default() {
            state.apply_keyboard_config();
        }
        Ok(Self { state, event_loop, waker })
    }

    /// Icons need this to be the `upright` program, and screen readers need the session bus.
    pub fn enable_icons_and_speech(&mut self) {
        self.state.artwork.enable_icons();
        self.state.speech.enable(self.waker.clone());
    }

    /// Call once the outputs are there: a fake sensor starts upright for the built-in one.
    pub fn start_sensor(&mut self, kind: SourceKind) {
        let state = &mut self.state;
        let pose =
            state.shell.built_in().map(|output| output.default_rotation()).unwrap_or_default();
        let sensor = Sensor::start(kind, &state.config.sensor, pose, self.waker.clone());
        state.auto_rotate.set_sensor(sensor, pose);
        state.auto_brightness = AutoBrightness::start(kind, self.waker.clone());
    }

    /// Whether something has happened or is due.
    pub fn has_work(&self) -> Result<bool> {
        let mut sources = [PollFd::new(&self.event_loop, PollFlags::IN)];
        let is_due = self.state.wakeup.due().is_some_and(|at| at <= self.state.clock.now());
        Ok(is_due || poll(&mut sources, Some(&Timespec::default()))? > 0)
    }

    /// Handles what has happened; with `wait`, sleeps until something does or is due.
    pub fn step(&mut self, wait: bool) -> Result<()> {
        let until_due = self.state.wakeup.due().map(|at| at.saturating_sub(self.state.clock.now()));
        let dispatched = self
            .event_loop
            .dispatch(if wait { until_due } else { Some(Duration::ZERO) }, &mut self.state);
        self.state.refresh();
        Ok(dispatched?)
    }
}
