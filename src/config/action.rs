//! What a key, an edge gesture or `upright msg` can make the compositor do.

use crate::rotation::orientation::Shape;
use crate::rotation::{Rotation, Spin};
use crate::util::keywords::{self, keyword_enum, serde_as_text};
use std::fmt::{self, Display};
use std::str::FromStr;

keyword_enum! {
    pub enum Change {
        On = "on" | "show",
        Off = "off" | "hide",
        Toggle = "toggle",
    }
}

keyword_enum! {
    pub enum Step {
        Up = "up",
        Down = "down",
    }
}

keyword_enum! {
    pub enum TabletMode {
        On = "on",
        Off = "off",
        Toggle = "toggle",
        Auto = "auto",
    }
}

impl Change {
    pub fn apply(self, present: bool) -> bool {
        self == Self::On || self == Self::Toggle && !present
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Action {
    None,
    Rotate(Rotation),
    Spin(Spin),
    Lock(Option<Rotation>),
    Unlock,
    ToggleLock,
    Accept,
    Undo,
    Keep(Option<Shape>),
    Overview,
    Previous,
    Next,
    Back,
    Close,
    Fullscreen,
    Float,
    Split,
    Launcher,
    Terminal,
    Keyboard,
    ShowKeyboard(bool),
    Power(Change),
    Standby,
    LockSession,
    Brightness(Step),
    TabletMode(TabletMode),
    Touch(Change),
    Mirror(Change),
    AutoBrightness(Change),
    Controls,
    /// A key of the config, and its value unless that is to be the config's again.
    Set(String, Option<String>),
    Vt(i32),
    Reload,
    Quit,
    LogOut,
    ShutDown,
    Run(String),
}

/// Each action's name, its argument and what it does: the source of `upright msg --help`.
pub const ACTIONS: &[(&str, &str, &str)] = &[
    ("rotate", "TRANSFORM|cw|ccw", "Turn by hand; while locked, move the lock"),
    ("lock", "[TRANSFORM]", "Lock the rotation, here or at TRANSFORM"),
    ("unlock", "", "Follow the sensor again"),
    ("toggle-lock", "", "Lock or unlock the rotation"),
    ("accept", "", "Move the lock to the suggested transform, or end a hold for it"),
    ("undo", "", "Turn back from the sensor's last turn, and hold there"),
    ("keep", "portrait|landscape|off", "Keep the app in use in a shape, from now on"),
    ("overview", "", "Open or close the overview of windows"),
    ("previous", "", "Switch to the app used before this one"),
    ("next", "", "Switch to the app unused for longest"),
    ("back", "", "Close what upright has open, or send the app XF86Back"),
    ("close", "", "Ask the focused window to close"),
    ("fullscreen", "", "Toggle fullscreen for the focused window"),
    ("float", "", "Toggle floating for the focused window"),
    ("split", "", "Share the screen with the previous app, or stop sharing it"),
    ("launcher", "", "Start the launcher, or close it"),
    ("terminal", "", "Start a terminal"),
    ("keyboard", "[show|hide|toggle]", "Show or hide the on-screen keyboard"),
    ("power", "[on|off|toggle]", "Switch the screens on or off"),
    ("standby", "", "Switch the screens off and lock, or switch them on"),
    ("lock-session", "", "Start the screen locker"),
    ("brightness", "up|down", "Change the backlight by a step"),
    ("tablet-mode", "on|off|toggle|auto", "Override the switch and the hinge, until `auto`"),
    ("touch", "[on|off|toggle]", "Switch the touchscreens on or off"),
    ("auto-brightness", "[on|off|toggle]", "Let the brightness follow the light"),
    ("mirror", "[on|off|toggle]", "Show the built-in panel on the other displays"),
    ("controls", "", "Open the controls of `upright ui`"),
    ("set", "KEY [VALUE]", "Beat a key of the config until that changes; with no VALUE, stop"),
    ("vt", "NUMBER", "Switch to a virtual terminal"),
    ("reload", "", "Read the config and the sensor calibration again"),
    ("quit", "", "End the session at once"),
    ("log-out", "", "Ask the apps to close, and then end the session"),
    ("shut-down", "", "Ask the apps to close, and then `upright ui` to power off"),
    ("run", "COMMAND", "Run a shell command"),
];

const WITHOUT_ARGUMENT: [(&str, Action); 28] = [
    ("none", Action::None),
    ("lock", Action::Lock(None)),
    ("unlock", Action::Unlock),
    ("toggle-lock", Action::ToggleLock),
    ("accept", Action::Accept),
    ("undo", Action::Undo),
    ("overview", Action::Overview),
    ("previous", Action::Previous),
    ("next", Action::Next),
    ("back", Action::Back),
    ("close", Action::Close),
    ("fullscreen", Action::Fullscreen),
    ("float", Action::Float),
    ("split", Action::Split),
    ("launcher", Action::Launcher),
    ("terminal", Action::Terminal),
    ("keyboard", Action::Keyboard),
    ("power", Action::Power(Change::Toggle)),
    ("standby", Action::Standby),
    ("lock-session", Action::LockSession),
    ("touch", Action::Touch(Change::Toggle)),
    ("auto-brightness", Action::AutoBrightness(Change::Toggle)),
    ("mirror", Action::Mirror(Change::Toggle)),
    ("controls", Action::Controls),
    ("reload", Action::Reload),
    ("quit", Action::Quit),
    ("log-out", Action::LogOut),
    ("shut-down", Action::ShutDown),
];

impl FromStr for Action {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let (name, argument) = text.trim().split_once(char::is_whitespace).unwrap_or((text, ""));
        let (name, argument) = (keywords::normalize(name), argument.trim());
        let plain = WITHOUT_ARGUMENT.into_iter().find(|(word, _)| *word == name);
        match (name.as_str(), plain) {
            (_, Some((_, action))) if argument.is_empty() => Ok(action),
            ("rotate", _) => (argument.parse().map(Self::Rotate))
                .or_else(|_| argument.parse().map(Self::Spin))
                .map_err(|_| keywords::unknown(argument, &[Rotation::WORDS, Spin::WORDS].concat())),
            ("lock", _) => argument.parse().map(|rotation| Self::Lock(Some(rotation))),
            ("keep", _) if keywords::normalize(argument) == "off" => Ok(Self::Keep(None)),
            ("keep", _) => (argument.parse().map(|shape| Self::Keep(Some(shape))))
                .map_err(|_| keywords::unknown(argument, &[Shape::WORDS, &["off"]].concat())),
            ("power", _) => argument.parse().map(Self::Power),
            ("brightness", _) => argument.parse().map(Self::Brightness),
            ("tablet-mode", _) => argument.parse().map(Self::TabletMode),
            ("touch", _) => argument.parse().map(Self::Touch),
            ("auto-brightness", _) => argument.parse().map(Self::AutoBrightness),
            ("mirror", _) => argument.parse().map(Self::Mirror),
            ("keyboard", _) => argument.parse().map(|change| match change {
                Change::Toggle => Self::Keyboard,
                change => Self::ShowKeyboard(change == Change::On),
            }),
            ("vt", _) => (argument.parse().ok().filter(|vt| (1..=63).contains(vt)).map(Self::Vt))
                .ok_or_else(|| "expected a virtual terminal from 1 to 63".into()),
            ("set", _) if argument.is_empty() => Err("expected a key after `set`".into()),
            ("set", _) => Ok(match argument.split_once(char::is_whitespace) {
                Some((key, value)) => Self::Set(key.into(), Some(value.trim().into())),
                None => Self::Set(argument.into(), None),
            }),
            ("run", _) if argument.is_empty() => Err("expected a command after `run`".into()),
            ("run", _) => Ok(Self::Run(argument.into())),
            (_, Some(_)) => Err(format!("`{name}` takes no argument")),
            _ => {
                let names: Vec<_> =
                    ACTIONS.iter().map(|(name, ..)| *name).chain(["none"]).collect();
                Err(keywords::unknown(&name, &names))
            }
        }
    }
}

impl Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Rotate(rotation) => write!(f, "rotate {rotation}"),
            Self::Spin(spin) => write!(f, "rotate {spin}"),
            Self::Lock(Some(rotation)) => write!(f, "lock {rotation}"),
            Self::Keep(shape) => write!(f, "keep {}", shape.map_or("off", Shape::word)),
            Self::ShowKeyboard(true) => f.write_str("keyboard show"),
            Self::ShowKeyboard(false) => f.write_str("keyboard hide"),
            Self::Power(change) => write!(f, "power {change}"),
            Self::Brightness(step) => write!(f, "brightness {step}"),
            Self::TabletMode(wish) => write!(f, "tablet-mode {wish}"),
            Self::Touch(change) => write!(f, "touch {change}"),
            Self::AutoBrightness(change) => write!(f, "auto-brightness {change}"),
            Self::Mirror(change) => write!(f, "mirror {change}"),
            Self::Vt(number) => write!(f, "vt {number}"),
            Self::Set(key, Some(value)) => write!(f, "set {key} {value}"),
            Self::Set(key, None) => write!(f, "set {key}"),
            Self::Run(command) => write!(f, "run {command}"),
            plain => {
                let found = WITHOUT_ARGUMENT.into_iter().find(|(_, action)| action == plain);
                f.write_str(found.map_or("none", |(word, _)| word))
            }
        }
    }
}

serde_as_text!(Action, "an action in quotes");
