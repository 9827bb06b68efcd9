//! Draws pictures at any angle: the frames of a turn.

use super::element::{Element, Fill, Pixels, compile_surface_shader};
use super::offscreen::OffscreenBuffer;
use crate::config::values::Colour;
use crate::rotation::pose::Pose;
use anyhow::Result;
use cgmath::{Deg, Matrix3, Vector2};
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::{
    GlesError, GlesFrame, GlesRenderer, GlesTexProgram, GlesTexture, Uniform, UniformName,
    UniformType, ffi,
};
use smithay::backend::renderer::{Color32F, ImportMem, Texture};
use smithay::utils::{Physical, Point, Rectangle};
use std::rc::Rc;

/// With no instances, Smithay draws the unit square.
const UNIT_SQUARE: Option<[f32; 0]> = None;

#[derive(Debug, Clone)]
pub struct MotionShader(GlesTexProgram);

impl MotionShader {
    pub fn compile(renderer: &mut GlesRenderer) -> Result<Self> {
        let source = include_str!("../../resources/shaders/motion.frag");
        let uniforms = [UniformName::new("size", UniformType::_2f)];
        let shader = Self(renderer.compile_custom_texture_shader(source, &uniforms)?);
        compile_surface_shader(renderer)?;
        shader.warm_up(renderer)?;
        Ok(shader)
    }

    /// Drivers finish compiling at the first draw of each kind into each kind of target, which
    /// must not be in the first turn. This covers what a snapshot and a capture draw.
    fn warm_up(&self, renderer: &mut GlesRenderer) -> Result<()> {
        let area = Rectangle::from_size((2, 2).into());
        let mut elements = self.warm_up_elements(renderer, area, Colour([0; 3]))?;
        for (format, opaque) in
            [(Fourcc::Xrgb8888, true), (Fourcc::Argb8888, true), (Fourcc::Argb8888, false)]
        {
            let texture = renderer.import_memory(&[0; 16], format, (2, 2).into(), false)?;
            elements.push(Element::new(Id::new(), Fill::Texture(texture), area, opaque));
        }
        let mut target = OffscreenBuffer::new(renderer, area.size)?;
        for element in elements {
            target.paint(renderer, &[element], Colour([0; 3]))?;
        }
        target.border_colour(renderer)?;
        Ok(())
    }

    /// Elements that draw as a frozen and a moving frame do, and look like plain `colour`.
    pub fn warm_up_elements(
        &self,
        renderer: &mut GlesRenderer,
        area: Pixels,
        colour: Colour,
    ) -> Result<Vec<Element>> {
        let mut picture = OffscreenBuffer::new(renderer, (2, 2).into())?;
        picture.paint(renderer, &[], colour)?;
        let layers = vec![(picture.texture().clone(), Pose { angle: 30.0, zoom: 1.0, alpha: 0.5 })];
        let motion = Motion { shader: self.clone(), backdrop: colour, layers };
        Ok(vec![
            Element::new(
                Id::new(),
                Fill::Texture(picture.texture().clone()),
                Rectangle::from_size((2, 2).into()),
                true,
            ),
            Element::new(Id::new(), Fill::Motion(Rc::new(motion)), area, true),
        ])
    }

    /// Draws an opaque texture with its middle at `centre`.
    pub fn draw(
        &self,
        frame: &mut GlesFrame,
        texture: &GlesTexture,
        centre: Point<f64, Physical>,
        pose: Pose,
    ) -> Result<(), GlesError> {
        let (size, texels, position) = quad(texture, centre, pose);
        let size = [Uniform::new("size", size)];
        frame.render_texture(
            texture,
            texels,
            position,
            UNIT_SQUARE,
            pose.alpha as f32,
            Some(&self.0),
            &size,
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
        let [r, g, b, a] = Color32F::from(self.backdrop).components();
        let centre = area.size.to_f64().downscale(2.0).to_point();
        for part in damage {
            scissor(frame, *part)?;
            // SAFETY: the frame's context is current, and Smithay never uses the clear colour.
            frame.with_context(|gl| unsafe {
                gl.ClearColor(r, g, b, a);
                gl.Clear(ffi::COLOR_BUFFER_BIT);
            })?;
            for (texture, pose) in &self.layers {
                self.shader.draw(frame, texture, centre, *pose)?;
            }
        }
        scissor(frame, area)
    }
}
