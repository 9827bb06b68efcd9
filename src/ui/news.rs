//! What the UI makes of news from the compositor and the machine.

use super::compositor::{Event, Request};
use super::facts::Level;
use super::home::Home;
use super::screens::toast::Toast;
use super::services::{News, Order};
use super::wayland::Role;
use super::{Ui, now};
use crate::client::{battery::Battery, clock};
use crate::look::{Appearance, Look, Scheme};
use serde_json::json;
use std::time::Duration;

const LEVEL_TIME: Duration = Duration::from_millis(1800);
const NOTE_TIME: Duration = Duration::from_secs(5);
/// Percent by which a battery seems to rise with no charge.
const GAUGE_NOISE: u8 = 3;

/// Warns when the battery gets low, and again when it is nearly empty. It stays until it is tapped,
/// since the screen may be off.
#[derive(Debug, Default)]
pub struct BatteryWarning {
    /// How grave the last warning was.
    stage: u8,
    pub is_shown: bool,
}

impl BatteryWarning {
    fn follow(&mut self, battery: Option<Battery>) {
        let Some(battery) = battery.filter(|battery| !battery.is_plugged_in) else {
            *self = Self::default();
            return;
        };
        let stage_at = |percent| {
            let battery = Battery { percent, ..battery };
            u8::from(battery.is_low()) + u8::from(battery.is_nearly_empty())
        };
        // It may have been charged in its sleep, and unplugged before it woke.
        self.stage = self.stage.min(stage_at(battery.percent.saturating_sub(GAUGE_NOISE)));
        let stage = stage_at(battery.percent);
        self.is_shown = self.is_shown && self.stage > 0 || stage > self.stage;
        self.stage = self.stage.max(stage);
    }
}

impl Ui {
    pub fn hear_compositor(&mut self, event: Event) {
        match event {
            Event::Status(status) => {
                if status.session_locked || status.overview && !self.facts.status.overview {
                    self.close_controls();
                    self.lower_home();
                }
                if status.session_locked {
                    self.prompts.iter_mut().for_each(|prompt| prompt.dialogue.wipe());
                }
                self.services.is_unlocked.set(!status.session_locked);
                let old = &self.facts.status;
                if status.wallpaper != old.wallpaper || old.session_locked && !status.session_locked
                {
                    self.backdrops.look_again();
                }
                self.look = Look::new(status.appearance);
                self.facts.status = *status;
                self.follow_text_field();
            }
            Event::Settings(settings) => {
                if settings.serves_notifications != self.facts.settings.serves_notifications {
                    self.notifications.set_wanted(settings.serves_notifications);
                }
                self.facts.settings = *settings;
            }
            Event::Config => self.backdrops.look_again(),
            Event::Media { key } => self.services.players.press(key),
            Event::WillTurn { serial, output, width, height } => {
                self.prepare_for_turn(serial, &output, (width, height))
            }
            Event::Ui { request: Request::ToggleHome } => self.toggle_home(),
            Event::Ui { request: Request::ShowControls } => self.open_controls(None),
            Event::Ui { request: Request::HideControls } => self.close_controls(),
            Event::Ui { request: Request::Back } => self.go_back(),
            Event::AtRest => self.capture(),
            Event::Ui { request: Request::PowerOff } => self.services.order(Order::PowerOff),
            Event::LaunchFailed { error } => self.report_failure("launch-failed", &error),
            Event::Ui { request: Request::ShowVolume } => self.show_level(Level::Volume),
            Event::Ui { request: Request::ShowBrightness } => self.show_level(Level::Brightness),
        }
    }

    pub fn hear_machine(&mut self, news: News) {
        match news {
            News::Apps(apps) => {
                self.artwork.retry_missing_icons();
                let home =
                    self.home.get_or_insert_with(|| Home::load(!super::actions::were_hints_read()));
                home.set_apps(apps);
                self.facts.find_programs();
            }
            News::Appearance { text_scale, prefers_light } => {
                let scheme = if prefers_light == Some(true) { Scheme::Light } else { Scheme::Dark };
                // It comes back in the status, with what the config says over it.
                let appearance =
                    Appearance { scheme, text_scale: text_scale.unwrap_or(1.0) as f32 };
                let appearance = Look::new(appearance).appearance();
                self.compositor
                    .send(json!({ "command": "set-appearance", "appearance": appearance }));
            }
            News::Battery(battery) => {
                self.facts.battery = battery;
                self.battery_warning.follow(battery);
            }
            News::Network(network) => self.facts.network = network,
            News::Wifi(wifi) => self.facts.wifi = wifi,
            News::Prompt(id, step) => self.follow_prompt(id, step),
            News::Power { can_sleep, can_power_off } => {
                self.facts.can_sleep = can_sleep;
                self.facts.can_power_off = can_power_off;
            }
            // The finger is ahead of what was read.
            News::Level(level, Some(_))
                if self
                    .client
                    .views
                    .get(&Role::Controls)
                    .is_some_and(|it| it.is_pressed(level.id())) => {}
            News::Level(level, value) => self.facts.set_level(level, value),
            News::Unheard(app) => self.open_app(&app),
            News::Track(track) => self.facts.track = track,
            News::Wallpapers(paths) => self.facts.wallpapers = paths,
            News::Layouts(layouts) => self.facts.layouts = layouts,
            News::Measured(measured) => self.hear_of_pose(measured),
            News::Screenshot(path) => {
                let folder = path.parent().and_then(|it| it.file_name()).unwrap_or_default();
                self.toast =
                    Some((Toast::Screenshot(folder.display().to_string()), now() + NOTE_TIME));
            }
            News::Failure(cause) => self.report_failure("failed", &cause),
        }
    }

    /// A window has opened, or another has come to the front.
    pub fn hear_of_app(&mut self) {
        self.lower_home();
        if let Some(home) = &mut self.home {
            home.starting = None;
        }
    }

    pub fn read_clock(&mut self) {
        self.facts.time = clock::time();
        self.facts.date = clock::date();
    }

    /// `message` is an id in the catalogues.
    pub fn report_failure(&mut self, message: &'static str, cause: &str) {
        tracing::warn!("{cause}");
        self.toast = Some((Toast::Failure(message, cause.into()), now() + NOTE_TIME));
        if let Some(home) = &mut self.home {
            home.starting = None;
        }
    }

    fn show_level(&mut self, level: Level) {
        self.services.follow_key(level);
        self.toast = Some((Toast::Level(level), now() + LEVEL_TIME));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_warning_comes_once_until_the_next_charge() {
        let mut warning = BatteryWarning::default();
        let mut warns = |percent, is_plugged_in| {
            warning.follow(Some(Battery { percent, is_plugged_in }));
            std::mem::take(&mut warning.is_shown)
        };
        let draining = [50, 11, 10, 11, 10, 6, 5, 4].map(|percent| warns(percent, false));
        assert_eq!(draining, [false, false, true, false, false, false, true, false]);
        assert_eq!([warns(4, true), warns(8, false)], [false, true]);
        assert_eq!(
            [100, 50, 9, 4].map(|percent| warns(percent, false)),
            [false, false, true, true]
        );
        for percent in [100, 4, 100] {
            warning.follow(Some(Battery { percent, is_plugged_in: false }));
            assert_eq!(warning.is_shown, percent == 4);
        }
    }
}
