//! The password prompts that are open. The latest shows, since it is polkit's for the one before.

use super::Ui;
use super::services::prompt::{Asker, Reply, Step};
use crate::password::Dialogue;
use async_channel::Sender;

pub struct OpenPrompt {
    pub id: u64,
    pub asker: Asker,
    pub dialogue: Dialogue,
    replies: Sender<Reply>,
}

impl OpenPrompt {
    pub fn reply(&self, reply: Reply) {
        // It fails only if the prompt is about to close.
        let _ = self.replies.try_send(reply);
    }

    pub fn submit(&mut self) {
        if let Some(answer) = self.dialogue.submit() {
            self.reply(Reply::Answer(answer));
        }
    }
}

impl Ui {
    pub fn follow_prompt(&mut self, id: u64, step: Step) {
        let prompt = self.prompts.iter_mut().find(|prompt| prompt.id == id);
        match (step, prompt) {
            (Step::Open(asker, replies), _) => {
                self.prompts.push(OpenPrompt { id, asker, dialogue: Dialogue::default(), replies })
            }
            (Step::Say(remark), Some(prompt)) => {
                if let Some(answer) = prompt.dialogue.hear(remark) {
                    prompt.reply(Reply::Answer(answer));
                }
            }
            (Step::Fail(message), Some(prompt)) => prompt.dialogue.end_attempt(Some(message)),
            (Step::Close, _) => self.prompts.retain(|prompt| prompt.id != id),
            (_, None) => {}
        }
        self.wayland.text_input.ask_for_password(!self.prompts.is_empty());
    }

    /// Does nothing if that one has closed, so that a tap never answers the one that took its place.
    pub fn with_prompt(&mut self, id: u64, act: impl FnOnce(&mut OpenPrompt)) {
        if let Some(prompt) = self.prompts.last_mut().filter(|prompt| prompt.id == id) {
            act(prompt);
        }
    }
}
