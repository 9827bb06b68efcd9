//! What follows from the user doing nothing: dim, off, lock and sleep. Plain data.

use crate::config::IdleConfig;
use crate::util::clock::Wakeup;
use std::time::Duration;

/// A lock screen that lights up in a bag must not stay lit for minutes.
const OFF_WHEN_LOCKED: Duration = Duration::from_secs(30);
const LISTENING_PERIOD: Duration = Duration::from_secs(30);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Dim,
    Lock,
    Off,
    Sleep,
}

#[derive(Debug, Clone, Copy)]
pub struct Facts {
    pub active_at: Duration,
    /// Idleness is not ours to act on.
    pub is_paused: bool,
    /// By an app or through logind. A lock screen goes dark all the same.
    pub is_inhibited: bool,
    pub is_sleep_inhibited: bool,
    pub is_locked: bool,
}

#[derive(Debug, Default)]
pub struct IdleTimers {
    /// The last activity, or the end of the last inhibition.
    since: Duration,
    was_inhibited: bool,
    /// When the present lock began.
    locked_at: Option<Duration>,
    reached: Vec<Stage>,
    /// Sound was playing when a sleep was last due.
    sleep_put_off_until: Option<Duration>,
    was_playing: bool,
}

impl IdleTimers {
    pub fn has_reached(&self, stage: Stage) -> bool {
        self.reached.contains(&stage)
    }

    pub fn is_idle(&self) -> bool {
        !self.reached.is_empty()
    }

    /// A sleep is due, and this says whether sound plays. Returns whether to sleep; if not, that
    /// stage is reached again later. One silence may be the gap between two tracks.
    pub fn may_sleep(&mut self, is_playing: bool, now: Duration) -> bool {
        if !self.has_reached(Stage::Sleep) {
            return false;
        }
        let was_playing = std::mem::replace(&mut self.was_playing, is_playing);
        let is_silent = !is_playing && (!was_playing || self.sleep_put_off_until.is_none());
        if !is_silent {
            self.reached.retain(|stage| *stage != Stage::Sleep);
            self.sleep_put_off_until = Some(now + LISTENING_PERIOD);
        }
        is_silent
    }

    /// Returns the stages that have just been reached.
    pub fn refresh(
        &mut self,
        config: &IdleConfig,
        facts: Facts,
        now: Duration,
        wakeup: &mut Wakeup,
    ) -> Vec<Stage> {
        let is_sleep_inhibited = facts.is_sleep_inhibited || facts.is_inhibited;
        let is_inhibited = facts.is_paused || facts.is_inhibited && !facts.is_locked;
        let facts = Facts { is_inhibited, is_sleep_inhibited, ..facts };
        let until_now =
            std::mem::replace(&mut self.was_inhibited, facts.is_inhibited) || facts.is_inhibited;
        let since = if until_now { now } else { self.since.max(facts.active_at) };
        if since != self.since || facts.is_inhibited {
            self.since = since;
            self.reached.clear();
            self.sleep_put_off_until = None;
        }
        self.locked_at = facts.is_locked.then(|| self.locked_at.unwrap_or(now));
        if facts.is_inhibited {
            return Vec::new();
        }
        let after =
            |seconds: u32| (seconds > 0).then(|| since + Duration::from_secs(seconds.into()));
        let sooner = self.locked_at.map(|at| at.max(since) + OFF_WHEN_LOCKED);
        let sleep = after(config.sleep_seconds).map(|at| self.sleep_put_off_until.unwrap_or(at));
        let times = [
            (Stage::Dim, after(config.dim_seconds)),
            (Stage::Lock, after(config.lock_seconds)),
            (Stage::Off, after(config.off_seconds).map(|at| at.min(sooner.unwrap_or(at)))),
            (Stage::Sleep, sleep.filter(|_| !facts.is_sleep_inhibited)),
        ];
        let mut new = Vec::new();
        for (stage, due) in times.into_iter().filter(|(stage, _)| !self.has_reached(*stage)) {
            match due {
                Some(due) if now >= due => new.push(stage),
                due => wakeup.request(due),
            }
        }
        self.reached.extend(&new);
        new
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which it goes dark and sleeps. `is_playing` is asked with the second.
    fn run(facts: Facts, is_playing: impl Fn(u64) -> bool) -> (Option<u64>, Option<u64>) {
        let (mut timers, mut off, mut sleep) = (IdleTimers::default(), None, None);
        for second in 0..3000 {
            let now = Duration::from_secs(second);
            for stage in timers.refresh(&IdleConfig::default(), facts, now, &mut Wakeup::default())
            {
                if stage == Stage::Off {
                    off = Some(second);
                } else if stage == Stage::Sleep && timers.may_sleep(is_playing(second), now) {
                    sleep = Some(second);
                }
            }
        }
        (off, sleep)
    }

    const UNUSED: Facts = Facts {
        active_at: Duration::ZERO,
        is_paused: false,
        is_inhibited: false,
        is_sleep_inhibited: false,
        is_locked: false,
    };

    #[test]
    fn an_inhibitor_keeps_no_lock_screen_lit_but_still_holds_off_sleep() {
        let inhibited = Facts { is_inhibited: true, ..UNUSED };
        assert_eq!(run(inhibited, |_| false), (None, None));
        assert_eq!(run(Facts { is_locked: true, ..inhibited }, |_| false), (Some(30), None));
    }

    #[test]
    fn sound_puts_sleep_off_until_it_has_twice_been_silent() {
        assert_eq!(run(UNUSED, |_| false), (Some(300), Some(900)));
        assert_eq!(run(UNUSED, |second| second < 2000 && second != 930).1, Some(2040));
    }
}
