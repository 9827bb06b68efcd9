//! Notices that the machine has slept, of which the seat says nothing.

use super::seat;
use crate::compositor::State;
use crate::util::clock::Clock;
use anyhow::Result;
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use rustix::time::{
    Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, timerfd_create,
    timerfd_settime,
};
use std::os::fd::AsFd;
use std::time::Duration;

/// Longer than the gap between reading two clocks.
const SHORTEST_SLEEP: Duration = Duration::from_millis(100);

/// The kernel cancels a wall-clock timer whenever that clock jumps, as it does on waking.
pub fn watch(event_loop: &LoopHandle<'static, State>) -> Result<()> {
    let flags = TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK;
    let timer = timerfd_create(TimerfdClockId::Realtime, flags)?;
    arm(&timer)?;
    let mut slept = Clock::Monotonic.time_asleep();
    let source = Generic::new(timer, Interest::READ, Mode::Level);
    event_loop.insert_source(source, move |_, timer, state| {
        // The read fails with ECANCELED, which is the news itself.
        let _ = rustix::io::read(&*timer, &mut [0; 8]);
        let before = std::mem::replace(&mut slept, Clock::Monotonic.time_asleep());
        if slept > before + SHORTEST_SLEEP {
            tracing::info!("woke after {:.0?}", slept - before);
            seat::resync(state);
        }
        Ok(PostAction::Continue)
    })?;
    Ok(())
}

fn arm(timer: impl AsFd) -> Result<()> {
    let never = Itimerspec {
        it_interval: Timespec::default(),
        it_value: Timespec { tv_sec: i64::from(u32::MAX), tv_nsec: 0 },
    };
    timerfd_settime(timer, TimerfdTimerFlags::ABSTIME | TimerfdTimerFlags::CANCEL_ON_SET, &never)?;
    Ok(())
}
