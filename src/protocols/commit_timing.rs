//! commit-timing: a commit takes effect no earlier than its time. Smithay's version checks no
//! timestamp, and leaves the waiting to us anyway.

use super::client::anyone;
use super::{Init, global, requests};
use crate::compositor::State;
use crate::shell::surface::root_of;
use smithay::reexports::wayland_protocols::wp::commit_timing::v1::server::{
    wp_commit_timer_v1::{Error, Request, WpCommitTimerV1 as Timer},
    wp_commit_timing_manager_v1::{self as manager, WpCommitTimingManagerV1 as Manager},
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{DisplayHandle, Resource, Weak};
use smithay::wayland::compositor::with_states;
use std::cell::Cell;
use std::time::Duration;

/// A client with the wrong clock must not freeze its window for good.
const LONGEST_WAIT: Duration = Duration::from_secs(60);

#[derive(Default)]
struct Timing {
    has_timer: Cell<bool>,
    next_commit_at: Cell<Option<Duration>>,
}

fn with_timing<T>(surface: &WlSurface, work: impl FnOnce(&Timing) -> T) -> T {
    with_states(surface, |states| work(states.data_map.get_or_insert(Timing::default)))
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, anyone);
requests!(Manager, (), handle = get_timer);
requests!(Timer, Weak<WlSurface>, handle = use_timer);

fn get_timer(
    _: &mut State,
    resource: &Manager,
    request: manager::Request,
    _: &(),
    init: &mut Init,
) {
    let manager::Request::GetTimer { id, surface } = request else { return };
    init.init(id, surface.downgrade());
    if with_timing(&surface, |timing| timing.has_timer.replace(true)) {
        resource.post_error(manager::Error::CommitTimerExists, "the surface has a timer");
    }
}

fn use_timer(
    _: &mut State,
    timer: &Timer,
    request: Request,
    surface: &Weak<WlSurface>,
    _: &mut Init,
) {
    match (request, surface.upgrade()) {
        (Request::SetTimestamp { .. }, Err(_)) => {
            timer.post_error(Error::SurfaceDestroyed, "the surface has gone")
        }
        (Request::SetTimestamp { tv_nsec: 1_000_000_000.., .. }, _) => {
            timer.post_error(Error::InvalidTimestamp, "too many nanoseconds")
        }
        (Request::SetTimestamp { tv_sec_hi, tv_sec_lo, tv_nsec }, Ok(surface)) => {
            let time = Duration::new(u64::from(tv_sec_hi) << 32 | u64::from(tv_sec_lo), tv_nsec);
            if with_timing(&surface, |timing| timing.next_commit_at.replace(Some(time))).is_some() {
                timer.post_error(Error::TimestampExists, "this commit has a timestamp");
            }
        }
        (_, Ok(surface)) => with_timing(&surface, |timing| timing.has_timer.set(false)),
        _ => {}
    }
}

pub(super) fn before_commit(state: &mut State, surface: &WlSurface) {
    let now = state.clock.now();
    if let Some(time) =
        with_timing(surface, |timing| timing.next_commit_at.take()).filter(|it| *it > now)
    {
        // The time is that of the vblank, and a frame is drawn just after the one before.
        let window = state.shell.window_of(&root_of(surface));
        let output = window.and_then(|window| state.shell.output(window.output()));
        let lead = match output {
            Some(output) if state.backend.is_session() => output.frame_period(),
            _ => Duration::ZERO,
        };
        state
            .protocols
            .pacing
            .hold_until(surface, time.saturating_sub(lead).min(now + LONGEST_WAIT));
    }
}
