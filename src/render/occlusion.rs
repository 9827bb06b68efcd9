//! Whether a surface is in a frame, and yet cannot be seen.

use super::element::{Element, Pixels};
use smithay::backend::renderer::element::Id;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::wayland::compositor::get_children;

/// Subtracting many rectangles takes long, and windows that cover much have few.
const MOST_RECTANGLES: usize = 32;

/// As a wallpaper is, by an app and a bar. `elements` are topmost first.
pub fn is_covered(root: &WlSurface, elements: &[Element]) -> bool {
    let id = Id::from_wayland_resource(root);
    let Some(index) = elements.iter().position(|element| element.id == id) else { return false };
    get_children(root).is_empty() && cover(&elements[..index], elements[index].area)
}

/// Whether nothing in `area` can be seen through `elements`.
pub fn cover(elements: &[Element], area: Pixels) -> bool {
    let solid = elements.iter().filter(|element| element.alpha == 1.0);
    let opaque =
        solid.flat_map(|it| it.opaque.iter().filter_map(|part| part.intersection(it.area)));
    area.subtract_rects(opaque.take(MOST_RECTANGLES)).is_empty()
}
