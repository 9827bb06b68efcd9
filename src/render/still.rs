//! Copies of pictures, which outlast the buffers and the clients that they came from.

use super::element::{Element, Pixels};
use super::occlusion;
use super::offscreen::OffscreenBuffer;
use crate::scene::cover::Still;
use crate::shell::geometry::{OutputGeometry, PanelPoint, Rect};
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::utils::{Physical, Rectangle, Size, Transform};

/// Of upright `elements` that fill `size`, for showing at `frame`.
pub fn paint(
    renderer: &mut GlesRenderer,
    elements: &[Element],
    size: Size<i32, Physical>,
    (frame, geometry): (Rect, OutputGeometry),
) -> Option<Still> {
    let picture = OffscreenBuffer::of(renderer, elements, size)
        .inspect_err(|error| tracing::warn!("cannot keep a picture: {error:#}"))
        .ok()?;
    Some(Still {
        id: Id::new(),
        texture: picture.texture().clone(),
        frame,
        geometry,
        size: frame.size,
        transform: Transform::Normal,
        is_opaque: occlusion::cover(elements, Rectangle::from_size(size)),
    })
}

/// Of `elements` as they lie on the panel.
pub fn of_part(
    renderer: &mut GlesRenderer,
    mut elements: Vec<Element>,
    geometry: OutputGeometry,
) -> Option<Still> {
    let extent = elements.iter().map(|element| element.area).reduce(Pixels::merge)?.to_f64();
    let [a, b] =
        [extent.loc, extent.loc + extent.size].map(|it: PanelPoint| geometry.to_logical(it));
    let frame =
        Rectangle::from_extremities((a.x.min(b.x), a.y.min(b.y)), (a.x.max(b.x), a.y.max(b.y)));
    let frame: Rect = frame.to_i32_round();
    let area = geometry.to_pixels(frame.to_f64());
    if area.is_empty() {
        return None;
    }
    for element in &mut elements {
        element.area.loc -= area.loc;
        element.opaque.iter_mut().for_each(|part| part.loc -= area.loc);
    }
    let still = paint(renderer, &elements, area.size, (frame, geometry))?;
    Some(Still { transform: geometry.transform(), ..still })
}
