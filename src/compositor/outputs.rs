//! Outputs coming, going and changing: by hot-plug, the config, a client or the lid.

use crate::compositor::State;
use crate::compositor::redraw::Glass;
use crate::config::{OutputConfig, values};
use crate::rotation::Rotation;
use crate::shell::geometry::{OutputGeometry, Rect};
use crate::shell::output::{self, Mounting, Output, OutputId};
use anyhow::{Context, Result};
use calloop::timer::{TimeoutAction, Timer};
use smithay::output::{Mode, Output as OutputHandle};
use smithay::utils::{Logical, Point};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

/// A client may be about to bind an output that has just gone, and must not be killed for it.
const GLOBAL_REMOVAL_DELAY: Duration = Duration::from_secs(10);

impl OutputId {
    pub fn fresh() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl State {
    /// Takes on an output whose modes are listed and whose current mode is set.
    pub fn add_output(
        &mut self,
        id: OutputId,
        handle: OutputHandle,
        mounting: Mounting,
        panel_orientation: Rotation,
    ) {
        let size = handle.current_mode().map(|mode| mode.size).unwrap_or_default();
        let scale = output::default_scale(&handle, mounting);
        self.shell.outputs.push(Output {
            id,
            handle,
            global: None,
            geometry: OutputGeometry { size, scale, rotation: panel_orientation },
            position: Point::default(),
            mounting,
            panel_orientation,
            config: OutputConfig::default(),
            wanted: true,
            powered: true,
            usable: Rect::default(),
            uncovered: Rect::default(),
            split: None,
        });
        self.apply_output_config(id);
        self.refresh_enabled_outputs();
    }

    pub fn remove_output(&mut self, id: OutputId) {
        self.disable_output(id);
        let lost = self.shell.outputs.extract_if(.., |output| output.id == id);
        self.shell.lost_outputs.extend(lost.map(|output| output.handle));
        self.refresh_enabled_outputs();
        self.rearrange_outputs(output::close_gaps);
    }

    /// Applies what has changed in the output's `[[output]]` table; the rest stays as the user
    /// may have set it since.
    pub fn apply_output_config(&mut self, id: OutputId) {
        let Some(output) = self.shell.output_mut(id) else { return };
        let new = self.config.output_for(&output.handle.name());
        let old = std::mem::replace(&mut output.config, new.clone());
        let (name, default, is_enabled) =
            (output.handle.name(), output.default_rotation(), output.is_enabled());
        let preferred = output.handle.preferred_mode();
        if new.enabled != old.enabled {
            output.wanted = new.enabled != Some(false);
        }
        if new.mode != old.mode {
            let done = match new.mode {
                Some(wish) => self.find_mode(id, wish).and_then(|mode| self.set_mode(id, mode)),
                None => preferred.map_or(Ok(()), |mode| self.set_mode(id, mode)),
            };
            if let Err(error) = done {
                tracing::warn!("{name} keeps its mode: {error:#}");
            }
        }
        if let Some(output) = self.shell.output(id).filter(|_| new.scale != old.scale) {
            let usual = output::default_scale(&output.handle, output.mounting);
            self.set_scale(id, new.scale.unwrap_or(usual));
        }
        if let Some([x, y]) = new.position.filter(|_| new.position != old.position) {
            self.move_output(id, (x, y).into());
        }
        if new.transform != old.transform {
            let built_in = self.shell.built_in().is_some_and(|output| output.id == id);
            match self.shell.output_mut(id) {
                Some(output) if !is_enabled => output.geometry.rotation = default,
                _ if built_in => self.turner.resting = None,
                _ => drop(self.rotate_by_hand(id, default)),
            }
        }
    }

    /// A listed mode for `wish`, or a made one where the backend can show any.
    pub fn find_mode(&self, id: OutputId, wish: values::Mode) -> Result<Mode> {
        let listed = || self.shell.output(id)?.find_mode(wish);
        let mode = Some(wish.into()).filter(|_| self.backend.takes_any_mode()).or_else(listed);
        mode.with_context(|| format!("the display has no mode {wish}"))
    }

    pub fn set_mode(&mut self, id: OutputId, mode: Mode) -> Result<()> {
        let output = self.shell.output(id).context("no such output")?;
        if output.handle.current_mode() != Some(mode) {
            self.backend.set_mode(id, mode)?;
            output.handle.change_current_state(Some(mode), None, None, None);
            self.resize_output(id, OutputGeometry { size: mode.size, ..output.geometry });
        }
        Ok(())
    }

    pub fn set_scale(&mut self, id: OutputId, scale: f64) {
        if let Some(output) = self.shell.output(id).filter(|output| output.geometry.scale != scale)
        {
            self.resize_output(id, OutputGeometry { scale, ..output.geometry });
        }
    }

    fn resize_output(&mut self, id: OutputId, geometry: OutputGeometry) {
        self.cut_turn_short(id);
        self.cancel_contacts(id);
        self.reshape_output(id, geometry);
    }

    pub fn move_output(&mut self, id: OutputId, position: Point<i32, Logical>) {
        if let Some(output) = self.shell.output_mut(id) {
            output.position = position;
            output.announce();
        }
    }

    /// Gives an output a new geometry, moves its neighbours to suit, and tells the clients.
    pub fn reshape_output(&mut self, id: OutputId, geometry: OutputGeometry) {
        let Some(output) = self.shell.output_mut(id) else { return };
        let before = output.area();
        output.geometry = geometry;
        let changed = self.shell.enabled_outputs().position(|output| output.id == id);
        self.rearrange_outputs(|areas| {
            if let Some(changed) = changed.filter(|changed| areas[*changed] != before) {
                output::keep_adjacent(areas, changed, before);
            }
        });
    }

    fn rearrange_outputs(&mut self, arrange: impl FnOnce(&mut [Rect])) {
        let mut areas: Vec<_> = self.shell.enabled_outputs().map(Output::area).collect();
        arrange(&mut areas);
        for (output, area) in self.shell.outputs.iter_mut().filter(|it| it.is_enabled()).zip(areas)
        {
            output.position = area.loc;
            output.announce();
        }
    }

    /// Puts to use the outputs that are wanted and not under a shut lid, and at least one.
    pub fn refresh_enabled_outputs(&mut self) {
        let shut = self.turner.intent.switches.lid_open == Some(false);
        let covered = self.shell.built_in().filter(|_| shut).map(|output| output.id);
        let outputs = &self.shell.outputs;
        let open = outputs.iter().filter(|output| output.wanted && Some(output.id) != covered);
        let mut keep: Vec<_> = open.map(|output| output.id).collect();
        if keep.is_empty() {
            keep.extend(covered.or(outputs.first().map(|output| output.id)));
        }
        let all: Vec<_> = outputs.iter().map(|output| (output.id, output.is_enabled())).collect();
        let mut changed = false;
        for (id, is_enabled) in all {
            changed |= is_enabled != keep.contains(&id);
            match (is_enabled, keep.contains(&id)) {
                (true, false) => self.disable_output(id),
                (false, true) => self.enable_output(id),
                _ => {}
            }
        }
        if changed {
            self.rearrange_outputs(output::close_gaps);
        }
        if let Some(home) = self.shell.active_output().map(|output| output.id) {
            for window in
                self.shell.windows.iter_mut().filter(|window| !keep.contains(&window.output))
            {
                window.output = home;
            }
        }
    }

    fn enable_output(&mut self, id: OutputId) {
        let Some(output) = self.shell.output_mut(id) else { return };
        output.announce();
        output.global = Some(output.handle.create_global::<Self>(&self.display));
        self.glasses.insert(id, Glass::new());
    }

    fn disable_output(&mut self, id: OutputId) {
        self.cut_turn_short(id);
        self.cancel_contacts(id);
        self.fail_captures(id);
        self.glasses.remove(&id);
        self.backend.blank(id);
        for layer in self.shell.layers.extract_if(.., |layer| layer.output == id) {
            layer.handle.send_close();
        }
        self.shell.overview.take_if(|overview| overview.output == id);
        self.shell.slide.take_if(|slide| slide.output == id);
        let surfaces = self.shell.lock.iter_mut().flat_map(|lock| &mut lock.surfaces);
        surfaces
            .filter(|lock_surface| lock_surface.output == Some(id))
            .for_each(|lock_surface| lock_surface.output = None);
        let Some(output) = self.shell.output_mut(id) else { return };
        output.split = None;
        let Some(global) = output.global.take() else { return };
        self.display.disable_global::<Self>(global.clone());
        let _ = self.event_loop.insert_source(
            Timer::from_duration(GLOBAL_REMOVAL_DELAY),
            move |_, _, state| {
                state.display.remove_global::<Self>(global.clone());
                TimeoutAction::Drop
            },
        );
    }

    pub fn set_power(&mut self, id: OutputId, on: bool) {
        let Some(output) = self.shell.output_mut(id).filter(|output| output.powered != on) else {
            return;
        };
        output.powered = on;
        self.cut_turn_short(id);
        if !on {
            self.cancel_contacts(id);
            self.backend.blank(id);
            if let Some(glass) = self.glasses.get_mut(&id) {
                (glass.in_flight, glass.shows_lock) = (None, None);
            }
        }
    }

    pub fn set_power_of_all(&mut self, on: bool) {
        for id in self.shell.outputs.iter().map(|output| output.id).collect::<Vec<_>>() {
            self.set_power(id, on);
        }
    }
}
