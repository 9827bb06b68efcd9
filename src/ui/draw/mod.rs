//! What a surface shows, as plain data: shapes to paint, and the targets that they stand for.

pub mod canvas;
pub mod symbols;

use super::views::Target;
use crate::artwork::text::Label;
use crate::artwork::{Artwork, Picture};
use symbols::Symbol;

/// Red, green, blue and alpha, not premultiplied.
pub type Rgba = [u8; 4];

pub const NIGHT: Rgba = [0x10, 0x14, 0x20, 255];
pub const PANEL: Rgba = [0x23, 0x28, 0x38, 255];
pub const BUTTON: Rgba = [0x39, 0x40, 0x56, 255];
pub const ACCENT: Rgba = [0x35, 0x7a, 0xe0, 255];
pub const DANGER: Rgba = [0xd4, 0x45, 0x3e, 255];
pub const GOOD: Rgba = [0x5f, 0xd3, 0x8d, 255];
pub const WHITE: Rgba = [255; 4];
/// The opacity of words that matter less.
pub const QUIET: u8 = 175;

pub const fn white(alpha: u8) -> Rgba {
    [255, 255, 255, alpha]
}

/// In logical pixels.
pub type Point = (f32, f32);

/// In logical pixels.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Area {
    pub x: f32,
    pub y: f32,
    pub w: f32,
    pub h: f32,
}

impl Area {
    pub fn new(x: f32, y: f32, w: f32, h: f32) -> Self {
        Self { x, y, w, h }
    }

    pub fn around((x, y): Point, w: f32, h: f32) -> Self {
        Self { x: x - w / 2.0, y: y - h / 2.0, w, h }
    }

    pub fn middle(self) -> Point {
        (self.x + self.w / 2.0, self.y + self.h / 2.0)
    }

    pub fn right(self) -> f32 {
        self.x + self.w
    }

    pub fn bottom(self) -> f32 {
        self.y + self.h
    }

    pub fn inset(self, x: f32, y: f32) -> Self {
        Self::around(self.middle(), self.w - 2.0 * x, self.h - 2.0 * y)
    }

    pub fn contains(self, (x, y): Point) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }
}

/// A rectangle of a buffer's pixels, by its edges.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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

#[derive(Debug, Clone, PartialEq)]
pub enum Paint {
    /// Opaque, through these colours from top to bottom.
    Gradient(&'static [Rgba]),
    Rounded {
        colour: Rgba,
        radius: f32,
    },
    Picture {
        picture: Picture,
        opacity: u8,
    },
    Symbol {
        symbol: Symbol,
        colour: Rgba,
        degrees: f32,
        line_width: f32,
    },
    /// Makes all that is beneath it this opaque.
    Fade(u8),
}

#[derive(Debug, Clone, PartialEq)]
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

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Centre,
    /// Centred from side to side, with the first line at the top.
    Top,
}

/// A size in logical pixels, an opacity, and where text lies in its area.
#[derive(Clone, Copy)]
pub struct TextStyle(pub f32, pub u8, pub Align);

pub struct Drawing<'a> {
    pub artwork: &'a Artwork,
    pub bounds: Area,
    pub scale: f32,
    /// Bottom first.
    pub shapes: Vec<Shape>,
    /// Bottom first.
    pub targets: Vec<(Target, Area)>,
    clip: Pixels,
}

impl<'a> Drawing<'a> {
    pub fn new(artwork: &'a Artwork, (width, height): (u32, u32), scale: f32) -> Self {
        let bounds = Area::new(0.0, 0.0, width as f32, height as f32);
        let clip = Pixels::new(0, 0, (0, 0));
        let mut drawing =
            Self { artwork, bounds, scale, shapes: Vec::new(), targets: Vec::new(), clip };
        drawing.clip_to(bounds);
        drawing
    }

    /// Holds for the shapes that follow.
    pub fn clip_to(&mut self, area: Area) {
        self.clip = self.pixels_of(area);
    }

    /// Sizes are rounded apart from places, so that nothing changes size as it scrolls.
    pub fn pixels_of(&self, area: Area) -> Pixels {
        let whole = |length: f32| (length * self.scale).round() as i32;
        Pixels::new(whole(area.x), whole(area.y), (whole(area.w), whole(area.h)))
    }

    pub fn paint(&mut self, paint: Paint, area: Area) {
        self.push(paint, self.pixels_of(area));
    }

    fn push(&mut self, paint: Paint, area: Pixels) {
        if let Some(visible) = area.within(self.clip) {
            self.shapes.push(Shape { paint, area, visible });
        }
    }

    pub fn target(&mut self, target: Target, area: Area) {
        self.targets.push((target, area));
    }

    pub fn rounded(&mut self, area: Area, radius: f32, colour: Rgba) {
        self.paint(Paint::Rounded { colour, radius: radius * self.scale }, area);
    }

    /// With ends as round as they can be.
    pub fn pill(&mut self, area: Area, colour: Rgba) {
        self.rounded(area, area.h, colour);
    }

    pub fn symbol(&mut self, symbol: Symbol, middle: Point, side: f32, colour: Rgba) {
        self.turned_symbol(symbol, middle, side, colour, 0.0);
    }

    pub fn turned_symbol(
        &mut self,
        symbol: Symbol,
        middle: Point,
        side: f32,
        colour: Rgba,
        degrees: f32,
    ) {
        let line_width = (side / 12.0).min(3.0) * self.scale;
        self.paint(
            Paint::Symbol { symbol, colour, degrees, line_width },
            Area::around(middle, side, side),
        );
    }

    pub fn picture(&mut self, picture: Picture, area: Area, opacity: u8) {
        let Pixels { left, top, .. } = self.pixels_of(area);
        let size = (picture.pixmap().width() as i32, picture.pixmap().height() as i32);
        self.push(Paint::Picture { picture, opacity }, Pixels::new(left, top, size));
    }

    /// As many lines as fit `area`. Returns their width.
    pub fn text(
        &mut self,
        words: &str,
        area: Area,
        TextStyle(size, opacity, align): TextStyle,
    ) -> f32 {
        let lines = (area.h / (size * crate::artwork::text::LINE_PITCH)) as usize;
        let label = Label::new(words, size * self.scale, area.w * self.scale, lines);
        let Some(picture) = self.artwork.label(&label).ready() else { return 0.0 };
        let (pixmap, margin) = (picture.pixmap(), label.overhang() / self.scale);
        let (width, height) =
            (pixmap.width() as f32 / self.scale, pixmap.height() as f32 / self.scale);
        let mut place = Area::around(area.middle(), width, height);
        match align {
            Align::Left => place.x = area.x - margin,
            Align::Top => place.y = area.y - margin,
            Align::Centre => {}
        }
        self.picture(picture, place, opacity);
        width - 2.0 * margin
    }

    /// Fades all that was drawn so far.
    pub fn fade(&mut self, opacity: f32) {
        if opacity < 1.0 {
            self.paint(Paint::Fade((opacity * 255.0) as u8), self.bounds);
        }
    }
}
