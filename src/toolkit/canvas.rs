//! Paints shapes into a buffer. Whole rows and plain copies do nearly all of it, which is what
//! lets a large home scroll at full rate on the CPU.

use super::shape::{Paint, Pixels, Shape};
use super::symbols::Symbol;
use crate::artwork::Wallpaper;
use crate::look::Rgba;
use tiny_skia::{FilterQuality, Pixmap, PixmapPaint, Transform};

/// Blue, green, red and alpha, premultiplied: `wl_shm`'s ARGB8888.
type Pixel = [u8; 4];

/// An ordered dither, without which a dark gradient shows bands.
const DITHER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

pub struct Canvas<'a> {
    pixels: &'a mut [Pixel],
    width: usize,
}

impl<'a> Canvas<'a> {
    pub fn new(bytes: &'a mut [u8], width: i32) -> Self {
        Self { pixels: bytes.as_chunks_mut().0, width: width as usize }
    }

    /// Paints `part` afresh, and leaves the rest.
    pub fn repaint(&mut self, shapes: &[Shape], part: Pixels) {
        let covers = |shape: &Shape| {
            matches!(shape.paint, Paint::Gradient(_) | Paint::Wallpaper { .. })
                && part.within(shape.visible) == Some(part)
        };
        if !shapes.first().is_some_and(covers) {
            (part.top..part.bottom).for_each(|y| repeat(self.row(part, y), &[[0; 4]]));
        }
        for Shape { paint, area, visible } in shapes {
            let Some(part) = visible.within(part) else { continue };
            match paint {
                Paint::Gradient(colours) => self.gradient(colours, *area, part),
                Paint::Wallpaper { wallpaper, first_row, brightness } => {
                    let area = Pixels { top: area.top - i32::from(*first_row), ..*area };
                    self.wallpaper(wallpaper, *brightness, area, part)
                }
                Paint::Photo(picture, radius) => {
                    if let Some(pixmap) = framed(picture.pixmap(), (*radius).into(), *area) {
                        self.picture(&pixmap, 255, *area, part);
                    }
                }
                Paint::Rounded { colour, radius } => {
                    self.rounded(*colour, (*radius).into(), *area, part)
                }
                Paint::Ring { colour, radius, width } => {
                    self.ring(*colour, (*radius).into(), (*width).into(), *area, part)
                }
                Paint::Picture { picture, opacity } => {
                    self.picture(picture.pixmap(), *opacity, *area, part)
                }
                Paint::Symbol { symbol, colour, degrees, line } => {
                    let (side, line) = (area.size().0 as u32, f32::from(*line) / 10.0);
                    if let Some(pixmap) =
                        Symbol::paint(*symbol, side, *colour, (*degrees).into(), line)
                    {
                        self.picture(&pixmap, 255, *area, part);
                    }
                }
            }
        }
    }

    fn row(&mut self, part: Pixels, y: i32) -> &mut [Pixel] {
        &mut self.pixels[y as usize * self.width..][part.left as usize..part.right as usize]
    }

    fn gradient(&mut self, colours: &[Rgba], area: Pixels, part: Pixels) {
        for y in part.top..part.bottom {
            let along = (y - area.top) as f32 / area.size().1 as f32 * (colours.len() - 1) as f32;
            let (from, to) = (colours[along as usize], colours[along.ceil() as usize]);
            let pattern = [0, 1, 2, 3].map(|x| {
                let noise = f32::from(DITHER[y as usize % 4][(part.left + x) as usize % 4]) / 16.0;
                let mix = |i: usize| {
                    (f32::from(from[i])
                        + (f32::from(to[i]) - f32::from(from[i])) * along.fract()
                        + noise) as u8
                };
                [mix(2), mix(1), mix(0), 255]
            });
            repeat(self.row(part, y), &pattern);
        }
    }

    fn wallpaper(&mut self, wallpaper: &Wallpaper, brightness: u8, area: Pixels, part: Pixels) {
        for y in part.top..part.bottom {
            let (from, row) =
                (((part.left - area.left) as usize, (y - area.top) as usize), self.row(part, y));
            wallpaper.read_row(area.size().0 as usize, from, row);
            if brightness < 255 {
                for pixel in row {
                    let [b, g, r, _] = times(*pixel, brightness);
                    *pixel = [b, g, r, 255];
                }
            }
        }
    }

    fn rounded(&mut self, [r, g, b, alpha]: Rgba, radius: f32, area: Pixels, part: Pixels) {
        let (colour, corners) = (times([b, g, r, 255], alpha), Corners::new(radius, area));
        for y in part.top..part.bottom {
            let (down, row) = (corners.depth(y, area.top, area.bottom), self.row(part, y));
            if down == 0.0 && alpha == 255 {
                repeat(row, &[colour]);
                continue;
            }
            for (pixel, x) in row.iter_mut().zip(part.left..) {
                let across = corners.depth(x, area.left, area.right);
                *pixel = over(times(colour, corners.cover(across, down)), *pixel);
            }
        }
    }

    fn ring(
        &mut self,
        [r, g, b, alpha]: Rgba,
        radius: f32,
        width: f32,
        area: Pixels,
        part: Pixels,
    ) {
        let colour = times([b, g, r, 255], alpha);
        let Corners(radius) = Corners::new(radius, area);
        // How far a pixel's middle is beyond those of the corners' circles, along one axis.
        let beyond =
            |at: i32, start: i32, end: i32| radius - 0.5 - (at - start).min(end - 1 - at) as f32;
        for y in part.top..part.bottom {
            let down = beyond(y, area.top, area.bottom);
            for (pixel, x) in self.row(part, y).iter_mut().zip(part.left..) {
                let across = beyond(x, area.left, area.right);
                let inside =
                    radius - across.max(0.0).hypot(down.max(0.0)) - across.max(down).min(0.0);
                let cover = (inside + 0.5).min(width + 0.5 - inside);
                *pixel = over(times(colour, (cover * 255.0) as u8), *pixel);
            }
        }
    }

    fn picture(&mut self, pixmap: &Pixmap, opacity: u8, area: Pixels, part: Pixels) {
        let (source, width) = (pixmap.data().as_chunks::<4>().0, pixmap.width() as usize);
        for y in part.top..part.bottom {
            let start = (y - area.top) as usize * width + (part.left - area.left) as usize;
            for (pixel, &[r, g, b, a]) in
                self.row(part, y).iter_mut().zip(source.get(start..).unwrap_or_default())
            {
                if a > 0 {
                    *pixel = over(times([b, g, r, a], opacity), *pixel);
                }
            }
        }
    }
}

/// Of a rounded box, by their radius.
struct Corners(f32);

impl Corners {
    fn new(radius: f32, area: Pixels) -> Self {
        Self(radius.min(area.size().0.min(area.size().1) as f32 / 2.0))
    }

    /// How far a pixel's middle is into a corner's square, along one axis.
    fn depth(&self, at: i32, start: i32, end: i32) -> f32 {
        (self.0 - 0.5 - (at - start).min(end - 1 - at) as f32).max(0.0)
    }

    /// Of the pixel at these depths.
    fn cover(&self, across: f32, down: f32) -> u8 {
        if across == 0.0 || down == 0.0 {
            return 255;
        }
        ((self.0 + 0.5 - (across * across + down * down).sqrt()) * 255.0) as u8
    }
}

/// `source` at the size of `area`, with round corners.
fn framed(source: &Pixmap, radius: f32, area: Pixels) -> Option<Pixmap> {
    let (width, height) = area.size();
    let mut pixmap = Pixmap::new(width as u32, height as u32)?;
    let zoom = (width as f32 / source.width() as f32, height as f32 / source.height() as f32);
    let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
    pixmap.draw_pixmap(0, 0, source.as_ref(), &paint, Transform::from_scale(zoom.0, zoom.1), None);
    let corners = Corners::new(radius, area);
    for (row, y) in pixmap.data_mut().as_chunks_mut().0.chunks_mut(width as usize).zip(0..) {
        let down = corners.depth(y, 0, height);
        for (pixel, x) in row.iter_mut().zip(0..).filter(|_| down > 0.0) {
            *pixel = times(*pixel, corners.cover(corners.depth(x, 0, width), down));
        }
    }
    Some(pixmap)
}

/// Fills `row` with `pattern`, doubling what is there at each step.
fn repeat(row: &mut [Pixel], pattern: &[Pixel]) {
    let mut filled = pattern.len().min(row.len());
    row[..filled].copy_from_slice(&pattern[..filled]);
    while filled < row.len() {
        let more = filled.min(row.len() - filled);
        row.copy_within(..more, filled);
        filled += more;
    }
}

/// Scales two channels with each multiplication.
fn times(pixel: Pixel, factor: u8) -> Pixel {
    if factor == 255 {
        return pixel;
    }
    let (pixel, factor) = (u32::from_ne_bytes(pixel), u32::from(factor));
    let even = (pixel & 0x00ff_00ff) * factor + 0x0080_0080;
    let odd = ((pixel >> 8) & 0x00ff_00ff) * factor + 0x0080_0080;
    let even = ((even + ((even >> 8) & 0x00ff_00ff)) >> 8) & 0x00ff_00ff;
    let odd = (odd + ((odd >> 8) & 0x00ff_00ff)) & 0xff00_ff00;
    (even | odd).to_ne_bytes()
}

fn over(top: Pixel, beneath: Pixel) -> Pixel {
    if top[3] == 255 {
        return top;
    }
    u32::from_ne_bytes(top)
        .wrapping_add(u32::from_ne_bytes(times(beneath, 255 - top[3])))
        .to_ne_bytes()
}
