//! X11 apps. Xwayland starts when the first of them connects.

mod clipboard;
pub mod launcher;
mod windows;

use crate::compositor::State;
use crate::session::programs;
use anyhow::{Context, Result};
use calloop::RegistrationToken;
use smithay::reexports::wayland_server::{Client, DisplayHandle};
use smithay::wayland::xwayland_shell::{XWaylandShellHandler, XWaylandShellState};
use smithay::xwayland::{X11Surface, X11Wm, XWayland, XWaylandEvent};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Stdio;

const MOST_FAILURES: u32 = 3;
const SOCKETS: &str = "/tmp/.X11-unix";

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
            offers: [None, None],
        }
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
        // Some servers take no lock file, and Smithay would delete their socket.
        let unlocked = |number: &u32| {
            Path::new(&format!("{SOCKETS}/X{number}")).exists()
                && !Path::new(&format!("/tmp/.X{number}-lock")).exists()
        };
        let mut numbers =
            self.xwayland.display.into_iter().chain(0..256).filter(|number| !unlocked(number));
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
        let (XWaylandEvent::Ready { x11_socket, .. }, Some((_, client))) =
            (event, &self.xwayland.server)
        else {
            return tracing::warn!("Xwayland did not start, so X11 apps will not run");
        };
        match X11Wm::start_wm(self.event_loop.clone(), x11_socket, client.clone()) {
            Ok(manager) => {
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

    /// Smithay does not notice an Xwayland that dies before it is ready, and would spin on it.
    pub fn refresh_xwayland(&mut self) {
        let dead = |(_, client): &(_, Client)| client.get_credentials(&self.display).is_err();
        if self.xwayland.manager.is_some() {
            self.pair_x11_windows();
        } else if self.xwayland.server.as_ref().is_some_and(dead) {
            self.x11_ended();
        }
    }

    /// Xwayland has gone. Waits for the next client.
    fn x11_ended(&mut self) {
        self.shell.remove_x11_windows();
        self.xwayland.focus = None;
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
