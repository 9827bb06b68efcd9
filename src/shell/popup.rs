//! Menus and tooltips: kept on the output, and dismissed when the user turns away from them.

use super::Shell;
use super::geometry::Rect;
use super::output::OutputId;
use super::surface;
use super::window::MapState;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Point, Rectangle};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::{PopupSurface, PositionerState, XdgPopupSurfaceData};

#[derive(Debug)]
pub struct Popup {
    pub handle: PopupSurface,
    pub positioner: PositionerState,
    pub map_state: MapState,
    pub grabs: bool,
    /// A reposition request that is still to be answered.
    pub token: Option<u32>,
    pub sent: Option<Rect>,
}

impl Popup {
    pub fn surface(&self) -> &WlSurface {
        self.handle.wl_surface()
    }

    pub fn parent(&self) -> Option<WlSurface> {
        self.handle.get_parent_surface()
    }

    /// Its corner, from the corner of its parent's geometry, as last committed, else as offered.
    pub fn offset(&self) -> Point<i32, Logical> {
        with_states(self.surface(), |states| {
            let data = states.data_map.get::<XdgPopupSurfaceData>()?.lock().ok()?;
            Some(data.current.geometry).filter(|geometry| !geometry.is_empty())
        })
        .or(self.sent)
        .map(|geometry| geometry.loc)
        .unwrap_or_default()
    }
}

impl Shell {
    /// Oldest first, so a parent comes before its children.
    pub fn popups(&self) -> &[Popup] {
        &self.popups
    }

    pub fn add_popup(&mut self, handle: PopupSurface, positioner: PositionerState) {
        self.popups.push(Popup {
            handle,
            positioner,
            map_state: MapState::New,
            grabs: false,
            token: None,
            sent: None,
        });
    }

    pub fn remove_popup(&mut self, handle: &PopupSurface) {
        self.popups.retain(|popup| popup.handle != *handle);
    }

    pub fn commit_popup(&mut self, surface: &WlSurface) {
        let Some(popup) = self.popup_of_mut(surface) else { return };
        popup.map_state = match (popup.map_state, surface::size_of(surface)) {
            (_, Some(_)) => MapState::Mapped,
            (MapState::Mapped, None) => MapState::New,
            _ => MapState::Opening,
        };
        // An unmapped popup starts again from its first configure.
        if popup.map_state == MapState::New {
            popup.sent = None;
            popup.grabs = false;
            popup.handle.reset_initial_configure_sent();
        }
    }

    pub fn popup_of_mut(&mut self, surface: &WlSurface) -> Option<&mut Popup> {
        self.popups.iter_mut().find(|popup| popup.surface() == surface)
    }

    /// The window or layer surface that `surface` hangs from, and how far from its corner.
    /// `None` for popups that are each other's parents.
    pub fn popup_root(&self, surface: &WlSurface) -> Option<(WlSurface, Point<i32, Logical>)> {
        let mut surface = surface.clone();
        let mut offset = Point::default();
        let mut older = &self.popups[..];
        while let Some(index) = older.iter().rposition(|popup| *popup.surface() == surface) {
            offset += older[index].offset();
            surface = older[index].parent()?;
            older = &older[..index];
        }
        self.popups.iter().all(|popup| *popup.surface() != surface).then_some((surface, offset))
    }

    /// The output that a popup is on, and the room it has, seen from its parent's corner.
    fn room_for(&self, popup: &Popup) -> Option<(OutputId, Rect)> {
        let (root, offset) = self.popup_root(&popup.parent()?)?;
        let (output, room, (frame, zoom)) = match self.window_of(&root) {
            Some(window) => {
                let visible = self.visible(window.output()).contains(&window.id());
                if window.is_mapped() && !visible {
                    return None;
                }
                let output = self.output(window.output())?;
                (output.id, output.uncovered, window.frame())
            }
            None => {
                let layer = self.layers.iter().find(|layer| *layer.surface() == root)?;
                (layer.output, self.output(layer.output)?.geometry.bounds(), (layer.frame(), 1.0))
            }
        };
        let room = Rectangle::new(room.loc - frame.loc, room.size).to_f64().downscale(zoom);
        let room: Rect = room.to_i32_round();
        Some((output, Rect::new(room.loc - offset, room.size)))
    }

    /// Configures new and moved popups, and dismisses those whose parent is out of sight.
    pub(super) fn arrange_popups(&mut self) {
        let mut orphans = Vec::new();
        for index in 0..self.popups.len() {
            let popup = &self.popups[index];
            if popup.map_state == MapState::New {
                continue;
            }
            let Some((_, room)) = self.room_for(popup) else {
                orphans.push(popup.surface().clone());
                continue;
            };
            let popup = &mut self.popups[index];
            let geometry = popup.positioner.get_unconstrained_geometry(room);
            let follows = popup.positioner.reactive && popup.sent != Some(geometry);
            if popup.sent.is_none() || popup.token.is_some() || follows {
                popup.sent = Some(geometry);
                let positioner = popup.positioner;
                popup.handle.with_pending_state(|state| {
                    state.geometry = geometry;
                    state.positioner = positioner;
                });
                if let Some(token) = popup.token.take() {
                    popup.handle.send_repositioned(token);
                } else {
                    // Refused only until the client has acked that it is reactive.
                    let _ = popup.handle.send_configure();
                }
            }
        }
        self.dismiss_popups(|_, popup| orphans.contains(popup.surface()));
    }

    /// Dismisses the popups that `doomed` picks and all their children, topmost first.
    fn dismiss_popups(&mut self, doomed: impl Fn(&Self, &Popup) -> bool) {
        let mut gone: Vec<WlSurface> = Vec::new();
        for popup in &self.popups {
            if doomed(self, popup) || popup.parent().is_some_and(|parent| gone.contains(&parent)) {
                gone.push(popup.surface().clone());
            }
        }
        for popup in self.popups.iter().rev().filter(|popup| gone.contains(popup.surface())) {
            popup.handle.send_popup_done();
        }
        self.popups.retain(|popup| !gone.contains(popup.surface()));
    }

    pub fn dismiss_grabbing_popups(&mut self) {
        self.dismiss_popups(|_, popup| popup.grabs);
    }

    /// A popup that cannot follow its parent would point at nothing after a turn.
    pub fn dismiss_fixed_popups(&mut self, output: OutputId) {
        self.dismiss_popups(|shell, popup| {
            !popup.positioner.reactive && shell.room_for(popup).is_some_and(|(on, _)| on == output)
        });
    }

    /// The topmost mapped popup that holds a grab.
    pub fn grabbing_popup(&self) -> Option<&Popup> {
        self.popups.iter().rfind(|popup| popup.grabs && popup.map_state == MapState::Mapped)
    }

    /// A press on any other client ends a grab, except on the keyboard that types into the menu.
    pub fn press_outside_popups(&mut self, pressed: Option<&WlSurface>) {
        if pressed.is_some_and(|pressed| self.is_keyboard(&surface::root_of(pressed))) {
            return;
        }
        self.dismiss_popups(|_, popup| {
            let own = |pressed: &WlSurface| pressed.id().same_client_as(&popup.surface().id());
            popup.grabs && !pressed.is_some_and(own)
        });
    }
}
