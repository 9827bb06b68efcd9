//! wlr-output-power-management.

use super::client::is_privileged;
use super::{Init, global, requests};
use crate::compositor::State;
use crate::shell::Shell;
use crate::shell::output::OutputId;
use smithay::reexports::wayland_protocols_wlr::output_power_management::v1::server::{
    zwlr_output_power_manager_v1::{Request, ZwlrOutputPowerManagerV1 as Manager},
    zwlr_output_power_v1::{self as power, Mode, ZwlrOutputPowerV1 as Power},
};
use smithay::reexports::wayland_server::{DisplayHandle, Resource, WEnum};

#[derive(Default)]
pub struct Controls(Vec<Control>);

struct Control {
    resource: Power,
    output: Option<OutputId>,
    sent: Option<bool>,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, is_privileged);
requests!(Manager, (), handle = manager);
requests!(Power, Option<OutputId>, handle = set_mode);

fn manager(state: &mut State, _: &Manager, request: Request, _: &(), init: &mut Init) {
    if let Request::GetOutputPower { id, output } = request {
        let output = state.shell.output_of(&output).map(|output| output.id);
        state.protocols.power.0.push(Control {
            resource: init.init(id, output),
            output,
            sent: None,
        });
        state.protocols.power.refresh(&state.shell);
    }
}

fn set_mode(
    state: &mut State,
    resource: &Power,
    request: power::Request,
    output: &Option<OutputId>,
    _: &mut Init,
) {
    let is_valid = state.protocols.power.0.iter().any(|control| control.resource == *resource);
    match (request, output.filter(|_| is_valid)) {
        (power::Request::SetMode { mode: WEnum::Value(mode) }, Some(output)) => {
            state.set_power(output, mode == Mode::On);
            state.protocols.power.refresh(&state.shell);
        }
        (power::Request::SetMode { mode: WEnum::Unknown(_) }, _) => {
            resource.post_error(power::Error::InvalidMode, "unknown mode");
        }
        _ => {}
    }
}

impl Controls {
    pub(super) fn refresh(&mut self, shell: &Shell) {
        self.0.retain_mut(|Control { resource, output, sent }| {
            let Some(output) = output.and_then(|id| shell.output(id)).filter(|it| it.is_enabled())
            else {
                resource.failed();
                return false;
            };
            if sent.replace(output.powered) != Some(output.powered) {
                resource.mode(if output.powered { Mode::On } else { Mode::Off });
            }
            resource.is_alive()
        });
    }
}
