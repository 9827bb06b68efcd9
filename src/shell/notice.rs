//! A message of ours, which may ask the user to choose.

use super::Shell;
use super::window::WindowId;
use crate::util::clock::Wakeup;
use std::time::Duration;

/// How long one with no choices can be read.
const READING_TIME: Duration = Duration::from_secs(10);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    WaitFor(WindowId),
    End(WindowId),
    Stay,
    LeaveAnyway,
}

#[derive(Debug, PartialEq)]
pub struct Question {
    pub title: String,
    pub detail: String,
    /// With their labels.
    pub harmless: (String, Choice),
    pub grave: (String, Choice),
}

#[derive(Debug)]
pub struct Notice {
    pub words: String,
    /// The cause, as the log has it.
    pub detail: String,
    /// `None` while nobody can see it.
    until: Option<Duration>,
}

impl Shell {
    pub fn notice(&self) -> Option<&Notice> {
        self.notice.as_ref()
    }

    pub fn show_notice(&mut self, words: String, detail: String) {
        self.notice = Some(Notice { words, detail, until: None });
    }

    pub fn dismiss_notice(&mut self) {
        self.notice = None;
    }

    pub fn question(&self) -> Option<&Question> {
        self.question.as_ref()
    }

    pub fn ask(&mut self, question: Option<Question>) {
        self.question = question;
    }

    /// Its time runs only while it can be seen.
    pub fn expire_notice(&mut self, is_seat_ours: bool, now: Duration, wakeup: &mut Wakeup) {
        let is_seen =
            is_seat_ours && !self.is_dark() && !self.is_locked() && self.question.is_none();
        self.notice.take_if(|notice| {
            notice.until = is_seen.then(|| notice.until.unwrap_or(now + READING_TIME));
            notice.until.is_some_and(|until| now >= until)
        });
        wakeup.request(self.notice.as_ref().and_then(|notice| notice.until));
    }
}
