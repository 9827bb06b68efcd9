//! Draws a texture much smaller than it is. Bilinear filtering alone skips texels there, so that
//! text sparkles as it moves.

use super::element::Pixels;
use smithay::backend::renderer::Texture;
use smithay::backend::renderer::gles::{
    GlesError, GlesFrame, GlesRenderer, GlesTexProgram, GlesTexture, Uniform, UniformName,
    UniformType,
};
use smithay::utils::{Buffer, Rectangle};

/// Texels to a pixel, each way, up to which bilinear filtering is good enough.
const LEAST_REDUCTION: f64 = 1.5;

/// Kept with the context, where every draw can find it.
struct ReducingShader(GlesTexProgram);

pub fn compile(renderer: &mut GlesRenderer) -> Result<(), GlesError> {
    let source = include_str!("../../resources/shaders/reduce.frag");
    let uniforms = [
        UniformName::new("footprint", UniformType::_2f),
        UniformName::new("taps", UniformType::_1f),
    ];
    let shader = renderer.compile_custom_texture_shader(source, &uniforms)?;
    renderer.egl_context().user_data().insert_if_missing(|| ReducingShader(shader));
    Ok(())
}

/// The shader and its uniforms, if drawing `source` on `area` needs them.
pub fn shader_for(
    frame: &GlesFrame,
    texture: &GlesTexture,
    source: Rectangle<f64, Buffer>,
    area: Pixels,
) -> Option<(GlesTexProgram, Vec<Uniform<'static>>)> {
    // The longer sides go together, whichever way the texture is turned.
    let reduction = source.size.w.max(source.size.h) / f64::from(area.size.w.max(area.size.h));
    // At exactly 2, as for a buffer of twice the output's scale, bilinear filtering is exact.
    if reduction <= LEAST_REDUCTION || reduction == 2.0 {
        return None;
    }
    let shader = frame.egl_context().user_data().get::<ReducingShader>()?.0.clone();
    let footprint = [texture.width(), texture.height()].map(|side| reduction as f32 / side as f32);
    let taps = reduction.ceil().min(4.0) as f32;
    Some((shader, vec![Uniform::new("footprint", footprint), Uniform::new("taps", taps)]))
}
