//! What each request does.

use super::server::{PeerId, event};
use super::{Request, Response};
use crate::compositor::State;
use crate::config::action::Action;
use anyhow::{Context, Result, anyhow};
use serde_json::Value;

impl State {
    pub(super) fn answer_line(&mut self, peer: PeerId, line: &[u8]) {
        let request: Result<Request> = serde_json::from_slice(line)
            .context(r#"expected a line such as {"command": "status"}"#);
        let subscribes = request.as_ref().is_ok_and(|request| request.command == "events");
        let response = match request.and_then(|request| self.serve_request(peer, request)) {
            Ok(value) => Response::Ok(value),
            Err(error) => Response::Error(format!("{error:#}")),
        };
        self.ipc.send(peer, &response);
        if subscribes {
            let status = self.status();
            self.ipc.send(peer, &event("status", &status));
            self.ipc.last_status.get_or_insert(status);
        }
    }

    fn serve_request(&mut self, id: PeerId, request: Request) -> Result<Value> {
        let peer = self.ipc.peers.get_mut(&id).context("the peer has gone")?;
        match request.command.as_str() {
            "status" => return Ok(self.status()),
            "windows" => return Ok(self.window_list()),
            "history" => return Ok(serde_json::to_value(&self.turner.history)?),
            "events" => peer.hears_events = true,
            "register-shell" => peer.is_shell = true,
            "shell-ready" => {
                let serial =
                    request.serial.context("expected the `serial` of a will-turn event")?;
                peer.owes.take_if(|owed| *owed == serial);
            }
            "set-sensor" => {
                let reading = request.reading.context("expected a `reading` with x, y and z")?;
                self.turner
                    .sensor
                    .set_fake(reading, self.clock.now())
                    .map_err(|error| anyhow!(error))?;
            }
            name => {
                let action: Action = format!("{name} {}", request.argument)
                    .parse()
                    .map_err(|error: String| anyhow!(error))?;
                self.do_action(&action)?;
            }
        }
        Ok(Value::Null)
    }
}
