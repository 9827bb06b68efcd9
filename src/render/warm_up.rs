//! Drivers finish compiling at the first draw of each kind into each kind of target. These draw
//! all that a turn does beforehand, so that the first turn does not stall.

use super::element::{Element, Fill, Pixels};
use super::motion::{Motion, MotionShader};
use super::offscreen::OffscreenBuffer;
use super::{backdrop, thumbnail};
use crate::config::values::Colour;
use crate::rotation::pose::Pose;
use anyhow::Result;
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::ImportMem;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::utils::{Physical, Rectangle, Size};
use std::rc::Rc;
use std::time::Duration;

const BLACK: Colour = Colour([0; 3]);
/// Sides of a picture that is small, and yet is reduced for its backdrop as an output's is.
const ODD_SIDE: i32 = 65;
const POWER_OF_TWO_SIDE: i32 = 128;

/// For the usual output, before any client can be kept waiting.
pub fn at_start(renderer: &mut GlesRenderer, shader: &MotionShader) -> Result<()> {
    draw_offscreen(renderer, shader, (ODD_SIDE, ODD_SIDE).into())
}

/// For an output of `size`. The elements go into its first frame, and look like plain `colour`.
pub fn for_output(
    renderer: &mut GlesRenderer,
    shader: &MotionShader,
    size: Size<i32, Physical>,
    colour: Colour,
) -> Result<Vec<Element>> {
    draw_offscreen(renderer, shader, stand_in_size(size))?;
    turn_elements(renderer, shader, Rectangle::from_size(size), colour, false)
}

/// llvmpipe compiles other code for a texture whose side is a power of two.
fn stand_in_size(size: Size<i32, Physical>) -> Size<i32, Physical> {
    let like = |side: i32| if side.count_ones() == 1 { POWER_OF_TWO_SIDE } else { ODD_SIDE };
    (like(size.w), like(size.h)).into()
}

/// What a snapshot, a backdrop, a thumbnail and a capture draw.
fn draw_offscreen(
    renderer: &mut GlesRenderer,
    shader: &MotionShader,
    size: Size<i32, Physical>,
) -> Result<()> {
    let area = Rectangle::from_size(size);
    let mut elements = turn_elements(renderer, shader, area, BLACK, false)?;
    elements.extend(turn_elements(renderer, shader, area, BLACK, true)?);
    let pixels = vec![0; (size.w * size.h * 4) as usize];
    for (format, opaque) in
        [(Fourcc::Xrgb8888, true), (Fourcc::Argb8888, true), (Fourcc::Argb8888, false)]
    {
        let texture = renderer.import_memory(&pixels, format, (size.w, size.h).into(), false)?;
        let window = Element::new(Id::new(), Fill::Texture(texture), area, opaque);
        thumbnail::sample(renderer, std::slice::from_ref(&window), size, Duration::ZERO)?;
        elements.push(window);
    }
    let mut target = OffscreenBuffer::new(renderer, size)?;
    for element in elements {
        target.paint(renderer, &[element], BLACK)?;
    }
    backdrop::sample(renderer, target.texture(), Duration::ZERO)?;
    Ok(())
}

/// Elements that draw as a frozen and a moving frame do.
fn turn_elements(
    renderer: &mut GlesRenderer,
    shader: &MotionShader,
    area: Pixels,
    colour: Colour,
    is_coarse: bool,
) -> Result<Vec<Element>> {
    let small = Rectangle::from_size(stand_in_size(area.size));
    let mut picture = OffscreenBuffer::new(renderer, small.size)?;
    picture.paint(renderer, &[], colour)?;
    let layer = (picture.texture().clone(), Pose { angle: 30.0, zoom: 1.0, alpha: 0.5 });
    let mut elements = vec![Element::new(Id::new(), Fill::Texture(layer.0.clone()), small, true)];
    // None is opaque, or it would hide the next.
    for count in [1, 3] {
        let layers = vec![layer.clone(); count];
        let motion = Motion { shader: shader.clone(), backdrop: colour, layers, is_coarse };
        elements.push(Element::new(Id::new(), Fill::Motion(Rc::new(motion)), area, false));
    }
    Ok(elements)
}
