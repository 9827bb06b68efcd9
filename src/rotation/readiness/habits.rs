//! What is known of a window from before a resize: whether it moves, and how it last resized.

use super::Flaw;
use super::thumbnail::LARGE;
use std::collections::{HashMap, VecDeque};
use std::time::Duration;

/// A window moves by itself if it has drawn this many frames within one of the times below. That
/// of a video is longer, since a heavy one has few frames.
const FRAMES: usize = 4;
const SPINNER_TIME: Duration = Duration::from_millis(500);
const VIDEO_TIME: Duration = Duration::from_secs(1);
/// It has stopped if the last is this old.
const PAUSE: Duration = Duration::from_millis(350);
/// Commits this close together count as one frame, such as those of a window's parts.
const SAME_FRAME: Duration = Duration::from_millis(30);
const REMEMBERED: usize = 4;
/// One each way, since growing and shrinking may differ.
const RESIZES_TO_KNOW: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    Still,
    /// A small part moves.
    Spinner,
    /// Much of it moves, so a large change says nothing.
    Video,
}

/// The last frames, each with the share of the window that it damaged.
#[derive(Debug, Default)]
pub struct Cadence(VecDeque<(Duration, f64)>);

impl Cadence {
    pub fn drew(&mut self, now: Duration, damage: f64) {
        match self.0.back_mut() {
            Some((at, most)) if now < *at + SAME_FRAME => *most = most.max(damage),
            _ => self.0.push_back((now, damage)),
        }
        if self.0.len() > FRAMES {
            self.0.pop_front();
        }
    }

    pub fn motion(&self, now: Duration) -> Motion {
        let are_all_within =
            |span| self.0.len() == FRAMES && self.0.iter().all(|(at, _)| now < *at + span);
        let large = self.0.iter().filter(|(_, damage)| *damage >= LARGE).count();
        if self.0.back().is_none_or(|(at, _)| now >= *at + PAUSE) {
            Motion::Still
        } else if large > FRAMES / 2 && are_all_within(VIDEO_TIME) {
            Motion::Video
        } else if are_all_within(SPINNER_TIME) {
            Motion::Spinner
        } else {
            Motion::Still
        }
    }
}

/// The large changes that followed a resize's first flawless picture.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Passes {
    pub count: u32,
    /// From that picture to the last of them.
    pub length: Duration,
    /// One came when the app had not been seen at work, as on a timer.
    pub is_unannounced: bool,
}

#[derive(Debug, Default)]
pub struct Habits {
    /// By the flaw that each mended last, since mending one can take the place of a pass.
    resizes: HashMap<Option<Flaw>, VecDeque<Passes>>,
    /// What looked like a flaw, and stayed.
    excused: Vec<Flaw>,
    /// It has worked on for as long as we would wait.
    pub works_on: bool,
}

impl Habits {
    pub fn remember(&mut self, after: Option<Flaw>, passes: Passes) {
        let resizes = self.resizes.entry(after).or_default();
        if resizes.len() == REMEMBERED {
            resizes.pop_front();
        }
        resizes.push_back(passes);
    }

    fn resizes(&self, after: Option<Flaw>) -> impl Iterator<Item = &Passes> {
        self.resizes.get(&after).into_iter().flatten()
    }

    /// The most of the last resizes.
    pub fn expected(&self, after: Option<Flaw>) -> Passes {
        self.resizes(after).fold(Passes::default(), |most, passes| Passes {
            count: most.count.max(passes.count),
            length: most.length.max(passes.length),
            is_unannounced: most.is_unannounced || passes.is_unannounced,
        })
    }

    pub fn is_first_resize(&self) -> bool {
        self.resizes.is_empty() && !self.works_on
    }

    pub fn are_known(&self, after: Option<Flaw>) -> bool {
        self.works_on || self.resizes(after).count() >= RESIZES_TO_KNOW
    }

    pub fn excuses(&self, flaw: Flaw) -> bool {
        self.excused.contains(&flaw)
    }

    pub fn set_excused(&mut self, flaw: Flaw, is_excused: bool) {
        self.excused.retain(|known| *known != flaw);
        if is_excused {
            self.excused.push(flaw);
        }
    }
}
