//! What the lock screen shows.

use super::Lock;
use crate::client::battery::Battery;
use crate::client::{Action, clock, now, player};
use crate::ipc::status::{Glance, MediaKey};
use crate::keyboard::{self, Keyboard, Setting};
use crate::look::{Look, Tone};
use crate::password::Dialogue;
use crate::toolkit::widgets::{self, FINGER, HEADING, TITLE};
use crate::toolkit::{Input, Point, Role, Text, column, row};
use std::rc::Rc;

type Node = crate::toolkit::Node<Action<Lock>>;

/// With less height above the keys, at a text size of 100%, the time goes beside the battery.
const ROOM_FOR_CLOCK: f32 = 330.0;

pub struct Face {
    pub dialogue: Dialogue,
    pub keyboard: Keyboard,
    pub battery: Option<Battery>,
    pub has_caps_lock: bool,
    pub look: Look,
    pub glance: Glance,
    time: String,
    date: String,
}

impl Face {
    pub fn new(dialogue: Dialogue, keyboard: Keyboard) -> Self {
        let (time, date, look) = (clock::time(), clock::date(), Look::default());
        Self {
            dialogue,
            keyboard,
            battery: None,
            has_caps_lock: false,
            look,
            glance: Glance::default(),
            time,
            date,
        }
    }

    pub fn read_clock(&mut self) {
        self.time = clock::time();
        self.date = clock::date();
    }

    /// `output` is the global of the one that it is on.
    pub fn tree(&mut self, output: u32, room: Point, has_keyboard: bool) -> Node {
        let look = self.look;
        let call_keyboard: Action<Lock> = Rc::new(move |lock, _| {
            lock.notice_user();
            lock.keyboard_wish = Some(Some(output));
        });
        let keys_height = if has_keyboard { keyboard::height(room, Setting::Lock) } else { 0.0 };
        let is_low = room.1 - keys_height < ROOM_FOR_CLOCK * look.text_scale;
        let width = (room.0 - 32.0).min(360.0 * look.text_scale);
        let notes = column(self.dialogue.notes(self.has_caps_lock, look)).padding(0.0, 8.0);
        // The UI talks to the player, so that no message of that is parsed beside the password.
        let press = |key: MediaKey| -> Action<Lock> {
            Rc::new(move |lock, _| {
                lock.compositor.iter().for_each(|it| it.tell("media", key.word()))
            })
        };
        let player = self.glance.track.as_ref().map(|track| player::node(track, look, press));
        let count = self.glance.notifications as usize;
        let tally = (count > 0).then(|| {
            row([widgets::tally(count, true, look).padding(14.0, 6.0).fill(Tone::Veil, FINGER)])
                .centre()
        });
        let notes = notes.with(tally).with(player).gap(8.0);
        let notes = widgets::list(Role::Group, "below", String::new(), notes);
        // Notes that come and go move nothing.
        let body = column([Node::empty().share(if is_low { 0.0 } else { 0.6 })])
            .with((!is_low).then(|| self.clock(room.0).rigid()))
            .with([Node::empty().share(0.4)])
            .with([self
                .dialogue
                .entry(look.words.get("password"), look, call_keyboard.clone())
                .width(width)])
            .with([notes.width(width).share(1.0).least_size(0.0, FINGER)]);
        column([self.header(is_low, room.0), body.centre_across().share(1.0).clip()])
            .with(has_keyboard.then(|| self.keys((room.0, keys_height))))
            .whole()
            .backdrop(None)
            .role(Role::Pane, "lock-screen")
            .name(look.words.get("locked"))
            .on_press(call_keyboard)
    }

    fn header(&self, has_clock: bool, width: f32) -> Node {
        let has_date = has_clock && width >= 480.0 * self.look.text_scale;
        let words = [has_clock.then_some(&self.time), has_date.then_some(&self.date)];
        let words =
            words.into_iter().flatten().map(|it| Text::new(it, HEADING).most_lines(1).node());
        let battery = self.battery.map(|it| it.indicator(true, self.look).rigid());
        let header = row([row(words).gap(16.0).share(1.0)]).with(battery);
        header.padding(16.0, 0.0).least_size(0.0, FINGER).rigid()
    }

    fn clock(&self, width: f32) -> Node {
        // It is large enough at any text size.
        let size = (width / 5.5).min(88.0) / self.look.text_scale;
        let time = Text::new(&self.time, size).most_lines(1).node();
        column([time, Text::new(&self.date, TITLE).tone(Tone::Quiet).node()]).padding(16.0, 0.0)
    }

    fn keys(&mut self, size: Point) -> Node {
        let touched: Action<Lock> = Rc::new(|lock, input| {
            let Input::Touch(touch) = input else { return };
            lock.notice_user();
            for effect in lock.face.keyboard.touch(touch, now()) {
                lock.take_effect(effect);
            }
        });
        self.keyboard.resize(size);
        self.keyboard.tree(self.look, touched, |_| None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ipc::status::Track;
    use crate::keyboard::Page;
    use crate::password::Remark;
    use crate::toolkit::Edit;
    use crate::toolkit::audit::{Audit, OUTPUTS};
    use std::cell::RefCell;

    #[test]
    fn it_is_whole_and_legible() {
        let mut audit = Audit::new("lock");
        for (look, room) in Look::extremes().flat_map(|it| OUTPUTS.map(|size| (it, size))) {
            let mut face = Face::new(Dialogue::default(), Keyboard::new(Setting::Lock));
            face.battery = Some(Battery { percent: 100, is_plugged_in: true });
            (face.look, face.time) = (look, "10:48 PM".into());
            face.date = "Donnerstag, 24. September".into();
            face.dialogue.edit(Edit::Insert("seven77".into()));
            face.glance = Glance { notifications: 100, track: Some(Track::made_up()) };
            let face = RefCell::new(face);
            audit.check("typed", room, look, &|| face.borrow_mut().tree(0, room, true));

            face.borrow_mut().keyboard.show(Page::Pad);
            face.borrow_mut().dialogue.end_attempt(Some("wrong-password"));
            face.borrow_mut().dialogue.hear(Remark::Note("(10 minutes left to unlock)".into()));
            audit.check("wrong", room, look, &|| face.borrow_mut().tree(0, room, true));
        }
    }
}
