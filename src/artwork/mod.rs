//! Text, app icons and photos as pictures, for the compositor and the UI alike. Whatever needs a file is
//! made on a thread, and the event loop is woken when it is ready.

mod cache;
mod glyphs;
mod halo;
pub mod icons;
mod shaped;
pub mod text;
mod wallpaper;

pub use cache::{Lookup, Picture};
pub use shaped::Shaped;
pub use wallpaper::Wallpaper;

use cache::{Cache, Cached};
use calloop::ping::Ping;
use icons::{Icon, IconSource, Photo, Request};
use std::cell::RefCell;
use std::sync::Arc;
use text::{Label, Typesetter};

/// How many bytes of pictures are kept while nothing shows them.
const SPARE_LABELS: usize = 1 << 20;
const SPARE_ICONS: usize = 4 << 20;
const SPARE_PHOTOS: usize = 3 << 20;
/// Only what is remembered of those that failed.
const SPARE_WALLPAPERS: usize = 8 << 10;

pub struct Artwork {
    built_in_font: RefCell<Typesetter>,
    texts: Cache<TextJob, Typeset>,
    icons: Option<Cache<Icon, Picture>>,
    /// Apart from the icons, which a slow one would hold up.
    photos: Option<Cache<Photo, Picture>>,
    wallpapers: Cache<Photo, Wallpaper>,
    waker: Ping,
}

/// Both need the fonts, so they share a thread.
#[derive(Clone, PartialEq, Eq, Hash)]
enum TextJob {
    Shape(String),
    Set(Label),
}

#[derive(Clone)]
enum Typeset {
    Shaped(Arc<Shaped>),
    Picture(Picture),
}

impl TextJob {
    fn run(&self, typesetter: &mut Typesetter) -> Option<Typeset> {
        Some(match self {
            Self::Shape(words) => Typeset::Shaped(Arc::new(typesetter.shape(words))),
            Self::Set(label) => Typeset::Picture(Picture::new(typesetter.set(label)?)),
        })
    }
}

impl Cached for Typeset {
    fn spare_bytes(&self) -> Option<usize> {
        match self {
            Self::Shaped(shaped) => (Arc::strong_count(shaped) == 1).then(|| shaped.bytes()),
            Self::Picture(picture) => picture.spare_bytes(),
        }
    }
}

impl Artwork {
    pub fn new(waker: Ping) -> Self {
        let texts = Cache::new("fonts", SPARE_LABELS, waker.clone(), || {
            let mut typesetter = Typesetter::with_system_fonts();
            Box::new(move |job: &TextJob| job.run(&mut typesetter))
        });
        let wallpapers = Cache::new("wallpaper", SPARE_WALLPAPERS, waker.clone(), || {
            Box::new(|photo: &Photo| {
                let warn = |error: &_| tracing::warn!("cannot show {:?}: {error:#}", photo.path);
                Wallpaper::load(photo).inspect_err(warn).ok()
            })
        });
        let built_in_font = RefCell::new(Typesetter::new());
        Self { built_in_font, texts, icons: None, photos: None, wallpapers, waker }
    }

    /// Icons are decoded by another run of this program, so only `upright` itself can have them.
    pub fn enable_icons(&mut self) {
        self.icons = Some(Cache::new("icons", SPARE_ICONS, self.waker.clone(), || {
            let mut decoder = icons::Decoder::default();
            Box::new(move |icon: &Icon| {
                decoder.decode(&Request::Icon(icon.clone())).map(Picture::new)
            })
        }));
        self.photos = Some(Cache::new("photos", SPARE_PHOTOS, self.waker.clone(), || {
            let mut decoder = icons::Decoder::default();
            Box::new(move |photo: &Photo| {
                decoder.decode(&Request::Photo(photo.clone())).map(Picture::new)
            })
        }));
    }

    pub fn label(&self, label: &Label) -> Lookup {
        match self.typeset(&TextJob::Set(label.clone()), &label.words) {
            Lookup::Ready(Typeset::Picture(picture)) => Lookup::Ready(picture),
            Lookup::Pending => Lookup::Pending,
            _ => Lookup::Missing,
        }
    }

    /// For measuring, with whether it is final. Until the fonts are read, the built-in one stands in.
    pub fn shaped(&self, words: &str) -> (Arc<Shaped>, bool) {
        let words = text::printable(words);
        match self.typeset(&TextJob::Shape(words.clone()), &words) {
            Lookup::Ready(Typeset::Shaped(shaped)) => (shaped, true),
            other => {
                let stand_in = self.built_in_font.borrow_mut().shape(&words);
                (Arc::new(stand_in), !matches!(other, Lookup::Pending))
            }
        }
    }

    /// Text that the built-in font covers is never pending.
    fn typeset(&self, job: &TextJob, words: &str) -> Lookup<Typeset> {
        if let Some(known) = self.texts.known(job) {
            return known;
        }
        if text::is_built_in(words) {
            return self.texts.insert(job, job.run(&mut self.built_in_font.borrow_mut()));
        }
        self.texts.request(job)
    }

    pub fn icon(&self, icon: &Icon) -> Lookup {
        let Some(icons) = &self.icons else { return Lookup::Missing };
        if icon.source == IconSource::Name(String::new()) {
            return Lookup::Missing;
        }
        icons.get(icon)
    }

    pub fn photo(&self, photo: &Photo) -> Lookup {
        self.photos.as_ref().map_or(Lookup::Missing, |photos| photos.get(photo))
    }

    /// `photo` has the panel's size.
    pub fn wallpaper(&self, photo: &Photo) -> Lookup<Wallpaper> {
        self.wallpapers.get(photo)
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.texts.has_pending()
    }

    /// Call when an install may have brought them.
    pub fn retry_missing_icons(&self) {
        if let Some(icons) = &self.icons {
            icons.retry_missing();
        }
    }
}
