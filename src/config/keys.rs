//! Key bindings: `"Super+Return" = "terminal"`.

use super::action::Action;
use crate::util::keywords::serde_as_text;
use serde::{Deserialize, Deserializer, Serialize};
use smithay::input::keyboard::{Keysym, xkb};
use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::str::FromStr;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Modifiers {
    pub logo: bool,
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Chord {
    pub modifiers: Modifiers,
    pub key: Keysym,
    /// The key is kept down for a while.
    pub is_long: bool,
}

/// xkbcommon has a name for this key only from version 1.8.
pub const ROTATION_LOCK: (&str, Keysym) = ("XF86RotationLockToggle", Keysym::new(0x1008_ffb7));

impl FromStr for Chord {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let mut parts = text.rsplit('+').map(str::trim);
        let name = parts.next().unwrap_or_default();
        let key = match name {
            _ if name.eq_ignore_ascii_case(ROTATION_LOCK.0) => ROTATION_LOCK.1,
            _ if name.contains('\0') => Keysym::NoSymbol,
            _ => xkb::keysym_from_name(name, xkb::KEYSYM_CASE_INSENSITIVE),
        };
        if key == Keysym::NoSymbol {
            return Err(format!("no key is named `{name}`, expected an XKB name such as Return"));
        }
        let (mut modifiers, mut is_long) = (Modifiers::default(), false);
        for part in parts {
            let flag = match part.to_lowercase().as_str() {
                "super" | "logo" | "mod4" => &mut modifiers.logo,
                "ctrl" | "control" => &mut modifiers.ctrl,
                "alt" => &mut modifiers.alt,
                "shift" => &mut modifiers.shift,
                "long" => &mut is_long,
                _ => {
                    return Err(format!(
                        "`{part}` is no modifier, expected Super, Ctrl, Alt, Shift or Long"
                    ));
                }
            };
            *flag = true;
        }
        Ok(Self { modifiers, key, is_long })
    }
}

impl Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Modifiers { logo, ctrl, alt, shift } = self.modifiers;
        f.write_str(if self.is_long { "Long+" } else { "" })?;
        for (held, name) in [(logo, "Super+"), (ctrl, "Ctrl+"), (alt, "Alt+"), (shift, "Shift+")] {
            f.write_str(if held { name } else { "" })?;
        }
        match self.key {
            key if key == ROTATION_LOCK.1 => f.write_str(ROTATION_LOCK.0),
            key => f.write_str(&xkb::keysym_get_name(key)),
        }
    }
}

serde_as_text!(Chord, "a key such as \"Super+Return\"");

/// The defaults, with the user's table laid over them.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Bindings(BTreeMap<Chord, Action>);

const DEFAULTS: &[(&str, &str)] = &[
    ("Super+Shift+e", "quit"),
    ("Super+Return", "terminal"),
    ("Super+d", "launcher"),
    ("Super+q", "close"),
    ("Alt+Tab", "previous"),
    ("Alt+Shift+Tab", "next"),
    ("Super+Tab", "overview"),
    ("Super+f", "fullscreen"),
    ("Super+Shift+f", "float"),
    ("Super+s", "split"),
    ("Super+k", "keyboard"),
    ("Super+o", "toggle-lock"),
    ("Super+r", "rotate cw"),
    ("Super+Shift+r", "rotate ccw"),
    ("XF86RotateWindows", "rotate cw"),
    ("XF86RotationLockToggle", "toggle-lock"),
    ("XF86PowerOff", "standby"),
    ("Long+XF86PowerOff", "controls"),
    (
        "XF86AudioRaiseVolume",
        "run wpctl set-volume -l 1 @DEFAULT_AUDIO_SINK@ 5%+ || pactl set-sink-volume @DEFAULT_SINK@ +5%",
    ),
    (
        "XF86AudioLowerVolume",
        "run wpctl set-volume @DEFAULT_AUDIO_SINK@ 5%- || pactl set-sink-volume @DEFAULT_SINK@ -5%",
    ),
    (
        "XF86AudioMute",
        "run wpctl set-mute @DEFAULT_AUDIO_SINK@ toggle || pactl set-sink-mute @DEFAULT_SINK@ toggle",
    ),
    ("XF86MonBrightnessUp", "brightness up"),
    ("XF86MonBrightnessDown", "brightness down"),
];

impl Default for Bindings {
    fn default() -> Self {
        let parse = |chord: &str, action: &str| Some((chord.parse().ok()?, action.parse().ok()?));
        let named = DEFAULTS.iter().filter_map(|(chord, action)| parse(chord, action));
        let vts = (1..=12).filter_map(|vt| parse(&format!("Ctrl+Alt+F{vt}"), &format!("vt {vt}")));
        Self(named.chain(vts).collect())
    }
}

impl<'de> Deserialize<'de> for Bindings {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let mut bindings = Self::default();
        bindings.0.extend(BTreeMap::<Chord, Action>::deserialize(from)?);
        Ok(bindings)
    }
}

impl Bindings {
    pub fn binds_power_key(&self) -> bool {
        let chord = |is_long| Chord {
            modifiers: Modifiers::default(),
            key: Keysym::XF86_PowerOff,
            is_long,
        };
        [false, true].into_iter().any(|is_long| self.action(chord(is_long)).is_some())
    }

    pub fn action(&self, chord: Chord) -> Option<&Action> {
        self.0.get(&chord).filter(|action| **action != Action::None)
    }
}
