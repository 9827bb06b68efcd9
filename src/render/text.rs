//! Sets the few words that the compositor shows itself.

use ab_glyph::{Font, FontRef, PxScaleFont, ScaleFont, point};
use std::sync::LazyLock;
use tiny_skia::{Pixmap, PremultipliedColorU8};

static FONT: LazyLock<Option<FontRef<'static>>> =
    LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).ok());

type Sized<'a> = PxScaleFont<&'a FontRef<'static>>;

fn width_of(font: Sized, text: &str) -> f32 {
    text.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum()
}

/// Breaks `text` at spaces where it can, and ends the last line with "…" if more was to come.
fn wrap(font: Sized, text: &str, width: f32, most_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for letter in paragraph.chars().filter(|letter| !letter.is_control()) {
            line.push(letter);
            if width_of(font, line.trim_end()) > width && line.chars().count() > 1 {
                let last = line.len() - letter.len_utf8();
                let space = line.rfind(' ').filter(|_| lines.len() + 1 < most_lines);
                let rest = line.split_off(space.map_or(last, |space| space + 1));
                lines.push(std::mem::replace(&mut line, rest));
            }
        }
        lines.push(line);
    }
    if lines.len() > most_lines {
        lines.truncate(most_lines);
        if let Some(last) = lines.last_mut() {
            last.pop();
            last.pop();
            last.push('…');
        }
    }
    lines
}

/// Writes white text in the middle of `pixmap`, `margin` pixels clear of its sides.
pub fn write(pixmap: &mut Pixmap, text: &str, size: f32, margin: f32) {
    let Some(font) = FONT.as_ref().filter(|_| size > 0.0) else { return };
    let font = font.as_scaled(size * 1.15);
    let (width, height, pitch) = (pixmap.width() as f32, pixmap.height() as f32, size * 1.33);
    let lines = wrap(font, text, width - 2.0 * margin, ((height / pitch) as usize).max(1));
    let top = (height - pitch * lines.len() as f32 + pitch - font.height()) / 2.0;
    for (row, line) in lines.iter().enumerate() {
        let mut x = (width - width_of(font, line.trim_end())) / 2.0;
        let baseline = (top + pitch * row as f32 + font.ascent()).round();
        for letter in line.chars() {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position = point(x, baseline);
            x += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|dx, dy, cover| {
                let (x, y) = (corner.x + dx as f32, corner.y + dy as f32);
                if (0.0..width).contains(&x) && (0.0..height).contains(&y) {
                    // The curve thickens a light face, which looks thin in white on dark.
                    whiten(&mut pixmap.pixels_mut()[(y * width + x) as usize], cover.powf(0.7));
                }
            });
        }
    }
}

fn whiten(pixel: &mut PremultipliedColorU8, cover: f32) {
    let mix = |channel: u8| channel + (f32::from(255 - channel) * cover.clamp(0.0, 1.0)) as u8;
    let [r, g, b, a] = [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()].map(mix);
    *pixel = PremultipliedColorU8::from_rgba(r, g, b, a).unwrap_or(*pixel);
}
