//! Scene items become elements.

use super::element::{Element, Fill};
use super::{paint, upload};
use crate::scene::{Art, Content, Item, Placement};
use crate::shell::surface;
use smithay::backend::renderer::Color32F;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::backend::renderer::utils::SurfaceView;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, Logical, Physical, Rectangle, Size};
use smithay::wayland::alpha_modifier::AlphaModifierSurfaceCachedState;
use smithay::wayland::dmabuf::get_dmabuf;
use smithay::wayland::single_pixel_buffer::get_single_pixel_buffer;
use std::collections::HashMap;
use std::rc::Rc;

/// A piece of art, and its size in pixels.
type ArtKey = (Art, (i32, i32));

/// Our own art as last painted, with an id for each use. Smithay's damage tracker misses the going
/// of an element whose id is still in the frame.
#[derive(Default)]
pub struct ArtCache(HashMap<ArtKey, (Vec<Id>, Fill)>);

/// The elements for `items`, topmost first. Art that they do not use leaves the cache.
pub fn compose(renderer: &mut GlesRenderer, items: &[Item], cache: &mut ArtCache) -> Vec<Element> {
    let (mut elements, earlier) = (Vec::new(), std::mem::take(&mut cache.0));
    for item in items.iter().rev().filter(|item| item.alpha > 0.0) {
        let first = elements.len();
        let placement = item.placement;
        match &item.content {
            Content::Tree { root, .. } if root.alive() => {
                tree(renderer, root, placement, &mut elements)
            }
            Content::Tree { .. } | Content::Art { art: Art::Blank, .. } => {}
            Content::Still(still) => {
                let fill = Fill::Texture(still.texture.clone());
                let area = pixels_of(placement, still.frame.size.to_f64());
                let element = Element::new(still.id.clone(), fill, area, still.is_opaque);
                elements
                    .extend(Element { transform: still.transform, ..element }.placed(placement));
            }
            Content::Art { art, size, .. } => {
                let scale = placement.geometry.scale;
                let pixels: Size<i32, Physical> = size.to_physical_precise_round(scale);
                let key = (art.clone(), pixels.into());
                let known = earlier.get(&key).or_else(|| cache.0.get(&key));
                let fill = known.map(|(_, fill)| fill.clone());
                let Some(fill) = fill.or_else(|| fill_for(renderer, art)) else {
                    continue;
                };
                let old_ids = earlier.get(&key).map_or(&[][..], |(ids, _)| ids);
                let (ids, _) = cache.0.entry(key).or_insert_with(|| (Vec::new(), fill.clone()));
                let id = old_ids.get(ids.len()).cloned().unwrap_or_else(Id::new);
                ids.push(id.clone());
                let (area, opaque) =
                    (pixels_of(placement, size.to_f64()), matches!(art, Art::Solid(_)));
                elements.extend(Element::new(id, fill, area, opaque).placed(placement));
            }
        }
        for element in &mut elements[first..] {
            element.alpha *= item.alpha;
            element.actor = item.actor;
        }
    }
    elements
}

fn fill_for(renderer: &mut GlesRenderer, art: &Art) -> Option<Fill> {
    match art {
        Art::Blank => None,
        Art::Solid(colour) => Some(Fill::Solid((*colour).into())),
        Art::Drawn(drawing) => {
            paint::texture(renderer, &paint::drawing(drawing)?).map(Fill::Texture)
        }
    }
}

pub fn pixels_of(placement: Placement, size: Size<f64, Logical>) -> Rectangle<i32, Physical> {
    placement.geometry.to_pixels(Rectangle::new(placement.origin, size.upscale(placement.zoom)))
}

pub fn tree(
    renderer: &mut GlesRenderer,
    root: &WlSurface,
    placement: Placement,
    elements: &mut Vec<Element>,
) {
    surface::walk(root, |surface, states, state, offset| {
        let (Some(view), Some(buffer)) = (state.view(), state.buffer()) else { return };
        let fill = match get_single_pixel_buffer(buffer) {
            Ok(pixel) => Some(Fill::Solid(Color32F::from(pixel.rgba32f()))),
            Err(_) => upload::texture(renderer, states, state).map(Fill::Texture),
        };
        let whole = Rectangle::from_size(state.buffer_size().unwrap_or_default().to_f64());
        let Some(fill) = fill.filter(|_| !whole.is_empty()) else { return };
        let placement = placement.inner(offset);
        let opaque =
            state.opaque_regions().unwrap_or_default().iter().map(|region| {
                pixels_of(placement.inner(region.loc.to_f64()), region.size.to_f64())
            });
        let area = pixels_of(placement, view.dst.to_f64());
        let element = Element {
            commit: state.current_commit(),
            alpha: states
                .cached_state
                .get::<AlphaModifierSurfaceCachedState>()
                .current()
                .multiplier_f32()
                .unwrap_or(1.0),
            transform: state.buffer_transform(),
            opaque: opaque.collect(),
            damage: Some(Rc::new(state.damage())),
            buffer: get_dmabuf(buffer).is_ok().then(|| buffer.clone()),
            ..Element::new(Id::from_wayland_resource(surface), fill, area, false)
        };
        let crop = texel_for_pixel(view, state.buffer_scale(), placement, area).unwrap_or(view.src);
        elements.extend(element.cropped(crop, whole).placed(placement));
    });
}

/// The crop that shows a buffer unscaled in `area`, if it was drawn for this scale. However the
/// client rounded, only its last row and column are then lost or repeated.
fn texel_for_pixel(
    view: SurfaceView,
    buffer_scale: i32,
    placement: Placement,
    area: Rectangle<i32, Physical>,
) -> Option<Rectangle<f64, Logical>> {
    let drawn = view.src.size.upscale(f64::from(buffer_scale));
    let exact = view.dst.to_f64().upscale(placement.zoom * placement.geometry.scale);
    let is_for_this_scale = (drawn.w - exact.w).abs() < 1.0 && (drawn.h - exact.h).abs() < 1.0;
    let shown = placement.geometry.transform().transform_size(area.size).to_f64();
    is_for_this_scale
        .then(|| Rectangle::new(view.src.loc, shown.to_logical(f64::from(buffer_scale))))
}
