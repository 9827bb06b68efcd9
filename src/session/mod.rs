//! Running as a program: the backend, the sockets, signals, and the programs to start.

pub mod announce;
pub mod auto_brightness;
pub mod brightness;
pub mod child;
pub mod command_line;
pub mod idle;
pub mod logind;
pub mod programs;
mod scope;
pub mod screen_saver;
mod sound;
mod stderr;

use crate::backend::drm::Drm;
use crate::backend::headless::{self, Headless};
use crate::backend::nested::Nested;
use crate::compositor::State;
use crate::compositor::server::Server;
use crate::compositor::settings::Preferences;

use crate::config::{Config, ConfigFile, values};
use crate::ipc;
use crate::protocols::client;
use crate::sensor::SourceKind;
use crate::session::announce::{Address, Announcement};
use crate::shell::output::Mounting;
use crate::util::clock::Clock;
use crate::util::keywords::keyword_enum;
use crate::util::store;
use anyhow::{Context, Result, anyhow, ensure};
use calloop::generic::Generic;
use calloop::{Interest, Mode, PostAction};

use smithay::reexports::wayland_server::BindError;
use smithay::wayland::socket::ListeningSocketSource;
use std::ffi::OsString;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

keyword_enum! {
    pub enum BackendKind {
        Auto = "auto",
        Drm = "drm",
        Winit = "winit" | "nested",
        Headless = "headless",
    }
}

pub struct Options {
    pub backend: BackendKind,
    pub size: Option<values::Mode>,
    pub scale: Option<f64>,
    pub socket: Option<String>,
    pub sensor: SourceKind,
    /// The user's real session, which services should show their windows in.
    pub is_desktop: bool,
    /// `command` runs alone, and we end with it.
    pub is_kiosk: bool,
    pub command: Vec<OsString>,
}

/// With the exit status of the kiosk's program.
#[derive(Debug)]
pub struct KioskFailed(pub u8);

impl std::fmt::Display for KioskFailed {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "the kiosk's program ended with status {}", self.0)
    }
}

impl std::error::Error for KioskFailed {}

pub fn run(options: Options, file: ConfigFile) -> Result<()> {
    let _relaying =
        stderr::relay().inspect_err(|error| tracing::warn!("the log may block: {error}"));
    let mut config = file.load()?;
    if options.is_kiosk {
        config.restrict_to_kiosk();
    }
    let runtime = runtime_folder()?;
    let (signalled, signals) = UnixStream::pair()?;
    for signal in [libc::SIGTERM, libc::SIGINT] {
        signal_hook::low_level::pipe::register(signal, signals.try_clone()?)?;
    }
    let kind = match options.backend {
        // A desktop may inherit the display of one that has ended.
        BackendKind::Auto if has_display() && !options.is_desktop => BackendKind::Winit,
        BackendKind::Auto => BackendKind::Drm,
        kind => kind,
    };
    let mut server = start(kind, &options, config, &file)?;
    let state = &mut server.state;
    state.is_kiosk = options.is_kiosk;
    state.programs.use_stand_in();
    state.programs.raise_descriptor_limit();
    if kind == BackendKind::Drm || options.is_desktop {
        state.programs.use_scopes();
        state.join_logind()?;
    }
    if options.is_desktop {
        state.offer_screen_saver()?;
    }
    if let (Some(scale), Some(output)) = (options.scale, state.shell.main_output()) {
        state.set_scale(output.id, scale);
    }
    let stop = |_, _: &mut _, state: &mut State| {
        state.quit();
        Ok(PostAction::Remove)
    };
    state.event_loop.insert_source(Generic::new(signalled, Interest::READ, Mode::Level), stop)?;
    if let Err(error) = state.watch_config(file) {
        tracing::warn!("the config will not be reloaded: {error:#}");
    }
    let fake = options.sensor == SourceKind::Auto && kind != BackendKind::Drm;
    server.start_sensor(if fake { SourceKind::Fake } else { options.sensor });
    server.enable_icons_and_speech();

    let state = &mut server.state;
    state.refresh();
    let mut address = listen(state, &runtime, options.socket.as_deref())?;
    if state.config.session.xwayland {
        state.start_xwayland(&runtime);
    }
    address.push(("DISPLAY", state.xwayland.display_name().map(Into::into)));
    for (name, value) in &address {
        state.programs.export(name, value.clone());
    }
    state.programs.export(announce::MARK, options.is_desktop.then(|| "1".into()));
    // These were meant for us alone.
    state.programs.export("WAYLAND_SOCKET", None);
    state.programs.export("NOTIFY_SOCKET", None);
    let announce = || Announcement::start(address, server.waker.clone());
    let announcement = options.is_desktop.then(announce);
    // Programs wait for it, since they may have D-Bus start a portal straight away.
    serve_while(&mut server, || announcement.as_ref().is_some_and(Announcement::is_pending));

    let state = &mut server.state;
    if state.is_running() {
        state.programs.autostart(&state.config.session.autostart);
        if options.is_kiosk {
            return serve_kiosk(&mut server, options.command);
        }
        if !options.command.is_empty() {
            state.programs.spawn(options.command, None, None, state.clock.now())?;
        }
        state.refresh();
    }
    serve_while(&mut server, || true);
    Ok(())
}

fn serve_kiosk(server: &mut Server, command: Vec<OsString>) -> Result<()> {
    let program = server.state.programs.start_alone(command)?;
    server.state.refresh();
    serve_while(server, || program.is_running());
    program.failure().map_or(Ok(()), |status| Err(KioskFailed(status).into()))
}

fn serve_while(server: &mut Server, wanted: impl Fn() -> bool) {
    while server.state.is_running() && wanted() {
        // One source's failure, such as running out of descriptors, must not end the session.
        if let Err(error) = server.step(true) {
            tracing::error!("{error:#}");
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}

fn has_display() -> bool {
    ["WAYLAND_DISPLAY", "WAYLAND_SOCKET", "DISPLAY"]
        .iter()
        .any(|name| std::env::var_os(name).is_some_and(|it| !it.is_empty()))
}

fn runtime_folder() -> Result<PathBuf> {
    let advice = "log in through a session manager, or set it to a private folder, as with `export XDG_RUNTIME_DIR=$(mktemp -d)`";
    let folder = std::env::var_os("XDG_RUNTIME_DIR").filter(|folder| !folder.is_empty());
    let folder =
        PathBuf::from(folder.with_context(|| format!("XDG_RUNTIME_DIR is not set: {advice}"))?);
    ensure!(
        folder.is_absolute() && folder.is_dir(),
        "XDG_RUNTIME_DIR ({}) is not a folder: {advice}",
        folder.display()
    );
    Ok(folder)
}

fn start(
    kind: BackendKind,
    options: &Options,
    config: Config,
    file: &ConfigFile,
) -> Result<Server> {
    let size = |width, height| options.size.unwrap_or(values::Mode { width, height, hertz: None });
    let state_folder = store::folder();
    let preferences = Preferences::new(config, file.named(), state_folder.as_deref());
    let serve =
        |backend| Server::new(backend, preferences, Clock::Monotonic, state_folder.as_deref());
    match kind {
        BackendKind::Headless => {
            let mut server = serve(Box::new(Headless::new()?))?;
            headless::add_virtual_output(
                &mut server.state,
                "HEADLESS-1",
                size(1280, 800),
                Mounting::Unknown,
            );
            Ok(server)
        }
        BackendKind::Winit => {
            let (nested, events) = Nested::open(size(880, 550))?;
            let mut server = serve(Box::new(nested))?;
            Nested::start(&mut server.state, events, size(880, 550))?;
            Ok(server)
        }
        BackendKind::Drm | BackendKind::Auto => {
            let (drm, sources) = Drm::open()?;
            let mut server = serve(Box::new(drm))?;
            Drm::start(&mut server.state, sources)?;
            Ok(server)
        }
    }
}

/// Opens the Wayland socket and the control socket.
fn listen(state: &mut State, runtime: &Path, name: Option<&str>) -> Result<Address> {
    let socket =
        name.map_or_else(ListeningSocketSource::new_auto, ListeningSocketSource::with_name);
    let socket = socket.map_err(|error| match (error, name) {
        (BindError::AlreadyInUse, Some(name)) => {
            anyhow!("the socket {name} is in use; choose another with --socket")
        }
        (error, _) => anyhow!("cannot make a Wayland socket in {}: {error}", runtime.display()),
    })?;
    let name = socket.socket_name().to_owned();
    let control = ipc::socket_beside(&runtime.join(&name));
    state.ipc.listen(control.clone())?;
    state.event_loop.insert_source(socket, |stream, _, state| {
        client::insert(&mut state.display, stream, false);
    })?;
    tracing::info!("listening on {}", name.display());
    Ok(vec![
        ("WAYLAND_DISPLAY", Some(name)),
        ("UPRIGHT_SOCKET", Some(control.into())),
        ("XDG_SESSION_TYPE", Some("wayland".into())),
        // Before 1.17, the portal finds its backend for screen casts by the second name.
        ("XDG_CURRENT_DESKTOP", Some("upright:wlroots".into())),
    ])
}
