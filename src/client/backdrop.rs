//! The wallpaper that each output shows. One stays until the next is ready.

use crate::artwork::icons::Photo;
use crate::artwork::{Artwork, Lookup, Wallpaper};
use crate::ipc::status::Status;
use std::collections::BTreeMap;
use std::time::Duration;

#[derive(Default)]
pub struct Backdrops {
    /// By the output's name.
    shown: BTreeMap<String, Wallpaper>,
    edition: u64,
    /// Since when an output has had none, and waited for one.
    waiting_since: Option<Duration>,
    /// The file that could not be shown.
    failure: Option<String>,
}

impl Backdrops {
    /// Call when the file may have come, or changed.
    pub fn look_again(&mut self) {
        self.edition += 1;
    }

    /// Returns the file's path if it has newly failed.
    pub fn refresh(&mut self, status: &Status, artwork: &Artwork, now: Duration) -> Option<String> {
        let (mut old, mut is_waiting, mut failure) = (std::mem::take(&mut self.shown), false, None);
        let outputs = status.outputs.iter().filter(|output| output.enabled);
        for (output, path) in outputs.filter_map(|it| Some((it, status.wallpaper.as_ref()?))) {
            let size = (output.width as u16, output.height as u16);
            let wallpaper = match artwork.wallpaper(&Photo {
                path: path.into(),
                size,
                edition: self.edition,
            }) {
                Lookup::Ready(wallpaper) => Some(wallpaper),
                Lookup::Pending => {
                    is_waiting |= !old.contains_key(&output.name);
                    failure = self.failure.clone();
                    old.remove(&output.name)
                }
                Lookup::Missing => {
                    failure = Some(path.clone());
                    None
                }
            };
            self.shown.extend(wallpaper.map(|it| (output.name.clone(), it)));
        }
        self.waiting_since = is_waiting.then(|| self.waiting_since.unwrap_or(now));
        let known = std::mem::replace(&mut self.failure, failure.clone());
        failure.filter(|path| known.as_ref() != Some(path))
    }

    pub fn on(&self, output: &str) -> Option<Wallpaper> {
        self.shown.get(output).cloned()
    }

    /// Until when a first picture had better wait, or the wallpaper would flash in.
    pub fn awaited_until(&self, patience: Duration, now: Duration) -> Option<Duration> {
        self.waiting_since.map(|since| since + patience).filter(|until| now < *until)
    }
}
