//! The overview of live windows: its cards, and where they lie.

use super::Shell;
use super::geometry::{LogicalPoint, Rect, centred, fit, rect, zoomed};
use super::output::{Output, OutputId};
use super::split::Split;
use super::window::{Window, WindowId};
use crate::look::Look;
use crate::toolkit::widgets::FINGER;
use crate::util::clock::Wakeup;
use crate::util::scroll::Scroll;
use smithay::utils::{Logical, Size};
use std::time::Duration;

const GAP: i32 = 20;
/// Cards are at most this share of the output. Rather than get smaller than the least, they scroll.
const LARGEST_CARD: f64 = 0.62;
const LEAST_CARD: f64 = 0.26;
const SCROLLED_CARD: f64 = 0.36;
/// A card dropped this near an end of the output shares it with the app in use.
const DROP_ZONE: f64 = 0.18;
/// A card must be carried this far before it can be dropped.
const DROP_TRAVEL: f64 = 48.0;
/// The card of an app that has not closed by then comes back.
const CLOSING_TIME: Duration = Duration::from_millis(1500);

#[derive(Debug)]
pub struct Overview {
    pub output: OutputId,
    /// How far a finger has opened it: from 0, the windows in their places, to 1, the cards in theirs.
    pub held: Option<f64>,
    /// It has opened since the last scenes.
    pub is_new: bool,
    /// The order of the cards, fixed at opening so that choosing one does not shuffle them.
    order: Vec<WindowId>,
    /// The card under a finger: where it was taken, and where the finger is.
    pub carried: Option<(WindowId, LogicalPoint, LogicalPoint)>,
    /// Sideways, since a flick upwards closes a card.
    pub scroll: Scroll,
    /// Apps whose cards were closed, each with when its card comes back.
    dismissed: Vec<(WindowId, Duration)>,
    /// The windows on the cards that are not scrolled out of sight.
    in_view: Vec<WindowId>,
}

impl Overview {
    pub fn has_dismissed(&self, app: WindowId) -> bool {
        self.dismissed.iter().any(|(id, _)| *id == app)
    }

    pub fn is_closing_apps(&self) -> bool {
        !self.dismissed.is_empty()
    }
}

pub struct Card {
    /// One, or the two of a split.
    pub apps: Vec<WindowId>,
    pub area: Rect,
}

/// The height above each card for its title and buttons.
pub fn card_title(look: Look) -> i32 {
    (10.0 + 20.0 * look.text_scale).max(FINGER) as i32
}

/// The height below the cards for the two buttons, which large text puts on two lines.
pub fn button_row(width: i32, look: Look) -> i32 {
    let lines = if (width as f32) < 340.0 * look.text_scale { 2 } else { 1 };
    20 + lines * (60.0 + 4.0 * look.text_scale) as i32
}

/// How the overview's cards lie.
struct Grid {
    card: Size<i32, Logical>,
    columns: i32,
    rows: i32,
    /// How much wider it is than the output.
    overflow: i32,
}

impl Grid {
    /// The grid that makes `count` cards largest.
    fn new(count: i32, usable: Size<i32, Logical>, look: Look) -> Self {
        let (width, height) = (usable.w - GAP, usable.h - GAP - button_row(usable.w, look));
        let zoom = |columns: i32, rows: i32| {
            let room = rect(0, 0, width / columns - GAP, height / rows - GAP - card_title(look));
            fit(usable, room.size).min(LARGEST_CARD)
        };
        let others = |known: i32| (count.max(1) + known - 1) / known;
        let card_width = |columns: &i32| zoomed(usable, zoom(*columns, others(*columns))).w;
        let columns = (1..=count).rev().max_by_key(card_width).unwrap_or(1);
        let rows = others(columns);
        let best = zoom(columns, others(columns));
        if best >= LEAST_CARD {
            return Self { card: zoomed(usable, best), columns, rows, overflow: 0 };
        }
        let rows = if zoom(1, 2) >= LEAST_CARD { 2 } else { 1 };
        let card = zoomed(usable, zoom(1, rows).min(SCROLLED_CARD));
        let columns = others(rows);
        Self { card, columns, rows, overflow: (columns * (card.w + GAP) - width).max(0) }
    }
}

impl Shell {
    pub fn overview(&self) -> Option<&Overview> {
        self.overview.as_ref()
    }

    pub fn overview_mut(&mut self) -> Option<&mut Overview> {
        self.overview.as_mut()
    }

    pub fn in_overview(&self) -> bool {
        self.overview.is_some()
    }

    pub fn open_overview(&mut self, output: OutputId) -> &mut Overview {
        self.dismiss_grabbing_popups();
        self.end_switchers();
        let order = self.apps(output).map(|app| app.id()).collect();
        let (held, carried, scroll, dismissed, in_view) = Default::default();
        self.overview.insert(Overview {
            output,
            held,
            is_new: true,
            order,
            carried,
            scroll,
            dismissed,
            in_view,
        })
    }

    pub fn leave_overview(&mut self) {
        self.overview = None;
    }

    /// Asks the apps of this one's card to close. The card goes at once.
    pub fn close_card(&mut self, app: WindowId, now: Duration) {
        for id in self.card_of(app) {
            self.close_window(id);
            if let Some(overview) = &mut self.overview {
                overview.dismissed.push((id, now + CLOSING_TIME));
            }
        }
    }

    /// Ends the split of a pair. Any other app comes to share the output with the last one used.
    pub fn split_card(&mut self, app: WindowId) {
        if self.card_of(app).len() == 2 {
            return self.leave_split(app);
        }
        let Some(output) = self.window(app).map(Window::output) else { return };
        let Some(other) = self.partner_for(app, output) else { return };
        let is_in_use = self.tiled(output).contains(&app);
        self.split(if is_in_use { [app, other] } else { [other, app] });
        self.raise(app);
        self.leave_overview();
    }

    /// A split with a fullscreen app in it is set aside, and is two cards.
    fn card_of(&self, app: WindowId) -> Vec<WindowId> {
        let group = self.window(app).map(|window| self.group_of(window)).unwrap_or_default();
        let is_fullscreen = |id: &WindowId| self.window(*id).is_some_and(Window::is_fullscreen);
        if group.len() == 2 && group.iter().any(is_fullscreen) { vec![app] } else { group }
    }

    /// The most recent app that is not on this one's card, and a floating one only if need be.
    fn partner_for(&self, app: WindowId, output: OutputId) -> Option<WindowId> {
        let own = self.card_of(app);
        let is_closing = |id| self.overview.as_ref().is_some_and(|it| it.has_dismissed(id));
        let others = self.apps(output).filter(|it| !own.contains(&it.id()) && !is_closing(it.id()));
        others.min_by_key(|other| other.is_floating()).map(Window::id)
    }

    pub fn is_on_card(&self, window: WindowId) -> bool {
        self.overview.as_ref().is_some_and(|overview| overview.in_view.contains(&window))
    }

    /// It closes with its last app.
    pub(super) fn refresh_overview(&mut self, now: Duration, wakeup: &mut Wakeup) {
        let Some(overview) = &mut self.overview else { return };
        overview.dismissed.retain(|(_, until)| now < *until);
        wakeup.request(overview.dismissed.iter().map(|(_, until)| *until).min());
        let (output, had_apps) = (overview.output, !overview.order.is_empty());
        if had_apps && self.apps(output).next().is_none() {
            return self.leave_overview();
        }
        let Some((overview, output)) = self.overview.as_ref().zip(self.output(output)) else {
            return;
        };
        let cards = self.cards(overview, output, now).into_iter();
        let apps =
            cards.filter(|it| it.area.overlaps(output.geometry.bounds())).flat_map(|it| it.apps);
        let with_dialogs = |app| self.dialogs_of(app).map(Window::id).chain([app]);
        let in_view = apps.flat_map(with_dialogs).collect();
        if let Some(overview) = &mut self.overview {
            overview.in_view = in_view;
        }
    }

    /// The apps of each card.
    fn carded_apps(&self, overview: &Overview) -> Vec<Vec<WindowId>> {
        let mut cards: Vec<Vec<WindowId>> = Vec::new();
        let apps = overview.order.iter().filter_map(|id| self.window(*id));
        for app in apps.filter(|app| app.is_mapped() && !overview.has_dismissed(app.id())) {
            let group = self.card_of(app.id());
            if group.len() == 1 || !cards.contains(&group) {
                cards.push(group);
            }
        }
        cards
    }

    /// The overview's cards, some of which may be scrolled out of view.
    pub fn cards(&self, overview: &Overview, output: &Output, now: Duration) -> Vec<Card> {
        let apps = self.carded_apps(overview);
        let usable = output.usable;
        let Grid { card, columns, rows, overflow } =
            Grid::new(apps.len() as i32, usable.size, self.look);
        let title = card_title(self.look);
        let buttons = button_row(usable.size.w, self.look);
        let pitch = (card.w + GAP, card.h + GAP + title);
        let area = rect(usable.loc.x, usable.loc.y, usable.size.w, usable.size.h - buttons);
        let mut corner = centred((pitch.0 * columns - GAP, pitch.1 * rows - GAP).into(), area).loc;
        if overflow > 0 {
            corner.x = usable.loc.x + GAP - overview.scroll.at(now, overflow.into()).round() as i32;
        }
        let place = |index: i32| {
            // The most recent apps are the ones in view at first.
            let (column, row) = if overflow > 0 {
                (index / rows, index % rows)
            } else {
                (index % columns, index / columns)
            };
            rect(corner.x + column * pitch.0, corner.y + row * pitch.1 + title, card.w, card.h)
        };
        apps.into_iter().zip((0..).map(place)).map(|(apps, area)| Card { apps, area }).collect()
    }

    /// The overview's scroll and its end, if the cards do not all fit.
    pub fn overview_scroll(&mut self) -> Option<(&mut Scroll, f64)> {
        let overview = self.overview.as_ref()?;
        let count = self.carded_apps(overview).len();
        let usable = self.output(overview.output)?.usable;
        let overflow = Grid::new(count as i32, usable.size, self.look).overflow;
        if overflow == 0 {
            return None;
        }
        Some((&mut self.overview.as_mut()?.scroll, overflow.into()))
    }

    /// The split that dropping the carried card would make, and the half it would take.
    pub fn drop_target(&self, output: &Output) -> Option<([WindowId; 2], Rect)> {
        let (card, from, to) = self.overview.as_ref()?.carried?;
        let other = self.partner_for(card, output.id)?;
        let [first, _, second] = Split::divide(0.5, output.usable, output.geometry.shape());
        match Split::ratio_at(to, output.usable, output.geometry.shape()) {
            _ if (to.x - from.x).hypot(to.y - from.y) < DROP_TRAVEL => None,
            ratio if ratio < DROP_ZONE => Some(([card, other], first)),
            ratio if ratio > 1.0 - DROP_ZONE => Some(([other, card], second)),
            _ => None,
        }
    }
}
