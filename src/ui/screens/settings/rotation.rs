//! The page of the rotation, and that of the calibration.

use super::super::{Node, pressed};
use super::Section;
use super::rows::{self, INDENT, Stepper, percent};
use crate::artwork::icons::IconSource;
use crate::artwork::text::as_name;
use crate::look::{Look, Tone};
use crate::rotation::Rotation;
use crate::rotation::orientation::Shape;
use crate::sensor::SourceKind;
use crate::toolkit::widgets::{self, BODY, FINGER, Grid, HEADING, SMALL};
use crate::toolkit::{Role, Text, column, row, symbols};
use crate::ui::Ui;
use crate::ui::calibration::POSES;
use crate::ui::facts::Facts;
use crate::ui::home::Home;

const SENSITIVITIES: [u32; 5] = [20, 40, 60, 80, 100];

pub fn page(facts: &Facts, home: Option<&Home>, width: f32, look: Look) -> Node {
    let value = (facts.settings.sensor.sensitivity * 100.0).round() as u32;
    let sensitivity =
        Stepper { id: "sensitivity", value, steps: &SENSITIVITIES, words: percent(value, look) };
    let sensitivity =
        sensitivity.node(look, |ui, it| ui.set("sensor.sensitivity", f64::from(it) / 100.0));
    let calibrate = (facts.status.sensor == SourceKind::Iio).then(|| {
        let (words, detail) = (look.words.get("calibrate"), look.words.get("calibrate-detail"));
        let lead = widgets::disc(symbols::ROTATE, 40.0, Tone::Button);
        widgets::entry("calibrate", Some(lead), &words, &detail, Section::Calibration.open())
    });
    let kept = &facts.settings.kept;
    let hint = kept.is_empty().then(|| rows::caption(look.words.get("none-kept")));
    column([sensitivity, heading("allowed-ways", look), ways(facts, width, look)])
        .with(calibrate.into_iter().flat_map(|it| [widgets::divider(), it]))
        .with([widgets::divider(), heading("kept-apps", look)])
        .with(kept.iter().map(|(app_id, shape)| kept_app(app_id, *shape, home, look)))
        .with(hint)
}

fn heading(id: &str, look: Look) -> Node {
    Text::new(look.words.get(id), BODY).at_start().node().margin(INDENT, 6.0)
}

/// By how the device is turned from its usual way. The last that is allowed stays so.
fn ways(facts: &Facts, width: f32, look: Look) -> Node {
    let (allowed, resting) = (&facts.settings.allowed, facts.settings.resting);
    let grid = Grid::for_four(width, 100.0, look);
    let ways = [("way-usual", 0), ("way-right", 1), ("way-upside-down", 2), ("way-left", 3)];
    grid.of(ways.map(|(id, quarters)| {
        let way = resting.plus(quarters);
        let is_on = allowed.contains(&way);
        let stays = |it: &Rotation| allowed.contains(it) != (*it == way);
        let toggled: Vec<_> =
            Rotation::ALL.into_iter().filter(stays).map(|it| it.to_string()).collect();
        let toggle = pressed(move |ui| {
            if !toggled.is_empty() {
                ui.set("rotation.allowed", toggled.clone());
            }
        });
        let tone = if is_on { Tone::Accent } else { Tone::Button };
        let symbol = Node::turned_symbol(symbols::TABLET, 28.0, tone.ink(), 90 * quarters as i16);
        let disc = widgets::pill(tone).size(54.0, 54.0).with([symbol]).highlight(FINGER);
        let tile = grid.tile(disc, Text::new(look.words.get(id), widgets::CAPTION));
        tile.role(Role::Button, id).toggled(is_on).on_press(toggle)
    }))
}

fn kept_app(app_id: &str, shape: Shape, home: Option<&Home>, look: Look) -> Node {
    let app = home.and_then(|home| home.owner_of(app_id));
    let name = app.map_or(as_name(app_id), |app| app.name.clone());
    let shape = look.words.get(if shape == Shape::Tall { "portrait" } else { "landscape" });
    let (key, words) =
        (format!("stop-keeping:{app_id}"), look.words.fill("remove", [("name", &name)]));
    let icon = Node::icon(IconSource::AppId(app_id.into()), &name, 40.0, false);
    let app_id = app_id.to_owned();
    let stop = pressed(move |ui| ui.compositor.tell("stop-keeping", &app_id));
    let app =
        row([icon, widgets::two_lines(&name, &shape).share(1.0)]).gap(14.0).padding(INDENT, 6.0);
    row([app.share(1.0), widgets::symbol_button(&key, words, symbols::BIN, stop)])
}

pub fn calibration(facts: &Facts, look: Look) -> Node {
    let Some(calibration) = &facts.calibration else { return Node::empty().height(FINGER) };
    let config = &facts.settings.sensor;
    let is_beaten = config.matrix().is_some() || config.offset != Rotation::Normal;
    let step = calibration.axes.len();
    let (symbol, degrees, id) = match step {
        0 => (symbols::TABLET, 0, "pose-upright"),
        1 => (symbols::TABLET, 90, "pose-clockwise"),
        2 => (symbols::LYING, 0, "pose-flat"),
        _ => (symbols::TICK, 0, if is_beaten { "calibration-beaten" } else { "calibrated" }),
    };
    let picture = match calibration.is_measuring {
        true => Node::spinner(72.0),
        false => Node::turned_symbol(symbol, 72.0, Tone::Hint, degrees),
    };
    let (key, action) = if step < POSES {
        ("measure", pressed(Ui::measure_pose))
    } else {
        ("done", pressed(Ui::go_back))
    };
    let button = widgets::button(key, &look.words.get(key), Tone::Accent, action).default_if(true);
    let unclear = calibration.was_unclear.then(|| {
        Text::new(look.words.get("pose-unclear"), SMALL)
            .tone(Tone::Warning)
            .node()
            .role(Role::Alert, "pose-unclear")
    });
    let told = Text::new(look.words.get(id), HEADING).node().role(Role::Alert, id);
    column([row([picture]).centre(), told])
        .with(unclear)
        .with([button])
        .gap(16.0)
        .padding(INDENT, 12.0)
}
