//! The things that the compositor draws itself, described but not yet painted.

use super::{Content, Scene};
use crate::artwork::icons::{Icon, IconSource};
use crate::artwork::text::{LINE_PITCH, Label};
use crate::artwork::{Artwork, Picture};
use crate::config::values::Colour;
use smithay::utils::{Logical, Size};

pub const SURFACE: Colour = Colour([0x2b, 0x30, 0x3b]);
pub const DEEP: Colour = Colour([0x16, 0x19, 0x20]);
pub const ACCENT: Colour = Colour([0x35, 0x7a, 0xe0]);
pub const WARNING: Colour = Colour([0x9c, 0x2f, 0x2a]);
pub const MUTED: Colour = Colour([0x9a, 0xa3, 0xb5]);
/// Between a plate's sides and its text.
const PADDING: i32 = 12;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Art {
    /// Draws nothing; only takes input.
    Blank,
    Solid(Colour),
    /// A rounded box, with the text centred on it.
    Plate(Colour, Text),
    Text(Text),
    /// A round button with a sign on it.
    Badge(Colour, Sign),
    /// The icon of the app with this id.
    AppIcon(String),
    /// What [`Scene::fetch_pictures`] makes of text and icons: a picture, once it is ready, in the
    /// middle of an optional plate.
    Picture {
        plate: Option<Colour>,
        picture: Option<Picture>,
    },
}

impl Scene {
    /// A picture that becomes ready changes the scene, and so is drawn.
    pub fn fetch_pictures(&mut self, artwork: &Artwork) {
        for item in &mut self.0 {
            let Content::Art { art, size, .. } = &mut item.content else { continue };
            let scale = item.placement.geometry.scale as f32;
            let (plate, lookup) = match &*art {
                Art::Text(text) => (None, artwork.label(&text.label(*size, 0, scale))),
                Art::Plate(colour, text) => {
                    (Some(*colour), artwork.label(&text.label(*size, PADDING, scale)))
                }
                Art::AppIcon(id) => {
                    let size = (size.w as f32 * scale).round() as u16;
                    (None, artwork.icon(&Icon { source: IconSource::AppId(id.clone()), size }))
                }
                _ => continue,
            };
            *art = match (plate, lookup.ready()) {
                (None, None) => Art::Blank,
                (plate, picture) => Art::Picture { plate, picture },
            };
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Text {
    /// Wrapped at spaces, and cut short where it does not fit.
    pub words: String,
    /// In logical pixels.
    pub size: u8,
}

impl Text {
    pub fn new(words: &str, size: u8) -> Self {
        Self { words: words.chars().take(600).collect(), size }
    }

    fn label(&self, room: Size<i32, Logical>, padding: i32, scale: f32) -> Label {
        let (size, width) = (f32::from(self.size), (room.w - 2 * padding) as f32);
        let lines = (room.h as f32 / (size * LINE_PITCH)) as usize;
        Label::new(&self.words, size * scale, width * scale, lines)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sign {
    Rotate,
    Close,
    Resize,
}
