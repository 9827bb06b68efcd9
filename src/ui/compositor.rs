//! The UI's end of the control socket.

use super::Ui;
use crate::ipc::client::Connection;
use anyhow::{Context, Result};
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use serde::Deserialize;
use serde_json::{Value, json};
use std::io::{Read, Write};
use std::os::unix::net::UnixStream;

pub use crate::ipc::status::Status;

#[derive(Debug, Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Event {
    Status(Status),
    WillTurn { serial: u64 },
    Ui { request: Request },
    LaunchFailed { error: String },
    AtRest,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Request {
    ToggleHome,
    Back,
    ShowControls,
    HideControls,
    ShowVolume,
    ShowBrightness,
    PowerOff,
}

pub struct Compositor(UnixStream);

impl Compositor {
    pub fn connect(event_loop: &LoopHandle<Ui>) -> Result<Self> {
        let stream = Connection::open()?.into_stream();
        let source = Generic::new(stream.try_clone()?, Interest::READ, Mode::Level);
        let mut inbox = Vec::new();
        let inserted = event_loop.insert_source(source, move |_, stream, ui| {
            let mut bytes = [0; 4096];
            let count = (&**stream).read(&mut bytes).unwrap_or(0);
            ui.is_running &= count > 0;
            inbox.extend(&bytes[..count]);
            while let Some(end) = inbox.iter().position(|byte| *byte == b'\n') {
                let line: Vec<_> = inbox.drain(..=end).collect();
                receive(ui, serde_json::from_slice(&line).unwrap_or_default());
            }
            Ok(PostAction::Continue)
        });
        inserted.map_err(|error| error.error).context("cannot listen to the compositor")?;
        let compositor = Self(stream);
        compositor.tell("register-shell", "home");
        compositor.tell("events", "");
        Ok(compositor)
    }

    /// A command of `upright msg`. If it fails, the user is told.
    pub fn tell(&self, command: &str, argument: &str) {
        self.send(json!({ "command": command, "argument": argument }));
    }

    pub fn send(&self, request: Value) {
        // If the compositor has gone, reading finds that out.
        let _ = (&self.0).write_all(format!("{request}\n").as_bytes());
    }
}

fn receive(ui: &mut Ui, line: Value) {
    if let Ok(event) = Event::deserialize(&line) {
        ui.hear_compositor(event);
    } else if line["event"].is_null()
        && let Some(error) = line["error"].as_str()
    {
        let is_launch = ui.home.as_ref().is_some_and(|home| home.starting.is_some());
        ui.report_failure(if is_launch { "launch-failed" } else { "failed" }, error);
    }
}
