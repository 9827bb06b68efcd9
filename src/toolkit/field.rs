//! What a text field holds. The text cursor is always at its end.

const MOST_LETTERS: usize = 60;

#[derive(Debug, Clone, PartialEq)]
pub enum Edit {
    Insert(String),
    /// What an input method has yet to commit, in place of the last such text.
    Compose(String),
    /// The last letter.
    Erase,
    Replace(String),
}

#[derive(Debug, Default)]
pub struct Field {
    typed: String,
    composing: String,
    pub has_cursor: bool,
}

impl Field {
    pub fn edit(&mut self, edit: Edit) {
        match edit {
            Edit::Insert(text) => self.typed = tidied(&format!("{}{text}", self.typed)),
            Edit::Compose(text) => self.composing = tidied(&text),
            Edit::Erase => drop(self.typed.pop()),
            Edit::Replace(text) => self.typed = tidied(&text),
        }
    }

    /// With what is being composed.
    pub fn text(&self) -> String {
        format!("{}{}", self.typed, self.composing)
    }
}

fn tidied(text: &str) -> String {
    text.chars().filter(|letter| !letter.is_control()).take(MOST_LETTERS).collect()
}
