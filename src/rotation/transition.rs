//! One turn from start to end: frozen, animating, over. `P` is a picture of an earlier scene.
//!
//! Every picture and the live scene are upright at the same moving angle, so a new target only
//! steers that angle and changes which of them is fading in.

use super::curve::{Curve, FADE_IN, TURN, Tween};
use super::pose::Pose;
use super::{Rotation, Spin, Style};
use crate::util::keywords::keyword_enum;
use std::time::Duration;

const QUARTER_TURN_MS: f64 = 283.0;
const HALF_TURN_MS: f64 = 383.0;
/// The snapshot turns alone for this long, so a window that is ready by then has cost no time.
const ENTER_DELAY_MS: f64 = 83.0;
const ENTER_MS: f64 = 116.0;
pub const CROSSFADE_MS: f64 = 150.0;
/// Bounds memory when targets change faster than pictures fade.
const MAX_STILLS: usize = 3;

keyword_enum! {
    pub enum Phase {
        Idle = "idle",
        Frozen = "frozen",
        Animating = "animating",
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Timing {
    pub patience: Duration,
    pub deadline: Duration,
    /// Multiplies every animation's length; 0 turns animation off.
    pub scale: f64,
}

impl Timing {
    pub fn scaled(&self, milliseconds: f64) -> Duration {
        Duration::from_secs_f64(milliseconds * self.scale / 1000.0)
    }
}

#[derive(Debug)]
struct Still<P> {
    picture: P,
    rotation: Rotation,
    alpha: Tween,
    zoom: Tween,
}

#[derive(Debug)]
pub struct Transition<P> {
    pub style: Style,
    from: Rotation,
    target: Rotation,
    timing: Timing,
    /// The panel's short side over its long one: the zoom that fits a sideways picture.
    aspect: f64,
    /// When the present target was set.
    since: Duration,
    /// The live scene does not show before this.
    enter_at: Duration,
    /// Where the angle is headed, unwrapped.
    goal: f64,
    /// The angle at which content is upright; `None` while frozen.
    angle: Option<Tween>,
    /// Oldest first. The last one covers for the windows until they are ready.
    stills: Vec<Still<P>>,
    /// The live scene's alpha; `None` while it must not be seen.
    live: Option<Tween>,
}

impl<P> Transition<P> {
    /// Starts frozen under `picture`. A seamless turn has none.
    pub fn begin(
        now: Duration,
        (from, target): (Rotation, Rotation),
        spin: Option<Spin>,
        style: Style,
        picture: Option<P>,
        timing: Timing,
        aspect: f64,
    ) -> Self {
        let whole = Tween::fixed(1.0);
        let still =
            picture.map(|picture| Still { picture, rotation: from, alpha: whole, zoom: whole });
        let cut = timing.scale == 0.0 && style != Style::Seamless;
        Self {
            style: if cut { Style::JumpCut } else { style },
            from,
            target,
            timing,
            aspect,
            since: now,
            enter_at: now,
            goal: from.degrees() + from.degrees_to(target, spin),
            angle: None,
            stills: still.into_iter().collect(),
            live: None,
        }
    }

    /// Heads for a new target from where the motion is. The live scene is about to be laid out
    /// anew, so if any of it is showing, `freeze_live` must give a picture of it.
    pub fn redirect(
        &mut self,
        now: Duration,
        target: Rotation,
        spin: Option<Spin>,
        freeze_live: impl FnOnce() -> Option<P>,
    ) {
        let here = self.angle.map_or(self.from.degrees(), |angle| angle.at(now));
        let onward = if self.goal < here { Spin::Anticlockwise } else { Spin::Clockwise };
        self.goal += self.target.degrees_to(target, spin.or(Some(onward)));
        while (self.goal - here).abs() > 200.0 {
            self.goal -= 360.0f64.copysign(self.goal - here);
        }
        if let Some(alpha) = self.live.take().filter(|alpha| alpha.at(now) > 0.0)
            && let Some(picture) = freeze_live()
        {
            let zoom = Tween::fixed(1.0);
            self.stills.push(Still { picture, rotation: self.target, alpha, zoom });
            self.stills.drain(..self.stills.len().saturating_sub(MAX_STILLS));
        }
        self.target = target;
        self.since = now;
        if let Some(cover) = self.stills.last_mut() {
            cover.alpha = cover.alpha.toward(1.0, now, self.timing.scaled(ENTER_MS), FADE_IN);
        }
        if self.angle.is_some() {
            self.steer(now);
        }
    }

    /// Moves on as far as `now` allows. `ready` says that every awaited surface has redrawn.
    pub fn advance(&mut self, now: Duration, ready: bool) {
        if self.live.is_none() && (ready || self.is_overdue(now)) {
            self.reveal(now);
        } else if self.impatient_at().is_some_and(|at| now >= at) {
            self.steer(now);
        }
        // The newest picture stays even when faded out: a redirect may need it again.
        let mut older = self.stills.len();
        self.stills.retain(|still| {
            older -= 1;
            older == 0 || still.alpha.to > 0.0 || !still.alpha.is_over(now)
        });
    }

    /// Sets the angle going. Unless the windows are ready in time, the pictures shrink to fit.
    fn steer(&mut self, now: Duration) {
        if self.style != Style::Rotate {
            self.angle = Some(Tween::fixed(self.goal));
            return;
        }
        if self.angle.is_none() {
            self.enter_at = now + self.timing.scaled(ENTER_DELAY_MS);
        }
        let angle = self.angle.unwrap_or(Tween::fixed(self.from.degrees()));
        let beyond_quarter = ((self.goal - angle.at(now)).abs() / 90.0 - 1.0).clamp(0.0, 1.0);
        let length =
            self.timing.scaled(QUARTER_TURN_MS + (HALF_TURN_MS - QUARTER_TURN_MS) * beyond_quarter);
        self.angle = Some(angle.steered(self.goal, now, length, TURN));
        let start = self.enter_at.max(now);
        for still in &mut self.stills {
            let sideways = still.rotation.is_sideways() != self.target.is_sideways();
            let zoom = if sideways { self.aspect } else { 1.0 };
            still.zoom = Tween::new(
                still.zoom.at(now),
                zoom,
                start,
                (now + length).saturating_sub(start),
                TURN,
            );
        }
    }

    fn reveal(&mut self, now: Duration) {
        let from_rest = self.angle.is_none();
        if from_rest && self.from == self.target {
            self.angle = Some(Tween::fixed(self.goal));
        } else if from_rest {
            self.steer(now);
        }
        let is_in_time = now < self.enter_at;
        let fade = |from, to| match self.style {
            Style::Rotate if is_in_time => {
                Tween::new(from, to, self.enter_at, self.timing.scaled(ENTER_MS), FADE_IN)
            }
            Style::Rotate => Tween::new(from, to, now, self.timing.scaled(CROSSFADE_MS), FADE_IN),
            Style::Crossfade => {
                Tween::new(from, to, now, self.timing.scaled(CROSSFADE_MS), Curve::Decelerate)
            }
            Style::JumpCut | Style::Seamless => Tween::fixed(to),
        };
        self.live = Some(fade(0.0, 1.0));
        // The two opacities add up to one, so the picture is never faint.
        for still in &mut self.stills {
            still.alpha = fade(still.alpha.at(now), 0.0);
            if is_in_time {
                still.zoom = Tween::fixed(still.zoom.at(now));
            }
        }
    }

    fn impatient_at(&self) -> Option<Duration> {
        let can_move = self.style == Style::Rotate && self.from != self.target;
        (self.angle.is_none() && can_move).then(|| self.since + self.timing.patience)
    }

    pub fn is_overdue(&self, now: Duration) -> bool {
        now >= self.since + self.timing.deadline
    }

    /// Whether the wait for windows has ended.
    pub fn is_revealed(&self) -> bool {
        self.live.is_some()
    }

    pub fn shows_live(&self) -> bool {
        self.is_revealed() || self.style == Style::Seamless
    }

    /// Whether what is seen is where the new layout has it, so that it can be touched.
    pub fn takes_input(&self, now: Duration) -> bool {
        self.shows_live() && self.angle.is_none_or(|angle| angle.is_over(now))
    }

    pub fn is_moving(&self, now: Duration) -> bool {
        let stills = self.stills.iter().flat_map(|still| [still.alpha, still.zoom]);
        stills.chain(self.angle).chain(self.live).any(|tween| !tween.is_over(now))
    }

    /// Whether nothing will move until the windows are ready.
    pub fn is_at_rest(&self, now: Duration) -> bool {
        !self.is_moving(now) && self.impatient_at().is_none()
    }

    pub fn is_over(&self, now: Duration) -> bool {
        self.is_revealed() && !self.is_moving(now)
    }

    pub fn phase(&self) -> Phase {
        if self.angle.is_some() { Phase::Animating } else { Phase::Frozen }
    }

    /// The transform that the panel is nearest to showing.
    pub fn shown(&self, now: Duration) -> Rotation {
        let nearest = |angle: Tween| Rotation::from_quarters((angle.at(now) / 90.0).round() as i32);
        self.angle.map_or(self.from, nearest)
    }

    /// When [`Self::advance`] has something to do that no client or frame would prompt.
    pub fn next_deadline(&self) -> Option<Duration> {
        let deadline = self.live.is_none().then(|| self.since + self.timing.deadline);
        deadline.into_iter().chain(self.impatient_at()).min()
    }

    pub fn pictures(&self) -> usize {
        self.stills.len()
    }

    /// The newest picture, if it was drawn at this rotation.
    pub fn picture_at(&self, rotation: Rotation) -> Option<&P> {
        self.stills.last().filter(|still| still.rotation == rotation).map(|still| &still.picture)
    }

    /// The visible pictures, bottom first.
    pub fn stills(&self, now: Duration) -> impl Iterator<Item = (&P, Pose)> {
        self.stills.iter().filter_map(move |still| {
            let pose = self.pose(now, still.rotation, still.alpha, still.zoom.at(now));
            (pose.alpha > 0.0).then_some((&still.picture, pose))
        })
    }

    /// The live scene, above the pictures, once it is ready. It may not show yet.
    pub fn live(&self, now: Duration) -> Option<Pose> {
        Some(self.pose(now, self.target, self.live?, 1.0))
    }

    fn pose(&self, now: Duration, drawn: Rotation, alpha: Tween, zoom: f64) -> Pose {
        let turning = self.angle.filter(|_| self.style == Style::Rotate);
        let angle = turning.map_or(0.0, |angle| (angle.at(now) - drawn.degrees()) % 360.0);
        Pose { angle, zoom, alpha: alpha.at(now) }
    }
}
