//! A client's end of the control socket.

use crate::ipc::client::Connection;
use anyhow::{Context, Result};
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use serde_json::{Value, json};
use std::io::{Read, Write};
use std::os::unix::net::UnixStream;

pub struct Compositor(UnixStream);

impl Compositor {
    /// `receive` gets each line, and `None` when the compositor has gone.
    pub fn connect<H>(
        event_loop: &LoopHandle<H>,
        receive: fn(&mut H, Option<Value>),
    ) -> Result<Self>
    where
        H: 'static,
    {
        let stream = Connection::open()?.into_stream();
        let source = Generic::new(stream.try_clone()?, Interest::READ, Mode::Level);
        let mut inbox = Vec::new();
        let inserted = event_loop.insert_source(source, move |_, stream, host| {
            let mut bytes = [0; 4096];
            let count = (&**stream).read(&mut bytes).unwrap_or(0);
            if count == 0 {
                receive(host, None);
                return Ok(PostAction::Remove);
            }
            inbox.extend(&bytes[..count]);
            while let Some(end) = inbox.iter().position(|byte| *byte == b'\n') {
                let line: Vec<_> = inbox.drain(..=end).collect();
                receive(host, Some(serde_json::from_slice(&line).unwrap_or_default()));
            }
            Ok(PostAction::Continue)
        });
        inserted.map_err(|error| error.error).context("cannot listen to the compositor")?;
        Ok(Self(stream))
    }

    /// A command of `upright msg`.
    pub fn tell(&self, command: &str, argument: &str) {
        self.send(json!({ "command": command, "argument": argument }));
    }

    pub fn send(&self, request: Value) {
        // If the compositor has gone, reading finds that out.
        let _ = (&self.0).write_all(format!("{request}\n").as_bytes());
    }
}
