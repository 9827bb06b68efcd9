//! A frame's way to the panel: the GPU finishes it, it is submitted, and the page flips or fails to.

use super::output::Drawn;
use super::{Drm, Registered, hotplug, renewal};
use crate::backend::{Frame, Presented};
use crate::compositor::State;
use crate::shell::output::OutputId;
use anyhow::{Result, bail};
use calloop::generic::Generic;
use calloop::timer::{TimeoutAction, Timer};
use calloop::{Interest, Mode, PostAction};
use libc::dev_t;
use smithay::backend::drm::{DrmDeviceNotifier, DrmEvent, DrmEventMetadata, DrmEventTime};
use smithay::backend::renderer::sync::SyncPoint;
use smithay::desktop::utils::OutputPresentationFeedback;
use smithay::reexports::drm::control::crtc;
use smithay::reexports::wayland_protocols::wp::presentation_time::server::wp_presentation_feedback::Kind;
use smithay::utils::Monotonic;
use smithay::wayland::presentation::Refresh;
use std::time::Duration;

/// Long enough for an e-paper panel.
const LONGEST_FLIP: Duration = Duration::from_secs(3);
/// Between attempts to light a built-in panel that refuses.
const RETRY_PERIOD: Duration = Duration::from_secs(1);
/// Between looks at a fence that has no descriptor to wait on.
const FENCE_PERIOD: Duration = Duration::from_millis(1);

/// A frame on its way. Dropping it tells the clients that theirs were discarded.
pub struct Flip {
    feedback: OutputPresentationFeedback,
    /// Until the GPU has finished the frame, where the display cannot wait for that itself.
    fence: Option<Registered>,
    _watchdog: Registered,
}

impl Drop for Flip {
    fn drop(&mut self) {
        self.feedback.discarded();
    }
}

impl Drm {
    pub(super) fn watch_flips(&mut self, card: dev_t, notifier: DrmDeviceNotifier) -> Result<()> {
        let event_loop = self.event_loop()?;
        let token = event_loop.insert_source(notifier, move |event, when, state| match event {
            DrmEvent::VBlank(crtc) => flipped(state, card, crtc, *when),
            DrmEvent::Error(error) => tracing::debug!("{error}"),
        });
        let registered = Registered(event_loop, token.map_err(|error| error.error)?);
        self.cards.entry(card).and_modify(|card| card.flips = Some(registered));
        Ok(())
    }

    pub(super) fn send_frame(&mut self, mut frame: Frame) -> Result<Presented> {
        let (id, event_loop) = (frame.output.id, self.event_loop()?);
        if self.gpu.is_lost() {
            event_loop.insert_idle(renewal::after_reset);
            bail!("the GPU was reset");
        }
        let (drm_output, card, gpu) = self.drm_output(id)?;
        let drawn = drm_output.draw(card, gpu, &frame);
        if !drm_output.has_route() {
            event_loop.insert_idle(move |state| hotplug::recover(state, id));
        }
        let lost = move |state: &mut State| lost(state, id);
        let (fence, watchdog) = match drawn {
            Ok(Drawn::Unchanged) => {
                let refresh = Refresh::fixed(frame.output.frame_period());
                let sequence = card.vblank_count(drm_output.crtc);
                frame.feedback.presented::<_, Monotonic>(frame.now, refresh, sequence, Kind::Vsync);
                return Ok(Presented::Now(frame.feedback));
            }
            Ok(Drawn::Submitted) => (None, self.after(LONGEST_FLIP, lost)?),
            Ok(Drawn::Unfinished(fence)) => {
                (Some(self.submit_after(id, fence)?), self.after(LONGEST_FLIP, lost)?)
            }
            Err(error) if drm_output.refusals > 0 => {
                tracing::debug!("{} still refuses: {error:#}", frame.output.handle.name());
                (None, self.after(RETRY_PERIOD, move |state| restart(state, id))?)
            }
            Err(error) => return Err(error),
        };
        let flip = Flip { feedback: frame.feedback, fence, _watchdog: watchdog };
        self.drm_output(id)?.0.flip = Some(flip);
        Ok(Presented::AtVblank)
    }

    fn submit_after(&self, id: OutputId, fence: SyncPoint) -> Result<Registered> {
        let event_loop = self.event_loop()?;
        let token = match fence.export() {
            Some(fd) => {
                let source = Generic::new(fd, Interest::READ, Mode::OneShot);
                let finished = move |_, _: &mut _, state: &mut State| {
                    submit(state, id);
                    Ok(PostAction::Continue)
                };
                event_loop.insert_source(source, finished).map_err(|error| error.error)?
            }
            None => {
                let look = move |_, _: &mut _, state: &mut State| {
                    if !fence.is_reached() {
                        return TimeoutAction::ToDuration(FENCE_PERIOD);
                    }
                    submit(state, id);
                    TimeoutAction::Drop
                };
                event_loop.insert_source(Timer::immediate(), look).map_err(|error| error.error)?
            }
        };
        Ok(Registered(event_loop, token))
    }
}

fn submit(state: &mut State, id: OutputId) {
    let Some(drm) = state.backend_as::<Drm>() else { return };
    let Ok((drm_output, card, gpu)) = drm.drm_output(id) else { return };
    let Some(flip) = &mut drm_output.flip else { return };
    flip.fence = None;
    if let Err(error) = drm_output.submit(card, gpu) {
        tracing::warn!("cannot draw on {}: {error:#}", drm_output.connector.name());
        drm_output.flip = None;
        draw_again(state, id);
    }
}

fn flipped(state: &mut State, card: dev_t, crtc: crtc::Handle, when: Option<DrmEventMetadata>) {
    let Some(drm) = state.backend_as::<Drm>() else { return };
    let found = drm.outputs.iter_mut().find(|(_, it)| (it.card, it.crtc) == (card, crtc));
    let Some((&id, drm_output)) = found else { return };
    // A frame that has not been submitted is not the one that flipped.
    let Some(mut flip) = drm_output.flip.take_if(|flip| flip.fence.is_none()) else { return };
    drm_output.flipped();

    let (Some(output), Some(clock)) = (state.shell.output(id), state.redraws.frame_clock(id))
    else {
        return;
    };
    clock.flipped();
    let (time, flags) = match when.map(|when| when.time) {
        // A driver with no vblank counter may leave the time at zero.
        Some(DrmEventTime::Monotonic(time)) if !time.is_zero() => {
            (time, Kind::Vsync | Kind::HwClock | Kind::HwCompletion)
        }
        _ => (state.clock.now(), Kind::Vsync | Kind::HwCompletion),
    };
    let sequence = when.map_or(0, |when| when.sequence.into());
    let refresh = Refresh::fixed(output.frame_period());
    flip.feedback.presented::<_, Monotonic>(time, refresh, sequence, flags);
}

fn lost(state: &mut State, id: OutputId) {
    if let Some(output) = state.shell.output(id) {
        tracing::warn!("{} never showed its frame; starting it again", output.handle.name());
    }
    restart(state, id);
}

/// Switches a display off, so that its next frame sets the mode afresh.
pub fn restart(state: &mut State, id: OutputId) {
    state.backend.blank(id);
    draw_again(state, id);
}

fn draw_again(state: &mut State, id: OutputId) {
    if let Some(clock) = state.redraws.frame_clock(id) {
        clock.abandon_flip();
    }
    state.redraws.queue(id);
}
