//! What stands in for a window, or fills its room, until it has finished drawing a new size.

use super::{Content, Item, Placement};
use crate::config::values::Colour;
use crate::shell::geometry::{OutputGeometry, Rect, centred, fit, keep_inside, zoomed};
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::GlesTexture;
use smithay::utils::{Logical, Size};

#[derive(Debug, Default)]
pub struct Cover<'a> {
    /// The window's own colour, once it has been resized.
    pub colour: Option<Colour>,
    /// The live window has holes where its content will be.
    pub has_gap: bool,
    /// Shown in place of the live window.
    pub still: Option<&'a Still>,
    /// Shown over the live window, with its opacity.
    pub fading: Option<(&'a Still, f64)>,
}

/// A copy of a window's picture.
#[derive(Debug, Clone)]
pub struct Still {
    pub id: Id,
    pub texture: GlesTexture,
    /// Where the window was, on the output as that was then.
    pub frame: Rect,
    pub geometry: OutputGeometry,
}

impl PartialEq for Still {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Still {
    pub(super) fn where_it_was(&self) -> Item {
        self.at(Placement::at(self.geometry, self.frame.loc.to_f64()))
    }

    pub(super) fn at(&self, placement: Placement) -> Item {
        Item { content: Content::Still(self.clone()), placement, alpha: 1.0, actor: None }
    }

    /// Where it lies in `slot`, and its zoom. While one side is as it was, as when a keyboard comes,
    /// it stays in place and may be cut off. Else it is shown whole.
    pub(super) fn frame_in(&self, slot: Rect, geometry: OutputGeometry) -> (Rect, f64) {
        let natural = self.geometry.scale / geometry.scale;
        let size = zoomed(self.frame.size, natural);
        let difference = |side: fn(Size<i32, Logical>) -> i32| side(size).abs_diff(side(slot.size));
        if difference(|it| it.w).min(difference(|it| it.h)) <= 1 {
            let corner = self.frame.loc.to_f64().upscale(natural).to_i32_round();
            return (keep_inside(Rect::new(corner, size), slot), natural);
        }
        let zoom = fit(size, slot.size);
        (centred(zoomed(size, zoom), slot), natural * zoom)
    }
}
