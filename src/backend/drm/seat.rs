//! The seat: taking it, borrowing its devices, and leaving and returning with the terminal.

use super::gamma::Gamma;
use super::output::DrmOutput;
use super::{Drm, hotplug, input};
use crate::compositor::State;
use anyhow::{Result, anyhow, ensure};
use calloop::{Dispatcher, EventLoop};
use rustix::fs::OFlags;
use smithay::backend::session::libseat::{Error, LibSeatSession, LibSeatSessionNotifier};
use smithay::backend::session::{Event, Session};
use std::io;
use std::os::fd::OwnedFd;
use std::path::Path;
use std::time::{Duration, Instant};

const NO_SEAT: &str = "Start upright from a text console that you have logged in on, or from a \
    display manager. logind needs polkit for that; without logind, run seatd and join the group \
    that owns /run/seatd.sock. With no display at all, use `--backend headless`";
const LONGEST_WAIT: Duration = Duration::from_secs(5);
/// By then a switch of terminal has happened, or is not going to.
const LONGEST_SWITCH: Duration = Duration::from_secs(2);

/// Opens the seat, and waits until it is ours: no device can be opened before.
pub fn take() -> Result<(LibSeatSession, LibSeatSessionNotifier)> {
    let (session, notifier) = LibSeatSession::new()
        .map_err(|error| anyhow!("cannot take a seat ({}). {NO_SEAT}", cause(error)))?;
    let mut waiting = EventLoop::<()>::try_new()?;
    let dispatcher = Dispatcher::new(notifier, |_, _, _: &mut ()| ());
    let token = waiting.handle().register_dispatcher(dispatcher.clone())?;
    let deadline = Instant::now() + LONGEST_WAIT;
    while !session.is_active() {
        let left = deadline.saturating_duration_since(Instant::now());
        ensure!(!left.is_zero(), "cannot take a seat (it did not become ours). {NO_SEAT}");
        waiting.dispatch(left, &mut ())?;
    }
    waiting.handle().remove(token);
    Ok((session, dispatcher.into_source_inner()))
}

fn cause(error: Error) -> io::Error {
    match error {
        Error::FailedToOpenSession(errno) | Error::FailedToOpenDevice(errno) => errno.into(),
        other => io::Error::other(other),
    }
}

/// A device borrowed from the seat, which would refuse to lend it again if it were merely closed.
pub struct Lease {
    session: LibSeatSession,
    fd: Option<OwnedFd>,
}

impl Lease {
    /// The lease, and a descriptor of the device that may be closed in the usual way.
    pub fn take(session: &LibSeatSession, path: &Path) -> io::Result<(Self, OwnedFd)> {
        let mut session = session.clone();
        let flags = OFlags::RDWR | OFlags::CLOEXEC | OFlags::NOCTTY | OFlags::NONBLOCK;
        let fd = session.open(path, flags).map_err(cause)?;
        let copy = fd.try_clone();
        let lease = Self { session, fd: Some(fd) };
        Ok((lease, copy?))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some(Err(error)) = self.fd.take().map(|fd| self.session.close(fd)) {
            tracing::debug!("cannot give a device back: {error}");
        }
    }
}

/// The seat takes the displays before it says so, so this is the last chance to tidy them.
pub fn switch_vt(drm: &mut Drm, number: i32) -> Result<()> {
    drm.gammas().for_each(Gamma::withhold);
    drm.leaving = Some(drm.after(LONGEST_SWITCH, |state| {
        if let Some(drm) = state.backend_as::<Drm>() {
            drm.gammas().for_each(Gamma::release);
        }
        state.redraws.queue_all();
    })?);
    Ok(drm.session.change_vt(number)?)
}

pub fn changed(state: &mut State, event: Event) {
    match event {
        Event::PauseSession => pause(state),
        Event::ActivateSession => resume(state),
    }
}

fn pause(state: &mut State) {
    tracing::info!("the seat went to another session");
    let Some(drm) = state.backend_as::<Drm>() else { return };
    drm.cards.values_mut().for_each(|card| card.device.pause());
    drm.outputs.values_mut().for_each(|drm_output| drm_output.flip = None);
    for id in state.shell.used_output_ids() {
        state.cancel_contacts(id);
        state.cut_turn_short(id);
        if let Some(clock) = state.redraws.frame_clock(id) {
            clock.blanked();
        }
    }
    input::pause(state);
}

fn resume(state: &mut State) {
    tracing::info!("the seat is ours again");
    let Some(drm) = state.backend_as::<Drm>() else { return };
    // With every old buffer gone, nothing from before a lock can be shown again.
    drm.outputs.values_mut().for_each(DrmOutput::switch_off);
    drm.gammas().for_each(Gamma::release);
    for card in drm.cards.values_mut() {
        // The other session may have wired connectors and planes in any way, so start from none.
        if let Err(error) = card.device.activate(true) {
            tracing::warn!("cannot reset {}: {error}", card.path.display());
        }
    }
    for id in state.shell.used_output_ids() {
        if let Some(clock) = state.redraws.frame_clock(id) {
            clock.abandon_flip();
        }
    }
    resync(state);
    input::resume(state);
}

/// Looks again at whatever may have changed while we were away or asleep.
pub fn resync(state: &mut State) {
    if let Some(drm) = state.backend_as::<Drm>() {
        drm.gammas().for_each(Gamma::mark_lost);
    }
    hotplug::rescan(state);
    state.auto_rotate.sensor_mut().resumed();
    state.input.mark_active(state.clock.now());
    state.redraws.queue_all();
}
