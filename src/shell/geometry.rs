//! The two coordinate systems of an output: the panel, and the upright picture on it.

use crate::config::values::MAX_SIDE;
use crate::rotation::Rotation;
use crate::rotation::orientation::Shape;
use smithay::utils::{Logical, Physical, Point, Rectangle, Size, Transform};

pub type Rect = Rectangle<i32, Logical>;
/// A point of the upright picture, in logical pixels from its top left corner.
pub type LogicalPoint = Point<f64, Logical>;
/// A point on the panel, in pixels of the panel's native scan-out.
pub type PanelPoint = Point<f64, Physical>;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OutputGeometry {
    /// In native orientation, whatever the rotation.
    pub size: Size<i32, Physical>,
    pub scale: f64,
    pub rotation: Rotation,
}

impl OutputGeometry {
    /// An unturned picture that just holds something of `size`.
    pub fn around(size: Size<i32, Logical>, scale: f64) -> Self {
        let pixels = |length: i32| ((f64::from(length) * scale).round() as i32).clamp(1, MAX_SIDE);
        Self { size: (pixels(size.w), pixels(size.h)).into(), scale, rotation: Rotation::Normal }
    }

    pub fn at(self, rotation: Rotation) -> Self {
        Self { rotation, ..self }
    }

    pub fn transform(self) -> Transform {
        [Transform::Normal, Transform::_90, Transform::_180, Transform::_270]
            [self.rotation.quarters() as usize]
    }

    fn upright_size(self) -> Size<f64, Physical> {
        self.transform().transform_size(self.size).to_f64()
    }

    /// The upright picture, rounded as xdg-output rounds it.
    pub fn bounds(self) -> Rect {
        Rect::from_size(self.upright_size().to_logical(self.scale).to_i32_round())
    }

    pub fn shape(self) -> Shape {
        Shape::of(self.bounds().size.w, self.bounds().size.h)
    }

    pub fn to_logical(self, point: PanelPoint) -> LogicalPoint {
        let upright = self.transform().transform_point_in(point, &self.size.to_f64());
        upright.to_logical(self.scale)
    }

    pub fn to_panel(self, spot: LogicalPoint) -> PanelPoint {
        let upright = spot.to_physical(self.scale);
        self.transform().invert().transform_point_in(upright, &self.upright_size())
    }

    /// The whole pixels that `area` covers. Origin and size are rounded apart, as clients round
    /// their buffers.
    pub fn to_pixels(self, area: Rectangle<f64, Logical>) -> Rectangle<i32, Physical> {
        // Clients choose these numbers, and Smithay's rectangles overflow near i32's limits.
        let whole = |logical: f64| (logical * self.scale).round().clamp(-1e8, 1e8) as i32;
        let upright = self.upright_size().to_i32_round::<i32>();
        let span = |start: f64, length: f64, limit: i32, pixels: i32| {
            // Rounding must not leave a sliver at the output's far edge.
            let reaches_edge = (start + length - f64::from(limit)).abs() < 0.5;
            let sliver = if reaches_edge { pixels - whole(start) } else { 0 };
            (whole(start), whole(length).max(sliver).max(0))
        };
        let (x, w) = span(area.loc.x, area.size.w, self.bounds().size.w, upright.w);
        let (y, h) = span(area.loc.y, area.size.h, self.bounds().size.h, upright.h);
        let pixels = Rectangle::new((x, y).into(), (w, h).into());
        self.transform().invert().transform_rect_in(pixels, &upright)
    }
}

pub fn rect(x: i32, y: i32, width: i32, height: i32) -> Rect {
    Rect::new((x, y).into(), (width.max(0), height.max(0)).into())
}

/// A rectangle of `size` in the middle of `area`.
pub fn centred(size: Size<i32, Logical>, area: Rect) -> Rect {
    let (x, y) = ((area.size.w - size.w) / 2, (area.size.h - size.h) / 2);
    Rect::new(area.loc + Point::from((x, y)), size)
}

/// The zoom, at most 1, at which `size` fits `room`.
pub fn fit(size: Size<i32, Logical>, room: Size<i32, Logical>) -> f64 {
    fill(size, room).min(1.0)
}

/// The largest zoom at which `size` fits `room`.
pub fn fill(size: Size<i32, Logical>, room: Size<i32, Logical>) -> f64 {
    let ratio = |room: i32, size: i32| f64::from(room.max(1)) / f64::from(size.max(1));
    ratio(room.w, size.w).min(ratio(room.h, size.h))
}

/// `size` times `zoom`, in whole pixels.
pub fn zoomed(size: Size<i32, Logical>, zoom: f64) -> Size<i32, Logical> {
    size.to_f64().upscale(zoom).to_i32_round()
}

/// Moves `inner` as little as needed to lie within `outer`.
pub fn keep_inside(inner: Rect, outer: Rect) -> Rect {
    let slide = |at: i32, size: i32, start: i32, room: i32| at.min(start + room - size).max(start);
    let x = slide(inner.loc.x, inner.size.w, outer.loc.x, outer.size.w);
    let y = slide(inner.loc.y, inner.size.h, outer.loc.y, outer.size.h);
    Rect::new((x, y).into(), inner.size)
}
