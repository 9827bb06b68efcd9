//! A task's end of a password prompt. The prompt shows for as long as this lasts.

use super::{News, Reporter};
use crate::password::{Remark, Secret};
use async_channel::{Receiver, Sender};
use std::sync::atomic::{AtomicU64, Ordering};

/// Who wants a password, and why. All of it is other people's text.
#[derive(Debug, Clone, PartialEq)]
pub enum Asker {
    Polkit { program: String, why: String, user: String, has_other_users: bool },
    Wifi { network: String },
}

pub enum Reply {
    Answer(Secret),
    OtherUser,
    Cancel,
}

pub enum Step {
    Open(Asker, Sender<Reply>),
    Say(Remark),
    /// With the id of a message.
    Fail(&'static str),
    Close,
}

pub(super) struct Prompt {
    id: u64,
    reporter: Reporter,
    replies: Receiver<Reply>,
}

impl Prompt {
    pub fn open(reporter: &Reporter, asker: Asker) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let (sender, replies) = async_channel::unbounded();
        let id = NEXT.fetch_add(1, Ordering::Relaxed);
        let prompt = Self { id, reporter: reporter.clone(), replies };
        prompt.tell(Step::Open(asker, sender));
        prompt
    }

    pub fn tell(&self, step: Step) {
        self.reporter.tell(News::Prompt(self.id, step));
    }

    pub async fn reply(&self) -> Reply {
        self.replies.recv().await.unwrap_or(Reply::Cancel)
    }
}

impl Drop for Prompt {
    fn drop(&mut self) {
        self.tell(Step::Close);
    }
}
