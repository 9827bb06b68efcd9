//! Gathers the facts for the policy, and starts a turn when its answer changes.

use super::Cause;
use crate::compositor::State;
use crate::rotation::Rotation;
use crate::rotation::orientation::Orientation;
use crate::rotation::policy::{self, Facts, Rule};
use crate::shell::output::{Output, OutputId};
use crate::shell::window::MapState;
use std::time::Duration;

const PAUSE_FOR_TOUCH: Duration = Duration::from_secs(1);

impl State {
    fn facts(&self, output: &Output) -> Facts {
        let (intent, default) = (&self.turner.intent, output.default_rotation());
        Facts {
            default,
            natural: output.geometry.at(default).shape(),
            current: output.geometry.rotation,
            resting: self.turner.resting.unwrap_or(default),
            sensor: intent.sensor,
            manual: intent.manual,
            lock: intent.lock,
            request: self.turner.request,
            switches: intent.switches,
            external_display: self.shell.enabled_outputs().any(|other| other.id != output.id),
        }
    }

    /// The output that the policy governs, and the facts about it.
    fn governed(&self) -> Option<(OutputId, Facts)> {
        let output = self.shell.built_in().filter(|output| output.is_enabled())?;
        Some((output.id, self.facts(output)))
    }

    /// Takes on what the apps ask. One that keeps changing its mind gets its turns only after a
    /// pause, or the output would never be still long enough to be touched.
    fn refresh_request(&mut self, now: Duration) {
        let Some((id, facts)) = self.governed() else { return };
        let config = &self.config.rotation;
        let request = self.shell.request(id, None, config.ignore_app_requests);
        let verdict = || policy::decide(&Facts { request, ..facts }, &config.rules());
        let turns = request != facts.request && verdict().rotation != facts.current;
        let rested_at = self.turner.last_turn_ended + PAUSE_FOR_TOUCH;
        let rested = now >= rested_at && self.turner.turns.is_empty() && !self.input.is_held();
        if !turns || self.turner.app_turns.spend(now) || rested {
            self.turner.request = request;
        } else {
            self.wake_at_latest(Some(rested_at).filter(|at| now < *at));
        }
    }

    pub fn decide_rotation(&mut self, now: Duration) {
        self.refresh_request(now);
        self.turner.save_lock();
        let config = &self.config.rotation;
        let wanted = self.governed().is_some_and(|(id, facts)| {
            self.is_output_on(id)
                && policy::needs_sensor(&facts, &config.rules(), config.suggestions)
        });
        self.turner.sensor.set_wanted(wanted, now);
        match self.turner.sensor.poll(now) {
            _ if !wanted => self.turner.intent.sensor_sleeps(),
            Some(decision) => self.turner.intent.hear(decision),
            None => {}
        }
        self.wake_at_latest(self.turner.sensor.next_deadline());
        let news = if self.input.is_held() { None } else { self.turner.intent.admit() };

        let Some((id, facts)) = self.governed() else { return };
        let config = &self.config.rotation;
        let rules = config.rules();
        let may_suggest =
            |proposal| config.suggestions && policy::may_suggest(&facts, &rules, proposal);
        if let Some(news) = news {
            self.turner.intent.suggest(news.rotation, now);
        }
        self.turner.intent.refresh_suggestion(now, may_suggest);

        let with = |request| policy::decide(&Facts { request, ..facts }, &rules);
        let verdict = with(facts.request);
        self.turner.verdict = verdict;
        self.turner.resting = Some(with(Orientation::Unspecified).rotation);
        for index in 0..self.shell.windows.len() {
            let window = &self.shell.windows[index];
            if window.map_state == MapState::Opening && window.output == id {
                let request = self.shell.request(id, Some(window), config.ignore_app_requests);
                let rotation = Some(with(request).rotation).filter(|it| *it != verdict.rotation);
                self.shell.windows[index].opens_in = rotation;
            }
        }

        let news = news.filter(|news| news.rotation == verdict.rotation);
        let spin = self.turner.spin.take().or(news.and_then(|news| news.spin));
        let cause = Cause { rule: verdict.rule, spin, detection: news.map(|news| news.detection) };
        self.turn(id, verdict.rotation, cause, now);
        for window in self.shell.windows.iter_mut().filter(|window| window.is_mapped()) {
            window.opens_in = None;
        }
        self.wake_at_latest(self.turner.intent.next_deadline());
    }

    /// Turns an output by hand. Returns whether it goes there, which an app can prevent.
    pub fn rotate_by_hand(&mut self, id: OutputId, rotation: Rotation) -> bool {
        let now = self.clock.now();
        if self.governed().is_some_and(|(governed, _)| governed == id) {
            self.turner.intent.rotate(rotation);
            self.decide_rotation(now);
        } else {
            let cause =
                Cause { rule: Rule::Manual, spin: self.turner.spin.take(), detection: None };
            self.turn(id, rotation, cause, now);
        }
        self.shell.output(id).is_some_and(|output| output.geometry.rotation == rotation)
    }
}
