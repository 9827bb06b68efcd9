//! What a surface shows, as plain data in its buffer's pixels. Damage is the difference of two.

use super::symbols::Symbol;
use crate::artwork::{Picture, Wallpaper};
use crate::look::Rgba;

/// A rectangle of a buffer's pixels, by its edges.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Pixels {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Pixels {
    pub fn new(left: i32, top: i32, (width, height): (i32, i32)) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub fn size(self) -> (i32, i32) {
        (self.right - self.left, self.bottom - self.top)
    }

    pub fn within(self, other: Self) -> Option<Self> {
        let (left, right) = (self.left.max(other.left), self.right.min(other.right));
        let (top, bottom) = (self.top.max(other.top), self.bottom.min(other.bottom));
        (left < right && top < bottom).then_some(Self { left, top, right, bottom })
    }

    fn joined(self, other: Self) -> Self {
        let (left, right) = (self.left.min(other.left), self.right.max(other.right));
        Self { left, right, top: self.top.min(other.top), bottom: self.bottom.max(other.bottom) }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Paint {
    /// Opaque, through these colours from top to bottom.
    Gradient(&'static [Rgba]),
    /// Opaque.
    Wallpaper {
        wallpaper: Wallpaper,
        first_row: u16,
        brightness: u8,
    },
    /// Scaled to its area, with corners of this radius.
    Photo(Picture, u16),
    Rounded {
        colour: Rgba,
        radius: u16,
    },
    /// The outermost pixels of a rounded box.
    Ring {
        colour: Rgba,
        radius: u16,
        width: u16,
    },
    Picture {
        picture: Picture,
        opacity: u8,
    },
    Symbol {
        symbol: Symbol,
        colour: Rgba,
        degrees: i16,
        /// The width of its lines, in tenths of a pixel.
        line: u16,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Shape {
    pub paint: Paint,
    pub area: Pixels,
    /// The part of `area` that is painted.
    pub visible: Pixels,
}

/// The rectangle within which two lists of shapes look different.
pub fn difference(old: &[Shape], new: &[Shape]) -> Option<Pixels> {
    let gone = old.iter().filter(|shape| !new.contains(shape));
    let come = new.iter().filter(|shape| !old.contains(shape));
    gone.chain(come).map(|shape| shape.visible).reduce(Pixels::joined)
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Drawing {
    pub bounds: Pixels,
    /// Bottom first.
    pub shapes: Vec<Shape>,
    /// The next frame will differ, though nothing happens.
    pub is_moving: bool,
}

impl Drawing {
    pub fn new(size: (i32, i32)) -> Self {
        Self { bounds: Pixels::new(0, 0, size), shapes: Vec::new(), is_moving: false }
    }

    /// Paints all of it.
    pub fn cover(&mut self, paint: Paint) {
        self.shapes.push(Shape { paint, area: self.bounds, visible: self.bounds });
    }
}
