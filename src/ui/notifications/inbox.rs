//! The notifications that there are, which of them has the banner, and when each goes. Plain data.

use crate::toolkit::Image;
use crate::util::clock::{RateLimit, Wakeup};
use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

pub const MOST_NOTIFICATIONS: usize = 100;
const MOST_BANNERS: usize = 5;
const BANNER_TIME: Duration = Duration::from_secs(5);
const LONGEST_BANNER: Duration = Duration::from_secs(30);
/// An app gets so many banners in a row, and then one at this pace.
const BANNER_BURST: u32 = 10;
const BANNER_PACE: Duration = Duration::from_secs(20);

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Notification {
    pub id: u32,
    /// Its desktop entry's id, or else its name.
    pub app: String,
    pub app_name: String,
    /// Its sender's name on the bus.
    pub connection: String,
    pub emblem: Option<Emblem>,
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
    Image(Image),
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
    /// Only a critical one may show.
    Undisturbed,
    ReadingTheList,
    /// Behind the lock, nothing has been shown yet, so no time runs.
    Away,
}

struct Entry {
    notification: Arc<Notification>,
    /// From when it is first shown.
    expires_at: Option<Duration>,
}

#[derive(Default)]
pub struct Inbox {
    /// Oldest first.
    entries: Vec<Entry>,
    last_id: u32,
    /// The first shows. An app has one place here, and one for a critical notification.
    banners: VecDeque<Arc<Notification>>,
    banner_until: Option<Duration>,
    allowances: HashMap<String, RateLimit>,
    signals: Vec<Signal>,
}

impl Inbox {
    /// Its id says which it is to replace, or is 0. Returns the id that it has got.
    pub fn receive(&mut self, mut new: Notification, now: Duration) -> u32 {
        if new.id == 0 || self.find(new.id).is_some_and(|old| !old.is_akin_to(&new)) {
            new.id = self.unused_id();
        }
        let new = Arc::new(new);
        let entry = Entry { notification: new.clone(), expires_at: None };
        let says = |it: &Notification| (it.summary.clone(), it.body.clone(), it.is_critical);
        let banner = self.banners.iter_mut().find(|banner| banner.id == new.id);
        banner.into_iter().for_each(|banner| *banner = new.clone());
        match self.entries.iter().position(|it| it.notification.id == new.id) {
            Some(index) if says(&self.entries[index].notification) == says(&new) => {
                self.entries[index] = entry;
            }
            Some(index) => {
                self.entries[index] = entry;
                self.queue_banner(&new, now);
            }
            None => {
                self.entries.push(entry);
                self.queue_banner(&new, now);
                self.make_room();
            }
        }
        new.id
    }

    /// False if there is no such notification.
    pub fn close(&mut self, id: u32, reason: Reason) -> bool {
        let Some(index) = self.entries.iter().position(|it| it.notification.id == id) else {
            return false;
        };
        self.entries.remove(index);
        self.drop_banners(|banner| banner.id == id);
        self.signals.push(Signal::Closed(id, reason));
        true
    }

    pub fn invoke(&mut self, id: u32, action: &str, token: String) {
        let Some(is_resident) = self.find(id).map(|it| it.is_resident) else { return };
        self.signals.extend([Signal::Token(id, token), Signal::Invoked(id, action.into())]);
        if is_resident {
            self.drop_banners(|banner| banner.id == id);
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
        self.banners.front().cloned()
    }

    pub fn has_signals(&self) -> bool {
        !self.signals.is_empty()
    }

    pub fn take_signals(&mut self) -> Vec<Signal> {
        std::mem::take(&mut self.signals)
    }

    pub fn advance(&mut self, audience: Audience, now: Duration, wakeup: &mut Wakeup) {
        match audience {
            Audience::Holding => {
                self.banner_until = None;
                return;
            }
            Audience::Present => {}
            Audience::Undisturbed | Audience::Away => self.drop_banners(|it| !it.is_critical),
            Audience::ReadingTheList => self.drop_banners(|_| true),
        }
        if self.banner_until.is_some_and(|until| now >= until) {
            self.banner_until = None;
            self.banners.pop_front();
        }
        let is_over = |entry: &&Entry| entry.expires_at.is_some_and(|at| now >= at);
        let over: Vec<_> =
            self.entries.iter().filter(is_over).map(|it| it.notification.id).collect();
        for id in over {
            self.close(id, Reason::Expired);
        }
        if let Some(banner) = self.banners.front().filter(|banner| !banner.is_critical) {
            let time = banner.timeout.map_or(BANNER_TIME, |time| time.min(LONGEST_BANNER));
            wakeup.request(*self.banner_until.get_or_insert(now + time));
        }
        for Entry { notification, expires_at } in &mut self.entries {
            let is_waiting = self.banners.iter().skip(1).any(|banner| banner.id == notification.id);
            let life = notification.timeout.or(notification.is_transient.then_some(BANNER_TIME));
            if audience != Audience::Away && !is_waiting && !notification.is_critical {
                *expires_at = expires_at.or(life.map(|life| now + life));
            }
            wakeup.request(*expires_at);
        }
    }

    fn find(&self, id: u32) -> Option<&Notification> {
        self.entries.iter().map(|entry| &*entry.notification).find(|it| it.id == id)
    }

    fn unused_id(&mut self) -> u32 {
        loop {
            self.last_id = self.last_id.wrapping_add(1).max(1);
            if self.find(self.last_id).is_none() {
                return self.last_id;
            }
        }
    }

    fn queue_banner(&mut self, new: &Arc<Notification>, now: Duration) {
        let senders: HashSet<_> =
            self.entries.iter().flat_map(|it| it.notification.senders()).collect();
        self.allowances.retain(|sender, _| senders.contains(sender.as_str()));
        let spent = new.senders().map(|sender| {
            let allowance = self.allowances.entry(sender.into());
            allowance.or_insert(RateLimit::new(BANNER_BURST, BANNER_PACE)).spend(now)
        });
        let is_allowed = spent == [true; 2];
        let is_alike = |old: &Arc<Notification>| {
            old.id == new.id || old.is_critical == new.is_critical && old.is_akin_to(new)
        };
        match self.banners.iter().position(is_alike) {
            Some(place) => self.banners[place] = new.clone(),
            None if is_allowed => self.banners.push_back(new.clone()),
            None => return,
        }
        self.banners.make_contiguous().sort_by_key(|banner| !banner.is_critical);
        self.banners.truncate(MOST_BANNERS);
        // An app may prolong its turn only while no other waits.
        if is_allowed && self.banners.len() == 1 || self.banners[0].is_critical {
            self.banner_until = None;
        }
    }

    fn drop_banners(&mut self, is_meant: impl Fn(&Notification) -> bool) {
        if self.banners.front().is_some_and(|banner| is_meant(banner)) {
            self.banner_until = None;
        }
        self.banners.retain(|banner| !is_meant(banner));
    }

    /// The app or the connection that has the most loses its oldest.
    fn make_room(&mut self) {
        if self.entries.len() <= MOST_NOTIFICATIONS {
            return;
        }
        let mut counts = HashMap::<_, usize>::new();
        let all = || self.entries.iter().map(|entry| &*entry.notification);
        for sender in all().flat_map(Notification::senders) {
            *counts.entry(sender).or_default() += 1;
        }
        let crowd =
            |it: &Notification| it.senders().iter().map(|sender| counts[sender]).sum::<usize>();
        let oldest = all().rev().max_by_key(|it| (crowd(it), !it.is_critical)).map(|it| it.id);
        if let Some(id) = oldest {
            self.close(id, Reason::MadeRoom);
        }
    }
}
