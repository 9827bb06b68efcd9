//! A view becomes shapes.

use super::node::{Backdrop, Content, Fill, Image, Text};
use super::shape::{Drawing, Paint, Pixels, Shape};
use super::symbols::{self, Symbol};
use super::{Area, Point, View};
use crate::artwork::icons::{Icon, IconSource, Photo};
use crate::artwork::text::{Align, Label};
use crate::artwork::{Artwork, Lookup, Picture};
use crate::look::{Look, Rgba, Scheme, Tone};
use std::time::Duration;

const FOCUS_RING: f32 = 3.0;
/// Icons this far beyond a list's edge are decoded before they come into view.
const LOOK_AHEAD: f32 = 300.0;
const FAINT: u8 = 80;
/// What is touched gets this where its ink is white, which a veil would weaken.
const SHADE: Rgba = [0, 0, 0, 48];

struct Painter<'a> {
    drawing: Drawing,
    look: Look,
    artwork: &'a Artwork,
    scale: f32,
    now: Duration,
    clip: Pixels,
    /// Nothing lies between the wallpaper and what is painted next.
    is_on_wallpaper: bool,
    touched: Vec<usize>,
    focused: Option<usize>,
    /// The icons that are nearly in view.
    coming: Vec<Icon>,
}

impl<A: Clone> View<A> {
    pub fn paint(&self, scale: f32, artwork: &Artwork, now: Duration) -> Drawing {
        let (width, height) = self.size();
        let whole = |length: u32| (length as f32 * scale).round() as i32;
        let drawing = Drawing::new((whole(width), whole(height)));
        let mut painter = Painter {
            clip: drawing.bounds,
            is_on_wallpaper: false,
            drawing: Drawing { is_moving: self.is_coasting(now), ..drawing },
            look: self.layout.look,
            artwork,
            scale,
            now,
            touched: self.touched(now),
            focused: self.focused(),
            coming: Vec::new(),
        };
        if !self.layout.nodes.is_empty() {
            self.paint_node(&mut painter, 0, (0.0, 0.0), 0);
        }
        // Asked for last, so that those in view are decoded first.
        for icon in &painter.coming {
            artwork.icon(icon);
        }
        painter.drawing
    }

    /// `target` is the nearest node with an action above it.
    fn paint_node(&self, painter: &mut Painter, index: usize, shift: Point, target: usize) {
        let (node, across) = (&self.layout.nodes[index], shift.0 + self.swiped(index));
        let area = Area { x: node.area.x + across, y: node.area.y + shift.1, ..node.area };
        if painter.pixels(area.grown(LOOK_AHEAD)).within(painter.clip).is_none() {
            return;
        }
        let target = if node.action.is_some() { index } else { target };
        if painter.pixels(area.grown(FOCUS_RING)).within(painter.clip).is_some() {
            node.part.fill.iter().for_each(|fill| painter.fill(fill, area));
            if let Some(radius) = node.part.highlight {
                painter.highlight(target, node.part.fill.as_ref(), area, radius);
            }
            painter.content(&node.part.content, area);
        } else if let Content::Icon { source, .. } = &node.part.content {
            painter.coming.push(painter.icon_for(source, area));
        }
        let (outer, was_on_wallpaper) = (painter.clip, painter.is_on_wallpaper);
        if node.part.clips() {
            let Some(inner) = painter.pixels(area).within(outer) else { return };
            painter.clip = inner;
        }
        if let Some(fill) = &node.part.fill {
            painter.is_on_wallpaper = matches!(fill, Fill::Wallpaper(..));
        }
        // By whole pixels, so that nothing shimmers.
        let offset = (self.offset(index, painter.now) * painter.scale).round() / painter.scale;
        for child in self.layout.children(index) {
            self.paint_node(painter, child, (across, shift.1 - offset), target);
        }
        painter.clip = outer;
        painter.is_on_wallpaper = was_on_wallpaper;
    }
}

impl Painter<'_> {
    /// Sizes are rounded apart from places, so that nothing changes size as it scrolls.
    fn pixels(&self, area: Area) -> Pixels {
        let whole = |length: f32| (length * self.scale).round() as i32;
        Pixels::new(whole(area.x), whole(area.y), (whole(area.w), whole(area.h)))
    }

    fn colour(&self, tone: Tone) -> Rgba {
        let is_ink = matches!(tone, Tone::Text | Tone::Quiet | Tone::Warning | Tone::Good);
        tone.colour(if self.is_on_wallpaper && is_ink { Scheme::Dark } else { self.look.scheme })
    }

    fn length(&self, length: f32) -> u16 {
        (length * self.scale).round() as u16
    }

    fn push(&mut self, paint: Paint, area: Pixels) {
        if let Some(visible) = area.within(self.clip) {
            self.drawing.shapes.push(Shape { paint, area, visible });
        }
    }

    fn rounded(&mut self, colour: Rgba, area: Area, radius: f32) {
        self.push(Paint::Rounded { colour, radius: self.length(radius) }, self.pixels(area));
    }

    fn fill(&mut self, fill: &Fill, area: Area) {
        match *fill {
            Fill::Wallpaper(Backdrop { ref wallpaper, top, brightness }) => {
                let (wallpaper, first_row) = (wallpaper.clone(), self.length(top));
                self.push(Paint::Wallpaper { wallpaper, first_row, brightness }, self.pixels(area))
            }
            Fill::Rounded(Tone::Veil, radius) if self.is_on_wallpaper => {
                self.rounded(self.look.colour(Tone::Frost), area, radius)
            }
            Fill::Sky => self.push(Paint::Gradient(self.look.scheme.sky()), self.pixels(area)),
            Fill::Rounded(tone, radius) => self.rounded(self.colour(tone), area, radius),
            Fill::Plate(radius) => {
                let rim = self.scale.round().max(1.0) / self.scale;
                self.rounded(self.look.colour(Tone::Button), area, radius);
                self.rounded(self.look.colour(Tone::Panel), area.grown(-rim), radius - rim);
            }
        }
    }

    fn highlight(&mut self, target: usize, fill: Option<&Fill>, area: Area, radius: f32) {
        if self.touched.contains(&target) {
            let is_strong =
                matches!(fill, Some(Fill::Rounded(tone, _)) if tone.ink() == Tone::White);
            self.rounded(
                if is_strong { SHADE } else { self.look.colour(Tone::Veil) },
                area,
                radius,
            );
        }
        if self.focused == Some(target) {
            let ring = Paint::Ring {
                colour: self.look.colour(Tone::Text),
                radius: self.length(radius + FOCUS_RING),
                width: self.length(FOCUS_RING - 1.0),
            };
            self.push(ring, self.pixels(area.grown(FOCUS_RING)));
        }
    }

    fn content(&mut self, content: &Content, area: Area) {
        match content {
            Content::None => {}
            Content::Text(text) => self.text(text, area, 255),
            Content::Symbol(symbol, tone, degrees) => self.symbol(*symbol, *tone, *degrees, area),
            Content::Spinner => {
                let degrees = (self.now.subsec_millis() * 360 / 1000) as i16;
                self.symbol(symbols::SPINNER, Tone::Text, degrees, area);
                self.drawing.is_moving = true;
            }
            Content::Icon { source, name, is_faint } => {
                self.icon(source, name, area, if *is_faint { FAINT } else { 255 })
            }
            Content::Image(image, radius) => self.image(image, *radius, area),
        }
    }

    fn symbol(&mut self, symbol: Symbol, tone: Tone, degrees: i16, area: Area) {
        let line = self.length(10.0 * (area.w / 12.0).min(3.0));
        let colour = self.colour(tone);
        self.push(Paint::Symbol { symbol, colour, degrees, line }, self.pixels(area));
    }

    fn picture(&mut self, picture: Picture, area: Area, opacity: u8) {
        let Pixels { left, top, .. } = self.pixels(area);
        let size = (picture.pixmap().width() as i32, picture.pixmap().height() as i32);
        self.push(Paint::Picture { picture, opacity }, Pixels::new(left, top, size));
    }

    fn text(&mut self, text: &Text, area: Area, opacity: u8) {
        let mut label = label(text, area, self.look, self.scale);
        // An initial has a plate of its own.
        if self.is_on_wallpaper && text.tone != Tone::White {
            label.colour = self.colour(text.tone);
            label.has_halo = true;
        }
        let Some(picture) = self.artwork.label(&label).ready() else { return };
        let margin = label.overhang() / self.scale;
        let width = picture.pixmap().width() as f32 / self.scale;
        let x = match label.align {
            Align::Left => area.x - margin,
            Align::Centre => area.middle().0 - width / 2.0,
            Align::Right => area.right() + margin - width,
        };
        let height = picture.pixmap().height() as f32 / self.scale;
        let y = if text.is_in_middle { area.middle().1 - height / 2.0 } else { area.y - margin };
        self.picture(picture, Area { x, y, ..area }, opacity);
    }

    fn image(&mut self, image: &Image, radius: f32, area: Area) {
        let picture = match image {
            Image::Pixels(picture) => Some(picture.clone()),
            Image::File(path) => {
                let size = (self.length(area.w), self.length(area.h));
                self.artwork.photo(&Photo { path: path.clone(), size, edition: 0 }).ready()
            }
        };
        match picture {
            Some(picture) => {
                self.push(Paint::Photo(picture, self.length(radius)), self.pixels(area))
            }
            None => self.rounded(self.look.colour(Tone::Veil), area, radius),
        }
    }

    fn icon_for(&self, source: &IconSource, area: Area) -> Icon {
        Icon { source: source.clone(), size: self.length(area.w) }
    }

    fn icon(&mut self, source: &IconSource, name: &str, area: Area, opacity: u8) {
        let (plate, radius) = (area.grown(-area.w / 16.0), area.w / 4.5);
        match self.artwork.icon(&self.icon_for(source, area)) {
            Lookup::Ready(picture) => self.picture(picture, area, opacity),
            _ if name.is_empty() => {}
            Lookup::Pending => self.rounded(self.look.colour(Tone::Veil), plate, radius),
            Lookup::Missing => {
                let tone = Tone::Initial(name.bytes().map(usize::from).sum());
                let [r, g, b, _] = self.look.colour(tone);
                self.rounded([r, g, b, opacity], plate, radius);
                let initial: String = name.chars().take(1).flat_map(char::to_uppercase).collect();
                // It is a picture, and does not grow with the text.
                let text = Text::new(initial, area.w * 0.47 / self.look.text_scale);
                self.text(&text.tone(tone.ink()).in_middle(), area, opacity);
            }
        }
    }
}

pub(super) fn label(text: &Text, area: Area, look: Look, scale: f32) -> Label {
    // The layout has rounded its width.
    let width = (area.w + 1.0) * scale;
    let size = text.size * look.text_scale * scale;
    let mut label = Label::new(&text.words, size, width, text.most_lines);
    label.colour = look.colour(text.tone);
    label.fit = text.fit;
    label.align = match text.align {
        Align::Left if look.words.is_right_to_left() => Align::Right,
        align => align,
    };
    label
}
