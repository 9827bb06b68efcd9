//! Whether the session can be locked.

use super::report::Topic;
use super::status::Status;
use crate::config::Config;
use crate::lock::{self, Problem};
use crate::session::command_line::may_start_a_shell;
use crate::session::programs::{KEYBOARD, LOCKER, is_auto};

const UNLOCKED: &str = "the session is not locked for sleep, idleness or the power key";

pub fn check(topic: &mut Topic, status: Option<&Status>, config: &Config) {
    let session = &config.session;
    let is_shell_started = session.autostart.iter().any(|line| may_start_a_shell(line));
    let has_ui = session.ui.is_on(!is_shell_started);
    if has_ui && is_auto(&session.locker) {
        match lock::problem().unwrap_or_default() {
            None => return topic.fine("upright's own lock screen locks the session"),
            Some(problem @ Problem::Service(_)) if LOCKER.resolve(&session.locker).is_ok() => {
                topic.note("upright's own lock screen is not used", problem)
            }
            Some(problem) => return topic.note(UNLOCKED, problem),
        }
    }
    let has_own_keyboard = has_ui && is_auto(&session.on_screen_keyboard);
    let locker = match LOCKER.resolve(&session.locker) {
        Ok(locker) => locker,
        Err(error) => return topic.note(UNLOCKED, error),
    };
    let program = locker.split(' ').next().unwrap_or_default();
    match (status.map(|status| &status.lock_problem), KEYBOARD.resolve(&session.on_screen_keyboard))
    {
        (Some(Some(problem)), _) => topic.note(UNLOCKED, problem),
        (_, Err(error)) if !has_own_keyboard => topic.note(
            format_args!("{program} locks the session only while a real keyboard is attached"),
            error,
        ),
        _ => topic.fine(format_args!("{program} locks the session")),
    }
}
