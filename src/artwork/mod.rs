//! Text and app icons as pictures, for the compositor and the UI alike. Whatever needs a file is
//! made on a thread, and the event loop is woken when it is ready.

mod cache;
mod glyphs;
pub mod icons;
pub mod text;

pub use cache::{Lookup, Picture};

use cache::PictureCache;
use calloop::ping::Ping;
use icons::Icon;
use std::cell::RefCell;
use text::{Label, Typesetter};

/// How many bytes of pictures are kept while nothing shows them.
const SPARE_LABELS: usize = 1 << 20;
const SPARE_ICONS: usize = 6 << 20;

pub struct Artwork {
    built_in_font: RefCell<Typesetter>,
    labels: PictureCache<Label>,
    icons: Option<PictureCache<Icon>>,
    waker: Ping,
}

impl Artwork {
    pub fn new(waker: Ping) -> Self {
        let labels = PictureCache::new("fonts", SPARE_LABELS, waker.clone(), || {
            let mut typesetter = Typesetter::with_system_fonts();
            Box::new(move |label| typesetter.set(label))
        });
        Self { built_in_font: RefCell::new(Typesetter::new()), labels, icons: None, waker }
    }

    /// Icons are decoded by another run of this program, so only `upright` itself can have them.
    pub fn enable_icons(&mut self) {
        self.icons = Some(PictureCache::new("icons", SPARE_ICONS, self.waker.clone(), || {
            let mut decoder = icons::Decoder::default();
            Box::new(move |icon| decoder.decode(icon))
        }));
    }

    /// Text that the built-in font covers is never pending.
    pub fn label(&self, label: &Label) -> Lookup {
        if let Some(known) = self.labels.known(label) {
            return known;
        }
        if text::is_built_in(&label.words) {
            return self.labels.insert(label, self.built_in_font.borrow_mut().set(label));
        }
        self.labels.request(label)
    }

    pub fn icon(&self, icon: &Icon) -> Lookup {
        let Some(icons) = &self.icons else { return Lookup::Missing };
        icons.known(icon).unwrap_or_else(|| icons.request(icon))
    }

    /// Call when an install may have brought them.
    pub fn retry_missing_icons(&self) {
        if let Some(icons) = &self.icons {
            icons.retry_missing();
        }
    }
}
