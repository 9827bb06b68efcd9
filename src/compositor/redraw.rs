//! When each output is drawn, and what clients hear of it.

use crate::backend::{Frame, Presented};
use crate::config::Toggle;
use crate::render::element::Element;
use crate::render::output::{OutputRenderer, RenderContext};
use crate::scene::{self, Extras};
use crate::shell::geometry::OutputGeometry;
use crate::shell::output::OutputId;
use crate::shell::surface;
use crate::compositor::State;
use smithay::backend::renderer::Renderer;
use smithay::desktop::utils::{
    OutputPresentationFeedback, take_presentation_feedback_surface_tree, with_surfaces_surface_tree,
};
use smithay::output::{Output as OutputHandle, WeakOutput};
use smithay::reexports::wayland_protocols::wp::presentation_time::server::wp_presentation_feedback::Kind;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Monotonic, Rectangle};
use smithay::wayland::compositor::{SurfaceAttributes, SurfaceData, send_surface_state};
use smithay::wayland::fractional_scale::with_fractional_scale;
use smithay::wayland::presentation::Refresh;
use std::cell::RefCell;
use std::time::Duration;

/// How long the last frame stays up for a window that is catching up with a new layout.
const LONGEST_HOLD: Duration = Duration::from_millis(120);

/// An output's picture and its rhythm.
pub struct Glass {
    pub stage: OutputRenderer,
    pub wants_frame: bool,
    /// The next frame is not drawn before this.
    pub not_before: Duration,
    /// A frame is on its way to the display, and whether it is one of the lock screen.
    pub in_flight: Option<bool>,
    /// Whether the frame on the display is one of the lock screen; `None` while it shows none.
    pub shows_lock: Option<bool>,
    pub frames: u64,
    holding_since: Option<Duration>,
    /// The last frame used a turn's pictures.
    had_pictures: bool,
}

impl Glass {
    pub fn new() -> Self {
        Self {
            stage: OutputRenderer::new(),
            wants_frame: true,
            not_before: Duration::ZERO,
            in_flight: None,
            shows_lock: None,
            frames: 0,
            holding_since: None,
            had_pictures: false,
        }
    }
}

impl State {
    pub fn queue_redraw(&mut self, output: OutputId) {
        self.glasses.entry(output).and_modify(|glass| glass.wants_frame = true);
    }

    pub fn queue_redraw_all(&mut self) {
        self.glasses.values_mut().for_each(|glass| glass.wants_frame = true);
    }

    /// Whether anyone can see the output.
    pub fn is_output_on(&self, id: OutputId) -> bool {
        let on = self.shell.output(id).is_some_and(|output| output.is_enabled() && output.powered);
        on && self.backend.is_active()
    }

    /// Lends an output's stage together with what drawing on it takes.
    pub fn with_stage<T>(
        &mut self,
        id: OutputId,
        work: impl FnOnce(&mut OutputRenderer, &mut RenderContext) -> T,
    ) -> Option<T> {
        let mut context = RenderContext {
            size: self.shell.output(id)?.geometry.size,
            renderer: self.backend.renderer(),
            shader: &self.shader,
            background: self.config.session.background,
        };
        Some(work(&mut self.glasses.get_mut(&id)?.stage, &mut context))
    }

    pub fn build_scenes(&mut self, now: Duration) {
        let welcome = match self.config.session.welcome {
            Toggle::Auto => self.backend.is_session(),
            toggle => toggle == Toggle::Always,
        };
        for id in self.glasses.keys().copied().collect::<Vec<_>>() {
            self.send_output_enter(id);
            let holding = self.hold_for_windows(id, now);
            let (Some(output), Some(glass)) = (self.shell.output(id), self.glasses.get_mut(&id))
            else {
                continue;
            };
            glass.wants_frame |= std::mem::replace(&mut glass.stage.holding, holding) && !holding;
            if holding {
                continue;
            }
            let built_in = self.shell.built_in().is_some_and(|built_in| built_in.id == id);
            let suggestion = built_in && self.turner.intent.suggestion().is_some();
            let (held, hold_all) = self.turner.held(id);
            let scene = scene::build(
                &self.shell,
                output,
                Extras { now, held, hold_all, suggestion, welcome },
            );
            glass.wants_frame |= scene != glass.stage.scene;
            glass.stage.scene = scene;
        }
    }

    /// Outside a turn too, a new layout is shown only when its windows have drawn it, or briefly
    /// failed to. What follows a finger is never held.
    fn hold_for_windows(&mut self, id: OutputId, now: Duration) -> bool {
        let shell = &self.shell;
        let direct = shell.lock.is_some() || shell.overview.is_some() || shell.slide.is_some();
        let behind = |id| shell.window(id).is_some_and(|window| window.resize.is_awaited());
        let wanted =
            !direct && self.input.drag.is_none() && shell.tiled(id).into_iter().any(behind);
        let Some(glass) = self.glasses.get_mut(&id) else { return false };
        if !wanted || glass.stage.transition.is_some() || glass.shows_lock.is_none() {
            glass.holding_since = None;
            return false;
        }
        let until = *glass.holding_since.get_or_insert(now) + LONGEST_HOLD;
        self.wake_at_latest(Some(until).filter(|until| now < *until));
        now < until
    }

    /// Tells the surfaces on an output which output that is, and its scale and transform.
    pub fn send_output_enter(&self, id: OutputId) {
        let Some(output) = self.shell.output(id) else { return };
        for root in self.surfaces_on_output(id) {
            let mapped = surface::size_of(&root).is_some();
            with_surfaces_surface_tree(&root, |surface, states| {
                send_scale_and_transform(surface, states, output.geometry);
                if mapped {
                    enter(surface, states, &output.handle);
                }
            });
        }
    }

    fn surfaces_on_output(&self, id: OutputId) -> Vec<WlSurface> {
        let mut roots = self.shell.surfaces_on_output(id);
        roots.extend(self.input.surfaces_on(id));
        roots
    }

    pub fn send_frame_callbacks(&self, id: OutputId) {
        for root in self.surfaces_on_output(id) {
            with_surfaces_surface_tree(&root, |_, states| {
                let mut attributes = states.cached_state.get::<SurfaceAttributes>();
                for callback in attributes.current().frame_callbacks.drain(..) {
                    callback.done(self.clock.millis());
                }
            });
        }
    }

    pub fn draw_frames(&mut self, now: Duration) {
        for id in self.glasses.keys().copied().collect::<Vec<_>>() {
            if !self.is_output_on(id) {
                self.fail_captures(id);
                continue;
            }
            let free = |glass: &&Glass| glass.wants_frame && glass.in_flight.is_none();
            if self.glasses.get(&id).filter(free).is_some_and(|glass| now >= glass.not_before) {
                self.draw(id, now);
            }
            self.wake_at_latest(self.glasses.get(&id).filter(free).map(|glass| glass.not_before));
        }
    }

    fn draw(&mut self, id: OutputId, now: Duration) {
        let Some(picture) = self.with_stage(id, |stage, context| stage.frame(context, now)) else {
            return;
        };
        let mut elements: Vec<Element> = self.drag_icon_elements(id);
        elements.extend(picture);
        elements.extend(self.warm_up_elements(id).unwrap_or_default());
        let cursor = self.cursor_elements(id, now);
        let cursors = cursor.len();
        elements.splice(..0, cursor);
        // Clients draw their next frame while we draw this one.
        self.send_frame_callbacks(id);
        self.flush();
        self.serve_captures(id, &elements, cursors);

        let feedback = self.take_feedback(id);
        let (locked, animating) = (self.shell.lock.is_some(), self.shell.is_animating(id, now));
        let (Some(output), Some(glass), Some(feedback)) =
            (self.shell.output(id), self.glasses.get_mut(&id), feedback)
        else {
            return;
        };
        let period = output.frame_period();
        let turning = glass.stage.transition.as_ref().is_some_and(|turn| turn.is_moving(now));
        glass.wants_frame = animating || turning;
        glass.frames += 1;
        let has_pictures = glass.stage.pictures() > 0;
        let turn_ended = std::mem::replace(&mut glass.had_pictures, has_pictures) && !has_pictures;
        // Keep to the beat unless a whole frame was missed.
        glass.not_before =
            if now < glass.not_before + period { glass.not_before } else { now } + period;
        let (stage, shader, background) =
            (&mut glass.stage, &self.shader, self.config.session.background);
        match self.backend.present(Frame {
            output,
            stage,
            shader,
            elements: &elements,
            background,
            now,
            feedback,
        }) {
            Ok(Presented::Now(mut feedback)) => {
                glass.shows_lock = Some(locked);
                feedback.presented::<_, Monotonic>(
                    now,
                    Refresh::fixed(period),
                    glass.frames,
                    Kind::Vsync,
                );
            }
            Ok(Presented::AtVblank) => {
                // The display sets the beat; this only tames one that reports flips at once.
                (glass.in_flight, glass.not_before) = (Some(locked), now + period / 2);
            }
            Err(error) => {
                tracing::warn!("cannot draw on {}: {error:#}", output.handle.name());
                (glass.wants_frame, glass.not_before) = (true, now + period * 6);
            }
        }
        drop(elements);
        if let Err(error) = self.backend.renderer().cleanup_texture_cache() {
            tracing::warn!("cannot free textures: {error}");
        }
        if turn_ended {
            crate::render::return_freed_memory();
        }
    }

    /// The background of an output's first frame is drawn as a turn is, to ready the driver for it.
    fn warm_up_elements(&mut self, id: OutputId) -> Option<Vec<Element>> {
        self.glasses.get(&id).filter(|glass| glass.frames == 0)?;
        self.with_stage(id, |_, context| {
            context
                .shader
                .warm_up_elements(
                    context.renderer,
                    Rectangle::from_size(context.size),
                    context.background,
                )
                .ok()
        })?
    }

    fn take_feedback(&self, id: OutputId) -> Option<OutputPresentationFeedback> {
        let (output, stage) = (&self.shell.output(id)?.handle, &self.glasses.get(&id)?.stage);
        let mut feedback = OutputPresentationFeedback::new(output);
        // Under a snapshot nothing of the clients' is presented, but they must not be left waiting.
        let hidden =
            stage.holding || stage.transition.as_ref().is_some_and(|turn| !turn.shows_live());
        for root in self.surfaces_on_output(id) {
            let (on, flags) =
                (|_: &WlSurface, _: &SurfaceData| Some(output.clone()), Kind::empty());
            take_presentation_feedback_surface_tree(&root, &mut feedback, on, |_, _| flags);
        }
        if hidden {
            feedback.discarded();
        }
        Some(feedback)
    }
}

/// The scale, and the transform with which a client may draw its buffer ready turned.
pub fn send_scale_and_transform(
    surface: &WlSurface,
    states: &SurfaceData,
    geometry: OutputGeometry,
) {
    send_surface_state(surface, states, geometry.scale.ceil() as i32, geometry.transform());
    with_fractional_scale(states, |fractional| fractional.set_preferred_scale(geometry.scale));
}

fn enter(surface: &WlSurface, states: &SurfaceData, output: &OutputHandle) {
    let entered = states.data_map.get_or_insert(RefCell::<Option<WeakOutput>>::default);
    let before = entered.replace(Some(output.downgrade())).and_then(|before| before.upgrade());
    if before.as_ref() != Some(output) {
        before.inspect(|before| before.leave(surface));
        output.cleanup();
    }
    output.enter(surface);
}
