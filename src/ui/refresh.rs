//! The UI's one pass: it arranges the surfaces, and gives each its tree and its picture.

use super::prompts::OpenPrompt;
use super::screens::controls::Page;
use super::screens::{bar, controls, home, notifications, pressed, prompt, settings, toast};
use super::surfaces::{MARGIN, TOAST_LIFT};
use super::wayland::{Role, Spec};
use super::{Ui, keyboard, now};
use crate::apps;
use crate::client;
use crate::look::Tone;
use crate::session::programs::LONGEST_START;
use crate::toolkit::shape::{Drawing, Paint};
use crate::toolkit::{Backdrop, Node, Point};
use crate::util::clock::Wakeup;
use std::time::Duration;

const WIDEST_TOAST: f32 = 560.0;
const ROOM_BELOW_BAR: f32 = 720.0;
/// A mouse can move a thousand times a second, and the home's tree is large.
const HOME_PACE: Duration = Duration::from_millis(8);
const WALLPAPER_PATIENCE: Duration = Duration::from_millis(500);
const TIDY_DELAY: Duration = Duration::from_secs(2);

impl Ui {
    pub fn refresh(&mut self) {
        let now = now();
        self.wakeup = Wakeup::default();
        self.obey_reader();
        let next_repeat = client::repeat_key(self, now);
        self.wakeup.request(next_repeat);
        let next_hold = client::hold_presses(self);
        self.wakeup.request(next_hold);
        self.advance_keyboard(now);
        self.watch_networks(now);
        self.refresh_prompts(now);
        self.refresh_notifications(now);
        self.expire(now);
        if !self.is_keyboard_only
            && let Some(path) = self.backdrops.refresh(&self.facts.status, &self.artwork, now)
        {
            self.report_failure("wallpaper-failed", &format!("cannot decode {path}"));
        }
        // Their trees decide their sizes.
        self.lay_out(Role::Controls, now);
        self.lay_out(Role::Toast, now);
        self.lay_out(Role::Banner, now);
        let wanted = self.wanted_surfaces();
        for role in self.wayland.arrange(&mut self.client, &wanted) {
            // The home stays where it was scrolled to.
            if role != Role::Home {
                self.client.views.remove(&role);
                self.tidy_at = Some(now + TIDY_DELAY);
            }
        }
        for (role, _) in &wanted {
            self.draw(*role, now);
        }
        self.prepare_capture();
        self.tell_reader(&wanted, now);
        self.wakeup.request(self.tidy_at);
    }

    fn expire(&mut self, now: Duration) {
        self.toast.take_if(|(_, until)| now >= *until);
        self.wakeup.request(self.toast.as_ref().map(|(_, until)| *until));
        if let Some(home) = &mut self.home {
            home.starting.take_if(|(_, since)| now >= *since + LONGEST_START);
            self.wakeup.request(home.starting.as_ref().map(|(_, since)| *since + LONGEST_START));
        }
        if self.tidy_at.take_if(|at| now >= *at).is_some() {
            self.client.sheets.entry(Role::Home).and_modify(|it| it.free_spare_buffers());
            crate::render::return_freed_memory();
        }
    }

    /// Gives the surface's view its tree, unless it is not wanted or its room is unknown.
    fn lay_out(&mut self, role: Role, now: Duration) -> Option<()> {
        let size_of = |role| self.client.size_of(role).map(|(w, h)| (w as f32, h as f32));
        let inside =
            |(width, height): Point| (width - 2.0 * MARGIN as f32, height - 2.0 * MARGIN as f32);
        let room = match role {
            Role::Controls => {
                let (width, height) = inside(size_of(Role::Scrim)?);
                // Its top stays where it is from page to page, unless height is scarce.
                let is_low = height < ROOM_BELOW_BAR * self.look.text_scale;
                (width, if is_low { height } else { height - bar::height(self.look) as f32 })
            }
            Role::Toast => {
                let (width, height) = inside(self.least_output()?);
                (width.min(WIDEST_TOAST * self.look.text_scale), height - TOAST_LIFT as f32)
            }
            Role::Banner => {
                self.least_output().map(|(width, height)| (width, height - MARGIN as f32))?
            }
            _ => size_of(role)?,
        };
        let (facts, look) = (&self.facts, self.look);
        let root = match role {
            Role::Bar(output) => bar::tree(facts, output, room.0, look),
            Role::Home => {
                let home = self.home.as_mut()?;
                home.menu.take_if(|menu| menu.room != room);
                let windows = self.wayland.windows.app_ids();
                let running: Vec<_> =
                    windows.filter_map(|id| apps::owner_of(home.apps(), id)).collect();
                let wallpaper =
                    self.client.name_of_output(role).and_then(|it| self.backdrops.on(it));
                let top = bar::height(look) as f32;
                let backdrop =
                    wallpaper.map(|wallpaper| Backdrop { wallpaper, top, brightness: 255 });
                home::tree(home, &running, room, look).backdrop(backdrop)
            }
            Role::Scrim => Node::empty().whole().on_press(pressed(Ui::close_controls)),
            Role::Controls => match &self.controls.as_ref()?.page {
                Page::Settings(section) => {
                    settings::tree(section, facts, self.home.as_ref(), room, look)
                }
                page => controls::tree(facts, page, room, look),
            },
            Role::Prompt => {
                let OpenPrompt { id, asker, dialogue, .. } = self.prompts.last()?;
                prompt::tree(*id, asker, dialogue, self.client.keys.has_caps_lock(), room, look)
            }
            Role::Keyboard => {
                self.keyboard.keys.resize(room);
                keyboard::tree(&self.keyboard.keys, look)
            }
            Role::Banner => notifications::banner(facts.banner.as_ref()?, room.0, look),
            Role::Toast => toast::tree(&self.shown_toast()?, facts, look),
        };
        self.client.views.entry(role).or_default().show(root, room, look, &self.artwork, now);
        Some(())
    }

    /// Makes a view's tree follow the state at once, for a key that comes within a frame.
    pub fn catch_up(&mut self, role: Role) {
        self.lay_out(role, now());
    }

    fn draw(&mut self, role: Role, now: Duration) {
        let Some(scale) = self.client.ready_to_draw(role) else { return };
        if role == Role::Keyboard && self.keyboard.is_between_shapes() {
            return;
        }
        if role == Role::Home {
            let is_blank = self.client.sheets.get(&role).is_some_and(|it| it.is_blank());
            let patience = if is_blank { WALLPAPER_PATIENCE } else { Duration::ZERO };
            if let Some(until) = self.backdrops.awaited_until(patience, now) {
                return self.wakeup.request(until);
            }
            if now < self.home_due {
                return self.wakeup.request(self.home_due);
            }
            self.home_due = now + HOME_PACE;
        }
        if !matches!(role, Role::Controls | Role::Toast | Role::Banner) {
            self.lay_out(role, now);
        }
        let Some(view) = self.client.views.get(&role) else { return };
        if let Some(until) = view.awaits_font(now) {
            return self.wakeup.request(until);
        }
        let mut drawing = view.paint(scale, &self.artwork, now);
        if role == Role::Scrim {
            // One pixel, which the compositor stretches.
            drawing = Drawing::new((1, 1));
            drawing.cover(Paint::Rounded { colour: self.look.colour(Tone::Scrim), radius: 0 });
        }
        // It is as wide as the output, so that it can be swiped across that.
        if let Some(area) = view.area_of(notifications::BANNER, now) {
            self.client.take_input_in(role, area);
        }
        match self.client.present(role, drawing) {
            Ok(true) if role == Role::Home => self.tidy_at = Some(now + TIDY_DELAY),
            Ok(_) => {}
            Err(error) => tracing::warn!("cannot draw the {role:?}: {error:#}"),
        }
    }

    fn tell_reader(&mut self, surfaces: &[(Role, Spec)], now: Duration) {
        // Each step of a scroll would move every node of its list.
        if self.client.views.values().any(|view| view.is_scrolling(now)) {
            return;
        }
        let surfaces = if self.facts.status.session_locked { &[] } else { surfaces };
        let keyed = self.client.devices.has_keys.then(|| self.keyed_role());
        let origins: Vec<_> =
            surfaces.iter().map(|(role, spec)| self.origin(*role, spec)).collect();
        self.reader.update(keyed.is_some(), |description| {
            for ((role, _), origin) in surfaces.iter().zip(origins) {
                if let Some(view) = self.client.views.get(role) {
                    description.add(view, origin, keyed == Some(*role), now);
                }
            }
        });
    }
}
