//! The command line.

mod msg;
mod sensor;

use crate::config::{ConfigFile, values};
use crate::sensor::SourceKind;
use crate::session::{self, BackendKind, Options};
use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};
use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;
use tracing_subscriber::EnvFilter;

/// A Wayland compositor for tablets, which rotates without a broken frame
#[derive(Parser)]
#[command(name = "upright", version)]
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
    /// Check the config, and exit
    CheckConfig,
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

pub fn main() -> ExitCode {
    if let Some(ended) = crate::xwayland::stand_in::run() {
        return ended;
    }
    let arguments = Arguments::parse();
    // Smithay reports at length what we then explain in one line.
    let usual = || EnvFilter::new("warn,upright=info,smithay=off,calloop=error,winit=error");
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
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(arguments: Arguments) -> Result<()> {
    let Arguments { backend, size, scale, socket, config, sensor, program, command } = arguments;
    let file = ConfigFile::locate(config.as_deref());
    match command {
        None => {
            session::run(Options { backend, size, scale, socket, sensor, command: program }, file)
        }
        Some(Command::Msg(message)) => msg::run(message),
        Some(Command::Sensor(command)) => sensor::run(command, &file),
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
