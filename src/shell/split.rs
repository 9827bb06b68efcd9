//! Two apps sharing an output: side by side when it is wide, stacked when it is tall.

use super::geometry::{LogicalPoint, Rect, rect};
use super::window::WindowId;
use crate::rotation::orientation::Shape;

const DIVIDER: i32 = 8;
/// Letting go of the divider nearer than this to an end leaves one app alone.
const CLOSING_RATIO: f64 = 0.12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Split {
    /// Left or top, then right or bottom.
    pub windows: [WindowId; 2],
    /// The first window's share.
    pub ratio: f64,
}

impl Split {
    /// The first pane, the divider and the second pane. The shape is the output's and not the
    /// area's, so that a keyboard does not flip the split.
    pub fn divide(ratio: f64, area: Rect, shape: Shape) -> [Rect; 3] {
        let length = if shape == Shape::Wide { area.size.w } else { area.size.h };
        let first = (f64::from(length - DIVIDER) * ratio).round() as i32;
        [(0, first), (first, DIVIDER), (first + DIVIDER, length - first - DIVIDER)].map(
            |(start, length)| match shape {
                Shape::Wide => rect(area.loc.x + start, area.loc.y, length, area.size.h),
                Shape::Tall => rect(area.loc.x, area.loc.y + start, area.size.w, length),
            },
        )
    }

    pub fn pane_of(&self, window: WindowId, area: Rect, shape: Shape) -> Rect {
        let [first, _, second] = Self::divide(self.ratio, area, shape);
        if self.windows[0] == window { first } else { second }
    }

    /// How far along the split's axis `spot` is, from 0 to 1.
    pub fn ratio_at(spot: LogicalPoint, area: Rect, shape: Shape) -> f64 {
        let (area, within) = (area.to_f64(), spot - area.loc.to_f64());
        match shape {
            Shape::Wide => within.x / area.size.w.max(1.0),
            Shape::Tall => within.y / area.size.h.max(1.0),
        }
    }

    /// The window that is left when the other has been squeezed out.
    pub fn survivor(&self) -> Option<WindowId> {
        let squeezed = (self.ratio - 0.5).abs() > 0.5 - CLOSING_RATIO;
        squeezed.then_some(self.windows[usize::from(self.ratio < 0.5)])
    }
}
