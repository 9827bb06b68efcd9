//! What stands in for a window, or fills its room, until it has finished drawing a new size.

use super::{Content, Item, Placement};
use crate::config::values::Colour;
use crate::shell::geometry::{OutputGeometry, Rect, centred, fit, keep_inside, zoomed};
use crate::shell::window::Window;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::GlesTexture;
use smithay::utils::{Logical, Size, Transform};

/// Of a window that has filled its room and is about to float.
const FLOATING_SIZE: f64 = 0.85;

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
    /// The window's own size then, which differs if it was shown reduced.
    pub size: Size<i32, Logical>,
    /// From the upright picture to the texture.
    pub transform: Transform,
    pub is_opaque: bool,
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
        Item::new(Content::Still(self.clone()), placement)
    }

    /// At which the window was shown.
    pub(super) fn zoom(&self) -> f64 {
        f64::from(self.frame.size.w.max(1)) / f64::from(self.size.w.max(1))
    }

    /// Where it lies in the window's slot, and its zoom. While one side is as it was, as when a
    /// keyboard comes, it stays in place and may be cut off. Else it is shown whole.
    pub(super) fn frame_for(&self, window: &Window, geometry: OutputGeometry) -> (Rect, f64) {
        let (slot, natural) = (window.slot(), self.geometry.scale / geometry.scale);
        let size = zoomed(self.frame.size, natural);
        let corner = self.frame.loc.to_f64().upscale(natural).to_i32_round();
        let in_place = |size| keep_inside(Rect::new(corner, size), slot);
        let difference = |side: fn(Size<i32, Logical>) -> i32| side(size).abs_diff(side(slot.size));
        let zoom = fit(size, slot.size);
        if window.is_floating() && size.w >= slot.size.w && size.h >= slot.size.h {
            // Its own size is not known yet, and the motion need not wait for that.
            let zoom = zoom * FLOATING_SIZE;
            (centred(zoomed(size, zoom), slot), natural * zoom)
        } else if window.is_floating() {
            (in_place(zoomed(size, zoom)), natural * zoom)
        } else if difference(|it| it.w).min(difference(|it| it.h)) <= 1 {
            (in_place(size), natural)
        } else {
            (centred(zoomed(size, zoom), slot), natural * zoom)
        }
    }
}
