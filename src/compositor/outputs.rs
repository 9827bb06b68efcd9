//! Screens coming, going and changing: by hot-plug, the config, a client or the lid.

use crate::compositor::State;
use crate::compositor::redraw::Glass;
use crate::config::{OutputConfig, values};
use crate::rotation::Rotation;
use crate::shell::panel::{Panel, Rect};
use crate::shell::screen::{self, Mounting, Screen, ScreenId};
use anyhow::{Context, Result};
use calloop::timer::{TimeoutAction, Timer};
use smithay::output::{Mode, Output};
use smithay::utils::{Logical, Point};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

/// A client may be about to bind an output that has just gone, and must not be killed for it.
const GLOBAL_AFTERLIFE: Duration = Duration::from_secs(10);

impl ScreenId {
    pub fn fresh() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl State {
    /// Takes on an output whose modes are listed and whose current mode is set.
    pub fn add_screen(
        &mut self,
        id: ScreenId,
        output: Output,
        mounting: Mounting,
        panel_orientation: Rotation,
    ) {
        let size = output.current_mode().map(|mode| mode.size).unwrap_or_default();
        let scale = screen::default_scale(&output, mounting);
        self.shell.screens.push(Screen {
            id,
            output,
            global: None,
            panel: Panel { size, scale, rotation: panel_orientation },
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
        self.review_screens();
    }

    pub fn remove_screen(&mut self, id: ScreenId) {
        self.stop_using(id);
        let lost = self.shell.screens.extract_if(.., |screen| screen.id == id);
        self.shell.lost_outputs.extend(lost.map(|screen| screen.output));
        self.review_screens();
        self.rearrange_screens(screen::close_gaps);
    }

    /// Applies what has changed in the screen's `[[output]]` table; the rest stays as the user
    /// may have set it since.
    pub fn apply_output_config(&mut self, id: ScreenId) {
        let Some(screen) = self.shell.screen_mut(id) else { return };
        let new = self.config.output_for(&screen.output.name());
        let old = std::mem::replace(&mut screen.config, new.clone());
        let (name, default, in_use) =
            (screen.output.name(), screen.default_rotation(), screen.in_use());
        let preferred = screen.output.preferred_mode();
        if new.enabled != old.enabled {
            screen.wanted = new.enabled != Some(false);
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
        if let Some(screen) = self.shell.screen(id).filter(|_| new.scale != old.scale) {
            let usual = screen::default_scale(&screen.output, screen.mounting);
            self.set_scale(id, new.scale.unwrap_or(usual));
        }
        if let Some([x, y]) = new.position.filter(|_| new.position != old.position) {
            self.move_screen(id, (x, y).into());
        }
        if new.transform != old.transform {
            let built_in = self.shell.built_in().is_some_and(|screen| screen.id == id);
            match self.shell.screen_mut(id) {
                Some(screen) if !in_use => screen.panel.rotation = default,
                _ if built_in => self.turner.resting = None,
                _ => drop(self.rotate_by_hand(id, default)),
            }
        }
    }

    /// A listed mode for `wish`, or a made one where the backend can show any.
    pub fn find_mode(&self, id: ScreenId, wish: values::Mode) -> Result<Mode> {
        let listed = || self.shell.screen(id)?.find_mode(wish);
        let mode = Some(wish.into()).filter(|_| self.backend.takes_any_mode()).or_else(listed);
        mode.with_context(|| format!("the display has no mode {wish}"))
    }

    pub fn set_mode(&mut self, id: ScreenId, mode: Mode) -> Result<()> {
        let screen = self.shell.screen(id).context("no such output")?;
        if screen.output.current_mode() != Some(mode) {
            self.backend.set_mode(id, mode)?;
            screen.output.change_current_state(Some(mode), None, None, None);
            self.resize_screen(id, Panel { size: mode.size, ..screen.panel });
        }
        Ok(())
    }

    pub fn set_scale(&mut self, id: ScreenId, scale: f64) {
        if let Some(screen) = self.shell.screen(id).filter(|screen| screen.panel.scale != scale) {
            self.resize_screen(id, Panel { scale, ..screen.panel });
        }
    }

    fn resize_screen(&mut self, id: ScreenId, panel: Panel) {
        self.cut_turn_short(id);
        self.cancel_contacts(id);
        self.reshape_screen(id, panel);
    }

    pub fn move_screen(&mut self, id: ScreenId, position: Point<i32, Logical>) {
        if let Some(screen) = self.shell.screen_mut(id) {
            screen.position = position;
            screen.announce();
        }
    }

    /// Gives a screen a new geometry, moves its neighbours to suit, and tells the clients.
    pub fn reshape_screen(&mut self, id: ScreenId, panel: Panel) {
        let Some(screen) = self.shell.screen_mut(id) else { return };
        let before = screen.area();
        screen.panel = panel;
        let changed = self.shell.screens_in_use().position(|screen| screen.id == id);
        self.rearrange_screens(|areas| {
            if let Some(changed) = changed.filter(|changed| areas[*changed] != before) {
                screen::keep_adjacent(areas, changed, before);
            }
        });
    }

    fn rearrange_screens(&mut self, arrange: impl FnOnce(&mut [Rect])) {
        let mut areas: Vec<_> = self.shell.screens_in_use().map(Screen::area).collect();
        arrange(&mut areas);
        for (screen, area) in self.shell.screens.iter_mut().filter(|it| it.in_use()).zip(areas) {
            screen.position = area.loc;
            screen.announce();
        }
    }

    /// Puts to use the screens that are wanted and not under a shut lid, and at least one.
    pub fn review_screens(&mut self) {
        let shut = self.turner.intent.switches.lid_open == Some(false);
        let covered = self.shell.built_in().filter(|_| shut).map(|screen| screen.id);
        let screens = &self.shell.screens;
        let open = screens.iter().filter(|screen| screen.wanted && Some(screen.id) != covered);
        let mut keep: Vec<_> = open.map(|screen| screen.id).collect();
        if keep.is_empty() {
            keep.extend(covered.or(screens.first().map(|screen| screen.id)));
        }
        let all: Vec<_> = screens.iter().map(|screen| (screen.id, screen.in_use())).collect();
        let mut changed = false;
        for (id, in_use) in all {
            changed |= in_use != keep.contains(&id);
            match (in_use, keep.contains(&id)) {
                (true, false) => self.stop_using(id),
                (false, true) => self.start_using(id),
                _ => {}
            }
        }
        if changed {
            self.rearrange_screens(screen::close_gaps);
        }
        if let Some(home) = self.shell.active_screen().map(|screen| screen.id) {
            for window in
                self.shell.windows.iter_mut().filter(|window| !keep.contains(&window.screen))
            {
                window.screen = home;
            }
        }
    }

    fn start_using(&mut self, id: ScreenId) {
        let Some(screen) = self.shell.screen_mut(id) else { return };
        screen.announce();
        screen.global = Some(screen.output.create_global::<Self>(&self.display));
        self.glasses.insert(id, Glass::new());
    }

    fn stop_using(&mut self, id: ScreenId) {
        self.cut_turn_short(id);
        self.cancel_contacts(id);
        self.fail_captures(id);
        self.glasses.remove(&id);
        self.backend.blank(id);
        for layer in self.shell.layers.extract_if(.., |layer| layer.screen == id) {
            layer.handle.send_close();
        }
        self.shell.overview.take_if(|overview| overview.screen == id);
        self.shell.slide.take_if(|slide| slide.screen == id);
        let covers = self.shell.lock.iter_mut().flat_map(|lock| &mut lock.covers);
        covers.filter(|cover| cover.screen == Some(id)).for_each(|cover| cover.screen = None);
        let Some(screen) = self.shell.screen_mut(id) else { return };
        screen.split = None;
        let Some(global) = screen.global.take() else { return };
        self.display.disable_global::<Self>(global.clone());
        let _ = self.event_loop.insert_source(
            Timer::from_duration(GLOBAL_AFTERLIFE),
            move |_, _, state| {
                state.display.remove_global::<Self>(global.clone());
                TimeoutAction::Drop
            },
        );
    }

    pub fn set_power(&mut self, id: ScreenId, on: bool) {
        let Some(screen) = self.shell.screen_mut(id).filter(|screen| screen.powered != on) else {
            return;
        };
        screen.powered = on;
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
        for id in self.shell.screens.iter().map(|screen| screen.id).collect::<Vec<_>>() {
            self.set_power(id, on);
        }
    }
}
