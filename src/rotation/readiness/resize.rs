//! What has been seen of one resize, and the rules that say whether to wait on.

use super::habits::{Habits, Motion, Passes};
use super::thumbnail::Thumbnail;
use super::{Flaw, LOAD_PERIOD, Look, Reason, Wait};
use std::time::Duration;

/// How long a flaw that may be the app's real layout is waited out, if the app is idle.
const FLAW_PATIENCE: Duration = Duration::from_secs(1);
/// Work is waited for up to so many times as long as the first picture took, and this at most.
const WORK_PATIENCE: (u32, Duration) = (8, Duration::from_secs(1));
/// Two frames, since an app may be waiting for a frame callback.
const IDLE_TIME: Duration = Duration::from_millis(32);
/// Heavy apps put work off with a timer, to save it during a drag. So in its first resize an app
/// must be idle for so many times as long as its first picture took, and this at most.
const FIRST_IDLE_TIME: (u32, Duration) = (6, Duration::from_millis(250));

#[derive(Debug)]
pub struct Resize {
    pub began: Duration,
    /// It is a window's first picture, so there is none to compare it with.
    pub is_opening: bool,
    pub motion: Motion,
    pub before: Option<Thumbnail>,
    pub answered_at: Option<Duration>,
    pub latest: Option<Thumbnail>,
    /// Of the latest picture, and since when.
    pub flaw: Option<(Flaw, Duration)>,
    pub mended: Option<Flaw>,
    /// When the first picture came that had no flaw, or an excused one.
    pub flawless_at: Option<Duration>,
    pub passes: Passes,
    pub is_repainted: bool,
    /// Nothing has shown that more was to come, at some time since that picture.
    pub has_seemed_done: bool,
    /// When its load was last measured, and when it was last at work.
    pub measured_at: Duration,
    pub busy_at: Duration,
    pub waiting: Option<Wait>,
    pub waited_for: Vec<Wait>,
    /// The user has acted, so what changes now may be their doing.
    pub is_disturbed: bool,
}

pub enum Step {
    /// For this, and at most until then.
    Wait(Wait, Option<Duration>),
    Show(Reason),
}

impl Resize {
    pub fn new(now: Duration, motion: Motion) -> Self {
        Self {
            began: now,
            is_opening: false,
            motion,
            before: None,
            answered_at: None,
            latest: None,
            flaw: None,
            mended: None,
            flawless_at: None,
            passes: Passes::default(),
            is_repainted: false,
            has_seemed_done: false,
            measured_at: Duration::ZERO,
            busy_at: now,
            waiting: None,
            waited_for: Vec::new(),
            is_disturbed: false,
        }
    }

    pub fn has_gap(&self) -> bool {
        matches!(self.flaw, Some((Flaw::Gap, _)))
    }

    /// Whether its large changes come from the resize alone.
    pub fn is_telling(&self) -> bool {
        let has_other_causes = self.motion == Motion::Video || self.is_disturbed || self.is_opening;
        self.latest.is_some() && !has_other_causes
    }

    pub fn is_idle(&self, has_load: bool) -> bool {
        !has_load || self.measured_at >= self.busy_at + IDLE_TIME
    }

    pub fn flaw_of(&self, look: &Look) -> Option<Flaw> {
        let before = self.before.as_ref()?;
        if look.thumbnail.has_gap(before) {
            Some(Flaw::Gap)
        } else if look.has_old_size {
            Some(Flaw::OldSize)
        } else if look.thumbnail.is_old_layout(before) {
            Some(Flaw::OldLayout)
        } else {
            None
        }
    }

    /// A window may begin as a bare frame, or as one flat colour while its app works.
    fn judge_first_picture(&self, now: Duration, is_idle: bool) -> Step {
        let until = self.began + FLAW_PATIENCE;
        match &self.latest {
            _ if now >= until => Step::Show(Reason::Patience),
            Some(it) if it.is_hollow() => Step::Wait(Wait::Flaw(Flaw::Gap), Some(until)),
            Some(it) if it.is_mostly_empty() && !is_idle => Step::Wait(Wait::Work, Some(until)),
            _ => Step::Show(Reason::Drew),
        }
    }

    /// The first rule that applies decides. docs/rotation.md has them as a table.
    pub fn judge(&self, now: Duration, habits: &Habits, has_load: bool) -> Step {
        let is_idle = self.is_idle(has_load);
        if self.is_opening {
            return self.judge_first_picture(now, is_idle);
        }
        if let Some((flaw, since)) = self.flaw.filter(|(flaw, _)| !habits.excuses(*flaw)) {
            let until = since + FLAW_PATIENCE;
            return if now < until {
                Step::Wait(Wait::Flaw(flaw), Some(until))
            } else if flaw == Flaw::Gap || !is_idle {
                Step::Wait(Wait::Flaw(flaw), None)
            } else {
                Step::Show(Reason::Patience)
            };
        }
        let Some(flawless_at) = self.flawless_at else { return Step::Show(Reason::Drew) };
        if self.motion == Motion::Video {
            return Step::Show(Reason::Moving);
        }
        let expected = habits.expected(self.mended);
        let has_all_passes = self.passes.count >= expected.count;
        let passes_due = flawless_at + expected.length * 3 / 2 + LOAD_PERIOD;
        let (times, most) = WORK_PATIENCE;
        let patience = most.min((flawless_at - self.began) * times);
        let work_due = passes_due.max(flawless_at + self.passes.length + patience);
        let (times, most) = FIRST_IDLE_TIME;
        let is_trusted = !habits.is_first_resize();
        let has_rested =
            self.measured_at >= self.busy_at + most.min((flawless_at - self.began) * times);
        let is_empty = |it: &Option<Thumbnail>| it.as_ref().is_some_and(Thumbnail::is_mostly_empty);
        if !has_all_passes && expected.is_unannounced && now < passes_due {
            Step::Wait(Wait::SecondPass, Some(passes_due))
        } else if has_all_passes && self.motion == Motion::Spinner {
            Step::Show(Reason::Moving)
        } else if has_all_passes && habits.are_known(self.mended) {
            Step::Show(Reason::AsUsual)
        } else if !has_load {
            Step::Show(Reason::Drew)
        } else if has_all_passes && is_empty(&self.before) && is_empty(&self.latest) {
            Step::Show(Reason::Empty)
        } else if self.is_repainted && is_trusted {
            Step::Show(Reason::Repainted)
        } else if is_idle && (is_trusted || has_rested) {
            Step::Show(Reason::Idle)
        } else if now < work_due {
            Step::Wait(Wait::Work, Some(work_due))
        } else if is_idle {
            // It is only resting, which says nothing of an app that works on.
            Step::Show(Reason::Idle)
        } else {
            Step::Show(Reason::Patience)
        }
    }
}
