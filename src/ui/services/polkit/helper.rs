//! polkit's own helper, which runs PAM as root and tells polkit the outcome. We only pass lines
//! between it and the user.

use crate::bus;
use crate::password::Remark;
use crate::session::programs::is_installed;
use crate::util::thread;
use anyhow::{Context, Result, ensure};
use async_io::Async;
use futures_lite::io::BufReader;
use futures_lite::{AsyncBufReadExt, AsyncWriteExt};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command};

/// From polkit 127 on, where the program is no longer setuid.
const SOCKET: &str = "/run/polkit/agent-helper.socket";
/// NixOS has it on the path.
const PROGRAMS: [&str; 5] = [
    "polkit-agent-helper-1",
    "/usr/lib/polkit-1/polkit-agent-helper-1",
    "/usr/libexec/polkit-agent-helper-1",
    "/usr/libexec/polkit-1/polkit-agent-helper-1",
    "/usr/lib/policykit-1/polkit-agent-helper-1",
];

pub enum Said {
    Remark(Remark),
    Success,
    Failure,
}

pub struct Helper {
    stream: BufReader<Async<UnixStream>>,
    /// What has come of a line, so that waiting for the rest can be given up.
    line: Vec<u8>,
    process: Option<Child>,
}

impl Helper {
    pub async fn start(user: &str, cookie: &str) -> Result<Self> {
        ensure!(!user.contains('\n') && !cookie.contains('\n'), "polkit's request is malformed");
        let name = user.to_owned();
        let mut helper = bus::unblock(move || Self::connect(&name)).await??;
        if helper.process.is_none() {
            helper.send(user).await?;
        }
        helper.send(cookie).await?;
        Ok(helper)
    }

    fn connect(user: &str) -> Result<Self> {
        let [on_path, ..] = PROGRAMS;
        let socket = if is_installed(on_path) { None } else { UnixStream::connect(SOCKET).ok() };
        let (stream, process) = match socket {
            Some(stream) => (stream, None),
            None => {
                let program = PROGRAMS.into_iter().find(|program| is_installed(program));
                let mut command = Command::new(program.context("polkit's helper is missing")?);
                let (ours, theirs) = UnixStream::pair()?;
                command.stdin(OwnedFd::from(theirs.try_clone()?)).stdout(OwnedFd::from(theirs));
                (ours, Some(command.arg(user).spawn()?))
            }
        };
        Ok(Self { stream: BufReader::new(Async::new(stream)?), line: Vec::new(), process })
    }

    /// It is written as it is, so that a password is not copied.
    pub async fn send(&mut self, line: &str) -> Result<()> {
        self.stream.get_mut().write_all(line.as_bytes()).await?;
        Ok(self.stream.get_mut().write_all(b"\n").await?)
    }

    pub async fn next(&mut self) -> Said {
        match self.stream.read_until(b'\n', &mut self.line).await {
            Ok(_) => parse(&std::mem::take(&mut self.line)),
            Err(_) => Said::Failure,
        }
    }
}

/// Before its input closes, which PAM would count as a wrong password.
impl Drop for Helper {
    fn drop(&mut self) {
        if let Some(mut process) = self.process.take() {
            let _ = process.kill();
            thread::spawn_or_warn("errand", move || drop(process.wait()));
        }
    }
}

fn parse(line: &[u8]) -> Said {
    let line = unescaped(line.strip_suffix(b"\n").unwrap_or(line));
    let (word, text) = line.split_once(' ').unwrap_or((&line, ""));
    Said::Remark(match word {
        "PAM_PROMPT_ECHO_OFF" => Remark::Question { text: text.into(), is_secret: true },
        "PAM_PROMPT_ECHO_ON" => Remark::Question { text: text.into(), is_secret: false },
        "PAM_ERROR_MSG" | "PAM_TEXT_INFO" => Remark::Note(text.into()),
        "SUCCESS" => return Said::Success,
        _ => return Said::Failure,
    })
}

/// Undoes GLib's `g_strescape`, which writes each byte beyond ASCII as three octal digits.
fn unescaped(mut rest: &[u8]) -> String {
    let mut bytes = Vec::new();
    loop {
        let byte;
        (byte, rest) = match rest {
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', rest @ ..] => {
                ((a - b'0') << 6 | (b - b'0') << 3 | (c - b'0'), rest)
            }
            [b'\\', b'n', rest @ ..] => (b'\n', rest),
            [b'\\', b'b' | b'f' | b'r' | b't' | b'v', rest @ ..] => (b' ', rest),
            [b'\\', byte, rest @ ..] | [byte, rest @ ..] => (*byte, rest),
            [] => return String::from_utf8_lossy(&bytes).into_owned(),
        };
        bytes.push(byte);
    }
}
