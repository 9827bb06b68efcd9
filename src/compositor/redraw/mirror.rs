//! Gives the built-in panel's finished pictures to the displays that mirror it. Each of those has a
//! frame clock of its own, so the panel waits for none.

use crate::compositor::State;
use crate::config::values::Colour;
use crate::render::element::Element;
use crate::render::mirror::Picture;
use crate::render::offscreen::OffscreenBuffer;
use crate::shell::output::OutputId;
use std::time::Duration;

/// How long the picture takes to change its shape.
const RESHAPING_MS: u64 = 350;

impl State {
    /// Call when an output has drawn a frame, with that frame's cursor.
    pub(super) fn feed_mirrors(&mut self, id: OutputId, cursor: &[Element], now: Duration) {
        let mirrors = self.shell.mirror_ids();
        let is_finished = self.turns.has_finished_scene(id);
        if mirrors.is_empty() || !self.shell.is_built_in(id) || !is_finished {
            return;
        }
        let Some((output, redraw)) = self.shell.output(id).zip(self.redraws.outputs.get_mut(&id))
        else {
            return;
        };
        let Some(scene) = redraw.renderer.last_elements() else { return };
        // In a turn the cursor lies as the glass is held, not as the scene does.
        let cursor = if self.turns.is_turning(id) { &[] } else { cursor };
        let picture = Picture { elements: [cursor, scene].concat(), geometry: output.geometry };
        redraw.mirrored.show(picture, now, self.config.rotation.animated(RESHAPING_MS));
        mirrors.into_iter().for_each(|mirror| self.redraws.queue(mirror));
    }

    /// Call when a turn has started, before any client's next picture is drawn.
    pub fn freeze_mirrors(&mut self, id: OutputId) {
        let Some(redraw) = self.redraws.outputs.get_mut(&id) else { return };
        redraw.mirrored.freeze(|live| {
            if let Some(snapshot) = self.turns.snapshot_at(id, live.geometry.rotation) {
                return Some(snapshot.clone());
            }
            let renderer = self.backend.renderer();
            let mut still = OffscreenBuffer::new(renderer, live.geometry.size).ok()?;
            still.paint(renderer, &live.elements, self.config.session.background).ok()?;
            Some(still.texture().clone())
        });
    }

    pub(super) fn draw_mirror(&mut self, id: OutputId, now: Duration) {
        let Some(output) = self.shell.output(id) else { return };
        let (panel, outputs) = (self.shell.built_in().map(|it| it.id), &mut self.redraws.outputs);
        let Some(mirrored) = panel.and_then(|it| Some(&mut outputs.get_mut(&it)?.mirrored)) else {
            return;
        };
        let floor = (&self.redraws.mirror_floor, self.config.session.background);
        let elements = mirrored.elements(output.geometry, floor, now);
        mirrored.forget_past(now);
        let (is_moving, live) = (mirrored.is_moving(now), mirrored.live().cloned());
        self.present(id, &elements, Colour([0; 3]), now);
        if let Some(redraw) = self.redraws.outputs.get_mut(&id) {
            redraw.in_mirror = live;
        }
        if is_moving {
            self.redraws.queue(id);
        }
    }
}
