//! Which way the built-in output should be: the sensor, the user and the apps, put to the policy.

use super::turn::Cause;
use crate::config::RotationConfig;
use crate::rotation::intent::Intent;
use crate::rotation::orientation::Wishes;
use crate::rotation::policy::{self, Facts, Rule, Switches, Verdict};
use crate::rotation::{Rotation, Spin};
use crate::sensor::{Sensor, SourceKind};
use crate::shell::Shell;
use crate::shell::output::OutputId;
use crate::shell::window::MapState;
use crate::util::clock::{RateLimit, Wakeup};
use crate::util::store::{self, Saver};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::time::Duration;

const FILE_NAME: &str = "state.toml";
const PAUSE_FOR_TOUCH: Duration = Duration::from_secs(1);
/// The device may have been unfolded while the hinge rests, so a muted key has it read this long.
const LOOK_AFTER_KEY: Duration = Duration::from_secs(3);

#[derive(Debug, Default, Serialize, Deserialize)]
struct Stored {
    lock: Option<Rotation>,
}

/// The rotation lock that a session would start with.
pub fn stored_lock() -> Option<Rotation> {
    store::load::<Stored>(&store::folder()?.join(FILE_NAME)).lock
}

pub struct AutoRotate {
    sensor: Sensor,
    intent: Intent,
    verdict: Verdict,
    /// As the hardware reports them. The intent has the tablet mode that is in force.
    switches: Switches,
    tablet_mode_override: Option<bool>,
    /// When a key of the folded keyboard was last pressed.
    muted_key_at: Option<Duration>,
    /// The way the user asked to turn, for the next decision.
    spin: Option<Spin>,
    /// Where the output would be with no app's request; `None` for its default.
    resting: Option<Rotation>,
    /// Those in force, and how often new ones may still turn the output.
    wishes: Wishes,
    app_turns: RateLimit,
    darkness: Darkness,
    saver: Option<Saver<Stored>>,
    saved_lock: Option<Rotation>,
}

/// Measures how long the screen is off, though our clock stands still while the machine sleeps.
#[derive(Default)]
struct Darkness {
    since: Option<Duration>,
    time_asleep_when_lit: Duration,
}

impl Darkness {
    /// How long it has been dark, or was until this call.
    fn length(&mut self, circumstances: Circumstances) -> Duration {
        let Circumstances { now, time_asleep, is_output_on, .. } = circumstances;
        let awake = now.saturating_sub(*self.since.get_or_insert(now));
        let length = awake + time_asleep.saturating_sub(self.time_asleep_when_lit);
        if is_output_on {
            *self = Self { since: None, time_asleep_when_lit: time_asleep };
        }
        length
    }
}

/// What a decision needs to know of the rest of the compositor.
#[derive(Clone, Copy)]
pub struct Circumstances<'a> {
    pub config: &'a RotationConfig,
    pub now: Duration,
    /// Of the machine, since it started.
    pub time_asleep: Duration,
    pub is_output_on: bool,
    pub has_undo_button: bool,
    /// As for a calibration.
    pub is_sensor_paused: bool,
    /// A finger, the pen or a button is down.
    pub is_held: bool,
    /// When the last turn ended; `None` while one runs.
    pub at_rest_since: Option<Duration>,
}

impl AutoRotate {
    /// The lock is kept in `state_folder`.
    pub fn new(sensor: Sensor, state_folder: Option<&Path>) -> Self {
        let file = state_folder.map(|folder| folder.join(FILE_NAME));
        let stored: Stored = file.as_deref().map(store::load).unwrap_or_default();
        let mut intent = Intent::default();
        intent.set_lock(stored.lock);
        Self {
            sensor,
            intent,
            verdict: Verdict::default(),
            switches: Switches::default(),
            tablet_mode_override: None,
            muted_key_at: None,
            spin: None,
            resting: None,
            wishes: Wishes::default(),
            app_turns: RateLimit::new(12, Duration::from_secs(5)),
            darkness: Darkness::default(),
            saver: file.map(Saver::new),
            saved_lock: stored.lock,
        }
    }

    pub fn sensor(&self) -> &Sensor {
        &self.sensor
    }

    pub fn sensor_mut(&mut self) -> &mut Sensor {
        &mut self.sensor
    }

    /// A fake sensor starts in `pose`, which is no news.
    pub fn set_sensor(&mut self, sensor: Sensor, pose: Rotation) {
        if sensor.kind() == SourceKind::Fake {
            self.intent.assume(pose);
        }
        self.sensor = sensor;
    }

    pub fn intent(&self) -> &Intent {
        &self.intent
    }

    pub fn intent_mut(&mut self) -> &mut Intent {
        &mut self.intent
    }

    /// The row of the policy's table that won last.
    pub fn rule(&self) -> Rule {
        self.verdict.rule
    }

    pub fn switches(&self) -> Switches {
        self.switches
    }

    pub fn set_switches(&mut self, switches: Switches) {
        self.switches = switches;
        self.intent.set_switches(Switches { tablet_mode: self.tablet_mode(), ..switches });
    }

    /// `None` if nothing can tell.
    pub fn tablet_mode(&self) -> Option<bool> {
        self.intent.switches.tablet_mode
    }

    pub fn is_tablet_mode_forced(&self) -> bool {
        self.tablet_mode_override.is_some()
    }

    pub fn note_muted_key(&mut self, now: Duration) {
        self.muted_key_at = Some(now);
    }

    /// In the dark the hinge is not read, so that its sensors can power down.
    pub fn rest_hinge(&mut self, is_dark: bool, now: Duration, wakeup: &mut Wakeup) {
        let look_until = self.muted_key_at.map(|at| at + LOOK_AFTER_KEY).filter(|it| now < *it);
        wakeup.request(look_until.filter(|_| is_dark));
        self.sensor.set_hinge_paused(is_dark && look_until.is_none());
    }

    pub fn override_tablet_mode(&mut self, mode: Option<bool>) {
        self.tablet_mode_override = mode;
    }

    /// The user's word beats the switch, and that the hinge. Returns whether the mode has changed.
    pub fn refresh_tablet_mode(&mut self) -> bool {
        let known = self.tablet_mode_override.or(self.switches.tablet_mode);
        let before = self.tablet_mode();
        let is_shut = self.switches.lid_open == Some(false);
        self.sensor.set_hinge_wanted(known.is_none() && !is_shut);
        // A shut lid stops the hinge's sensors, which is no change of mode.
        let hinge = self.sensor.hinge_tablet_mode().or(before.filter(|on| is_shut && !on));
        let tablet_mode = known.or(hinge);
        self.intent.set_switches(Switches { tablet_mode, ..self.switches });
        tablet_mode != before
    }

    pub fn rotate_by_hand(&mut self, rotation: Rotation, spin: Option<Spin>) {
        self.intent.rotate(rotation);
        self.spin = spin;
    }

    /// Whether the app in use would let the built-in output be turned to `rotation` by hand.
    pub fn would_follow(&self, rotation: Rotation, shell: &Shell, config: &RotationConfig) -> bool {
        let Some((_, facts)) = self.facts(shell) else { return true };
        let facts = match (facts.lock, facts.hold) {
            (Some(_), _) => Facts { lock: Some(rotation), manual: None, ..facts },
            (None, Some(_)) => Facts { hold: Some(rotation), ..facts },
            (None, None) => Facts { manual: Some(rotation), ..facts },
        };
        policy::decide(&facts, &config.rules()).rotation == rotation
    }

    /// The output has a new default transform.
    pub fn forget_resting_rotation(&mut self) {
        self.resting = None;
    }

    /// Reads the sensor and asks the policy. Returns where the built-in output belongs, if it is
    /// enabled, and tells windows that are opening which way they will find it.
    pub fn decide(
        &mut self,
        shell: &mut Shell,
        circumstances: Circumstances,
        wakeup: &mut Wakeup,
    ) -> Option<(OutputId, Rotation, Cause)> {
        let Circumstances { config, now, .. } = circumstances;
        self.refresh_wishes(shell, circumstances, wakeup);
        self.save_lock();
        self.poll_sensor(shell, circumstances);
        wakeup.request(self.sensor.next_deadline());
        let pose_before = self.intent.sensor;
        let news = if circumstances.is_held { None } else { self.intent.admit() };
        // The first after the sensor's sleep is one too, though it may be no news.
        let new_pose = self.intent.sensor.filter(|pose| Some(*pose) != pose_before);
        self.intent.refresh_hold(self.darkness.length(circumstances), now);

        let (id, facts) = self.facts(shell)?;
        let rules = config.rules();
        let is_on_hold = facts.hold.is_some();
        if let Some(pose) = new_pose.filter(|_| news.is_some() || is_on_hold) {
            self.intent.suggest(pose, now);
        }
        let suggests = config.suggestions || is_on_hold;
        let may_suggest = |proposal| suggests && policy::may_suggest(&facts, &rules, proposal);
        self.intent.refresh_suggestion(now, may_suggest);

        let with = |wishes| policy::decide(&facts.with(wishes), &rules);
        let verdict = with(self.wishes);
        self.verdict = verdict;
        if new_pose == Some(verdict.rotation) && verdict.rotation != facts.current {
            let steers = circumstances.at_rest_since.is_none();
            self.intent.sensor_turns(facts.current, verdict.rotation, steers, now);
        }
        self.intent.refresh_undo(verdict.rotation, now);
        wakeup.request(self.intent.next_deadline(circumstances.has_undo_button));
        self.resting = Some(with(Wishes::default()).rotation);
        let opening = shell
            .windows()
            .iter()
            .filter(|it| it.map_state() == MapState::Opening && it.output() == id);
        let wishes: Vec<_> = opening
            .map(|window| (window.id(), shell.wishes(id, Some(window), config.ignore_app_requests)))
            .collect();
        for (window, wishes) in wishes {
            if let Some(window) = shell.window_mut(window) {
                let rotation = with(wishes).rotation;
                window.expect_rotation((rotation != verdict.rotation).then_some(rotation));
            }
        }

        let news = news.filter(|news| news.rotation == verdict.rotation);
        let spin = self.spin.take().or(news.and_then(|news| news.spin));
        let cause = Cause { rule: verdict.rule, spin, detection: news.map(|news| news.detection) };
        Some((id, verdict.rotation, cause))
    }

    /// The output that the policy governs, and the facts about it.
    fn facts(&self, shell: &Shell) -> Option<(OutputId, Facts)> {
        let output = shell.built_in().filter(|output| output.is_enabled())?;
        let default = output.default_rotation();
        let facts = Facts {
            default,
            natural: output.geometry.at(default).shape(),
            current: output.geometry.rotation,
            resting: self.resting.unwrap_or(default),
            sensor: self.intent.sensor,
            hold: self.intent.hold(),
            manual: self.intent.manual,
            lock: self.intent.lock,
            request: self.wishes.request,
            kept: self.wishes.kept,
            switches: self.intent.switches,
            external_display: shell
                .enabled_outputs()
                .any(|other| !shell.turns_with_device(other.id)),
        };
        Some((output.id, facts))
    }

    /// Takes on what the apps ask. One that keeps changing its mind gets its turns only after a
    /// pause, or the output would never be still long enough to be touched.
    fn refresh_wishes(&mut self, shell: &Shell, circumstances: Circumstances, wakeup: &mut Wakeup) {
        let Circumstances { config, now, is_held, at_rest_since, .. } = circumstances;
        let Some((id, facts)) = self.facts(shell) else { return };
        let wishes = shell.wishes(id, None, config.ignore_app_requests);
        let verdict = || policy::decide(&facts.with(wishes), &config.rules());
        let turns = wishes != self.wishes && verdict().rotation != facts.current;
        let rested_at = at_rest_since.map(|since| since + PAUSE_FOR_TOUCH);
        let rested = rested_at.is_some_and(|at| now >= at) && !is_held;
        if !turns || self.app_turns.spend(now) || rested {
            self.wishes = wishes;
        } else {
            wakeup.request(rested_at.filter(|at| now < *at));
        }
    }

    fn poll_sensor(&mut self, shell: &Shell, circumstances: Circumstances) {
        let Circumstances { config, now, is_output_on, is_sensor_paused, .. } = circumstances;
        let needed = |(_, facts)| policy::needs_sensor(&facts, &config.rules(), config.suggestions);
        let wanted = is_output_on && !is_sensor_paused && self.facts(shell).is_some_and(needed);
        self.sensor.set_wanted(wanted, now);
        if let Some(output) = shell.built_in() {
            self.sensor.set_laptop_rotation(output.default_rotation());
        }
        match self.sensor.poll(now) {
            _ if !wanted => self.intent.sensor_sleeps(),
            Some(decision) => self.intent.hear(decision),
            None => {}
        }
    }

    fn save_lock(&mut self) {
        let lock = self.intent.lock;
        if let Some(saver) = &mut self.saver
            && self.saved_lock != lock
        {
            self.saved_lock = lock;
            saver.save(Stored { lock });
        }
    }
}
