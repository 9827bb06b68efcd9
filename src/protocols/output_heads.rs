//! wlr-output-management, first half: describing the outputs.

use super::requests;
use crate::compositor::State;
use crate::shell::Shell;
use crate::shell::output::{Output, OutputId};
use smithay::output::Mode;
use smithay::reexports::wayland_protocols_wlr::output_management::v1::server::{
    zwlr_output_head_v1::{self as head, ZwlrOutputHeadV1 as Head},
    zwlr_output_manager_v1::ZwlrOutputManagerV1 as Manager,
    zwlr_output_mode_v1::ZwlrOutputModeV1 as ModeResource,
};
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::utils::{Logical, Point, Transform};

#[derive(Debug, Clone, PartialEq)]
struct Description {
    id: OutputId,
    is_enabled: bool,
    mode: Option<Mode>,
    position: Point<i32, Logical>,
    transform: Transform,
    scale: f64,
}

/// What one client has been told of one output.
struct SentHead {
    id: OutputId,
    head: Head,
    modes: Vec<(Mode, ModeResource)>,
}

#[derive(Default)]
pub struct Heads {
    /// Counts changes, so that a configuration made for an older state can be refused.
    pub serial: u32,
    published: Vec<Description>,
    managers: Vec<(Manager, Vec<SentHead>)>,
}

requests!(Head, OutputId);
requests!(ModeResource, Mode);

pub(super) fn bound(state: &mut State, manager: Manager) {
    state.protocols.heads.refresh(&state.display, &state.shell);
    let mut sent = Vec::new();
    send_heads(&state.display, &manager, &mut sent, state.shell.outputs());
    manager.done(state.protocols.heads.serial);
    state.protocols.heads.managers.push((manager, sent));
}

impl Heads {
    pub(super) fn refresh(&mut self, display: &DisplayHandle, shell: &Shell) {
        let describe = |output: &Output| Description {
            id: output.id,
            is_enabled: output.is_in_use(),
            mode: output.handle.current_mode(),
            position: output.position,
            transform: output.geometry.transform(),
            scale: output.geometry.scale,
        };
        let present: Vec<_> = shell.outputs().iter().map(describe).collect();
        self.managers.retain(|(manager, _)| manager.is_alive());
        if self.published != present {
            self.published = present;
            self.serial = self.serial.wrapping_add(1);
            for (manager, sent) in &mut self.managers {
                send_heads(display, manager, sent, shell.outputs());
                manager.done(self.serial);
            }
        }
    }
}

fn send_heads(
    display: &DisplayHandle,
    manager: &Manager,
    sent: &mut Vec<SentHead>,
    outputs: &[Output],
) -> Option<()> {
    for gone in sent.extract_if(.., |sent| outputs.iter().all(|output| output.id != sent.id)) {
        gone.modes.iter().for_each(|(_, mode)| mode.finished());
        gone.head.finished();
    }
    let client = manager.client()?;
    for output in outputs {
        if sent.iter().all(|sent| sent.id != output.id) {
            let head = client
                .create_resource::<Head, _, State>(display, manager.version(), output.id)
                .ok()?;
            manager.head(&head);
            send_identity(&head, output);
            sent.push(SentHead { id: output.id, head, modes: Vec::new() });
        }
        let SentHead { head, modes, .. } = sent.iter_mut().find(|sent| sent.id == output.id)?;
        for mode in output.handle.modes() {
            if modes.iter().all(|(known, _)| *known != mode) {
                let resource = client
                    .create_resource::<ModeResource, _, State>(display, head.version().min(3), mode)
                    .ok()?;
                head.mode(&resource);
                resource.size(mode.size.w, mode.size.h);
                resource.refresh(mode.refresh);
                if output.handle.preferred_mode() == Some(mode) {
                    resource.preferred();
                }
                modes.push((mode, resource));
            }
        }
        head.enabled(output.is_in_use().into());
        if output.is_in_use() {
            let current = modes
                .iter()
                .find(|(mode, it)| Some(*mode) == output.handle.current_mode() && it.is_alive());
            if let Some((_, resource)) = current {
                head.current_mode(resource);
            }
            head.position(output.position.x, output.position.y);
            head.transform(output.geometry.transform().into());
            head.scale(output.geometry.scale);
        }
    }
    Some(())
}

fn send_identity(head: &Head, output: &Output) {
    let physical = output.handle.physical_properties();
    head.name(output.handle.name());
    head.description(output.handle.description());
    if physical.size.w > 0 && physical.size.h > 0 {
        head.physical_size(physical.size.w, physical.size.h);
    }
    if head.version() >= head::EVT_MAKE_SINCE {
        head.make(physical.make);
        head.model(physical.model);
    }
    if head.version() >= head::EVT_ADAPTIVE_SYNC_SINCE {
        head.adaptive_sync(head::AdaptiveSyncState::Disabled);
    }
}
