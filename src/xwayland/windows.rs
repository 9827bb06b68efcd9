//! The X11 window manager: X11 windows become windows like any other.

use super::hints::Hints;
use super::properties::Order;
use crate::compositor::State;
use crate::config::values::MAX_SIDE;
use crate::input::drag::Contact;
use crate::protocols::guards::{MAX_TYPE_BYTES, MAX_TYPES};
use crate::shell::geometry::Rect;

use crate::shell::toplevel::Toplevel;
use crate::shell::x11_toplevel::X11Toplevel;
use smithay::input::keyboard::KeyboardTarget;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::selection::SelectionTarget;
use smithay::xwayland::xwm::{Reorder, ResizeEdge, WmWindowProperty, WmWindowType, XwmId};
use smithay::xwayland::{X11Surface, X11Wm, XwmHandler};
use std::os::fd::OwnedFd;

impl State {
    /// Finds the Wayland surface of each X11 window that has announced one. Before version 23,
    /// Xwayland gives only an id, which Smithay leaves to us.
    pub(super) fn pair_x11_windows(&mut self) {
        let Some((_, client)) = &self.xwayland.server else { return };
        let find = |window: &X11Surface| {
            #[expect(deprecated, reason = "Debian 12 has Xwayland 22")]
            let by_id =
                || client.object_from_protocol_id(&self.display, window.wl_surface_id()?).ok();
            window.wl_surface().or_else(by_id).filter(smithay::utils::IsAlive::alive)
        };
        self.shell.pair_x11_surfaces(find);
    }

    pub fn focus_x11(&mut self, focus: Option<&WlSurface>) {
        let window = focus.and_then(|focus| self.shell.window_of(focus));
        let new = window.and_then(|window| window.toplevel().as_x11()).cloned();
        let seat = self.input.seat().clone();
        let serial = SERIAL_COUNTER.next_serial();
        let old = std::mem::replace(&mut self.xwayland.focus, new.clone());
        if new.is_none()
            && let Some(old) = old
        {
            old.leave(&seat, self, serial);
        }
        if let (Some(new), Some(manager)) = (new, &mut self.xwayland.manager) {
            // X11 gives a touch to whichever window is on top in its own order.
            let _ = manager.raise_window(&new);
            new.enter(&seat, self, Vec::new(), serial);
        }
    }

    pub(super) fn map_x11(&mut self, x11: X11Surface, hints: Hints) {
        if !x11.alive() || self.shell.x11_window_mut(x11.window_id()).is_some() {
            return;
        }
        let mut toplevel = X11Toplevel::new(x11.clone(), self.shell.x11_density());
        toplevel.process = hints.process;
        toplevel.has_sync_counter = hints.has_sync_counter;
        let window = self.shell.add_window(Toplevel::X11(Box::new(toplevel)));
        window.open();
        window.set_fullscreen(hints.is_fullscreen || x11.is_fullscreen());
        window.hint_modal(hints.is_modal);
        if x11.window_type().is_some_and(|kind| kind != WmWindowType::Normal) {
            window.float();
        }
        self.describe_x11_window(&x11);
        // Sized before it is mapped, so that it draws once.
        self.decide_rotation(self.clock.now());
        self.arrange(self.clock.now());
        if let Err(error) = x11.set_mapped(true) {
            tracing::debug!("cannot map an X11 window: {error}");
        }
    }

    fn describe_x11_window(&mut self, x11: &X11Surface) {
        let parent = x11
            .is_transient_for()
            .and_then(|parent| self.shell.x11_window_mut(parent))
            .map(|it| it.id());
        let Some(window) = self.shell.x11_window_mut(x11.window_id()) else { return };
        window.rename(&x11.class(), &x11.title(), &self.config);
        let id = window.id();
        self.shell.set_parent(id, parent);
    }

    fn drag_x11_window(&mut self, x11: &X11Surface, edges: Option<(i32, i32)>) {
        let surface =
            self.shell.x11_window_mut(x11.window_id()).and_then(|window| window.surface().cloned());
        let pointer = self.input.pointer().is_grabbed().then_some(Contact::Pointer);
        if let (Some(surface), Some(contact)) =
            (surface, pointer.or(self.input.finger_with(|_| true)))
        {
            self.grab_window(&surface, contact, edges);
        }
    }
}

impl XwmHandler for State {
    fn xwm_state(&mut self, _: XwmId) -> &mut X11Wm {
        let xwayland = &mut self.xwayland;
        xwayland
            .manager
            .as_mut()
            .or(xwayland.retired.as_mut())
            .expect("only a manager's own events ask")
    }

    fn disconnected(&mut self, _: XwmId) {
        self.event_loop.insert_idle(Self::x11_ended);
    }

    fn new_window(&mut self, _: XwmId, _: X11Surface) {}

    fn new_override_redirect_window(&mut self, _: XwmId, _: X11Surface) {}

    fn map_window_request(&mut self, _: XwmId, x11: X11Surface) {
        if !self.xwayland.order(Order::Describe(Box::new(x11.clone()))) {
            self.map_x11(x11, Hints::default());
        }
    }

    fn mapped_override_redirect_window(&mut self, _: XwmId, x11: X11Surface) {
        self.shell.add_x11_menu(x11);
    }

    fn unmapped_window(&mut self, _: XwmId, x11: X11Surface) {
        self.shell.remove_x11_menu(&x11);
        if let Some(id) = self.shell.x11_window_mut(x11.window_id()).map(|window| window.id()) {
            self.shell.remove_window(id);
            let _ = x11.set_mapped(false);
        }
    }

    fn destroyed_window(&mut self, xwm: XwmId, x11: X11Surface) {
        self.unmapped_window(xwm, x11);
    }

    fn configure_request(
        &mut self,
        _: XwmId,
        x11: X11Surface,
        _: Option<i32>,
        _: Option<i32>,
        width: Option<u32>,
        height: Option<u32>,
        _: Option<Reorder>,
    ) {
        let mut area = x11.geometry();
        if self.shell.x11_window_mut(x11.window_id()).is_none_or(|window| window.is_floating()) {
            let side = |wanted: Option<u32>, now| {
                wanted.map_or(now, |n| n.clamp(1, MAX_SIDE as u32) as i32)
            };
            area.size = (side(width, area.size.w), side(height, area.size.h)).into();
        }
        let _ = x11.configure(area);
    }

    fn configure_notify(&mut self, _: XwmId, _: X11Surface, _: Rect, _: Option<u32>) {}

    fn property_notify(&mut self, _: XwmId, x11: X11Surface, _: WmWindowProperty) {
        self.describe_x11_window(&x11);
    }

    fn fullscreen_request(&mut self, _: XwmId, x11: X11Surface) {
        if let Some(window) = self.shell.x11_window_mut(x11.window_id()) {
            window.set_fullscreen(true);
        }
    }

    fn unfullscreen_request(&mut self, _: XwmId, x11: X11Surface) {
        if let Some(window) = self.shell.x11_window_mut(x11.window_id()) {
            window.set_fullscreen(false);
        }
    }

    fn move_request(&mut self, _: XwmId, x11: X11Surface, _: u32) {
        self.drag_x11_window(&x11, None);
    }

    fn resize_request(&mut self, _: XwmId, x11: X11Surface, _: u32, edge: ResizeEdge) {
        use ResizeEdge::*;
        let has = |edges: [ResizeEdge; 3]| i32::from(edges.contains(&edge));
        let across = has([Right, TopRight, BottomRight]) - has([Left, TopLeft, BottomLeft]);
        let down = has([Bottom, BottomLeft, BottomRight]) - has([Top, TopLeft, TopRight]);
        self.drag_x11_window(&x11, Some((across, down)));
    }

    /// As on Wayland, only the app with the keyboard may paste.
    fn allow_selection_access(&mut self, _: XwmId, _: SelectionTarget) -> bool {
        self.xwayland.focus.is_some()
    }

    fn send_selection(
        &mut self,
        _: XwmId,
        target: SelectionTarget,
        mime_type: String,
        fd: OwnedFd,
    ) {
        super::clipboard::paste_into_x11(self.input.seat(), target, mime_type, fd);
    }

    fn new_selection(&mut self, _: XwmId, target: SelectionTarget, mut types: Vec<String>) {
        types.retain(|name| name.len() <= MAX_TYPE_BYTES && !name.contains('\0'));
        types.truncate(MAX_TYPES);
        self.xwayland.offer_to_wayland(&self.display, self.input.seat(), target, Some(types));
    }

    fn cleared_selection(&mut self, _: XwmId, target: SelectionTarget) {
        self.xwayland.offer_to_wayland(&self.display, self.input.seat(), target, None);
    }
}
