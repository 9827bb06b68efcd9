//! Whether the session can be locked.

use super::report::Topic;
use super::status::Status;
use crate::config::Config;
use crate::session::programs::{KEYBOARD, LOCKER};

const UNLOCKED: &str = "the session is not locked for sleep, idleness or the power key";

pub fn check(topic: &mut Topic, status: Option<&Status>, config: &Config) {
    let session = &config.session;
    let locker = match LOCKER.resolve(&session.locker) {
        Ok(locker) => locker,
        Err(error) => return topic.note(UNLOCKED, error),
    };
    let program = locker.split(' ').next().unwrap_or_default();
    match (status.map(|status| &status.lock_problem), KEYBOARD.resolve(&session.on_screen_keyboard))
    {
        (Some(Some(problem)), _) => topic.note(UNLOCKED, problem),
        (_, Err(error)) => topic.note(
            format_args!("{program} locks the session only while a real keyboard is attached"),
            error,
        ),
        _ => topic.fine(format_args!("{program} locks the session")),
    }
}
