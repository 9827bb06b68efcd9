//! upright: a Wayland compositor for tablets. docs/architecture.md is the map.
//!
//! The library exists for the `upright` program; [`main`] is all that it promises.

mod apps;
mod artwork;
mod backend;
mod bus;
mod cli;
mod client;
mod compositor;
mod config;
#[doc(hidden)]
pub mod harness;
mod input;
mod ipc;
mod keyboard;
mod lock;
mod look;
mod password;
mod protocols;
mod render;
mod rotation;
mod scene;
mod sensor;
mod session;
mod shell;
mod toolkit;
mod ui;
mod util;
mod xwayland;

/// Runs `upright` with this process's arguments.
pub fn main() -> std::process::ExitCode {
    cli::main()
}
