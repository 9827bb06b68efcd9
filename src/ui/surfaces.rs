//! Which surfaces there should be, and where.

use super::Ui;
use super::screens::bar;
use super::screens::toast::Toast;
use super::wayland::{Role, Spec};
use crate::toolkit::Point;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_shell_v1::Layer;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_surface_v1::{
    Anchor, KeyboardInteractivity,
};

/// Around the controls, and around a notice, which stands higher.
pub const MARGIN: u32 = 8;
pub const TOAST_LIFT: u32 = 32;

impl Ui {
    /// Within a layer, bottom first.
    pub fn wanted_surfaces(&self) -> Vec<(Role, Spec)> {
        if self.is_keyboard_only {
            return self.keyboard_spec().map(|spec| (Role::Keyboard, spec)).into_iter().collect();
        }
        // Only the topmost layer shows over a fullscreen app.
        let is_called_for = self.is_home_raised || self.controls.is_some();
        let bar_height = bar::height(self.look);
        let bars = self.client.outputs.iter().map(|output| {
            let spec = Spec {
                output: Some(output.handle.clone()),
                layer: if is_called_for { Layer::Overlay } else { Layer::Top },
                zone: bar_height as i32,
                ..Spec::new(Anchor::Top | Anchor::Left | Anchor::Right, (0, bar_height))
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
            if let Some((_, height)) = self.client.size_of(Role::Scrim)
                && let Some(size) = self.client.views.get(&Role::Controls).map(|view| view.size())
            {
                // Where it is too high to fit below the bar, it covers that.
                let margin = (bar_height + MARGIN).min(height.saturating_sub(size.1 + MARGIN));
                let keyboard = KeyboardInteractivity::Exclusive;
                let spec = Spec { output, margin, keyboard, ..Spec::new(Anchor::Top, size) };
                wanted.push((Role::Controls, spec));
            }
        }
        if !self.prompts.is_empty() {
            let keyboard = KeyboardInteractivity::Exclusive;
            let spec = Spec { zone: 0, keyboard, ..Spec::new(Anchor::all(), (0, 0)) };
            wanted.push((Role::Prompt, spec));
        }
        if self.facts.banner.is_some()
            && let Some(size) = self.client.views.get(&Role::Banner).map(|view| view.size())
        {
            wanted.push((Role::Banner, Spec::new(Anchor::Top, size)));
        }
        if self.shown_toast().is_some()
            && let Some(size) = self.client.views.get(&Role::Toast).map(|view| view.size())
        {
            let spec = Spec { margin: TOAST_LIFT, zone: 0, ..Spec::new(Anchor::Bottom, size) };
            wanted.push((Role::Toast, spec));
        }
        wanted.extend(self.keyboard_spec().map(|spec| (Role::Keyboard, spec)));
        wanted
    }

    /// The home is the desktop of the built-in output, and has no surface while an app covers that.
    /// Raised, it lies over the apps of the output in use.
    fn home_spec(&self) -> Option<Spec> {
        let (outputs, windows) = (&self.client.outputs, &self.wayland.windows);
        self.home.as_ref()?;
        let main = &self.client.main_output(&self.facts.status)?.handle;
        let spec = Spec { output: Some(main.clone()), zone: 0, ..Spec::new(Anchor::all(), (0, 0)) };
        if self.is_home_raised {
            let output = if outputs.len() == 1 { spec.output } else { None };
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

    pub fn shown_toast(&self) -> Option<Toast> {
        let is_of_use = |toast: &Toast| match toast {
            // The controls show the levels themselves.
            Toast::Level(level) => self.facts.level(*level).is_some() && self.controls.is_none(),
            _ => true,
        };
        let toast = self.toast.clone().map(|(toast, _)| toast).filter(is_of_use);
        toast.or(self.battery_warning.is_shown.then_some(Toast::LowBattery))
    }

    /// The size of the narrowest output, since the compositor chooses where a notice goes.
    pub fn least_output(&self) -> Option<Point> {
        let outputs = self.facts.status.outputs.iter().filter(|output| output.enabled);
        let sizes = outputs.map(|output| output.size());
        sizes.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Where a surface lies on its output, if no other program's bar takes room there.
    pub fn origin(&self, role: Role, spec: &Spec) -> Point {
        let (width, height) = (spec.size.0 as f32, spec.size.1 as f32);
        match role {
            Role::Bar(_) | Role::Scrim | Role::Banner => (0.0, 0.0),
            Role::Keyboard => self.keyboard_origin(),
            Role::Home | Role::Prompt => (0.0, bar::height(self.look) as f32),
            Role::Controls => {
                let (across, _) = self.client.size_of(Role::Scrim).unwrap_or_default();
                ((across as f32 - width) / 2.0, spec.margin as f32)
            }
            Role::Toast => {
                let (across, down) = self.least_output().unwrap_or_default();
                ((across - width) / 2.0, down - spec.margin as f32 - height)
            }
        }
    }
}
