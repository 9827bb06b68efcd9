//! The one dialog that asks for a password: who wants it and why, the field, and two answers.

use super::{Action, Node, pressed};
use crate::artwork::text::as_name;
use crate::look::{Look, Tone};
use crate::password::Dialogue;
use crate::toolkit::widgets::{self, FINGER, HEADING, PANEL_RADIUS, SMALL};
use crate::toolkit::{Input, Point, Role, Text, column, row};
use crate::ui::services::prompt::{Asker, Reply};
use std::rc::Rc;

/// These are for a text size of 100%. In less height, the words lie beside the field.
const WIDTH: f32 = 420.0;
const USUAL_HEIGHT: f32 = 300.0;

/// `room` is what the bar and the keyboard leave.
pub fn tree(
    id: u64,
    asker: &Asker,
    dialogue: &Dialogue,
    has_caps_lock: bool,
    room: Point,
    look: Look,
) -> Node {
    let words = look.words;
    let reply =
        |reply: fn() -> Reply| pressed(move |ui| ui.with_prompt(id, |it| it.reply(reply())));
    let edited: Action = Rc::new(move |ui, input| match input {
        Input::Edit(edit) => ui.with_prompt(id, |prompt| prompt.edit(edit)),
        _ => ui.wayland.text_input.bring_keyboard(),
    });
    let (title, detail, confirm, question) = match asker {
        Asker::Polkit { program, why, user, .. } => {
            let title = match as_name(program).as_str() {
                "" => words.get("something-asks"),
                program => words.fill("program-asks", [("program", program)]),
            };
            (title, as_name(why), "allow", words.fill("password-of", [("user", user)]))
        }
        Asker::Wifi { network } => {
            let title = words.fill("join-question", [("network", network)]);
            (title, words.get("network-needs-password"), "join", words.get("password"))
        }
    };
    let has_other_users = matches!(asker, Asker::Polkit { has_other_users: true, .. });
    let other_user = has_other_users.then(|| {
        widgets::button(
            "other-user",
            &words.get("other-user"),
            Tone::Button,
            reply(|| Reply::OtherUser),
        )
    });
    let told = column([
        Text::new(&title, HEADING).node(),
        Text::new(&detail, SMALL).tone(Tone::Quiet).node(),
    ]);
    let told = told.with(other_user.map(|it| row([it]).centre())).gap(6.0);
    let submit = pressed(move |ui| ui.with_prompt(id, |prompt| prompt.submit()));
    let answers = row([
        widgets::button("cancel", &words.get("cancel"), Tone::Button, reply(|| Reply::Cancel))
            .grow(1.0),
        widgets::button("confirm", &words.get(confirm), Tone::Accent, submit)
            .grow(1.0)
            .default_if(true),
    ]);
    let asked = column([dialogue.entry(question, look, edited)])
        .with(dialogue.notes(has_caps_lock, look))
        .with([answers.wrap().gap(12.0).rigid()])
        .gap(10.0);

    let width = (WIDTH * look.text_scale).min(room.0 - 16.0);
    let is_low = room.1 < USUAL_HEIGHT * look.text_scale && room.0 > 1.5 * room.1.max(WIDTH);
    let (content, width) = if is_low {
        let content = row([told.share(1.0), asked.share(1.0)]).gap(20.0).padding(20.0, 10.0);
        (content, (2.0 * width).min(room.0 - 16.0))
    } else {
        (column([told, asked]).gap(14.0).padding(20.0, 20.0), width)
    };
    let dialog = widgets::list(Role::AlertDialog, "prompt", title, content).description(detail);
    let dialog = dialog.width(width).most_height((room.1 - 8.0).max(FINGER)).plate(PANEL_RADIUS);
    row([dialog.announced()])
        .centre()
        .whole()
        .fill(Tone::Scrim, 0.0)
        .role(Role::Pane, "prompts")
        .name(words.get("password"))
}
