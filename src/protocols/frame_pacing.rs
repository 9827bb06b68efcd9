//! When clients may draw again: frame callbacks, fifo barriers and timed commits. What is shown
//! follows its output's frames. Everything else gets a slow beat, or it would block for ever.

use crate::compositor::State;
use smithay::desktop::utils::with_surfaces_surface_tree;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{Client, Resource};
use smithay::wayland::compositor::{
    Barrier, CompositorHandler, SurfaceAttributes, SurfaceData, add_blocker, with_states,
};
use smithay::wayland::fifo::FifoBarrierCachedState;
use smithay::wayland::presentation::PresentationFeedbackCachedState;
use std::time::Duration;

const SLOW_BEAT: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Pacing {
    /// The surfaces that wait for a frame, and since when.
    waiting: Vec<(WlSurface, Duration)>,
    /// Commits that are held until their time.
    timed: Vec<(WlSurface, Duration, Barrier)>,
    /// Those with a commit that may now go ahead.
    unblocked: Vec<Client>,
}

pub(super) fn is_waiting(states: &SurfaceData) -> bool {
    let has_callbacks =
        !states.cached_state.get::<SurfaceAttributes>().current().frame_callbacks.is_empty();
    has_callbacks || states.cached_state.get::<FifoBarrierCachedState>().current().barrier.is_some()
}

impl Pacing {
    pub(super) fn committed(&mut self, surface: &WlSurface, now: Duration) {
        if with_states(surface, is_waiting)
            && self.waiting.iter().all(|(known, _)| known != surface)
        {
            self.waiting.push((surface.clone(), now));
        }
    }

    /// Holds the commit that `surface` is making.
    pub(super) fn hold_until(&mut self, surface: &WlSurface, time: Duration) {
        let barrier = Barrier::new(false);
        add_blocker(surface, barrier.clone());
        self.timed.push((surface.clone(), time, barrier));
    }

    pub(super) fn forget_client_of(&mut self, object: &ObjectId) {
        self.waiting.retain(|(surface, _)| !surface.id().same_client_as(object));
    }

    /// An output has begun a frame with these surfaces.
    pub fn send_frame_callbacks(&mut self, roots: &[WlSurface], time: u32) {
        for root in roots {
            with_surfaces_surface_tree(root, |surface, states| self.release(surface, states, time));
        }
    }

    fn release(&mut self, surface: &WlSurface, states: &SurfaceData, time: u32) {
        for callback in
            states.cached_state.get::<SurfaceAttributes>().current().frame_callbacks.drain(..)
        {
            callback.done(time);
        }
        if let Some(barrier) =
            states.cached_state.get::<FifoBarrierCachedState>().current().barrier.take()
        {
            barrier.signal();
            self.unblocked.extend(surface.client());
        }
        self.waiting.retain(|(known, _)| known != surface);
    }
}

/// Call after the frames of a pass, since the commits that this lets through are for the next.
pub fn refresh(state: &mut State, now: Duration) {
    let (pacing, time) = (&mut state.protocols.pacing, state.clock.millis());
    pacing.waiting.retain(|(surface, _)| surface.is_alive());
    let overdue: Vec<_> =
        pacing.waiting.extract_if(.., |(_, since)| now >= *since + SLOW_BEAT).collect();
    for (surface, _) in overdue {
        with_states(&surface, |states| {
            pacing.release(&surface, states, time);
            for feedback in states
                .cached_state
                .get::<PresentationFeedbackCachedState>()
                .current()
                .callbacks
                .drain(..)
            {
                feedback.discarded();
            }
        });
    }
    for (surface, _, barrier) in
        pacing.timed.extract_if(.., |(surface, at, _)| now >= *at || !surface.is_alive())
    {
        barrier.signal();
        pacing.unblocked.extend(surface.client());
    }
    state.wakeup.request(pacing.waiting.iter().map(|(_, since)| *since + SLOW_BEAT).min());
    state.wakeup.request(pacing.timed.iter().map(|(_, at, _)| *at).min());

    let display = state.display.clone();
    for client in std::mem::take(&mut pacing.unblocked) {
        state.client_compositor_state(&client).blocker_cleared(state, &display);
        state.wakeup.request(now);
    }
}
