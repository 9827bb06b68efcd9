//! What the user and the sensor have said: the lock, a hold, a turn by hand, the pose, and the
//! button that is on offer.

use super::policy::Switches;
use super::{Rotation, Spin};
use std::time::Duration;

const OFFER_LIFETIME: Duration = Duration::from_secs(5);
/// Longer than a roll from one side to the other passes through a pose.
const REST_THAT_ENDS_HOLD: Duration = Duration::from_secs(3);
const SLEEP_THAT_ENDS_HOLD: Duration = Duration::from_secs(10 * 60);

/// The judge's word on how the device is held.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decision {
    pub rotation: Rotation,
    /// The way the hand went, where the sensor can tell.
    pub spin: Option<Spin>,
    /// How long after the device passed the 45° point this was decided.
    pub detection: Duration,
}

/// The button in the corner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    Suggestion,
    Undo,
}

#[derive(Debug, Clone, Copy)]
struct Suggestion {
    rotation: Rotation,
    /// `None` once it has timed out.
    until: Option<Duration>,
    has_returned: bool,
}

#[derive(Debug, Clone, Copy)]
struct SensorTurn {
    from: Rotation,
    to: Rotation,
    offered_until: Option<Duration>,
}

/// It stands in for the pose, so there is none while the rotation is locked.
#[derive(Debug, Clone, Copy)]
struct Hold {
    rotation: Rotation,
    /// Since when the device has been in that pose.
    agreed_since: Option<Duration>,
}

#[derive(Debug, Default)]
pub struct Intent {
    pub lock: Option<Rotation>,
    pub manual: Option<Rotation>,
    /// The present pose; `None` before the first decision and while the sensor sleeps.
    pub sensor: Option<Rotation>,
    pub switches: Switches,
    /// Outlives the sensor's sleep, so that waking in the same pose is no news.
    last_decided: Option<Rotation>,
    deferred: Option<Decision>,
    suggestion: Option<Suggestion>,
    /// The last, while the screen stays where it led.
    undoable: Option<SensorTurn>,
    hold: Option<Hold>,
}

impl Intent {
    /// Holds the decision until [`Self::admit`].
    pub fn hear(&mut self, decision: Decision) {
        self.deferred = Some(decision);
    }

    /// Takes on the latest decision, and returns it if it is news.
    pub fn admit(&mut self) -> Option<Decision> {
        let decision = self.deferred.take()?;
        self.sensor = Some(decision.rotation);
        if self.last_decided.replace(decision.rotation) == self.sensor {
            return None;
        }
        self.manual = None;
        self.suggestion = None;
        Some(decision)
    }

    /// Records a pose that was known from the start, which is no news to anyone.
    pub fn assume(&mut self, pose: Rotation) {
        self.sensor = Some(pose);
        self.last_decided = Some(pose);
    }

    pub fn sensor_sleeps(&mut self) {
        self.sensor = None;
        self.deferred = None;
        self.suggestion = None;
    }

    pub fn rotate(&mut self, rotation: Rotation) {
        match (self.lock, self.hold) {
            (Some(_), _) => self.set_lock(Some(rotation)),
            (None, Some(_)) => self.hold = Some(Hold { rotation, agreed_since: None }),
            (None, None) => self.manual = Some(rotation),
        }
    }

    pub fn set_lock(&mut self, lock: Option<Rotation>) {
        self.hold = None;
        if lock.is_some() || self.lock.is_some() {
            self.lock = lock;
            self.manual = None;
            self.suggestion = None;
            self.undoable = None;
        }
    }

    /// Folding, docking or opening the device ends a turn by hand, and a hold.
    pub fn set_switches(&mut self, switches: Switches) {
        if std::mem::replace(&mut self.switches, switches) != switches {
            self.manual = None;
            self.hold = None;
            self.undoable = None;
        }
    }

    pub fn suggest(&mut self, rotation: Rotation, now: Duration) {
        let until = Some(now + OFFER_LIFETIME);
        self.suggestion = Some(Suggestion { rotation, until, has_returned: false });
    }

    /// Brings back a suggestion that has timed out. Someone who has chosen the lock gets it back
    /// only once, or it would come with every page that they turn.
    pub fn touched(&mut self, now: Duration) {
        if let Some(suggestion) = &mut self.suggestion
            && suggestion.until.is_none()
            && (self.hold.is_some() || !suggestion.has_returned)
        {
            suggestion.until = Some(now + OFFER_LIFETIME);
            suggestion.has_returned = true;
        }
    }

    /// Hides the suggestion once it has run out, and forgets it once `still_valid` rejects it.
    pub fn refresh_suggestion(&mut self, now: Duration, still_valid: impl Fn(Rotation) -> bool) {
        self.suggestion.take_if(|it| !still_valid(it.rotation));
        if let Some(suggestion) = &mut self.suggestion {
            suggestion.until.take_if(|until| now >= *until);
        }
    }

    pub fn suggestion(&self) -> Option<Rotation> {
        self.suggestion.filter(|it| it.until.is_some()).map(|it| it.rotation)
    }

    /// Moves the lock to the suggestion, or ends the hold. False if there is none.
    pub fn accept(&mut self) -> bool {
        let Some(suggested) = self.suggestion() else { return false };
        self.set_lock(self.lock.and(Some(suggested)));
        self.suggestion = None;
        true
    }

    /// The sensor turns the screen. A turn that it steers on the way counts as one.
    pub fn sensor_turns(&mut self, from: Rotation, to: Rotation, steers: bool, now: Duration) {
        let from = self.undoable.filter(|_| steers).map_or(from, |turn| turn.from);
        let turn = SensorTurn { from, to, offered_until: Some(now + OFFER_LIFETIME) };
        self.undoable = (self.lock.is_none() && from != to).then_some(turn);
    }

    /// `shown` is where the screen is, or is going.
    pub fn refresh_undo(&mut self, shown: Rotation, now: Duration) {
        self.undoable.take_if(|turn| turn.to != shown);
        if let Some(turn) = &mut self.undoable {
            turn.offered_until.take_if(|until| now >= *until);
        }
    }

    /// Holds where the sensor's last turn began. False if there is none to undo.
    pub fn undo(&mut self, now: Duration) -> bool {
        let Some(turn) = self.undoable.take() else { return false };
        self.manual = None;
        self.hold = Some(Hold { rotation: turn.from, agreed_since: None });
        self.suggest(turn.to, now);
        true
    }

    pub fn hold(&self) -> Option<Rotation> {
        self.hold.map(|hold| hold.rotation)
    }

    /// `slept` is how long the screen has been off, or was until now.
    pub fn refresh_hold(&mut self, slept: Duration, now: Duration) {
        let Some(hold) = &mut self.hold else { return };
        let agrees = self.sensor == Some(hold.rotation);
        hold.agreed_since = agrees.then(|| hold.agreed_since.unwrap_or(now));
        if slept >= SLEEP_THAT_ENDS_HOLD || self.hold_ends_at().is_some_and(|at| now >= at) {
            self.hold = None;
        }
    }

    fn hold_ends_at(&self) -> Option<Duration> {
        Some(self.hold?.agreed_since? + REST_THAT_ENDS_HOLD)
    }

    pub fn offer(&self, has_undo_button: bool) -> Option<Offer> {
        if self.suggestion().is_some() {
            return Some(Offer::Suggestion);
        }
        let is_offered = self.undoable.is_some_and(|turn| turn.offered_until.is_some());
        (has_undo_button && is_offered).then_some(Offer::Undo)
    }

    pub fn next_deadline(&self, has_undo_button: bool) -> Option<Duration> {
        let undo = self.undoable.filter(|_| has_undo_button).and_then(|turn| turn.offered_until);
        let suggestion = self.suggestion.and_then(|it| it.until);
        [undo, suggestion, self.hold_ends_at()].into_iter().flatten().min()
    }
}
