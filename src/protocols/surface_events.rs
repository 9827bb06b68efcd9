//! What surfaces hear of the output that shows them: enter, scale and presentation.

use crate::shell::geometry::OutputGeometry;
use crate::shell::output::Output;
use crate::shell::surface;
use smithay::desktop::utils::{
    OutputPresentationFeedback, take_presentation_feedback_surface_tree, with_surfaces_surface_tree,
};
use smithay::output::{Output as OutputHandle, WeakOutput};
use smithay::reexports::wayland_protocols::wp::presentation_time::server::wp_presentation_feedback::Kind;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::wayland::compositor::{SurfaceData, send_surface_state};
use smithay::wayland::fractional_scale::with_fractional_scale;
use std::cell::RefCell;

/// Tells the surfaces on an output which one that is, and its scale and transform.
pub fn send_output_enter(roots: &[WlSurface], output: &Output) {
    for root in roots {
        let mapped = surface::size_of(root).is_some();
        with_surfaces_surface_tree(root, |surface, states| {
            send_scale_and_transform(surface, states, output.geometry);
            if mapped {
                enter(surface, states, &output.handle);
            }
        });
    }
}

/// With the transform, a client may draw its buffer ready turned.
pub fn send_scale_and_transform(
    surface: &WlSurface,
    states: &SurfaceData,
    geometry: OutputGeometry,
) {
    send_surface_state(surface, states, geometry.scale.ceil() as i32, geometry.transform());
    with_fractional_scale(states, |fractional| fractional.set_preferred_scale(geometry.scale));
}

fn enter(surface: &WlSurface, states: &SurfaceData, output: &OutputHandle) {
    let entered = states.data_map.get_or_insert(RefCell::<Option<WeakOutput>>::default);
    let before = entered.replace(Some(output.downgrade())).and_then(|before| before.upgrade());
    if before.as_ref() != Some(output) {
        if let Some(before) = before {
            before.leave(surface);
        }
        output.cleanup();
    }
    output.enter(surface);
}

pub fn take_presentation_feedback(
    roots: &[WlSurface],
    output: &Output,
) -> OutputPresentationFeedback {
    let mut feedback = OutputPresentationFeedback::new(&output.handle);
    let shown_on = |_: &WlSurface, _: &SurfaceData| Some(output.handle.clone());
    for root in roots {
        take_presentation_feedback_surface_tree(root, &mut feedback, shown_on, |_, _| {
            Kind::empty()
        });
    }
    feedback
}
