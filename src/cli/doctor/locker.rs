//! Whether the session can be locked.

use super::report::Topic;
use super::status::Status;
use crate::config::Config;
use crate::session::programs::{KEYBOARDS, LOCKERS, resolve};

const UNLOCKED: &str = "the session is not locked for sleep, idleness or the power key";

pub fn check(topic: &mut Topic, status: Option<&Status>, config: &Config) {
    let session = &config.session;
    let Some(locker) = resolve(&session.locker, LOCKERS) else {
        return topic.note(UNLOCKED, "Install swaylock, or set `locker` in [session].");
    };
    let program = locker.split(' ').next().unwrap_or_default();
    match status.map(|status| &status.lock_problem) {
        Some(Some(problem)) => topic.note(UNLOCKED, problem),
        None if resolve(&session.on_screen_keyboard, KEYBOARDS).is_none() => topic.note(
            format_args!("{program} locks the session only while a real keyboard is attached"),
            "Install wvkbd or squeekboard, so that there is always a way to type the password.",
        ),
        _ => topic.fine(format_args!("{program} locks the session")),
    }
}
