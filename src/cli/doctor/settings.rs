//! What the user has chosen: the config, the settings and the rotation lock.

use super::report::{Report, Topic};
use super::status::Status;
use crate::compositor::auto_rotate;
use crate::config::settings::{self, Settings};
use crate::config::{Config, ConfigFile};
use crate::rotation::Rotation;
use crate::rotation::policy::Auto;
use crate::util::store;

/// Gives the defaults in place of a broken config, so that the other checks can go on.
pub fn check_config(report: &mut Report, file: &ConfigFile) -> Config {
    let topic = &mut report.about("config");
    let config = match file.load() {
        Ok(config) => config,
        Err(error) => {
            // Later lines quote the file, which may hold private commands.
            let error = format!("{error:#}");
            let advice = "upright will not start until this is fixed; see `upright check-config`.\n\
                The checks below assume the defaults.";
            topic.problem(error.lines().next().unwrap_or_default(), advice);
            return Config::default();
        }
    };
    match file.path() {
        Some(path) => topic.fine(format_args!("{} is valid", path.display())),
        None => topic.fine("there is no file, so the defaults apply"),
    }
    let config = with_settings(&mut report.about("settings"), &config);
    let topic = &mut report.about("config");
    if config.rotation.auto == Auto::Never {
        let advice = "Set it to \"in-tablet-mode\" or \"always\".";
        topic.problem("`auto` in [rotation] is \"never\", so the sensor is ignored", advice);
    }
    let barred = Rotation::ALL.iter().filter(|it| !config.rotation.allowed.contains(it));
    let barred: Vec<_> = barred.map(Rotation::to_string).collect();
    let seen = format!("the sensor may not choose {}", barred.join(", "));
    let advice = "Add transforms to `allowed` in [rotation], or on the settings screen.";
    match Rotation::ALL.len() - barred.len() {
        _ if barred.is_empty() => {}
        0 | 1 => topic.problem(seen, advice),
        _ => topic.note(seen, advice),
    }
    config
}

/// Lists those that are in force.
fn with_settings(topic: &mut Topic, written: &Config) -> Config {
    let file = store::folder().map(|folder| folder.join(settings::FILE_NAME));
    let settings: Settings = file.as_deref().map(store::load).unwrap_or_default();
    let lines: Vec<_> =
        settings.in_force(written).map(|(key, value)| format!("{key} = {value}")).collect();
    if lines.is_empty() {
        topic.fine("none beats the config");
    } else {
        let advice = "These beat the config until it changes them. `upright msg set KEY` ends one.";
        topic.note(lines.join("\n"), advice);
    }
    settings.applied_to(written)
}

pub fn check_lock(topic: &mut Topic, status: Option<&Status>) {
    match status
        .map_or_else(auto_rotate::stored_lock, |status| status.locked.then_some(status.transform))
    {
        None => topic.fine("the rotation is not locked"),
        Some(at) if status.is_some() => topic
            .problem(format_args!("the rotation is locked at {at}"), "Run `upright msg unlock`."),
        Some(at) => topic.problem(
            format_args!("the rotation was left locked at {at}, and the next session starts so"),
            "Run `upright msg unlock` in that session.",
        ),
    }
}
