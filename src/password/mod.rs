//! Asking for a password, on the lock screen and in the UI's prompts: what is asked, what has been
//! typed, and how that looks.

mod secret;

pub use secret::Secret;

use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, BODY, SMALL};
use crate::toolkit::{Edit, Node, Role, Text, column};

/// Of a checker's messages, the latest.
const MOST_NOTES: usize = 3;
const MOST_DOTS: usize = 64;

/// What PAM, or another that checks a password, says to the user.
#[derive(Debug, Clone, PartialEq)]
pub enum Remark {
    Question { text: String, is_secret: bool },
    Note(String),
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Unasked,
    /// Enter came before the question did.
    Ahead,
    Asked,
    Checking,
}

#[derive(Default)]
pub struct Dialogue {
    typed: Secret,
    /// The last question. Empty asks for the password, in our own words.
    question: String,
    is_in_clear: bool,
    stage: Stage,
    notes: Vec<String>,
    /// The id of a message that says why the last answer failed.
    failure: Option<&'static str>,
}

impl Dialogue {
    /// Returns the answer, if the user has given it already.
    pub fn hear(&mut self, remark: Remark) -> Option<Secret> {
        match remark {
            Remark::Note(text) => {
                self.notes.retain(|note| *note != text);
                self.notes.extend((!text.trim().is_empty()).then_some(text));
                self.notes.drain(..self.notes.len().saturating_sub(MOST_NOTES));
                None
            }
            Remark::Question { text, is_secret } => {
                let text = text.trim_end_matches([' ', ':', '：', '\u{a0}', '\u{202f}']);
                self.question = if text == "Password" { String::new() } else { text.into() };
                // What was typed as a password is neither shown nor given for anything else.
                if std::mem::replace(&mut self.is_in_clear, !is_secret) == is_secret {
                    self.wipe();
                }
                let was_ahead = std::mem::replace(&mut self.stage, Stage::Asked) == Stage::Ahead;
                if was_ahead { self.answer() } else { None }
            }
        }
    }

    pub fn edit(&mut self, edit: Edit) {
        if self.stage == Stage::Ahead {
            self.stage = Stage::Checking;
        }
        self.failure = None;
        match edit {
            Edit::Insert(text) => self.typed.push(&text),
            Edit::Erase => self.typed.pop(),
            Edit::Replace(text) => {
                self.wipe();
                self.typed.push(&text);
            }
            Edit::Compose(_) => {}
        }
    }

    /// Returns the answer if a question waits for it, and else keeps it for the next.
    pub fn submit(&mut self) -> Option<Secret> {
        if self.stage == Stage::Asked {
            self.notes.clear();
            self.failure = None;
            return self.answer();
        }
        if !self.typed.is_empty() {
            self.stage = Stage::Ahead;
        }
        None
    }

    fn answer(&mut self) -> Option<Secret> {
        self.stage = Stage::Checking;
        Some(std::mem::take(&mut self.typed))
    }

    /// An attempt is over, and has let nobody in. `failure` is an id in the catalogues.
    pub fn end_attempt(&mut self, failure: Option<&'static str>) {
        self.failure = failure;
        if self.stage != Stage::Ahead {
            self.stage = Stage::Unasked;
        }
    }

    pub fn wipe(&mut self) {
        self.typed = Secret::default();
        if self.stage == Stage::Ahead {
            self.stage = Stage::Unasked;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.typed.is_empty()
    }

    /// The question, over a field of dots. `usual` asks for the password, and `edited` gets the
    /// field's input.
    pub fn entry<A>(&self, usual: String, look: Look, edited: A) -> Node<A> {
        let question = if self.question.is_empty() { usual } else { self.question.clone() };
        let shown = match self.typed.text() {
            text if self.is_in_clear => text.into(),
            text => "•".repeat(text.chars().count().min(MOST_DOTS)),
        };
        let is_busy = matches!(self.stage, Stage::Ahead | Stage::Checking);
        let field = widgets::password_field(shown, question.clone(), is_busy, look, edited);
        column([Text::new(question, BODY).most_lines(3).node(), field]).gap(8.0).rigid()
    }

    /// What has gone wrong or should be known, as one text that is read out when it changes.
    pub fn notes<A>(&self, has_caps_lock: bool, look: Look) -> Option<Node<A>> {
        let own = self.failure.into_iter().chain(has_caps_lock.then_some("caps-lock-is-on"));
        let own = own.map(|id| look.words.get(id));
        let text = own.chain(self.notes.iter().cloned()).collect::<Vec<_>>().join("\n");
        let tone = if self.failure.is_some() { Tone::Warning } else { Tone::Quiet };
        let node = Text::new(&text, SMALL).tone(tone).most_lines(12).node();
        (!text.is_empty()).then(|| node.role(Role::Alert, "notes"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ask(dialogue: &mut Dialogue, is_secret: bool) -> Option<String> {
        let answer = dialogue.hear(Remark::Question { text: "Code: ".into(), is_secret });
        answer.map(|it| it.text().into())
    }

    #[test]
    fn a_password_that_is_typed_ahead_answers_only_a_secret_question() {
        let mut dialogue = Dialogue::default();
        for is_secret in [true, false] {
            dialogue.edit(Edit::Insert("early".into()));
            assert!(dialogue.submit().is_none());
            dialogue.end_attempt(None);
            assert_eq!(ask(&mut dialogue, is_secret), is_secret.then(|| "early".into()));
            assert!(dialogue.is_empty());
        }
    }

    #[test]
    fn enter_alone_is_not_kept_for_a_later_question() {
        let mut dialogue = Dialogue::default();
        assert!(dialogue.submit().is_none());
        assert_eq!(ask(&mut dialogue, true), None);
        assert!(dialogue.submit().unwrap().is_empty());
        assert!(dialogue.submit().is_none());
    }
}
