//! The time of day, as the user's locale and time zone have it.

use crate::apps::Locale;
use crate::look::Words;
use anyhow::Result;
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};
use rustix::time::{
    ClockId, Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, clock_gettime,
    timerfd_create, timerfd_settime,
};
use std::ffi::{CStr, CString};
use std::os::fd::AsFd;

unsafe extern "C" {
    /// `localtime_r` alone need not notice a new time zone.
    fn tzset();
}

/// Call before any thread starts.
pub fn use_locale(categories: &[libc::c_int]) {
    for category in categories {
        // SAFETY: no other thread can be reading the locale, and the name ends with a NUL.
        unsafe { libc::setlocale(*category, c"".as_ptr()) };
    }
}

pub fn formatted(format: &CStr) -> String {
    let (seconds, mut text) = (clock_gettime(ClockId::Realtime).tv_sec as libc::time_t, [0u8; 256]);
    // SAFETY: all zeroes are a valid `tm`, each pointer is to a live value, `strftime` is told the
    // buffer's length, and we never change the environment that these read.
    let length = unsafe {
        let mut local = std::mem::zeroed();
        tzset();
        libc::localtime_r(&seconds, &mut local);
        libc::strftime(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), &local)
    };
    String::from_utf8_lossy(&text[..length]).into_owned()
}

pub fn second_of_day() -> u32 {
    let parts = formatted(c"%H %M %S");
    parts.split(' ').fold(0, |sum, part| 60 * sum + part.parse().unwrap_or(0)).min(86_399)
}

/// With 12 hours where the locale's own form of the time has "AM" or "PM", and on the same side.
pub fn time() -> String {
    let half = formatted(c"%p");
    formatted(match formatted(c"%X").find(&half) {
        _ if half.is_empty() => c"%H:%M",
        None => c"%H:%M",
        Some(0) => c"%p %-I:%M",
        Some(_) => c"%-I:%M %p",
    })
}

pub fn date() -> String {
    // SAFETY: the locale is not changed after `use_locale`, so its strings stay as they are. Neither
    // call gives null, and `setlocale` only answers when it is given no name.
    let (locale, short_date) = unsafe {
        let text = |pointer| CStr::from_ptr(pointer).to_string_lossy();
        (
            text(libc::setlocale(libc::LC_TIME, std::ptr::null())),
            text(libc::nl_langinfo(libc::D_FMT)),
        )
    };
    formatted(&CString::new(date_format(&locale, &short_date)).unwrap_or_default())
}

/// The C library has no form for a date without its year. So the catalogue of the locale's language
/// gives one, and for English and the languages that we lack, the order is that of its short date.
fn date_format(locale: &str, short_date: &str) -> String {
    let words = Words::of(&Locale::parse(locale)).unwrap_or(Words::english());
    let place = |letters: [char; 2]| short_date.find(letters);
    let is_month_first = place(['m', 'b']) < place(['d', 'e']);
    if words == Words::english() && is_month_first {
        return "%A, %B %-d".into();
    }
    words.get("date-format")
}

/// The timer runs on the wall clock, so it also fires after a sleep and when the time is set.
pub fn tick_each_minute<H: 'static>(event_loop: &LoopHandle<H>, tick: fn(&mut H)) -> Result<()> {
    let timer =
        timerfd_create(TimerfdClockId::Realtime, TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK)?;
    set_to_next_minute(&timer)?;
    let source = Generic::new(timer, Interest::READ, Mode::Level);
    let inserted = event_loop.insert_source(source, move |_, timer, host| {
        // It fails if the time was set, which is no less a reason to read the clock.
        let _ = rustix::io::read(&*timer, &mut [0; 8]);
        set_to_next_minute(&*timer)?;
        tick(host);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_has_the_order_and_the_words_of_its_locale() {
        assert_eq!(date_format("en_US.UTF-8", "%m/%d/%Y"), "%A, %B %-d");
        assert_eq!(date_format("en_GB.UTF-8", "%d/%m/%y"), "%A, %-d %B");
        assert_eq!(date_format("de_CH.UTF-8", "%d.%m.%Y"), "%A, %-d. %B");
        assert_eq!(date_format("ja_JP.UTF-8", "%Y年%m月%d日"), "%-m月%-d日 %A");
        assert_eq!(date_format("hu_HU.UTF-8", "%Y-%m-%d"), "%A, %B %-d");
    }
}
