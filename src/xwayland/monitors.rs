//! What Xwayland hears of a wl_output is the shell's X11 monitor for it.

use crate::protocols::client::is_xwayland;
use crate::protocols::dispatch::{dispatch, dispatch_global};
use crate::shell::Shell;
use crate::shell::output::OutputId;
use crate::shell::x11::Monitor;
use smithay::reexports::wayland_protocols::xdg::xdg_output::zv1::server::zxdg_output_manager_v1::ZxdgOutputManagerV1;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_output::{
    Mode, Subpixel, Transform, WlOutput,
};
use smithay::wayland::output::{OutputManagerState, WlOutputData};

const MILLIMETRES_A_LOGICAL_PIXEL: f64 = 25.4 / 96.0;

/// One wl_output global.
struct Offer {
    /// `None` if it went before Xwayland had bound it.
    output: Option<OutputId>,
    bound: Option<WlOutput>,
    told: Option<Monitor>,
}

/// Oldest first, which is the order in which Xwayland binds them. Smithay's globals do not say
/// whose they are, and a global of our own could not be hidden from clients that are connected.
#[derive(Default)]
pub struct Monitors(Vec<Offer>);

impl Monitors {
    pub fn add(&mut self, output: OutputId) {
        self.0.push(Offer { output: Some(output), bound: None, told: None });
    }

    pub(super) fn remove(&mut self, output: OutputId, is_server_running: bool) {
        self.0.retain_mut(|offer| {
            let is_this = offer.output.take_if(|it| *it == output).is_some();
            !is_this || (is_server_running && offer.bound.is_none())
        });
    }

    pub(super) fn forget_server(&mut self) {
        let outputs: Vec<_> = self.0.drain(..).filter_map(|offer| offer.output).collect();
        outputs.into_iter().for_each(|output| self.add(output));
    }

    fn bind(&mut self, resource: WlOutput) {
        if let Some(offer) = self.0.iter_mut().find(|offer| offer.bound.is_none()) {
            offer.bound = Some(resource);
        }
        self.0.retain(|offer| offer.output.is_some() || offer.bound.is_none());
    }

    /// Tells Xwayland what has changed.
    pub fn announce(&mut self, shell: &Shell) {
        for &monitor in shell.x11_monitors() {
            let offer = self.0.iter_mut().find(|offer| offer.output == Some(monitor.output));
            if let Some(Offer { bound: Some(resource), told, .. }) = offer
                && told.replace(monitor) != Some(monitor)
            {
                describe(resource, monitor, shell.x11_density());
            }
        }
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

/// The data of a wl_output that Xwayland has bound.
struct ForX11;

dispatch!(WlOutput, ForX11, |_, _, _, _, _, _, _| {}, |_, _, _, _| {});

dispatch_global!(
    WlOutput,
    WlOutputData,
    |state, display, client, new, data, init| {
        if is_xwayland(client) {
            state.xwayland.monitors.bind(init.init(new, ForX11));
        } else {
            OutputManagerState::bind(state, display, client, new, data, init);
        }
    },
    |_, _| true
);
dispatch_global!(ZxdgOutputManagerV1, (), OutputManagerState::bind, |client, _| !is_xwayland(
    &client
));
