//! keyboard-shortcuts-inhibit, for virtual machines and remote desktops. It holds while its
//! surface has the keyboard, and never takes the power, VT or quit keys.

use super::client::anyone;
use super::{Init, Protocols, global, requests};
use crate::compositor::State;
use smithay::reexports::wayland_protocols::wp::keyboard_shortcuts_inhibit::zv1::server::{
    zwp_keyboard_shortcuts_inhibit_manager_v1::{
        Error, Request, ZwpKeyboardShortcutsInhibitManagerV1 as Manager,
    },
    zwp_keyboard_shortcuts_inhibitor_v1::ZwpKeyboardShortcutsInhibitorV1 as InhibitorResource,
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};

pub struct Inhibitor {
    resource: InhibitorResource,
    surface: WlSurface,
    is_active: bool,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, anyone);
requests!(Manager, (), handle = inhibit);
requests!(InhibitorResource, (), gone = inhibitor_gone);

fn inhibit(state: &mut State, manager: &Manager, request: Request, _: &(), init: &mut Init) {
    let Request::InhibitShortcuts { id, surface, .. } = request else { return };
    let resource = init.init(id, ());
    let inhibitors = &mut state.protocols.shortcuts_inhibitors;
    inhibitors.retain(|inhibitor| inhibitor.surface.is_alive());
    if inhibitors.iter().any(|inhibitor| inhibitor.surface == surface) {
        return manager.post_error(Error::AlreadyInhibited, "the surface has an inhibitor");
    }
    inhibitors.push(Inhibitor { resource, surface, is_active: false });
    state.protocols.focus_shortcuts_inhibitors(state.input.keyboard().current_focus().as_ref());
}

fn inhibitor_gone(state: &mut State, resource: &InhibitorResource) {
    state.protocols.shortcuts_inhibitors.retain(|inhibitor| inhibitor.resource != *resource);
}

impl Protocols {
    pub fn are_shortcuts_inhibited(&self) -> bool {
        self.shortcuts_inhibitors.iter().any(|inhibitor| inhibitor.is_active)
    }

    /// The protocol has no event for an inhibitor that merely loses the focus.
    pub fn focus_shortcuts_inhibitors(&mut self, focus: Option<&WlSurface>) {
        for inhibitor in &mut self.shortcuts_inhibitors {
            let is_focused = Some(&inhibitor.surface) == focus;
            if is_focused && !inhibitor.is_active {
                inhibitor.resource.active();
            }
            inhibitor.is_active = is_focused;
        }
    }
}
