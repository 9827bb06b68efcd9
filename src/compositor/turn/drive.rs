//! What a turn does to the rest: tell the clients, take the snapshot, wait, and end.

use super::timeline::Timeline;
use super::{Cause, Handshake, Progress, Turn};
use crate::compositor::State;
use crate::config::values::Colour;
use crate::render::offscreen::OffscreenBuffer;
use crate::rotation::history::{Outcome, Record, milliseconds};
use crate::rotation::transition::Transition;
use crate::rotation::{Rotation, Spin, Style};
use crate::shell::Shell;
use crate::shell::geometry::OutputGeometry;
use crate::shell::output::OutputId;
use std::time::Duration;

/// How long shell components have to answer.
const HANDSHAKE_LIMIT: Duration = Duration::from_millis(800);

impl State {
    /// Turns an output to `to`, or redirects the turn that is under way.
    pub fn start_turn(&mut self, id: OutputId, to: Rotation, cause: Cause, now: Duration) {
        let Some(output) = self.shell.output(id).filter(|output| output.geometry.rotation != to)
        else {
            return;
        };
        let before = output.geometry;
        let name = output.handle.name();
        let seen = self.is_output_on(id) && self.redraws.frame_count(id) > 0;
        let earlier = self.turns.running.get_mut(&id);
        let backdrop = earlier.as_ref().map_or(Colour([0; 3]), |turn| turn.backdrop);
        let transition = earlier.and_then(|turn| turn.transition.take());
        let style = match transition.as_ref().map(|transition| transition.style) {
            _ if !seen => Style::JumpCut,
            Some(playing) if playing != Style::Seamless => playing,
            _ => choose_style(&self.shell, id, to, self.config.rotation.animation),
        };
        self.end_turn(id, Outcome::Redirected, now);

        let record = Record {
            sensor_ms: cause.detection.map(milliseconds),
            ..Record::new(name, (before.rotation, to), cause.rule, style)
        };
        let serial = self.ipc.ask_shells(&record, before.at(to));
        let handshake = match serial {
            Some(serial) if seen => Some(Handshake { serial, deadline: now + HANDSHAKE_LIMIT }),
            _ => None,
        };
        let mut held = Vec::new();
        if style == Style::Seamless
            && let Some(scene) = self.redraws.scene(id)
        {
            held.extend(scene.trees().map(|(root, placement)| (root.clone(), placement)));
        }
        let timeline = Timeline::start(record, now);
        self.turns.running.insert(id, Turn { transition, backdrop, timeline, held, handshake });
        self.turns.refresh_boost(self.config.rotation.cpu_boost);

        // Clients hear first, so that they draw while the snapshot is taken.
        self.cancel_contacts(id);
        self.shell.dismiss_fixed_popups(id);
        self.shell.set_output_geometry(id, before.at(to));
        self.send_output_enter(id);
        self.arrange(now);
        self.shell.hide_stale_bars(id);
        self.send_frame_callbacks(id, None);
        self.flush();

        if !seen || !self.start_transition(id, before, to, style, cause.spin, now) {
            self.cut_turn_short(id);
        }
        self.freeze_mirrors(id);
        // Before a client can replace its last finished picture.
        self.judge_resizes(now);
    }

    /// Puts the snapshot up, or steers the transition that is playing. False if there is no
    /// snapshot.
    fn start_transition(
        &mut self,
        id: OutputId,
        before: OutputGeometry,
        to: Rotation,
        style: Style,
        spin: Option<Spin>,
        now: Duration,
    ) -> bool {
        let Some(turn) = self.turns.running.get_mut(&id) else { return false };
        let backdrop = turn.backdrop;
        let transition = match turn.transition.take().filter(|it| it.style != Style::Seamless) {
            Some(mut playing) => {
                playing.redirect(now, to, spin, || Some(self.snapshot(id)?.texture().clone()));
                self.turns.set_backdrop(id, backdrop, &self.shell);
                playing
            }
            None => {
                let mut picture = None;
                if style != Style::Seamless {
                    let Some(snapshot) = self.snapshot(id) else { return false };
                    self.take_backdrop_from(id, &snapshot);
                    picture = Some(snapshot.texture().clone());
                } else if self.shell.layers().iter().any(|layer| layer.alpha.is_none()) {
                    self.take_backdrop_from_last_frame(id);
                }
                let size = before.size.to_f64();
                let timing = self.config.rotation.timing();
                let aspect = size.w.min(size.h) / size.w.max(size.h);
                Transition::begin(now, (before.rotation, to), spin, style, picture, timing, aspect)
            }
        };
        let Some(turn) = self.turns.running.get_mut(&id) else { return false };
        turn.transition = Some(transition);
        true
    }

    pub(super) fn snapshot(&mut self, id: OutputId) -> Option<OffscreenBuffer> {
        let snapshot = self.redraws.snapshot(
            id,
            self.backend.renderer(),
            &self.shell,
            self.config.session.background,
        );
        snapshot.inspect_err(|error| tracing::warn!("no snapshot: {error:#}")).ok()
    }

    pub fn advance_turns(&mut self, now: Duration) {
        self.turns.prune();
        self.collect_backdrops(now);
        for id in self.turns.running.keys().copied().collect::<Vec<_>>() {
            if !self.is_output_on(id) {
                self.cut_turn_short(id);
                continue;
            }
            self.shell.hide_stale_bars(id);
            let progress =
                self.turns.advance(id, &self.shell, &mut self.resizes, now, &mut self.wakeup);
            if progress != Progress::Still {
                self.redraws.queue(id);
            }
            if progress == Progress::OverAndUncovered {
                self.take_backdrop_from_last_frame(id);
            }
            if matches!(progress, Progress::Over | Progress::OverAndUncovered) {
                self.end_turn(id, Outcome::Finished, now);
                // The policy runs again.
                self.wakeup.request(now);
            }
        }
        self.turns.refresh_boost(self.config.rotation.cpu_boost);
    }

    /// Ends a turn at once and drops its pictures, whatever the clients are doing.
    pub fn cut_turn_short(&mut self, id: OutputId) {
        self.redraws.forget_pictures(id);
        for mirror in self.shell.mirror_ids() {
            self.redraws.queue(mirror);
        }
        self.end_turn(id, Outcome::CutShort, self.clock.now());
    }

    fn end_turn(&mut self, id: OutputId, outcome: Outcome, now: Duration) {
        let Some(record) = self.turns.finish(id, outcome, now) else { return };
        if outcome != Outcome::Redirected {
            self.turns.refresh_boost(self.config.rotation.cpu_boost);
            let Record { output, from, to, .. } = &record;
            let names = [
                ("UPRIGHT_OUTPUT", &**output),
                ("UPRIGHT_FROM", from.word()),
                ("UPRIGHT_TRANSFORM", to.word()),
            ];
            self.programs.run_hook(&self.config.rotation.after_turn, &names);
        }
        self.ipc.broadcast("turn", &record);
    }
}

fn choose_style(shell: &Shell, id: OutputId, to: Rotation, usual: Style) -> Style {
    let shows_apps = !shell.is_locked() && shell.overview().is_none();
    let top = if shows_apps { shell.top_app(id) } else { None };
    let alone = top.is_some() && shell.visible(id).len() == 1 && shell.slide().is_none();
    let launched = top.is_some_and(|top| top.has_opened_in(to));
    let own = if shell.tiled(id).len() == 1 { top.and_then(|top| top.style()) } else { None };
    match own.unwrap_or(usual) {
        _ if launched && alone => Style::Seamless,
        Style::Seamless if !alone && usual == Style::Seamless => Style::Rotate,
        Style::Seamless if !alone => usual,
        style => style,
    }
}
