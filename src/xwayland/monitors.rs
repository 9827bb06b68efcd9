//! Xwayland is shown outputs of its own, one for each of the shell's X11 monitors, in place of the
//! real ones.

use crate::compositor::State;
use crate::protocols::Init;
use crate::protocols::client::is_xwayland;
use crate::protocols::dispatch::dispatch;
use crate::shell::output::OutputId;
use crate::shell::x11::Monitor;
use smithay::reexports::wayland_protocols::xdg::xdg_output::zv1::server::zxdg_output_manager_v1::ZxdgOutputManagerV1;
use smithay::reexports::wayland_server::backend::GlobalId;
use smithay::reexports::wayland_server::protocol::wl_output::{
    Mode, Subpixel, Transform, WlOutput,
};
use smithay::reexports::wayland_server::{Client, DisplayHandle, GlobalDispatch, New, Resource};
use smithay::wayland::output::{OutputManagerState, WlOutputData};

const MILLIMETRES_A_LOGICAL_PIXEL: f64 = 25.4 / 96.0;

struct Offer {
    monitor: Monitor,
    global: GlobalId,
    bound: Vec<WlOutput>,
}

#[derive(Default)]
pub struct Monitors(Vec<Offer>);

impl Monitors {
    /// Tells Xwayland what has changed. Returns the globals that are now disabled.
    pub fn update(
        &mut self,
        display: &DisplayHandle,
        monitors: &[Monitor],
        density: f64,
    ) -> Vec<GlobalId> {
        for &monitor in monitors {
            match self.0.iter_mut().find(|offer| offer.monitor.output == monitor.output) {
                Some(offer) if offer.monitor == monitor => {}
                Some(offer) => {
                    offer.monitor = monitor;
                    offer.bound.retain(Resource::is_alive);
                    offer.bound.iter().for_each(|output| describe(output, monitor, density));
                }
                None => {
                    let global = display.create_global::<State, WlOutput, _>(2, monitor.output);
                    self.0.push(Offer { monitor, global, bound: Vec::new() });
                }
            }
        }
        let is_gone =
            |offer: &mut Offer| monitors.iter().all(|it| it.output != offer.monitor.output);
        self.0.extract_if(.., is_gone).map(|offer| offer.global).collect()
    }
}

fn describe(output: &WlOutput, Monitor { area, millihertz, .. }: Monitor, density: f64) {
    let millimetres =
        |pixels: i32| (f64::from(pixels) / density * MILLIMETRES_A_LOGICAL_PIXEL) as i32;
    let (width, height) = (millimetres(area.size.w), millimetres(area.size.h));
    let (make, model) = ("upright".into(), "X11".into());
    output.geometry(
        area.loc.x,
        area.loc.y,
        width,
        height,
        Subpixel::Unknown,
        make,
        model,
        Transform::Normal,
    );
    output.mode(Mode::Current | Mode::Preferred, area.size.w, area.size.h, millihertz);
    if output.version() >= 2 {
        output.done();
    }
}

impl GlobalDispatch<WlOutput, OutputId> for State {
    fn bind(
        state: &mut Self,
        _: &DisplayHandle,
        _: &Client,
        new: New<WlOutput>,
        id: &OutputId,
        init: &mut Init,
    ) {
        let output = init.init(new, *id);
        let mut offers = state.xwayland.monitors.0.iter_mut();
        if let Some(offer) = offers.find(|offer| offer.monitor.output == *id) {
            describe(&output, offer.monitor, state.shell.x11_density());
            offer.bound.push(output);
        }
    }

    fn can_view(client: Client, _: &OutputId) -> bool {
        is_xwayland(&client)
    }
}

dispatch!(WlOutput, OutputId, |_, _, _, _, _, _, _| {}, |_, _, _, _| {});

macro_rules! hidden_from_xwayland {
    ($($interface:ty: $data:ty),+) => {$(
        impl GlobalDispatch<$interface, $data> for State {
            fn bind(
                state: &mut Self,
                display: &DisplayHandle,
                client: &Client,
                new: New<$interface>,
                data: &$data,
                init: &mut Init,
            ) {
                OutputManagerState::bind(state, display, client, new, data, init);
            }

            fn can_view(client: Client, _: &$data) -> bool {
                !is_xwayland(&client)
            }
        }
    )+};
}

hidden_from_xwayland!(WlOutput: WlOutputData, ZxdgOutputManagerV1: ());
