//! Learns beforehand whether PAM could let the user past our own lock screen. A child process asks,
//! so that no PAM module is ever loaded here.

use crate::lock::Problem;
use crate::session::programs::own_path;
use crate::util::helper::output_of;
use crate::util::thread;
use calloop::ping::Ping;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

pub struct LockCheck {
    /// As last found. Until then there is taken to be none, since the lock screen looks again itself.
    problem: Option<Problem>,
    is_stale: bool,
    running: Option<Receiver<Option<Problem>>>,
    waker: Ping,
}

impl LockCheck {
    pub fn new(waker: Ping) -> Self {
        Self { problem: None, is_stale: true, running: None, waker }
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.problem.as_ref()
    }

    pub fn ask_again(&mut self) {
        self.is_stale = true;
    }

    /// Returns whether an answer has come that is up to date.
    pub fn refresh(&mut self) -> bool {
        let answer = self.running.as_ref().map(Receiver::try_recv);
        let answer = answer.filter(|answer| *answer != Err(TryRecvError::Empty));
        if let Some(answer) = &answer {
            self.problem = answer.clone().ok().flatten();
            self.running = None;
        }
        if self.running.is_none() && std::mem::take(&mut self.is_stale) {
            let ((sender, receiver), waker) = (channel(), self.waker.clone());
            self.running = Some(receiver);
            thread::spawn_or_warn("errand", move || {
                let said = output_of(&[&own_path().to_string_lossy(), "check-lock"]);
                let _ = sender.send(said.ok().and_then(|it| serde_json::from_str(&it).ok()?));
                waker.ping();
            });
        }
        answer.is_some() && self.running.is_none()
    }
}
