//! What fingers do to the keys. A key acts when its finger lifts or the next one comes down, so
//! keys act in the order in which they were touched, and a swipe across them types nothing.

use super::keys::{Function, Key};
use super::layout::capital;
use super::{Effect, Keyboard, Modifier, Named, Page, Stroke, Typed};
use crate::toolkit::{Area, Contact, Point, Touch};
use std::time::Duration;

const LONG_PRESS: Duration = Duration::from_millis(400);
const REPEAT: Duration = Duration::from_millis(60);
/// A finger keeps its key until it is this far off it, in logical pixels.
const SLOP: f32 = 10.0;
/// A finger that comes down or goes this far from every key means none.
const REACH: f32 = 44.0;

#[derive(Debug)]
pub(super) struct Finger {
    contact: Contact,
    pub key: Key,
    /// When it came onto its key, by its event and by our clock.
    time: u32,
    since: Duration,
    pub stage: Stage,
}

#[derive(Debug, PartialEq)]
pub(super) enum Stage {
    /// Its key has yet to act.
    Pending,
    /// Among these, after a long press.
    Choosing(Vec<(char, Area)>, usize),
    /// With when it is next due.
    Repeating(Duration),
    Spent,
}

impl Finger {
    fn due(&self) -> Option<Duration> {
        let has_long_press = match &self.key.function {
            Function::Type(letter) => !letter.alternatives.is_empty(),
            Function::Send(named) => named.repeats(),
            _ => false,
        };
        match self.stage {
            Stage::Pending if has_long_press => Some(self.since + LONG_PRESS),
            Stage::Repeating(due) => Some(due),
            _ => None,
        }
    }
}

impl Named {
    fn repeats(self) -> bool {
        !matches!(self, Self::Enter | Self::Escape | Self::Tab)
    }
}

impl Keyboard {
    pub fn touch(&mut self, touch: Touch, now: Duration) -> Vec<Effect> {
        let mut effects = Vec::new();
        match touch {
            Touch::Down(contact, at, time) => {
                // It may turn the page, so the new finger's key is found afterwards.
                effects.extend((0..self.fingers.len()).filter_map(|index| self.settle(index)));
                self.lift(contact);
                self.put_down(contact, at, time, now);
            }
            Touch::Moved(contact, at, time) => self.follow(contact, at, time, now),
            Touch::Up(contact, time) => {
                let Some(index) = self.finger(contact) else { return effects };
                let finger = &mut self.fingers[index];
                // On a busy machine, the lift of a short tap can reach us late.
                let was_short = time.wrapping_sub(finger.time) < LONG_PRESS.as_millis() as u32;
                if was_short && matches!(finger.stage, Stage::Choosing(..)) {
                    finger.stage = Stage::Pending;
                }
                effects.extend(self.settle(index));
                self.lift(contact);
            }
            Touch::Cancelled => self.let_go(),
        }
        effects
    }

    /// When [`Self::advance`] next has something to do.
    pub fn due(&self) -> Option<Duration> {
        self.fingers.iter().filter_map(Finger::due).min()
    }

    /// Repeats a key that is held, or offers its alternatives.
    pub fn advance(&mut self, now: Duration) -> Option<Effect> {
        let index = self.fingers.iter().position(|it| it.due().is_some_and(|due| now >= due))?;
        let Key { function, area } = self.fingers[index].key.clone();
        if let Function::Type(letter) = &function {
            self.fingers[index].stage =
                Stage::Choosing(self.choices(&letter.alternatives, area), 0);
            return None;
        }
        self.fingers[index].stage = Stage::Repeating(now + REPEAT);
        self.act(&function)
    }

    /// As a tap would, for a screen reader.
    pub fn press(&mut self, function: &Function) -> Option<Effect> {
        if let Function::Hold(modifier) = function {
            self.latch(*modifier).press(0);
            self.latch(*modifier).release();
        }
        self.act(function)
    }

    /// Forgets the fingers, and types nothing for them.
    pub fn let_go(&mut self) {
        for finger in std::mem::take(&mut self.fingers) {
            if let Function::Hold(modifier) = finger.key.function {
                *self.latch(modifier) = Default::default();
            }
        }
    }

    fn finger(&self, contact: Contact) -> Option<usize> {
        self.fingers.iter().position(|finger| finger.contact == contact)
    }

    fn nearest_key(&self, at: Point) -> Option<Key> {
        let keys = self.keys().into_iter().filter(|key| key.area.distance_to(at) < REACH);
        keys.min_by(|a, b| a.area.distance_to(at).total_cmp(&b.area.distance_to(at)))
    }

    fn put_down(&mut self, contact: Contact, at: Point, time: u32, now: Duration) {
        let Some(key) = self.nearest_key(at) else { return };
        if let Function::Hold(modifier) = key.function {
            self.latch(modifier).press(time);
        }
        self.fingers.push(Finger { contact, key, time, since: now, stage: Stage::Pending });
    }

    fn lift(&mut self, contact: Contact) {
        let finger = self.finger(contact).map(|index| self.fingers.remove(index));
        if let Some(Function::Hold(modifier)) = finger.map(|finger| finger.key.function) {
            self.latch(modifier).release();
        }
    }

    /// A finger can slide from one letter to another, but never onto Enter.
    fn follow(&mut self, contact: Contact, at: Point, time: u32, now: Duration) {
        let is_letter = |key: &Key| matches!(key.function, Function::Type(_));
        let Some(index) = self.finger(contact) else { return };
        let under = self.nearest_key(at).filter(is_letter);
        let finger = &mut self.fingers[index];
        let distance = finger.key.area.distance_to(at);
        match (&mut finger.stage, under) {
            (Stage::Choosing(choices, chosen), _) => {
                let across = |index: &usize| (choices[*index].1.middle().0 - at.0).abs() as u32;
                *chosen = (0..choices.len()).min_by_key(across).unwrap_or_default();
            }
            (Stage::Pending, Some(key)) if distance > SLOP && is_letter(&finger.key) => {
                *finger = Finger { contact, key, time, since: now, stage: Stage::Pending };
            }
            _ if distance > REACH => finger.stage = Stage::Spent,
            _ => {}
        }
    }

    /// Has a finger's key act now, if it has not.
    fn settle(&mut self, index: usize) -> Option<Effect> {
        let finger = &mut self.fingers[index];
        let function = finger.key.function.clone();
        match std::mem::replace(&mut finger.stage, Stage::Spent) {
            Stage::Pending => self.act(&function),
            Stage::Choosing(choices, chosen) => Some(self.stroke(Typed::Letter(choices[chosen].0))),
            Stage::Repeating(_) | Stage::Spent => None,
        }
    }

    /// In a row above the key. The first is straight above it, and the others lie nearest first.
    fn choices(&self, letters: &[char], key: Area) -> Vec<(char, Area)> {
        let width = key.w.min(64.0).min(self.size.0 / (letters.len() + 1) as f32).floor();
        let first = Area { x: (key.middle().0 - width / 2.0).round(), w: width, ..self.above(key) };
        let steps = (0..2 * letters.len() as i32).map(|it| (it + 1) / 2 * (it % 2 * 2 - 1));
        let places = steps.map(|step| Area { x: first.x + step as f32 * width, ..first });
        let places = places.filter(|it| it.x >= 0.0 && it.right() <= self.size.0);
        let cased = letters.iter().map(|it| if self.is_shifted() { capital(*it) } else { *it });
        cased.zip(places).collect()
    }

    fn act(&mut self, function: &Function) -> Option<Effect> {
        match function {
            Function::Type(letter) => return Some(self.stroke(Typed::Letter(self.cased(letter)))),
            Function::Send(named) => return Some(self.stroke(Typed::Named(*named))),
            Function::Hold(_) => {}
            Function::Show(page) => self.show(*page),
            Function::NextLayout => self.chosen = (self.chosen + 1) % self.layouts.len(),
            Function::Split => {
                self.is_split = !self.is_split;
                return Some(Effect::Split(self.is_split));
            }
            Function::Hide => return Some(Effect::Hide),
        }
        None
    }

    pub fn show(&mut self, page: Page) {
        self.page = page;
        *self.latch(Modifier::Shift) = Default::default();
    }

    fn stroke(&mut self, typed: Typed) -> Effect {
        // Caps lock is for letters alone, and must not make the arrows select.
        let shift = self.latches[Modifier::Shift as usize].state == super::Latched::Once;
        let [_, ctrl, alt] = self.latches.each_ref().map(|latch| latch.is_on());
        self.latches.iter_mut().for_each(|latch| latch.spend());
        Effect::Stroke(Stroke { typed, shift, ctrl, alt })
    }
}
