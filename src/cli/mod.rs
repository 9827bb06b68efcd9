//! The command line.

mod doctor;
mod manuals;
mod msg;
mod sensor;

use crate::config::{ConfigFile, values};
use crate::lock;
use crate::sensor::SourceKind;
use crate::session::child::guard;
use crate::session::child::stand_in::StandIn;
use crate::session::{self, BackendKind, Options};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;
use tracing_subscriber::EnvFilter;

const SURROUNDINGS: &str = "\
Files:
  ~/.config/upright/compositor.toml  The config; reloaded when saved
  /etc/upright/compositor.toml       The config of a user who has none
  ~/.local/state/upright/            The settings, the rotation lock and the calibration

Environment:
  UPRIGHT_SOCKET  Where subcommands find the compositor; else by WAYLAND_DISPLAY
  RUST_LOG        What is logged to stderr, such as upright=debug";

/// A Wayland compositor for tablets, which rotates without a broken frame
#[derive(Parser)]
#[command(name = "upright", version, after_help = SURROUNDINGS)]
struct Arguments {
    /// Where to draw; auto is a nested window if a display is set, else DRM
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of::<BackendKind>(BackendKind::WORDS))]
    backend: BackendKind,
    /// The size of the panel, when nested or headless
    #[arg(long, value_name = "WxH")]
    size: Option<values::Mode>,
    /// The scale of the built-in panel
    #[arg(long, value_name = "F", value_parser = scale)]
    scale: Option<f64>,
    /// The name of the Wayland socket [default: the first free wayland-N]
    #[arg(long, value_name = "NAME")]
    socket: Option<String>,
    /// The config file [default: upright/compositor.toml in ~/.config, else in /etc]
    #[arg(long, value_name = "FILE", global = true)]
    config: Option<PathBuf>,
    /// What turns the screen; auto is real hardware on DRM, else the fake sensor
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of::<SourceKind>(SourceKind::WORDS))]
    sensor: SourceKind,
    /// Be the user's desktop: use DRM, tell D-Bus and systemd where it is, and report readiness
    #[arg(long)]
    session: bool,
    /// Run COMMAND alone, with rotation, touch and the keyboard, and end with its status
    #[arg(long, requires = "program")]
    kiosk: bool,
    /// A program to start in the session
    #[arg(last = true, value_name = "COMMAND")]
    program: Vec<OsString>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Ask or tell the running compositor something
    Msg(msg::Message),
    /// Drive the fake sensor, judge a trace, or examine and calibrate a real sensor
    #[command(subcommand)]
    Sensor(sensor::SensorCommand),
    /// Show the bar, controls, home, keyboard and prompts; the compositor starts this itself
    Ui {
        #[arg(long, hide = true)]
        keyboard_only: bool,
    },
    /// Lock the session until its user's password is typed; the compositor starts this itself
    Lock,
    #[command(hide = true)]
    CheckLock,
    #[command(hide = true)]
    DecodeIcons,
    #[command(hide = true)]
    StandIn(StandIn),
    #[command(hide = true)]
    Guard,
    /// Check the config, and exit
    CheckConfig,
    /// Say why the screen would not turn and what to do, in a form fit for a bug report
    Doctor,
    /// Write the man pages, and completions for bash, zsh and fish
    Manuals {
        /// A data folder, such as ~/.local/share
        #[arg(value_hint = clap::ValueHint::DirPath)]
        folder: PathBuf,
    },
}

fn one_of<T>(words: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse())
}

fn scale(text: &str) -> Result<f64, String> {
    values::check_scale(text.parse().map_err(|_| "expected a number such as 1.5")?)
}

/// Smithay reports at length what we then explain in one line, but only it sees GL and KMS fail.
const USUAL_LOG: &str = "warn,upright=info,calloop=error,winit=error,smithay=off,\
    smithay::backend::renderer=warn,smithay::backend::drm=warn,smithay::backend::drm::device=off";

pub fn main() -> ExitCode {
    if let Some(ended) = crate::xwayland::launcher::run() {
        return ended;
    }
    let arguments = Arguments::parse();
    let usual = || EnvFilter::new(USUAL_LOG);
    tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::try_from_default_env().unwrap_or_else(|_| usual()))
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal())
        .log_internal_errors(false)
        .init();
    let closed_pipe = |error: &anyhow::Error| {
        error.chain().count() == 1
            && error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|it| it.kind() == std::io::ErrorKind::BrokenPipe)
    };
    match run(arguments) {
        Err(error) if !closed_pipe(&error) => {
            let _ = writeln!(std::io::stderr(), "upright: {error:#}");
            match error.downcast_ref() {
                Some(&session::KioskFailed(status)) => status.into(),
                None if error.is::<lock::Problem>() => lock::REFUSED.into(),
                None => ExitCode::FAILURE,
            }
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(arguments: Arguments) -> Result<()> {
    let Arguments {
        backend,
        size,
        scale,
        socket,
        config,
        sensor,
        session,
        kiosk,
        program,
        command,
    } = arguments;
    let file = ConfigFile::locate(config.as_deref());
    match command {
        None => {
            let options = Options {
                backend,
                size,
                scale,
                socket,
                sensor,
                is_desktop: session,
                is_kiosk: kiosk,
                command: program,
            };
            session::run(options, file)
        }
        Some(Command::Msg(message)) => msg::run(message),
        Some(Command::Sensor(command)) => sensor::run(command, &file),
        Some(Command::Ui { keyboard_only }) => crate::ui::run(keyboard_only),
        Some(Command::Lock) => lock::run(),
        Some(Command::CheckLock) => {
            Ok(serde_json::to_writer(std::io::stdout(), &lock::problem()?)?)
        }
        Some(Command::DecodeIcons) => crate::artwork::icons::serve(),
        Some(Command::StandIn(stand_in)) => stand_in.run(),
        Some(Command::Guard) => guard::run(),
        Some(Command::Doctor) => doctor::run(&file),
        Some(Command::Manuals { folder }) => manuals::write(Arguments::command(), &folder),
        Some(Command::CheckConfig) => {
            file.load()?;
            let found = if file.path().is_some() {
                "The config is valid."
            } else {
                "There is no config file, so the defaults apply."
            };
            Ok(writeln!(std::io::stdout(), "{found}")?)
        }
    }
}
