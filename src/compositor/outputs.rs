//! Outputs coming, going and changing: by hot-plug, the config, a client or the lid.

use crate::compositor::State;

use crate::config::values;
use crate::rotation::Rotation;
use crate::rotation::policy::Switches;
use crate::shell::geometry::OutputGeometry;
use crate::shell::output::{self, Mounting, Output, OutputId};
use anyhow::{Context, Result};
use calloop::timer::{TimeoutAction, Timer};
use smithay::output::{Mode, Output as OutputHandle};

use std::time::Duration;

/// A client may be about to bind an output that has just gone, and must not be killed for it.
const GLOBAL_REMOVAL_DELAY: Duration = Duration::from_secs(10);

impl State {
    /// Takes on an output whose modes are listed and whose current mode is set.
    pub fn add_output(
        &mut self,
        id: OutputId,
        handle: OutputHandle,
        mounting: Mounting,
        panel_orientation: Rotation,
    ) {
        self.shell.add_output(Output::new(id, handle, mounting, panel_orientation));
        self.apply_output_config(id);
        self.refresh_enabled_outputs();
    }

    pub fn remove_output(&mut self, id: OutputId) {
        self.disable_output(id);
        self.shell.remove_output(id);
        self.refresh_enabled_outputs();
        self.shell.close_gaps_between_outputs();
    }

    /// Whether anyone can see the output, be it a mirror.
    pub fn is_lit(&self, id: OutputId) -> bool {
        let on = self.shell.output(id).is_some_and(|output| output.is_in_use() && output.powered);
        on && self.backend.is_active()
    }

    /// Whether anyone can see the output's own picture.
    pub fn is_output_on(&self, id: OutputId) -> bool {
        self.is_lit(id) && self.shell.output(id).is_some_and(Output::is_enabled)
    }

    pub fn set_mirror(&mut self, is_wanted: bool) {
        self.shell.wants_mirror = is_wanted;
        self.refresh_enabled_outputs();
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
            self.shell.move_output(id, (x, y).into());
        }
        if new.transform != old.transform {
            let built_in = self.shell.is_built_in(id);
            match self.shell.output_mut(id) {
                Some(output) if !is_enabled => output.geometry.rotation = default,
                _ if built_in => self.auto_rotate.forget_resting_rotation(),
                _ => self.rotate_by_hand(id, default, None),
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
        self.shell.set_output_geometry(id, geometry);
    }

    /// Enables and disables outputs, as the user's wishes and the lid now have it.
    pub fn refresh_enabled_outputs(&mut self) {
        let is_lid_shut = self.auto_rotate.intent().switches.lid_open == Some(false);
        let before = self.shell.enabled_output_ids();
        let mut after = self.shell.outputs_to_enable(is_lid_shut);
        let mirrors =
            if self.shell.wants_mirror { self.shell.possible_mirrors(&after) } else { Vec::new() };
        after.retain(|id| !mirrors.contains(id));
        for id in self.shell.output_ids() {
            let was_mirror = self.shell.output(id).is_some_and(|output| output.is_mirror);
            if (before.contains(&id), was_mirror) == (after.contains(&id), mirrors.contains(&id)) {
                continue;
            }
            if before.contains(&id) || was_mirror {
                self.disable_output(id);
            }
            if after.contains(&id) {
                self.enable_output(id);
            } else if mirrors.contains(&id) {
                self.begin_mirror(id);
            }
        }
        if mirrors.is_empty() {
            self.redraws.forget_mirrored();
        }
        if before != after {
            self.shell.close_gaps_between_outputs();
        }
        self.shell.gather_windows();
    }

    fn enable_output(&mut self, id: OutputId) {
        let Some(output) = self.shell.output_mut(id) else { return };
        output.announce();
        output.global = Some(output.handle.create_global::<Self>(&self.display));
        self.xwayland.monitors.add(id);
        self.redraws.add_output(id);
    }

    fn begin_mirror(&mut self, id: OutputId) {
        let Some(output) = self.shell.output_mut(id) else { return };
        output.is_mirror = true;
        self.redraws.add_output(id);
        // It gets its picture with the panel's next frame.
        self.redraws.queue_all();
    }

    fn disable_output(&mut self, id: OutputId) {
        self.cut_turn_short(id);
        self.cancel_contacts(id);

        self.redraws.remove_output(id);
        self.backend.blank(id);
        self.shell.vacate_output(id);
        let Some(global) = self.shell.output_mut(id).and_then(|output| output.global.take()) else {
            return;
        };
        self.xwayland.remove_monitor(id);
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
            if let Some(clock) = self.redraws.frame_clock(id) {
                clock.blanked();
            }
        }
    }

    pub fn set_switches(&mut self, switches: Switches) {
        let before = self.auto_rotate.switches();
        self.auto_rotate.set_switches(switches);
        if before.lid_open != switches.lid_open {
            self.input.mark_active(self.clock.now());
            self.refresh_enabled_outputs();
            for id in self.shell.output_ids() {
                if self.shell.turns_with_device(id) {
                    self.set_power(id, switches.lid_open != Some(false));
                }
            }
        }
    }

    /// Lights the outputs if all are dark and the lid is not shut. Returns whether they were dark.
    pub fn power_on_for_input(&mut self) -> bool {
        let dark = self.shell.is_dark();
        let shut = self.auto_rotate.switches().lid_open == Some(false);
        let hidden = shut && self.shell.built_in().is_some_and(|output| output.is_enabled());
        if dark && !hidden {
            self.set_power_of_all(true);
            self.input.mark_active(self.clock.now());
        }
        dark
    }

    pub fn set_power_of_all(&mut self, on: bool) {
        for id in self.shell.output_ids() {
            self.set_power(id, on);
        }
    }
}
