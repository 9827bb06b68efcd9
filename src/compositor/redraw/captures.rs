//! Gives an output's frames, and pictures of its windows, to those who capture them.

use super::DrawnFrame;
use crate::compositor::State;
use crate::config::values::Colour;
use crate::protocols::capture::{Picture, Source};
use crate::render::cursor;
use crate::scene::Placement;
use crate::shell::output::{Output, OutputId};
use std::time::Duration;

impl State {
    /// `frame` is about to be presented.
    pub(super) fn serve_captures(&mut self, id: OutputId, frame: &DrawnFrame) {
        let Some((output, redraw)) = self.shell.output(id).zip(self.redraws.outputs.get_mut(&id))
        else {
            return;
        };
        let picture = frame.picture(output, self.config.session.background);
        let captures = self.protocols.captures();
        let renderer = self.backend.renderer();
        captures.serve(&picture, &mut redraw.framebuffer, renderer, self.clock);

        let windows =
            self.shell.windows().iter().filter(|it| it.output() == id && it.is_captured());
        redraw.window_buffers.retain(|id, _| windows.clone().any(|window| window.id() == *id));
        for window in windows {
            let source = Source::Window(window.id());
            // Under the lock, a window's captures wait.
            if self.shell.is_locked() || !captures.awaits(source) {
                continue;
            }
            let located = source.locate(&self.shell);
            let Some(((_, geometry), root)) = located.zip(window.surface()) else { continue };
            let placement = Placement::of_window(window, geometry, Default::default(), 1.0);
            let elements = &cursor::surface_elements(renderer, root, placement);
            let picture = Picture {
                source,
                geometry,
                elements,
                cursors: 0,
                background: Colour([0; 3]),
                number: frame.number,
            };
            captures.serve(
                &picture,
                redraw.window_buffers.entry(window.id()).or_default(),
                renderer,
                self.clock,
            );
        }
        self.flush();
    }

    pub(super) fn deliver_captures(&mut self, now: Duration) {
        let captures = self.protocols.captures();
        let was_full = captures.is_full();
        captures.deliver(self.backend.renderer(), now, &mut self.wakeup);
        // Those that found no room need another frame.
        if was_full && !captures.is_full() {
            self.redraws.queue_all();
            self.wakeup.request(now);
        }
    }

    pub(super) fn serve_late_captures(&mut self, id: OutputId) {
        let Some((output, redraw)) = self.shell.output(id).zip(self.redraws.outputs.get_mut(&id))
        else {
            return;
        };
        if let Some(frame) = &redraw.turning_frame {
            let picture = frame.picture(output, self.config.session.background);
            let renderer = self.backend.renderer();
            self.protocols.captures().serve_latecomers(
                &picture,
                &mut redraw.framebuffer,
                renderer,
                self.clock,
            );
            self.flush();
        }
    }
}

impl DrawnFrame {
    fn picture(&self, output: &Output, background: Colour) -> Picture<'_> {
        let Self { elements, cursors, number } = self;
        Picture {
            source: Source::Output(output.id),
            geometry: output.geometry,
            elements,
            cursors: *cursors,
            background,
            number: *number,
        }
    }
}
