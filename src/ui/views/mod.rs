//! How each surface is laid out. Nothing here knows Wayland, or does anything.

pub mod bar;
pub mod controls;
mod hints;
pub mod home;
pub mod toast;

use super::services::{Battery, Network, programs};
use controls::Button;

/// The least width and height of anything that a finger is to hit.
pub const FINGER: f32 = 48.0;

/// Something that answers to a tap, a click or the Enter key.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// Keeps a tap from what is beneath.
    Nothing,
    ToggleHome,
    OpenControls,
    CloseControls,
    Search,
    ClearSearch,
    /// By its place among the installed apps.
    App(usize),
    DismissHints,
    Button(Button),
    Slider(Level),
    Confirm(Button),
    Cancel,
    DismissToast,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Brightness,
    Volume,
}

/// What is known of the machine. `None` is for what it lacks.
#[derive(Debug, Default)]
pub struct Facts {
    pub time: String,
    pub date: String,
    pub battery: Option<Battery>,
    pub network: Option<Network>,
    /// From 0 to 1.
    pub brightness: Option<f32>,
    /// From 0, which is also muted, to 1.
    pub volume: Option<f32>,
    pub can_sleep: bool,
    pub can_power_off: bool,
    pub wifi_settings: Option<&'static [&'static str]>,
    pub bluetooth_settings: Option<&'static [&'static str]>,
    pub status: super::compositor::Status,
}

impl Facts {
    pub fn level(&self, level: Level) -> Option<f32> {
        match level {
            Level::Brightness => self.brightness,
            Level::Volume => self.volume,
        }
    }

    pub fn set_level(&mut self, level: Level, value: Option<f32>) {
        match level {
            Level::Brightness => self.brightness = value,
            Level::Volume => self.volume = value,
        }
    }

    /// Looks for the programs that some of the controls need.
    pub fn find_programs(&mut self) {
        self.wifi_settings = programs::wifi_settings();
        self.bluetooth_settings = programs::bluetooth_settings();
    }
}

/// The targets to mark.
#[derive(Debug, Clone, Copy, Default)]
pub struct Marks {
    /// Under a finger or the pointer.
    pub touched: Option<Target>,
    /// Chosen with the keys.
    pub focused: Option<Target>,
}

impl Marks {
    pub fn has(self, target: Target) -> bool {
        self.touched == Some(target) || self.focused == Some(target)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::apps::App;
    use crate::artwork::Artwork;
    use crate::ui::draw::Drawing;
    use std::time::Duration;

    #[test]
    fn every_target_suits_a_finger_and_is_in_reach() {
        let artwork = Artwork::new(calloop::ping::make_ping().unwrap().0);
        let mut facts = Facts {
            brightness: Some(0.5),
            volume: Some(0.5),
            can_sleep: true,
            can_power_off: true,
            wifi_settings: Some(&[]),
            bluetooth_settings: Some(&[]),
            ..Facts::default()
        };
        facts.status.can_lock = true;
        facts.status.has_keyboard = true;
        let mut home = home::Home::new(true);
        home.set_apps(vec![App { is_listed: true, keywords: "a".into(), ..App::default() }]);
        for output in [(360, 720), (640, 400), (550, 880), (800, 1280), (1368, 912), (3840, 2160)] {
            let mut drawings = vec![Drawing::new(&artwork, (output.0, bar::HEIGHT), 1.0)];
            bar::draw(&mut drawings[0], &facts, Marks::default());
            for query in ["", "a"] {
                home.set_query(query.into());
                let mut drawing = Drawing::new(&artwork, (output.0, output.1 - bar::HEIGHT), 1.0);
                home.draw(&mut drawing, &[], Marks::default(), Duration::ZERO);
                drawings.push(drawing);
            }
            for asking in [None, Some(Button::PowerOff)] {
                let layout = controls::Layout::new(&facts, asking, output);
                assert!(layout.size.0 <= output.0 && layout.top + layout.size.1 <= output.1);
                let mut drawing = Drawing::new(&artwork, layout.size, 1.0);
                layout.draw(&mut drawing, &facts, Marks::default());
                drawings.push(drawing);
            }
            for Drawing { targets, bounds, .. } in drawings {
                assert!(targets.len() >= 2);
                for (target, area) in targets {
                    let fits =
                        area.x >= 0.0 && area.right() <= bounds.w && area.bottom() <= bounds.h;
                    assert!(
                        fits && area.w.min(area.h) >= 48.0,
                        "{target:?} is {area:?} on {output:?}"
                    );
                }
            }
        }
    }
}
