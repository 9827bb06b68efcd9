//! Fingers and the pointer: taps, long presses, sliders, scrolling and swipes. Each contact counts by itself.

use super::layout::Id;
use super::node::Behaviour;
use super::{Input, Point, View};
use crate::util::speed::{Speed, TAP_SLOP};
use std::time::Duration;

/// A wheel's notch is 15 units.
const WHEEL_SLIDE: f32 = 0.05 / 15.0;
const WHEEL_SCROLL: f32 = 60.0 / 15.0;
const SLOP: f32 = TAP_SLOP as f32;
const LONG_PRESS: Duration = Duration::from_millis(500);
/// A swipe counts if it would reach this far in `SWIPE_FLIGHT_MS` more.
const SWIPE_DISTANCE: f32 = 100.0;
const SWIPE_FLIGHT_MS: f32 = 150.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Contact {
    Finger(i32),
    Pointer,
}

/// A contact as a node gets it that makes its own sense of them: where in the node, and the event's
/// time in milliseconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Touch {
    Down(Contact, Point, u32),
    Moved(Contact, Point, u32),
    Up(Contact, u32),
    /// All of them.
    Cancelled,
}

#[derive(Debug)]
pub(super) struct Press {
    contact: Contact,
    /// `None` once it can no longer be a tap.
    target: Option<Id>,
    /// The list that it could scroll.
    list: Option<Id>,
    is_scrolling: bool,
    /// What it could swipe away.
    card: Option<Id>,
    is_swiping: bool,
    /// When it opens its target's menu, unless it has moved.
    menu_at: Option<Duration>,
    start: Point,
    at: Point,
    speed: Speed,
}

impl<A: Clone> View<A> {
    /// `time` is the event's, in milliseconds.
    pub fn down(
        &mut self,
        contact: Contact,
        at: Point,
        time: u32,
        now: Duration,
    ) -> Option<(A, Input)> {
        self.presses.retain(|press| press.contact != contact);
        self.trail.clear();
        let under = self.node_at(at, now)?;
        let list = self.list_of(under).filter(|list| self.scroll_end(*list) > 0.0);
        let list_id = list.map(|list| self.layout.nodes[list].id);
        // A finger on a list that moves holds it, and presses nothing.
        let is_scrolling = list_id.is_some_and(|id| self.is_moving(id, now));
        let mut target = self.target_of(under).map(|index| self.layout.nodes[index].id);
        if is_scrolling {
            target = None;
            self.scroll_by(list?, 0.0, now);
        }
        let nodes = &self.layout.nodes;
        let card = self.layout.ancestry(under).find(|it| nodes[*it].part.can_be_swiped);
        let has_menu = self.target_of(under).is_some_and(|it| nodes[it].part.has_menu);
        let speed = Speed::new(time);
        self.presses.push(Press {
            contact,
            target,
            list: list_id,
            is_scrolling,
            card: card.map(|it| nodes[it].id),
            is_swiping: false,
            menu_at: (has_menu && !is_scrolling).then_some(now + LONG_PRESS),
            start: at,
            at,
            speed,
        });
        if let Some((index, at)) = self.touched_node(target, at, now) {
            return self.act(index, Input::Touch(Touch::Down(contact, at, time)));
        }
        // Until it has moved, it may mean to scroll and not to slide.
        if list.is_some() { None } else { self.slide(target?, at) }
    }

    pub fn moved(
        &mut self,
        contact: Contact,
        at: Point,
        time: u32,
        now: Duration,
    ) -> Option<(A, Input)> {
        let number = self.presses.iter().position(|press| press.contact == contact)?;
        if let Some((index, at)) = self.touched_node(self.presses[number].target, at, now) {
            return self.act(index, Input::Touch(Touch::Moved(contact, at, time)));
        }
        let target = self.presses[number].target.and_then(|id| self.layout.find(id));
        let is_slider = target.is_some_and(|it| matches!(self.behaviour(it), Behaviour::Slide(_)));
        let has_left = target.is_none_or(|it| !self.area(it, now).grown(SLOP).contains(at));
        let press = &mut self.presses[number];
        let mut distance = at.1 - press.at.1;
        press.speed.follow(((at.0 - press.at.0).into(), distance.into()), time);
        press.at = at;
        let is_sideways = (at.0 - press.start.0).abs() > SLOP;
        press.is_swiping |= is_sideways && press.card.is_some() && !press.is_scrolling;
        if is_slider && is_sideways || press.is_swiping {
            press.list = None;
        }
        press.menu_at.take_if(|_| (at.0 - press.start.0).hypot(at.1 - press.start.1) > SLOP);
        if !press.is_scrolling && press.list.is_some() && (at.1 - press.start.1).abs() > SLOP {
            press.is_scrolling = true;
            distance = at.1 - press.start.1;
        }
        if press.is_scrolling || press.is_swiping || has_left && !is_slider {
            press.target = None;
        }
        let Press { target, list, .. } = *press;
        match list {
            Some(list) if self.scroller(list) == Some(contact) => {
                self.scroll_by(self.layout.find(list)?, -distance, now);
                None
            }
            Some(_) => None,
            None => self.slide(target?, at),
        }
    }

    pub fn up(&mut self, contact: Contact, time: u32, now: Duration) -> Option<(A, Input)> {
        let number = self.presses.iter().position(|press| press.contact == contact)?;
        let press = self.presses.remove(number);
        if let Some((index, _)) = self.touched_node(press.target, press.at, now) {
            return self.act(index, Input::Touch(Touch::Up(contact, time)));
        }
        if let Some(target) = press.target {
            let index = self.layout.find(target)?;
            return self.slide(target, press.at).or_else(|| self.press(index));
        }
        if press.is_swiping {
            let moved = press.at.0 - press.start.0;
            let reach = moved + press.speed.at(time).0 as f32 * SWIPE_FLIGHT_MS;
            let is_away = reach * moved.signum() >= SWIPE_DISTANCE;
            return self.act(self.layout.find(press.card?)?, Input::SwipeAway).filter(|_| is_away);
        }
        let list = press.list?;
        if press.is_scrolling && self.scroller(list).is_none() {
            let end = self.scroll_end(self.layout.find(list)?);
            self.scrolls.entry(list).or_default().throw(-press.speed.at(time).1, now, end);
        }
        None
    }

    /// When [`Self::hold`] must next be called.
    pub fn hold_due(&self) -> Option<Duration> {
        self.presses.iter().filter_map(|press| press.menu_at).min()
    }

    /// A press that has lasted opens a menu, and does nothing more.
    pub fn hold(&mut self, now: Duration) -> Option<(A, Input)> {
        let number = self.presses.iter().position(|it| it.menu_at.is_some_and(|at| now >= at))?;
        let target = self.presses.remove(number).target?;
        self.menu(self.layout.find(target)?)
    }

    /// The pointer's right button.
    pub fn ask_for_menu(&mut self, now: Duration) -> Option<(A, Input)> {
        self.menu(self.target_of(self.node_at(self.pointer?, now)?)?)
    }

    /// How far a swipe has taken it to the right.
    pub(super) fn swiped(&self, index: usize) -> f32 {
        let id = self.layout.nodes[index].id;
        let swipe = self.presses.iter().find(|it| it.is_swiping && it.card == Some(id));
        swipe.map_or(0.0, |press| press.at.0 - press.start.0)
    }

    /// `distance` is downwards.
    pub fn wheel(&mut self, distance: f32, now: Duration) -> Option<(A, Input)> {
        let under = self.node_at(self.pointer?, now)?;
        if let Some(target) = self.target_of(under)
            && let Behaviour::Slide(value) = self.behaviour(target)
        {
            return self
                .act(target, Input::Slide((value - distance * WHEEL_SLIDE).clamp(0.0, 1.0)));
        }
        self.scroll_by(self.list_of(under)?, distance * WHEEL_SCROLL, now);
        None
    }

    /// `None` when the pointer has left.
    pub fn point_at(&mut self, at: Option<Point>) {
        self.pointer = at;
    }

    /// Takes back the presses of the contacts that are meant.
    pub fn cancel(&mut self, is_meant: fn(Contact) -> bool, now: Duration) -> Option<(A, Input)> {
        let taken: Vec<_> = self.presses.extract_if(.., |press| is_meant(press.contact)).collect();
        let (index, _) = taken.iter().find_map(|it| self.touched_node(it.target, it.at, now))?;
        self.act(index, Input::Touch(Touch::Cancelled))
    }

    /// Whether a list follows a finger, or coasts.
    pub fn is_scrolling(&self, now: Duration) -> bool {
        self.presses.iter().any(|press| press.is_scrolling) || self.is_coasting(now)
    }

    pub fn is_touched(&self) -> bool {
        !self.presses.is_empty()
    }

    /// Whether the node with this key is being pressed.
    pub fn is_pressed(&self, key: &str) -> bool {
        let mut pressed = self.presses.iter().filter_map(|it| self.layout.find(it.target?));
        pressed.any(|index| self.layout.nodes[index].part.meaning.key == key)
    }

    /// What is pressed, or else under the pointer.
    pub(super) fn touched(&self, now: Duration) -> Vec<usize> {
        if self.is_touched() {
            return self.presses.iter().filter_map(|it| self.layout.find(it.target?)).collect();
        }
        self.pointer.and_then(|at| self.target_of(self.node_at(at, now)?)).into_iter().collect()
    }

    /// The nearest node with an action that it is or lies in, unless one takes all its contacts.
    fn target_of(&self, index: usize) -> Option<usize> {
        let taker = self.layout.ancestry(index).find(|it| self.behaviour(*it) == Behaviour::Touch);
        taker.or_else(|| {
            self.layout.ancestry(index).find(|it| self.layout.nodes[*it].action.is_some())
        })
    }

    /// `target` with where `at` is in it, if it makes its own sense of contacts.
    fn touched_node(&self, target: Option<Id>, at: Point, now: Duration) -> Option<(usize, Point)> {
        let index =
            self.layout.find(target?).filter(|it| self.behaviour(*it) == Behaviour::Touch)?;
        let area = self.area(index, now);
        Some((index, (at.0 - area.x, at.1 - area.y)))
    }

    /// A list follows the first of the contacts that scroll it.
    fn scroller(&self, list: Id) -> Option<Contact> {
        Some(self.presses.iter().find(|it| it.is_scrolling && it.list == Some(list))?.contact)
    }

    fn is_moving(&self, list: Id, now: Duration) -> bool {
        self.scroller(list).is_some() || self.scrolls.get(&list).is_some_and(|it| it.is_moving(now))
    }

    /// `None` unless `target` is a slider. Its ends are round, and their middles are 0 and 1.
    fn slide(&self, target: Id, (x, _): Point) -> Option<(A, Input)> {
        let index = self.layout.find(target)?;
        let Behaviour::Slide(_) = self.behaviour(index) else { return None };
        let area = self.layout.nodes[index].area;
        let along = if self.layout.is_mirrored() { area.right() - x } else { x - area.x };
        let value = (along - area.h / 2.0) / (area.w - area.h).max(1.0);
        self.act(index, Input::Slide(value.clamp(0.0, 1.0)))
    }
}
