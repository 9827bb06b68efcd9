//! Runs a small program for its output. It waits, so it is for threads.

use anyhow::{Context, Result, bail, ensure};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::{Pid, Signal, kill_process_group};
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// One that takes longer is ended, so that it is asked afresh the next time.
const PATIENCE: Duration = Duration::from_secs(4);
const MOST_BYTES: usize = 16 << 20;

pub fn output_of(words: &[&str]) -> Result<String> {
    let (program, arguments) = words.split_first().context("no program")?;
    let mut command = Command::new(program);
    command.args(arguments).env("LC_ALL", "C").process_group(0);
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let output = finish(&mut child, Instant::now() + PATIENCE);
    if output.is_err() {
        let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
    }
    let status = child.wait()?;
    let output = output.with_context(|| format!("{program} does not answer"))?;
    ensure!(status.success(), "{program} ended with {status}");
    Ok(String::from_utf8_lossy(&output).into_owned())
}

fn finish(child: &mut Child, deadline: Instant) -> Result<Vec<u8>> {
    let mut pipe = child.stdout.take().context("no output")?;
    let (mut output, mut chunk) = (Vec::new(), [0; 8192]);
    let mut is_open = true;
    while is_open || child.try_wait()?.is_none() {
        let left = deadline.saturating_duration_since(Instant::now());
        if left.is_zero() || output.len() > MOST_BYTES {
            bail!("it was ended");
        }
        if !is_open {
            std::thread::sleep(Duration::from_millis(1));
        } else if poll(&mut [PollFd::new(&pipe, PollFlags::IN)], Some(&left.try_into()?)) == Ok(1) {
            let count = pipe.read(&mut chunk)?;
            output.extend(&chunk[..count]);
            is_open = count > 0;
        }
    }
    Ok(output)
}
