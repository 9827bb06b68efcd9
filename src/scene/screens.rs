//! The compositor's own pieces as trees of nodes.

use super::Control;
use crate::look::{Look, Tone};
use crate::rotation::intent::Offer;
use crate::shell::notice::Question;
use crate::shell::window::WindowId;
use crate::toolkit::widgets::{self, BODY, Dialog, FINGER, HEADING, PANEL_RADIUS, SMALL, TITLE};
use crate::toolkit::{Node, Role, Text, column, row, symbols};

type Piece = Node<Control>;

/// The two ways to open an app.
pub fn launch_buttons(look: Look) -> Piece {
    let button = |id, tone, control| widgets::button(id, &look.words.get(id), tone, control);
    let buttons = row([
        button("open-an-app", Tone::Accent, Control::Launcher),
        button("terminal", Tone::Button, Control::Terminal),
    ]);
    buttons.wrap().gap(12.0).centre_along().role(Role::Group, "launch")
}

pub fn welcome(room: f32, look: Look) -> Piece {
    let width = room.min(560.0 * look.text_scale);
    let card = column([
        Text::new("upright", 34.0).node(),
        Text::new(look.words.get("swipe-in"), BODY).node(),
        widgets::swipes(width - 16.0, look),
        Text::new(look.words.get("welcome-keys"), SMALL).tone(Tone::Quiet).node().margin(12.0, 0.0),
        launch_buttons(look),
    ]);
    card.gap(14.0).padding(8.0, 20.0).width(width).plate(PANEL_RADIUS).role(Role::Pane, "welcome")
}

pub fn notice(words: &str, detail: &str) -> Piece {
    widgets::notice(symbols::ALERT, Tone::Alert, words, detail, Control::Notice)
}

pub fn question(question: &Question, room: f32, look: Look) -> Piece {
    let answer = |(label, choice): &(String, _)| (label.clone(), Control::Choice(*choice));
    let dialog = Dialog {
        symbol: None,
        title: question.title.clone(),
        detail: question.detail.clone(),
        harmless: answer(&question.harmless),
        grave: answer(&question.grave),
    };
    // It neither scrolls nor gets the keys here, so it is wide, and is announced.
    dialog.node(room.min(560.0 * look.text_scale)).announced().on_press(Control::Shield)
}

pub fn offer(offer: Offer, look: Look) -> Piece {
    let (id, symbol, tone, side) = match offer {
        Offer::Suggestion => ("rotate", (symbols::ROTATE, 38.0), Tone::Accent, 56.0),
        Offer::Undo => ("undo-turn", (symbols::UNDO, 26.0), Tone::Button, widgets::FINGER),
    };
    let symbol = Node::symbol(symbol.0, symbol.1, tone.ink());
    let disc = widgets::pill(tone).size(side, side).with([symbol]);
    disc.role(Role::Button, id).name(look.words.get(id)).on_press(Control::Offer(offer))
}

pub fn swipe_label(words: &str, is_armed: bool) -> Piece {
    widgets::lozenge(words, if is_armed { Tone::Accent } else { Tone::Button })
}

pub fn locker_stopped(look: Look) -> Piece {
    let words = Text::new(look.words.get("locker-stopped"), HEADING).tone(Tone::Lock.ink());
    column([words.node()]).padding(16.0, 0.0).role(Role::Alert, "locker-stopped")
}

pub fn no_open_apps(look: Look) -> Piece {
    let words = Text::new(look.words.get("no-open-apps"), TITLE);
    column([words.node()]).padding(16.0, 0.0).role(Role::Alert, "no-open-apps")
}

pub fn title(words: &str) -> Piece {
    row([Text::new(words, SMALL).most_lines(1).node()]).centre().whole()
}

/// A card's title between its buttons. The one for a split ends that of a pair.
pub fn card_head(words: &str, id: WindowId, is_pair: bool, can_split: bool, look: Look) -> Piece {
    let title = row([Text::new(words, SMALL).most_lines(1).node()]).centre().share(1.0);
    let title = title.role(Role::Button, format!("card-{}", id.0)).on_press(Control::Card(id));
    let button = |name, symbol, control| {
        let face = Node::symbol(symbol, 20.0, Tone::Text);
        let key = format!("{name}-{}", id.0);
        widgets::bare_button(&key, look.words.get(name), face, control).description(words)
    };
    let split = match (is_pair, can_split) {
        (true, _) => button("end-split", symbols::WHOLE, Control::SplitCard(id)),
        (_, true) => button("split", symbols::SPLIT, Control::SplitCard(id)),
        _ => Node::empty().size(FINGER, FINGER).rigid(),
    };
    let close = button("close", symbols::CLOSE, Control::CloseCard(id));
    let head = row([split, title.least_size(0.0, FINGER), close]).centre_across().whole();
    head.role(Role::Group, format!("card-head-{}", id.0))
}

pub fn close_button(id: WindowId, look: Look) -> Piece {
    let button = row([Node::symbol(symbols::CLOSE, 20.0, Tone::Text)]).centre().whole();
    let button = button.role(Role::Button, format!("close-{}", id.0)).name(look.words.get("close"));
    button.on_press(Control::Close(id))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shell::notice::Choice;
    use crate::shell::overview;
    use crate::toolkit::audit::{Audit, OUTPUTS};

    #[test]
    fn every_piece_is_whole_and_legible_in_each_language_and_size() {
        let mut audit = Audit::new("compositor");
        for (look, (width, height)) in
            Look::extremes().flat_map(|it| OUTPUTS.map(|size| (it, size)))
        {
            let words = look.words;
            let room = (width - 24.0, height - 24.0 - 56.0);
            let question = Question {
                title: words.fill("app-stays", [("app", "Untitled 1 – LibreOffice Writer")]),
                detail: words.get("may-have-work"),
                harmless: (words.get("cancel"), Choice::Stay),
                grave: (words.get("log-out-anyway"), Choice::LeaveAnyway),
            };
            let buttons = overview::button_row(width as i32, look) as f32;
            let title = overview::card_title(look) as f32;
            let cause = "line 3: `animation` is one of rotate, crossfade, jump-cut";
            let mut check = |name, room, root: &dyn Fn() -> Piece| {
                assert!(!audit.check(name, room, look, root), "{name} scrolls: {look:?} {room:?}");
            };
            check("question", room, &|| super::question(&question, room.0, look));
            check("notice", room, &|| notice(&words.get("config-failed"), cause));
            check("locker-failed", room, &|| notice(&words.get("locker-failed"), ""));
            check("buttons", (width, buttons), &|| launch_buttons(look));
            check("card", (200.0, title), &|| card_head("Text", WindowId(1), false, true, look));
            check("no-apps", room, &|| no_open_apps(look));
            check("swipe", room, &|| swipe_label(&words.get("hide-keyboard"), true));
            check("suggestion", room, &|| offer(Offer::Suggestion, look));
            check("undo", room, &|| offer(Offer::Undo, look));
            check("stopped", (width, height), &|| locker_stopped(look).fill(Tone::Lock, 0.0));
            // Only the UI sets a text size, and with it there is no welcome.
            if look.text_scale == 1.0 {
                check("welcome", (room.0, height - 24.0), &|| welcome(room.0, look));
            }
        }
    }
}
