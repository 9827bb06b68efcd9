//! The controls that every screen is made of. Each exists once, here.

use super::node::{Behaviour, ROUND};
use super::symbols::{self, Symbol};
use super::{Field, Node, Role, Text, column, row};
use crate::look::{Look, Tone};
use taffy::prelude::auto;

/// The least width and height of anything that a finger is to hit.
pub const FINGER: f32 = 48.0;
pub const PANEL_RADIUS: f32 = 28.0;
/// Sizes of text, at 100%.
pub const TITLE: f32 = 20.0;
pub const HEADING: f32 = 18.0;
pub const BODY: f32 = 16.0;
pub const SMALL: f32 = 14.0;
pub const CAPTION: f32 = 13.0;
const SYMBOL: f32 = 24.0;
const DISC: f32 = 54.0;

/// A box with round ends.
pub fn pill<A>(tone: Tone) -> Node<A> {
    Node::empty().centre().fill(tone, ROUND)
}

/// A symbol on a circle.
pub fn disc<A>(symbol: Symbol, side: f32, tone: Tone) -> Node<A> {
    pill(tone).size(side, side).with([Node::symbol(symbol, (side * 0.45).round(), tone.ink())])
}

/// A word or two on a pill, which is as large as they need.
pub fn lozenge<A>(words: &str, tone: Tone) -> Node<A> {
    let words = Text::new(words, BODY).tone(tone.ink()).shrinking().most_lines(2);
    let body = row([words.node()]).centre().fill(tone, PANEL_RADIUS).highlight(PANEL_RADIUS);
    body.padding(20.0, 6.0).least_size(2.0 * FINGER, FINGER)
}

pub fn button<A>(key: &str, words: &str, tone: Tone, action: A) -> Node<A> {
    lozenge(words, tone).role(Role::Button, key).on_press(action)
}

/// A button that has no body until it is touched.
pub fn bare_button<A>(key: &str, name: String, face: Node<A>, action: A) -> Node<A> {
    let body = row([face]).centre().padding(14.0, 0.0).least_size(0.0, 36.0).highlight(ROUND);
    let button = row([body.rigid()]).centre().rigid().least_size(FINGER, FINGER);
    button.role(Role::Button, key).name(name).on_press(action)
}

pub fn switch<A>(key: &str, name: String, is_on: bool, action: A) -> Node<A> {
    let track = row([pill(Tone::White).size(24.0, 24.0)]).padding(4.0, 4.0).size(52.0, 32.0);
    let track = if is_on {
        track.fill(Tone::Accent, ROUND).at_end()
    } else {
        track.fill(Tone::Faint, ROUND)
    };
    bare_button(key, name, track, action).toggled(is_on)
}

/// A line of a menu or a list, with something before its words and a smaller line below them.
pub fn entry<A>(key: &str, lead: Option<Node<A>>, words: &str, detail: &str, action: A) -> Node<A> {
    let entry = row(lead).with([two_lines(words, detail).share(1.0)]).gap(14.0).padding(14.0, 6.0);
    entry.least_size(0.0, FINGER).rigid().highlight(18.0).role(Role::Button, key).on_press(action)
}

/// The second is smaller, and is left out if it is empty.
pub fn two_lines<A>(words: &str, detail: &str) -> Node<A> {
    let lines = [Text::new(words, BODY), Text::new(detail, CAPTION).tone(Tone::Quiet)];
    column(
        lines.into_iter().filter(|it| !it.is_empty()).map(|it| it.at_start().most_lines(8).node()),
    )
}

/// A bare button that shows a symbol.
pub fn symbol_button<A>(key: &str, name: String, symbol: Symbol, action: A) -> Node<A> {
    bare_button(key, name, Node::symbol(symbol, 20.0, Tone::Text), action)
}

/// The top of a page: the way back, and its title.
pub fn page_header<A>(title: String, look: Look, back: A) -> Node<A> {
    let degrees = if look.words.is_right_to_left() { 180 } else { 0 };
    let arrow = Node::turned_symbol(symbols::ARROW, 22.0, Tone::Text, degrees);
    let title = Text::new(title, HEADING).at_start().node().share(1.0);
    row([bare_button("back", look.words.get("back"), arrow, back), title]).gap(4.0).rigid()
}

/// That there are notifications: how many, or where room is short only a dot.
pub fn tally<A>(count: usize, has_room: bool, look: Look) -> Node<A> {
    let count = count.to_string();
    let tally = if has_room {
        let figure = Text::new(&count, SMALL).most_lines(1).node();
        row([Node::symbol(symbols::BELL, 20.0, Tone::Text), figure]).gap(4.0).rigid()
    } else {
        pill(Tone::Hint).size(10.0, 10.0)
    };
    tally
        .role(Role::Image, "tally")
        .name(look.words.fill("notification-count", [("count", &count)]))
}

pub fn divider<A>() -> Node<A> {
    Node::empty().height(1.0).rigid().fill(Tone::Veil, 0.0).margin(12.0, 6.0)
}

/// Equal cells, as many to a line as fit.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub columns: usize,
    pub cell: f32,
}

impl Grid {
    /// `least` is a cell's width at a text size of 100%.
    pub fn new(room: f32, least: f32, most_columns: usize, look: Look) -> Self {
        let columns = ((room / (least * look.text_scale)) as usize).clamp(1, most_columns);
        Self { columns, cell: (room / columns as f32).floor().max(FINGER) }
    }

    /// For four cells, of which none is left alone on a line.
    pub fn for_four(room: f32, least: f32, look: Look) -> Self {
        let grid = Self::new(room, least, 4, look);
        if grid.columns == 3 { Self::new(room, least, 2, look) } else { grid }
    }

    pub fn of<A>(self, cells: impl IntoIterator<Item = Node<A>>) -> Node<A> {
        let cells = cells.into_iter().map(|cell| cell.width(self.cell).rigid());
        row(cells).wrap().width(self.cell * self.columns as f32)
    }

    /// A cell of a picture over its caption, or beside it where there is only one column.
    pub fn tile<A>(self, picture: Node<A>, caption: Text) -> Node<A> {
        if self.columns == 1 {
            row([picture, caption.shrinking().at_start().node().share(1.0)])
                .gap(12.0)
                .padding(8.0, 4.0)
        } else {
            column([picture, caption.shrinking().node()]).centre_across().gap(5.0).padding(2.0, 5.0)
        }
    }

    /// A round button with a caption.
    pub fn button<A>(
        self,
        key: &str,
        symbol: Symbol,
        name: String,
        tone: Tone,
        action: A,
    ) -> Node<A> {
        let tile = self.tile(disc(symbol, DISC, tone).highlight(ROUND), Text::new(name, CAPTION));
        tile.role(Role::Button, key).on_press(action)
    }

    pub fn toggle<A>(
        self,
        key: &str,
        symbol: Symbol,
        name: String,
        is_on: bool,
        action: A,
    ) -> Node<A> {
        let tone = if is_on { Tone::Accent } else { Tone::Button };
        self.button(key, symbol, name, tone, action).toggled(is_on)
    }
}

/// A value from 0 to 1. At 0 it is still a disc, which holds the symbol.
pub fn gauge<A>(symbol: Symbol, value: f32) -> Node<A> {
    let value = value.clamp(0.0, 1.0);
    let end = row([Node::symbol(symbol, SYMBOL, Tone::White)]).centre().size(FINGER, FINGER);
    let filled = row([end]).fill(Tone::Accent, ROUND).grow(value);
    row([filled, Node::empty().grow(1.0 - value)]).fill(Tone::Track, ROUND).rigid()
}

pub fn slider<A>(key: &str, symbol: Symbol, name: String, value: f32, action: A) -> Node<A> {
    let slider = gauge(symbol, value).highlight(ROUND).role(Role::Slider, key).name(name);
    slider.behaving(Behaviour::Slide(value), Some(action))
}

/// It shows as much of `content` as it has room for, and scrolls to the rest.
pub fn list<A>(role: Role, key: &str, name: String, content: Node<A>) -> Node<A> {
    let list = column([content.rigid()]).clip().role(role, key).name(name);
    list.behaving(Behaviour::Scroll, None)
}

/// What a field shows: `typed`, or `prompt` while that is empty.
fn field_line<A>(typed: &str, prompt: &str, has_cursor: bool, look: Look) -> Node<A> {
    // It does not blink, which would wake the machine.
    let cursor = has_cursor.then(|| pill(Tone::Text).size(2.0, 1.4 * BODY * look.text_scale));
    let line = if typed.is_empty() {
        let prompt = Text::new(prompt, BODY).tone(Tone::Quiet).shrinking().at_start().most_lines(1);
        row(cursor).with([prompt.node()])
    } else {
        // The end of a long text stays in view.
        let words = Text::new(typed, BODY).at_start().most_lines(1).node().rigid();
        row([words]).with(cursor).rigid().style(|style| style.margin.right = auto())
    };
    let window = row([line.gap(1.0)]).padding(0.0, 6.0).clip().share(1.0);
    if typed.is_empty() { window } else { window.at_end() }
}

/// It always has the cursor. All that it or a reader knows of the password is `shown`.
pub fn password_field<A>(
    shown: String,
    name: String,
    is_busy: bool,
    look: Look,
    action: A,
) -> Node<A> {
    let sign = if is_busy {
        Node::spinner(22.0)
    } else {
        Node::symbol(symbols::PADLOCK, 22.0, Tone::Quiet)
    };
    let mut field = row([sign, field_line(&shown, "", true, look)])
        .gap(12.0)
        .padding(16.0, 0.0)
        .least_size(0.0, 52.0)
        .fill(Tone::Veil, ROUND)
        .role(Role::PasswordInput, "password")
        .name(name)
        .behaving(Behaviour::Edit { has_cursor: true }, Some(action));
    field.part.meaning.value = shown;
    field
}

/// `action` gets every edit, and should give it the cursor. `clear` is for a button
/// that is there while it has the cursor.
pub fn search_field<A>(field: &Field, look: Look, action: A, clear: A) -> Node<A> {
    let (name, typed) = (look.words.get("search"), field.text());
    let window = field_line(&typed, &name, field.has_cursor, look);
    let mut entry = row([Node::symbol(symbols::SEARCH, 22.0, Tone::Quiet), window])
        .gap(12.0)
        .padding(16.0, 0.0)
        .least_size(0.0, 52.0)
        .share(1.0)
        .highlight(ROUND)
        .role(Role::SearchInput, "search")
        .name(name)
        .behaving(Behaviour::Edit { has_cursor: field.has_cursor }, Some(action));
    entry.part.meaning.value = typed;
    let clear =
        symbol_button("clear-search", look.words.get("clear-search"), symbols::CLOSE, clear);
    row([entry]).with(field.has_cursor.then_some(clear)).fill(Tone::Veil, ROUND)
}

/// A question with two answers.
pub struct Dialog<A> {
    pub symbol: Option<Symbol>,
    pub title: String,
    pub detail: String,
    /// Each with its label. The harmless one comes first, so a second Enter does no harm.
    pub harmless: (String, A),
    pub grave: (String, A),
}

impl<A> Dialog<A> {
    pub fn node(self, width: f32) -> Node<A> {
        self.node_in(Tone::Danger, width)
    }

    /// `tone` is the grave answer's.
    pub fn node_in(self, tone: Tone, width: f32) -> Node<A> {
        let Self { symbol, title, detail, harmless, grave } = self;
        let symbol = symbol.map(|symbol| row([Node::symbol(symbol, 32.0, Tone::Text)]).centre());
        let words = column(symbol).gap(6.0).with([
            Text::new(&title, HEADING).node(),
            Text::new(&detail, SMALL).tone(Tone::Quiet).node(),
        ]);
        let answers = row([
            button("cancel", &harmless.0, Tone::Button, harmless.1).grow(1.0),
            button("confirm", &grave.0, tone, grave.1).grow(1.0),
        ]);
        // Where room is short the words give way, and the answers stay in reach.
        let words = list(Role::Group, "words", String::new(), words);
        let dialog =
            column([words, answers.wrap().gap(12.0).rigid()]).gap(18.0).padding(20.0, 20.0);
        let dialog = dialog.role(Role::Dialog, "question").name(title).description(detail);
        dialog.plate(PANEL_RADIUS).width(width)
    }
}

/// A short message, with a smaller line below it unless `detail` is empty.
pub fn notice<A>(symbol: Symbol, tone: Tone, words: &str, detail: &str, dismiss: A) -> Node<A> {
    let notice =
        row([disc(symbol, FINGER, tone), two_lines(words, detail).gap(2.0).padding(12.0, 0.0)]);
    notice.padding(10.0, 10.0).plate(34.0).role(Role::Alert, "notice").on_press(dismiss)
}

/// The default swipes from the four edges.
pub fn swipes<A>(room: f32, look: Look) -> Node<A> {
    let grid = Grid::for_four(room, 80.0, look);
    let swipes = [
        (0, "from-bottom", "open-apps"),
        (90, "from-left", "previous-app"),
        (180, "from-top", "home"),
        (270, "from-right", "keyboard"),
    ];
    grid.of(swipes.map(|(degrees, edge, effect)| {
        let symbol = Node::turned_symbol(symbols::SWIPE, 36.0, Tone::Hint, degrees);
        let symbol = symbol.role(Role::Image, edge).name(look.words.get(edge));
        grid.tile(symbol, Text::new(look.words.get(effect), CAPTION))
    }))
}
