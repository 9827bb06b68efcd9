//! wlr-gamma-control, for displays whose hardware has a gamma table.

use super::client::is_privileged;
use super::{Init, Protocols, global, requests};
use crate::compositor::State;
use crate::shell::output::OutputId;
use smithay::reexports::wayland_protocols_wlr::gamma_control::v1::server::{
    zwlr_gamma_control_manager_v1::{Request, ZwlrGammaControlManagerV1 as Manager},
    zwlr_gamma_control_v1::{self as control, ZwlrGammaControlV1 as Gamma},
};
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use std::fs::File;
use std::os::unix::fs::FileExt;

/// The one client that sets an output's gamma.
pub struct Control {
    resource: Gamma,
    output: OutputId,
    entries: usize,
}

impl Protocols {
    pub fn has_gamma_client(&self, output: OutputId) -> bool {
        self.gamma.iter().any(|control| control.output == output)
    }
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, is_privileged);
requests!(Manager, (), handle = manager);
requests!(Gamma, (), handle = set_gamma, gone = release);

fn manager(state: &mut State, _: &Manager, request: Request, _: &(), init: &mut Init) {
    let Request::GetGammaControl { id, output } = request else { return };
    let resource = init.init(id, ());
    let output = state.shell.output_of(&output).map(|output| output.id);
    let free = output.filter(|output| !state.protocols.has_gamma_client(*output));
    match free.and_then(|output| Some((output, state.backend.gamma_entries(output)?))) {
        Some((output, entries)) => {
            resource.gamma_size(entries as u32);
            state.protocols.gamma.push(Control { resource, output, entries });
        }
        None => resource.failed(),
    }
}

fn set_gamma(state: &mut State, resource: &Gamma, request: control::Request, _: &(), _: &mut Init) {
    let control = state.protocols.gamma.iter().find(|control| control.resource == *resource);
    let (control::Request::SetGamma { fd }, Some(control)) = (request, control) else { return };
    let mut bytes = vec![0; control.entries * 3 * size_of::<u16>()];
    // Reading at an offset fails on a pipe, where a plain read could wait for ever.
    if File::from(fd).read_exact_at(&mut bytes, 0).is_err() {
        return resource
            .post_error(control::Error::InvalidGamma, "the table is too short or not a file");
    }
    let ramps = bytes.chunks_exact(2).map(|pair| u16::from_ne_bytes([pair[0], pair[1]])).collect();
    if let Err(error) = state.backend.set_gamma(control.output, Some(ramps)) {
        tracing::warn!("cannot set gamma: {error:#}");
        resource.failed();
        release(state, resource);
    }
}

fn release(state: &mut State, resource: &Gamma) {
    for control in state.protocols.gamma.extract_if(.., |control| control.resource == *resource) {
        state.night_light.forget(control.output);
        if let Err(error) = state.backend.set_gamma(control.output, None) {
            tracing::debug!("cannot reset gamma: {error:#}");
        }
    }
}
