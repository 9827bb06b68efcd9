//! ext-idle-notify and idle-inhibit, on the compositor's own clock.

use super::client::{self, anyone, is_privileged};
use super::{Init, Protocols, global, requests};
use crate::compositor::State;
use crate::compositor::power::IDLE_MANAGERS;
use crate::session::programs;
use crate::shell::surface;
use crate::util::clock::Wakeup;
use smithay::reexports::wayland_protocols::ext::idle_notify::v1::server::{
    ext_idle_notification_v1::ExtIdleNotificationV1 as Notification,
    ext_idle_notifier_v1::{ExtIdleNotifierV1 as Notifier, Request},
};
use smithay::reexports::wayland_protocols::wp::idle_inhibit::zv1::server::{
    zwp_idle_inhibit_manager_v1::{self as inhibit, ZwpIdleInhibitManagerV1 as InhibitManager},
    zwp_idle_inhibitor_v1::ZwpIdleInhibitorV1 as Inhibitor,
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use std::time::Duration;

struct Watch {
    resource: Notification,
    timeout: Duration,
    heeds_inhibitors: bool,
    /// Its client dims, locks and sleeps by itself.
    is_idle_manager: bool,
    /// When it was made, or last inhibited.
    counts_from: Duration,
    /// While idle: the user's last activity before that.
    idle_after: Option<Duration>,
}

#[derive(Default)]
pub struct Idle {
    watches: Vec<Watch>,
    inhibitors: Vec<(Inhibitor, WlSurface)>,
    was_inhibited: bool,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Notifier, ()>(2, ());
    display.create_global::<State, InhibitManager, ()>(1, ());
}

global!(Notifier, is_privileged);
global!(InhibitManager, anyone);
requests!(Notifier, (), handle = watch);
requests!(Notification, ());
requests!(InhibitManager, (), handle = inhibit);
requests!(Inhibitor, ());

fn watch(state: &mut State, notifier: &Notifier, request: Request, _: &(), init: &mut Init) {
    let (id, timeout, heeds_inhibitors) = match request {
        Request::GetIdleNotification { id, timeout, .. } => (id, timeout, true),
        Request::GetInputIdleNotification { id, timeout, .. } => (id, timeout, false),
        _ => return,
    };
    let name = client::process_of(&state.display, notifier).map(programs::name_of);
    state.protocols.idle.watches.push(Watch {
        is_idle_manager: name.is_some_and(|name| IDLE_MANAGERS.contains(&&*name)),
        resource: init.init(id, ()),
        timeout: Duration::from_millis(timeout.into()),
        heeds_inhibitors,
        counts_from: state.clock.now(),
        idle_after: None,
    });
}

fn inhibit(
    state: &mut State,
    _: &InhibitManager,
    request: inhibit::Request,
    _: &(),
    init: &mut Init,
) {
    if let inhibit::Request::CreateInhibitor { id, surface } = request {
        state.protocols.idle.inhibitors.push((init.init(id, ()), surface));
    }
}

impl Protocols {
    pub fn is_idle_inhibited(&self) -> bool {
        self.idle.was_inhibited
    }

    pub fn has_idle_manager(&self) -> bool {
        self.idle.watches.iter().any(|watch| watch.is_idle_manager)
    }
}

impl Idle {
    /// `is_shown` is asked about root surfaces. `is_kept_on` is by an app's call over D-Bus.
    pub(super) fn refresh(
        &mut self,
        is_shown: impl Fn(&WlSurface) -> bool,
        is_kept_on: bool,
        active_at: Duration,
        now: Duration,
        wakeup: &mut Wakeup,
    ) {
        self.watches.retain(|watch| watch.resource.is_alive());
        self.inhibitors.retain(|(inhibitor, surface)| inhibitor.is_alive() && surface.is_alive());
        let inhibited = is_kept_on
            || self.inhibitors.iter().any(|(_, surface)| is_shown(&surface::root_of(surface)));
        let until_now = std::mem::replace(&mut self.was_inhibited, inhibited) || inhibited;
        for watch in &mut self.watches {
            if watch.idle_after.take_if(|before| *before != active_at).is_some() {
                watch.resource.resumed();
            }
            if watch.heeds_inhibitors && until_now {
                watch.counts_from = now;
            }
            let due = watch.counts_from.max(active_at) + watch.timeout;
            if watch.idle_after.is_some() || watch.heeds_inhibitors && inhibited {
                continue;
            } else if now >= due {
                watch.idle_after = Some(active_at);
                watch.resource.idled();
            } else {
                wakeup.request(due);
            }
        }
    }
}
