//! The seat's devices, of which we count the touch objects that each client holds.

use super::{Verdict, guard};
use crate::compositor::State;
use crate::protocols::client;
use smithay::input::SeatState;
use smithay::reexports::wayland_server::protocol::{wl_seat, wl_touch};
use smithay::wayland::seat::{SeatUserData, TouchUserData};
use std::sync::atomic::Ordering;

guard! {
    wl_seat::WlSeat: SeatUserData<State> => SeatState<State>, seat;
    wl_touch::WlTouch: TouchUserData<State> => SeatState<State>, touch;
}

fn seat(_: &State, resource: &wl_seat::WlSeat, request: &mut wl_seat::Request) -> Verdict {
    if let wl_seat::Request::GetTouch { .. } = request {
        client::with_state(resource, |it| it.touch_objects.fetch_add(1, Ordering::Relaxed));
    }
    Ok(())
}

fn touch(_: &State, resource: &wl_touch::WlTouch, request: &mut wl_touch::Request) -> Verdict {
    if let wl_touch::Request::Release = request {
        client::with_state(resource, |it| it.touch_objects.fetch_sub(1, Ordering::Relaxed));
    }
    Ok(())
}
