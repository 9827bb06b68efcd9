//! The accelerometers, the gyroscope and the hinge, and whether this user can read them.

use super::report::Topic;
use crate::sensor::{self, Gyroscope, Hinge, Reading, SensorConfig};

pub fn check(topic: &mut Topic, config: &SensorConfig) {
    let diagnosis = sensor::diagnose(config);
    for examined in &diagnosis.devices {
        let (finding, device) = (&examined.finding, &examined.finding.device);
        let verdict = if finding.chosen { "chosen" } else { "not used" };
        let mut lines = vec![
            format!("{} is {verdict}: {}", device.title(), finding.reason),
            format!("id: {}", device.id),
            format!("identity: {}", device.identity()),
            format!("matrix: {} ({})", device.mount_matrix, device.mount_matrix_source),
            format!("buffer: {}", examined.buffer),
        ];
        if let Some(Reading { x, y, z }) = examined.reading {
            lines.push(format!("reading: {x:.2}, {y:.2}, {z:.2} m/s²"));
        }
        match &examined.problem {
            Some(problem) => topic.note(lines.join("\n"), format_args!("It {problem}.")),
            None => topic.fine(lines.join("\n")),
        }
    }
    if let Some(gyroscope) = &diagnosis.gyroscope {
        check_gyroscope(topic, gyroscope);
    }
    if let Some(hinge) = &diagnosis.hinge {
        check_hinge(topic, hinge);
    }
    let seen = format!("{}\n{}", diagnosis.summary, diagnosis.proxy);
    let chosen = diagnosis.devices.iter().find(|examined| examined.finding.chosen);
    match (diagnosis.usable, chosen) {
        (true, Some(chosen)) if chosen.problem.is_none() => topic.fine(format_args!(
            "{seen}\nIf it turns the wrong way, run `upright sensor calibrate`."
        )),
        (true, _) => topic
            .fine(format_args!("{seen}\nIf it is always a quarter off, set `offset` in [sensor].")),
        (false, Some(_)) => topic.problem(
            seen,
            "Install iio-sensor-proxy, which reads it as root, or upright's udev rule.\n\
            If root cannot read it either, look for the driver's errors in `dmesg`.",
        ),
        (false, None) if diagnosis.devices.is_empty() => topic.problem(
            seen,
            "Look for its driver in `dmesg`. Evdev and Qualcomm sensors need iio-sensor-proxy.",
        ),
        (false, None) => topic.problem(seen, "Set `device` in [sensor] to one of those above."),
    }
}

fn check_gyroscope(topic: &mut Topic, gyroscope: &Gyroscope) {
    let device = &gyroscope.device;
    let mut lines = vec![
        format!("{} is the gyroscope", device.title()),
        format!("matrix: {} ({})", device.mount_matrix, device.mount_matrix_source),
    ];
    if let Some(Reading { x, y, z }) = gyroscope.reading {
        lines.push(format!("reading: {x:.3}, {y:.3}, {z:.3} rad/s"));
    }
    match &gyroscope.problem {
        Some(problem) => {
            topic.note(lines.join("\n"), format_args!("It {problem}. Turns work without it."));
        }
        None => topic.fine(lines.join("\n")),
    }
}

fn check_hinge(topic: &mut Topic, hinge: &Hinge) {
    let mut lines = vec![match &hinge.source {
        Some(source) => format!("the hinge's angle comes from {source}"),
        None => "the hinge's angle is not used".into(),
    }];
    lines.extend(hinge.state.iter().map(|state| format!("lid: {state}")));
    match &hinge.problem {
        Some(problem) => topic.note(
            lines.join("\n"),
            format_args!("It is needed only without a tablet-mode switch, but {problem}."),
        ),
        None => topic.fine(lines.join("\n")),
    }
}
