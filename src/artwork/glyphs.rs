//! Paints one glyph: an outline in the text's colour, or an emoji's own picture.

use crate::look::Rgba;
use cosmic_text::skrifa::bitmap::BitmapData;
use cosmic_text::skrifa::instance::Size;
use cosmic_text::skrifa::outline::{DrawSettings, OutlinePen};
use cosmic_text::skrifa::{FontRef, GlyphId, MetadataProvider};
use tiny_skia::{
    FillRule, FilterQuality, LineJoin, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform,
};

pub struct Style {
    pub size: f32,
    /// Thickens the strokes by so many ems.
    pub extra_weight: f32,
    pub colour: Rgba,
}

/// `origin` is on the baseline.
pub fn draw(
    pixmap: &mut Pixmap,
    font: &FontRef,
    glyph: GlyphId,
    origin: (f32, f32),
    Style { size, extra_weight, colour: [r, g, b, a] }: Style,
) -> Option<()> {
    let Some(outline) = font.outline_glyphs().get(glyph) else {
        return draw_bitmap(pixmap, font, glyph, origin, size);
    };
    let (mut pen, regular) = (Pen::default(), font.axes().location([("wght", 400.0)]));
    outline.draw(DrawSettings::unhinted(Size::new(size), &regular), &mut pen).ok()?;
    let path = pen.0.finish()?;
    // A font's y axis points up.
    let place = Transform::from_row(1.0, 0.0, 0.0, -1.0, origin.0, origin.1);
    let mut ink = Paint::default();
    ink.set_color_rgba8(r, g, b, a);
    pixmap.fill_path(&path, &ink, FillRule::Winding, place, None);
    if extra_weight > 0.0 {
        let width = extra_weight * size;
        let stroke = Stroke { width, line_join: LineJoin::Bevel, ..Stroke::default() };
        pixmap.fill_path(&path.stroke(&stroke, 1.0)?, &ink, FillRule::Winding, place, None);
    }
    Some(())
}

fn draw_bitmap(
    pixmap: &mut Pixmap,
    font: &FontRef,
    glyph: GlyphId,
    origin: (f32, f32),
    size: f32,
) -> Option<()> {
    let bitmap = font.bitmap_strikes().glyph_for_size(Size::new(size), glyph)?;
    let BitmapData::Png(bytes) = bitmap.data else { return None };
    let zoom = size / bitmap.ppem_y;
    let picture = super::icons::halved_towards(Pixmap::decode_png(bytes).ok()?, zoom);
    let (x, y) = (bitmap.inner_bearing_x * zoom, -bitmap.inner_bearing_y * zoom);
    let rest = zoom * bitmap.width as f32 / picture.width() as f32;
    let place = Transform::from_row(rest, 0.0, 0.0, rest, origin.0 + x, origin.1 + y);
    let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
    pixmap.draw_pixmap(0, 0, picture.as_ref(), &paint, place, None);
    Some(())
}

#[derive(Default)]
struct Pen(PathBuilder);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
