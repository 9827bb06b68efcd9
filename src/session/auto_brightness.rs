//! The thread that makes the backlight follow the light, while the panel is lit.

use super::brightness;
use crate::bus::{self, PATIENCE};
use crate::rotation::Rotation;
use crate::sensor::SourceKind;
use crate::sensor::light::{Curve, Follower, Meter};
use crate::util::backlight::Backlight;
use crate::util::{store, thread};
use anyhow::{Context, Result};
use calloop::ping::Ping;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(500);
const RAMP_STEP: Duration = Duration::from_millis(50);

#[derive(Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    enabled: bool,
    lessons: Curve,
}

impl Default for Stored {
    fn default() -> Self {
        Self { enabled: true, lessons: Curve::default() }
    }
}

#[derive(Clone, Copy, PartialEq, Default)]
struct Facts {
    is_enabled: bool,
    /// The panel's, while it is lit.
    rotation: Option<Rotation>,
}

#[derive(Default)]
pub struct AutoBrightness {
    facts: Facts,
    /// Whether a backlight and a light sensor have been found.
    is_possible: Arc<AtomicBool>,
    worker: Option<Sender<Facts>>,
}

impl AutoBrightness {
    /// `wake` is pinged when [`Self::is_on`] has changed.
    pub fn start(kind: SourceKind, wake: Ping) -> Self {
        if matches!(kind, SourceKind::Fake | SourceKind::None) {
            return Self::default();
        }
        let path = store::folder().map(|folder| folder.join("brightness.toml"));
        let stored: Stored = path.as_deref().map(store::load).unwrap_or_default();
        let facts = Facts { is_enabled: stored.enabled, rotation: None };
        let (sender, news) = mpsc::channel();
        let is_possible = Arc::<AtomicBool>::default();
        let mut worker =
            Worker { kind, path, stored, news, is_possible: is_possible.clone(), wake };
        thread::spawn_or_warn("light", move || worker.run());
        Self { facts, is_possible, worker: Some(sender) }
    }

    /// `None` without a backlight and a light sensor.
    pub fn is_on(&self) -> Option<bool> {
        self.is_possible.load(Ordering::Relaxed).then_some(self.facts.is_enabled)
    }

    pub fn switch(&mut self, change: impl FnOnce(bool) -> bool) -> Result<()> {
        let is_on = self.is_on().context("there is no light sensor, or no backlight")?;
        self.tell(Facts { is_enabled: change(is_on), ..self.facts });
        Ok(())
    }

    /// `rotation` is `None` while the panel is dark, or another session's.
    pub fn follow_panel(&mut self, rotation: Option<Rotation>) {
        self.tell(Facts { rotation, ..self.facts });
    }

    fn tell(&mut self, facts: Facts) {
        if std::mem::replace(&mut self.facts, facts) != facts
            && let Some(worker) = &self.worker
        {
            let _ = worker.send(facts);
        }
    }
}

struct Worker {
    kind: SourceKind,
    path: Option<PathBuf>,
    stored: Stored,
    news: Receiver<Facts>,
    is_possible: Arc<AtomicBool>,
    wake: Ping,
}

impl Worker {
    /// The devices are looked for anew at each change, since they may have come or gone.
    fn run(&mut self) {
        let mut next = None;
        while let Some(facts) = next.take().or_else(|| self.news.recv().ok()) {
            if std::mem::replace(&mut self.stored.enabled, facts.is_enabled) != facts.is_enabled {
                self.save();
            }
            if facts.rotation.is_none() {
                continue;
            }
            let found = Backlight::find().and_then(|it| Some((it, Meter::find(self.kind)?)));
            self.is_possible.store(found.is_some(), Ordering::Relaxed);
            self.wake.ping();
            if let Some((backlight, meter)) = found.filter(|_| facts.is_enabled) {
                let ended = self.follow(backlight, meter);
                next = ended.inspect_err(|it| tracing::warn!("no auto-brightness: {it:#}")).ok();
            }
        }
    }

    /// Returns the facts that end it.
    fn follow(&mut self, backlight: Backlight, mut meter: Meter) -> Result<Facts> {
        let (start, mut level, mut poll_at) = (Instant::now(), backlight.level, Duration::ZERO);
        let mut follower =
            Follower::new(self.stored.lessons.clone(), backlight.fraction(), poll_at);
        loop {
            if start.elapsed() >= poll_at {
                match meter.lux() {
                    Some(lux) => follower.observe(lux, start.elapsed()),
                    // Readings on both sides of a gap say nothing of what lasted.
                    None => follower.notice_turn(),
                }
                poll_at = start.elapsed() + POLL;
            }
            let backlight = Backlight::find().context("the backlight has gone")?;
            if std::mem::replace(&mut level, backlight.level) != backlight.level {
                follower.notice_user(backlight.fraction(), start.elapsed());
            }
            if follower.learn(start.elapsed()) {
                self.stored.lessons = follower.curve.clone();
                self.save();
            }
            let wanted = follower.advance(start.elapsed()).map(|it| backlight.level_for(it));
            if let Some(wanted) = wanted.filter(|wanted| *wanted != level) {
                let set = async move || Ok(brightness::set(&backlight, wanted).await);
                bus::ask(PATIENCE, set)??;
                level = wanted;
            }
            let wait = wanted.map_or(poll_at.saturating_sub(start.elapsed()), |_| RAMP_STEP);
            match self.news.recv_timeout(wait) {
                Ok(Facts { is_enabled: true, rotation: Some(_) }) => follower.notice_turn(),
                Ok(facts) => return Ok(facts),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Ok(Facts { is_enabled: true, rotation: None });
                }
            }
        }
    }

    fn save(&self) {
        if let Some(Err(error)) = self.path.as_ref().map(|path| store::save(path, &self.stored)) {
            tracing::warn!("{error:#}");
        }
    }
}
