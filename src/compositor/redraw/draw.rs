//! The last steps of the pass: draw each output, and tell its clients.

use super::DrawnFrame;
use super::frame_clock::Content;
use crate::backend::{Frame, Presented};
use crate::compositor::State;
use crate::config::values::Colour;
use crate::input::drag::Contact;
use crate::protocols::surface_events;
use crate::render::{cursor, filter, occlusion, warm_up};
use crate::render::element::Element;
use crate::render::filter::Haste;
use crate::render::output::RenderContext;
use crate::scene::Placement;
use crate::shell::output::OutputId;
use crate::shell::window::MapState;
use smithay::backend::renderer::Renderer;
use smithay::reexports::wayland_protocols::wp::presentation_time::server::wp_presentation_feedback::Kind;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::Monotonic;
use smithay::wayland::presentation::Refresh;
use std::time::Duration;
use crate::protocols::client;
use smithay::input::pointer::CursorImageStatus;
use smithay::reexports::wayland_server::Resource;

/// Logical pixels in one frame, from which a motion is fast.
const FAST_TRAVEL: f64 = 4.0;

impl State {
    fn surfaces_on_output(&self, id: OutputId) -> Vec<WlSurface> {
        let mut roots = self.shell.surfaces_on_output(id);
        roots.extend(self.input.surfaces_on(id));
        roots
    }

    pub fn send_output_enter(&self, id: OutputId) {
        if let Some(output) = self.shell.output(id) {
            surface_events::send_output_enter(&self.surfaces_on_output(id), output);
        }
    }

    /// `elements` are those of the frame that is being drawn, if one is.
    pub fn send_frame_callbacks(&mut self, id: OutputId, elements: Option<&[Element]>) {
        let is_hidden = |root: &WlSurface| {
            let layer = self.shell.layers().iter().find(|layer| layer.surface() == root);
            let is_settled =
                layer.is_some_and(|it| it.map_state == MapState::Mapped && !it.resize.is_pending());
            is_settled
                && (!self.redraws.shows(id, root)
                    || elements.is_some_and(|all| occlusion::is_covered(root, all)))
        };
        let mut roots = self.surfaces_on_output(id);
        roots.retain(|root| !is_hidden(root));
        self.protocols.pacing().send_frame_callbacks(&roots, self.clock.millis());
    }

    pub fn draw_frames(&mut self, now: Duration) {
        if self.redraws.cursors.refresh() {
            self.redraws.queue_all();
        }
        self.redraws.tidy(self.backend.renderer(), now, &mut self.wakeup);
        for id in self.shell.used_output_ids() {
            if !self.is_lit(id) || self.turns.awaits_backdrop(id) {
                continue;
            }
            self.serve_late_captures(id);
            let next_frame_at = |state: &mut Self| state.redraws.frame_clock(id)?.next_frame_at();
            if next_frame_at(self).is_some_and(|at| now >= at) {
                if self.is_output_on(id) { self.draw(id, now) } else { self.draw_mirror(id, now) }
            }
            let next = next_frame_at(self);
            self.wakeup.request(next);
        }
        self.deliver_captures(now);
    }

    fn draw(&mut self, id: OutputId, now: Duration) {
        let mut elements = self.cursor_elements(id, now);
        let cursors = elements.len();
        elements.extend(self.dnd_icon_elements(id, now));
        elements.extend(self.output_elements(id, now));
        // Clients draw their next frame while we draw this one.
        self.send_frame_callbacks(id, Some(&elements));
        self.flush();
        let frame = DrawnFrame { elements, cursors, number: self.redraws.frame_count(id) + 1 };
        self.serve_captures(id, &frame);
        self.present(id, &frame.elements, self.config.session.background, now);
        self.feed_mirrors(id, &frame.elements[..cursors], now);
        let Some(redraw) = self.redraws.outputs.get_mut(&id) else { return };
        redraw.turning_frame = self.turns.is_moving(id, now).then_some(frame);

        if let Err(error) = self.backend.renderer().cleanup_texture_cache() {
            tracing::warn!("cannot free textures: {error}");
        }
        let has_pictures = self.turns.snapshot_count(id)
            + self.resizes.still_count()
            + self.redraws.picture_count(id)
            > 0;
        let Some(redraw) = self.redraws.outputs.get_mut(&id) else { return };
        if redraw.had_pictures && !has_pictures {
            crate::render::return_freed_memory();
        }
        redraw.had_pictures = has_pictures;
    }

    pub(super) fn present(
        &mut self,
        id: OutputId,
        elements: &[Element],
        background: Colour,
        now: Duration,
    ) {
        let roots = self.surfaces_on_output(id);
        let (Some(output), Some(redraw)) =
            (self.shell.output(id), self.redraws.outputs.get_mut(&id))
        else {
            return;
        };
        let mut feedback = surface_events::take_presentation_feedback(&roots, output);
        // Under a snapshot nothing of the clients' is presented, but they must not be left waiting.
        if redraw.is_holding || self.turns.hides_scene(id) {
            feedback.discarded();
        }
        let frame = Frame {
            output,
            scene: &redraw.scene,
            is_turning: self.turns.is_turning(id),
            framebuffer: &mut redraw.framebuffer,
            shader: &self.redraws.shader,
            elements,
            background,
            now,
            feedback,
        };

        let (clock, period) = (&mut redraw.clock, output.frame_period());
        let content = if self.shell.is_locked() { Content::LockScreen } else { Content::Session };
        let is_animating = self.shell.is_animating(id, now)
            || self.turns.is_moving(id, now)
            || redraw.stage.is_moving(now)
            || redraw.renderer.has_veil()
            || self.resizes.is_fading(id);
        clock.begin_frame(is_animating, now, period);
        filter::choose(self.backend.renderer(), elements);
        let presented = self.backend.present(frame);
        filter::reset(self.backend.renderer());
        match presented {
            Ok(Presented::Now(mut feedback)) => {
                clock.presented_at_once(content, now, period);
                let refresh = Refresh::fixed(period);
                feedback.presented::<_, Monotonic>(now, refresh, clock.frame_count(), Kind::Vsync);
            }
            Ok(Presented::AtVblank) => clock.await_flip(content, now, period),
            Err(error) => {
                tracing::warn!("cannot draw on {}: {error:#}", output.handle.name());
                clock.retry_later(now, period);
            }
        }
    }

    /// The scene, or the turn that covers it, topmost first.
    fn output_elements(&mut self, id: OutputId, now: Duration) -> Vec<Element> {
        let (Some(output), Some(redraw)) =
            (self.shell.output(id), self.redraws.outputs.get_mut(&id))
        else {
            return Vec::new();
        };
        let (shader, size) = (&self.redraws.shader, output.geometry.size);
        let background = self.config.session.background;
        let mut context =
            RenderContext { renderer: self.backend.renderer(), shader, size, background };
        // A frame is seen a period after it is begun, so even the first shows motion.
        let seen_at = now + output.frame_period();
        let scene = redraw.stage.frame(&redraw.scene, seen_at);
        let is_missing_frames = redraw.clock.is_missing_frames(now);
        let mut elements = match self.turns.pictures(output, now) {
            Some(pictures) => {
                vec![redraw.renderer.posed_element(
                    &mut context,
                    &scene,
                    pictures,
                    is_missing_frames,
                )]
            }
            None => redraw.renderer.scene_elements(context.renderer, &scene, redraw.is_holding),
        };
        let haste = if !is_missing_frames || !redraw.stage.is_moving(seen_at) {
            Haste::None
        } else if redraw.stage.travel(now, seen_at) < FAST_TRAVEL {
            Haste::Some
        } else {
            Haste::Most
        };
        redraw.renderer.hurry(&mut elements, haste, size);
        // The background of the first frame is drawn as a turn is, to ready the driver for it.
        if redraw.clock.frame_count() == 0 {
            let warm_up = warm_up::for_output(context.renderer, shader, size, background);
            elements.extend(warm_up.unwrap_or_default());
        }
        elements
    }

    /// The origin at a contact's place, upright as the panel is showing the picture.
    fn placement_at(&self, contact: Contact, id: OutputId, now: Duration) -> Option<Placement> {
        let place = self.input.place_of(contact).filter(|place| place.output == id)?;
        let geometry = self.shell.output(id)?.geometry;
        let geometry = geometry.at(self.turns.shown_rotation(id, now).unwrap_or(geometry.rotation));
        Some(Placement::at(geometry, geometry.to_logical(place.point)))
    }

    fn cursor_elements(&mut self, id: OutputId, now: Duration) -> Vec<Element> {
        let placement = self.placement_at(Contact::Pointer, id, now);
        let Some((image, mut placement)) = self.input.visible_cursor().zip(placement) else {
            return Vec::new();
        };
        if let CursorImageStatus::Surface(surface) = image
            && surface.client().as_ref().is_some_and(client::is_xwayland)
        {
            placement.zoom = 1.0 / self.shell.x11_density();
        }
        self.redraws.cursors.elements(self.backend.renderer(), image, placement)
    }

    fn dnd_icon_elements(&mut self, id: OutputId, now: Duration) -> Vec<Element> {
        let Some((icon, contact, offset)) =
            self.input.dnd_icon().filter(|_| !self.shell.is_locked())
        else {
            return Vec::new();
        };
        let Some(placement) = self.placement_at(contact, id, now) else { return Vec::new() };
        cursor::surface_elements(self.backend.renderer(), icon, placement.inner(offset))
    }
}
