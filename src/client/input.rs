//! Takes fingers, the pointer and a screen reader's requests to the view that they are for.

use super::{Action, Host, now};
use crate::toolkit::{Input, Point, View};
use accesskit::ActionRequest;
use std::time::Duration;

/// Does what comes of an event on a surface.
pub fn on_view<H: Host>(
    host: &mut H,
    role: H::Role,
    event: impl FnOnce(&mut View<Action<H>>, Duration) -> Option<(Action<H>, Input)>,
) {
    let Some(view) = host.client().views.get_mut(&role) else { return };
    if let Some((action, input)) = event(view, now()) {
        action(host, input);
    }
}

/// For an event that names no surface. Each view knows which contacts and nodes are its own.
pub(super) fn on_each_view<H: Host>(
    host: &mut H,
    event: impl Fn(&mut View<Action<H>>, Duration) -> Option<(Action<H>, Input)>,
) {
    for role in host.client().views.keys().copied().collect::<Vec<_>>() {
        on_view(host, role, &event);
    }
}

/// `None` when the pointer has left our surfaces.
pub(super) fn point_at<H: Host>(host: &mut H, place: Option<(H::Role, Point)>) {
    let client = host.client();
    client.pointer = place;
    for (role, view) in &mut client.views {
        view.point_at(place.filter(|(under, _)| under == role).map(|(_, at)| at));
    }
}

/// Opens the menus of long presses. Returns when it must next be called.
pub fn hold_presses(host: &mut impl Host) -> Option<Duration> {
    on_each_view(host, |view, now| view.hold(now));
    host.client().views.values().filter_map(View::hold_due).min()
}

pub fn obey(host: &mut impl Host, request: &ActionRequest) {
    on_each_view(host, |view, now| view.obey(request, now));
}
