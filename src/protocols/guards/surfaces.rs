//! Surfaces, regions, subsurfaces and viewports.

use super::{Refusal, Verdict, clamp, crop, guard, limit, require};
use crate::compositor::State;
use crate::config::values::MAX_SIDE;
use crate::protocols::client;
use crate::protocols::{commit_timing, subsurface};
use smithay::reexports::wayland_protocols::wp::viewporter::server::wp_viewport;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::protocol::{
    wl_compositor, wl_region, wl_subcompositor, wl_subsurface, wl_surface,
};
use smithay::reexports::wayland_server::{Resource, WEnum};
use smithay::utils::Rectangle;
use smithay::wayland::compositor::{self as tree, CompositorState, Damage, SurfaceAttributes};
use smithay::wayland::viewporter::ViewportState;
use std::cell::Cell;
use std::sync::atomic::Ordering;

const MAX_SURFACES: usize = 4096;
/// Smithay walks subsurfaces by recursion.
const MAX_DEPTH: usize = 32;
/// Beyond this many rectangles, damage becomes whole and an opaque region is ignored.
const MAX_RECTANGLES: usize = 128;
/// Of one surface, behind a fence, a fifo barrier or a timestamp.
const MAX_QUEUED_COMMITS: usize = 256;
const MAX_REGION: usize = 8192;

guard! {
    wl_compositor::WlCompositor: () => CompositorState, compositor;
    WlSurface: tree::SurfaceUserData => CompositorState, surface;
    wl_region::WlRegion: tree::RegionUserData => CompositorState, region;
    wl_subcompositor::WlSubcompositor: () => CompositorState, subcompositor;
    wl_subsurface::WlSubsurface: tree::SubsurfaceUserData => CompositorState, subsurface;
    wp_viewport::WpViewport: ViewportState => ViewportState, viewport;
}

fn compositor(
    _: &State,
    resource: &wl_compositor::WlCompositor,
    request: &mut wl_compositor::Request,
) -> Verdict {
    let wl_compositor::Request::CreateSurface { .. } = request else { return Ok(()) };
    let before = client::with_state(resource, |it| it.surfaces.fetch_add(1, Ordering::Relaxed));
    limit(before.unwrap_or(0) < MAX_SURFACES, "surfaces", MAX_SURFACES)
}

fn surface(state: &mut State, surface: &WlSurface, request: &mut wl_surface::Request) -> Verdict {
    use wl_surface::{Error, Request};
    match request {
        Request::Commit => {
            if !tree::is_sync_subsurface(surface) {
                let queued = change_queued_commits(surface, |count| count + 1);
                limit(queued <= MAX_QUEUED_COMMITS, "commits that wait", MAX_QUEUED_COMMITS)?;
            }
            commit_timing::before_commit(state, surface);
            subsurface::commit_positions(surface);
        }
        Request::Destroy => {
            state.clear_focus_on(surface);
            tree::with_states(surface, |states| super::charge_for_buffer(surface, states, None));
            client::with_state(surface, |it| it.surfaces.fetch_sub(1, Ordering::Relaxed));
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

#[derive(Default)]
struct QueuedCommits(Cell<usize>);

fn change_queued_commits(surface: &WlSurface, change: impl FnOnce(usize) -> usize) -> usize {
    tree::with_states(surface, |states| {
        let count = &states.data_map.get_or_insert(QueuedCommits::default).0;
        count.set(change(count.get()));
        count.get()
    })
}

pub fn commit_applied(surface: &WlSurface) {
    change_queued_commits(surface, |count| count.saturating_sub(1));
}

pub fn merge_damage(damage: &mut Vec<Damage>) {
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
    subsurface::forget_position(surface);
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
            if let Some(own) = own {
                subsurface::request_position(own, (*x, *y).into());
            }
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

fn viewport(_: &State, _: &wp_viewport::WpViewport, request: &mut wp_viewport::Request) -> Verdict {
    if let wp_viewport::Request::SetDestination { width, height } = request {
        clamp(&mut [width, height]);
    }
    Ok(())
}
