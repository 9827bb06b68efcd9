//! An offscreen picture that is repainted only where it has changed, and can be read back.

use super::element::{Element, Pixels};
use super::{filter, occlusion};
use crate::config::values::Colour;
use anyhow::{Result, ensure};
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::damage::OutputDamageTracker;
use smithay::backend::renderer::element::RenderElement;
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture, ffi};
use smithay::backend::renderer::{Bind, Color32F, Frame, Offscreen, Renderer};
use smithay::utils::{Physical, Rectangle, Size, Transform};

/// How many of the topmost elements are tried for whether they hide the rest.
const MOST_COVERING: usize = 8;

#[derive(Debug)]
pub struct OffscreenBuffer {
    texture: GlesTexture,
    size: Size<i32, Physical>,
    tracker: OutputDamageTracker,
    /// The colour behind the last painting; `None` before the first.
    background: Option<Colour>,
}

impl OffscreenBuffer {
    pub fn new(renderer: &mut GlesRenderer, size: Size<i32, Physical>) -> Result<Self> {
        let texture: GlesTexture =
            renderer.create_buffer(Fourcc::Argb8888, (size.w, size.h).into())?;
        // SAFETY: the context is current, the texture is alive, and it is unbound again after.
        renderer.with_context(|gl| unsafe {
            gl.BindTexture(ffi::TEXTURE_2D, texture.tex_id());
            for axis in [ffi::TEXTURE_WRAP_S, ffi::TEXTURE_WRAP_T] {
                gl.TexParameteri(ffi::TEXTURE_2D, axis, ffi::CLAMP_TO_EDGE as i32);
            }
            gl.BindTexture(ffi::TEXTURE_2D, 0);
        })?;
        let tracker = OutputDamageTracker::new(size, 1.0, Transform::Normal);
        Ok(Self { texture, size, tracker, background: None })
    }

    /// A picture of `elements` alone, which is transparent where they are.
    pub fn of(
        renderer: &mut GlesRenderer,
        elements: &[Element],
        size: Size<i32, Physical>,
    ) -> Result<Self> {
        let mut picture = Self::new(renderer, size)?;
        filter::choose(renderer, elements);
        let drawn = picture.draw_afresh(renderer, elements);
        filter::reset(renderer);
        drawn.map(|()| picture)
    }

    fn draw_afresh(&mut self, renderer: &mut GlesRenderer, elements: &[Element]) -> Result<()> {
        let mut target = renderer.bind(&mut self.texture)?;
        let mut frame = renderer.render(&mut target, self.size, Transform::Normal)?;
        let whole = Rectangle::from_size(self.size);
        let covering = (1..=elements.len().min(MOST_COVERING))
            .map(|count| &elements[..count])
            .find(|top| occlusion::cover(top, whole));
        if covering.is_none() {
            frame.clear(Color32F::TRANSPARENT, &[whole])?;
        }
        for element in covering.unwrap_or(elements).iter().rev() {
            let whole = [Rectangle::from_size(element.area.size)];
            let is_opaque = occlusion::cover(std::slice::from_ref(element), element.area);
            let opaque = if is_opaque { &whole[..] } else { &[] };
            element.draw(&mut frame, element.source, element.area, &whole, opaque)?;
        }
        let _fence = frame.finish()?;
        Ok(())
    }

    /// The canvas in `slot`, made anew if there is none of this size.
    pub fn reuse<'a>(
        slot: &'a mut Option<Self>,
        renderer: &mut GlesRenderer,
        size: Size<i32, Physical>,
    ) -> Result<&'a mut Self> {
        let kept = slot.take().filter(|offscreen| offscreen.size == size);
        Ok(slot.insert(kept.map_or_else(|| Self::new(renderer, size), Ok)?))
    }

    pub fn texture(&self) -> &GlesTexture {
        &self.texture
    }

    pub fn size(&self) -> Size<i32, Physical> {
        self.size
    }

    /// Returns whether anything changed.
    pub fn paint(
        &mut self,
        renderer: &mut GlesRenderer,
        elements: &[Element],
        background: Colour,
    ) -> Result<bool> {
        let age = usize::from(self.background.take() == Some(background));
        let elements = &*super::batch::over_background(renderer, elements, self.size, background);
        let mut target = renderer.bind(&mut self.texture)?;
        filter::choose(renderer, elements);
        let result = self.tracker.render_output(renderer, &mut target, age, elements, background);
        filter::reset(renderer);
        let result = result?;
        self.background = Some(background);
        Ok(result.damage.is_some())
    }

    /// Copies `area` into `bytes` as XRGB8888, rows tight and top first.
    pub fn read(
        &mut self,
        renderer: &mut GlesRenderer,
        area: Pixels,
        bytes: &mut [u8],
    ) -> Result<()> {
        // SAFETY: `bytes` is a live, exclusive slice of the length given.
        unsafe {
            self.read_raw(renderer, area, area.size.w as usize * 4, bytes.as_mut_ptr(), bytes.len())
        }
    }

    /// As [`Self::read`], into memory that a client shares, with `stride` bytes to a row.
    ///
    /// # Safety
    /// `start` must be valid for writing `length` bytes.
    pub unsafe fn read_raw(
        &mut self,
        renderer: &mut GlesRenderer,
        area: Pixels,
        stride: usize,
        start: *mut u8,
        length: usize,
    ) -> Result<()> {
        let (row, rows) = (area.size.w as usize * 4, area.size.h as usize);
        ensure!(
            !area.is_empty() && Rectangle::from_size(self.size).contains_rect(area),
            "bad area"
        );
        ensure!(stride >= row && length >= stride * (rows - 1) + row, "the buffer is too small");
        let mut target = renderer.bind(&mut self.texture)?;
        let mut frame = renderer.render(&mut target, self.size, Transform::Normal)?;
        // GLES 2 has no row length for reading, so padded rows are read one by one.
        let at_once = if stride == row { rows } else { 1 };
        // SAFETY: the frame has bound our framebuffer, and the checks above keep every row
        // within `length`.
        let error = frame.with_context(|gl| unsafe {
            gl.GetError();
            for first in (0..rows).step_by(at_once) {
                let (y, into) = (area.loc.y + first as i32, start.add(first * stride).cast());
                let (format, unit) = (ffi::BGRA_EXT, ffi::UNSIGNED_BYTE);
                gl.ReadPixels(area.loc.x, y, area.size.w, at_once as i32, format, unit, into);
            }
            gl.GetError()
        })?;
        let _fence = frame.finish()?;
        ensure!(error == ffi::NO_ERROR, "reading pixels failed with GL error {error:#x}");
        Ok(())
    }
}
