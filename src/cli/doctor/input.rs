//! Touchscreens, pens, and the switches that bear on turning.

use super::report::Topic;
use super::status::Status;
use crate::backend::drm::input::evdev::{Switch, is_on_anywhere};
use crate::backend::drm::survey::Survey;
use crate::config::Config;
use crate::rotation::policy::Auto;

pub fn check_digitizers(topic: &mut Topic, hardware: &Survey) {
    if hardware.touchscreens.is_empty() {
        let advice = "The screen turns without one. If it has one, look for its driver in `dmesg`.";
        topic.note("there is no touchscreen", advice);
    }
    let touchscreens = hardware.touchscreens.iter().map(|it| ("touchscreen", it));
    for (kind, digitizer) in touchscreens.chain(hardware.pens.iter().map(|it| ("pen", it))) {
        // People name their Bluetooth devices after themselves.
        let is_plugged = serde_json::json!(digitizer.attachment) == "plugged";
        let name = if is_plugged { "an external one" } else { &digitizer.name };
        let output = digitizer.output.as_ref().map(|it| format!(", tied to {it} by udev"));
        let seen = format!("{kind}: {name}{}", output.unwrap_or_default());
        match &digitizer.calibration {
            Some(matrix) => topic.note(
                format_args!("{seen}, with LIBINPUT_CALIBRATION_MATRIX {matrix}"),
                "upright turns touches itself. If they land wrongly, remove that udev rule.",
            ),
            None => topic.fine(seen),
        }
    }
}

pub fn check_switches(
    topic: &mut Topic,
    hardware: &Survey,
    status: Option<&Status>,
    config: &Config,
) {
    for (kind, name) in &hardware.switches {
        topic.fine(format_args!("{kind}: {name}"));
    }
    let has = |wanted| hardware.switches.iter().any(|(kind, _)| *kind == wanted);
    if has("rotation-lock") && is_on_anywhere(Switch::RotateLock) == Some(true) {
        topic.problem("the rotation-lock switch is on", "Slide it off.");
    }
    // The compositor knows best: libinput hides switches that are known to lie.
    let tablet_mode = match status {
        Some(status) => status.tablet_mode,
        None => has("tablet-mode").then(|| is_on_anywhere(Switch::TabletMode)).flatten(),
    };
    let matters = config.rotation.auto == Auto::InTabletMode;
    match tablet_mode {
        Some(true) => topic.fine("the device is in tablet mode"),
        Some(false) if matters => topic.problem(
            "the device is in laptop mode, where the screen does not turn",
            "Fold or detach the keyboard, or set `auto = \"always\"` in [rotation].",
        ),
        Some(false) => topic.fine("the device is in laptop mode, which the config disregards"),
        None if has("tablet-mode") && status.is_none() => topic.note(
            "this user cannot read the tablet-mode switch",
            "By default the screen does not turn in laptop mode. Run this inside upright to see.",
        ),
        None => topic.fine("no tablet-mode switch is in use, so the device counts as a tablet"),
    }
}
