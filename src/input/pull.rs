//! The swipes that a layer follows. What a swipe opens is asked for as it begins, so that there is
//! something to follow the finger, and is sent away again if the swipe is given up.

use super::PanelPosition;
use crate::compositor::State;
use crate::config::action::Action;
use crate::scene::Hit;
use crate::shell::layer::{BAR, LayerKind};
use crate::shell::output::OutputId;
use crate::shell::pull::Pulled;
use crate::shell::switcher::Edge;

impl State {
    /// Down from our bar comes the panel of controls, and up on the veil behind it, it goes.
    pub(super) fn swipe_on_ui(&self, place: PanelPosition) -> Option<(Edge, Action)> {
        let (surface, _) = self.hit(place).and_then(Hit::surface)?;
        let layer = self.shell.layers().iter().find(|layer| *layer.surface() == surface)?;
        match layer.kind() {
            LayerKind::Panel(Edge::Top) if layer.namespace == BAR => {
                Some((Edge::Top, Action::Controls))
            }
            LayerKind::Veil if layer.is_controls() => Some((Edge::Bottom, Action::Controls)),
            _ => None,
        }
    }

    pub(super) fn is_pulling(&self) -> bool {
        self.shell.pull().is_some_and(|pull| pull.distance().is_some())
    }

    /// Does nothing for an action that no layer follows.
    pub(super) fn begin_pull(&mut self, output: OutputId, edge: Edge, action: &Action) {
        let shell = &self.shell;
        let is_film =
            shell.hides_bars(output) && shell.has_bars(output) && !shell.shows(Pulled::Launcher);
        let has_placeholder = shell.launch().is_some_and(|launch| launch.placeholder.is_some());
        let has_launcher_window =
            self.programs.launcher().is_running() && !shell.shows(Pulled::Launcher);
        let pulled = match action {
            Action::Launcher if has_placeholder || has_launcher_window => return,
            Action::Launcher if edge == Edge::Top && is_film => Pulled::Bars,
            Action::Launcher => Pulled::Launcher,
            Action::Controls => Pulled::Controls,
            Action::Keyboard => Pulled::Keyboard,
            Action::ShowKeyboard(show) if *show != shell.is_keyboard_shown() => Pulled::Keyboard,
            _ => return,
        };
        let is_opening = pulled == Pulled::Bars || !shell.shows(pulled);
        self.shell.set_active_output(output);
        if is_opening && let Err(error) = self.set_pulled(pulled, true) {
            // The swipe goes on as any other, and fails aloud if it is finished.
            return tracing::debug!("nothing follows the swipe: {error:#}");
        }
        self.shell.begin_pull(output, pulled, edge, is_opening);
    }

    pub(super) fn end_pull(&mut self, is_done: bool) {
        let Some(pull) = self.shell.pull() else { return };
        let (pulled, stays) = (pull.pulled, is_done == pull.is_opening);
        self.shell.release_pull(stays, self.clock.now());
        if !stays && let Err(error) = self.set_pulled(pulled, false) {
            tracing::debug!("what was swiped away stays: {error:#}");
        }
    }

    fn set_pulled(&mut self, pulled: Pulled, is_open: bool) -> anyhow::Result<()> {
        match pulled {
            Pulled::Keyboard => return self.do_action(&Action::ShowKeyboard(is_open)),
            Pulled::Launcher if is_open => return self.toggle_launcher(),
            Pulled::Launcher => return self.close_launcher(),
            Pulled::Controls => {
                self.ask_ui(if is_open { "show-controls" } else { "hide-controls" })
            }
            Pulled::Bars => {}
        }
        Ok(())
    }
}
