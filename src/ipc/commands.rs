//! What each request does.

use super::server::{PeerId, event};
use super::settings::InForce;
use super::status::MediaKey;
use super::{Request, Response, report};
use crate::compositor::State;
use crate::config::action::{Action, Change};
use crate::sensor::Sample;
use crate::shell::geometry::rect;
use crate::shell::launch::Placeholder;
use crate::shell::window::shortened;
use anyhow::{Context, Result, anyhow};
use serde_json::Value;

pub(super) fn answer_line(state: &mut State, peer: PeerId, line: &[u8]) {
    let request: Result<Request> =
        serde_json::from_slice(line).context(r#"expected a line such as {"command": "status"}"#);
    let subscribes = request.as_ref().is_ok_and(|request| request.command == "events");
    let response = match request.and_then(|request| serve_request(state, peer, request)) {
        Ok(value) => Response::Ok(value),
        Err(error) => Response::Error(format!("{error:#}")),
    };
    state.ipc.send(peer, &response);
    if subscribes {
        let status = report::status(state);
        state.ipc.send(peer, &event("status", &status));
        state.ipc.last_status.get_or_insert(status);
    }
}

fn serve_request(state: &mut State, id: PeerId, request: Request) -> Result<Value> {
    let (now, longest_motion) = (state.clock.now(), state.longest_motion());
    let peer = state.ipc.peers.get_mut(&id).context("the peer has gone")?;
    match request.command.as_str() {
        "status" => return Ok(serde_json::to_value(report::status(state))?),
        "windows" => return Ok(report::window_list(state)),
        "history" => return Ok(serde_json::to_value(state.turns.history())?),
        "events" => peer.hears_events = true,
        "await-rest" => peer.awaits_rest = Some(now + longest_motion),
        "register-shell" => {
            peer.is_shell = true;
            peer.draws_home = request.argument == "home";
        }
        "register-keyboard" if request.argument == "lock" => peer.locks_with_keys = true,
        "register-keyboard" => peer.draws_keyboard = true,
        "shell-ready" => {
            let serial = request.serial.context("expected the `serial` of a will-turn event")?;
            peer.owes.take_if(|owed| *owed == serial);
        }
        "set-appearance" => {
            let expected = "expected an `appearance` with `scheme` and `text_scale`";
            state.follow_desktop(request.appearance.context(expected)?);
        }
        "settings" => return Ok(serde_json::to_value(InForce::of(state))?),
        "follow-settings" => peer.follows_settings = true,
        "pause-sensor" => {
            let change: Change =
                request.argument.parse().map_err(|error: String| anyhow!(error))?;
            let is_paused = change.apply(peer.pauses_sensor);
            if is_paused {
                state.ensure_unrestricted()?;
            }
            state.ipc.peers.entry(id).and_modify(|peer| peer.pauses_sensor = is_paused);
        }
        "try-scale" => state.try_scale(&request.argument)?,
        "stop-keeping" => {
            state.ensure_unrestricted()?;
            state.kept_shapes.set(&request.argument, None)?;
        }
        "set-glance" => {
            let mut glance = request.glance.context("expected a `glance`")?;
            if let Some(track) = &mut glance.track {
                (track.title, track.artist) = (shortened(&track.title), shortened(&track.artist));
            }
            peer.glance = Some(glance);
        }
        "media" => {
            let key: MediaKey = request.argument.parse().map_err(|error: String| anyhow!(error))?;
            state.ipc.broadcast("media", &serde_json::json!({ "key": key }));
        }
        "spawn" => {
            state.ensure_no_kiosk()?;
            let arguments = request.arguments.into_iter().map(Into::into).collect();
            state.programs.spawn(arguments, request.token.as_deref(), request.directory, now)?;
            let output = state.shell.active_output().map(|output| output.id);
            if let Some((output, icon)) = output.zip(request.icon) {
                let from = rect(icon.x, icon.y, icon.width, icon.height);
                let placeholder = Placeholder { icon: icon.name, name: shortened(&icon.title) };
                state.grow_from(output, from, Some(placeholder), now);
            }
        }
        "set-sensor" => {
            let reading = request.reading.context("expected a `reading` with x, y and z")?;
            state
                .auto_rotate
                .sensor_mut()
                .set_fake(Sample { reading, gyro: request.gyro }, state.clock.now())
                .map_err(|error| anyhow!(error))?;
        }
        name => {
            let action: Action = format!("{name} {}", request.argument)
                .parse()
                .map_err(|error: String| anyhow!(error))?;
            state.do_action(&action)?;
        }
    }
    Ok(Value::Null)
}
