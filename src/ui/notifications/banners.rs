//! Which notification has the banner, and for how long. Only a critical one can keep it from the
//! others.

use super::inbox::Notification;
use crate::util::clock::{RateLimit, Wakeup};
use std::collections::HashMap;
use std::time::Duration;

pub const BANNER_TIME: Duration = Duration::from_secs(5);
const LONGEST_BANNER: Duration = Duration::from_secs(30);
const MOST_WAITING: usize = 6;
/// A portal has one connection for many apps.
const MOST_OF_A_CONNECTION: usize = 3;
/// So many banners in a row, and then one at this pace.
const APPS_ALLOWANCE: (u32, Duration) = (10, Duration::from_secs(20));
const CONNECTIONS_ALLOWANCE: (u32, Duration) = (20, Duration::from_secs(10));
const MOST_ALLOWANCES: usize = 500;
/// An update that would add less to its banner's time adds nothing, and costs nothing.
const LEAST_PROLONGING: Duration = Duration::from_secs(2);

struct Banner {
    id: u32,
    app: String,
    connection: String,
    /// `None` for a critical one, which stays.
    time: Option<Duration>,
}

#[derive(Default)]
pub struct Banners {
    /// The first shows. An app has one place here, and one for a critical notification.
    queue: Vec<Banner>,
    until: Option<Duration>,
    /// By app or connection, and by whether it is for critical ones.
    allowances: HashMap<(String, bool), RateLimit>,
}

impl Banners {
    pub fn shown(&self) -> Option<u32> {
        Some(self.queue.first()?.id)
    }

    pub fn is_waiting(&self, id: u32) -> bool {
        self.queue.iter().skip(1).any(|banner| banner.id == id)
    }

    pub fn offer(&mut self, new: &Notification, now: Duration) {
        let Notification { id, app, connection, timeout, is_critical, .. } = new;
        let time = timeout.map_or(BANNER_TIME, |time| time.min(LONGEST_BANNER));
        let is_short = self.until.is_some_and(|until| until + LEAST_PROLONGING < now + time);
        let is_alike = |old: &&Banner| old.time.is_none() == *is_critical;
        let own = self.queue.iter().position(|old| old.id == *id);
        let place = own.or(self.queue.iter().position(|old| is_alike(&old) && old.app == *app));
        let held =
            self.queue.iter().filter(is_alike).filter(|old| old.connection == *connection).count();
        let time = (!is_critical).then_some(time);
        let banner = Banner { id: *id, app: app.clone(), connection: connection.clone(), time };
        match place {
            Some(place) => {
                self.queue[place] = banner;
                // An app may prolong its turn only while no other waits.
                if self.queue.len() == 1 && is_short && self.spend(new, now) {
                    self.until = None;
                }
            }
            None if held < MOST_OF_A_CONNECTION && self.spend(new, now) => self.queue.push(banner),
            None => {}
        }
        self.queue.sort_by_key(|banner| banner.time.is_some());
        self.queue.truncate(MOST_WAITING);
        self.until.take_if(|_| self.queue.first().is_some_and(|shown| shown.time.is_none()));
    }

    pub fn remove(&mut self, id: u32) {
        self.retain(|banner| banner.id != id);
    }

    pub fn keep_only_critical(&mut self) {
        self.retain(|banner| banner.time.is_none());
    }

    /// Its time begins again.
    pub fn hold(&mut self) {
        self.until = None;
    }

    pub fn advance(&mut self, now: Duration, wakeup: &mut Wakeup) {
        if let Some(shown) = self.shown().filter(|_| self.until.is_some_and(|until| now >= until)) {
            self.remove(shown);
        }
        if let Some(time) = self.queue.first().and_then(|shown| shown.time) {
            wakeup.request(*self.until.get_or_insert(now + time));
        }
    }

    fn retain(&mut self, stays: impl Fn(&Banner) -> bool) {
        self.until.take_if(|_| self.queue.first().is_some_and(|shown| !stays(shown)));
        self.queue.retain(stays);
    }

    fn spend(&mut self, new: &Notification, now: Duration) -> bool {
        let senders = [(&new.app, APPS_ALLOWANCE), (&new.connection, CONNECTIONS_ALLOWANCE)];
        let senders =
            senders.map(|(sender, allowance)| ((sender.clone(), new.is_critical), allowance));
        if senders
            .iter()
            .filter_map(|(sender, _)| self.allowances.get(sender))
            .any(|it| now < it.next_at())
        {
            return false;
        }
        if self.allowances.len() >= MOST_ALLOWANCES {
            self.allowances.clear();
        }
        senders.into_iter().all(|(sender, (burst, pace))| {
            self.allowances.entry(sender).or_insert(RateLimit::new(burst, pace)).spend(now)
        })
    }
}
