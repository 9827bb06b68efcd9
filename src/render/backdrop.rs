//! The colour that fills whatever a turning picture leaves uncovered.

use super::element::{Element, Fill};
use super::offscreen::OffscreenBuffer;
use super::readback::Download;
use crate::config::values::Colour;
use anyhow::Result;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture};
use smithay::utils::Rectangle;
use std::time::Duration;

/// The picture is sampled on a grid of this many points a side.
const GRID: usize = 32;
/// Levels of a channel. The corners are a quarter of the panel at most, so the brightness of the
/// whole changes by a quarter of this.
const TOLERANCE: u8 = 32;

/// The bytes are for [`of_samples`].
pub fn sample(
    renderer: &mut GlesRenderer,
    picture: &GlesTexture,
    now: Duration,
) -> Result<Download> {
    let area = Rectangle::from_size((GRID as i32, GRID as i32).into());
    let mut samples = OffscreenBuffer::new(renderer, area.size)?;
    let reduced = Element::new(Id::new(), Fill::Texture(picture.clone()), area, true);
    samples.paint(renderer, &[reduced], Colour([0; 3]))?;
    Download::start(renderer, &mut samples, now)
}

/// The picture's usual colour, such as its paper's, where that keeps the brightness level; else
/// its mean.
pub fn of_samples(bytes: &[u8]) -> Colour {
    let levels = [2, 1, 0].map(|channel| {
        let mut levels: Vec<u8> = bytes.chunks(4).map(|bgra| bgra[channel]).collect();
        levels.sort_unstable();
        levels
    });
    let median = levels.each_ref().map(|levels| levels[levels.len() / 2]);
    let mean = levels.each_ref().map(|levels| {
        (levels.iter().map(|level| usize::from(*level)).sum::<usize>() / levels.len()) as u8
    });
    let is_level = median.iter().zip(mean).all(|(median, mean)| median.abs_diff(mean) <= TOLERANCE);
    Colour(if is_level { median } else { mean })
}
