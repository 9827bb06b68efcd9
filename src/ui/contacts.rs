//! Fingers and the pointer: taps, sliders and scrolling. One contact counts at a time.

use super::draw::{Area, Point};
use super::views::{Target, controls};
use super::wayland::Role;
use super::{Ui, now};

/// A contact that stays within this many logical pixels is a tap.
const TAP_SLOP: f32 = 12.0;
/// A finger that has rested for this many milliseconds has no speed left.
const REST_MS: u32 = 90;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Contact {
    Finger(i32),
    Pointer,
}

#[derive(Debug, Default)]
pub struct Contacts {
    press: Option<Press>,
    /// The surface under the pointer, and where on it.
    pub pointer: Option<(Role, Point)>,
}

#[derive(Debug)]
struct Press {
    contact: Contact,
    role: Role,
    /// `None` once it can no longer be a tap.
    target: Option<(Target, Area)>,
    is_scrolling: bool,
    start: Point,
    at: Point,
    time: u32,
    /// Downwards, in logical pixels a millisecond.
    speed: f32,
}

impl Contacts {
    pub fn pressed(&self) -> Option<Target> {
        Some(self.press.as_ref()?.target?.0)
    }

    pub fn cancel(&mut self) {
        self.press = None;
    }

    pub fn pointer_left(&mut self) {
        self.pointer = None;
        self.press.take_if(|press| press.contact == Contact::Pointer);
    }

    pub fn forget_apps(&mut self) {
        if let Some(press) = &mut self.press {
            press.target.take_if(|(target, _)| matches!(target, Target::App(_)));
        }
    }

    /// Call when a surface goes: its contacts may never be heard to lift.
    pub fn forget_surface(&mut self, role: Role) {
        self.press.take_if(|press| press.role == role);
        self.pointer.take_if(|(under, _)| *under == role);
    }
}

impl Ui {
    /// The target on a surface that is pressed, or else under the pointer.
    pub fn touched(&self, role: Role) -> Option<Target> {
        if let Some(press) = &self.contacts.press {
            return self.contacts.pressed().filter(|_| press.role == role);
        }
        let (_, at) = self.contacts.pointer.filter(|(under, _)| *under == role)?;
        Some(self.wayland.target_at(role, at)?.0)
    }

    pub fn contact_down(&mut self, contact: Contact, role: Role, at: Point, time: u32) {
        if self.contacts.press.as_ref().is_some_and(|press| press.contact != contact) {
            return;
        }
        self.focused = None;
        // A finger stops a grid that is coasting, and opens nothing.
        let coasting =
            self.home.as_mut().filter(|home| role == Role::Home && home.is_coasting(now()));
        let is_scrolling = coasting.is_some();
        if let Some(home) = coasting {
            home.scroll_by(0.0, now());
        }
        let target = self.wayland.target_at(role, at).filter(|_| !is_scrolling);
        self.contacts.press =
            Some(Press { contact, role, target, is_scrolling, start: at, at, time, speed: 0.0 });
        self.contact_moved(contact, at, time);
    }

    pub fn contact_moved(&mut self, contact: Contact, at: Point, time: u32) {
        let Some(press) = self.contacts.press.as_mut().filter(|it| it.contact == contact) else {
            return;
        };
        let (moved, elapsed) = (at.1 - press.at.1, time.wrapping_sub(press.time).max(1) as f32);
        press.speed += (moved / elapsed - press.speed) * elapsed / (elapsed + 16.0);
        press.at = at;
        press.time = time;
        if let Some((Target::Slider(level), area)) = press.target {
            return self.set_level(level, controls::slider_value(area, at.0));
        }
        press.is_scrolling |= press.role == Role::Home && (at.1 - press.start.1).abs() > TAP_SLOP;
        let is_scrolling = press.is_scrolling;
        press
            .target
            .take_if(|(_, area)| is_scrolling || !area.inset(-TAP_SLOP, -TAP_SLOP).contains(at));
        if let Some(home) = self.home.as_mut().filter(|_| is_scrolling) {
            home.scroll_by(-moved, now());
        }
    }

    pub fn contact_up(&mut self, contact: Contact, time: u32) {
        let Some(press) = self.contacts.press.take_if(|press| press.contact == contact) else {
            return;
        };
        let is_thrown = press.is_scrolling && time.wrapping_sub(press.time) <= REST_MS;
        if let Some((target, _)) = press.target {
            self.activate(target, press.role);
        } else if let Some(home) = self.home.as_mut().filter(|_| is_thrown) {
            home.throw(-press.speed, now());
        }
    }

    /// `distance` is downwards, and 15 for a wheel's notch.
    pub fn wheel_turned(&mut self, distance: f32) {
        let Some((role, _)) = self.contacts.pointer else { return };
        if let Some(Target::Slider(level)) = self.touched(role) {
            self.set_level(level, self.facts.level(level).unwrap_or_default() - distance / 300.0);
        } else if let Some(home) = self.home.as_mut().filter(|_| role == Role::Home) {
            home.scroll_by(distance * 4.0, now());
        }
    }
}
