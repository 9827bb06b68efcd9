//! Finds the colour of a turn's backdrop, which a GPU gives a moment later.

use crate::compositor::State;
use crate::render::backdrop;
use crate::render::offscreen::OffscreenBuffer;
use crate::render::readback::Download;
use crate::shell::output::OutputId;
use std::time::Duration;

/// After this the output draws again, which is how a GPU's reset is noticed.
const LONGEST_SAMPLING: Duration = Duration::from_millis(500);

pub(super) struct Sampling {
    samples: Download,
    deadline: Duration,
}

impl State {
    pub(super) fn take_backdrop_from(&mut self, id: OutputId, snapshot: &OffscreenBuffer) {
        let now = self.clock.now();
        match backdrop::sample(self.backend.renderer(), snapshot.texture(), now) {
            Ok(samples) => {
                let deadline = now + LONGEST_SAMPLING;
                self.turns.samplings.insert(id, Sampling { samples, deadline });
                self.collect_backdrops(now);
            }
            Err(_) => self.turns.set_backdrop(id, self.config.session.background, &self.shell),
        }
    }

    /// A seamless turn has no snapshot of its own.
    pub(super) fn take_backdrop_from_last_frame(&mut self, id: OutputId) {
        if let Some(snapshot) = self.snapshot(id) {
            self.take_backdrop_from(id, &snapshot);
        }
    }

    pub(super) fn collect_backdrops(&mut self, now: Duration) {
        let (renderer, fallback) = (self.backend.renderer(), self.config.session.background);
        for (id, mut sampling) in std::mem::take(&mut self.turns.samplings) {
            if let Some(samples) = sampling.samples.poll(renderer, now, &mut self.wakeup) {
                let colour = samples.map(|bytes| backdrop::of_samples(&bytes));
                self.turns.set_backdrop(id, colour.unwrap_or(fallback), &self.shell);
            } else if now >= sampling.deadline {
                self.turns.set_backdrop(id, fallback, &self.shell);
            } else {
                self.turns.samplings.insert(id, sampling);
            }
        }
    }
}
