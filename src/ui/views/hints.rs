//! The card on the home that explains the edge swipes, until it is dismissed.

use super::{FINGER, Marks, Target, controls};
use crate::ui::draw::{self, Align, Area, Drawing, TextStyle, symbols};

/// It lies along the bottom of the home.
pub const HEIGHT: f32 = 160.0;
const RADIUS: f32 = 28.0;
/// Each with how far its symbol is turned from the bottom edge.
const SWIPES: [(f32, &str); 4] =
    [(0.0, "Open apps"), (90.0, "Previous app"), (180.0, "Home"), (270.0, "Keyboard")];

pub fn draw(drawing: &mut Drawing, marks: Marks) {
    let bounds = drawing.bounds;
    let sheet = Area::new(0.0, bounds.h - HEIGHT, bounds.w, HEIGHT);
    drawing.rounded(Area { h: HEIGHT + RADIUS, ..sheet }, RADIUS, draw::PANEL);
    drawing.target(Target::Nothing, sheet);
    let card = Area::around(sheet.middle(), sheet.w.min(600.0), HEIGHT);
    let button = Area::new(card.right() - 16.0 - 96.0, card.y + 14.0, 96.0, FINGER);
    controls::text_key(drawing, "Got it", button, draw::ACCENT, Target::DismissHints, marks);
    drawing.target(Target::DismissHints, button);
    let line = |y: f32| Area::new(card.x + 26.0, card.y + y, card.w - 146.0, 24.0);
    drawing.text("Swipe in from an edge", line(15.0), TextStyle(18.0, 255, Align::Left));
    drawing.text(
        "Tap the bar for the controls",
        line(38.0),
        TextStyle(14.0, draw::QUIET, Align::Left),
    );

    let width = (card.w - 16.0) / SWIPES.len() as f32;
    for (column, (degrees, name)) in SWIPES.into_iter().enumerate() {
        let x = card.x + 8.0 + (column as f32 + 0.5) * width;
        drawing.turned_symbol(
            symbols::SWIPE,
            (x, card.y + 96.0),
            36.0,
            [0x8f, 0xb8, 0xf5, 255],
            degrees,
        );
        let caption = Area::around((x, card.y + 131.0), width, 20.0);
        drawing.text(name, caption, TextStyle(13.0, 225, Align::Centre));
    }
}
