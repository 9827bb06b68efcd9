//! Judges when a surface that was given a new size shows a finished picture.
//!
//! An ack and a commit say only that it has begun. So the judge looks at what was drawn, asks
//! whether the app is still computing, and remembers how its last resizes went.

mod habits;
mod resize;
#[cfg(test)]
mod tests;
pub mod thumbnail;

use habits::{Cadence, Habits, Motion, Passes};
use resize::{Resize, Step};
use serde::Serialize;
use std::time::Duration;
use thumbnail::Thumbnail;

/// The share of a processor from which an app is at work.
const BUSY: f64 = 0.12;
const LOAD_PERIOD: Duration = Duration::from_millis(16);
/// The share of a window that is damaged by a commit that repaints it.
const REPAINT: f64 = 0.5;
/// More large changes than this are an animation, and so are half as many at this pace.
const MOST_PASSES: (u32, Duration) = (6, Duration::from_millis(70));
/// For this long after a window was shown, a large change means that the guess was wrong.
const WATCH: Duration = Duration::from_millis(500);
/// A gap that lasts this long is part of the window.
const GAP_WATCH: Duration = Duration::from_secs(10);

/// What shows that a picture is unfinished.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flaw {
    /// The frame has come before the content.
    Gap,
    OldSize,
    OldLayout,
}

/// What a surface can be waited for after its answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Wait {
    SecondPass,
    Work,
    #[serde(untagged)]
    Flaw(Flaw),
}

/// Why a surface counted as ready. docs/ipc.md says what each means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    Drew,
    Moving,
    Empty,
    AsUsual,
    Repainted,
    Idle,
    Patience,
    Input,
    Deadline,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Verdict {
    pub reason: Reason,
    pub at: Duration,
    /// In the order in which they came up.
    pub waited_for: Vec<Wait>,
}

/// What a window shows after its answer.
#[derive(Debug, Clone)]
pub struct Look {
    pub thumbnail: Thumbnail,
    /// It filled its old room, and has kept that size.
    pub has_old_size: bool,
    /// The largest share of it that a commit has damaged since the last look.
    pub damage: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Facts {
    /// It has committed in answer to the latest size.
    pub is_answered: bool,
    /// A commit has yet to be looked at.
    pub is_look_owed: bool,
    /// Its app's use of the processor can be measured.
    pub has_load: bool,
    pub deadline: Duration,
}

/// One for each surface, for as long as it lives.
#[derive(Debug, Default)]
pub struct Readiness {
    cadence: Cadence,
    habits: Habits,
    /// From a configure until the surface has been shown and watched.
    resize: Option<Resize>,
    /// `None` while the last resize is waited for.
    verdict: Option<Verdict>,
}

impl Readiness {
    /// A commit has brought a buffer, and damaged this share of the window.
    pub fn drew(&mut self, now: Duration, damage: f64) {
        // The steps of a resize are no animation.
        if self.resize.as_ref().is_none_or(|resize| resize.motion != Motion::Still) {
            self.cadence.drew(now, damage);
        }
    }

    /// The surface has been given a new size. One that missed a deadline is not waited for again
    /// until it has caught up.
    pub fn begin(&mut self, now: Duration) {
        let is_waiting = self.is_waiting();
        let is_late = self.verdict.as_ref().is_some_and(|it| it.reason == Reason::Deadline);
        if is_late && self.resize.as_ref().is_some_and(|resize| resize.answered_at.is_none()) {
            return;
        }
        let mut resize = Resize::new(now, self.cadence.motion(now));
        match self.resize.take() {
            Some(last) if is_waiting || last.answered_at.is_none() || last.has_gap() => {
                resize.motion = last.motion;
                resize.before = last.before;
            }
            Some(last) => self.learn_from(&last),
            None => {}
        }
        self.resize = Some(resize);
        self.verdict = None;
    }

    /// The surface has just been mapped.
    pub fn open(&mut self, now: Duration) {
        self.resize = Some(Resize { is_opening: true, ..Resize::new(now, Motion::Still) });
        self.verdict = None;
    }

    /// Whether [`Self::saw_before`] is owed.
    pub fn lacks_picture_before(&self) -> bool {
        self.resize.as_ref().is_some_and(|resize| resize.before.is_none())
    }

    /// The last finished picture.
    pub fn saw_before(&mut self, thumbnail: Thumbnail) {
        if let Some(resize) = &mut self.resize {
            resize.before = Some(thumbnail);
        }
    }

    /// Whether commits that follow the answer should be looked at.
    pub fn wants_looks(&self) -> bool {
        let is_unseen = self.resize.as_ref().is_some_and(|resize| resize.latest.is_none());
        is_unseen || self.is_waiting() || self.has_gap() || self.is_watching()
    }

    /// Whether a small change can be left unseen.
    pub fn wants_only_large_changes(&self) -> bool {
        self.is_watching() && !self.has_gap()
    }

    /// Returns whether the picture has changed much since the last look.
    pub fn saw(&mut self, now: Duration, look: Look) -> bool {
        let Some(resize) = &mut self.resize else { return false };
        let earlier = resize.latest.as_ref();
        let has_changed = earlier.is_some_and(|it| look.thumbnail.differs_much_from(it));
        if has_changed || earlier.is_none() {
            resize.busy_at = now;
        }
        let flaw = resize.flaw_of(&look);
        let was_excused = resize.flaw.is_some_and(|(flaw, _)| self.habits.excuses(flaw));
        if was_excused && flaw.is_none() {
            // It was a flaw after all, and is waited for as one from now on.
            resize.flawless_at = None;
        }
        if let Some((mended, _)) = resize.flaw.take_if(|(old, _)| Some(*old) != flaw) {
            self.habits.set_excused(mended, false);
            resize.mended = Some(mended);
        }
        resize.flaw = resize.flaw.or(flaw.map(|flaw| (flaw, now)));
        match resize.flawless_at {
            _ if flaw.is_some_and(|flaw| !self.habits.excuses(flaw)) => {
                resize.flawless_at = None;
                resize.passes = Passes::default();
                resize.has_seemed_done = false;
            }
            None => resize.flawless_at = Some(now),
            Some(first) if has_changed => {
                resize.passes.count += 1;
                resize.passes.length = now - first;
                resize.passes.is_unannounced |= resize.has_seemed_done;
                resize.is_repainted = false;
            }
            Some(_) => resize.is_repainted |= look.damage >= REPAINT,
        }
        let (Passes { count, length, .. }, (most, pace)) = (resize.passes, MOST_PASSES);
        if count > most || count > most / 2 && length < pace * count {
            resize.motion = Motion::Video;
        }
        resize.latest = Some(look.thumbnail);
        has_changed
    }

    /// When [`Self::measured`] is next wanted.
    pub fn load_due(&self) -> Option<Duration> {
        let resize = self.resize.as_ref().filter(|_| self.is_waiting())?;
        let depends_on_load = resize.waiting.is_some_and(|it| it != Wait::Flaw(Flaw::Gap));
        depends_on_load.then_some(resize.measured_at + LOAD_PERIOD)
    }

    /// The share of a processor that the app has used since the last call; `None` if unknown.
    pub fn measured(&mut self, now: Duration, load: Option<f64>) {
        let Some(resize) = &mut self.resize else { return };
        resize.measured_at = now;
        if load.is_none_or(|load| load >= BUSY) {
            resize.busy_at = now;
        }
    }

    /// Moves on as far as `now` allows. Returns when to call again, if nothing happens before.
    pub fn advance(&mut self, now: Duration, facts: Facts) -> Option<Duration> {
        let resize = self.resize.as_mut()?;
        if facts.is_answered && resize.answered_at.is_none() {
            resize.answered_at = Some(now);
        }
        if self.verdict.is_none() {
            let deadline = resize.began + facts.deadline;
            let can_judge = facts.is_answered && !facts.is_look_owed;
            resize.has_seemed_done |= can_judge
                && resize.flawless_at.is_some()
                && (resize.is_repainted || resize.is_idle(facts.has_load));
            match can_judge.then(|| resize.judge(now, &self.habits, facts.has_load)) {
                Some(Step::Show(reason)) => self.end_wait(now, reason),
                _ if now >= deadline => self.end_wait(now, Reason::Deadline),
                Some(Step::Wait(wait, until)) => {
                    resize.waiting = Some(wait);
                    if !resize.waited_for.contains(&wait) {
                        resize.waited_for.push(wait);
                    }
                    return Some(until.unwrap_or(deadline).min(deadline));
                }
                None => return Some(deadline),
            }
        }
        self.watch(now, facts.is_look_owed && self.wants_looks())
    }

    fn watch(&mut self, now: Duration, is_look_owed: bool) -> Option<Duration> {
        let resize = self.resize.as_ref()?;
        let shown_at = resize.answered_at?.max(self.verdict.as_ref()?.at);
        let until = shown_at + if self.has_gap() { GAP_WATCH } else { WATCH };
        if now < until && (is_look_owed || self.has_gap() || self.is_watching()) {
            return Some(until);
        }
        let resize = self.resize.take()?;
        self.learn_from(&resize);
        None
    }

    fn learn_from(&mut self, resize: &Resize) {
        // How an app starts says nothing of how it resizes.
        if resize.is_opening {
            return;
        }
        let reason = self.verdict.as_ref().map(|verdict| verdict.reason);
        if matches!(reason, Some(Reason::Patience | Reason::Deadline)) {
            match resize.flaw {
                Some((flaw, _)) => self.habits.set_excused(flaw, true),
                None => self.habits.works_on |= reason == Some(Reason::Patience),
            }
        }
        if resize.is_telling() {
            self.habits.remember(resize.mended, resize.passes);
        }
    }

    /// Shows the surface as it is, unless it shows already.
    pub fn end_wait(&mut self, now: Duration, reason: Reason) {
        if let Some(resize) = self.resize.as_mut().filter(|_| self.verdict.is_none()) {
            let waited_for = std::mem::take(&mut resize.waited_for);
            let after = now - resize.began;
            tracing::debug!(?reason, ?after, ?waited_for, resize.passes.count, "ready");
            self.verdict = Some(Verdict { reason, at: now, waited_for });
        }
    }

    /// The user has touched or typed.
    pub fn disturb(&mut self) {
        if let Some(resize) = &mut self.resize {
            resize.is_disturbed = true;
        }
    }

    /// The surface is out of sight, where it need not draw.
    pub fn abandon(&mut self) {
        self.resize = None;
        self.verdict = None;
    }

    /// Whether a resize is being waited for or watched.
    pub fn is_active(&self) -> bool {
        self.resize.is_some()
    }

    pub fn is_waiting(&self) -> bool {
        self.is_active() && self.verdict.is_none()
    }

    /// Whether it shows, and a large change now would be a late part of its resize.
    pub fn is_watching(&self) -> bool {
        self.verdict.is_some() && self.resize.as_ref().is_some_and(Resize::is_telling)
    }

    pub fn has_gap(&self) -> bool {
        self.resize.as_ref().is_some_and(Resize::has_gap) && !self.habits.excuses(Flaw::Gap)
    }

    /// Of the last resize, once it is no longer waited for.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }
}
