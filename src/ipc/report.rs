//! The compositor's state, as `status`, `events` and `windows` report it.

use super::status::{OutputStatus, Status};
use crate::compositor::State;
use crate::rotation::policy::Rule;
use crate::rotation::transition::Phase;

use serde_json::{Value, json};
use smithay::reexports::wayland_protocols::wp::content_type::v1::server::wp_content_type_v1::Type as ContentType;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::wayland::compositor::with_states;
use smithay::wayland::content_type::ContentTypeSurfaceCachedState;

impl Rule {
    fn explained(self) -> &'static str {
        match self {
            Self::Manual => "it was turned by hand",
            Self::Lid => "the lid is open, and the config sets a rotation for that",
            Self::Dock => "the device is docked, and the config sets a rotation for that",
            Self::ExternalDisplay => {
                "another display is in use, and the config sets a rotation for that"
            }
            Self::Kept => "the app in use is kept in this shape",
            Self::App => "the app in use asks for it",
            Self::Hold => "a turn by the sensor was undone",
            Self::Sensor => "the sensor says that the device is held this way",
            Self::Lock => "the rotation is locked",
            Self::LaptopMode => "the device is in laptop mode, so the panel's default applies",
            Self::Default => "nothing asks for anything but the panel's default",
        }
    }
}

pub(super) fn status(state: &State) -> Status {
    let main = state.shell.main_output();
    let built_in = state.shell.built_in().map(|output| output.id);
    let rule = match main {
        Some(output) if Some(output.id) == built_in => state.auto_rotate.rule(),
        Some(output) if output.geometry.rotation != output.default_rotation() => Rule::Manual,
        _ => Rule::Default,
    };
    let outputs = state.shell.outputs().iter().map(|output| OutputStatus {
        name: output.handle.name(),
        built_in: Some(output.id) == built_in,
        enabled: output.is_enabled(),
        mirror: output.is_mirror,
        powered: output.powered,
        width: output.geometry.size.w,
        height: output.geometry.size.h,
        scale: output.geometry.scale,
        x: output.position.x,
        y: output.position.y,
        transform: output.geometry.rotation,
        phase: state.turns.phase(output.id),
    });
    let intent = state.auto_rotate.intent();
    let app_to_keep = state.app_to_keep();
    let lock_problem = state.usable_locker().err().map(|error| error.to_string());
    Status {
        transform: main.map(|output| output.geometry.rotation).unwrap_or_default(),
        phase: main.map_or(Phase::Idle, |output| state.turns.phase(output.id)),
        locked: intent.lock.is_some(),
        held: intent.hold().is_some(),
        suggestion: intent.suggestion(),
        can_keep: app_to_keep.is_some(),
        kept: app_to_keep.and_then(|app| app.kept()),
        rule,
        reason: rule.explained().to_owned(),
        sensor: state.auto_rotate.sensor().kind(),
        sensor_detail: state.auto_rotate.sensor().describe(),
        pose: intent.sensor,
        tablet_mode: intent.switches.tablet_mode,
        session_locked: state.shell.is_locked(),
        can_lock: lock_problem.is_none(),
        lock_problem,
        touch: state.input.is_touch_enabled(),
        overview: state.shell.in_overview(),
        mirror: state.shell.wants_mirror,
        can_mirror: !state.shell.possible_mirrors(&state.shell.used_output_ids()).is_empty(),
        kiosk: state.is_kiosk,
        auto_brightness: state.auto_brightness.is_on(),
        keyboard: state.shell.is_keyboard_shown(),
        has_keyboard: state.has_on_screen_keyboard(),
        wants_keyboard_on: state.output_for_own_keyboard().map(|output| output.handle.name()),
        text_field: state.protocols.text_purpose(),
        appearance: state.shell.look.appearance(),
        wallpaper: state.config.appearance.wallpaper_path().map(|it| it.display().to_string()),
        glance: state.ipc.peers.values().find_map(|peer| peer.glance.clone()).unwrap_or_default(),
        x11_display: state.xwayland.display_name(),
        outputs: outputs.collect(),
    }
}

fn content_type(surface: &WlSurface) -> &'static str {
    let kind = with_states(surface, |states| {
        *states.cached_state.get::<ContentTypeSurfaceCachedState>().current().content_type()
    });
    match kind {
        ContentType::Photo => "photo",
        ContentType::Video => "video",
        ContentType::Game => "game",
        _ => "none",
    }
}

/// Most recently used first.
pub(super) fn window_list(state: &State) -> Value {
    let focused = state.shell.focused_id();
    let visible: Vec<_> =
        state.shell.enabled_outputs().flat_map(|it| state.shell.visible(it.id)).collect();
    let windows = state.shell.windows().iter().rev().filter(|window| window.is_mapped());
    let listed = windows.map(|window| {
        let (frame, _) = window.frame();
        json!({
            "id": window.id().0,
            "app_id": window.app_id(),
            "title": window.title(),
            "output": state.shell.output(window.output()).map(|output| output.handle.name()),
            "focused": focused == Some(window.id()),
            "visible": visible.contains(&window.id()),
            "floating": window.is_floating(),
            "fullscreen": window.is_fullscreen(),
            "orientation": window.orientation(),
            "kept": window.kept(),
            "content_type": window.surface().map(content_type),
            "x": frame.loc.x,
            "y": frame.loc.y,
            "width": frame.size.w,
            "height": frame.size.h,
        })
    });
    listed.collect()
}

pub fn broadcast_changes(state: &mut State) {
    super::settings::tell_followers(state);
    if !state.ipc.has_listener(|_| true) {
        state.ipc.last_status = None;
        return;
    }
    let status = status(state);
    if state.ipc.last_status.as_ref() != Some(&status) {
        state.ipc.broadcast("status", &status);
        state.ipc.last_status = Some(status);
    }
}
