//! Checks requests before Smithay sees them. It trusts many numbers that a client chooses, and a
//! panic inside a libwayland callback ends the whole session.

use super::client::ClientState;
use crate::config::values::{MAX_POSITION, MAX_SIDE};
use crate::state::State;
use smithay::reexports::wayland_protocols::wp::tablet::zv2::server::zwp_tablet_manager_v2;
use smithay::reexports::wayland_protocols::wp::viewporter::server::wp_viewport;
use smithay::reexports::wayland_protocols::xdg::shell::server::{
    xdg_popup, xdg_positioner, xdg_surface, xdg_toplevel, xdg_wm_base,
};
use smithay::reexports::wayland_protocols_wlr::layer_shell::v1::server::{
    zwlr_layer_shell_v1, zwlr_layer_surface_v1,
};
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::protocol::{
    wl_compositor, wl_region, wl_shm, wl_shm_pool, wl_subcompositor, wl_subsurface, wl_surface,
};
use smithay::reexports::wayland_server::{Client, Dispatch, DisplayHandle, Resource, WEnum};
use smithay::utils::Rectangle;
use smithay::wayland::compositor::{self as tree, CompositorState, Damage, SurfaceAttributes};
use smithay::wayland::shell::wlr_layer::{WlrLayerShellState, WlrLayerSurfaceUserData};
use smithay::wayland::shell::xdg::{self, XdgShellState};
use smithay::wayland::shm::{ShmPoolUserData, ShmState};
use smithay::wayland::tablet_manager::TabletManagerState;
use smithay::wayland::viewporter::ViewportState;
use std::sync::atomic::Ordering;

const MAX_SURFACES: usize = 4096;
/// Of each of windows, popups and layer surfaces.
const MAX_OF_A_ROLE: usize = 512;
/// Smithay walks subsurfaces by recursion.
const MAX_DEPTH: usize = 32;
/// Beyond this many rectangles, damage becomes whole and an opaque region is ignored.
const MAX_RECTANGLES: usize = 128;
const MAX_REGION: usize = 8192;
const MAX_BUFFER_BYTES: i64 = 512 << 20;

pub enum Refusal {
    /// The request means nothing, or has been dealt with.
    Ignore,
    /// A protocol error on the resource, which ends its client.
    Error(u32, String),
}

type Verdict = Result<(), Refusal>;

fn require(holds: bool, code: impl Into<u32>, message: &str) -> Verdict {
    if holds { Ok(()) } else { Err(Refusal::Error(code.into(), message.into())) }
}

/// For limits of ours, which no protocol has an error code for.
fn limit(holds: bool, what: &str, most: usize) -> Verdict {
    require(holds, u32::MAX, &format!("too many {what}: the limit is {most}"))
}

fn clamp(numbers: &mut [&mut i32]) {
    numbers.iter_mut().for_each(|n| **n = (**n).clamp(-MAX_POSITION, MAX_POSITION));
}

/// Cuts a rectangle down to the range in use, keeping what it covers there.
fn crop(x: &mut i32, y: &mut i32, width: &mut i32, height: &mut i32) -> Verdict {
    for (start, length) in [(x, &mut *width), (y, &mut *height)] {
        let mut end = start.saturating_add(*length);
        clamp(&mut [&mut *start, &mut end]);
        *length = end - *start;
    }
    if *width > 0 && *height > 0 { Ok(()) } else { Err(Refusal::Ignore) }
}

macro_rules! guard {
    ($($interface:ty: $data:ty => $smithay:ty, $check:path;)+) => {$(
        impl Dispatch<$interface, $data> for State {
            fn request(
                state: &mut Self,
                client: &Client,
                resource: &$interface,
                mut request: <$interface as Resource>::Request,
                data: &$data,
                display: &DisplayHandle,
                init: &mut super::Init,
            ) {
                match $check(state, resource, &mut request) {
                    Ok(()) => <$smithay as Dispatch<$interface, $data, Self>>::request(
                        state, client, resource, request, data, display, init,
                    ),
                    Err(Refusal::Ignore) => {}
                    Err(Refusal::Error(code, message)) => resource.post_error(code, message),
                }
            }

            fn destroyed(state: &mut Self, client: ClientId, resource: &$interface, data: &$data) {
                <$smithay as Dispatch<$interface, $data, Self>>::destroyed(state, client, resource, data);
            }
        }
    )+};
}

guard! {
    wl_compositor::WlCompositor: () => CompositorState, compositor;
    WlSurface: tree::SurfaceUserData => CompositorState, surface;
    wl_region::WlRegion: tree::RegionUserData => CompositorState, region;
    wl_subcompositor::WlSubcompositor: () => CompositorState, subcompositor;
    wl_subsurface::WlSubsurface: tree::SubsurfaceUserData => CompositorState, subsurface;
    wl_shm_pool::WlShmPool: ShmPoolUserData => ShmState, pool;
    wp_viewport::WpViewport: ViewportState => ViewportState, viewport;
    xdg_wm_base::XdgWmBase: xdg::XdgWmBaseUserData => XdgShellState, wm_base;
    xdg_surface::XdgSurface: xdg::XdgSurfaceUserData => XdgShellState, xdg_surface;
    xdg_toplevel::XdgToplevel: xdg::XdgShellSurfaceUserData => XdgShellState, toplevel;
    xdg_positioner::XdgPositioner: xdg::XdgPositionerUserData => XdgShellState, positioner;
    zwlr_layer_shell_v1::ZwlrLayerShellV1: () => WlrLayerShellState, layer_shell;
    zwlr_layer_surface_v1::ZwlrLayerSurfaceV1: WlrLayerSurfaceUserData => WlrLayerShellState, layer;
    zwp_tablet_manager_v2::ZwpTabletManagerV2: () => TabletManagerState, tablets;
}

fn compositor(
    _: &State,
    resource: &wl_compositor::WlCompositor,
    request: &mut wl_compositor::Request,
) -> Verdict {
    let client = resource
        .client()
        .filter(|_| matches!(request, wl_compositor::Request::CreateSurface { .. }));
    let state = client.as_ref().and_then(|client| client.get_data::<ClientState>());
    let before = state.map_or(0, |state| state.surfaces.fetch_add(1, Ordering::Relaxed));
    limit(before < MAX_SURFACES, "surfaces", MAX_SURFACES)
}

fn surface(state: &mut State, surface: &WlSurface, request: &mut wl_surface::Request) -> Verdict {
    use wl_surface::{Error, Request};
    match request {
        Request::Commit => super::subsurface::commit_positions(surface),
        Request::Destroy => {
            state.withdraw_input_from(surface);
            if let Some(state) = surface.client().as_ref().and_then(Client::get_data::<ClientState>)
            {
                state.surfaces.fetch_sub(1, Ordering::Relaxed);
            }
        }
        Request::Damage { x, y, width, height } | Request::DamageBuffer { x, y, width, height } => {
            crop(x, y, width, height)?;
            tree::with_states(surface, |states| {
                merge_damage(&mut states.cached_state.get::<SurfaceAttributes>().pending().damage);
            });
        }
        Request::SetOpaqueRegion { region } => {
            region
                .take_if(|region| tree::get_region_attributes(region).rects.len() > MAX_RECTANGLES);
        }
        Request::Attach { x, y, .. } | Request::Offset { x, y } => clamp(&mut [x, y]),
        Request::SetBufferScale { scale } => {
            require(*scale <= 64, Error::InvalidScale, "scale is over 64")?
        }
        Request::SetBufferTransform { transform } => {
            require(
                matches!(transform, WEnum::Value(_)),
                Error::InvalidTransform,
                "unknown transform",
            )?;
        }
        _ => {}
    }
    Ok(())
}

pub(super) fn merge_damage(damage: &mut Vec<Damage>) {
    if damage.len() > MAX_RECTANGLES {
        *damage = vec![Damage::Buffer(Rectangle::from_size((MAX_SIDE, MAX_SIDE).into()))];
    }
}

fn region(_: &State, region: &wl_region::WlRegion, request: &mut wl_region::Request) -> Verdict {
    use wl_region::Request::{Add, Subtract};
    match request {
        Add { x, y, width, height } | Subtract { x, y, width, height } => {
            let count = tree::get_region_attributes(region).rects.len();
            limit(count < MAX_REGION, "rectangles in a region", MAX_REGION)?;
            crop(x, y, width, height)
        }
        _ => Ok(()),
    }
}

fn subcompositor(
    _: &State,
    _: &wl_subcompositor::WlSubcompositor,
    request: &mut wl_subcompositor::Request,
) -> Verdict {
    fn height(surface: &WlSurface) -> usize {
        1 + tree::get_children(surface).iter().map(height).max().unwrap_or(0)
    }
    let wl_subcompositor::Request::GetSubsurface { surface, parent, .. } = request else {
        return Ok(());
    };
    let above = std::iter::successors(Some(parent.clone()), tree::get_parent).count();
    limit(above + height(surface) <= MAX_DEPTH, "levels of subsurfaces", MAX_DEPTH)
}

fn subsurface(
    _: &State,
    resource: &wl_subsurface::WlSubsurface,
    request: &mut wl_subsurface::Request,
) -> Verdict {
    use wl_subsurface::Request;
    let own = resource.data::<tree::SubsurfaceUserData>().map(|data| data.surface());
    match request {
        Request::SetPosition { x, y } => {
            clamp(&mut [x, y]);
            own.inspect(|own| super::subsurface::request_position(own, (*x, *y).into()));
            return Err(Refusal::Ignore);
        }
        Request::PlaceAbove { sibling } | Request::PlaceBelow { sibling } => {
            require(
                own != Some(sibling),
                wl_subsurface::Error::BadSurface,
                "a surface is not its own sibling",
            )?;
        }
        _ => {}
    }
    Ok(())
}

fn pool(_: &State, _: &wl_shm_pool::WlShmPool, request: &mut wl_shm_pool::Request) -> Verdict {
    match *request {
        wl_shm_pool::Request::Resize { size } => {
            require(size > 0, wl_shm::Error::InvalidFd, "a pool cannot shrink")
        }
        wl_shm_pool::Request::CreateBuffer { width, height, stride, .. } => {
            let fits = width.max(height) <= MAX_SIDE
                && i64::from(stride) * i64::from(height) <= MAX_BUFFER_BYTES;
            require(
                fits,
                wl_shm::Error::InvalidStride,
                "a buffer may be 16384 pixels a side and 512 MiB at most",
            )
        }
        _ => Ok(()),
    }
}

fn viewport(_: &State, _: &wp_viewport::WpViewport, request: &mut wp_viewport::Request) -> Verdict {
    if let wp_viewport::Request::SetDestination { width, height } = request {
        clamp(&mut [width, height]);
    }
    Ok(())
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
            (*width, *height) = ((*width).min(MAX_SIDE), (*height).min(MAX_SIDE));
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
            (*width, *height) = ((*width).max(1), (*height).max(1));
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
        (*width, *height) = ((*width).min(MAX_SIDE as u32), (*height).min(MAX_SIDE as u32));
    }
    Ok(())
}

/// Not a check: notes which clients want the pen as a pen, and not as a pointer.
fn tablets(
    _: &State,
    manager: &zwp_tablet_manager_v2::ZwpTabletManagerV2,
    _: &mut zwp_tablet_manager_v2::Request,
) -> Verdict {
    if let Some(state) = manager.client().as_ref().and_then(Client::get_data::<ClientState>) {
        state.uses_tablets.store(true, Ordering::Relaxed);
    }
    Ok(())
}

smithay::reexports::wayland_server::delegate_dispatch!(
    State: [xdg_popup::XdgPopup: xdg::XdgShellSurfaceUserData] => XdgShellState
);
