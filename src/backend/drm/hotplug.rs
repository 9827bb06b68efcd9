//! Brings the cards and the outputs into line with what is plugged in.

use super::card::Card;
use super::connector::{self, Connector};
use super::output::DrmOutput;
use super::{Drm, flips, renewal};
use crate::compositor::State;
use crate::shell::output::{Mounting, OutputId};
use anyhow::{Context, Result};
use libc::dev_t;
use smithay::backend::session::Session;
use smithay::backend::udev::{UdevEvent, all_gpus};
use std::time::Duration;

const RESCAN_PERIOD: Duration = Duration::from_secs(3);
/// A built-in panel keeps its mode through so many refusals, since most pass.
const REFUSALS_BEFORE_STEPPING_DOWN: u32 = 5;

pub fn changed(state: &mut State, event: UdevEvent) {
    if let Some(drm) = state.backend_as::<Drm>() {
        drm.have_devices_changed |= !matches!(event, UdevEvent::Changed { .. });
    }
    rescan(state);
}

/// Does nothing while another session has the seat; it runs again on our return.
pub fn rescan(state: &mut State) {
    let Some(drm) = state.backend_as::<Drm>().filter(|drm| drm.session.is_active()) else { return };
    let Ok(paths) = all_gpus(drm.session.seat()) else { return };
    // A card that has gone answers nothing, even if another has taken its name.
    let is_gone =
        |card: &&Card| !paths.contains(&card.path) || connector::list(&card.device, false).is_err();
    for id in drm.cards.values().filter(is_gone).map(Card::id).collect::<Vec<_>>() {
        remove_card(state, id);
    }
    let Some(drm) = state.backend_as::<Drm>() else { return };
    for path in paths {
        if drm.cards.values().any(|card| card.path == path) {
            continue;
        }
        let opened = Card::open(&drm.session, &path).and_then(|(card, notifier)| {
            let id = card.id();
            drm.cards.insert(id, card);
            drm.watch_flips(id, notifier)
        });
        if let Err(error) = opened {
            tracing::info!("not using {}: {error:#}", path.display());
        }
    }
    if std::mem::take(&mut drm.have_devices_changed) {
        renewal::after_hotplug(state);
    }
    rescan_connectors(state);
}

fn remove_card(state: &mut State, card: dev_t) {
    let Some(drm) = state.backend_as::<Drm>() else { return };
    // Paused, it is not asked to restore anything.
    if let Some(card) = drm.cards.get_mut(&card) {
        card.device.pause();
        drm.gpu.card_removed(card);
    }
    drm.have_devices_changed = true;
    let on_it =
        drm.outputs.iter().filter(|(_, drm_output)| drm_output.card == card).map(|(id, _)| *id);
    for id in on_it.collect::<Vec<_>>() {
        remove_drm_output(state, id);
    }
    if let Some(drm) = state.backend_as::<Drm>() {
        drm.cards.remove(&card);
    }
}

pub fn rescan_connectors(state: &mut State) {
    let Some(drm) = state.backend_as::<Drm>() else { return };
    let mut plugged = Vec::new();
    for card in drm.cards.values() {
        let connectors = connector::list(&card.device, true).unwrap_or_default().into_iter();
        plugged.extend(connectors.filter(Connector::has_display).map(|it| (card.id(), it)));
    }
    let (mut gone, mut failing) = (Vec::new(), Vec::new());
    for (id, drm_output) in &drm.outputs {
        let same = |(card, connector): &(dev_t, Connector)| {
            *card == drm_output.card && connector.has_same_display(&drm_output.connector)
        };
        match plugged.iter().position(same) {
            Some(index) => {
                let (_, connector) = plugged.remove(index);
                failing.extend(connector.link_is_bad().then_some((*id, connector)));
            }
            None => gone.push(*id),
        }
    }
    gone.into_iter().for_each(|id| remove_drm_output(state, id));
    failing.iter().for_each(|(id, connector)| retrain(state, *id, connector));
    // The built-in panel must not be the one that finds no CRTC.
    plugged.sort_by_key(|(_, connector)| connector.mounting() != Mounting::Internal);
    for (card, connector) in plugged {
        let (name, mounting) = (connector.name(), connector.mounting());
        let Err(error) = add_drm_output(state, card, connector) else { continue };
        tracing::warn!("cannot use {name}: {error:#}");
        // No hot-plug will ever come for it.
        if let Some(drm) = state.backend_as::<Drm>().filter(|_| mounting == Mounting::Internal) {
            drm.next_rescan = drm.after(RESCAN_PERIOD, rescan).ok();
        }
    }
}

fn retrain(state: &mut State, id: OutputId, connector: &Connector) {
    // Off first: on a lit display, writing the status would be a mode set of its own.
    flips::restart(state, id);
    if let Some((_, card, _)) = state.backend_as::<Drm>().and_then(|drm| drm.drm_output(id).ok()) {
        connector.mark_link_good(&card.device);
    }
}

fn add_drm_output(state: &mut State, card: dev_t, connector: Connector) -> Result<()> {
    let drm = state.backend_as::<Drm>().context("the backend is not DRM")?;
    let neighbours = drm.outputs.values().filter(|drm_output| drm_output.card == card);
    let taken: Vec<_> = neighbours.map(|drm_output| drm_output.crtc).collect();
    let card = drm.cards.get_mut(&card).context("the device has gone")?;
    let crtc = card.free_crtc(&connector, &taken).context("the device drives no more displays")?;
    connector.mark_link_good(&card.device);
    let drm_output = DrmOutput::new(card, &mut drm.gpu, connector, crtc)?;

    let (connector, id) = (&drm_output.connector, OutputId::fresh());
    let (output, mounting) = (connector.output(drm_output.mode), connector.mounting());
    let orientation = connector.orientation.unwrap_or_default();
    let (width, height) = drm_output.mode.size();
    tracing::info!("{} is connected, at {width}x{height}", output.name());
    drm.outputs.insert(id, drm_output);
    state.add_output(id, output, mounting, orientation);
    Ok(())
}

/// Lowers the mode of a display that frames cannot reach, or gives it up until the next hot-plug.
/// The built-in one is never given up.
/// A mode that passed its test alone can fail once a neighbour has taken the shared bandwidth.
pub fn recover(state: &mut State, id: OutputId) {
    let (is_lit, is_built_in) = (state.is_lit(id), state.shell.is_built_in(id));
    let Some(drm) = state.backend_as::<Drm>().filter(|_| is_lit) else { return };
    let Ok((drm_output, card, gpu)) = drm.drm_output(id) else { return };
    if drm_output.has_route() || !card.is_ours() {
        return;
    }
    if is_built_in {
        drm_output.refusals += 1;
        if drm_output.refusals <= REFUSALS_BEFORE_STEPPING_DOWN {
            return;
        }
    }
    let (name, before) = (drm_output.connector.name(), drm_output.mode);
    let outcome = match drm_output.step_down(card, gpu).map(|()| drm_output.mode) {
        Ok(mode) if mode == before => return,
        Ok(mode) => {
            let ((width, height), hertz) = (mode.size(), mode.vrefresh());
            tracing::warn!("{name} cannot keep its mode; using {width}x{height} at {hertz} Hz");
            state.set_mode(id, mode.into())
        }
        Err(_) if is_built_in || !card.is_ours() => return,
        Err(error) => Err(error),
    };
    if let Err(error) = outcome {
        tracing::warn!("cannot use {name}: {error:#}");
        remove_drm_output(state, id);
    }
}

fn remove_drm_output(state: &mut State, id: OutputId) {
    if let Some(gone) = state.backend_as::<Drm>().and_then(|drm| drm.outputs.remove(&id)) {
        tracing::info!("{} is disconnected", gone.connector.name());
    }
    state.remove_output(id);
}
