//! The password prompts that are open. The last of them shows.

use super::services::prompt::{Asker, Reply, Step};
use super::{Ui, now};
use crate::password::{Dialogue, Remark};
use crate::toolkit::Edit;
use async_channel::Sender;
use std::time::Duration;

/// A prompt that is withdrawn stays until typing has paused for this long. Else the rest of the
/// password would go to the app, which may be the one that withdrew it.
const TYPING_PAUSE: Duration = Duration::from_secs(2);

pub struct OpenPrompt {
    pub id: u64,
    pub asker: Asker,
    pub dialogue: Dialogue,
    replies: Sender<Reply>,
    /// The user has had the last word.
    is_answered: bool,
    /// Once it is withdrawn.
    closes_at: Option<Duration>,
}

impl OpenPrompt {
    pub fn reply(&mut self, reply: Reply) {
        self.is_answered = true;
        self.closes_at = self.closes_at.map(|_| Duration::ZERO);
        // It fails only for one that is withdrawn.
        let _ = self.replies.try_send(reply);
    }

    pub fn edit(&mut self, edit: Edit) {
        match &mut self.closes_at {
            Some(at) => *at = now() + TYPING_PAUSE,
            None => self.dialogue.edit(edit),
        }
    }

    pub fn submit(&mut self) {
        if self.closes_at.is_some() {
            self.reply(Reply::Cancel);
        } else if let Some(answer) = self.dialogue.submit() {
            self.reply(Reply::Answer(answer));
        }
    }

    /// A network's can be waiting for polkit's.
    fn rank(&self) -> (bool, bool) {
        (self.closes_at.is_some(), matches!(self.asker, Asker::Polkit { .. }))
    }
}

impl Ui {
    pub fn follow_prompt(&mut self, id: u64, step: Step) {
        let is_shown = self.prompts.last().is_some_and(|prompt| prompt.id == id);
        let prompt = self.prompts.iter_mut().find(|prompt| prompt.id == id);
        match (step, prompt) {
            (Step::Open(asker, replies), _) => {
                let (dialogue, is_answered, closes_at) = Default::default();
                self.prompts
                    .insert(0, OpenPrompt { id, asker, dialogue, replies, is_answered, closes_at });
            }
            (Step::Say(remark), Some(prompt)) => {
                prompt.is_answered &= !matches!(remark, Remark::Question { .. });
                if let Some(answer) = prompt.dialogue.hear(remark) {
                    prompt.reply(Reply::Answer(answer));
                }
            }
            (Step::Fail(message), Some(prompt)) => {
                prompt.is_answered = false;
                prompt.dialogue.end_attempt(Some(message));
            }
            (Step::Close, Some(prompt)) if is_shown && !prompt.is_answered => {
                prompt.closes_at = Some(now() + TYPING_PAUSE);
                prompt.dialogue = Dialogue::default();
                prompt.dialogue.end_attempt(Some("no-longer-asked"));
            }
            (Step::Close, _) => self.prompts.retain(|prompt| prompt.id != id),
            (_, None) => {}
        }
        self.prompts.sort_by_key(OpenPrompt::rank);
    }

    pub fn refresh_prompts(&mut self, now: Duration) {
        self.prompts.retain(|prompt| prompt.closes_at.is_none_or(|at| now < at));
        self.wakeup.request(self.prompts.last().and_then(|prompt| prompt.closes_at));
        self.wayland.text_input.ask_for_password(!self.prompts.is_empty());
    }

    /// Does nothing if that one has closed, so that a tap never answers the one that took its place.
    pub fn with_prompt(&mut self, id: u64, act: impl FnOnce(&mut OpenPrompt)) {
        if let Some(prompt) = self.prompts.last_mut().filter(|prompt| prompt.id == id) {
            act(prompt);
        }
    }
}
