//! Reads the user's cursors on a thread, since a frame must not wait for a disk.

use crate::shell::geometry::LogicalPoint;
use crate::util::thread;
use calloop::ping::Ping;
use smithay::input::pointer::CursorIcon;
use std::sync::mpsc::{self, Receiver, Sender};
use tiny_skia::{IntSize, Pixmap};
use xcursor::CursorTheme;

/// A shape, and its size in pixels.
pub type Wanted = (CursorIcon, u32);
/// The pixels, blue first, the hotspot, and the size that they were drawn for.
pub type Drawn = (Pixmap, LogicalPoint, u32);

type Reader = (Sender<Wanted>, Receiver<(Wanted, Drawn)>);

pub struct Theme {
    name: String,
    wake: Ping,
    /// From the first request on. The thread ends with it.
    reader: Option<Reader>,
}

impl Theme {
    /// `wake` is pinged for each cursor that has been read.
    pub fn new(name: &str, wake: Ping) -> Self {
        let named = Some(name.to_owned()).filter(|name| !name.is_empty());
        let name = named.or_else(|| std::env::var("XCURSOR_THEME").ok());
        Self { name: name.unwrap_or("default".into()), wake, reader: None }
    }

    pub fn request(&mut self, wanted: Wanted) {
        let (requests, _) = self.reader.get_or_insert_with(|| {
            let (requests, requested) = mpsc::channel();
            let (sender, read) = mpsc::channel();
            let name = self.name.clone();
            let wake = self.wake.clone();
            let serve = move || {
                let theme = CursorTheme::load(&name);
                for found in requested.iter().filter_map(|it| Some((it, load(&theme, it)?))) {
                    let _ = sender.send(found);
                    wake.ping();
                }
            };
            thread::spawn_or_warn("cursors", serve);
            (requests, read)
        });
        let _ = requests.send(wanted);
    }

    /// Those that have been read since the last call. One that the theme lacks never comes.
    pub fn arrivals(&self) -> impl Iterator<Item = (Wanted, Drawn)> {
        self.reader.iter().flat_map(|(_, read)| read.try_iter())
    }
}

fn load(theme: &CursorTheme, (icon, pixels): Wanted) -> Option<Drawn> {
    let names = [icon.name()].into_iter().chain(icon.alt_names().iter().copied());
    let path = names.chain(["default", "left_ptr"]).find_map(|name| theme.load_icon(name))?;
    let images = xcursor::parser::parse_xcursor(&std::fs::read(path).ok()?)?;
    let image = images.into_iter().min_by_key(|image| image.size.abs_diff(pixels))?;
    // Despite the field's name, these are the file's bytes: blue first.
    let bytes = image.pixels_rgba;
    let pixmap = Pixmap::from_vec(bytes, IntSize::from_wh(image.width, image.height)?)?;
    Some((pixmap, (f64::from(image.xhot), f64::from(image.yhot)).into(), image.size))
}
