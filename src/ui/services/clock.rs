//! The time of day, as the user's locale and time zone have it.

use crate::ui::Ui;
use anyhow::Result;
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use rustix::time::{
    ClockId, Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, clock_gettime,
    timerfd_create, timerfd_settime,
};
use std::ffi::CStr;
use std::os::fd::AsFd;

unsafe extern "C" {
    /// `localtime_r` alone need not notice a new time zone.
    fn tzset();
}

/// Call before any thread starts.
pub fn use_locale() {
    // SAFETY: no other thread can be reading the locale, and the name ends with a NUL.
    unsafe { libc::setlocale(libc::LC_TIME, c"".as_ptr()) };
}

pub fn formatted(format: &CStr) -> String {
    let (seconds, mut text) = (clock_gettime(ClockId::Realtime).tv_sec as libc::time_t, [0u8; 256]);
    // SAFETY: all zeroes are a valid `tm`, each pointer is to a live value, `strftime` is told the
    // buffer's length, and the UI never changes the environment that these read.
    let length = unsafe {
        let mut local = std::mem::zeroed();
        tzset();
        libc::localtime_r(&seconds, &mut local);
        libc::strftime(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), &local)
    };
    String::from_utf8_lossy(&text[..length]).into_owned()
}

/// With 12 hours where the locale's own form of the time has "AM" or "PM".
pub fn time() -> String {
    let half = formatted(c"%p");
    let has_halves = !half.is_empty() && formatted(c"%X").contains(&half);
    formatted(if has_halves { c"%-I:%M %p" } else { c"%H:%M" })
}

pub fn date() -> String {
    formatted(c"%A, %-d %B")
}

/// The timer runs on the wall clock, so it also fires after a sleep and when the time is set.
pub fn tick_each_minute(event_loop: &LoopHandle<Ui>) -> Result<()> {
    let timer =
        timerfd_create(TimerfdClockId::Realtime, TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK)?;
    set_to_next_minute(&timer)?;
    let source = Generic::new(timer, Interest::READ, Mode::Level);
    let inserted = event_loop.insert_source(source, |_, timer, ui| {
        // It fails if the time was set, which is no less a reason to read the clock.
        let _ = rustix::io::read(&*timer, &mut [0; 8]);
        set_to_next_minute(&*timer)?;
        ui.read_clock();
        Ok(PostAction::Continue)
    });
    inserted.map_err(|error| error.error)?;
    Ok(())
}

fn set_to_next_minute(timer: impl AsFd) -> std::io::Result<()> {
    let at = |tv_sec| Timespec { tv_sec, tv_nsec: 0 };
    let next = (clock_gettime(ClockId::Realtime).tv_sec / 60 + 1) * 60;
    let flags = TimerfdTimerFlags::ABSTIME | TimerfdTimerFlags::CANCEL_ON_SET;
    match timerfd_settime(timer, flags, &Itimerspec { it_interval: at(0), it_value: at(next) }) {
        // The time was set again meanwhile. The timer is armed all the same.
        Ok(_) | Err(rustix::io::Errno::CANCELED) => Ok(()),
        Err(error) => Err(error.into()),
    }
}
