//! The compositor's own controls, as a screen reader finds and presses them.

use super::State;
use crate::scene::{Control, Screen};
use crate::shell::output::OutputId;
use crate::toolkit::Reader;
use calloop::ping::Ping;
use std::time::Duration;

#[derive(Default)]
pub struct Speech {
    /// `None` keeps us off the session bus.
    waker: Option<Ping>,
    /// There is one only while we show something, so a reader does not list an empty window.
    reader: Option<Reader>,
    shown: Vec<(OutputId, Vec<Screen>)>,
}

impl Speech {
    pub fn enable(&mut self, waker: Ping) {
        self.waker = Some(waker);
    }

    pub(super) fn show(&mut self, output: OutputId, screens: Vec<Screen>) {
        self.shown.retain(|(known, _)| *known != output);
        self.shown.push((output, screens));
    }
}

impl State {
    pub(super) fn obey_reader(&mut self, now: Duration) {
        while let Some(request) = self.speech.reader.as_ref().and_then(Reader::next_request) {
            let mut screens = self.speech.shown.iter_mut().flat_map(|(_, screens)| screens);
            let pressed = screens.find_map(|(view, _)| view.obey(&request, now));
            // What was shown may be from before the lock.
            if let Some((control, _)) = pressed
                && (!self.shell.is_locked() || matches!(control, Control::Offer(_)))
            {
                self.tap(control);
            }
        }
    }

    pub(super) fn tell_reader(&mut self, now: Duration) {
        let Speech { waker: Some(waker), reader, shown } = &mut self.speech else { return };
        shown.retain(|(id, _)| self.shell.output(*id).is_some_and(|output| output.is_enabled()));
        let screens = || shown.iter().flat_map(|(_, screens)| screens);
        if !screens().any(|(view, _)| view.is_described()) {
            *reader = None;
            return;
        }
        reader.get_or_insert_with(|| Reader::new(waker.clone())).update(false, |description| {
            for (view, area) in screens() {
                description.add(view, (area.loc.x as f32, area.loc.y as f32), false, now);
            }
        });
    }
}
