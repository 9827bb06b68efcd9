//! What an output shows, as a list of placed items. Drawing and input both read this list, so a
//! touch lands on what is seen, or is about to be.

mod build;
mod controls;
pub mod cover;
mod exits;
mod launch;
mod layers;
mod overview;
mod place;
mod popups;
mod role;
mod screens;
pub mod stage;
mod windows;

pub use build::{Built, Extras, Screen, TurnEffects, build};
pub use exits::exit_of;
pub use role::{Actor, Role};

use crate::config::values::Colour;
use crate::rotation::intent::Offer;
use crate::shell::geometry::{LogicalPoint, OutputGeometry, PanelPoint, Rect};
use crate::shell::notice::Choice;
use crate::shell::surface;
use crate::shell::window::{Window, WindowId};
use crate::toolkit::shape::Drawing;
use cover::Still;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, Logical, Rectangle, Size};
use std::rc::Rc;

/// Maps an item's own coordinates onto the panel. Each item has its own `panel`, which is how a
/// window can stay physically still while the output has turned.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Placement {
    pub geometry: OutputGeometry,
    pub origin: LogicalPoint,
    pub zoom: f64,
    /// The part of the upright picture that the item may draw on.
    pub clip: Option<Rectangle<f64, Logical>>,
}

impl Placement {
    pub fn at(geometry: OutputGeometry, origin: LogicalPoint) -> Self {
        Self { geometry, origin, zoom: 1.0, clip: None }
    }

    /// Maps a window's surface so that its geometry lies at `corner`, at `zoom`.
    pub fn of_window(
        window: &Window,
        geometry: OutputGeometry,
        corner: LogicalPoint,
        zoom: f64,
    ) -> Self {
        let zoom = zoom / window.toplevel().density();
        let at_corner = Self { zoom, ..Self::at(geometry, corner) };
        at_corner.inner(window.toplevel().geometry().loc.to_f64().upscale(-1.0))
    }

    /// The same mapping for something at `offset` in this item's coordinates.
    pub fn inner(self, offset: LogicalPoint) -> Self {
        Self { origin: self.origin + offset.upscale(self.zoom), ..self }
    }

    pub fn local(self, point: PanelPoint) -> LogicalPoint {
        (self.geometry.to_logical(point) - self.origin).downscale(self.zoom)
    }

    pub fn point(self, local: LogicalPoint) -> PanelPoint {
        self.geometry.to_panel(self.inner(local).origin)
    }
}

/// A part of the output that the compositor itself answers for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Control {
    /// Keeps input from what is beneath.
    Shield,
    Offer(Offer),
    Notice,
    Choice(Choice),
    Launcher,
    Terminal,
    Divider,
    LeaveOverview,
    Card(WindowId),
    CloseCard(WindowId),
    SplitCard(WindowId),
    TitleBar(WindowId),
    Close(WindowId),
    Grip(WindowId),
}

impl Control {
    /// Whether a stroke that begins on it can scroll the overview.
    pub fn scrolls_cards(self) -> bool {
        matches!(
            self,
            Self::Card(_) | Self::CloseCard(_) | Self::SplitCard(_) | Self::LeaveOverview
        )
    }
}

/// What the compositor draws itself.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Art {
    /// Draws nothing; only takes input.
    Blank,
    Solid(Colour),
    /// A text or an icon that becomes ready changes it, and so the scene is drawn again.
    Drawn(Rc<Drawing>),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    /// A surface and its subsurfaces; only a picture unless `live`.
    Tree {
        root: WlSurface,
        live: bool,
    },
    Still(Still),
    Art {
        art: Art,
        size: Size<i32, Logical>,
        control: Option<Control>,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub struct Item {
    pub content: Content,
    pub placement: Placement,
    pub alpha: f32,
    /// Whose it is, in a frame from the stage.
    pub actor: Option<Actor>,
}

impl Item {
    fn new(content: Content, placement: Placement) -> Self {
        Self { content, placement, alpha: 1.0, actor: None }
    }

    pub fn tree(root: &WlSurface, placement: Placement) -> Self {
        Self::new(Content::Tree { root: root.clone(), live: true }, placement)
    }

    pub fn art(art: Art, area: Rect, geometry: OutputGeometry, control: Option<Control>) -> Self {
        let content = Content::Art { art, size: area.size, control };
        Self::new(content, Placement::at(geometry, area.loc.to_f64()))
    }

    fn faded(self, alpha: f64) -> Self {
        Self { alpha: self.alpha * alpha as f32, ..self }
    }
}

pub enum Hit {
    Surface(WlSurface, LogicalPoint),
    Control(Control),
}

impl Hit {
    pub fn surface(self) -> Option<(WlSurface, LogicalPoint)> {
        match self {
            Self::Surface(surface, local) => Some((surface, local)),
            Self::Control(_) => None,
        }
    }
}

/// Bottom first.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Scene(pub Vec<Item>);

impl Scene {
    pub fn hit(&self, point: PanelPoint) -> Option<Hit> {
        self.0.iter().rev().find_map(|Item { content, placement, .. }| {
            if placement
                .clip
                .is_some_and(|clip| !clip.contains(placement.geometry.to_logical(point)))
            {
                return None;
            }
            let local = placement.local(point);
            match content {
                Content::Tree { root, live } if *live && root.alive() => {
                    surface::input_at(root, local).map(|(found, local)| Hit::Surface(found, local))
                }
                Content::Tree { .. } | Content::Still(_) => None,
                Content::Art { size, control, .. } => {
                    let is_inside = Rectangle::from_size(size.to_f64()).contains(local);
                    is_inside.then_some(Hit::Control((*control)?))
                }
            }
        })
    }

    /// The root surfaces, each with its placement.
    pub fn trees(&self) -> impl Iterator<Item = (&WlSurface, Placement)> {
        self.0.iter().filter_map(|item| match &item.content {
            Content::Tree { root, .. } => Some((root, item.placement)),
            Content::Still(_) | Content::Art { .. } => None,
        })
    }

    /// How `wanted`, which may be a subsurface, is placed.
    pub fn placement_of(&self, wanted: &WlSurface) -> Option<Placement> {
        let root = surface::root_of(wanted);
        let (_, placement) = self.trees().find(|(tree, _)| **tree == root)?;
        let mut found = None;
        surface::walk(&root, |surface, _, _, offset| {
            if surface == wanted {
                found = Some(placement.inner(offset));
            }
        });
        found
    }
}
