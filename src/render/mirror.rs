//! What one display shows of another: its picture, upright and fitted.
//!
//! It draws the panel's own elements at another place, so the panel draws nothing more for it. Through
//! a turn it keeps the old picture, which gives way halfway to the new shape. It never blends
//! two, so each of its pixels is drawn once.

use super::element::{Element, Fill, Pixels};
use crate::config::values::Colour;
use crate::rotation::Rotation;
use crate::rotation::curve::{TURN, Tween};
use crate::shell::geometry::OutputGeometry;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::GlesTexture;
use smithay::utils::{Physical, Point, Rectangle, Size};
use std::time::Duration;

/// Bounds memory when turns come faster than pictures give way.
const MOST_COVERS: usize = 3;

type Extent = Size<f64, Physical>;

/// A finished picture of the panel's, topmost element first.
#[derive(Clone)]
pub struct Picture {
    pub elements: Vec<Element>,
    pub geometry: OutputGeometry,
}

impl Picture {
    pub fn of_texture(texture: GlesTexture, geometry: OutputGeometry) -> Self {
        let whole = Rectangle::from_size(geometry.size);
        Self {
            elements: vec![Element::new(Id::new(), Fill::Texture(texture), whole, true)],
            geometry,
        }
    }

    /// Upright, in the middle of `frame` on the mirror, which it fills and is cut to.
    fn framed(&self, frame: Pixels, mirror: Rotation) -> impl Iterator<Item = Element> {
        let turn = self.geometry.at(self.geometry.rotation.plus(-mirror.quarters()));
        let (panel, own) =
            (turn.size.to_f64(), turn.transform().transform_size(turn.size).to_f64());
        let zoom = (f64::from(frame.size.w) / own.w).max(f64::from(frame.size.h) / own.h);
        let origin = frame.loc.to_f64()
            + (frame.size.to_f64().to_point() - own.upscale(zoom).to_point()).downscale(2.0);
        // Corners are rounded, not sizes, so that neighbours still meet.
        let place = move |at: Point<f64, Physical>| (origin + at.upscale(zoom)).to_i32_round();
        self.elements.iter().filter_map(move |element| {
            let area = turn.transform().transform_rect_in(element.area.to_f64(), &panel);
            let area = Rectangle::from_extremities(place(area.loc), place(area.loc + area.size));
            element.copied_to(area, -turn.rotation.quarters()).cut_to(frame)
        })
    }
}

/// The picture from the panel's last frame, and those from before its turns.
#[derive(Default)]
pub struct Mirrored {
    /// `None` while the panel has nothing finished to show.
    live: Option<Picture>,
    /// Oldest first, each with a weight that falls from 1 once the next picture is there.
    covers: Vec<(Picture, Tween)>,
    /// From the shape of each picture to that of the next: the logarithm of width over height.
    shape: Option<Tween>,
}

fn shape_of(geometry: OutputGeometry) -> f64 {
    let size = geometry.transform().transform_size(geometry.size).to_f64();
    (size.w / size.h).ln()
}

impl Mirrored {
    /// A new shape is taken over `length`.
    pub fn show(&mut self, picture: Picture, now: Duration, length: Duration) {
        let shape = shape_of(picture.geometry);
        if self.live.replace(picture).is_none()
            && let Some(((_, weight), frame)) = self.covers.last_mut().zip(self.shape)
        {
            *weight = weight.toward(0.0, now, length, TURN);
            self.shape = Some(frame.steered(shape, now, length, TURN));
        } else if self.shape.is_none_or(|frame| frame.to != shape) {
            self.shape = Some(Tween::fixed(shape));
        }
    }

    /// Call as a turn starts. `still_of` gives a copy of the live picture that no client can change.
    pub fn freeze(&mut self, still_of: impl FnOnce(&Picture) -> Option<GlesTexture>) {
        let Some(live) = self.live.take() else { return };
        let still = still_of(&live).map(|texture| Picture::of_texture(texture, live.geometry));
        self.covers.extend(still.map(|still| (still, Tween::fixed(1.0))));
        self.covers.drain(..self.covers.len().saturating_sub(MOST_COVERS));
    }

    pub fn is_moving(&self, now: Duration) -> bool {
        let mut tweens = self.covers.iter().map(|(_, weight)| *weight).chain(self.shape);
        tweens.any(|tween| !tween.is_over(now))
    }

    pub fn forget_past(&mut self, now: Duration) {
        self.covers.retain(|(_, weight)| weight.at(now) > 0.0);
    }

    pub fn cover_count(&self) -> usize {
        self.covers.len()
    }

    /// What [`Self::elements`] are made from. It keeps clients' buffers from reuse.
    pub fn live(&self) -> Option<&Picture> {
        self.live.as_ref()
    }

    /// For a display of this geometry, topmost first. `floor` is the identity and the colour of what
    /// lies beneath the panel's elements.
    pub fn elements(
        &self,
        mirror: OutputGeometry,
        floor: (&Id, Colour),
        now: Duration,
    ) -> Vec<Element> {
        let Some(shape) = self.shape else { return Vec::new() };
        let aspect = shape.at(now).exp();
        let aspect = if mirror.rotation.is_sideways() { 1.0 / aspect } else { aspect };
        let frame = fitted(aspect, mirror.size.to_f64());
        let cover = self.covers.iter().find(|(_, weight)| weight.at(now) > 0.5);
        let picture = cover.map(|(picture, _)| picture).or(self.live.as_ref());
        let framed = picture.into_iter().flat_map(|it| it.framed(frame, mirror.rotation));
        let floor = Element::new(floor.0.clone(), Fill::Solid(floor.1.into()), frame, true);
        framed.chain([floor]).collect()
    }
}

/// The largest rectangle of this width over height in the middle of `room`.
fn fitted(aspect: f64, room: Extent) -> Pixels {
    let size = Extent::from((room.w.min(room.h * aspect), room.h.min(room.w / aspect)));
    let corner = (room.to_point() - size.to_point()).downscale(2.0);
    Rectangle::new(corner.to_i32_round(), size.to_i32_round())
}
