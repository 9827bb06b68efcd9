//! The one owner of every resize, whether a turn, the keyboard or anything else caused it. It
//! gathers the evidence for each surface's [`Readiness`], and covers windows until they are ready.

mod load;
mod pictures;

use super::State;
use crate::protocols::client;
use crate::rotation::Style;
use crate::rotation::readiness::{Facts, Readiness, Reason, Verdict};
use crate::rotation::transition::CROSSFADE_MS;
use crate::scene::cover::Cover;
use crate::shell::MainSurface;
use crate::shell::output::OutputId;
use crate::util::clock::Wakeup;
use load::LoadMeter;
use pictures::{Context, Pictures};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::Serial;
use std::collections::HashMap;
use std::time::Duration;

/// By root surface.
#[derive(Default)]
pub struct Resizes(HashMap<WlSurface, Tracked>);

#[derive(Default)]
struct Tracked {
    readiness: Readiness,
    /// The last configure that began a resize, if one did, and the output that it was on.
    began: Option<(Option<Serial>, OutputId)>,
    pictures: Pictures,
    meter: Option<LoadMeter>,
}

impl Resizes {
    /// A surface in a window's tree has committed. With a buffer, it has damaged this share.
    pub fn committed(&mut self, root: &WlSurface, damage: Option<f64>, now: Duration) {
        let tracked = self.0.entry(root.clone()).or_default();
        tracked.pictures.committed(damage.unwrap_or_default());
        if let Some(damage) = damage {
            tracked.readiness.drew(now, damage);
        }
    }

    /// A window that has just been mapped is waited for until its first picture is finished.
    pub fn await_first_picture(&mut self, root: &WlSurface, output: OutputId, now: Duration) {
        let tracked = self.0.entry(root.clone()).or_default();
        tracked.began = Some((None, output));
        tracked.readiness.open(now);
        tracked.pictures.committed(1.0);
    }

    pub fn forget(&mut self, root: &WlSurface) {
        self.0.remove(root);
    }

    pub fn awaits(&self, root: &WlSurface) -> bool {
        self.0.get(root).is_some_and(|tracked| tracked.readiness.is_waiting())
    }

    /// Whether it is being judged, or has been since it came into sight.
    pub fn has_judged(&self, root: &WlSurface) -> bool {
        self.awaits(root) || self.verdict(root).is_some()
    }

    pub fn verdict(&self, root: &WlSurface) -> Option<&Verdict> {
        self.0.get(root)?.readiness.verdict()
    }

    pub fn cover(&self, root: &WlSurface, now: Duration) -> Cover<'_> {
        let Some(tracked) = self.0.get(root) else { return Cover::default() };
        tracked.pictures.cover(tracked.readiness.has_gap(), now)
    }

    pub fn is_fading(&self, output: OutputId) -> bool {
        self.0.values().any(|tracked| tracked.is_on(output) && tracked.pictures.is_fading())
    }

    pub fn still_count(&self) -> usize {
        self.0.values().map(|tracked| tracked.pictures.count()).sum()
    }

    /// Shows an output's surfaces as they are.
    pub fn end_waits(&mut self, output: OutputId, now: Duration, reason: Reason) {
        for tracked in self.0.values_mut().filter(|tracked| tracked.is_on(output)) {
            tracked.readiness.end_wait(now, reason);
        }
    }

    /// Drops all that an earlier renderer made.
    pub fn forget_pictures(&mut self) {
        self.0.values_mut().for_each(|tracked| tracked.pictures.forget());
    }
}

impl Tracked {
    fn is_on(&self, output: OutputId) -> bool {
        self.began.is_some_and(|(_, on)| on == output)
    }

    fn is_active(&self) -> bool {
        self.readiness.is_active() || self.pictures.is_fading()
    }

    /// `process` is the app's, if its load can be measured.
    fn advance(&mut self, facts: Facts, process: Option<i32>, now: Duration, wakeup: &mut Wakeup) {
        if let Some(meter) = &mut self.meter
            && self.readiness.load_due().is_some_and(|due| now >= due)
        {
            self.readiness.measured(now, meter.measure(now));
        }
        wakeup.request(self.readiness.advance(now, facts));
        let Some(process) = process.filter(|_| self.readiness.load_due().is_some()) else {
            self.meter = None;
            return;
        };
        if self.meter.is_none() {
            self.meter = Some(LoadMeter::start(process, now));
            self.readiness.measured(now, None);
        }
        wakeup.request(self.readiness.load_due());
    }
}

impl State {
    /// Call after the configures have gone out, and before the scenes are built for them.
    pub fn judge_resizes(&mut self, now: Duration) {
        let is_any_pending = self.shell.resizes().any(|resize| resize.is_pending());
        if !is_any_pending && !self.resizes.0.values().any(Tracked::is_active) {
            return;
        }
        let mut in_sight = Vec::new();
        for id in self.shell.enabled_output_ids() {
            if self.is_output_on(id) {
                in_sight.extend(self.judge_resizes_on(id, now));
            }
        }
        for (root, tracked) in &mut self.resizes.0 {
            if tracked.began.is_some() && !in_sight.contains(root) {
                tracked.readiness.abandon();
                tracked.pictures.forget();
                tracked.began = None;
                tracked.meter = None;
            }
        }
    }

    /// Returns the output's main surfaces.
    fn judge_resizes_on(&mut self, id: OutputId, now: Duration) -> Vec<WlSurface> {
        let Some(geometry) = self.shell.output(id).map(|it| it.geometry) else { return Vec::new() };
        let config = &self.config.rotation;
        let mut roots = Vec::new();
        for MainSurface { surface, resize, window, .. } in self.shell.main_surfaces(id) {
            let Some(root) = surface else { continue };
            roots.push(root.clone());
            let tracked = self.resizes.0.entry(root.clone()).or_default();
            let began = resize.latest().map(|serial| (Some(serial), id));
            let is_new = began.is_some() && began != tracked.began;
            if is_new {
                tracked.began = began;
                tracked.readiness.begin(now);
                tracked.meter = None;
            }
            if !tracked.is_active() {
                continue;
            }
            // What follows a finger is never held.
            if self.input.is_resizing() {
                tracked.readiness.end_wait(now, Reason::Input);
                tracked.readiness.disturb();
            }
            let mut facts = Facts {
                is_answered: !resize.is_pending(),
                is_look_owed: false,
                has_load: false,
                deadline: config.timing().deadline,
            };
            let Some(window) = window else {
                tracked.advance(facts, None, now, &mut self.wakeup);
                continue;
            };

            let is_cut = window.style().unwrap_or(config.animation) == Style::JumpCut;
            let fades = !is_cut && self.turns.shows_scene(id, now);
            let mut context = Context {
                renderer: self.backend.renderer(),
                wakeup: &mut self.wakeup,
                now,
                window,
                geometry,
                is_seamless: self.turns.is_seamless(id),
                fade: config.timing().scaled(if fades { CROSSFADE_MS } else { 0.0 }),
            };
            if is_new {
                let was = self.redraws.scene(id).and_then(|scene| scene.placement_of(root));
                let needs_still = tracked.readiness.is_waiting() && !self.turns.hides_scene(id);
                tracked.pictures.begin(&tracked.readiness, was, needs_still, &mut context);
            }
            tracked.pictures.look(&mut tracked.readiness, &mut context);
            let process = client::process_of_window(&self.display, window);
            facts.is_look_owed = tracked.pictures.is_look_owed();
            facts.has_load = process.is_some();
            tracked.advance(facts, process, now, context.wakeup);
            tracked.pictures.follow(&tracked.readiness, &mut context);
        }
        roots
    }

    /// A touch, a click or a key. Once the picture is at rest, the user is kept waiting no longer.
    pub fn user_pressed(&mut self) {
        let now = self.clock.now();
        for tracked in self.resizes.0.values_mut().filter(|it| it.readiness.is_active()) {
            let is_at_rest = tracked.began.is_some_and(|(_, on)| self.turns.is_at_rest(on, now));
            if is_at_rest && !tracked.pictures.is_live() {
                tracked.readiness.end_wait(now, Reason::Input);
            }
            tracked.readiness.disturb();
        }
    }
}
