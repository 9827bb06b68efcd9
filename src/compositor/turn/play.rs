//! A turn on a real output: tell the clients, take the snapshot, wait, and end.

use super::timeline::Timeline;
use super::{Turn, boost};
use crate::compositor::State;
use crate::render::offscreen::OffscreenBuffer;
use crate::rotation::history::{Outcome, Record, milliseconds};
use crate::rotation::policy::Rule;
use crate::rotation::transition::Transition;
use crate::rotation::{Rotation, Spin, Style};
use crate::shell::geometry::OutputGeometry;
use crate::shell::output::OutputId;
use std::time::Duration;

/// How long shell components have to answer.
const HANDSHAKE_LIMIT: Duration = Duration::from_millis(800);

#[derive(Debug, Clone, Copy)]
pub struct Cause {
    pub rule: Rule,
    pub spin: Option<Spin>,
    /// How long the sensor took, if it was the cause.
    pub detection: Option<Duration>,
}

impl State {
    /// Turns an output to `to`, or redirects the turn that is under way.
    pub fn turn(&mut self, id: OutputId, to: Rotation, cause: Cause, now: Duration) {
        let Some(output) = self.shell.output(id).filter(|output| output.geometry.rotation != to)
        else {
            return;
        };
        let (before, output) = (output.geometry, output.handle.name());
        let seen =
            self.is_output_on(id) && self.glasses.get(&id).is_some_and(|glass| glass.frames > 0);
        let style = if seen { self.style_for(id, to) } else { Style::JumpCut };
        self.end_turn(id, Outcome::Redirected, now);
        let record = Record {
            sensor_ms: cause.detection.map(milliseconds),
            ..Record::new(output, (before.rotation, to), cause.rule, style)
        };
        let handshake = self.ipc.ask_shells(&record, before.at(to)).filter(|_| seen);
        let held = self.glasses.get(&id).filter(|_| style == Style::Seamless).map(|glass| {
            glass.stage.scene.trees().map(|(root, placement)| (root.clone(), placement)).collect()
        });
        let turn = Turn {
            timeline: Timeline::start(record, now),
            held: held.unwrap_or_default(),
            handshake: handshake.map(|serial| (serial, now + HANDSHAKE_LIMIT)),
        };
        self.turner.turns.insert(id, turn);
        self.set_boost();

        // Clients hear first, so that they draw while the snapshot is taken.
        self.cancel_contacts(id);
        self.shell.dismiss_fixed_popups(id);
        self.reshape_output(id, before.at(to));
        self.send_output_enter(id);
        self.arrange(now);
        self.shell.hide_stale_bars(id);
        self.send_frame_callbacks(id);
        self.flush();

        if !(seen && self.cover(id, before, to, style, cause.spin, now)) {
            self.cut_turn_short(id);
        }
    }

    fn style_for(&self, id: OutputId, to: Rotation) -> Style {
        let playing = self.glasses.get(&id).and_then(|glass| glass.stage.transition.as_ref());
        if let Some(style) = playing.map(|turn| turn.style).filter(|it| *it != Style::Seamless) {
            return style;
        }
        let shell = &self.shell;
        let usual = self.config.rotation.animation;
        let top = shell.top_app(id).filter(|_| shell.lock.is_none() && shell.overview.is_none());
        let alone = top.is_some() && shell.visible(id).len() == 1 && shell.slide.is_none();
        let launched = top.is_some_and(|top| top.opens_in == Some(to) && top.is_mapped());
        let own = top.filter(|_| shell.tiled(id).len() == 1).and_then(|top| top.style());
        match own.unwrap_or(usual) {
            _ if launched && alone => Style::Seamless,
            Style::Seamless if !alone && usual == Style::Seamless => Style::Rotate,
            Style::Seamless if !alone => usual,
            style => style,
        }
    }

    /// Puts the snapshot up, or steers the turn that is playing. False if there is no snapshot.
    fn cover(
        &mut self,
        id: OutputId,
        before: OutputGeometry,
        to: Rotation,
        style: Style,
        spin: Option<Spin>,
        now: Duration,
    ) -> bool {
        let timing = self.config.rotation.timing();
        let playing = self.glasses.get_mut(&id).and_then(|glass| glass.stage.transition.take());
        let transition = match playing.filter(|playing| playing.style != Style::Seamless) {
            Some(mut playing) => {
                playing.redirect(now, to, spin, || Some(self.snapshot(id)?.texture().clone()));
                self.spread_matte(id);
                playing
            }
            None => {
                let bar_is_away = self.shell.layers.iter().any(|layer| layer.alpha.is_none());
                let picture = match style {
                    Style::Seamless if !bar_is_away => None,
                    Style::Seamless => self.pick_backdrop(id).and(None),
                    _ => match self.pick_backdrop(id) {
                        Some(snapshot) => Some(snapshot.texture().clone()),
                        None => return false,
                    },
                };
                let size = before.size.to_f64();
                let aspect = size.w.min(size.h) / size.w.max(size.h);
                Transition::begin(now, (before.rotation, to), spin, style, picture, timing, aspect)
            }
        };
        self.with_stage(id, |stage, _| stage.play(transition)).is_some()
    }

    fn snapshot(&mut self, id: OutputId) -> Option<OffscreenBuffer> {
        let snapshot = self.with_stage(id, |stage, context| stage.snapshot(context))?;
        snapshot.inspect_err(|error| tracing::warn!("no snapshot: {error:#}")).ok()
    }

    /// Takes a snapshot, and its border colour for the backdrop and for whatever is left empty.
    fn pick_backdrop(&mut self, id: OutputId) -> Option<OffscreenBuffer> {
        let mut snapshot = self.snapshot(id)?;
        self.with_stage(id, |stage, context| {
            stage.backdrop = snapshot.border_colour(context.renderer).unwrap_or(context.background);
        });
        self.spread_matte(id);
        Some(snapshot)
    }

    fn spread_matte(&mut self, id: OutputId) {
        let matte = self.glasses.get(&id).map(|glass| glass.stage.backdrop);
        self.shell.essentials(id).into_iter().for_each(|(_, resize)| resize.matte = matte);
        let layers =
            self.shell.layers.iter_mut().filter(|layer| layer.output == id && layer.is_bar());
        layers.for_each(|bar| bar.resize.matte = matte);
    }

    /// Whether apps must not be configured yet, because a shell component has still to answer.
    pub fn awaits_handshake(&mut self, id: OutputId, now: Duration) -> bool {
        let playing = self.glasses.get(&id).and_then(|glass| glass.stage.transition.as_ref());
        let overdue = playing.is_some_and(|playing| playing.is_overdue(now));
        let Some(turn) = self.turner.turns.get_mut(&id) else { return false };
        turn.handshake
            .take_if(|(serial, until)| overdue || now >= *until || !self.ipc.awaits(*serial));
        let until = turn.handshake.map(|(_, until)| until);
        self.wake_at_latest(until);
        until.is_some()
    }

    pub fn advance_turns(&mut self, now: Duration) {
        for id in self.turner.turns.keys().copied().collect::<Vec<_>>() {
            if !self.is_output_on(id) {
                self.cut_turn_short(id);
            } else if self.advance_turn(id, now).unwrap_or(true) {
                self.glasses.entry(id).and_modify(|glass| glass.stage.transition = None);
                self.end_turn(id, Outcome::Finished, now);
                // The policy runs again.
                self.wake_at_latest(now);
            }
        }
        self.set_boost();
    }

    /// Returns whether the turn is over.
    fn advance_turn(&mut self, id: OutputId, now: Duration) -> Option<bool> {
        self.shell.hide_stale_bars(id);
        let (glass, turn) = (self.glasses.get_mut(&id)?, self.turner.turns.get_mut(&id)?);
        let transition = glass.stage.transition.as_mut()?;
        let mut awaited = Vec::new();
        if !transition.is_revealed() {
            let overdue = transition.is_overdue(now);
            awaited.extend(turn.handshake.map(|_| "shell handshake".to_owned()));
            for (name, resize) in self.shell.essentials(id) {
                awaited.extend(resize.is_awaited().then_some(name));
                if overdue {
                    resize.give_up();
                }
            }
            turn.timeline.waiting_for(&awaited, overdue);
        }
        transition.advance(now, awaited.is_empty());
        turn.timeline.reached(transition.phase(), transition.is_revealed(), now);
        let (over, due) = (transition.is_over(now), transition.next_deadline());
        glass.wants_frame |= over || transition.is_moving(now);
        if over && transition.style == Style::Seamless && !awaited.is_empty() {
            self.pick_backdrop(id);
        }
        self.wake_at_latest(due);
        Some(over)
    }

    /// Ends a turn at once and drops its pictures, whatever the clients are doing.
    pub fn cut_turn_short(&mut self, id: OutputId) {
        if let Some(glass) = self.glasses.get_mut(&id) {
            glass.stage.forget();
            glass.wants_frame = true;
        }
        self.end_turn(id, Outcome::CutShort, self.clock.now());
    }

    fn end_turn(&mut self, id: OutputId, outcome: Outcome, now: Duration) {
        let Some(turn) = self.turner.turns.remove(&id) else { return };
        self.turner.last_turn_ended = now;
        let record = turn.timeline.finish(outcome, now);
        if outcome != Outcome::Redirected {
            self.set_boost();
            let Record { output, from, to, .. } = &record;
            let names = [
                ("UPRIGHT_OUTPUT", &**output),
                ("UPRIGHT_FROM", from.word()),
                ("UPRIGHT_TRANSFORM", to.word()),
            ];
            self.programs.run(&self.config.rotation.after_turn, &names);
        }
        self.ipc.broadcast("turn", &record);
        self.turner.history.push(record);
    }

    fn set_boost(&mut self) {
        let wanted = self.config.rotation.cpu_boost && !self.turner.turns.is_empty();
        if std::mem::replace(&mut self.turner.boosted, wanted) != wanted {
            boost::set(wanted);
        }
    }
}
