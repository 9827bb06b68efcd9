//! A window's picture as a coarse grid of colours, and what that tells of its progress.

use std::ops::Range;

/// The side of a cell, in logical pixels. It is the same at any size of the window, so that two
/// thumbnails agree cell for cell where the window has not changed.
pub const CELL: i32 = 16;
/// The share of a window from which a change is large: more than a caret or a scroll bar.
pub const LARGE: f64 = 0.03;

/// The share of a window from which holes are a gap: less than the room of a bar.
const GAP: f64 = 0.01;
/// Levels of a channel within which two cells look the same.
const TOLERANCE: u8 = 8;
/// The same for a change that is too faint to wait for. Sharpening a page's thin rules moves a
/// cell's mean by less than this, and sharpening its text by more.
const FAINT: u8 = 11;
/// The share of one colour from which a picture is mostly empty.
const EMPTY: f64 = 0.9;
/// The same for padding. It is less, since a toolbar that is laid out already may cross it.
const PADDING: f64 = 0.8;
/// The share of its content that an old layout has kept in place.
const KEPT: f64 = 0.6;

/// Premultiplied, with alpha last.
type Cell = [u8; 4];

#[derive(Debug, Clone, PartialEq)]
pub struct Thumbnail {
    columns: usize,
    rows: usize,
    cells: Vec<Cell>,
}

/// Columns and rows.
type Part = (Range<usize>, Range<usize>);

fn are_within(levels: u8, a: Cell, b: Cell) -> bool {
    a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= levels)
}

fn are_alike(a: Cell, b: Cell) -> bool {
    are_within(TOLERANCE, a, b)
}

/// Of nothing, it is 0.
fn share_of(answers: impl Iterator<Item = bool>) -> f64 {
    let (mut yes, mut all) = (0, 0);
    for answer in answers {
        yes += u32::from(answer);
        all += 1;
    }
    f64::from(yes) / f64::from(all.max(1))
}

impl Thumbnail {
    /// From whole rows of four bytes a cell.
    pub fn new(columns: usize, bytes: &[u8]) -> Self {
        let cells = bytes.as_chunks().0.to_vec();
        Self { columns, rows: cells.len() / columns.max(1), cells }
    }

    fn whole(&self) -> Part {
        (0..self.columns, 0..self.rows)
    }

    fn cells_in(&self, (columns, rows): Part) -> impl Iterator<Item = Cell> {
        rows.flat_map(move |row| self.cells[row * self.columns..][columns.clone()].iter().copied())
    }

    /// The median of each channel.
    fn usual_colour(&self, part: Part) -> Cell {
        std::array::from_fn(|channel| {
            let mut levels: Vec<u8> = self.cells_in(part.clone()).map(|it| it[channel]).collect();
            levels.sort_unstable();
            levels.get(levels.len() / 2).copied().unwrap_or_default()
        })
    }

    fn share_like(&self, colour: Cell, part: Part) -> f64 {
        share_of(self.cells_in(part).map(|cell| are_alike(cell, colour)))
    }

    pub fn is_mostly_empty(&self) -> bool {
        self.share_like(self.usual_colour(self.whole()), self.whole()) >= EMPTY
    }

    /// Whether most of it can be seen through.
    pub fn is_hollow(&self) -> bool {
        self.share_like([0; 4], self.whole()) > 0.5
    }

    pub fn differs_much_from(&self, other: &Self) -> bool {
        let changes = self.cells.iter().zip(&other.cells).map(|(a, b)| !are_within(FAINT, *a, *b));
        self.whole() != other.whole() || share_of(changes) >= LARGE
    }

    /// Whether more can be seen through it than through the picture `before` the resize.
    pub fn has_gap(&self, before: &Self) -> bool {
        let holes = |picture: &Self| picture.share_like([0; 4], picture.whole());
        holes(self) >= holes(before) + GAP
    }

    /// Whether it is still the picture from `before`, padded with one colour where it has grown.
    pub fn is_old_layout(&self, before: &Self) -> bool {
        let columns = self.columns.min(before.columns);
        let rows = self.rows.min(before.rows);
        let last_of = |length: usize| length - length.div_ceil(6)..length;
        // The old edge may cross the first new cell.
        let beyond = |old: usize, new: usize| new.min(old + 1)..new;
        let right = ((beyond(columns, self.columns), 0..self.rows), (last_of(columns), 0..rows));
        let below = ((0..self.columns, beyond(rows, self.rows)), (0..columns, last_of(rows)));
        [right, below].into_iter().any(|(new_room, old_edge)| {
            let padding = self.usual_colour(new_room.clone());
            let common = (0..columns, 0..rows);
            let pairs = before.cells_in(common.clone()).zip(self.cells_in(common));
            let content = pairs.filter(|(old, _)| !are_alike(*old, padding));
            // A page that was empty up to its edge rightly goes on so.
            self.share_like(padding, new_room) >= PADDING
                && before.share_like(padding, old_edge) < EMPTY
                && share_of(content.map(|(old, new)| are_alike(old, new))) >= KEPT
        })
    }
}
