//! Builds each output's scene, and sets its stage moving toward it.

use crate::compositor::State;
use crate::render::still;
use crate::scene::stage::{Cues, LONGEST_MOTION};
use crate::scene::{self, Built, Extras, Role};
use crate::shell::output::OutputId;
use std::time::Duration;

/// Of every spring, in milliseconds. A motion has gone 95% of its way after five times this.
const LAG_MS: u64 = 36;

/// What an output showed its scene in.
#[derive(Default, Clone, Copy, PartialEq)]
pub(super) enum Setting {
    /// It was dark, or a turn moved the whole picture.
    #[default]
    Unseen,
    Session,
    Lock,
}

impl State {
    pub fn build_scenes(&mut self, now: Duration) {
        let welcome = !self.programs.is_ui_running()
            && self.config.session.welcome.is_on(self.backend.is_session());
        let offer = self.auto_rotate.intent().offer(self.has_undo_button());
        let has_home = self.ipc.has_listener(|peer| peer.draws_home);
        for id in self.shell.enabled_output_ids() {
            self.send_output_enter(id);
            let is_behind = self.is_layout_ahead_of_windows(id);
            if self.redraws.hold(id, is_behind, now, &mut self.wakeup) {
                continue;
            }
            let Some(output) = self.shell.output(id) else { continue };
            let extras = Extras {
                now,
                artwork: &self.artwork,
                turn: self.turns.scene_effects(id),
                cover_of: &|root| self.resizes.cover(root, now),
                offer: offer.filter(|_| self.shell.is_built_in(id)),
                welcome,
                expects_home: has_home && self.shell.main_output().is_some_and(|it| it.id == id),
                is_dimmed: self.power.is_dimmed(),
                is_resizing: self.input.is_resizing(),
                is_scrolling: self.input.is_scrolling_cards(),
            };
            let Built { scene, roles, screens } = scene::build(&self.shell, output, extras);
            self.speech.show(id, screens);
            self.redraws.set_scene(id, scene);
            self.set_stage(id, roles, now);
        }
        self.shell.forget_cues();
    }

    pub fn has_motions(&self) -> bool {
        !self.config.rotation.animated(LAG_MS).is_zero()
    }

    pub fn longest_motion(&self) -> Duration {
        self.config.rotation.animated(LAG_MS) * LONGEST_MOTION
    }

    fn set_stage(&mut self, id: OutputId, roles: Vec<Role>, now: Duration) {
        let is_drawn = self.is_output_on(id) && self.redraws.frame_count(id) > 0;
        let setting = if !is_drawn || self.turns.is_turning(id) {
            Setting::Unseen
        } else if self.shell.is_locked() {
            Setting::Lock
        } else {
            Setting::Session
        };
        let Some((output, redraw)) = self.shell.output(id).zip(self.redraws.outputs.get_mut(&id))
        else {
            return;
        };
        // Nothing moves into or out of another setting, so no picture of the session passes the lock.
        let moves = std::mem::replace(&mut redraw.setting, setting) == setting
            && setting != Setting::Unseen;
        let (renderer, geometry) = (self.backend.renderer(), output.geometry);
        let cues = Cues {
            scene: &redraw.scene,
            geometry,
            now,
            lag: self.config.rotation.animated(if moves { LAG_MS } else { 0 }),
            exit_of: &|role, shown| scene::exit_of(&self.shell, output, role, shown),
            still_of: &mut |actor| {
                still::of_part(renderer, redraw.renderer.last_elements_of(actor), geometry)
            },
        };
        if redraw.stage.update(roles, cues) {
            redraw.clock.queue();
        }
    }

    /// A new layout that cannot be moved to, such as a new scale, is shown only when its windows
    /// have drawn it, or briefly failed to. What follows a finger is never held.
    fn is_layout_ahead_of_windows(&self, id: OutputId) -> bool {
        let shell = &self.shell;
        let stage = self.redraws.stage(id).zip(shell.output(id));
        let moves = self.has_motions() && stage.is_some_and(|(it, on)| it.is_set_for(on.geometry));
        let direct = shell.is_locked() || shell.overview().is_some() || shell.slide().is_some();
        let surface_of = |id| shell.window(id)?.surface();
        let behind = |id| surface_of(id).is_some_and(|root| self.resizes.awaits(root));
        let mut wallpapers =
            shell.layers().iter().filter(|it| it.output == id && it.is_wallpaper());
        !moves
            && !direct
            && !self.input.is_dragging()
            && !self.turns.is_turning(id)
            && (shell.tiled(id).into_iter().any(behind)
                || wallpapers.any(|it| self.resizes.awaits(it.surface())))
    }

    /// Tells those who wait for it that nothing moves.
    pub fn report_rest(&mut self, now: Duration) {
        let outputs = self.shell.enabled_output_ids();
        let is_moving = outputs.into_iter().any(|id| self.redraws.is_moving(id, now));
        self.ipc.tell_of_rest(!is_moving, now);
    }
}
