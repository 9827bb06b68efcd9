//! Draws pictures at any angle: the frames of a turn.

use super::element::{Pixels, compile_surface_shader};
use crate::config::values::Colour;
use crate::rotation::pose::Pose;
use anyhow::Result;
use cgmath::{Deg, Matrix, Matrix3, SquareMatrix, Vector2};
use smithay::backend::renderer::gles::{
    GlesError, GlesFrame, GlesRenderer, GlesTexProgram, GlesTexture, Uniform, UniformName,
    UniformType, ffi,
};
use smithay::backend::renderer::{Color32F, Texture};
use smithay::utils::{Physical, Point};

/// With no instances, Smithay draws the unit square.
const UNIT_SQUARE: Option<[f32; 0]> = None;

#[derive(Debug, Clone)]
pub struct MotionShader {
    single: GlesTexProgram,
    pair: GlesTexProgram,
}

impl MotionShader {
    pub fn compile(renderer: &mut GlesRenderer) -> Result<Self> {
        let source = include_str!("../../resources/shaders/motion.frag");
        let uniforms = [
            ("size", UniformType::_2f),
            ("backdrop", UniformType::_4f),
            ("upper", UniformType::_1i),
            ("upper_alpha", UniformType::_1f),
            ("upper_size", UniformType::_2f),
            ("upper_x", UniformType::_3f),
            ("upper_y", UniformType::_3f),
        ]
        .map(|(name, kind)| UniformName::new(name, kind));
        let pair_source = source.replace("//_DEFINES_", "//_DEFINES_\n#define PAIR");
        let shader = Self {
            single: renderer.compile_custom_texture_shader(source, &uniforms[..2])?,
            pair: renderer.compile_custom_texture_shader(pair_source, &uniforms)?,
        };
        compile_surface_shader(renderer)?;
        super::warm_up::at_start(renderer, &shader)?;
        Ok(shader)
    }

    /// Draws an opaque texture with its middle at `centre`.
    pub fn draw(
        &self,
        frame: &mut GlesFrame,
        texture: &GlesTexture,
        centre: Point<f64, Physical>,
        pose: Pose,
    ) -> Result<(), GlesError> {
        self.draw_over(frame, texture, centre, pose, [0.0; 4])
    }

    fn draw_over(
        &self,
        frame: &mut GlesFrame,
        texture: &GlesTexture,
        centre: Point<f64, Physical>,
        pose: Pose,
        backdrop: [f32; 4],
    ) -> Result<(), GlesError> {
        let (size, texels, position) = quad(texture, centre, pose);
        let uniforms = [Uniform::new("size", size), Uniform::new("backdrop", backdrop)];
        frame.render_texture(
            texture,
            texels,
            position,
            UNIT_SQUARE,
            pose.alpha as f32,
            Some(&self.single),
            &uniforms,
        )
    }
}

/// Draws a texture whose own transparent border smooths its edge.
pub fn draw_cut_out(
    frame: &mut GlesFrame,
    texture: &GlesTexture,
    centre: Point<f64, Physical>,
    pose: Pose,
) -> Result<(), GlesError> {
    let (_, texels, position) = quad(texture, centre, pose);
    frame.render_texture(texture, texels, position, UNIT_SQUARE, pose.alpha as f32, None, &[])
}

/// The size on the target, and the maps from the unit square to the texture and to the target.
fn quad(
    texture: &GlesTexture,
    centre: Point<f64, Physical>,
    pose: Pose,
) -> ((f32, f32), Matrix3<f32>, Matrix3<f32>) {
    let zoom = pose.zoom as f32;
    let (width, height) = (texture.width() as f32 * zoom, texture.height() as f32 * zoom);
    let middle = Matrix3::from_translation(Vector2::new(-0.5, -0.5));
    // One pixel more all round leaves room for the soft edge.
    let position = Matrix3::from_translation(Vector2::new(centre.x as f32, centre.y as f32))
        * Matrix3::from_angle_z(Deg(-pose.angle as f32))
        * Matrix3::from_nonuniform_scale(width + 2.0, height + 2.0)
        * middle;
    let texels = Matrix3::from_translation(Vector2::new(0.5, 0.5))
        * Matrix3::from_nonuniform_scale(1.0 + 2.0 / width, 1.0 + 2.0 / height)
        * middle;
    ((width, height), texels, position)
}

/// One frame of a turn: pictures over a backdrop, bottom first.
#[derive(Debug)]
pub struct Motion {
    pub shader: MotionShader,
    pub backdrop: Colour,
    pub layers: Vec<(GlesTexture, Pose)>,
    /// Unfiltered, which is cheaper and does not show in fast motion.
    pub is_coarse: bool,
}

impl Motion {
    /// `area` is the whole target. Turned quads cannot be cut to the damage, so a scissor does it.
    pub fn draw(
        &self,
        frame: &mut GlesFrame,
        area: Pixels,
        damage: &[Pixels],
    ) -> Result<(), GlesError> {
        let scissor = |frame: &mut GlesFrame, to: Pixels| {
            // SAFETY: the frame's context is current, and the box is put back to what Smithay set.
            frame.with_context(|gl| unsafe { gl.Scissor(to.loc.x, to.loc.y, to.size.w, to.size.h) })
        };
        for part in damage {
            scissor(frame, *part)?;
            // SAFETY: the frame's context is current, and blending is on again below.
            frame.with_context(|gl| unsafe { gl.Disable(ffi::BLEND) })?;
            let drawn = match &self.layers[..] {
                [lower, upper, ..] => self.draw_pair(frame, area, lower, upper),
                one_or_none => self.draw_alone(frame, area, one_or_none.first()),
            };
            // SAFETY: the frame's context is current, and Smithay draws with blending on.
            frame.with_context(|gl| unsafe { gl.Enable(ffi::BLEND) })?;
            drawn?;
            for (texture, pose) in self.layers.iter().skip(2) {
                self.shader.draw(frame, texture, centre_of(area), *pose)?;
            }
        }
        scissor(frame, area)
    }

    fn draw_alone(
        &self,
        frame: &mut GlesFrame,
        area: Pixels,
        layer: Option<&(GlesTexture, Pose)>,
    ) -> Result<(), GlesError> {
        let backdrop @ [r, g, b, a] = Color32F::from(self.backdrop).components();
        // SAFETY: the frame's context is current, and Smithay never uses the clear colour.
        frame.with_context(|gl| unsafe {
            gl.ClearColor(r, g, b, a);
            gl.Clear(ffi::COLOR_BUFFER_BIT);
        })?;
        let Some((texture, pose)) = layer else { return Ok(()) };
        self.shader.draw_over(frame, texture, centre_of(area), *pose, backdrop)
    }

    /// Both in one pass over the whole target.
    fn draw_pair(
        &self,
        frame: &mut GlesFrame,
        area: Pixels,
        (lower, lower_pose): &(GlesTexture, Pose),
        (upper, upper_pose): &(GlesTexture, Pose),
    ) -> Result<(), GlesError> {
        let target = Matrix3::from_nonuniform_scale(area.size.w as f32, area.size.h as f32);
        let (size, lower_texels, lower_position) = quad(lower, centre_of(area), *lower_pose);
        let (upper_size, upper_texels, upper_position) = quad(upper, centre_of(area), *upper_pose);
        let undone = |matrix: Matrix3<f32>| matrix.invert().unwrap_or(Matrix3::identity());
        let to_lower = lower_texels * undone(lower_position);
        let to_upper = upper_texels * undone(upper_position) * undone(to_lower);
        let uniforms = [
            Uniform::new("size", size),
            Uniform::new("backdrop", Color32F::from(self.backdrop).components()),
            Uniform::new("upper", 1),
            Uniform::new("upper_alpha", upper_pose.alpha as f32),
            Uniform::new("upper_size", upper_size),
            Uniform::new("upper_x", Into::<[f32; 3]>::into(to_upper.row(0))),
            Uniform::new("upper_y", Into::<[f32; 3]>::into(to_upper.row(1))),
        ];
        let filter = if self.is_coarse { ffi::NEAREST } else { ffi::LINEAR };
        // SAFETY: the frame's context is current, the texture is alive, and Smithay uses only the
        // first unit, which is made active again.
        frame.with_context(|gl| unsafe {
            gl.ActiveTexture(ffi::TEXTURE1);
            gl.BindTexture(ffi::TEXTURE_2D, upper.tex_id());
            gl.TexParameteri(ffi::TEXTURE_2D, ffi::TEXTURE_MIN_FILTER, filter as i32);
            gl.TexParameteri(ffi::TEXTURE_2D, ffi::TEXTURE_MAG_FILTER, filter as i32);
            gl.ActiveTexture(ffi::TEXTURE0);
        })?;
        let (alpha, program) = (lower_pose.alpha as f32, Some(&self.shader.pair));
        let drawn = frame.render_texture(
            lower,
            to_lower * target,
            target,
            UNIT_SQUARE,
            alpha,
            program,
            &uniforms,
        );
        // SAFETY: as above. A texture that stayed bound would never be freed.
        frame.with_context(|gl| unsafe {
            gl.ActiveTexture(ffi::TEXTURE1);
            gl.BindTexture(ffi::TEXTURE_2D, 0);
            gl.ActiveTexture(ffi::TEXTURE0);
        })?;
        drawn
    }
}

fn centre_of(area: Pixels) -> Point<f64, Physical> {
    area.size.to_f64().downscale(2.0).to_point()
}
