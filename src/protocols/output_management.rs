//! wlr-output-management, second half: changing the outputs. A new transform is a turn by hand.

use super::client::is_privileged;
use super::{Init, global, output_heads, requests};
use crate::compositor::State;
use crate::config::values::{self, MAX_POSITION};
use crate::rotation::Rotation;
use crate::shell::output::OutputId;
use anyhow::{Context, Result, anyhow, ensure};
use smithay::output::Mode;
use smithay::reexports::wayland_protocols_wlr::output_management::v1::server::{
    zwlr_output_configuration_head_v1::{
        self as change, ZwlrOutputConfigurationHeadV1 as HeadChange,
    },
    zwlr_output_configuration_v1::{
        self as configuration, ZwlrOutputConfigurationV1 as Configuration,
    },
    zwlr_output_head_v1::AdaptiveSyncState,
    zwlr_output_manager_v1::{Request, ZwlrOutputManagerV1 as Manager},
};
use smithay::reexports::wayland_server::{DisplayHandle, Resource, WEnum};
use std::sync::{Arc, Mutex};

/// What a client asks of one head, not yet checked.
#[derive(Debug, Clone, Default)]
pub struct HeadConfig {
    mode: Option<Mode>,
    custom_mode: Option<(i32, i32, i32)>,
    position: Option<(i32, i32)>,
    transform: Option<u32>,
    scale: Option<f64>,
    adaptive_sync: Option<bool>,
}

type SharedHeadConfig = Arc<Mutex<HeadConfig>>;
/// A head with no wish is to be disabled.
type Heads = Vec<(OutputId, Option<SharedHeadConfig>)>;

pub struct PendingConfiguration {
    serial: u32,
    /// `None` once applied or tested.
    heads: Mutex<Option<Heads>>,
    /// These have no destructor of their own, and go with the configuration.
    changes: Mutex<Vec<HeadChange>>,
}

struct Plan {
    id: OutputId,
    enabled: bool,
    mode: Option<Mode>,
    position: Option<(i32, i32)>,
    rotation: Option<Rotation>,
    scale: Option<f64>,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(4, ());
}

global!(Manager, is_privileged, output_heads::bound);
requests!(Manager, (), handle = manager);
requests!(Configuration, PendingConfiguration, handle = configure);
requests!(HeadChange, SharedHeadConfig, handle = change_head);

fn manager(_: &mut State, manager: &Manager, request: Request, _: &(), init: &mut Init) {
    match request {
        Request::CreateConfiguration { id, serial } => {
            init.init(
                id,
                PendingConfiguration {
                    serial,
                    heads: Mutex::new(Some(Vec::new())),
                    changes: Mutex::default(),
                },
            );
        }
        Request::Stop => manager.finished(),
        _ => {}
    }
}

fn configure(
    state: &mut State,
    resource: &Configuration,
    request: configuration::Request,
    pending: &PendingConfiguration,
    init: &mut Init,
) {
    use configuration::{Error, Request};
    let (Ok(mut open), Ok(mut changes)) = (pending.heads.lock(), pending.changes.lock()) else {
        return;
    };
    let (head, config) = match request {
        Request::Destroy => {
            let handle = state.display.backend_handle();
            for change in changes.drain(..) {
                let _ = handle.destroy_object::<State>(&change.id());
            }
            return;
        }
        _ if open.is_none() => {
            return resource.post_error(Error::AlreadyUsed, "it was applied or tested");
        }
        Request::EnableHead { id, head } => {
            let config = SharedHeadConfig::default();
            changes.push(init.init(id, config.clone()));
            (head, Some(config))
        }
        Request::DisableHead { head } => (head, None),
        request => {
            state.protocols.heads.refresh(&state.display, &state.shell);
            let heads = open.take().unwrap_or_default();
            if pending.serial != state.protocols.heads.serial {
                return resource.cancelled();
            }
            let done = plan(state, heads).and_then(|plans| match request {
                Request::Apply => apply(state, &plans),
                _ => Ok(()),
            });
            state.protocols.heads.refresh(&state.display, &state.shell);
            return match done {
                Ok(()) => resource.succeeded(),
                Err(error) => {
                    tracing::warn!("an output configuration was refused: {error:#}");
                    resource.failed();
                }
            };
        }
    };
    let (Some(heads), Some(&id)) = (open.as_mut(), head.data::<OutputId>()) else { return };
    if heads.iter().any(|(known, _)| *known == id) {
        resource.post_error(Error::AlreadyConfiguredHead, "the head is configured twice");
    }
    heads.push((id, config));
}

fn change_head(
    _: &mut State,
    resource: &HeadChange,
    request: change::Request,
    config: &SharedHeadConfig,
    _: &mut Init,
) {
    use change::{Error, Request};
    let Ok(mut config) = config.lock() else { return };
    let has_mode = config.mode.is_some() || config.custom_mode.is_some();
    let repeated = match request {
        Request::SetMode { mode } => {
            config.mode = mode.data::<Mode>().copied();
            has_mode
        }
        Request::SetCustomMode { width, height, refresh } => {
            config.custom_mode = Some((width, height, refresh));
            has_mode
        }
        Request::SetPosition { x, y } => config.position.replace((x, y)).is_some(),
        Request::SetTransform { transform: WEnum::Value(transform) } => {
            config.transform.replace(transform.into()).is_some()
        }
        Request::SetTransform { .. } => {
            return resource.post_error(Error::InvalidTransform, "unknown transform");
        }
        Request::SetScale { scale } if scale > 0.0 => config.scale.replace(scale).is_some(),
        Request::SetScale { .. } => {
            return resource.post_error(Error::InvalidScale, "the scale is not positive");
        }
        Request::SetAdaptiveSync { state } => config
            .adaptive_sync
            .replace(state != WEnum::Value(AdaptiveSyncState::Disabled))
            .is_some(),
        _ => false,
    };
    if repeated {
        resource.post_error(Error::AlreadySet, "a property is set twice");
    }
}

/// Checks everything before anything is changed. Heads that are not named stay as they are.
fn plan(state: &State, heads: Heads) -> Result<Vec<Plan>> {
    let mut plans = Vec::new();
    for (id, config) in heads {
        let output = state.shell.output(id).context("the output has gone")?;
        let enabled = config.is_some();
        let config =
            config.and_then(|config| Some(config.lock().ok()?.clone())).unwrap_or_default();
        ensure!(config.adaptive_sync != Some(true), "adaptive sync is not supported");
        ensure!(
            config.transform.is_none_or(|value| value < 4),
            "flipped transforms are not supported"
        );
        ensure!(
            config.mode.is_none_or(|mode| output.handle.modes().contains(&mode)),
            "the mode is another output's"
        );
        let near = |n: i32| (-MAX_POSITION..=MAX_POSITION).contains(&n);
        ensure!(
            config.position.is_none_or(|(x, y)| near(x) && near(y)),
            "the position is too far away"
        );
        let custom = config.custom_mode.map(|(width, height, millihertz)| {
            let hertz = (millihertz != 0).then(|| f64::from(millihertz) / 1000.0);
            state.find_mode(
                id,
                values::Mode::checked(width, height, hertz).context("impossible mode")?,
            )
        });
        plans.push(Plan {
            id,
            enabled,
            mode: config.mode.or(custom.transpose()?),
            position: config.position,
            rotation: (config.transform.map(|value| Rotation::from_quarters(value as i32)))
                .filter(|rotation| *rotation != output.geometry.rotation),
            scale: config
                .scale
                .map(values::check_scale)
                .transpose()
                .map_err(|error| anyhow!(error))?,
        });
    }
    // Tools repeat every position. If none is new, outputs stay adjacent as they turn or scale.
    let stays_put = |plan: &Plan| {
        let now =
            state.shell.output(plan.id).filter(|it| it.is_in_use()).map(|it| it.position.into());
        plan.position.is_none() || plan.position == now
    };
    if plans.iter().all(stays_put) {
        plans.iter_mut().for_each(|plan| plan.position = None);
    }
    let can_turn =
        |plan: &Plan| plan.rotation.is_none_or(|it| state.can_rotate_by_hand(plan.id, it));
    ensure!(plans.iter().all(can_turn), "the app in use keeps the screen in its own orientation");
    let stays = |id, is_enabled| {
        plans.iter().find(|plan| plan.id == id).map_or(is_enabled, |plan| plan.enabled)
    };
    ensure!(
        state.shell.outputs().iter().any(|it| stays(it.id, it.is_in_use())),
        "one output must stay on"
    );
    Ok(plans)
}

/// Only hardware can refuse what has been checked, so the modes go first, and all or none.
fn set_modes(state: &mut State, plans: &[Plan]) -> Result<()> {
    let mut changed = Vec::new();
    for (id, mode) in plans.iter().filter_map(|plan| Some((plan.id, plan.mode?))) {
        let before = state.shell.output(id).and_then(|output| output.handle.current_mode());
        if let Err(error) = state.set_mode(id, mode) {
            for (id, mode) in changed.into_iter().rev() {
                state.set_mode(id, mode)?;
            }
            return Err(error);
        }
        changed.extend(before.map(|mode| (id, mode)));
    }
    Ok(())
}

fn apply(state: &mut State, plans: &[Plan]) -> Result<()> {
    set_modes(state, plans)?;
    for plan in plans {
        // A panel that the lid has put out of use must come back when the lid opens.
        if let Some(output) =
            state.shell.output_mut(plan.id).filter(|it| it.is_in_use() != plan.enabled)
        {
            output.wanted = plan.enabled;
        }
    }
    state.refresh_enabled_outputs();

    for plan in plans {
        if let Some(scale) = plan.scale {
            state.set_scale(plan.id, scale);
        }
        if let Some(rotation) = plan.rotation {
            state.rotate_by_hand(plan.id, rotation, None);
        }
    }
    for plan in plans {
        if let Some(position) = plan.position {
            state.shell.move_output(plan.id, position.into());
        }
    }

    Ok(())
}
