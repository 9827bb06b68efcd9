//! The config file's contents. compositor.toml documents every key.

pub mod action;
pub mod appearance;
pub mod keys;
mod kiosk;
mod load;
pub mod settings;
mod system_keyboard;
pub mod values;
pub mod watch;

pub use load::{ConfigFile, parse};

use crate::rotation::orientation::Orientation;
use crate::rotation::policy::{Auto, Override, Rules};
use crate::rotation::transition::Timing;
use crate::rotation::volume_keys::Way;
use crate::rotation::{Rotation, Style};
use crate::sensor::SensorConfig;
use crate::util::keywords::keyword_enum;
use action::Action;
use appearance::AppearanceConfig;
use serde::{Deserialize, Serialize};
use std::time::Duration;
use values::{Colour, Mode, Pattern, within};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    pub rotation: RotationConfig,
    pub sensor: SensorConfig,
    pub session: Session,
    pub appearance: AppearanceConfig,
    pub notifications: NotificationsConfig,
    pub idle: IdleConfig,
    pub keyboard: Keyboard,
    pub touchpad: Touchpad,
    pub mouse: Mouse,
    pub cursor: Cursor,
    pub gestures: Gestures,
    pub keys: keys::Bindings,
    pub output: Vec<OutputConfig>,
    pub window_rule: Vec<WindowRule>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct RotationConfig {
    pub animation: Style,
    #[serde(deserialize_with = "within::<_, _, 0, 100>")]
    pub animation_scale: f64,
    #[serde(deserialize_with = "within::<_, _, 0, 60_000>")]
    pub patience_ms: u32,
    #[serde(deserialize_with = "within::<_, _, 0, 60_000>")]
    pub deadline_ms: u32,
    pub auto: Auto,
    pub allowed: Vec<Rotation>,
    pub ignore_app_requests: bool,
    pub suggestions: bool,
    pub undo_button: Toggle,
    pub lid_open: Override,
    pub docked: Override,
    pub external_display: Override,
    pub louder_key: Way,
    pub cpu_boost: bool,
    pub after_turn: String,
}

impl Default for RotationConfig {
    fn default() -> Self {
        Self {
            animation: Style::Rotate,
            animation_scale: 1.0,
            patience_ms: 0,
            deadline_ms: 2000,
            auto: Auto::InTabletMode,
            allowed: Rotation::ALL.to_vec(),
            ignore_app_requests: false,
            suggestions: true,
            undo_button: Toggle::Auto,
            lid_open: Override::None,
            docked: Override::None,
            external_display: Override::None,
            louder_key: Way::Unknown,
            cpu_boost: false,
            after_turn: String::new(),
        }
    }
}

impl RotationConfig {
    pub fn rules(&self) -> Rules<'_> {
        let Self { auto, lid_open, docked, external_display, .. } = *self;
        Rules { auto, allowed: &self.allowed, lid_open, docked, external_display }
    }

    pub fn timing(&self) -> Timing {
        Timing {
            patience: Duration::from_millis(self.patience_ms.into()),
            deadline: Duration::from_millis(self.deadline_ms.into()),
            scale: self.animation_scale,
        }
    }

    /// The length of a small animation of the shell's.
    pub fn animated(&self, milliseconds: u64) -> Duration {
        Duration::from_millis(milliseconds).mul_f64(self.animation_scale)
    }
}

keyword_enum! {
    /// Each key says what `auto` is for it.
    #[derive(Default)]
    pub enum Toggle {
        #[default]
        Auto = "auto",
        Always = "always",
        Never = "never",
    }
}

impl Toggle {
    pub fn is_on(self, if_auto: bool) -> bool {
        self == Self::Always || self == Self::Auto && if_auto
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Session {
    pub autostart: Vec<String>,
    pub terminal: String,
    pub launcher: String,
    pub on_screen_keyboard: String,
    pub locker: String,
    pub ui: Toggle,
    pub after_tablet_mode: String,
    pub welcome: Toggle,
    pub background: Colour,
    pub mirror: bool,
    pub xwayland: bool,
    pub sharp_x11: bool,
}

impl Default for Session {
    fn default() -> Self {
        Self {
            autostart: Vec::new(),
            terminal: "auto".into(),
            launcher: "auto".into(),
            on_screen_keyboard: "auto".into(),
            locker: "auto".into(),
            ui: Toggle::Auto,
            after_tablet_mode: String::new(),
            welcome: Toggle::Auto,
            background: Colour([0, 0, 0]),
            mirror: false,
            xwayland: true,
            sharp_x11: true,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct NotificationsConfig {
    pub enabled: Toggle,
    pub do_not_disturb: bool,
}

/// Seconds without input; 0 for never.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct IdleConfig {
    pub enabled: Toggle,
    #[serde(deserialize_with = "within::<_, _, 0, 1_000_000>")]
    pub dim_seconds: u32,
    #[serde(deserialize_with = "within::<_, _, 0, 1_000_000>")]
    pub off_seconds: u32,
    #[serde(deserialize_with = "within::<_, _, 0, 1_000_000>")]
    pub lock_seconds: u32,
    #[serde(deserialize_with = "within::<_, _, 0, 1_000_000>")]
    pub sleep_seconds: u32,
}

impl Default for IdleConfig {
    fn default() -> Self {
        Self {
            enabled: Toggle::Auto,
            dim_seconds: 270,
            off_seconds: 300,
            lock_seconds: 310,
            sleep_seconds: 900,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Keyboard {
    pub layout: String,
    pub variant: String,
    pub model: String,
    pub options: String,
    #[serde(deserialize_with = "within::<_, _, 0, 10_000>")]
    pub repeat_delay_ms: i32,
    #[serde(deserialize_with = "within::<_, _, 0, 1000>")]
    pub repeat_rate: i32,
}

impl Default for Keyboard {
    fn default() -> Self {
        let [layout, variant, model, options] = Default::default();
        Self { layout, variant, model, options, repeat_delay_ms: 500, repeat_rate: 25 }
    }
}

keyword_enum! {
    #[derive(Default)]
    pub enum Acceleration {
        #[default]
        Adaptive = "adaptive",
        Flat = "flat",
    }
}

keyword_enum! {
    #[derive(Default)]
    pub enum ClickMethod {
        #[default]
        Auto = "auto",
        ButtonAreas = "button-areas",
        Clickfinger = "clickfinger",
    }
}

keyword_enum! {
    #[derive(Default)]
    pub enum ScrollMethod {
        #[default]
        Auto = "auto",
        TwoFinger = "two-finger",
        Edge = "edge",
        None = "none",
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Touchpad {
    pub tap_to_click: bool,
    pub natural_scroll: bool,
    pub disable_while_typing: bool,
    pub click_method: ClickMethod,
    pub scroll_method: ScrollMethod,
    pub left_handed: bool,
    #[serde(deserialize_with = "within::<_, _, -1, 1>")]
    pub speed: f64,
    pub acceleration: Acceleration,
    pub turn_with_screen: bool,
}

impl Default for Touchpad {
    fn default() -> Self {
        Self {
            tap_to_click: true,
            natural_scroll: true,
            disable_while_typing: true,
            click_method: ClickMethod::Auto,
            scroll_method: ScrollMethod::Auto,
            left_handed: false,
            speed: 0.0,
            acceleration: Acceleration::Adaptive,
            turn_with_screen: false,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Mouse {
    pub natural_scroll: bool,
    pub left_handed: bool,
    pub middle_emulation: bool,
    #[serde(deserialize_with = "within::<_, _, -1, 1>")]
    pub speed: f64,
    pub acceleration: Acceleration,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Cursor {
    pub theme: String,
    #[serde(deserialize_with = "within::<_, _, 8, 256>")]
    pub size: u32,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { theme: String::new(), size: 24 }
    }
}

/// What a swipe in from each edge does, as the user holds the device.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Gestures {
    pub bottom: Action,
    pub left: Action,
    pub top: Action,
    pub right: Action,
    #[serde(deserialize_with = "within::<_, _, 0, 200>")]
    pub edge_width: u32,
    pub three_fingers: bool,
}

impl Default for Gestures {
    fn default() -> Self {
        Self {
            bottom: Action::Overview,
            left: Action::Previous,
            top: Action::Launcher,
            right: Action::Keyboard,
            edge_width: 20,
            three_fingers: true,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct OutputConfig {
    pub name: Pattern,
    pub enabled: Option<bool>,
    pub mode: Option<Mode>,
    #[serde(default, deserialize_with = "values::scale")]
    pub scale: Option<f64>,
    #[serde(default, deserialize_with = "values::position")]
    pub position: Option<[i32; 2]>,
    pub transform: Option<Rotation>,
    pub built_in: Option<bool>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct WindowRule {
    pub app_id: Option<Pattern>,
    pub title: Option<Pattern>,
    pub orientation: Option<Orientation>,
    pub animation: Option<Style>,
    #[serde(alias = "float")]
    pub floating: Option<bool>,
    pub touch_as_pointer: Option<bool>,
    pub long_press_menu: Option<bool>,
}

impl Config {
    /// All matching rules merged; a later rule wins where two set the same key.
    pub fn rule_for(&self, app_id: &str, title: &str) -> WindowRule {
        let fits =
            |pattern: &Option<Pattern>, text| pattern.as_ref().is_none_or(|p| p.matches(text));
        let matching =
            self.window_rule.iter().filter(|r| fits(&r.app_id, app_id) && fits(&r.title, title));
        matching.fold(WindowRule::default(), |merged, rule| WindowRule {
            orientation: rule.orientation.or(merged.orientation),
            animation: rule.animation.or(merged.animation),
            floating: rule.floating.or(merged.floating),
            touch_as_pointer: rule.touch_as_pointer.or(merged.touch_as_pointer),
            long_press_menu: rule.long_press_menu.or(merged.long_press_menu),
            ..merged
        })
    }

    /// The last `[[output]]` table that names this output, or an empty one.
    pub fn output_for(&self, name: &str) -> OutputConfig {
        self.output.iter().rfind(|output| output.name.matches(name)).cloned().unwrap_or_default()
    }
}
