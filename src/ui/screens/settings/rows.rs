//! The kinds of line that the settings' pages are made of.

use super::super::{Action, Node, pressed};
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, BODY, FINGER, SMALL};
use crate::toolkit::{Role, Text, column, row, symbols};
use crate::ui::Ui;

pub const INDENT: f32 = 14.0;

pub fn caption(words: String) -> Node {
    Text::new(words, SMALL).tone(Tone::Quiet).at_start().node().margin(INDENT, 6.0).rigid()
}

/// One of a few, each with the end of its key, its words, whether it is the one, and its action.
pub fn choice(
    id: &str,
    options: impl Iterator<Item = (String, String, bool, Action)>,
    look: Look,
) -> Node {
    let options = options.map(|(key, words, is_on, action)| {
        let tone = if is_on { Tone::Accent } else { Tone::Button };
        let button = widgets::button(&format!("{id}:{key}"), &words, tone, action);
        button.padding(12.0, 6.0).least_size(FINGER, FINGER).grow(1.0).toggled(is_on)
    });
    let name = Text::new(look.words.get(id), BODY).at_start().node();
    let choice = column([name, row(options).wrap().gap(6.0)]).gap(8.0).padding(INDENT, 8.0);
    choice.role(Role::Group, id).name(look.words.get(id))
}

/// A value that goes up and down by `steps`, which rise. It need not be one of them.
pub struct Stepper<'a> {
    /// In the catalogues, and the start of its buttons' keys.
    pub id: &'a str,
    pub value: u32,
    pub steps: &'a [u32],
    /// The value, as it is shown.
    pub words: String,
}

impl Stepper<'_> {
    pub fn node(self, look: Look, set: impl Fn(&mut Ui, u32) + Clone + 'static) -> Node {
        let Self { id, value, steps, words } = self;
        let name = look.words.get(id);
        let button = |way: &str, symbol, step: Option<&u32>| {
            let (step, set) = (step.copied(), set.clone());
            let face =
                Node::symbol(symbol, 20.0, if step.is_some() { Tone::Text } else { Tone::Faint });
            let action = pressed(move |ui| step.into_iter().for_each(|step| set(ui, step)));
            let name = look.words.fill(way, [("setting", &name)]);
            widgets::bare_button(&format!("{id}:{way}"), name, face, action).description(&words)
        };
        let figure = row([Text::new(&words, BODY).most_lines(2).node()])
            .centre()
            .least_size(76.0 * look.text_scale, 0.0);
        let stepper = row([
            button("less", symbols::MINUS, steps.iter().rfind(|step| **step < value)),
            figure.role(Role::Alert, format!("{id}:value")),
            button("more", symbols::PLUS, steps.iter().find(|step| **step > value)),
        ]);
        let label = Text::new(&name, BODY).at_start().node().grow(1.0);
        row([label, stepper.fill(Tone::Veil, FINGER)])
            .wrap()
            .centre_across()
            .gap(6.0)
            .padding(INDENT, 6.0)
    }
}

pub fn percent(value: u32, look: Look) -> String {
    look.words.fill("percent", [("percent", &value.to_string())])
}
