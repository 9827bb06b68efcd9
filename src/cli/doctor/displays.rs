//! The DRM devices, and which of their displays would turn.

use super::report::Topic;
use crate::backend::drm::survey::{CardReport, ConnectorReport};
use crate::config::Config;
use crate::shell::output::choose_built_in;

pub const NAME_IT: &str =
    "Only a built-in screen turns. If one is, set `built-in = true` in its [[output]].";

pub fn check_cards(topic: &mut Topic, cards: &[CardReport]) {
    if cards.is_empty() {
        let advice = "Load the display's kernel driver, and boot without `nomodeset`.\n\
            Until then upright runs only nested or headless.";
        topic.problem("there is no DRM device", advice);
    }
    for card in cards {
        let driver = card.driver.as_deref().unwrap_or("no driver");
        let title = format!("{} ({driver})", card.path.display());
        match &card.connectors {
            Ok(connectors) => {
                let shown: Vec<_> = connectors.iter().filter(|it| it.connected).map(name).collect();
                let shown = if shown.is_empty() { "nothing".into() } else { shown.join(", ") };
                topic.fine(format_args!("{title} drives {shown}"));
            }
            Err(why) => topic.note(
                format_args!("{title} cannot be examined: {why}"),
                "If it drives the panel, run this on the device itself or in the `video` group.",
            ),
        }
    }
}

fn name(connector: &ConnectorReport) -> String {
    match connector.preferred_size {
        Some((width, height)) => format!("{} at {width}x{height}", connector.name),
        None => connector.name.clone(),
    }
}

pub fn check_panel(topic: &mut Topic, cards: &[CardReport], config: &Config) {
    let connectors = cards.iter().flat_map(|card| card.connectors.iter().flatten());
    let connected: Vec<_> = connectors.filter(|it| it.connected).collect();
    let describe = |it: &&ConnectorReport| (config.output_for(&it.name).built_in, it.mounting);
    let Some(panel) = choose_built_in(&connected, describe) else {
        if cards.is_empty() || cards.iter().any(|card| card.connectors.is_err()) {
            return topic.note("unknown, with no display to examine", "");
        }
        return topic.problem("no connected display counts as built in", NAME_IT);
    };
    let (name, settings) = (&panel.name, config.output_for(&panel.name));
    if settings.enabled == Some(false) {
        let advice = "Remove `enabled = false` from its [[output]].";
        topic.problem(format_args!("the config switches {name} off"), advice);
    }
    let kernel = panel.panel_orientation.map_or("not given".into(), |it| it.to_string());
    let rest = settings.transform.or(panel.panel_orientation).unwrap_or_default();
    let seen = format!("{name} rests at {rest}; the kernel's panel orientation is {kernel}");
    let is_tall = panel.preferred_size.is_some_and(|(width, height)| height > width);
    if is_tall && settings.transform.or(panel.panel_orientation).is_none() {
        topic.note(
            seen,
            "It is a portrait panel. If it rests sideways, set `transform` in [[output]].",
        );
    } else {
        topic.fine(seen);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::doctor::report::Report;
    use crate::rotation::Rotation;
    use crate::shell::output::Mounting;

    /// The number of problems and the words, for portrait displays with these names.
    fn verdict(names: &[&str], orientation: Option<Rotation>, config: &str) -> (usize, String) {
        let connector = |name: &&str| ConnectorReport {
            name: (*name).into(),
            connected: true,
            mounting: match name.split('-').next() {
                Some("DSI") => Mounting::Internal,
                Some("Virtual") => Mounting::Unknown,
                _ => Mounting::External,
            },
            preferred_size: Some((800, 1280)),
            panel_orientation: orientation,
        };
        let connectors = Ok(names.iter().map(connector).collect());
        let cards = [CardReport { path: "/dev/dri/card0".into(), driver: None, connectors }];
        let mut report = Report::default();
        check_panel(&mut report.about("panel"), &cards, &crate::config::parse(config).unwrap());
        (report.problems(), report.to_string())
    }

    #[test]
    fn the_panel_and_its_orientation_are_explained() {
        let output = |line| format!("[[output]]\nname = '*-1'\n{line}");
        let cases = [
            (&["DP-1", "DSI-1"][..], Some(Rotation::R270), String::new(), 0, "DSI-1 rests at 270"),
            (&["DSI-1"], Some(Rotation::R270), output("transform = 90"), 0, "DSI-1 rests at 90"),
            (&["DSI-1"], None, String::new(), 0, "If it rests sideways"),
            (&["DSI-1"], None, output("enabled = false"), 1, "switches DSI-1 off"),
            (&["DSI-1"], None, output("built-in = false"), 1, "built-in = true"),
            (&["DP-1"], None, String::new(), 1, "built-in = true"),
            (&["DP-1"], None, output("built-in = true"), 0, "DP-1 rests at normal"),
            (&["Virtual-1"], None, String::new(), 0, "Virtual-1 rests at normal"),
            (&["Virtual-1", "Virtual-2"], None, String::new(), 1, "built-in = true"),
        ];
        for (names, orientation, config, expected, words) in cases {
            let (problems, text) = verdict(names, orientation, &config);
            assert!(problems == expected && text.contains(words), "{names:?} {config}: {text}");
        }
    }
}
