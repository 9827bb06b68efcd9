//! What follows from the user doing nothing: dim, off, lock and sleep. Plain data.

use crate::config::IdleConfig;
use crate::util::clock::Wakeup;
use std::time::Duration;

/// A lock screen that lights up in a bag must not stay lit for minutes.
const OFF_WHEN_LOCKED: Duration = Duration::from_secs(30);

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
}

impl IdleTimers {
    pub fn has_reached(&self, stage: Stage) -> bool {
        self.reached.contains(&stage)
    }

    pub fn is_idle(&self) -> bool {
        !self.reached.is_empty()
    }

    /// Returns the stages that have just been reached.
    pub fn refresh(
        &mut self,
        config: &IdleConfig,
        facts: Facts,
        now: Duration,
        wakeup: &mut Wakeup,
    ) -> Vec<Stage> {
        let until_now =
            std::mem::replace(&mut self.was_inhibited, facts.is_inhibited) || facts.is_inhibited;
        let since = if until_now { now } else { self.since.max(facts.active_at) };
        if since != self.since || facts.is_inhibited {
            self.since = since;
            self.reached.clear();
        }
        self.locked_at = facts.is_locked.then(|| self.locked_at.unwrap_or(now));
        if facts.is_inhibited {
            return Vec::new();
        }
        let after =
            |seconds: u32| (seconds > 0).then(|| since + Duration::from_secs(seconds.into()));
        let sooner = self.locked_at.map(|at| at.max(since) + OFF_WHEN_LOCKED);
        let times = [
            (Stage::Dim, after(config.dim_seconds)),
            (Stage::Lock, after(config.lock_seconds)),
            (Stage::Off, after(config.off_seconds).map(|at| at.min(sooner.unwrap_or(at)))),
            (Stage::Sleep, after(config.sleep_seconds).filter(|_| !facts.is_sleep_inhibited)),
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
