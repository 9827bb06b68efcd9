//! upright-orientation-v1, our own protocol: resources/protocols has its text.

use super::client::anyone;
use super::{Init, global, requests, xdg_shell};
use crate::compositor::State;
use crate::rotation::orientation::Orientation;
use crate::rotation::{Rotation, Style};
use crate::shell::window::{OrientationRequest, WindowId};
use smithay::reexports::wayland_server::protocol::wl_output::Transform;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use wire::upright_orientation_manager_v1::{
    self as manager, UprightOrientationManagerV1 as Manager,
};
use wire::upright_orientation_v1::{Error, Request, UprightOrientationV1 as Handle};

mod wire {
    use smithay::reexports::wayland_protocols::xdg::shell::server::*;
    use wayland_server::{self, protocol::*};

    pub mod __interfaces {
        use smithay::reexports::wayland_protocols::xdg::shell::server::__interfaces::*;
        wayland_scanner::generate_interfaces!("resources/protocols/upright-orientation-v1.xml");
    }
    use self::__interfaces::*;
    wayland_scanner::generate_server_code!("resources/protocols/upright-orientation-v1.xml");
}

#[derive(Default)]
pub struct Listeners(Vec<Listener>);

struct Listener {
    resource: Handle,
    window: Option<WindowId>,
    sent: Option<Rotation>,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, anyone);
requests!(Manager, (), handle = extend);
requests!(Handle, Option<WindowId>, handle = wish);

fn extend(
    state: &mut State,
    resource: &Manager,
    request: manager::Request,
    _: &(),
    init: &mut Init,
) {
    let manager::Request::GetOrientation { id, toplevel } = request else { return };
    let window = xdg_shell::window_of(state, &toplevel);
    let listeners = &mut state.protocols.orientations.0;
    if window.is_some() && listeners.iter().any(|it| it.window == window && it.resource.is_alive())
    {
        return resource
            .post_error(manager::Error::AlreadyExists, "the toplevel has an orientation object");
    }
    listeners.push(Listener { resource: init.init(id, window), window, sent: None });
}

fn wish(
    state: &mut State,
    resource: &Handle,
    request: Request,
    window: &Option<WindowId>,
    _: &mut Init,
) {
    let Some(window) = window.and_then(|id| state.shell.window_mut(id)) else { return };
    // The protocol numbers both enums in the order of their words; 0 is the default animation.
    let requested = match request {
        Request::SetOrientation { orientation } => {
            (Orientation::WORDS.get(u32::from(orientation) as usize)).and_then(|word| {
                Some(OrientationRequest { orientation: word.parse().ok()?, ..window.requested() })
            })
        }
        Request::SetAnimation { animation } => match (u32::from(animation) as usize).checked_sub(1)
        {
            Some(index) => Style::WORDS
                .get(index)
                .map(|word| OrientationRequest { style: word.parse().ok(), ..window.requested() }),
            None => Some(OrientationRequest { style: None, ..window.requested() }),
        },
        Request::Destroy => Some(OrientationRequest::default()),
    };
    match requested {
        Some(requested) => window.request(requested),
        None => resource.post_error(Error::InvalidValue, "the value is not in its enum"),
    }
}

impl Listeners {
    /// Passes on the pose that the sensor proposes.
    pub(super) fn refresh(&mut self, pose: Option<Rotation>) {
        self.0.retain(|listener| listener.resource.is_alive());
        let Some(proposal) = pose else { return };
        for listener in &mut self.0 {
            if listener.sent.replace(proposal) != Some(proposal) {
                let transform = Transform::try_from(proposal.quarters() as u32);
                listener.resource.proposed(transform.unwrap_or(Transform::Normal));
            }
        }
    }
}
