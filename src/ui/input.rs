//! Takes fingers, the pointer, keys and a screen reader's requests to the view that they are for.

use super::Ui;
use super::screens::Action;
use super::wayland::Role;
use crate::toolkit::{Contact, Input, Key, Point, View};
use std::time::Duration;

impl Ui {
    /// Does what comes of an event on a surface.
    pub fn on_view(
        &mut self,
        role: Role,
        event: impl FnOnce(&mut View<Action>, Duration) -> Option<(Action, Input)>,
    ) {
        let Some(view) = self.views.get_mut(&role) else { return };
        let Some((action, input)) = event(view, super::now()) else { return };
        if input == Input::TakeCursor {
            self.wayland.text_input.enable();
        }
        action(self, input);
    }

    /// For an event that names no surface. Each view knows which contacts and nodes are its own.
    fn on_each_view(
        &mut self,
        event: impl Fn(&mut View<Action>, Duration) -> Option<(Action, Input)>,
    ) {
        for role in self.views.keys().copied().collect::<Vec<_>>() {
            self.on_view(role, &event);
        }
    }

    pub fn contact_moved(&mut self, contact: Contact, at: Point, time: u32) {
        self.on_each_view(|view, now| view.moved(contact, at, time, now));
    }

    pub fn contact_up(&mut self, contact: Contact, time: u32) {
        self.on_each_view(|view, now| view.up(contact, time, now));
    }

    /// `None` when it has left our surfaces.
    pub fn point_at(&mut self, place: Option<(Role, Point)>) {
        self.pointer = place;
        for (role, view) in &mut self.views {
            view.point_at(place.filter(|(under, _)| under == role).map(|(_, at)| at));
        }
    }

    /// The surface that keys are for, if we have them.
    pub fn keyed_role(&self) -> Role {
        if self.controls.is_some() { Role::Controls } else { Role::Home }
    }

    pub fn press_key(&mut self, key: Key) {
        let role = self.keyed_role();
        self.catch_up(role);
        self.on_view(role, |view, now| view.key(key, now));
    }

    pub fn obey_reader(&mut self) {
        while let Some(request) = self.reader.next_request() {
            if !self.facts.status.session_locked {
                self.on_each_view(|view, now| view.obey(&request, now));
            }
        }
    }
}
