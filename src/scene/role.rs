//! What the scene says of each thing in it that can move: who it is, where it belongs, and how it
//! comes and goes.

use super::place::{Area, Place, middle_of};
use super::{Art, Item, Placement};
use crate::shell::geometry::LogicalPoint;
use crate::shell::layer::LayerId;
use crate::shell::window::WindowId;
use smithay::utils::{Logical, Size};
use std::ops::Range;

/// The size at which what fades in begins, and what fades out ends.
const FADED_SIZE: f64 = 0.85;

/// Stays the same from one scene to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Actor {
    Floor,
    /// With whether it lies over the windows.
    Layer(LayerId, bool),
    Window(WindowId),
    /// Beneath this modal dialog.
    Shade(WindowId),
    /// Of the split whose first window this is.
    Divider(WindowId),
    Placeholder,
    Overview,
    OverviewButtons,
    /// The title, buttons and plate of the card whose first app this is.
    Card(WindowId),
    Badge(WindowId),
    Welcome,
    Notice,
    Offer,
    Lock,
}

/// Lowest first. It says where what has left the scene is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    Floor,
    Wallpaper,
    Backdrop,
    App,
    Dialog,
    Panel,
    Launch,
    Overlay,
    Keyboard,
    Notice,
}

/// How a picture is shown in a room of another size than its own.
#[derive(Debug, Clone, PartialEq)]
pub enum Fit {
    /// Zoomed to fit, with whatever lies around it.
    Whole,
    /// At its own zoom and cut to the room, over this where it does not fill that.
    Cut(Option<Art>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Exit {
    Cut,
    /// It stays where it is until whatever covers it has arrived.
    Stay,
    Beneath(Place),
    /// Over the others of its depth.
    Above(Place),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Role {
    pub actor: Actor,
    pub depth: Depth,
    /// Where its items lie in the scene.
    pub place: Place,
    /// Where a finger has it instead.
    pub led: Option<Place>,
    /// Where it comes from; `None` if it has only been uncovered.
    pub entrance: Option<Place>,
    pub exit: Exit,
    pub fit: Fit,
    /// The size of its picture at a zoom of 1.
    pub picture: Size<i32, Logical>,
    /// The old picture fades out when that size changes.
    pub crossfades: bool,
    /// Lies beneath everything in its room while it is on its way there.
    pub floor: Option<Art>,
    pub items: Range<usize>,
}

impl Role {
    /// For what neither comes nor goes visibly.
    pub fn new(actor: Actor, depth: Depth, place: Place) -> Self {
        Self {
            actor,
            depth,
            place,
            led: None,
            entrance: None,
            exit: Exit::Stay,
            fit: Fit::Whole,
            picture: place.area.size.to_i32_round(),
            crossfades: false,
            floor: None,
            items: 0..0,
        }
    }

    /// It comes from there, and goes there.
    pub fn by_way_of(self, away: Place) -> Self {
        Self { entrance: Some(away), exit: Exit::Beneath(away), ..self }
    }

    pub fn fading(self) -> Self {
        let away = self.place.faded(0.0);
        self.by_way_of(away)
    }

    pub fn growing(self) -> Self {
        let away = shrunk(self.place);
        self.by_way_of(away)
    }
}

pub fn shrunk(place: Place) -> Place {
    place.scaled(FADED_SIZE).faded(0.0)
}

impl Fit {
    /// An item that was laid out for the place `from`, as it is seen at `to`.
    pub fn moved(&self, item: &Item, from: Place, to: Place) -> Item {
        let (old, new) = (from.area.size, to.area.size);
        let (factor, anchor_before, anchor) = match self {
            Self::Whole => {
                let factor = (new.w / old.w.max(1.0)).min(new.h / old.h.max(1.0));
                (factor, middle_of(from.area), middle_of(to.area))
            }
            Self::Cut(_) => (to.zoom / from.zoom, from.corner, to.corner),
        };
        let point = |point: LogicalPoint| anchor + (point - anchor_before).upscale(factor);
        let area = |area: Area| Area::new(point(area.loc), area.size.upscale(factor));
        let Placement { origin, zoom, clip, .. } = item.placement;
        let clip = match (self, clip) {
            (Self::Whole, _) => clip.map(area),
            (Self::Cut(_), Some(own)) if own != from.area => {
                Some(area(own).intersection(to.area).unwrap_or_default())
            }
            (Self::Cut(_), _) => Some(to.area),
        };
        let placement =
            Placement { origin: point(origin), zoom: zoom * factor, clip, ..item.placement };
        let alpha = (to.alpha / from.alpha.max(f64::EPSILON)).min(1.0);
        Item { placement, ..item.clone() }.faded(alpha)
    }
}
