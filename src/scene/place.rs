//! Where something is on its way between two layouts.

use crate::shell::geometry::{LogicalPoint, Rect};
use crate::shell::switcher::Edge;
use smithay::utils::{Logical, Rectangle};

pub type Area = Rectangle<f64, Logical>;
pub type Values = [f64; 8];

/// A spring counts in pixels. This much zoom or opacity is seen about as well as one of those.
const ZOOM_UNIT: f64 = 0.001;
const ALPHA_UNIT: f64 = 0.01;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    /// The room that it takes.
    pub area: Area,
    /// Of its picture, which need not fill that room or fit into it.
    pub corner: LogicalPoint,
    pub zoom: f64,
    pub alpha: f64,
}

impl Place {
    pub fn filling(area: Rect) -> Self {
        Self { area: area.to_f64(), corner: area.loc.to_f64(), zoom: 1.0, alpha: 1.0 }
    }

    pub fn shifted(self, by: LogicalPoint) -> Self {
        let area = Area::new(self.area.loc + by, self.area.size);
        Self { area, corner: self.corner + by, ..self }
    }

    pub fn faded(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// About its middle.
    pub fn scaled(self, factor: f64) -> Self {
        let middle = middle_of(self.area);
        let toward = |point: LogicalPoint| middle + (point - middle).upscale(factor);
        let area = Area::new(toward(self.area.loc), self.area.size.upscale(factor));
        Self { area, corner: toward(self.corner), zoom: self.zoom * factor, ..self }
    }

    /// The middle of it, at `factor` of its size, seen through `area`.
    pub fn within(self, area: Area, factor: f64) -> Self {
        Self { area, ..self.scaled(factor).shifted(middle_of(area) - middle_of(self.area)) }
    }

    /// How far it must move to have just left `bounds` by `edge`.
    pub fn distance_past(self, edge: Edge, bounds: Rect) -> f64 {
        let (Area { loc, size, .. }, whole) = (self.area, bounds.size.to_f64());
        let distance = match edge {
            Edge::Top => loc.y + size.h,
            Edge::Bottom => whole.h - loc.y,
            Edge::Left => loc.x + size.w,
            Edge::Right => whole.w - loc.x,
        };
        distance.max(1.0)
    }

    pub fn past(self, edge: Edge, bounds: Rect) -> Self {
        self.shifted(edge.inward().upscale(-self.distance_past(edge, bounds)))
    }

    /// That share of the way to `other`.
    pub fn toward(self, other: Self, share: f64) -> Self {
        let (from, to) = (self.values(), other.values());
        Self::from_values(std::array::from_fn(|it| from[it] + (to[it] - from[it]) * share))
    }

    pub fn values(self) -> Values {
        let Self { area: Area { loc, size, .. }, corner, zoom, alpha } = self;
        [loc.x, loc.y, size.w, size.h, corner.x, corner.y, zoom / ZOOM_UNIT, alpha / ALPHA_UNIT]
    }

    /// A throw can carry values beyond what they may be.
    pub fn from_values([x, y, width, height, left, top, zoom, alpha]: Values) -> Self {
        Self {
            area: Area::new((x, y).into(), (width.max(0.0), height.max(0.0)).into()),
            corner: (left, top).into(),
            zoom: zoom.max(1.0) * ZOOM_UNIT,
            alpha: (alpha * ALPHA_UNIT).clamp(0.0, 1.0),
        }
    }

    /// With its edges on whole pixels, so that neighbours leave no line between them.
    pub fn on_pixels(self, scale: f64) -> Self {
        let snap = |point: LogicalPoint| -> LogicalPoint {
            point.upscale(scale).to_i32_round::<i32>().to_f64().downscale(scale)
        };
        let (near, far) = (snap(self.area.loc), snap(self.area.loc + self.area.size));
        Self { area: Area::from_extremities(near, far), corner: snap(self.corner), ..self }
    }
}

pub fn middle_of(area: Area) -> LogicalPoint {
    area.loc + area.size.downscale(2.0)
}
