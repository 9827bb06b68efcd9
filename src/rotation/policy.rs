//! Chooses the transform: a priority table gives a preference, which is then fitted to the app.

use super::Rotation;
use super::orientation::{Orientation, Shape, Wishes};
use crate::util::keywords::keyword_enum;

keyword_enum! {
    /// When the sensor may turn the screen.
    #[derive(Default)]
    pub enum Auto {
        Always = "always",
        /// A device with no tablet-mode switch counts as a tablet.
        #[default]
        InTabletMode = "in-tablet-mode" | "tablet-mode",
        Never = "never",
    }
}

keyword_enum! {
    /// What a lid, a dock or an external display does to the built-in panel.
    #[derive(Default)]
    pub enum Override {
        #[default]
        None = "none",
        Sensor = "sensor",
        Normal = "normal" | "0",
        R90 = "90",
        R180 = "180",
        R270 = "270",
    }
}

keyword_enum! {
    /// The row of the table that chose the transform.
    #[derive(Default)]
    pub enum Rule {
        Manual = "manual",
        Lid = "lid",
        Dock = "dock",
        ExternalDisplay = "external-display",
        Kept = "kept",
        App = "app",
        Hold = "hold",
        Sensor = "sensor",
        Lock = "lock",
        LaptopMode = "laptop-mode",
        #[default]
        Default = "default",
    }
}

/// The user's standing choices, from the config.
#[derive(Debug, Clone, Copy)]
pub struct Rules<'a> {
    pub auto: Auto,
    pub allowed: &'a [Rotation],
    pub lid_open: Override,
    pub docked: Override,
    pub external_display: Override,
}

/// The hardware's switches; `None` where the device has no such switch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Switches {
    pub tablet_mode: Option<bool>,
    pub lid_open: Option<bool>,
    pub docked: bool,
}

/// Everything that bears on the choice right now.
#[derive(Debug, Clone, Copy)]
pub struct Facts {
    /// The transform that is upright in the casing, and the screen's shape there.
    pub default: Rotation,
    pub natural: Shape,
    pub current: Rotation,
    /// Where the screen would be if no app had asked for anything.
    pub resting: Rotation,
    pub sensor: Option<Rotation>,
    /// Where an undo has left the screen. It counts in place of the pose.
    pub hold: Option<Rotation>,
    pub manual: Option<Rotation>,
    pub lock: Option<Rotation>,
    pub request: Orientation,
    pub kept: Option<Shape>,
    pub switches: Switches,
    pub external_display: bool,
}

impl Facts {
    pub fn with(self, Wishes { request, kept }: Wishes) -> Self {
        Self { request, kept, ..self }
    }

    /// A kept shape takes the place of the app's request, unless it would lay a laptop's picture
    /// on its side.
    fn keeping(self, rules: &Rules) -> Self {
        let kept = self.kept.filter(|_| !is_laptop(&self, rules));
        Self { kept, request: kept.map_or(self.request, Shape::request), ..self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Verdict {
    pub rotation: Rotation,
    pub rule: Rule,
}

pub fn decide(facts: &Facts, rules: &Rules) -> Verdict {
    let facts = &facts.keeping(rules);
    let (preferred, rule) = prefer(facts, rules);
    let rotation = fit(facts, preferred);
    let app_won = facts.request.holds_still() && preferred.is_none()
        || facts.request.shape().is_some() && preferred != Some(rotation);
    let wish = if facts.kept.is_some() { Rule::Kept } else { Rule::App };
    Verdict { rotation, rule: if app_won { wish } else { rule } }
}

/// The priority table: the first row that applies wins.
fn prefer(facts: &Facts, rules: &Rules) -> (Option<Rotation>, Rule) {
    let Facts { request, switches, .. } = *facts;
    let sensed = facts.hold.or(facts.sensor).unwrap_or(facts.resting);
    let allowed = request.takes_all() || rules.allowed.contains(&sensed);
    let by_sensor = if allowed { sensed } else { facts.resting };
    let set = |choice: Override| match choice {
        Override::None => None,
        Override::Sensor => Some(sensed),
        Override::Normal => Some(Rotation::Normal),
        Override::R90 => Some(Rotation::R90),
        Override::R180 => Some(Rotation::R180),
        Override::R270 => Some(Rotation::R270),
    };
    let movable = !request.holds_still();
    let free = facts.lock.is_none() && request.follows_user();
    let sensing = auto_rotates(facts, rules) && (free || request.overrides_lock());
    let lockable = request.follows_user() || request.overrides_lock();

    #[rustfmt::skip]
    let table = [
        (Rule::Manual,          movable,                         facts.manual),
        (Rule::Lid,             switches.lid_open == Some(true), set(rules.lid_open)),
        (Rule::Dock,            switches.docked && movable,      set(rules.docked)),
        (Rule::ExternalDisplay, facts.external_display,          set(rules.external_display)),
        (Rule::App,             request == Orientation::Locked,  Some(facts.current)),
        (Rule::Hold,            sensing,                         facts.hold),
        (Rule::Sensor,          sensing,                         Some(by_sensor)),
        (Rule::Lock,            lockable,                        facts.lock),
    ];
    let winner = table.into_iter().find(|&(_, applies, rotation)| applies && rotation.is_some());
    match winner {
        // With no reading yet, nothing but the default has spoken.
        Some((Rule::Sensor, _, rotation))
            if facts.sensor.is_none() && rotation == Some(facts.default) =>
        {
            (rotation, Rule::Default)
        }
        Some((rule, _, rotation)) => (rotation, rule),
        None => (None, if is_laptop(facts, rules) { Rule::LaptopMode } else { Rule::Default }),
    }
}

/// Keeps the preference if the app can live with it, else gives the app what it asked for.
fn fit(facts: &Facts, preferred: Option<Rotation>) -> Rotation {
    use Orientation::*;
    let Some(shape) = facts.request.shape() else {
        return preferred.unwrap_or(facts.default);
    };
    let upright = upright_in(facts, shape);
    let fallback = match facts.request {
        Landscape | Portrait => upright,
        ReverseLandscape | ReversePortrait => upright.plus(2),
        _ if has_shape(facts, facts.current, shape) => facts.current,
        _ => upright,
    };
    preferred.filter(|&rotation| has_shape(facts, rotation, shape)).unwrap_or(fallback)
}

/// The rotation that "landscape" or "portrait" names on this panel.
fn upright_in(facts: &Facts, shape: Shape) -> Rotation {
    match (facts.natural, shape) {
        (Shape::Tall, Shape::Wide) => facts.default.plus(-1),
        (Shape::Wide, Shape::Tall) => facts.default.plus(1),
        _ => facts.default,
    }
}

fn has_shape(facts: &Facts, rotation: Rotation, shape: Shape) -> bool {
    rotation.is_sideways() == upright_in(facts, shape).is_sideways()
}

fn is_laptop(facts: &Facts, rules: &Rules) -> bool {
    rules.auto == Auto::InTabletMode && facts.switches.tablet_mode == Some(false)
}

fn auto_rotates(facts: &Facts, rules: &Rules) -> bool {
    match rules.auto {
        Auto::Always => true,
        Auto::InTabletMode => facts.switches.tablet_mode != Some(false),
        Auto::Never => false,
    }
}

/// Whether the user should be offered to move the lock to `proposal`, or to end the hold for it.
pub fn may_suggest(facts: &Facts, rules: &Rules, proposal: Rotation) -> bool {
    let facts = &facts.keeping(rules);
    if facts.hold.is_some() {
        let released = Facts { hold: None, sensor: Some(proposal), ..*facts };
        let is_held_back = decide(facts, rules).rotation != proposal;
        return is_held_back && decide(&released, rules).rotation == proposal;
    }
    let unlocked = Facts { lock: None, sensor: Some(proposal), ..*facts };
    let upside_down = proposal == upright_in(facts, Shape::Tall).plus(2);
    facts.lock.is_some()
        && proposal != facts.current
        && facts.request.follows_user()
        && !(facts.request == Orientation::UserPortrait && upside_down)
        && decide(&unlocked, rules) == Verdict { rotation: proposal, rule: Rule::Sensor }
}

/// Whether a reading could have any effect, or be wanted the moment an app leaves.
pub fn needs_sensor(facts: &Facts, rules: &Rules, suggestions: bool) -> bool {
    let overrides = [
        (facts.switches.lid_open == Some(true), rules.lid_open),
        (facts.switches.docked, rules.docked),
        (facts.external_display, rules.external_display),
    ];
    match overrides.into_iter().find(|&(applies, set)| applies && set != Override::None) {
        Some((_, set)) => set == Override::Sensor,
        None => {
            auto_rotates(facts, rules)
                && (facts.lock.is_none() || suggestions || facts.request.overrides_lock())
        }
    }
}
