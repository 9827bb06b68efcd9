//! upright: a Wayland compositor for tablets. docs/architecture.md is the map.
//!
//! The library exists for the `upright` program; [`main`] is all that it promises.

mod actions;
mod backend;
mod cli;
mod clock;
mod config;
mod desktop;
mod frames;
#[doc(hidden)]
pub mod harness;
mod input;
mod ipc;
mod outputs;
mod programs;
mod protocols;
mod render;
mod rotation;
mod scene;
mod sensor;
mod server;
mod session;
mod shell;
mod state;
mod store;
mod text;
mod turn;
mod words;
mod xwayland;

/// Runs `upright` with this process's arguments.
pub fn main() -> std::process::ExitCode {
    cli::main()
}
