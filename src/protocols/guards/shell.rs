//! Windows, popups and layer surfaces.

use super::{Refusal, Verdict, clamp, crop, guard, limit, require};
use crate::compositor::State;
use crate::config::values::MAX_SIDE;
use smithay::reexports::wayland_protocols::xdg::shell::server::{
    xdg_positioner, xdg_surface, xdg_toplevel, xdg_wm_base,
};
use smithay::reexports::wayland_protocols_wlr::layer_shell::v1::server::{
    zwlr_layer_shell_v1, zwlr_layer_surface_v1,
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{Resource, WEnum};
use smithay::wayland::compositor::{self as tree, SurfaceAttributes};
use smithay::wayland::shell::wlr_layer::{WlrLayerShellState, WlrLayerSurfaceUserData};
use smithay::wayland::shell::xdg::{self, XdgShellState};

/// Of each of windows, popups and layer surfaces.
const MAX_OF_A_ROLE: usize = 512;

guard! {
    xdg_wm_base::XdgWmBase: xdg::XdgWmBaseUserData => XdgShellState, wm_base;
    xdg_surface::XdgSurface: xdg::XdgSurfaceUserData => XdgShellState, xdg_surface;
    xdg_toplevel::XdgToplevel: xdg::XdgShellSurfaceUserData => XdgShellState, toplevel;
    xdg_positioner::XdgPositioner: xdg::XdgPositionerUserData => XdgShellState, positioner;
    zwlr_layer_shell_v1::ZwlrLayerShellV1: () => WlrLayerShellState, layer_shell;
    zwlr_layer_surface_v1::ZwlrLayerSurfaceV1: WlrLayerSurfaceUserData => WlrLayerShellState, layer;
}

fn wm_base(
    state: &State,
    _: &xdg_wm_base::XdgWmBase,
    request: &mut xdg_wm_base::Request,
) -> Verdict {
    let xdg_wm_base::Request::GetXdgSurface { surface, .. } = request else { return Ok(()) };
    let xdg_role = |role| [xdg::XDG_TOPLEVEL_ROLE, xdg::XDG_POPUP_ROLE].contains(&role);
    let free =
        tree::get_role(surface).is_none_or(xdg_role) && state.shell.window_of(surface).is_none();
    require(free, xdg_wm_base::Error::Role, "the surface has a role")?;
    let attached = tree::with_states(surface, |states| {
        let mut attributes = states.cached_state.get::<SurfaceAttributes>();
        attributes
            .pending()
            .buffer
            .as_ref()
            .map(|buffer| matches!(buffer, tree::BufferAssignment::NewBuffer(_)))
    });
    let has_buffer = attached.unwrap_or_else(|| crate::shell::surface::size_of(surface).is_some());
    require(!has_buffer, xdg_wm_base::Error::InvalidSurfaceState, "the surface has a buffer")
}

fn xdg_surface(
    state: &State,
    resource: &xdg_surface::XdgSurface,
    request: &mut xdg_surface::Request,
) -> Verdict {
    use xdg_surface::{Error, Request};
    let own = |surface: &&WlSurface| surface.id().same_client_as(&resource.id());
    let shell = &state.protocols.xdg_shell;
    match request {
        Request::SetWindowGeometry { x, y, width, height } => {
            require(*width >= 0 && *height >= 0, Error::InvalidSize, "the geometry is negative")?;
            crop(x, y, width, height)
        }
        Request::GetToplevel { .. } => {
            let count =
                shell.toplevel_surfaces().iter().map(|it| it.wl_surface()).filter(own).count();
            limit(count < MAX_OF_A_ROLE, "windows", MAX_OF_A_ROLE)
        }
        Request::GetPopup { .. } => {
            let count = shell.popup_surfaces().iter().map(|it| it.wl_surface()).filter(own).count();
            limit(count < MAX_OF_A_ROLE, "popups", MAX_OF_A_ROLE)
        }
        _ => Ok(()),
    }
}

fn toplevel(
    _: &State,
    _: &xdg_toplevel::XdgToplevel,
    request: &mut xdg_toplevel::Request,
) -> Verdict {
    use xdg_toplevel::{Error, Request};
    match request {
        Request::SetMinSize { width, height } | Request::SetMaxSize { width, height } => {
            *width = (*width).min(MAX_SIDE);
            *height = (*height).min(MAX_SIDE);
            require(*width >= 0 && *height >= 0, Error::InvalidSize, "the size is negative")
        }
        Request::Resize { edges, .. } => {
            require(matches!(edges, WEnum::Value(_)), Error::InvalidResizeEdge, "unknown edge")
        }
        // Passed on to other clients in messages that have a size limit of their own.
        Request::SetTitle { title: text } | Request::SetAppId { app_id: text } => {
            *text = crate::shell::window::shortened(text);
            Ok(())
        }
        _ => Ok(()),
    }
}

fn positioner(
    _: &State,
    _: &xdg_positioner::XdgPositioner,
    request: &mut xdg_positioner::Request,
) -> Verdict {
    use xdg_positioner::{Error, Request};
    match request {
        Request::SetSize { width, height } => clamp(&mut [width, height]),
        Request::SetOffset { x, y } => clamp(&mut [x, y]),
        Request::SetAnchorRect { x, y, width, height } => {
            require(
                *width >= 0 && *height >= 0,
                Error::InvalidInput,
                "the anchor rectangle is negative",
            )?;
            // The protocol allows an empty rectangle, but Smithay does not.
            *width = (*width).max(1);
            *height = (*height).max(1);
            clamp(&mut [x, y, width, height]);
        }
        Request::SetParentSize { parent_width, parent_height }
            if *parent_width < 0 || *parent_height < 0 =>
        {
            return Err(Refusal::Ignore);
        }
        Request::SetAnchor { anchor: WEnum::Unknown(_) }
        | Request::SetGravity { gravity: WEnum::Unknown(_) } => {
            require(false, Error::InvalidInput, "unknown anchor or gravity")?;
        }
        _ => {}
    }
    Ok(())
}

fn layer_shell(
    state: &State,
    _: &zwlr_layer_shell_v1::ZwlrLayerShellV1,
    request: &mut zwlr_layer_shell_v1::Request,
) -> Verdict {
    let zwlr_layer_shell_v1::Request::GetLayerSurface { surface, .. } = request else {
        return Ok(());
    };
    let all = state.protocols.layer_shell.layer_surfaces();
    let own: Vec<_> = all.filter(|it| it.wl_surface().id().same_client_as(&surface.id())).collect();
    let free = own.iter().all(|layer| layer.wl_surface() != surface);
    require(
        free,
        zwlr_layer_shell_v1::Error::AlreadyConstructed,
        "the surface is a layer surface already",
    )?;
    limit(own.len() < MAX_OF_A_ROLE, "layer surfaces", MAX_OF_A_ROLE)
}

fn layer(
    _: &State,
    _: &zwlr_layer_surface_v1::ZwlrLayerSurfaceV1,
    request: &mut zwlr_layer_surface_v1::Request,
) -> Verdict {
    if let zwlr_layer_surface_v1::Request::SetSize { width, height } = request {
        *width = (*width).min(MAX_SIDE as u32);
        *height = (*height).min(MAX_SIDE as u32);
    }
    Ok(())
}
