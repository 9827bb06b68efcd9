//! `upright guard`: ends the session's own programs once the compositor has gone, even by SIGKILL.
//!
//! A parent-death signal would reach only our child, which is often a shell, and not its group.
//! Each line of the guard's input lists all the groups to end, and that input closes when we die.

use anyhow::Result;
use rustix::process::{Pid, Signal, kill_process_group};
use std::collections::HashSet;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::sync::{LazyLock, Mutex, PoisonError};

static GUARD: LazyLock<Mutex<Guard>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Guard {
    groups: HashSet<Pid>,
    process: Option<Child>,
}

/// While this lasts, the process group ends with us. It can block, so it is for threads.
pub(super) struct Tie(Pid);

impl Tie {
    pub fn new(group: Pid) -> Self {
        change_groups(|groups| groups.insert(group));
        Self(group)
    }
}

impl Drop for Tie {
    fn drop(&mut self) {
        change_groups(|groups| groups.remove(&self.0));
    }
}

fn change_groups(change: impl FnOnce(&mut HashSet<Pid>) -> bool) {
    let mut guard = GUARD.lock().unwrap_or_else(PoisonError::into_inner);
    if change(&mut guard.groups)
        && guard.tell().is_err()
        && let Err(error) = guard.restart()
    {
        tracing::warn!("the session's programs may outlive it: {error}");
    }
}

impl Guard {
    fn tell(&mut self) -> io::Result<()> {
        let input = self.process.as_mut().and_then(|process| process.stdin.as_mut());
        let line: String = self.groups.iter().map(|group| format!("{group} ")).collect();
        input.ok_or(io::ErrorKind::BrokenPipe)?.write_all((line + "\n").as_bytes())
    }

    fn restart(&mut self) -> io::Result<()> {
        if let Some(mut old) = self.process.take() {
            // Before its input closes, which it would take for our death.
            old.kill()?;
            old.wait()?;
        }
        let mut command = super::own_command("guard");
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        // In a group of its own, it outlives a Ctrl+C that is meant for us.
        self.process = Some(command.process_group(0).spawn()?);
        self.tell()
    }
}

pub fn run() -> Result<()> {
    let last = io::stdin().lines().map_while(Result::ok).last().unwrap_or_default();
    let numbers = last.split_whitespace().filter_map(|word| word.parse::<i32>().ok());
    // To kill(2), group 1 means every process.
    for group in numbers.filter(|number| *number > 1).filter_map(Pid::from_raw) {
        let _ = kill_process_group(group, Signal::TERM);
    }
    Ok(())
}
