//! Runs the rotation pipeline: asks the policy, and plays each turn on the real outputs.

mod boost;
mod decide;
mod play;
mod timeline;

use crate::rotation::history::History;
use crate::rotation::intent::Intent;
use crate::rotation::orientation::Orientation;
use crate::rotation::policy::Verdict;
use crate::rotation::{Rotation, Spin};
use crate::scene::Placement;
use crate::sensor::Sensor;
use crate::shell::output::OutputId;
use crate::util::clock::RateLimit;
use crate::util::store::{self, Saver};
use serde::{Deserialize, Serialize};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;
use timeline::Timeline;

pub use play::Cause;

/// state.toml
#[derive(Debug, Default, Serialize, Deserialize)]
struct Stored {
    lock: Option<Rotation>,
}

/// A turn under way, apart from its picture.
struct Turn {
    timeline: Timeline,
    /// In a seamless turn, where the surfaces were.
    held: Vec<(WlSurface, Placement)>,
    /// The serial that shell components must answer before apps are configured, and by when.
    handshake: Option<(u64, Duration)>,
}

pub struct Turner {
    pub sensor: Sensor,
    pub intent: Intent,
    pub verdict: Verdict,
    pub history: History,
    /// The way the user asked to turn, for the next turn.
    pub spin: Option<Spin>,
    /// Where the built-in output would be with no app's request; `None` for its default.
    pub resting: Option<Rotation>,
    /// The apps' request that is in force, and how often a new one may still turn the output.
    request: Orientation,
    app_turns: RateLimit,
    last_turn_ended: Duration,
    turns: BTreeMap<OutputId, Turn>,
    saver: Option<Saver<Stored>>,
    saved_lock: Option<Rotation>,
    boosted: bool,
}

impl Turner {
    /// The lock is kept in `state_folder`.
    pub fn new(sensor: Sensor, state_folder: Option<&Path>) -> Self {
        let file = state_folder.map(|folder| folder.join("state.toml"));
        let stored: Stored = file.as_deref().map(store::load).unwrap_or_default();
        let mut intent = Intent::default();
        intent.set_lock(stored.lock);
        Self {
            sensor,
            intent,
            verdict: Verdict::default(),
            history: History::default(),
            spin: None,
            resting: None,
            request: Orientation::Unspecified,
            app_turns: RateLimit::new(12, Duration::from_secs(5)),
            last_turn_ended: Duration::ZERO,
            turns: BTreeMap::new(),
            saver: file.map(Saver::new),
            saved_lock: stored.lock,
            boosted: false,
        }
    }

    /// The placements that a seamless turn keeps, and whether all of them still stand.
    pub fn held(&self, output: OutputId) -> (&[(WlSurface, Placement)], bool) {
        self.turns.get(&output).map_or((&[], false), |turn| (&turn.held, turn.handshake.is_some()))
    }

    fn save_lock(&mut self) {
        let lock = self.intent.lock;
        if let Some(saver) = &mut self.saver
            && std::mem::replace(&mut self.saved_lock, lock) != lock
        {
            saver.save(Stored { lock });
        }
    }
}
