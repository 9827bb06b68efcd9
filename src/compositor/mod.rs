//! The compositor's parts, and the one pass that brings them up to date after every event.

pub mod actions;
mod outputs;
pub mod redraw;
pub mod server;
pub mod turn;

use crate::backend::{Backend, nested};
use crate::compositor::redraw::Glass;
use crate::compositor::turn::Turner;
use crate::config::Config;
use crate::config::watch::Watcher;
use crate::input::Input;
use crate::ipc::server::Ipc;
use crate::protocols::Protocols;
use crate::render::cursor::Cursors;
use crate::render::motion::MotionShader;
use crate::session::programs::Programs;
use crate::shell::Shell;
use crate::shell::output::OutputId;
use crate::util::clock::Clock;
use crate::xwayland::Xwayland;
use calloop::LoopHandle;
use smithay::reexports::wayland_server::DisplayHandle;
use std::collections::BTreeMap;
use std::time::Duration;

pub struct State {
    pub display: DisplayHandle,
    pub event_loop: LoopHandle<'static, State>,
    pub clock: Clock,
    pub config: Config,
    pub config_watcher: Option<Watcher>,
    pub shell: Shell,
    pub turner: Turner,
    pub input: Input,
    pub protocols: Protocols,
    pub ipc: Ipc,
    pub programs: Programs,
    pub xwayland: Xwayland,
    /// One for each output in use.
    pub glasses: BTreeMap<OutputId, Glass>,
    pub cursors: Cursors,
    pub shader: MotionShader,
    /// After the above, so that the renderer outlives their textures.
    pub backend: Box<dyn Backend>,
    pub running: bool,
    /// The earliest time at which something will be due.
    pub wake_at: Option<Duration>,
}

impl State {
    /// Handlers only record what happened. This works out the consequences, in pipeline order.
    pub fn refresh(&mut self) {
        let now = self.clock.now();
        self.wake_at = None;
        nested::advance(self, now);
        self.refresh_xwayland();
        self.refresh_on_screen_keyboard(now);
        self.decide_rotation(now);
        self.arrange(now);
        self.advance_turns(now);
        self.build_scenes(now);
        self.refresh_focus();
        self.publish(now);
        self.flush();
        self.draw_frames(now);
        self.confirm_lock();
        self.flush();
    }

    pub fn flush(&mut self) {
        // A client whose socket is full is dropped by libwayland; nobody else is affected.
        let _ = self.display.flush_clients();
    }

    /// Asks for another pass at `time`, if there is one.
    pub fn wake_at_latest(&mut self, time: impl Into<Option<Duration>>) {
        self.wake_at = self.wake_at.into_iter().chain(time.into()).min();
    }

    /// Lays out every output and sends the configures that result.
    pub fn arrange(&mut self, now: Duration) {
        self.shell.retire_switchers(now);
        self.shell.notice.take_if(|(_, until)| now >= *until);
        let mut due = vec![self.shell.notice.as_ref().map(|(_, until)| *until)];
        for window in self.shell.windows.iter_mut().filter(|window| window.resize.is_pending()) {
            due.push(window.toplevel.check_resize(&mut window.resize, now));
        }
        self.wake_at_latest(due.into_iter().flatten().min());

        let focused = self.shell.focused_id().filter(|_| self.shell.lock.is_none());
        let outputs: Vec<_> = self.shell.enabled_outputs().map(|it| (it.id, it.geometry)).collect();
        for (id, geometry) in outputs {
            self.shell.arrange_layers(id, now, self.config.rotation.animated(200));
            if let Some(lock) = &mut self.shell.lock {
                lock.arrange(id, geometry.bounds().size);
            }
            if !self.awaits_handshake(id, now) {
                self.shell.arrange_windows(id, focused);
            }
        }
        self.shell.arrange_popups();
    }

    /// Tells those who watch the compositor what has changed.
    fn publish(&mut self, now: Duration) {
        self.publish_outputs();
        self.publish_power();
        self.publish_capture_sizes();
        self.publish_toplevels();
        self.publish_proposal();
        self.publish_text_field();
        self.publish_idleness(now);
        self.publish_status();
    }
}
