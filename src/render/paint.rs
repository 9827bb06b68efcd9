//! Paints the compositor's own art on the CPU, once for each size.

use crate::config::values::Colour;
use crate::toolkit::canvas::Canvas;
use crate::toolkit::shape::Drawing;
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::ImportMem;
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform,
};

pub const WHITE: Colour = Colour([255; 3]);

pub fn texture(renderer: &mut GlesRenderer, pixmap: &Pixmap) -> Option<GlesTexture> {
    let size = (pixmap.width() as i32, pixmap.height() as i32).into();
    let imported = renderer.import_memory(pixmap.data(), Fourcc::Abgr8888, size, false);
    imported.inspect_err(|error| tracing::warn!("cannot upload a picture: {error}")).ok()
}

pub fn drawing(drawing: &Drawing) -> Option<Pixmap> {
    let (width, height) = drawing.bounds.size();
    let mut pixmap = Pixmap::new(width as u32, height as u32)?;
    Canvas::new(pixmap.data_mut(), width).repaint(&drawing.shapes, drawing.bounds);
    // A canvas has blue first.
    pixmap.data_mut().as_chunks_mut::<4>().0.iter_mut().for_each(|pixel| pixel.swap(0, 2));
    Some(pixmap)
}

/// Draws `picture` pixel for pixel in the middle of `pixmap`.
pub fn centre(pixmap: &mut Pixmap, picture: &Pixmap) {
    let x = (pixmap.width() as i32 - picture.width() as i32) / 2;
    let y = (pixmap.height() as i32 - picture.height() as i32) / 2;
    pixmap.draw_pixmap(
        x,
        y,
        picture.as_ref(),
        &PixmapPaint::default(),
        Transform::identity(),
        None,
    );
}

pub fn rounded(x: f32, y: f32, width: f32, height: f32, radius: f32) -> Option<Path> {
    let radius = radius.min(width / 2.0).min(height / 2.0);
    // How far from the corner the control points of a quarter circle lie.
    let handle = radius * 0.4477;
    let (right, bottom) = (x + width, y + height);
    let mut path = PathBuilder::new();
    path.move_to(x + radius, y);
    path.line_to(right - radius, y);
    path.cubic_to(right - handle, y, right, y + handle, right, y + radius);
    path.line_to(right, bottom - radius);
    path.cubic_to(right, bottom - handle, right - handle, bottom, right - radius, bottom);
    path.line_to(x + radius, bottom);
    path.cubic_to(x + handle, bottom, x, bottom - handle, x, bottom - radius);
    path.line_to(x, y + radius);
    path.cubic_to(x, y + handle, x + handle, y, x + radius, y);
    path.close();
    path.finish()
}

fn brush(Colour([r, g, b]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, 255);
    paint
}

pub fn fill(pixmap: &mut Pixmap, path: &Path, colour: Colour) {
    pixmap.fill_path(path, &brush(colour), FillRule::Winding, Transform::identity(), None);
}

pub fn stroke(pixmap: &mut Pixmap, path: &Path, colour: Colour, width: f32) {
    let pen =
        Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
    pixmap.stroke_path(path, &brush(colour), &pen, Transform::identity(), None);
}
