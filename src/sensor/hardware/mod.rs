//! Real sensors. Everything that can block runs on threads; the event loop only reads a notice.

mod gyro;
pub mod hinge;
pub mod imu;
pub mod proxy;
mod running;
mod sampler;
mod supervisor;

use super::task::Task;
use super::{SensorConfig, SourceKind};
use crate::rotation::Rotation;
use crate::rotation::intent::Decision;
use calloop::channel::{self, Sender};
use calloop::ping::Ping;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use supervisor::Event;

/// What a source's thread tells the supervisor.
enum Report<State> {
    State(State),
    Decision(Decision),
}

struct Notice {
    kind: SourceKind,
    description: String,
    decision: Option<Decision>,
    tablet_mode: Option<bool>,
}

/// Where the supervisor leaves its notice for the event loop.
#[derive(Clone)]
struct Board {
    notice: Arc<Mutex<Notice>>,
    wake: Ping,
}

impl Board {
    fn notice(&self) -> MutexGuard<'_, Notice> {
        self.notice.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn describe(&self, kind: SourceKind, description: String) {
        let mut notice = self.notice();
        if (notice.kind, &notice.description) != (kind, &description) {
            notice.kind = kind;
            notice.description = description.clone();
            drop(notice);
            tracing::info!("sensor: {description}");
            self.wake.ping();
        }
    }

    fn set_tablet_mode(&self, tablet_mode: Option<bool>) {
        let before = std::mem::replace(&mut self.notice().tablet_mode, tablet_mode);
        if before != tablet_mode {
            self.wake.ping();
        }
    }

    fn decide(&self, decision: Decision) {
        self.notice().decision = Some(decision);
        self.wake.ping();
    }
}

pub struct Hardware {
    board: Board,
    supervisor: Option<Task<Sender<Event>>>,
    wanted: bool,
    hinge_wanted: bool,
    hinge_paused: bool,
    laptop: Rotation,
}

impl Hardware {
    pub fn start(kind: SourceKind, config: &SensorConfig, wake: Ping) -> Self {
        let description = "looking for an accelerometer".to_owned();
        let notice =
            Notice { kind: SourceKind::None, description, decision: None, tablet_mode: None };
        let board = Board { notice: Arc::new(Mutex::new(notice)), wake };
        let (sender, events) = channel::channel();
        let (config, shared) = (config.clone(), board.clone());
        let supervisor = Task::spawn("sensor", sender.clone(), move || {
            if let Err(error) = supervisor::run(kind, config, shared.clone(), sender, events) {
                shared.describe(SourceKind::None, format!("cannot watch for sensors: {error}"));
            }
        });
        Self {
            board,
            supervisor: Some(supervisor),
            wanted: false,
            hinge_wanted: false,
            hinge_paused: false,
            laptop: Rotation::Normal,
        }
    }

    pub fn poll(&self) -> Option<Decision> {
        self.board.notice().decision.take().filter(|_| self.wanted)
    }

    pub fn set_wanted(&mut self, wanted: bool) {
        if std::mem::replace(&mut self.wanted, wanted) != wanted {
            self.board.notice().decision = None;
            self.send(Event::Wanted(wanted));
        }
    }

    pub fn set_hinge_wanted(&mut self, wanted: bool) {
        if std::mem::replace(&mut self.hinge_wanted, wanted) != wanted {
            self.send(Event::HingeWanted(wanted));
        }
    }

    pub fn set_hinge_paused(&mut self, paused: bool) {
        if std::mem::replace(&mut self.hinge_paused, paused) != paused {
            self.send(Event::HingePaused(paused));
        }
    }

    pub fn set_laptop_rotation(&mut self, rotation: Rotation) {
        if std::mem::replace(&mut self.laptop, rotation) != rotation {
            self.send(Event::LaptopRotation(rotation));
        }
    }

    pub fn hinge_tablet_mode(&self) -> Option<bool> {
        self.board.notice().tablet_mode.filter(|_| self.hinge_wanted)
    }

    pub fn reconfigure(&self, config: &SensorConfig) {
        self.send(Event::Configured(config.clone()));
    }

    pub fn resumed(&self) {
        self.send(Event::Resumed);
    }

    pub fn kind(&self) -> SourceKind {
        self.board.notice().kind
    }

    pub fn describe(&self) -> String {
        self.board.notice().description.clone()
    }

    fn send(&self, event: Event) {
        if let Some(supervisor) = &self.supervisor {
            let _ = supervisor.sender().send(event);
        }
    }
}

impl Drop for Hardware {
    /// The kernel leaves a buffer on when its reader exits, so allow a moment to switch it off.
    fn drop(&mut self) {
        self.send(Event::Stop);
        if let Some(supervisor) = self.supervisor.take() {
            supervisor.stop().wait_briefly();
        }
    }
}
