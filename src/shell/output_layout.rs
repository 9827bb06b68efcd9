//! All the outputs: which are enabled, and where they lie next to each other.

use super::Shell;
use super::geometry::{OutputGeometry, Rect, rect};
use super::output::{Output, OutputId, choose_built_in};
use smithay::reexports::wayland_server::protocol::wl_output::WlOutput;
use smithay::utils::{Logical, Point};

impl Shell {
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    pub fn output_ids(&self) -> Vec<OutputId> {
        self.outputs.iter().map(|output| output.id).collect()
    }

    pub fn enabled_output_ids(&self) -> Vec<OutputId> {
        self.enabled_outputs().map(|output| output.id).collect()
    }

    pub fn mirror_ids(&self) -> Vec<OutputId> {
        self.outputs.iter().filter(|output| output.is_mirror).map(|output| output.id).collect()
    }

    /// Those that are drawn on: the enabled ones, and then their mirrors.
    pub fn used_output_ids(&self) -> Vec<OutputId> {
        [self.enabled_output_ids(), self.mirror_ids()].concat()
    }

    /// Of the outputs that would be enabled, those that can mirror the built-in one.
    pub fn possible_mirrors(&self, enabled: &[OutputId]) -> Vec<OutputId> {
        if self.built_in().is_none_or(|panel| !enabled.contains(&panel.id)) {
            return Vec::new();
        }
        enabled.iter().copied().filter(|id| !self.turns_with_device(*id)).collect()
    }

    pub fn output(&self, id: OutputId) -> Option<&Output> {
        self.outputs.iter().find(|output| output.id == id)
    }

    pub fn output_mut(&mut self, id: OutputId) -> Option<&mut Output> {
        self.outputs.iter_mut().find(|output| output.id == id)
    }

    pub fn enabled_outputs(&self) -> impl Iterator<Item = &Output> {
        self.outputs.iter().filter(|output| output.is_enabled())
    }

    pub fn output_of(&self, resource: &WlOutput) -> Option<&Output> {
        self.enabled_outputs().find(|output| output.handle.owns(resource))
    }

    /// The output that turns with the device.
    pub fn built_in(&self) -> Option<&Output> {
        choose_built_in(&self.outputs, |output| (output.config.built_in, output.mounting))
    }

    pub fn active_output(&self) -> Option<&Output> {
        let last_used = self.last_used.and_then(|id| self.output(id));
        let likely = last_used.into_iter().chain(self.built_in());
        likely.chain(&self.outputs).find(|output| output.is_enabled())
    }

    /// The built-in output, or failing that the active one: what `msg` speaks of.
    pub fn main_output(&self) -> Option<&Output> {
        self.built_in().filter(|output| output.is_enabled()).or_else(|| self.active_output())
    }

    pub fn is_dark(&self) -> bool {
        self.enabled_outputs().all(|output| !output.powered)
    }

    pub fn is_built_in(&self, id: OutputId) -> bool {
        self.built_in().is_some_and(|output| output.id == id)
    }

    pub fn set_active_output(&mut self, id: OutputId) {
        self.last_used = Some(id);
    }

    pub fn add_output(&mut self, output: Output) {
        self.outputs.push(output);
    }

    pub fn remove_output(&mut self, id: OutputId) {
        let lost = self.outputs.extract_if(.., |output| output.id == id);
        self.lost_outputs.extend(lost.map(|output| output.handle));
    }

    /// Those that are wanted and not under a shut lid, and at least one.
    pub fn outputs_to_enable(&self, is_lid_shut: bool) -> Vec<OutputId> {
        let is_covered = |output: &&Output| is_lid_shut && self.turns_with_device(output.id);
        let open = self.outputs.iter().filter(|output| output.wanted && !is_covered(output));
        let mut ids: Vec<_> = open.map(|output| output.id).collect();
        if ids.is_empty() {
            let covered = self.outputs.iter().filter(|output| output.wanted && is_covered(output));
            ids.extend(covered.map(|output| output.id));
        }
        if ids.is_empty() {
            ids.extend(
                self.built_in().filter(is_covered).or(self.outputs.first()).map(|output| output.id),
            );
        }
        ids
    }

    /// Ends everything that cannot move to another output.
    pub fn vacate_output(&mut self, id: OutputId) {
        for layer in self.layers.extract_if(.., |layer| layer.output == id) {
            layer.handle.send_close();
        }
        self.overview.take_if(|overview| overview.output == id);
        self.slide.take_if(|slide| slide.output == id);
        self.launch.take_if(|launch| launch.output == id);
        for lock_surface in self.lock.iter_mut().flat_map(|lock| &mut lock.surfaces) {
            lock_surface.output.take_if(|output| *output == id);
        }
        if let Some(output) = self.output_mut(id) {
            output.split = None;
            output.is_placed = false;
            output.is_mirror = false;
        }
    }

    /// Brings the windows of outputs that are disabled or gone to the active one.
    pub fn gather_windows(&mut self) {
        let enabled = self.enabled_output_ids();
        let Some(home) = self.active_output().map(|output| output.id) else { return };
        for window in self.windows.iter_mut().filter(|window| !enabled.contains(&window.output())) {
            window.set_output(home);
        }
    }

    pub fn move_output(&mut self, id: OutputId, position: Point<i32, Logical>) {
        if let Some(output) = self.output_mut(id) {
            output.position = position;
            output.announce();
        }
    }

    /// Moves the output's neighbours to suit, and tells the clients.
    pub fn set_output_geometry(&mut self, id: OutputId, geometry: OutputGeometry) {
        let Some(output) = self.output_mut(id) else { return };
        let before = output.area();
        output.geometry = geometry;
        let changed = self.enabled_outputs().position(|output| output.id == id);
        self.rearrange_outputs(|areas| {
            if let Some(changed) = changed.filter(|changed| areas[*changed] != before) {
                keep_adjacent(areas, changed, before);
            }
        });
    }

    pub fn close_gaps_between_outputs(&mut self) {
        self.rearrange_outputs(close_gaps);
    }

    fn rearrange_outputs(&mut self, arrange: impl FnOnce(&mut [Rect])) {
        let mut areas: Vec<_> = self.enabled_outputs().map(Output::area).collect();
        arrange(&mut areas);
        for (output, area) in self.outputs.iter_mut().filter(|it| it.is_enabled()).zip(areas) {
            output.position = area.loc;
            output.announce();
        }
    }
}

/// After `areas[changed]` has taken a new size, moves the others so that those which met it
/// still do, and none overlaps.
fn keep_adjacent(areas: &mut [Rect], changed: usize, before: Rect) {
    let after = areas[changed];
    for (_, area) in areas.iter_mut().enumerate().filter(|(index, _)| *index != changed) {
        if area.loc.x >= before.loc.x + before.size.w {
            area.loc.x += after.size.w - before.size.w;
        } else if area.loc.y >= before.loc.y + before.size.h {
            area.loc.y += after.size.h - before.size.h;
        }
    }
    close_gaps(areas);
}

/// Keeps the areas that are joined edge to edge with the first; puts the rest on their right.
fn close_gaps(areas: &mut [Rect]) {
    let meets = |a: Rect, b: Rect| {
        let wider = rect(a.loc.x - 1, a.loc.y, a.size.w + 2, a.size.h);
        let taller = rect(a.loc.x, a.loc.y - 1, a.size.w, a.size.h + 2);
        wider.overlaps(b) || taller.overlaps(b)
    };
    let mut placed: Vec<Rect> = Vec::new();
    let mut waiting: Vec<usize> = (0..areas.len()).collect();
    while !waiting.is_empty() {
        let joins = |&index: &usize| {
            let area = areas[index];
            placed.iter().any(|p| meets(*p, area)) && !placed.iter().any(|p| p.overlaps(area))
        };
        let joined = waiting.iter().position(joins);
        let index = waiting.remove(joined.unwrap_or(0));
        let rightmost = placed.iter().max_by_key(|area| area.loc.x + area.size.w);
        if let (None, Some(last)) = (joined, rightmost) {
            areas[index].loc = (last.loc.x + last.size.w, last.loc.y).into();
        }
        placed.push(areas[index]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_neighbour_that_a_turn_leaves_behind_is_brought_back_to_an_edge() {
        let mut areas = [rect(0, 0, 1280, 800), rect(800, 1000, 1920, 1080)];
        keep_adjacent(&mut areas, 0, rect(0, 0, 800, 1280));
        assert_eq!(areas[1], rect(1280, 0, 1920, 1080));
    }
}
