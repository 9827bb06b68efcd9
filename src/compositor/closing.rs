//! Asking apps to close: one that hangs can be ended, and the session ends only after them.

use super::State;
use crate::look::Words;
use crate::protocols::client;
use crate::shell::notice::{Choice, Question};
use crate::shell::toplevel::Toplevel;
use crate::shell::window::{Window, WindowId};
use anyhow::Result;
use rustix::process::{Pid, Signal, kill_process};
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::backend::DisconnectReason;
use smithay::utils::SERIAL_COUNTER;
use std::time::Duration;

/// An app that has answered no ping by then is not responding.
const PING_PATIENCE: Duration = Duration::from_secs(3);
/// An app that is still open by then is shown, since it may be asking about unsaved work.
const CLOSING_TIME: Duration = Duration::from_millis(1500);
/// Apps go on saving after their last window has gone.
const SAVING_TIME: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    LogOut,
    ShutDown,
}

/// The user has asked to end the session, and apps are closing.
#[derive(Debug)]
pub struct Leaving {
    exit: Exit,
    since: Duration,
    /// When the last app went, if there was one.
    emptied_at: Option<Duration>,
    has_apps: bool,
    /// The app that was brought up because it stays.
    shown: Option<WindowId>,
}

impl State {
    pub(super) fn begin_leaving(&mut self, exit: Exit) -> Result<()> {
        let can_shut_down = self.ipc.has_listener(|peer| peer.draws_home);
        anyhow::ensure!(exit == Exit::LogOut || can_shut_down, "only `upright ui` can power off");
        let apps = self.shell.windows().iter().filter(|window| is_app(window));
        for id in apps.map(|window| window.id()).collect::<Vec<_>>() {
            self.shell.close_window(id);
        }
        let since = self.clock.now();
        self.leaving =
            Some(Leaving { exit, since, emptied_at: None, has_apps: false, shown: None });
        Ok(())
    }

    pub(super) fn refresh_closing(&mut self, now: Duration) {
        let words = self.shell.look.words;
        let mut hung = None;
        for window in self.shell.windows_mut() {
            window.ping_if_due(now, |toplevel, has_ignored_close| match toplevel {
                // It fails if an earlier ping is unanswered, whose answer will do as well.
                Toplevel::Xdg { handle, .. } => {
                    let _ = handle.client().send_ping(SERIAL_COUNTER.next_serial());
                }
                Toplevel::X11(x11) => self.xwayland.ping(&x11.handle, has_ignored_close),
            });
            match window.unanswered_since() {
                Some(at) if now < at + PING_PATIENCE => self.wakeup.request(at + PING_PATIENCE),
                Some(_) if window.is_mapped() => hung = Some(not_responding(window, words)),
                _ => {}
            }
        }
        let staying = self.refresh_leaving(now);
        self.shell.ask(hung.or(staying));
    }

    fn refresh_leaving(&mut self, now: Duration) -> Option<Question> {
        // Nobody is there to see it through.
        self.leaving.take_if(|_| self.shell.is_locked());
        let leaving = self.leaving.as_mut()?;
        let Some(app) = self.shell.windows().iter().rfind(|window| is_app(window)) else {
            if std::mem::take(&mut leaving.has_apps) {
                leaving.emptied_at = Some(now);
            }
            match leaving.emptied_at.map(|at| at + SAVING_TIME).filter(|until| now < *until) {
                Some(until) => self.wakeup.request(until),
                None => self.leave(),
            }
            return None;
        };
        leaving.has_apps = true;
        if now < leaving.since + CLOSING_TIME {
            self.wakeup.request(leaving.since + CLOSING_TIME);
            return None;
        }
        let anyway = match leaving.exit {
            Exit::LogOut => "log-out-anyway",
            Exit::ShutDown => "power-off-anyway",
        };
        let words = self.shell.look.words;
        let question = Question {
            title: words.fill("app-stays", [("app", &title_of(app))]),
            detail: words.get("may-have-work"),
            harmless: (words.get("cancel"), Choice::Stay),
            grave: (words.get(anyway), Choice::LeaveAnyway),
        };
        let id = app.id();
        if leaving.shown.replace(id) != Some(id) {
            self.shell.raise(id);
            self.shell.leave_overview();
        }
        Some(question)
    }

    fn leave(&mut self) {
        match self.leaving.take().map(|leaving| leaving.exit) {
            Some(Exit::LogOut) => self.quit(),
            Some(Exit::ShutDown) => self.ask_ui("power-off"),
            None => {}
        }
    }

    pub fn choose(&mut self, choice: Choice) {
        match choice {
            Choice::Stay => self.leaving = None,
            Choice::LeaveAnyway => self.leave(),
            Choice::WaitFor(id) => self.shell.heard_from(|window| window.id() == id),
            Choice::End(id) => self.end_app(id),
        }
    }

    fn end_app(&mut self, id: WindowId) {
        let Some(window) = self.shell.window(id) else { return };
        let process = client::process_of_window(&self.display, window).and_then(Pid::from_raw);
        // It may be another user's, or have left its connection to a child.
        if process.is_none_or(|process| kill_process(process, Signal::KILL).is_err()) {
            match window.toplevel() {
                Toplevel::Xdg { handle, .. } => {
                    let surface = handle.wl_surface().clone();
                    // Its destructors run only when another client next speaks.
                    self.shell.forget_client_of(&surface.id());
                    if let Some(client) = surface.client() {
                        let backend = self.display.backend_handle();
                        backend.kill_client(client.id(), DisconnectReason::ConnectionClosed);
                    }
                }
                Toplevel::X11(x11) => self.xwayland.disconnect(&x11.handle),
            }
        }
        self.shell.heard_from(|window| window.id() == id);
    }
}

fn is_app(window: &Window) -> bool {
    window.is_mapped() && window.parent().is_none()
}

fn title_of(window: &Window) -> String {
    let title = if window.title().is_empty() { window.name() } else { window.title().to_owned() };
    let letters = title.chars().filter(|letter| !letter.is_control());
    letters.take(48).collect()
}

fn not_responding(window: &Window, words: &Words) -> Question {
    Question {
        title: words.fill("app-hangs", [("app", &title_of(window))]),
        detail: words.get("ending-loses-work"),
        harmless: (words.get("wait"), Choice::WaitFor(window.id())),
        grave: (words.get("end-app"), Choice::End(window.id())),
    }
}
