//! What test clients draw, and what the tests see.

pub type Rgb = [u8; 3];

pub const RED: Rgb = [255, 0, 0];
pub const GREEN: Rgb = [0, 200, 0];
pub const BLUE: Rgb = [0, 0, 255];
pub const WHITE: Rgb = [255; 3];
pub const BLACK: Rgb = [0; 3];
/// Top left, top right, bottom left, bottom right: all bright, and no two alike.
pub const CARD: [Rgb; 4] = [[250, 170, 170], [170, 250, 170], [170, 170, 250], [250, 250, 150]];

pub fn card(x: f64, y: f64) -> Rgb {
    CARD[usize::from(x >= 0.5) + 2 * usize::from(y >= 0.5)]
}

pub fn near(a: Rgb, b: Rgb, tolerance: u8) -> bool {
    a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= tolerance)
}

#[derive(Clone, PartialEq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    pixels: Vec<Rgb>,
}

impl std::fmt::Debug for Picture {
    /// Saves it, so that a failure can be looked at.
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let path = format!("{}/{:016x}.png", env!("CARGO_TARGET_TMPDIR"), fastrand::u64(..));
        self.save(path.as_ref());
        f.write_str(&path)
    }
}

impl Picture {
    pub fn from_xrgb(width: usize, height: usize, bytes: &[u8]) -> Self {
        Self { width, height, pixels: bytes.chunks(4).map(|p| [p[2], p[1], p[0]]).collect() }
    }

    pub fn from_ppm(bytes: &[u8]) -> Self {
        let mut parts = bytes.splitn(5, u8::is_ascii_whitespace).skip(1);
        let mut number =
            || String::from_utf8_lossy(parts.next().unwrap()).parse::<usize>().unwrap();
        let (width, height) = (number(), number());
        let pixels = bytes[bytes.len() - width * height * 3..].chunks(3);
        Self { width, height, pixels: pixels.map(|p| [p[0], p[1], p[2]]).collect() }
    }

    pub fn save(&self, path: &std::path::Path) {
        let file = std::fs::File::create(path).unwrap();
        let mut encoder = png::Encoder::new(file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.write_header().unwrap().write_image_data(self.pixels.as_flattened()).unwrap();
    }

    pub fn at(&self, x: usize, y: usize) -> Rgb {
        self.pixels[y * self.width + x]
    }

    /// The panel as seen with the device turned clockwise by `quarters`.
    pub fn turned(&self, quarters: usize) -> Self {
        (0..quarters % 4).fold(self.clone(), |from, _| {
            let (width, height) = (from.height, from.width);
            let pixels =
                (0..width * height).map(|i| from.at(i / width, from.height - 1 - i % width));
            Self { width, height, pixels: pixels.collect() }
        })
    }

    pub fn part(&self, x: usize, y: usize, width: usize, height: usize) -> Self {
        let pixels = (0..width * height).map(|i| self.at(x + i % width, y + i / width)).collect();
        Self { width, height, pixels }
    }

    /// The share of pixels that are exactly the card's.
    pub fn likeness_to_card(&self) -> f64 {
        let expected = |i: usize| {
            let (x, y) = ((i % self.width) as f64 + 0.5, (i / self.width) as f64 + 0.5);
            card(x / self.width as f64, y / self.height as f64)
        };
        let right = self.pixels.iter().enumerate().filter(|(i, pixel)| **pixel == expected(*i));
        right.count() as f64 / self.pixels.len() as f64
    }

    pub fn is_card(&self) -> bool {
        self.likeness_to_card() == 1.0
    }

    #[track_caller]
    pub fn assert_card(&self) {
        assert!(self.is_card(), "not the card: {self:?}");
    }

    pub fn share(&self, wanted: impl Fn(Rgb) -> bool) -> f64 {
        self.pixels.iter().filter(|pixel| wanted(**pixel)).count() as f64 / self.pixels.len() as f64
    }

    /// From 0 to 1.
    pub fn brightness(&self) -> f64 {
        self.pixels.as_flattened().iter().map(|level| f64::from(*level)).sum::<f64>()
            / (self.pixels.len() * 3 * 255) as f64
    }

    /// The mean difference of a channel, from 0 to 1.
    pub fn distance(&self, other: &Self) -> f64 {
        let pairs = self.pixels.as_flattened().iter().zip(other.pixels.as_flattened());
        pairs.map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
            / (self.pixels.len() * 3 * 255) as f64
    }

    pub fn has(&self, colour: Rgb) -> bool {
        self.pixels.contains(&colour)
    }

    /// The smallest `(x, y, width, height)` that holds every pixel of these colours.
    pub fn extent(&self, colours: &[Rgb]) -> Option<(usize, usize, usize, usize)> {
        let found = || (0..self.pixels.len()).filter(|i| colours.contains(&self.pixels[*i]));
        let (left, right) =
            (found().map(|i| i % self.width).min()?, found().map(|i| i % self.width).max()?);
        let (top, bottom) = (found().next()? / self.width, found().next_back()? / self.width);
        Some((left, top, right - left + 1, bottom - top + 1))
    }

    /// No gap, and none of the red that a test client shows while it is unfinished.
    #[track_caller]
    pub fn assert_whole(&self) {
        assert_eq!(self.share(|[_, green, _]| green < 130), 0.0, "a broken frame: {self:?}");
    }
}
