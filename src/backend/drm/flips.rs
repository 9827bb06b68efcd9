//! Page flips: the moment at which a queued frame reaches the panel, or fails to.

use super::{Drm, Registered};
use crate::shell::output::OutputId;
use crate::compositor::State;
use anyhow::{Context, Result};
use calloop::timer::{TimeoutAction, Timer};
use libc::dev_t;
use smithay::backend::drm::{DrmDeviceNotifier, DrmEvent, DrmEventMetadata, DrmEventTime};
use smithay::desktop::utils::OutputPresentationFeedback;
use smithay::reexports::drm::control::crtc;
use smithay::reexports::wayland_protocols::wp::presentation_time::server::wp_presentation_feedback::Kind;
use smithay::utils::Monotonic;
use smithay::wayland::presentation::Refresh;
use std::time::Duration;

/// Long enough for an e-paper panel.
const LONGEST_FLIP: Duration = Duration::from_secs(3);

/// A frame on its way. Dropping it tells the clients that theirs were discarded.
pub struct Flip {
    feedback: OutputPresentationFeedback,
    _watchdog: Registered,
}

impl Drop for Flip {
    fn drop(&mut self) {
        self.feedback.discarded();
    }
}

impl Drm {
    pub(super) fn watch_flips(&mut self, card: dev_t, notifier: DrmDeviceNotifier) -> Result<()> {
        let event_loop = self.event_loop.clone().context("the backend has not started")?;
        let token = event_loop.insert_source(notifier, move |event, when, state| match event {
            DrmEvent::VBlank(crtc) => flipped(state, card, crtc, *when),
            DrmEvent::Error(error) => tracing::debug!("{error}"),
        });
        let registered = Registered(event_loop, token.map_err(|error| error.error)?);
        self.cards.entry(card).and_modify(|card| card.flips = Some(registered));
        Ok(())
    }

    pub(super) fn await_flip(
        &mut self,
        id: OutputId,
        feedback: OutputPresentationFeedback,
    ) -> Result<()> {
        let event_loop = self.event_loop.clone().context("the backend has not started")?;
        let token =
            event_loop.insert_source(Timer::from_duration(LONGEST_FLIP), move |_, _, state| {
                lost(state, id);
                TimeoutAction::Drop
            });
        let watchdog = Registered(event_loop, token.map_err(|error| error.error)?);
        self.drm_output(id)?.0.flip = Some(Flip { feedback, _watchdog: watchdog });
        Ok(())
    }
}

fn flipped(state: &mut State, card: dev_t, crtc: crtc::Handle, when: Option<DrmEventMetadata>) {
    let Some(drm) = state.backend_as::<Drm>() else { return };
    let found = drm.outputs.iter_mut().find(|(_, it)| (it.card, it.crtc) == (card, crtc));
    let Some((&id, drm_output)) = found else { return };
    let Some(mut flip) = drm_output.flip.take() else { return };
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
    if let Some(clock) = state.redraws.frame_clock(id) {
        clock.abandon_flip();
    }
    state.redraws.queue(id);
}
