//! Chooses how textures are sampled. The nearest texel costs a weak GPU half of what four do.

use super::element::{Element, Fill};
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::backend::renderer::{Renderer, TextureFilter};

/// How much of a picture's quality is given up, for a motion that the renderer cannot keep up with.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Haste {
    #[default]
    None,
    /// Four texels, however small it is drawn.
    Some,
    /// The nearest texel, which the eye cannot tell in fast motion.
    Most,
}

/// For a frame of `elements`. Smithay has one filter for a whole frame.
pub fn choose(renderer: &mut GlesRenderer, elements: &[Element]) {
    let needs_none = elements.iter().all(needs_no_filtering);
    set(renderer, if needs_none { TextureFilter::Nearest } else { TextureFilter::Linear });
}

pub fn reset(renderer: &mut GlesRenderer) {
    set(renderer, TextureFilter::Linear);
}

fn set(renderer: &mut GlesRenderer, filter: TextureFilter) {
    // These only note the choice, and cannot fail.
    let _ = renderer.upscale_filter(filter);
    let _ = renderer.downscale_filter(filter);
}

fn needs_no_filtering(element: &Element) -> bool {
    match &element.fill {
        Fill::Solid(_) => true,
        Fill::Texture(_) if element.haste == Haste::Most => true,
        Fill::Texture(_) => {
            let (source, shown) = (element.source, element.area.size.to_f64());
            let size = element.transform.transform_size(source.size);
            (size.w, size.h) == (shown.w, shown.h)
                && source.loc.x.fract() == 0.0
                && source.loc.y.fract() == 0.0
        }
        Fill::Motion(motion) => motion.is_coarse,
    }
}
