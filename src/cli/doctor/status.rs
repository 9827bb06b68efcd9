//! What the running compositor says of itself.

use super::report::Topic;
use crate::ipc::Request;
use crate::ipc::client::Connection;
use crate::rotation::Rotation;
use crate::rotation::policy::Rule;
use crate::sensor::SourceKind;
use anyhow::Result;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Status {
    pub transform: Rotation,
    pub locked: bool,
    pub tablet_mode: Option<bool>,
    pub lock_problem: Option<String>,
    rule: Rule,
    reason: String,
    sensor: SourceKind,
    sensor_detail: String,
    outputs: Vec<Output>,
}

#[derive(Deserialize)]
struct Output {
    name: String,
    built_in: bool,
    enabled: bool,
}

pub fn check(topic: &mut Topic) -> Option<Status> {
    let Ok(connection) = Connection::open() else {
        let advice = "Run this inside upright to also learn what holds the screen at the moment.";
        topic.note("none is running here", advice);
        return None;
    };
    match ask(connection) {
        Ok(status) => {
            explain(topic, &status);
            Some(status)
        }
        Err(error) => {
            let advice = "It hangs, or is another version than this program. Log in again.";
            topic.problem(format_args!("it gave no status ({error:#})"), advice);
            None
        }
    }
}

fn ask(mut connection: Connection) -> Result<Status> {
    let answer = connection.ask(&Request { command: "status".into(), ..Request::default() })?;
    Ok(serde_json::from_value(answer)?)
}

fn explain(topic: &mut Topic, status: &Status) {
    let seen = format!("it shows {}, because {}", status.transform, status.reason);
    let overridden =
        |key| format!("Unless that is \"sensor\", set `{key}` in [rotation] to \"none\".");
    match status.rule {
        Rule::Manual => topic.note(seen, "That holds until the device is turned to another pose."),
        Rule::Hold => topic.note(seen, "That holds until the device rests in the pose shown."),
        Rule::Kept => topic.note(seen, "To let it turn, run `upright msg keep off`."),
        Rule::App => topic.note(seen, "To overrule apps, set `ignore-app-requests` in [rotation]."),
        Rule::Lid => topic.note(seen, overridden("lid-open")),
        Rule::Dock => topic.note(seen, overridden("docked")),
        Rule::ExternalDisplay => topic.note(seen, overridden("external-display")),
        // The lock and laptop mode have checks of their own.
        Rule::Sensor | Rule::Default | Rule::Lock | Rule::LaptopMode => topic.fine(seen),
    }
    let seen = format!("its sensor is {}: {}", status.sensor, status.sensor_detail);
    match status.sensor {
        SourceKind::None => topic
            .problem(seen, "If the sensor check below passes, start upright with no `--sensor`."),
        SourceKind::Fake => {
            topic.problem(seen, "To follow the device, start it with `--sensor iio`.")
        }
        _ => topic.fine(seen),
    }
    match status.outputs.iter().find(|output| output.built_in) {
        Some(output) if output.enabled => {}
        Some(output) => topic.problem(
            format_args!("its built-in screen, {}, is not in use", output.name),
            "Open the lid, or switch that output on.",
        ),
        None => topic.problem("none of its screens counts as built in", super::displays::NAME_IT),
    }
}
