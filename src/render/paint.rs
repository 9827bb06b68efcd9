//! Paints the compositor's own art on the CPU, once for each size.

use crate::config::values::Colour;
use crate::scene::art::{Art, Sign};
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::ImportMem;
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture};
use smithay::utils::{Physical, Size};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform,
};

pub const WHITE: Colour = Colour([255; 3]);
const CORNER_RADIUS: f32 = 14.0;

pub fn texture(renderer: &mut GlesRenderer, pixmap: &Pixmap) -> Option<GlesTexture> {
    let size = (pixmap.width() as i32, pixmap.height() as i32).into();
    let imported = renderer.import_memory(pixmap.data(), Fourcc::Abgr8888, size, false);
    imported.inspect_err(|error| tracing::warn!("cannot upload a picture: {error}")).ok()
}

pub fn art(art: &Art, size: Size<i32, Physical>, scale: f32) -> Option<Pixmap> {
    let mut pixmap = Pixmap::new(size.w as u32, size.h as u32)?;
    let (width, height) = (size.w as f32, size.h as f32);
    match art {
        Art::Blank | Art::Solid(_) | Art::Text(_) | Art::Plate(..) | Art::AppIcon(_) => {
            return None;
        }
        Art::Picture { plate, picture } => {
            if let Some(colour) = plate {
                fill(
                    &mut pixmap,
                    &rounded(0.0, 0.0, width, height, CORNER_RADIUS * scale)?,
                    *colour,
                );
            }
            if let Some(picture) = picture {
                centre(&mut pixmap, picture.pixmap());
            }
        }
        Art::Badge(colour, sign) => {
            fill(&mut pixmap, &rounded(0.0, 0.0, width, height, width)?, *colour);
            let path = strokes_of(*sign)?
                .transform(Transform::from_scale(width / 100.0, height / 100.0))?;
            stroke(&mut pixmap, &path, WHITE, (width / 22.0).max(1.6 * scale));
        }
    }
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

/// A sign's lines, on a square of 100.
fn strokes_of(sign: Sign) -> Option<Path> {
    let lines: &[&[(f32, f32)]] = match sign {
        Sign::Close => &[&[(36.0, 36.0), (64.0, 64.0)], &[(64.0, 36.0), (36.0, 64.0)]],
        Sign::Resize => &[&[(68.0, 34.0), (34.0, 68.0)], &[(68.0, 54.0), (54.0, 68.0)]],
        Sign::Rotate => &[
            &[(45.0, 33.0), (67.0, 55.0), (55.0, 67.0), (33.0, 45.0), (45.0, 33.0)],
            &[(60.0, 14.0), (53.0, 21.0), (60.0, 28.0)],
            &[(40.0, 86.0), (47.0, 79.0), (40.0, 72.0)],
        ],
    };
    let mut path = PathBuilder::new();
    for line in lines {
        path.move_to(line[0].0, line[0].1);
        line[1..].iter().for_each(|(x, y)| path.line_to(*x, *y));
    }
    if sign == Sign::Rotate {
        path.move_to(54.0, 21.0);
        path.quad_to(76.0, 23.0, 79.0, 46.0);
        path.move_to(46.0, 79.0);
        path.quad_to(24.0, 77.0, 21.0, 54.0);
    }
    path.finish()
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
