//! What more than one control, key or request of the compositor's can do.

use super::facts::Level;
use super::screens::controls::Page;
use super::screens::settings::Section;
use super::services::prompt::Reply;
use super::services::{News, layouts, pictures};
use super::wayland::Role;
use super::{OpenControls, Ui, now};
use crate::util::store;
use std::path::PathBuf;
use std::time::Duration;
use wayland_client::protocol::wl_output::WlOutput;

const NETWORKS_PACE: Duration = Duration::from_secs(2);
const READINGS_FOR_A_SCAN: u32 = 8;

/// An empty file, which is there once the gestures have been explained.
fn hints_mark() -> Option<PathBuf> {
    Some(store::folder()?.join("gestures-explained"))
}

pub fn were_hints_read() -> bool {
    hints_mark().is_some_and(|mark| mark.exists())
}

fn remember_hints_read() -> std::io::Result<()> {
    let Some(mark) = hints_mark() else { return Ok(()) };
    mark.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    std::fs::write(mark, "")
}

impl Ui {
    pub fn dismiss_hints(&mut self) {
        self.home.iter_mut().for_each(|home| home.shows_hints = false);
        if let Err(error) = remember_hints_read() {
            tracing::warn!("the gestures will be explained again: {error}");
        }
    }

    /// Undoes the last step: a prompt, a page of the controls, a menu, a search, the hints or the raised home.
    pub fn go_back(&mut self) {
        if let Some(prompt) = self.prompts.last_mut() {
            return prompt.reply(Reply::Cancel);
        }
        match (self.controls.as_ref().map(|controls| &controls.page), &self.home) {
            (Some(_), _) if self.facts.settings.scale_on_trial => {
                self.compositor.tell("try-scale", "")
            }
            (Some(Page::Settings(section)), _) if *section != Section::Top => {
                self.turn_to(Page::Settings(section.parent()))
            }
            (Some(Page::Main | Page::Settings(_)), _) => self.close_controls(),
            (Some(Page::Forgetting(_)), _) => self.turn_to(Page::Wifi),
            (Some(_), _) => self.turn_to(Page::Main),
            (_, Some(home)) if home.menu.is_some() => self.close_menu(),
            (_, Some(home)) if home.query().has_cursor => self.end_search(),
            (_, Some(home)) if home.shows_hints && !self.is_home_raised => self.dismiss_hints(),
            _ => self.lower_home(),
        }
    }

    pub fn toggle_home(&mut self) {
        self.close_controls();
        if self.is_home_raised || !self.wayland.windows.any_in_view() {
            self.lower_home();
        } else {
            self.is_home_raised = true;
        }
    }

    pub fn lower_home(&mut self) {
        self.is_home_raised = false;
        self.end_search();
    }

    pub fn begin_search(&mut self) {
        self.is_home_raised |= self.wayland.windows.any_in_view();
        self.home.iter_mut().for_each(|home| home.begin_search());
    }

    pub fn end_search(&mut self) {
        self.home.iter_mut().for_each(|home| home.end_search());
        self.client.views.entry(Role::Home).and_modify(|view| view.drop_focus());
        self.wayland.text_input.disable();
    }

    pub fn open_controls(&mut self, output: Option<WlOutput>) {
        if self.controls.is_none() && self.prompts.is_empty() && !self.facts.status.session_locked {
            self.controls = Some(OpenControls { output, page: Page::Main, networks_due: None });
            self.facts.opened_with_news = !self.facts.notifications.is_empty();
            self.facts.find_programs();
            self.services.read_levels_and_power();
        }
    }

    /// It beats this key of the config.
    pub fn set(&self, key: &str, value: impl Into<toml::Value>) {
        self.compositor.tell("set", &format!("{key} {}", value.into()));
    }

    pub fn open_settings(&mut self) {
        self.open_controls(None);
        self.turn_to(Page::Settings(Section::Top));
        self.services.find_out(|| News::Wallpapers(pictures::wallpapers()));
        self.services.find_out(|| News::Layouts(layouts::all()));
    }

    pub fn turn_to(&mut self, page: Page) {
        let Some(controls) = &mut self.controls else { return };
        let shows_networks = matches!(page, Page::Wifi | Page::Forgetting(_));
        if shows_networks {
            controls.networks_due.get_or_insert((now(), 0));
        } else if controls.networks_due.take().is_some() {
            self.services.wifi.read(false);
        }
        let is_calibration = page == Page::Settings(Section::Calibration);
        controls.page = page;
        self.end_calibration();
        if is_calibration {
            self.begin_calibration();
        }
    }

    /// Keeps their list fresh while it shows.
    pub fn watch_networks(&mut self, now: Duration) {
        let watch = self.controls.as_mut().and_then(|controls| controls.networks_due.as_mut());
        let Some((due, count)) = watch else { return };
        if now >= *due {
            if *count % READINGS_FOR_A_SCAN == 0 {
                self.services.wifi.scan();
            }
            self.services.wifi.read(true);
            (*due, *count) = (now + NETWORKS_PACE, *count + 1);
        }
        self.wakeup.request(*due);
    }

    pub fn close_controls(&mut self) {
        self.turn_to(Page::Main);
        self.controls = None;
    }

    pub fn set_level(&mut self, level: Level, value: f32) {
        let value = (value.clamp(0.0, 1.0) * 100.0).round() / 100.0;
        if self.facts.level(level).is_some_and(|old| old != value) {
            self.facts.set_level(level, Some(value));
            self.services.set_level(level, value);
        }
    }
}
