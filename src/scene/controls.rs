//! The compositor's own small pieces: the welcome, notices, the suggestion, the swipe label.

use super::Control;
use super::art::{self, Art, Sign, Text};
use super::build::Builder;
use crate::shell::geometry::{Rect, centred, keep_inside, rect};
use crate::shell::window::MapState;

const MARGIN: i32 = 24;
const BUTTON: (i32, i32) = (150, 52);
const SUGGESTION: i32 = 56;

const WELCOME: &str = "Swipe up from the bottom edge for your open apps, in from the left for \
    the previous one, down from the top for the launcher, and in from the right for the keyboard.\
    \n\nWith keys: Super+Return opens a terminal, and Super+Shift+E ends the session.";

impl Builder<'_> {
    /// The two ways to open an app, side by side in the middle of `area`.
    pub(super) fn buttons(&mut self, area: Rect) {
        let row = centred((2 * BUTTON.0 + MARGIN, BUTTON.1).into(), area).loc;
        let buttons = [
            ("Open an app", art::ACCENT, Control::Launcher),
            ("Terminal", art::SURFACE, Control::Terminal),
        ];
        for ((label, colour, control), x) in buttons.into_iter().zip([0, BUTTON.0 + MARGIN]) {
            let place = rect(row.x + x, row.y, BUTTON.0, BUTTON.1);
            self.art(Art::Plate(colour, Text::new(label, 18)), place, Some(control));
        }
    }

    pub(super) fn welcome(&mut self) {
        let mut windows = self.shell.windows().iter();
        if !self.extras.welcome
            || windows.any(|w| w.output() == self.output.id && w.map_state() == MapState::Mapped)
        {
            return;
        }
        let usable = self.output.usable;
        let card = centred(((usable.size.w - 2 * MARGIN).clamp(1, 560), 330).into(), usable);
        let (x, y, width) = (card.loc.x + MARGIN, card.loc.y, card.size.w - 2 * MARGIN);
        self.art(Art::Plate(art::DEEP, Text::default()), card, None);
        self.art(Art::Text(Text::new("upright", 38)), rect(x, y + 20, width, 56), None);
        self.art(Art::Text(Text::new(WELCOME, 16)), rect(x, y + 80, width, 160), None);
        self.buttons(rect(x, y + 248, width, BUTTON.1));
    }

    pub(super) fn notice(&mut self) {
        let question = self.shell.question();
        let Some(words) = question.map(|it| &*it.words).or(self.shell.notice()) else { return };
        let usable = self.output.usable;
        let width = (usable.size.w - 2 * MARGIN).clamp(1, 720);
        let lines: usize = words.lines().map(|line| 1 + line.len() * 8 / width as usize).sum();
        let height = 28 + 20 * lines.min(8) as i32;
        let (x, y) = (usable.loc.x + (usable.size.w - width) / 2, usable.loc.y + MARGIN);
        let Some(question) = question else {
            let plate = Art::Plate(art::WARNING, Text::new(words, 15));
            return self.art(plate, rect(x, y, width, height), Some(Control::Notice));
        };
        let gap = MARGIN / 2;
        let plate = rect(x, y, width, height + BUTTON.1 + gap);
        self.art(Art::Plate(art::DEEP, Text::default()), plate, Some(Control::Shield));
        self.art(Art::Text(Text::new(words, 15)), rect(x + gap, y, width - 2 * gap, height), None);
        let button = ((width - 3 * gap) / 2).min(200);
        let places = [width / 2 - gap / 2 - button, width / 2 + gap / 2];
        let colours = [art::SURFACE, art::WARNING];
        for (((label, choice), left), colour) in
            question.choices.into_iter().zip(places).zip(colours)
        {
            let place = rect(x + left, y + height, button, BUTTON.1);
            self.art(
                Art::Plate(colour, Text::new(label, 16)),
                place,
                Some(Control::Choice(choice)),
            );
        }
    }

    pub(super) fn suggestion(&mut self) {
        if self.extras.suggestion {
            let corner = self.output.usable.loc + self.output.usable.size;
            let inset = SUGGESTION + MARGIN;
            let place = rect(corner.x - inset, corner.y - inset, SUGGESTION, SUGGESTION);
            self.art(Art::Badge(art::ACCENT, Sign::Rotate), place, Some(Control::Suggestion));
        }
    }

    pub(super) fn swipe_hint(&mut self) {
        let Some(swipe_hint) =
            self.shell.swipe_hint().filter(|swipe_hint| swipe_hint.output == self.output.id)
        else {
            return;
        };
        let (x, y) = swipe_hint.at.to_i32_round::<i32>().into();
        let place = rect(x - BUTTON.0 / 2, y - BUTTON.1 - MARGIN, BUTTON.0, BUTTON.1);
        let colour = if swipe_hint.armed { art::ACCENT } else { art::SURFACE };
        let place = keep_inside(place, self.output.geometry.bounds());
        self.art(Art::Plate(colour, Text::new(&swipe_hint.label, 18)), place, None);
    }
}
