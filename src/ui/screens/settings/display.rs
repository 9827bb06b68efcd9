//! The page of colours and sizes, and the question after a new scale.

use super::super::{Action, Node, pressed};
use super::rows::{self, Stepper, percent};
use crate::config::Toggle;
use crate::config::appearance::{AppearanceConfig, DAYLIGHT};
use crate::config::settings::scale_key;
use crate::ipc::status::OutputStatus;
use crate::look::{Look, Scheme};
use crate::toolkit::column;
use crate::toolkit::widgets::Dialog;
use crate::ui::facts::Facts;
use crate::ui::services::tell_desktop;

/// In percent.
const TEXT_SIZES: [u32; 6] = [100, 110, 125, 150, 175, 200];
const SCALES: [u32; 8] = [100, 125, 150, 175, 200, 250, 300, 400];
/// In logical pixels, the least that every screen of ours fits.
const SHORTEST_SIDE: u32 = 360;
/// The night light's warmth is shown in percent of the way from daylight to the reddest.
const WARMTHS: [u32; 9] = [20, 30, 40, 50, 60, 70, 80, 90, 100];
const KELVINS_A_PERCENT: u32 = 46;

pub fn page(facts: &Facts, look: Look) -> Node {
    let schemes = [("light", Scheme::Light), ("dark", Scheme::Dark)].map(|(id, scheme)| {
        let choose = pressed(move |ui| {
            ui.set("appearance.scheme", id);
            tell_desktop("color-scheme", format!("prefer-{id}"));
        });
        (id.into(), look.words.get(id), look.scheme == scheme, choose)
    });
    let size = (look.text_scale * 100.0).round() as u32;
    let text =
        Stepper { id: "text-size", value: size, steps: &TEXT_SIZES, words: percent(size, look) };
    let text = text.node(look, |ui, size| {
        let scale = f64::from(size) / 100.0;
        ui.set("appearance.text-scale", scale);
        tell_desktop("text-scaling-factor", format!("{scale:.2}"));
    });
    column([rows::choice("style", schemes.into_iter(), look), text])
        .with(main_output(facts).and_then(|output| scales(output, look)))
        .with(facts.settings.can_tint.then(|| night_light(&facts.settings.appearance, look)))
}

fn main_output(facts: &Facts) -> Option<&OutputStatus> {
    facts.status.outputs.iter().find(|output| output.name == facts.settings.main_output)
}

/// `None` if there is no other.
fn scales(output: &OutputStatus, look: Look) -> Option<Node> {
    let (present, side) =
        ((output.scale * 100.0).round() as u32, output.width.min(output.height) as u32);
    let mut scales: Vec<_> =
        SCALES.into_iter().filter(|it| it * SHORTEST_SIDE <= side * 100).chain([present]).collect();
    scales.sort_unstable();
    scales.dedup();
    let options = scales.iter().map(|&scale| {
        let choose = pressed(move |ui| {
            if scale != present {
                ui.compositor.tell("try-scale", &(f64::from(scale) / 100.0).to_string());
            }
        });
        (scale.to_string(), percent(scale, look), scale == present, choose)
    });
    (scales.len() > 1).then(|| rows::choice("scale", options, look))
}

pub fn trial(facts: &Facts, look: Look) -> Dialog<Action> {
    let output = main_output(facts).map(|output| (scale_key(&output.name), output.scale));
    let keep = pressed(move |ui| output.iter().for_each(|(key, scale)| ui.set(key, *scale)));
    Dialog {
        symbol: None,
        title: look.words.get("keep-scale-question"),
        detail: look.words.get("scale-goes-back"),
        harmless: (look.words.get("go-back"), pressed(|ui| ui.compositor.tell("try-scale", ""))),
        grave: (look.words.get("keep"), keep),
    }
}

fn night_light(config: &AppearanceConfig, look: Look) -> Node {
    let times = [("never", Toggle::Never), ("at-night", Toggle::Auto), ("always", Toggle::Always)];
    let times = times.into_iter().map(|(id, toggle)| {
        let choose = pressed(move |ui| ui.set("appearance.night-light", toggle.word()));
        (id.into(), look.words.get(id), config.night_light == toggle, choose)
    });
    let hour = |id, key: &'static str, hour: u32| {
        // Counted from the day before, so that it goes round the clock.
        let (value, words) = (hour + 24, format!("{hour:02}:00"));
        let stepper = Stepper { id, value, steps: &[value - 1, value + 1], words };
        stepper.node(look, move |ui, hour| ui.set(key, hour % 24))
    };
    let hours = [
        hour("night-from", "appearance.night-from", config.night_from),
        hour("night-until", "appearance.night-until", config.night_until),
    ];
    let value = DAYLIGHT.saturating_sub(config.night_kelvin) / KELVINS_A_PERCENT;
    let warmth = Stepper { id: "warmth", value, steps: &WARMTHS, words: percent(value, look) };
    let warmth = warmth
        .node(look, |ui, it| ui.set("appearance.night-kelvin", DAYLIGHT - it * KELVINS_A_PERCENT));
    column([rows::choice("night-light", times, look)])
        .with((config.night_light != Toggle::Never).then_some(warmth))
        .with(hours.into_iter().filter(|_| config.night_light == Toggle::Auto))
}
