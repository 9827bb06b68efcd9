//! A notification as a banner, and all of them as a list.

use super::{Node, bar, pressed};
use crate::artwork::icons::IconSource;
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, BODY, CAPTION, FINGER, HEADING, SMALL};
use crate::toolkit::{Image, Role, Text, column, row, symbols};
use crate::ui::Ui;
use crate::ui::facts::Facts;
use crate::ui::notifications::{Emblem, Notification};
use std::sync::Arc;

/// The key of the part of a banner that takes fingers.
pub const BANNER: &str = "banner";
/// These are for a text size of 100%.
const CARD_WIDTH: f32 = 460.0;
const STRIP_WIDTH: f32 = 640.0;
const LEAST_STRIP_WIDTH: f32 = 440.0;
/// About what a button takes of a strip besides its letters, and what each of those does.
const BUTTON_WIDTH: f32 = 32.0;
const LETTER_WIDTH: f32 = 9.0;
/// Further down the list, a body has two lines.
const SHOWN_WHOLE: usize = 10;
/// More than a line holds, so that the end of a long body need not be shaped.
const LETTERS_A_LINE: usize = 70;
/// A strip leaves this of the bar at each end.
const BAR_END: f32 = 72.0;

/// Where it can, it lies within the bar, and so covers nothing of an app.
pub fn banner(notification: &Arc<Notification>, width: f32, look: Look) -> Node {
    let strip_width = (width - 2.0 * BAR_END).min(STRIP_WIDTH * look.text_scale);
    let labels = notification.actions.iter().map(|(_, label)| label.chars().count() as f32);
    let buttons: f32 = labels.map(|letters| BUTTON_WIDTH + letters * LETTER_WIDTH).sum();
    let left = strip_width / look.text_scale - buttons;
    let banner = if !notification.is_critical && left >= LEAST_STRIP_WIDTH - 2.0 * BAR_END {
        strip(notification, look).width(strip_width)
    } else {
        let card = widgets::list(Role::Group, "words", String::new(), card(notification, 4, look));
        column([card])
            .width((width - 16.0).min(CARD_WIDTH * look.text_scale))
            .margin(0.0, 4.0)
            .plate(24.0)
    };
    let Notification { id, app_name, summary, body, .. } = &**notification;
    let said = [app_name, summary, body].map(String::as_str).join(" ");
    let banner = swipeable(banner.role(Role::Group, format!("banner:{id}")), *id)
        .name(said.trim())
        .announced();
    let root = row([row([banner]).role(Role::Group, BANNER).name(look.words.get("notifications"))]);
    root.centre_along()
        .width(width)
        .role(Role::Pane, "banners")
        .name(look.words.get("notifications"))
}

pub fn list(facts: &Facts, look: Look) -> Node {
    let notifications = &facts.notifications;
    let clear = Text::new(look.words.get("clear-all"), SMALL).most_lines(1).node();
    let clear =
        widgets::bare_button("clear-all", String::new(), clear, pressed(Ui::clear_notifications));
    let title = Text::new(look.words.get("notifications"), HEADING).at_start().node();
    let header =
        row([title.grow(1.0).margin(12.0, 0.0)]).with((!notifications.is_empty()).then_some(clear));
    let header = header.wrap().centre_across().least_size(0.0, FINGER);
    let cards = notifications.iter().enumerate().map(|(place, notification)| {
        let is_whole = place < SHOWN_WHOLE || facts.unfolded == Some(notification.id);
        let card = card(notification, if is_whole { 16 } else { 2 }, look).fill(Tone::Veil, 22.0);
        swipeable(
            card.role(Role::Group, format!("notification:{}", notification.id)),
            notification.id,
        )
        .name(&notification.summary)
    });
    let none = notifications.is_empty().then(|| {
        Text::new(look.words.get("no-notifications"), SMALL)
            .tone(Tone::Quiet)
            .node()
            .margin(12.0, 32.0)
    });
    column([header]).with(none).with(cards).gap(6.0)
}

fn swipeable(node: Node, id: u32) -> Node {
    node.on_swipe(pressed(move |ui| ui.dismiss_notification(id)))
}

fn strip(notification: &Arc<Notification>, look: Look) -> Node {
    let Notification { summary, body, .. } = &**notification;
    let lines =
        [Text::new(summary, SMALL), Text::new(body.replace('\n', " "), CAPTION).tone(Tone::Quiet)];
    let lines =
        lines.into_iter().filter(|it| !it.is_empty()).map(|it| it.at_start().most_lines(1).node());
    let face =
        row([emblem(notification, 32.0), column(lines).share(1.0)]).gap(10.0).padding(12.0, 0.0);
    let strip = row([opener(face, notification, look).share(1.0)]).with(actions(notification));
    strip
        .with([closer(notification, look)])
        .least_size(0.0, bar::height(look) as f32)
        .plate(FINGER / 2.0)
}

fn card(notification: &Arc<Notification>, body_lines: usize, look: Look) -> Node {
    let Notification { app_name, time, summary, body, is_critical, .. } = &**notification;
    let body: String = body.chars().take(body_lines * LETTERS_A_LINE).collect();
    let origin = if app_name.is_empty() { time.clone() } else { format!("{app_name}  ·  {time}") };
    let lines = [
        Text::new(origin, CAPTION)
            .tone(if *is_critical { Tone::Warning } else { Tone::Quiet })
            .most_lines(1),
        Text::new(summary, BODY).most_lines(3),
        Text::new(body, SMALL).tone(Tone::Quiet).most_lines(body_lines),
    ];
    let lines = lines.into_iter().filter(|it| !it.is_empty()).map(|it| it.at_start().node());
    let face =
        row([emblem(notification, 40.0), column(lines).share(1.0)]).gap(12.0).padding(12.0, 10.0);
    let top = row([opener(face, notification, look).share(1.0), closer(notification, look)]);
    let buttons = actions(notification).map(|button| button.grow(1.0));
    let buttons = row(buttons).wrap().padding(8.0, 0.0);
    let has_buttons = !notification.actions.is_empty();
    column([top]).with(
        has_buttons.then(|| [widgets::divider().margin(12.0, 0.0), buttons]).into_iter().flatten(),
    )
}

fn emblem(notification: &Notification, side: f32) -> Node {
    let source = match &notification.emblem {
        _ if notification.file.is_some() => {
            return Node::empty().size(side, side).fill(Tone::Veil, 8.0);
        }
        Some(Emblem::Picture(it)) => {
            return Node::image(Image::Pixels(it.clone()), 8.0).size(side, side);
        }
        // These are drawn in near black.
        Some(Emblem::Icon(name)) if name.ends_with("-symbolic") => {
            let icon = Node::icon(IconSource::Name(name.clone()), "", (0.6 * side).round(), false);
            return widgets::pill(Tone::White).size(side, side).with([icon]);
        }
        Some(Emblem::Icon(name)) => IconSource::Name(name.clone()),
        None => IconSource::AppId(notification.app.clone()),
    };
    let Notification { app_name, summary, .. } = notification;
    Node::icon(source, if app_name.is_empty() { summary } else { app_name }, side, false)
}

fn opener(face: Node, notification: &Arc<Notification>, look: Look) -> Node {
    let (opened, key) = (notification.clone(), format!("open:{}", notification.id));
    let opener = face.least_size(0.0, FINGER).highlight(22.0).role(Role::Button, key);
    let is_blank = notification.summary.is_empty() && notification.body.is_empty();
    let opener =
        opener.name(if is_blank { look.words.get("notifications") } else { String::new() });
    opener.on_press(pressed(move |ui| ui.open_notification(&opened)))
}

fn closer(notification: &Notification, look: Look) -> Node {
    let id = notification.id;
    let dismiss = pressed(move |ui| ui.dismiss_notification(id));
    widgets::symbol_button(
        &format!("dismiss:{id}"),
        look.words.get("close"),
        symbols::CLOSE,
        dismiss,
    )
}

fn actions(notification: &Notification) -> impl Iterator<Item = Node> {
    notification.actions.iter().map(|(action, label)| {
        let (id, action, key) =
            (notification.id, action.clone(), format!("act:{}:{action}", notification.id));
        let words = Text::new(label, SMALL).tone(Tone::Link).most_lines(1).node();
        let button = row([words])
            .centre()
            .padding(14.0, 0.0)
            .least_size(FINGER, FINGER)
            .highlight(FINGER / 2.0);
        button
            .role(Role::Button, key)
            .on_press(pressed(move |ui| ui.act_on_notification(id, &action)))
    })
}
