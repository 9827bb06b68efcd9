//! X11 apps. Xwayland starts when the first of them connects.

mod clipboard;
mod display;
mod hints;
pub mod launcher;
mod monitors;
mod properties;
mod sync;
mod windows;

use crate::compositor::State;
use crate::session::programs;
use crate::shell::Shell;
use crate::shell::output::OutputId;
use anyhow::{Context, Result};
use calloop::RegistrationToken;
use calloop::channel;
use display::SOCKETS;
use properties::{News, Order};
use smithay::reexports::wayland_server::{Client, DisplayHandle};
use smithay::utils::{Logical, Size};
use smithay::wayland::xwayland_shell::{XWaylandShellHandler, XWaylandShellState};
use smithay::xwayland::{X11Surface, X11Wm, XWayland, XWaylandEvent};
use std::collections::HashMap;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc;

const MOST_FAILURES: u32 = 3;

pub struct Xwayland {
    shell: XWaylandShellState,
    /// The folder with the stand-in; `None` while X11 is off.
    folder: Option<tempfile::TempDir>,
    server: Option<(RegistrationToken, Client)>,
    manager: Option<X11Wm>,
    /// The last one, which a paste that was under way may still ask for.
    retired: Option<X11Wm>,
    /// Starts in a row that never got as far as a window manager.
    failures: u32,
    display: Option<u32>,
    focus: Option<X11Surface>,
    pub monitors: monitors::Monitors,
    /// The source of news from our own connection, and the way to give it orders.
    properties: Option<(RegistrationToken, mpsc::Sender<Order>)>,
    /// By X11 window.
    emulated_modes: HashMap<u32, Size<i32, Logical>>,
    /// The types on offer from Wayland for the clipboard and the primary selection.
    offers: [Option<Vec<String>>; 2],
}

impl Xwayland {
    pub fn new(display: &DisplayHandle) -> Self {
        let shell = XWaylandShellState::new::<State>(display);
        Self {
            shell,
            folder: None,
            server: None,
            manager: None,
            retired: None,
            failures: 0,
            display: None,
            focus: None,
            monitors: Default::default(),
            properties: None,
            emulated_modes: HashMap::new(),
            offers: [None, None],
        }
    }

    pub fn remove_monitor(&mut self, output: OutputId) {
        self.monitors.remove(output, self.properties.is_some());
    }

    /// Tells Xwayland and its apps what a new layout has in store for them.
    pub fn announce(&mut self, shell: &mut Shell) {
        self.monitors.announce(shell);
        for x11 in shell.x11_toplevels() {
            if x11.take_resize_to_announce()
                && !self.order(Order::AnnounceResize(x11.handle.window_id()))
            {
                x11.resize_announced(None);
            }
        }
    }

    /// False if our own connection has failed.
    fn order(&self, order: Order) -> bool {
        self.properties.as_ref().is_some_and(|(_, orders)| orders.send(order).is_ok())
    }

    /// An app that takes no pings is suspect once it has been asked to close before.
    pub fn ping(&self, window: &X11Surface, is_suspect: bool) {
        self.order(Order::Ping { window: window.window_id(), is_suspect });
    }

    pub fn disconnect(&self, window: &X11Surface) {
        self.order(Order::Disconnect(window.window_id()));
    }

    pub fn display_name(&self) -> Option<String> {
        self.display.map(|number| format!(":{number}"))
    }
}

impl State {
    /// Takes an X11 display number, and waits there for a client.
    pub fn start_xwayland(&mut self, runtime_folder: &Path) {
        if !programs::is_installed("Xwayland") {
            return tracing::info!("Xwayland is not installed, so X11 apps will not run");
        }
        let offered = launcher::install(runtime_folder).and_then(|folder| {
            self.xwayland.folder = Some(folder);
            self.listen_for_x11()
        });
        if let Err(error) = offered {
            tracing::warn!("X11 apps will not run: {error:#}");
        }
    }

    fn listen_for_x11(&mut self) -> Result<()> {
        anyhow::ensure!(self.xwayland.failures < MOST_FAILURES, "Xwayland keeps failing to start");
        let folder = self.xwayland.folder.as_ref().context("X11 is off")?;
        // Without systemd, nothing may have made this yet.
        if std::fs::create_dir(SOCKETS).is_ok() {
            std::fs::set_permissions(SOCKETS, PermissionsExt::from_mode(0o1777))?;
        }
        let mut numbers =
            self.xwayland.display.into_iter().chain(0..256).filter(|it| !display::is_taken(*it));
        // No abstract socket: any user and any sandbox could connect to it.
        let spawn = |number| {
            let environment = launcher::environment(folder.path());
            XWayland::spawn(
                &self.display,
                number,
                environment,
                false,
                Stdio::null(),
                Stdio::null(),
                |_| (),
            )
            .ok()
        };
        let (server, client) = numbers
            .find_map(spawn)
            .with_context(|| format!("cannot make a socket in {SOCKETS}"))?;
        self.xwayland.display = Some(server.display_number());
        self.programs.export("DISPLAY", self.xwayland.display_name().map(Into::into));
        let token =
            self.event_loop.insert_source(server, |event, _, state| state.x11_started(event));
        self.xwayland.server = Some((token.map_err(|error| error.error)?, client));
        Ok(())
    }

    fn x11_started(&mut self, event: XWaylandEvent) {
        let XWaylandEvent::Ready { x11_socket, .. } = event else {
            return tracing::warn!("Xwayland did not start, so X11 apps will not run");
        };
        if let Err(error) = self.watch_x11_properties(x11_socket) {
            tracing::warn!("cannot prepare for X11 apps: {error:#}");
            self.event_loop.insert_idle(Self::x11_ended);
        }
    }

    /// Xwayland lets apps in once it has a window manager, so that starts last.
    fn watch_x11_properties(&mut self, manager_socket: UnixStream) -> Result<()> {
        let socket =
            launcher::early_socket(self.xwayland.folder.as_ref().context("X11 is off")?.path());
        let (sender, news) = channel::channel();
        let orders = properties::watch(socket, self.shell.x11_density(), sender)?;
        let mut manager_socket = Some(manager_socket);
        let token = self.event_loop.insert_source(news, move |event, _, state| match event {
            channel::Event::Msg(News::Prepared) => {
                if let Some(socket) = manager_socket.take() {
                    state.manage_x11(socket);
                }
            }
            channel::Event::Msg(News::EmulatedMode(window, Some(mode))) => {
                state.xwayland.emulated_modes.insert(window, mode);
            }
            channel::Event::Msg(News::EmulatedMode(window, None)) => {
                state.xwayland.emulated_modes.remove(&window);
            }
            channel::Event::Msg(News::Described(window, hints)) => state.map_x11(*window, hints),
            channel::Event::Msg(News::Pong(window)) => {
                state.shell.heard_from(|it| {
                    it.toplevel().as_x11().is_some_and(|it| it.window_id() == window)
                });
            }
            channel::Event::Msg(News::ResizeAnnounced { window, alarm }) => {
                for x11 in state.shell.x11_toplevels().filter(|it| it.handle.window_id() == window)
                {
                    x11.resize_announced(alarm);
                }
            }
            channel::Event::Msg(News::Painted { alarm }) => {
                state.shell.x11_toplevels().for_each(|x11| x11.alarm_rang(alarm));
            }
            channel::Event::Closed => {}
        });
        self.xwayland.properties = Some((token.map_err(|error| error.error)?, orders));
        Ok(())
    }

    fn manage_x11(&mut self, socket: UnixStream) {
        let Some((_, client)) = &self.xwayland.server else { return };
        match X11Wm::start_wm(self.event_loop.clone(), socket, client.clone()) {
            Ok(mut manager) => {
                let _ = manager.set_xsettings(properties::xsettings(self.shell.x11_density()));
                self.xwayland.manager = Some(manager);
                self.xwayland.failures = 0;
                self.xwayland.repeat_offers();
            }
            Err(error) => {
                tracing::warn!("cannot manage X11 windows: {error}");
                self.event_loop.insert_idle(Self::x11_ended);
            }
        }
    }

    /// One density serves all outputs, so it is that of the finest.
    fn refresh_x11_density(&mut self) {
        let scales = self.shell.enabled_outputs().map(|output| output.geometry.scale);
        let finest = scales.fold(1.0, f64::max);
        let density = if self.config.session.sharp_x11 { finest } else { 1.0 };
        if density == self.shell.x11_density() {
            return;
        }
        self.shell.set_x11_density(density);
        self.xwayland.order(Order::Density(density));
        if let Some(manager) = &mut self.xwayland.manager {
            let _ = manager.set_xsettings(properties::xsettings(density));
        }
    }

    pub fn refresh_xwayland(&mut self) {
        self.refresh_x11_density();
        // Smithay does not notice an Xwayland that dies before it is ready, and would spin on it.
        let dead = |(_, client): &(_, Client)| client.get_credentials(&self.display).is_err();
        if self.xwayland.manager.is_some() {
            self.pair_x11_windows();
            for x11 in self.shell.x11_toplevels() {
                x11.emulated_mode =
                    self.xwayland.emulated_modes.get(&x11.handle.window_id()).copied();
            }
        } else if self.xwayland.server.as_ref().is_some_and(dead) {
            self.x11_ended();
        }
    }

    /// Xwayland has gone. Waits for the next client.
    fn x11_ended(&mut self) {
        self.shell.remove_x11_windows();
        self.xwayland.focus = None;
        self.xwayland.emulated_modes.clear();
        self.xwayland.monitors.forget_server();
        if let Some((token, _)) = self.xwayland.properties.take() {
            self.event_loop.remove(token);
        }
        match self.xwayland.manager.take() {
            Some(manager) => self.xwayland.retired = Some(manager),
            None => self.xwayland.failures += 1,
        }
        if let Some((token, _)) = self.xwayland.server.take() {
            self.event_loop.remove(token);
        }
        if let Err(error) = self.listen_for_x11() {
            tracing::warn!("X11 apps will no longer run: {error:#}");
        }
    }
}

impl XWaylandShellHandler for State {
    fn xwayland_shell_state(&mut self) -> &mut XWaylandShellState {
        &mut self.xwayland.shell
    }
}
