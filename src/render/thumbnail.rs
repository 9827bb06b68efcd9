//! Reduces a window's picture to one pixel for each cell of a thumbnail.

use super::element::{Element, Pixels};
use super::offscreen::OffscreenBuffer;
use super::readback::Download;
use crate::rotation::readiness::thumbnail::CELL;
use anyhow::Result;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::utils::{Physical, Point, Size};
use std::time::Duration;

/// Of a larger window, only the top left is seen.
const MOST_CELLS: i32 = 256;

/// `elements` make a picture of `size`. Returns the number of columns, and the cells.
pub fn sample(
    renderer: &mut GlesRenderer,
    elements: &[Element],
    size: Size<i32, Physical>,
    now: Duration,
) -> Result<(usize, Download)> {
    let cells = |side: i32| (side / CELL).clamp(1, MOST_CELLS);
    let reduced: Vec<_> = elements.iter().filter_map(reduce).collect();
    let grid = (cells(size.w), cells(size.h)).into();
    let mut picture = OffscreenBuffer::of(renderer, &reduced, grid)?;
    Ok((grid.w as usize, Download::start(renderer, &mut picture, now)?))
}

/// The part that is sampled is moved to whole cells, so that it does not depend on the size.
fn reduce(element: &Element) -> Option<Element> {
    let nearest = |at: Point<i32, Physical>| at.to_f64().downscale(f64::from(CELL)).to_i32_round();
    let Pixels { loc, size } = element.area;
    let area = Pixels::from_extremities(nearest(loc), nearest(loc + size));
    let source = element.source_for(area.upscale(CELL));
    (!area.is_empty()).then(|| Element { area, source, opaque: Vec::new(), ..element.clone() })
}
