//! An app on its way from its icon: a placeholder, and then its window.

use super::Control;
use super::build::Builder;
use super::place::Place;
use super::role::{Actor, Depth, Exit, Fit, Role};
use crate::artwork::icons::IconSource;
use crate::look::Tone;
use crate::shell::geometry::centred;
use crate::toolkit::Node;

const ICON: i32 = 96;

impl Builder<'_> {
    pub(super) fn launch(&mut self) {
        let Some(launch) = self.shell.launch().filter(|it| it.output == self.output.id) else {
            return;
        };
        let from = launch.from.to_f64();
        let Some(placeholder) = &launch.placeholder else {
            let Some(window) = launch.window.and_then(|id| self.shell.window(id)) else { return };
            self.window(window, Depth::Launch);
            if let Some(role) = self.roles.last_mut() {
                let own = role.place.area.size;
                let factor = (from.size.w / own.w.max(1.0)).max(from.size.h / own.h.max(1.0));
                role.entrance = Some(role.place.within(from, factor));
            }
            return;
        };
        let (room, plate) = (self.output.usable, self.solid(Tone::Panel));
        let place = Place::filling(room);
        let at_icon = place.within(from, from.size.w / f64::from(ICON));
        let role = Role {
            entrance: Some(at_icon),
            exit: Exit::Above(at_icon.faded(0.0)),
            fit: Fit::Cut(Some(plate.clone())),
            // No window has this size, so the first one is faded to.
            picture: Default::default(),
            ..Role::new(Actor::Placeholder, Depth::Launch, place)
        };
        self.cast(role, |builder| {
            builder.art(plate, room, Some(Control::Shield));
            let source = IconSource::Name(placeholder.icon.clone());
            let icon = Node::icon(source, &placeholder.name, ICON as f32, false);
            builder.screen(icon, centred((ICON, ICON).into(), room));
        });
    }
}
