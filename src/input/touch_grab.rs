//! Sends each finger to the surface it came down on. Smithay's own grab sends them all to the
//! first finger's, so that a keyboard and an app could not be touched together.

use crate::compositor::State;
use crate::shell::geometry::LogicalPoint;
use smithay::input::touch::{
    DownEvent, GrabStartData, MotionEvent, OrientationEvent, ShapeEvent, TouchGrab,
    TouchInnerHandle, UpEvent,
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::Serial;

type Handle<'a> = TouchInnerHandle<'a, State>;
type Focus = Option<(WlSurface, LogicalPoint)>;

pub struct EachFinger(GrabStartData<State>);

impl EachFinger {
    /// `slot` is the finger that a drag and drop would follow.
    pub fn new(slot: u32) -> Self {
        Self(GrabStartData {
            focus: None,
            slot: Some(slot).into(),
            location: LogicalPoint::default(),
        })
    }
}

impl TouchGrab<State> for EachFinger {
    fn down(
        &mut self,
        state: &mut State,
        handle: &mut Handle,
        focus: Focus,
        event: &DownEvent,
        seq: Serial,
    ) {
        handle.down(state, focus, event, seq);
    }

    fn up(&mut self, state: &mut State, handle: &mut Handle, event: &UpEvent, seq: Serial) {
        handle.up(state, event, seq);
    }

    fn motion(
        &mut self,
        state: &mut State,
        handle: &mut Handle,
        focus: Focus,
        event: &MotionEvent,
        seq: Serial,
    ) {
        handle.motion(state, focus, event, seq);
    }

    fn frame(&mut self, state: &mut State, handle: &mut Handle, seq: Serial) {
        handle.frame(state, seq);
    }

    fn cancel(&mut self, state: &mut State, handle: &mut Handle, seq: Serial) {
        handle.cancel(state, seq);
    }

    fn shape(&mut self, state: &mut State, handle: &mut Handle, event: &ShapeEvent, seq: Serial) {
        handle.shape(state, event, seq);
    }

    fn orientation(
        &mut self,
        state: &mut State,
        handle: &mut Handle,
        event: &OrientationEvent,
        seq: Serial,
    ) {
        handle.orientation(state, event, seq);
    }

    fn start_data(&self) -> &GrabStartData<State> {
        &self.0
    }

    fn unset(&mut self, _: &mut State) {}
}
