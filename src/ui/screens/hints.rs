//! The card on the home that explains the edge swipes, until it is dismissed.

use super::{Node, pressed};
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, HEADING, PANEL_RADIUS, SMALL};
use crate::toolkit::{Point, Role, Text, column, row};
use crate::ui::Ui;

const MARGIN: f32 = 8.0;
/// What it leaves of the home's height for the search field and some apps. Then it scrolls.
const LEFT_FREE: f32 = 170.0;

pub fn tree(room: Point, look: Look) -> Node {
    let words = look.words;
    let width = (room.0 - 2.0 * MARGIN).min(600.0 * look.text_scale);
    let heading = column([
        Text::new(words.get("swipe-in"), HEADING).at_start().node(),
        Text::new(words.get("tap-the-bar"), SMALL).tone(Tone::Quiet).at_start().node(),
    ]);
    // The button goes below the words rather than squeeze them.
    let heading = heading.share(1.0).least_size(160.0 * look.text_scale.powf(0.8), 0.0);
    let done =
        widgets::button("got-it", &words.get("got-it"), Tone::Accent, pressed(Ui::dismiss_hints));
    let top = row([heading, done]).wrap().centre_across().gap(8.0).padding(12.0, 0.0);
    let content = column([top, widgets::swipes(width - 2.0 * MARGIN, look)]);
    let content = content.gap(8.0).padding(MARGIN, 14.0);
    let card = widgets::list(Role::Pane, "hints", words.get("swipe-in"), content);
    card.width(width)
        .most_height((room.1 - LEFT_FREE).min(room.1 * 0.72))
        .rigid()
        .margin(0.0, MARGIN)
        .fill(Tone::Panel, PANEL_RADIUS)
}
