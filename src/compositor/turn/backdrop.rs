//! Finds the colour of a turn's backdrop, which a GPU gives a moment later.

use crate::compositor::State;
use crate::render::backdrop::{self, Sampled};
use crate::render::offscreen::OffscreenBuffer;
use crate::render::readback::Readback;
use crate::shell::output::OutputId;
use std::time::Duration;

/// After this the output draws again, which is how a GPU's reset is noticed.
const LONGEST_SAMPLING: Duration = Duration::from_millis(500);

pub(super) struct Sampling {
    readback: Readback,
    deadline: Duration,
}

impl State {
    pub(super) fn take_backdrop_from(&mut self, id: OutputId, snapshot: &OffscreenBuffer) {
        let now = self.clock.now();
        let colour = match backdrop::sample(self.backend.renderer(), snapshot.texture(), now) {
            Ok(Sampled::Now(colour)) => colour,
            Ok(Sampled::Later(readback)) => {
                let deadline = now + LONGEST_SAMPLING;
                self.turns.samplings.insert(id, Sampling { readback, deadline });
                return self.wakeup.request(now);
            }
            Err(_) => self.config.session.background,
        };
        self.turns.set_backdrop(id, colour, &self.shell);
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
            if sampling.readback.poll(renderer, now, &mut self.wakeup) {
                let colour = sampling.readback.bytes(renderer).map(backdrop::of_samples);
                self.turns.set_backdrop(id, colour.unwrap_or(fallback), &self.shell);
            } else if now >= sampling.deadline {
                self.turns.set_backdrop(id, fallback, &self.shell);
            } else {
                self.turns.samplings.insert(id, sampling);
            }
        }
    }
}
