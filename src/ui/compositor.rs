//! What the UI hears on the control socket.

use super::Ui;
use crate::ipc::settings::InForce;
use crate::ipc::status::MediaKey;
use serde::Deserialize;
use serde_json::Value;

pub use crate::ipc::status::Status;

#[derive(Debug, Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
pub enum Event {
    Status(Box<Status>),
    WillTurn { serial: u64, output: String, width: f32, height: f32 },
    Ui { request: Request },
    LaunchFailed { error: String },
    AtRest,
    Config,
    Media { key: MediaKey },
    Settings(Box<InForce>),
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

/// If a command has failed, the user is told.
pub fn receive(ui: &mut Ui, line: Option<Value>) {
    let Some(line) = line else {
        ui.is_running = false;
        return;
    };
    if let Ok(event) = Event::deserialize(&line) {
        ui.hear_compositor(event);
    } else if line["event"].is_null()
        && let Some(error) = line["error"].as_str()
    {
        let is_launch = ui.home.as_ref().is_some_and(|home| home.starting.is_some());
        ui.report_failure(if is_launch { "launch-failed" } else { "failed" }, error);
    }
}
