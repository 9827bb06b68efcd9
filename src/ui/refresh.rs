//! The UI's one pass: which surfaces there should be, where, and what they show.

use super::draw::{Drawing, Paint};
use super::views::controls::Layout;
use super::views::toast::Toast;
use super::views::{Marks, Target, bar};
use super::wayland::{Role, Spec};
use super::{Ui, now};
use crate::apps;
use crate::session::programs::LONGEST_START;
use crate::util::clock::Wakeup;
use std::time::Duration;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_shell_v1::Layer;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_surface_v1::{
    Anchor, KeyboardInteractivity,
};

const FADE_IN: Duration = Duration::from_millis(140);
const SCRIM_ALPHA: f32 = 120.0;
const TIDY_DELAY: Duration = Duration::from_secs(2);

impl Ui {
    pub fn refresh(&mut self) {
        let now = now();
        self.wakeup = Wakeup::default();
        self.repeat_key(now);
        self.expire(now);
        let wanted = self.wanted_surfaces();
        for role in self.wayland.arrange(&wanted) {
            self.contacts.forget_surface(role);
        }
        for (role, _) in wanted {
            self.draw(role, now);
        }
        // After the controls have gone, so that they are not in the picture.
        self.wayland.capture();
        self.wakeup.request(self.tidy_at);
    }

    fn expire(&mut self, now: Duration) {
        self.toast.take_if(|(_, until)| now >= *until);
        self.wakeup.request(self.toast.as_ref().map(|(_, until)| *until));
        if let Some(home) = &mut self.home {
            home.starting.take_if(|(_, since)| now >= *since + LONGEST_START);
            self.wakeup.request(home.starting.map(|(_, since)| since + LONGEST_START));
        }
        if self.tidy_at.take_if(|at| now >= *at).is_some() {
            self.wayland.free_spare_buffers(Role::Home);
            crate::render::return_freed_memory();
        }
    }

    /// Within a layer, bottom first.
    fn wanted_surfaces(&self) -> Vec<(Role, Spec)> {
        // Only the topmost layer shows over a fullscreen app.
        let is_called_for = self.is_home_raised || self.controls.is_some();
        let bars = self.wayland.outputs.iter().map(|output| {
            let spec = Spec {
                output: Some(output.handle.clone()),
                layer: if is_called_for { Layer::Overlay } else { Layer::Top },
                zone: bar::HEIGHT as i32,
                ..Spec::new(Anchor::Top | Anchor::Left | Anchor::Right, (0, bar::HEIGHT))
            };
            (Role::Bar(output.global), spec)
        });
        let mut wanted: Vec<_> = bars.collect();
        if wanted.is_empty() {
            return wanted;
        }
        wanted.extend(self.home_spec().map(|spec| (Role::Home, spec)));
        if let Some(controls) = &self.controls {
            let output = controls.output.clone();
            wanted.push((
                Role::Scrim,
                Spec { output: output.clone(), ..Spec::new(Anchor::all(), (0, 0)) },
            ));
            wanted.extend(self.controls_layout().map(|Layout { size, top, .. }| {
                let keyboard = KeyboardInteractivity::Exclusive;
                (
                    Role::Controls,
                    Spec { output, margin: top, keyboard, ..Spec::new(Anchor::Top, size) },
                )
            }));
        }
        wanted.extend(self.shown_toast().map(|toast| {
            (Role::Toast, Spec { margin: 32, zone: 0, ..Spec::new(Anchor::Bottom, toast.size()) })
        }));
        wanted
    }

    /// The home is the desktop of the built-in output, and has no surface while an app covers that.
    /// Raised, it lies over the apps of the output in use.
    fn home_spec(&self) -> Option<Spec> {
        let (outputs, windows) = (&self.wayland.outputs, &self.wayland.windows);
        self.home.as_ref()?;
        let built_in = self.facts.status.outputs.iter().find(|output| output.built_in);
        let main =
            outputs.iter().find(|it| built_in.is_some_and(|built_in| built_in.name == it.name));
        let main = &main.or(outputs.first())?.handle;
        let spec = Spec { output: Some(main.clone()), zone: 0, ..Spec::new(Anchor::all(), (0, 0)) };
        if self.is_home_raised {
            let output = spec.output.filter(|_| outputs.len() == 1);
            return Some(Spec {
                output,
                layer: Layer::Top,
                keyboard: KeyboardInteractivity::Exclusive,
                ..spec
            });
        }
        let keyboard = if windows.any_in_view() {
            KeyboardInteractivity::None
        } else {
            KeyboardInteractivity::OnDemand
        };
        (!windows.cover(main)).then_some(Spec { layer: Layer::Background, keyboard, ..spec })
    }

    /// `None` until the scrim has learned the size of its output.
    pub fn controls_layout(&self) -> Option<Layout> {
        Some(Layout::new(
            &self.facts,
            self.controls.as_ref()?.asking,
            self.wayland.size_of(Role::Scrim)?,
        ))
    }

    fn shown_toast(&self) -> Option<Toast> {
        let is_of_use = |toast: &Toast| match toast {
            // The controls show the levels themselves.
            Toast::Level(level) => self.facts.level(*level).is_some() && self.controls.is_none(),
            _ => true,
        };
        let toast = self.toast.clone().map(|(toast, _)| toast).filter(is_of_use);
        toast.or(self.battery_warning.is_shown.then_some(Toast::LowBattery))
    }

    fn draw(&mut self, role: Role, now: Duration) {
        let Some((size, scale)) = self.wayland.ready_to_draw(role) else { return };
        let marks = Marks { touched: self.touched(role), focused: self.focused };
        let age =
            self.controls.as_ref().map_or(FADE_IN, |controls| now.saturating_sub(controls.since));
        let opacity = 1.0 - (1.0 - age.div_duration_f32(FADE_IN).min(1.0)).powi(2);
        let mut drawing = Drawing::new(&self.artwork, size, scale);
        let mut is_moving = matches!(role, Role::Scrim | Role::Controls) && opacity < 1.0;
        match role {
            Role::Bar(_) => bar::draw(&mut drawing, &self.facts, marks),
            Role::Home => {
                let Some(home) = &mut self.home else { return };
                let running =
                    self.wayland.windows.app_ids().filter_map(|id| apps::owner_of(home.apps(), id));
                let running: Vec<_> = running.collect();
                home.draw(&mut drawing, &running, marks, now);
                is_moving = home.is_coasting(now) || home.starting.is_some();
            }
            Role::Scrim => {
                // One pixel, which the compositor stretches.
                let bounds = drawing.bounds;
                drawing = Drawing::new(&self.artwork, (1, 1), 1.0);
                let colour = [0, 0, 0, (SCRIM_ALPHA * opacity) as u8];
                drawing.paint(Paint::Rounded { colour, radius: 0.0 }, drawing.bounds);
                drawing.target(Target::CloseControls, bounds);
            }
            Role::Controls => {
                let Some(layout) = self.controls_layout() else { return };
                layout.draw(&mut drawing, &self.facts, marks);
                drawing.fade(opacity);
                self.log_targets(&layout);
            }
            Role::Toast => {
                self.shown_toast().iter().for_each(|it| it.draw(&mut drawing, &self.facts))
            }
        }
        match self.wayland.present(role, drawing, is_moving) {
            Ok(true) if role == Role::Home => self.tidy_at = Some(now + TIDY_DELAY),
            Ok(_) => {}
            Err(error) => tracing::warn!("cannot draw the {role:?}: {error:#}"),
        }
    }

    /// Where the controls' targets lie on the output, each time that it changes.
    fn log_targets(&self, layout: &Layout) {
        let Some((width, _)) = self.wayland.size_of(Role::Scrim) else { return };
        if self.wayland.targets(Role::Controls) != layout.targets {
            let left = width.saturating_sub(layout.size.0) / 2;
            let places = layout.targets.iter().map(|(target, area)| {
                let (x, y) = area.middle();
                format!("{target:?}={},{}", left + x as u32, layout.top + y as u32)
            });
            tracing::debug!("controls: {}", places.collect::<Vec<_>>().join(" "));
        }
    }
}
