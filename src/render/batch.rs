//! Without instancing, as on Mali-400, Smithay has vertices for ten rectangles a call and silently
//! drops the rest. These keep every call within that.

use super::element::{Element, Fill, Pixels};
use crate::config::values::Colour;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::{Capability, GlesRenderer};
use smithay::utils::{Physical, Rectangle, Size};
use std::borrow::Cow;
use std::slice::Chunks;
use std::sync::LazyLock;

const MOST_WITHOUT_INSTANCING: usize = 10;

/// `damage`, in parts that one call can draw.
pub fn batches<'a>(capabilities: &[Capability], damage: &'a [Pixels]) -> Chunks<'a, Pixels> {
    let is_limited = !capabilities.contains(&Capability::Instancing);
    damage.chunks(if is_limited { MOST_WITHOUT_INSTANCING } else { usize::MAX })
}

/// The damage tracker clears in one call. Over an opaque element it has nothing to clear.
pub fn over_background<'a>(
    renderer: &GlesRenderer,
    elements: &'a [Element],
    size: Size<i32, Physical>,
    background: Colour,
) -> Cow<'a, [Element]> {
    static ID: LazyLock<Id> = LazyLock::new(Id::new);
    if renderer.capabilities().contains(&Capability::Instancing) {
        return Cow::Borrowed(elements);
    }
    let fill = Fill::Solid(background.into());
    let mut bottom = Element::new(ID.clone(), fill, Rectangle::from_size(size), true);
    // Another colour is another commit, and so damages all of it.
    let Colour([red, green, blue]) = background;
    bottom.commit = (u32::from_be_bytes([0, red, green, blue]) as usize).into();
    elements.iter().cloned().chain([bottom]).collect()
}
