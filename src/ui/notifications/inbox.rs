//! The notifications that there are, and when each goes. Plain data.

use super::banners::{BANNER_TIME, Banners};
use crate::artwork::Picture;
use crate::util::clock::Wakeup;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub const MOST_NOTIFICATIONS: usize = 100;
/// In seconds.
const SPELL: u64 = 10;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Notification {
    pub id: u32,
    /// Its desktop entry's id, or else its name.
    pub app: String,
    pub app_name: String,
    /// Its sender's name on the bus.
    pub connection: String,
    pub emblem: Option<Emblem>,
    /// A picture that is yet to be decoded, and would then be its emblem.
    pub file: Option<PathBuf>,
    pub summary: String,
    pub body: String,
    /// Each with its key and its label, but for the default one.
    pub actions: Vec<(String, String)>,
    pub has_default_action: bool,
    pub is_critical: bool,
    /// It is not kept after its banner.
    pub is_transient: bool,
    /// It stays when it is acted on.
    pub is_resident: bool,
    pub timeout: Option<Duration>,
    /// The time of day at which it came.
    pub time: String,
}

impl Notification {
    /// Limits hold for both: `notify-send` has a new connection each time, and a flood may make up names.
    fn senders(&self) -> [&str; 2] {
        [&self.app, &self.connection]
    }

    fn is_akin_to(&self, other: &Self) -> bool {
        self.app == other.app || self.connection == other.connection
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Emblem {
    /// In the icon theme.
    Icon(String),
    Picture(Picture),
}

/// As the specification numbers them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reason {
    Expired = 1,
    Dismissed = 2,
    Withdrawn = 3,
    MadeRoom = 4,
}

/// What the senders are to be told.
#[derive(Debug, PartialEq)]
pub enum Signal {
    Token(u32, String),
    Invoked(u32, String),
    Closed(u32, Reason),
}

/// What the user could see of a banner.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Audience {
    Present,
    /// A finger is on it.
    Holding,
    /// Only a critical one may show, or wait behind the lock.
    Undisturbed,
    ReadingTheList,
}

struct Entry {
    notification: Arc<Notification>,
    /// It differs with each replacement.
    edition: u64,
    /// The number of the [`SPELL`] in which it came.
    spell: u64,
    /// It came while no banner could show, so its time-out waits for the list.
    was_missed: bool,
    /// From when it is first shown.
    expires_at: Option<Duration>,
}

#[derive(Default)]
pub struct Inbox {
    /// Oldest first.
    entries: Vec<Entry>,
    last_id: u32,
    editions: u64,
    banners: Banners,
    signals: Vec<Signal>,
}

impl Inbox {
    /// Its id says which it is to replace, or is 0. Returns the id that it has got.
    pub fn receive(&mut self, mut new: Notification, now: Duration) -> u32 {
        if new.id == 0 || self.find(new.id).is_some_and(|old| !old.is_akin_to(&new)) {
            new.id = self.unused_id();
        }
        fn says(it: &Notification) -> (&str, &str, bool) {
            (&it.summary, &it.body, it.is_critical)
        }
        let id = new.id;
        if self.find(id).is_none_or(|old| says(old) != says(&new)) {
            self.banners.offer(&new, now);
        }
        self.editions += 1;
        let entry = Entry {
            notification: Arc::new(new),
            edition: self.editions,
            spell: now.as_secs() / SPELL,
            was_missed: false,
            expires_at: None,
        };
        match self.entries.iter_mut().find(|it| it.notification.id == id) {
            Some(old) => *old = entry,
            None => self.entries.push(entry),
        }
        self.make_room();
        id
    }

    /// False if there is no such notification.
    pub fn close(&mut self, id: u32, reason: Reason) -> bool {
        let Some(index) = self.entries.iter().position(|it| it.notification.id == id) else {
            return false;
        };
        self.entries.remove(index);
        self.banners.remove(id);
        self.signals.push(Signal::Closed(id, reason));
        true
    }

    pub fn invoke(&mut self, id: u32, action: &str, token: String) {
        let Some(is_resident) = self.find(id).map(|it| it.is_resident) else { return };
        self.signals.extend([Signal::Token(id, token), Signal::Invoked(id, action.into())]);
        if is_resident {
            self.banners.remove(id);
        } else {
            self.close(id, Reason::Dismissed);
        }
    }

    /// Newest first, after the critical ones.
    pub fn list(&self) -> Vec<Arc<Notification>> {
        let mut list: Vec<_> =
            self.entries.iter().rev().map(|it| it.notification.clone()).collect();
        list.sort_by_key(|notification| !notification.is_critical);
        list
    }

    pub fn banner(&self) -> Option<Arc<Notification>> {
        Some(self.entry(self.banners.shown()?)?.notification.clone())
    }

    /// The picture to decode next, with its notification's edition: the banner's, or the oldest.
    pub fn next_file(&self) -> Option<(u64, PathBuf)> {
        let shown = self.banners.shown().and_then(|id| self.entry(id));
        shown
            .into_iter()
            .chain(&self.entries)
            .find_map(|it| Some((it.edition, it.notification.file.clone()?)))
    }

    /// `None` if its file could not be decoded.
    pub fn set_picture(&mut self, edition: u64, picture: Option<Picture>) {
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.edition == edition) {
            let notification = Arc::make_mut(&mut entry.notification);
            notification.file = None;
            notification.emblem = picture.map(Emblem::Picture).or(notification.emblem.take());
        }
    }

    pub fn has_signals(&self) -> bool {
        !self.signals.is_empty()
    }

    pub fn take_signals(&mut self) -> Vec<Signal> {
        std::mem::take(&mut self.signals)
    }

    pub fn advance(&mut self, audience: Audience, now: Duration, wakeup: &mut Wakeup) {
        match audience {
            Audience::Holding => return self.banners.hold(),
            Audience::Present => {}
            _ => self.banners.keep_only_critical(),
        }
        let is_over = |entry: &&Entry| entry.expires_at.is_some_and(|at| now >= at);
        let over: Vec<_> =
            self.entries.iter().filter(is_over).map(|it| it.notification.id).collect();
        for id in over {
            self.close(id, Reason::Expired);
        }
        self.banners.advance(now, wakeup);
        for Entry { notification, was_missed, expires_at, .. } in &mut self.entries {
            *was_missed = match audience {
                Audience::Undisturbed => !notification.is_transient,
                Audience::ReadingTheList => false,
                _ => *was_missed,
            };
            let life = notification.timeout.or(notification.is_transient.then_some(BANNER_TIME));
            if !*was_missed
                && !self.banners.is_waiting(notification.id)
                && !notification.is_critical
            {
                *expires_at = expires_at.or(life.map(|life| now + life));
            }
            wakeup.request(*expires_at);
        }
    }

    fn entry(&self, id: u32) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.notification.id == id)
    }

    fn find(&self, id: u32) -> Option<&Notification> {
        Some(&self.entry(id)?.notification)
    }

    fn unused_id(&mut self) -> u32 {
        loop {
            self.last_id = self.last_id.wrapping_add(1).max(1);
            if self.find(self.last_id).is_none() {
                return self.last_id;
            }
        }
    }

    /// The oldest of the largest crowd goes. Those of an app, of a connection and of a spell of time
    /// each make one, since a flood may change both of its names.
    fn make_room(&mut self) {
        if self.entries.len() <= MOST_NOTIFICATIONS {
            return;
        }
        let (mut senders, mut spells) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
        for entry in &self.entries {
            *spells.entry(entry.spell).or_default() += 1;
            for sender in entry.notification.senders() {
                *senders.entry(sender).or_default() += 1;
            }
        }
        let crowd = |Entry { notification, spell, .. }: &Entry| {
            let [app, connection] = notification.senders().map(|sender| senders[sender]);
            (app.max(connection).max(spells[spell]), app + connection, !notification.is_critical)
        };
        let oldest =
            self.entries.iter().rev().max_by_key(|it| crowd(it)).map(|it| it.notification.id);
        if let Some(id) = oldest {
            self.close(id, Reason::MadeRoom);
        }
    }
}
