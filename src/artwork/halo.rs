//! A soft dark edge around letters, which keeps them legible on any photo.

use tiny_skia::Pixmap;

/// Blurring thins a stroke's shadow, and this makes up for it.
const GAIN: u32 = 2;
const DARKEST: u32 = 170;

/// It reaches `2 * radius` pixels beyond what is drawn.
pub fn add(pixmap: &mut Pixmap, radius: usize) {
    let (width, height) = (pixmap.width() as usize, pixmap.height() as usize);
    let pixels = pixmap.data_mut().as_chunks_mut::<4>().0;
    let mut shade: Vec<u32> = pixels.iter().map(|pixel| u32::from(pixel[3]) * GAIN).collect();
    for _ in 0..2 {
        shade = blurred_and_transposed(&shade, width, radius);
        shade = blurred_and_transposed(&shade, height, radius);
    }
    // Black beneath premultiplied colours changes only their alpha.
    for (pixel, shade) in pixels.iter_mut().zip(shade) {
        pixel[3] += (shade.min(DARKEST) * u32::from(255 - pixel[3]) / 255) as u8;
    }
}

/// Along its rows.
fn blurred_and_transposed(levels: &[u32], width: usize, radius: usize) -> Vec<u32> {
    let (mut blurred, height) = (vec![0; levels.len()], levels.len() / width);
    for (y, row) in levels.chunks(width).enumerate() {
        let mut sum: u32 = row.iter().take(radius).sum();
        for x in 0..width {
            sum += row.get(x + radius).unwrap_or(&0);
            blurred[x * height + y] = sum / (2 * radius as u32 + 1);
            sum -= x.checked_sub(radius).map_or(0, |behind| row[behind]);
        }
    }
    blurred
}
