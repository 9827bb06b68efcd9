//! Fingers on our on-screen keyboard, wherever it shows.

use super::rig::Ui;
use std::collections::HashMap;

pub const KEY: [u8; 3] = [0x39, 0x40, 0x56];
const QUIET_KEY: [u8; 3] = [0x25, 0x2b, 0x3c];

/// The middles of the keys of one page, by their ids.
pub struct Keys(HashMap<String, (f64, f64)>);

impl Keys {
    /// A key by its letter, or by its id without the `key-`.
    #[track_caller]
    pub fn at(&self, name: impl ToString) -> (f64, f64) {
        let name = name.to_string();
        let ids = [format!("key:{name}"), format!("key-{name}"), name.clone()];
        *ids.iter().find_map(|id| self.0.get(id)).unwrap_or_else(|| panic!("no key {name}"))
    }

    pub fn of(&self, letter: char) -> (f64, f64) {
        match letter {
            ' ' => self.at("space"),
            '\n' => self.at("enter"),
            letter => self.at(letter),
        }
    }
}

impl Ui {
    /// Once the page with the key `id` shows, and is in its place.
    #[track_caller]
    pub fn keys(&self, id: &str) -> Keys {
        self.accessible(id);
        self.see("the keyboard to fill its room", |seen| {
            let area = self.reader.find("keys").map(|it| it.area).unwrap_or_default();
            let is_in_place = (area.2, area.1 + area.3) == (seen.width as i32, seen.height as i32);
            is_in_place && self.world.status("phase") == "idle" && seen.has(KEY)
        });
        Keys(self.reader.all().into_iter().map(|it| (it.id.clone(), it.middle())).collect())
    }

    /// Until it is up for a password, and has been seen.
    #[track_caller]
    pub fn until_secret_keys(&self) {
        self.until("a password's keys", || self.world.status("text_field") == "password");
        self.see("the keys", |seen| seen.has(QUIET_KEY) && self.world.status("keyboard") == true);
    }

    /// Below a password's field.
    #[track_caller]
    pub fn until_note(&self, words: &str) {
        self.until(words, || self.reader.find("notes").is_some_and(|it| it.name.contains(words)));
    }

    pub fn write(&self, keys: &Keys, text: &str) {
        text.chars().for_each(|letter| self.world.tap(keys.of(letter)));
    }
}
