//! Changing app: the overview of live windows, and the slide to the previous one.

use super::Shell;
use super::geometry::{LogicalPoint, Rect, centred, fit, rect, zoomed};
use super::output::{Output, OutputId};
use super::split::Split;
use super::window::WindowId;
use crate::config::action::Action;
use crate::look::Look;
use crate::rotation::curve::{Curve, Tween};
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Top,
    Bottom,
    Left,
    Right,
}

impl Edge {
    /// The unit vector from this edge into the output.
    pub fn inward(self) -> LogicalPoint {
        match self {
            Self::Top => (0.0, 1.0),
            Self::Bottom => (0.0, -1.0),
            Self::Left => (1.0, 0.0),
            Self::Right => (-1.0, 0.0),
        }
        .into()
    }
}

#[derive(Debug)]
pub struct Overview {
    pub output: OutputId,
    /// From 0, the windows in their places, to 1, the cards in theirs.
    pub progress: Tween,
    /// A finger sets the progress.
    pub held: bool,
    /// The order of the cards, fixed at opening so that choosing one does not shuffle them.
    order: Vec<WindowId>,
    /// The card under a finger: where it was taken, and where the finger is.
    pub carried: Option<(WindowId, LogicalPoint, LogicalPoint)>,
    /// Sideways, since a flick upwards closes a card.
    pub scroll: Scroll,
}

/// The height above each card for its title.
pub fn card_title(look: Look) -> i32 {
    (10.0 + 20.0 * look.text_scale) as i32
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

#[derive(Debug)]
pub struct Slide {
    pub output: OutputId,
    pub from: Edge,
    pub incoming: Vec<WindowId>,
    pub outgoing: Vec<WindowId>,
    pub progress: Tween,
    pub held: bool,
}

/// The label that follows the finger in any other edge swipe.
#[derive(Debug)]
pub struct SwipeHint {
    pub output: OutputId,
    pub label: String,
    pub at: LogicalPoint,
    /// Letting go now would do it.
    pub armed: bool,
}

impl Shell {
    pub fn overview(&self) -> Option<&Overview> {
        self.overview.as_ref()
    }

    pub fn overview_mut(&mut self) -> Option<&mut Overview> {
        self.overview.as_mut()
    }

    pub fn slide(&self) -> Option<&Slide> {
        self.slide.as_ref()
    }

    pub fn slide_mut(&mut self) -> Option<&mut Slide> {
        self.slide.as_mut()
    }

    pub fn swipe_hint(&self) -> Option<&SwipeHint> {
        self.swipe_hint.as_ref()
    }

    pub fn set_swipe_hint(&mut self, hint: Option<SwipeHint>) {
        self.swipe_hint = hint;
    }

    /// Ends the overview and the slide at once.
    pub fn end_switchers(&mut self) {
        self.overview = None;
        self.slide = None;
    }

    /// Readies the slide for `previous` or `next`. False if there is no other app.
    pub fn begin_switch(&mut self, output: OutputId, action: &Action, from: Edge) -> bool {
        let hidden: Vec<_> = self.hidden_apps(output).map(|app| app.id()).collect();
        let target = if *action == Action::Previous { hidden.first() } else { hidden.last() };
        let Some(target) = target else { return false };
        self.begin_slide(*target, from);
        true
    }

    pub fn in_overview(&self) -> bool {
        self.overview.as_ref().is_some_and(|overview| overview.progress.to > 0.0)
    }

    pub fn begin_overview(&mut self, output: OutputId) -> &mut Overview {
        self.dismiss_grabbing_popups();
        self.slide = None;
        self.overview.take_if(|overview| overview.output != output);
        let order = self.apps(output).map(|app| app.id()).collect();
        let progress = Tween::fixed(0.0);
        self.overview.get_or_insert(Overview {
            output,
            progress,
            held: false,
            order,
            carried: None,
            scroll: Scroll::default(),
        })
    }

    /// Lets the overview run to fully open or closed.
    pub fn settle_overview(&mut self, open: bool, now: Duration, length: Duration) {
        if let Some(overview) = &mut self.overview {
            overview.held = false;
            overview.carried = None;
            overview.progress =
                overview.progress.toward(open.into(), now, length, Curve::Decelerate);
        }
    }

    /// Readies the slide to `target`, coming in from an edge.
    fn begin_slide(&mut self, target: WindowId, from: Edge) {
        let Some(window) = self.window(target) else { return };
        let output = window.output();
        let mut incoming = self.group_of(window);
        incoming.sort_by_key(|id| *id == target);
        let outgoing = self.tiled(output);
        let progress = Tween::fixed(0.0);
        self.dismiss_grabbing_popups();
        self.overview = None;
        self.slide = Some(Slide { output, from, incoming, outgoing, progress, held: true });
    }

    /// Lets the slide run on to the other app, or back.
    pub fn settle_slide(&mut self, switch: bool, now: Duration, length: Duration) {
        let Some(slide) = &mut self.slide else { return };
        slide.held = false;
        slide.progress = slide.progress.toward(switch.into(), now, length, Curve::Decelerate);
        if switch && let Some(&target) = slide.incoming.last() {
            self.raise(target);
        }
    }

    /// Drops the animations that have ended.
    pub(super) fn retire_switchers(&mut self, now: Duration) {
        self.overview.take_if(|it| !it.held && it.progress.to == 0.0 && it.progress.is_over(now));
        self.slide.take_if(|slide| !slide.held && slide.progress.is_over(now));
    }

    fn carded_apps(&self, overview: &Overview) -> Vec<WindowId> {
        let alive = |id: &&WindowId| self.window(**id).is_some_and(|window| window.is_mapped());
        overview.order.iter().filter(alive).copied().collect()
    }

    /// The overview's cards, some of which may be scrolled out of view.
    pub fn cards(
        &self,
        overview: &Overview,
        output: &Output,
        now: Duration,
    ) -> Vec<(WindowId, Rect)> {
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
        apps.into_iter().zip((0..).map(place)).collect()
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
        let other = self.apps(output.id).find(|app| app.id() != card && !app.is_floating())?.id();
        let [first, _, second] = Split::divide(0.5, output.usable, output.geometry.shape());
        match Split::ratio_at(to, output.usable, output.geometry.shape()) {
            _ if (to.x - from.x).hypot(to.y - from.y) < DROP_TRAVEL => None,
            ratio if ratio < DROP_ZONE => Some(([card, other], first)),
            ratio if ratio > 1.0 - DROP_ZONE => Some(([other, card], second)),
            _ => None,
        }
    }
}
