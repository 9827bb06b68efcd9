//! What `status` answers and the `status` event carries. docs/ipc.md describes each field.

use crate::look::Appearance;
use crate::rotation::Rotation;
use crate::rotation::orientation::Shape;
use crate::rotation::policy::Rule;
use crate::rotation::transition::Phase;
use crate::sensor::SourceKind;
use crate::util::keywords::keyword_enum;
use serde::{Deserialize, Serialize};

/// A field may be missing: after an upgrade, a new UI can meet the old compositor.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Status {
    /// The main output's, as are `phase`, `rule` and `reason`.
    pub transform: Rotation,
    pub phase: Phase,
    /// The rotation, not the session.
    pub locked: bool,
    /// By an undo.
    pub held: bool,
    pub suggestion: Option<Rotation>,
    /// Whether an app is in use that `keep` would turn the panel for, and the shape that it has.
    pub can_keep: bool,
    pub kept: Option<Shape>,
    pub rule: Rule,
    pub reason: String,
    pub sensor: SourceKind,
    pub sensor_detail: String,
    pub pose: Option<Rotation>,
    /// `None` if nothing tells.
    pub tablet_mode: Option<bool>,
    pub session_locked: bool,
    pub can_lock: bool,
    pub lock_problem: Option<String>,
    pub touch: bool,
    pub overview: bool,
    /// Whether it is wanted, and whether there is a display for it.
    pub mirror: bool,
    pub can_mirror: bool,
    pub kiosk: bool,
    /// `None` without a light sensor and a backlight.
    pub auto_brightness: Option<bool>,
    /// The on-screen one: whether it shows, and whether there is one.
    pub keyboard: bool,
    pub has_keyboard: bool,
    /// The output on which a registered keyboard should show now.
    pub wants_keyboard_on: Option<String>,
    /// `None` unless a field has the keys, and its app says so.
    pub text_field: Option<Purpose>,
    pub appearance: Appearance,
    pub wallpaper: Option<String>,
    pub glance: Glance,
    pub x11_display: Option<String>,
    pub outputs: Vec<OutputStatus>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OutputStatus {
    pub name: String,
    pub built_in: bool,
    pub enabled: bool,
    /// It shows the built-in panel, and is not `enabled`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub mirror: bool,
    pub powered: bool,
    /// The panel's, in pixels.
    pub width: i32,
    pub height: i32,
    pub scale: f64,
    pub x: i32,
    pub y: i32,
    pub transform: Rotation,
    pub phase: Phase,
}

/// What the lock screen may show of the session.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Glance {
    pub notifications: u32,
    pub track: Option<Track>,
}

/// What a media player plays, or has paused.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Track {
    pub title: String,
    pub artist: String,
    pub is_playing: bool,
    /// Between playing and paused.
    pub can_toggle: bool,
    pub has_previous: bool,
    pub has_next: bool,
}

#[cfg(test)]
impl Track {
    pub fn made_up() -> Self {
        let (title, artist) = ("Clair de lune".into(), "Claude Debussy".into());
        Self {
            title,
            artist,
            is_playing: true,
            can_toggle: true,
            has_previous: true,
            has_next: true,
        }
    }
}

keyword_enum! {
    /// What a player is asked to do.
    pub enum MediaKey {
        Previous = "previous",
        PlayPause = "play-pause",
        Next = "next",
    }
}

/// What a text field is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    Email,
    Url,
    Terminal,
    Number,
    Phone,
    Password,
    Pin,
    #[serde(other)]
    Text,
}

impl OutputStatus {
    /// Of the upright picture, in logical pixels.
    pub fn size(&self) -> (f32, f32) {
        let logical = |pixels: i32| (f64::from(pixels) / self.scale) as f32;
        let (width, height) = (logical(self.width), logical(self.height));
        if self.transform.is_sideways() { (height, width) } else { (width, height) }
    }
}

impl Status {
    /// Of the picture on the built-in panel.
    pub fn shape(&self) -> Option<Shape> {
        let panel = self.outputs.iter().find(|output| output.built_in)?;
        Some(if panel.transform.is_sideways() {
            Shape::of(panel.height, panel.width)
        } else {
            Shape::of(panel.width, panel.height)
        })
    }
}

impl Default for Status {
    fn default() -> Self {
        Self {
            transform: Rotation::Normal,
            phase: Phase::Idle,
            locked: false,
            held: false,
            suggestion: None,
            can_keep: false,
            kept: None,
            rule: Rule::Default,
            reason: String::new(),
            sensor: SourceKind::None,
            sensor_detail: String::new(),
            pose: None,
            tablet_mode: None,
            session_locked: false,
            can_lock: false,
            lock_problem: None,
            touch: false,
            overview: false,
            mirror: false,
            can_mirror: false,
            kiosk: false,
            auto_brightness: None,
            keyboard: false,
            has_keyboard: false,
            wants_keyboard_on: None,
            text_field: None,
            appearance: Appearance::default(),
            wallpaper: None,
            glance: Glance::default(),
            x11_display: None,
            outputs: Vec::new(),
        }
    }
}

impl Default for OutputStatus {
    fn default() -> Self {
        Self {
            name: String::new(),
            built_in: false,
            enabled: false,
            mirror: false,
            powered: false,
            width: 0,
            height: 0,
            scale: 1.0,
            x: 0,
            y: 0,
            transform: Rotation::Normal,
            phase: Phase::Idle,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn the_released_form_is_read_and_written_unchanged() {
        let released = json!({
            "transform": "90", "phase": "animating", "locked": true, "suggestion": null,
            "rule": "lock", "reason": "why", "sensor": "fake", "sensor_detail": "which",
            "pose": "180", "tablet_mode": null, "session_locked": false, "can_lock": true,
            "lock_problem": null, "touch": true, "overview": false, "keyboard": false,
            "has_keyboard": true, "x11_display": null,
            "outputs": [{
                "name": "DSI-1", "built_in": true, "enabled": true, "powered": false,
                "width": 800, "height": 1280, "scale": 2.0, "x": 0, "y": 4,
                "transform": "90", "phase": "idle",
            }],
        });
        let written = serde_json::to_value(Status::deserialize(&released).unwrap()).unwrap();
        for (field, value) in released.as_object().unwrap() {
            assert_eq!(written.get(field), Some(value));
        }
    }

    #[test]
    fn fields_of_other_versions_may_be_missing_or_unknown() {
        let other = json!({ "locked": true, "new": 1, "outputs": [{ "name": "DSI-1" }] });
        let status = Status::deserialize(other).unwrap();
        assert!(status.locked);
        assert_eq!(status.outputs[0].name, "DSI-1");
    }
}
