//! The one owner of every turn, from its start to its line in the history. The rest of the
//! compositor asks [`Turns`]; `drive` is what a turn does to the rest.

mod backdrop;
mod drive;
mod timeline;

use super::resizes::Resizes;
use crate::config::values::Colour;
use crate::render::output::PosedPictures;
use crate::rotation::history::{History, Outcome, Record};
use crate::rotation::policy::Rule;
use crate::rotation::readiness::Reason;
use crate::rotation::transition::{Phase, Transition};
use crate::rotation::{Rotation, Spin, Style};
use crate::scene::{Placement, TurnEffects};
use crate::shell::output::{Output, OutputId};
use crate::shell::surface;
use crate::shell::{MainSurface, Shell};
use crate::util::boost;
use crate::util::clock::Wakeup;
use smithay::backend::renderer::gles::GlesTexture;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::IsAlive;
use std::collections::BTreeMap;
use std::time::Duration;
use timeline::Timeline;

#[derive(Debug, Clone, Copy)]
pub struct Cause {
    pub rule: Rule,
    pub spin: Option<Spin>,
    /// How long the sensor took, if it was the cause.
    pub detection: Option<Duration>,
}

struct Turn {
    /// `None` only while the turn starts, as clients are told before the snapshot is taken.
    transition: Option<Transition<GlesTexture>>,
    backdrop: Colour,
    timeline: Timeline,
    /// In a seamless turn, where the surfaces were.
    held: Vec<(WlSurface, Placement)>,
    /// What shell components must answer before apps are configured.
    handshake: Option<Handshake>,
}

#[derive(Clone, Copy)]
struct Handshake {
    serial: u64,
    deadline: Duration,
}

#[derive(PartialEq)]
enum Progress {
    Still,
    Moving,
    Over,
    /// A seamless turn has given up on its window, which leaves room to be filled.
    OverAndUncovered,
}

#[derive(Default)]
pub struct Turns {
    running: BTreeMap<OutputId, Turn>,
    history: History,
    last_ended: Duration,
    /// The backdrop of each surface's last turn.
    backdrops: Vec<(WlSurface, Colour)>,
    samplings: BTreeMap<OutputId, backdrop::Sampling>,
}

impl Turns {
    fn transition(&self, output: OutputId) -> Option<&Transition<GlesTexture>> {
        self.running.get(&output)?.transition.as_ref()
    }

    pub fn is_turning(&self, output: OutputId) -> bool {
        self.transition(output).is_some()
    }

    pub fn phase(&self, output: OutputId) -> Phase {
        self.transition(output).map_or(Phase::Idle, Transition::phase)
    }

    pub fn is_moving(&self, output: OutputId, now: Duration) -> bool {
        self.transition(output).is_some_and(|transition| transition.is_moving(now))
    }

    /// Whether what the output shows is where the scene has it, so that it can be touched.
    pub fn takes_input(&self, output: OutputId, now: Duration) -> bool {
        self.transition(output).is_none_or(|transition| transition.takes_input(now))
    }

    /// Whether a snapshot hides all that clients draw.
    pub fn hides_scene(&self, output: OutputId) -> bool {
        self.transition(output).is_some_and(|transition| !transition.shows_live())
    }

    /// Whether any of what clients draw can be seen yet.
    pub fn shows_scene(&self, output: OutputId, now: Duration) -> bool {
        self.transition(output).is_none_or(|it| it.live(now).is_some_and(|pose| pose.alpha > 0.0))
    }

    pub fn is_seamless(&self, output: OutputId) -> bool {
        self.transition(output).is_some_and(|transition| transition.style == Style::Seamless)
    }

    pub fn is_at_rest(&self, output: OutputId, now: Duration) -> bool {
        self.transition(output).is_none_or(|transition| transition.is_at_rest(now))
    }

    /// Whether the GPU has yet to give the backdrop's colour. The last frame stays up meanwhile.
    pub fn awaits_backdrop(&self, output: OutputId) -> bool {
        self.samplings.contains_key(&output)
    }

    /// The transform that a turning output is nearest to showing.
    pub fn shown_rotation(&self, output: OutputId, now: Duration) -> Option<Rotation> {
        self.transition(output).map(|transition| transition.shown(now))
    }

    /// When the last turn ended; `None` while one runs.
    pub fn at_rest_since(&self) -> Option<Duration> {
        self.running.is_empty().then_some(self.last_ended)
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn snapshot_count(&self, output: OutputId) -> usize {
        self.transition(output).map_or(0, Transition::pictures)
    }

    /// Whether the scene is whole and all of it lies one way, seen or not.
    pub fn has_finished_scene(&self, output: OutputId) -> bool {
        self.transition(output).is_none_or(|it| it.is_revealed() && it.style != Style::Seamless)
    }

    pub fn snapshot_at(&self, output: OutputId, rotation: Rotation) -> Option<&GlesTexture> {
        self.transition(output)?.picture_at(rotation)
    }

    /// What to draw now in place of the scene. A seamless turn has nothing.
    pub fn pictures(&self, output: &Output, now: Duration) -> Option<PosedPictures> {
        // A frame is seen a period after it is begun, so even the first shows motion.
        let (output, now) = (output.id, now + output.frame_period());
        let transition = self.transition(output).filter(|it| it.style != Style::Seamless)?;
        Some(PosedPictures {
            backdrop: self.running.get(&output)?.backdrop,
            snapshots: transition.stills(now).map(|(still, pose)| (still.clone(), pose)).collect(),
            live: transition.live(now),
        })
    }

    pub fn scene_effects(&self, output: OutputId) -> TurnEffects<'_> {
        let turn = self.running.get(&output);
        TurnEffects {
            held: turn.map_or(&[], |turn| &turn.held),
            hold_all: turn.is_some_and(|turn| turn.handshake.is_some()),
            backdrops: &self.backdrops,
        }
    }

    /// The outputs whose apps must not be configured yet, because a shell component has still to
    /// answer. `is_unanswered` is asked with a handshake's serial.
    pub fn refresh_handshakes(
        &mut self,
        is_unanswered: impl Fn(u64) -> bool,
        now: Duration,
        wakeup: &mut Wakeup,
    ) -> Vec<OutputId> {
        let mut waiting = Vec::new();
        for (id, turn) in &mut self.running {
            let Some(Handshake { serial, deadline }) = turn.handshake else { continue };
            let overdue = turn.transition.as_ref().is_some_and(|it| it.is_overdue(now));
            if overdue || now >= deadline || !is_unanswered(serial) {
                turn.handshake = None;
            } else {
                wakeup.request(deadline);
                waiting.push(*id);
            }
        }
        waiting
    }

    /// Moves a turn on, as far as its surfaces and the time allow.
    fn advance(
        &mut self,
        output: OutputId,
        shell: &Shell,
        resizes: &mut Resizes,
        now: Duration,
        wakeup: &mut Wakeup,
    ) -> Progress {
        let Some(Turn { transition: Some(transition), timeline, handshake, .. }) =
            self.running.get_mut(&output)
        else {
            return Progress::Over;
        };
        let mut awaited = Vec::new();
        let mut has_given_up = false;
        if !transition.is_revealed() {
            if transition.is_overdue(now) {
                resizes.end_waits(output, now, Reason::Deadline);
                // Their stills go.
                wakeup.request(now);
            }
            let main = shell.main_surfaces(output);
            awaited.extend(handshake.map(|_| "shell handshake".to_owned()));
            let waiting = main.iter().filter(|it| it.surface.is_some_and(|it| resizes.awaits(it)));
            awaited.extend(waiting.map(|it| it.name.clone()));
            timeline.waiting_for(&awaited);
            if awaited.is_empty() || transition.is_overdue(now) {
                awaited.drain(..).for_each(|name| timeline.missed_deadline(name));
                for MainSurface { name, surface, resize, .. } in main {
                    has_given_up |= resize.is_pending();
                    if let Some(verdict) = surface.and_then(|it| resizes.verdict(it)) {
                        timeline.judged(name, verdict);
                    }
                }
            }
        }
        transition.advance(now, awaited.is_empty());
        timeline.reached(transition.phase(), transition.is_revealed(), now);
        wakeup.request(transition.next_deadline());
        match transition.is_over(now) {
            true if transition.style == Style::Seamless && has_given_up => {
                Progress::OverAndUncovered
            }
            true => Progress::Over,
            false if transition.is_moving(now) => Progress::Moving,
            false => Progress::Still,
        }
    }

    /// Makes `colour` fill whatever the turn, its layers and the lock screen leave empty. A window
    /// has a colour of its own.
    fn set_backdrop(&mut self, output: OutputId, colour: Colour, shell: &Shell) {
        if let Some(turn) = self.running.get_mut(&output) {
            turn.backdrop = colour;
        }
        let main = shell.main_surfaces(output).into_iter().filter(|main| main.window.is_none());
        let main = main.filter_map(|main| main.surface);
        let bars = shell.layers().iter().filter(|layer| layer.output == output && layer.is_bar());
        for surface in main.chain(bars.map(|bar| bar.surface())) {
            self.backdrops.retain(|(known, _)| known != surface);
            self.backdrops.push((surface.clone(), colour));
        }
    }

    /// Forgets the surfaces that have been unmapped.
    fn prune(&mut self) {
        self.backdrops
            .retain(|(surface, _)| surface.alive() && surface::size_of(surface).is_some());
    }

    /// Returns the turn's line in the history, if there was a turn.
    fn finish(&mut self, output: OutputId, outcome: Outcome, now: Duration) -> Option<Record> {
        let record = self.running.remove(&output)?.timeline.finish(outcome, now);
        self.last_ended = now;
        self.history.push(record.clone());
        Some(record)
    }

    fn refresh_boost(&self, allowed: bool) {
        let wanted = allowed && !self.running.is_empty();
        if boost::is_on() != wanted {
            boost::set(wanted);
        }
    }
}
