//! `upright stand-in`: holds a program's place until it may run, and then becomes it.
//!
//! It does what would otherwise need a fork of the whole compositor, which would keep the
//! compositor's devices and sockets open while it waited for its scope.

use anyhow::{Context, Result};
use clap::Args;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use std::ffi::OsString;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{ChildStdin, Command, Stdio};

#[derive(Args)]
pub struct StandIn {
    #[arg(long)]
    descriptor_limit: Option<u64>,
    #[arg(last = true)]
    arguments: Vec<OsString>,
}

/// The program does not run until the command's input is given to [`release`].
pub(super) fn command(arguments: &[OsString], descriptor_limit: Option<u64>) -> Command {
    let mut command = super::own_command("stand-in");
    if let Some(limit) = descriptor_limit {
        command.arg(format!("--descriptor-limit={limit}"));
    }
    command.arg("--").args(arguments).stdin(Stdio::piped());
    command
}

pub(super) fn release(mut input: ChildStdin) {
    // It fails only if the stand-in has been ended, which waiting for it finds out.
    let _ = input.write_all(b"\n");
}

impl StandIn {
    /// Returns only if the program does not run.
    pub fn run(self) -> Result<()> {
        let (program, arguments) = self.arguments.split_first().context("no program")?;
        if let Some(limit) = self.descriptor_limit {
            let restored = Rlimit { current: Some(limit), ..getrlimit(Resource::Nofile) };
            if let Err(error) = setrlimit(Resource::Nofile, restored) {
                tracing::warn!("cannot restore the limit on open files: {error}");
            }
        }
        if std::io::stdin().read_exact(&mut [0]).is_err() {
            // The compositor has died, and perhaps before the guard knew of us.
            return Ok(());
        }
        let error = Command::new(program).args(arguments).stdin(Stdio::null()).exec();
        Err(error).with_context(|| format!("cannot run {}", program.display()))
    }
}
