//! The layer-shell arithmetic. It has no side effects, so it also answers "what if we turned?".

use super::geometry::{Rect, rect};
use super::switcher::Edge;
use crate::config::values::{MAX_POSITION, MAX_SIDE};
use smithay::utils::{Logical, Size};
use smithay::wayland::shell::wlr_layer::{Anchor, ExclusiveZone, LayerSurfaceCachedState as Spec};

/// One direction of a surface's request: its two anchors and margins, start first.
struct Axis {
    anchors: [bool; 2],
    margins: [i32; 2],
}

fn axes(spec: &Spec) -> [Axis; 2] {
    let margin = spec.margin;
    [
        ([Anchor::LEFT, Anchor::RIGHT], [margin.left, margin.right]),
        ([Anchor::TOP, Anchor::BOTTOM], [margin.top, margin.bottom]),
    ]
    .map(|(edges, margins)| Axis {
        anchors: edges.map(|edge| spec.anchor.contains(edge)),
        margins: margins.map(|margin| margin.clamp(-MAX_POSITION, MAX_POSITION)),
    })
}

/// The one edge that it hangs on, if it is in no corner.
pub fn edge(spec: &Spec) -> Option<Edge> {
    let side = |Axis { anchors, .. }, [start, end]: [Edge; 2]| match anchors {
        [true, false] => Some(start),
        [false, true] => Some(end),
        _ => None,
    };
    let [x, y] = axes(spec);
    side(x, [Edge::Left, Edge::Right]).xor(side(y, [Edge::Top, Edge::Bottom]))
}

/// The size to configure within `bounds`.
pub fn size(spec: &Spec, bounds: Rect) -> Size<i32, Logical> {
    let [x, y] = axes(spec);
    let length = |axis: Axis, wanted: i32, room: i32| {
        let stretched = room - axis.margins[0] - axis.margins[1];
        (if wanted == 0 { stretched } else { wanted }).clamp(1, MAX_SIDE)
    };
    (length(x, spec.size.w, bounds.size.w), length(y, spec.size.h, bounds.size.h)).into()
}

/// Where a surface of `size` goes within `bounds`.
pub fn place(spec: &Spec, size: Size<i32, Logical>, bounds: Rect) -> Rect {
    let [x, y] = axes(spec);
    let offset = |Axis { anchors, margins: [before, after] }, length: i32, room: i32| match anchors
    {
        [true, true] => before + (room - before - after - length) / 2,
        [true, false] => before,
        [false, true] => room - after - length,
        [false, false] => (room - length) / 2,
    };
    let (x, y) = (offset(x, size.w, bounds.size.w), offset(y, size.h, bounds.size.h));
    rect(bounds.loc.x + x, bounds.loc.y + y, size.w, size.h)
}

/// What is left of `area` beside the surface's exclusive zone; `None` if it has none.
pub fn reserve(spec: &Spec, area: Rect) -> Option<Rect> {
    let ExclusiveZone::Exclusive(zone) = spec.exclusive_zone else { return None };
    let cut = |axis: &Axis, start: i32, room: i32| {
        let side = usize::from(axis.anchors[1]);
        // Windows always keep some room, whatever a bar asks.
        let taken = (zone.min(MAX_SIDE as u32) as i32 + axis.margins[side]).min(room - room / 8);
        (if side == 0 { start + taken.max(0) } else { start }, room - taken.max(0))
    };
    let [x, y] = axes(spec);
    match [&x, &y].map(|axis| axis.anchors[0] != axis.anchors[1]) {
        [true, false] => {
            let (left, width) = cut(&x, area.loc.x, area.size.w);
            Some(rect(left, area.loc.y, width, area.size.h))
        }
        [false, true] => {
            let (top, height) = cut(&y, area.loc.y, area.size.h);
            Some(rect(area.loc.x, top, area.size.w, height))
        }
        _ => None,
    }
}
