//! Starts the renderer afresh: when a GPU appears or goes, or a reset has destroyed its context.

use super::gpu::Gpu;
use super::output::DrmOutput;
use super::{Drm, flips};
use crate::compositor::State;
use anyhow::{Context, Result};
use smithay::backend::session::Session;

/// For when devices have come or gone. A session that began on the firmware's framebuffer moves to
/// the real driver.
pub fn after_hotplug(state: &mut State) {
    let Some(drm) = state.backend_as::<Drm>() else { return };
    let chosen = if drm.gpu.is_unplugged() {
        Gpu::choose(drm.cards.values(), &drm.session.seat())
    } else if drm.gpu.is_software() {
        Gpu::accelerated(drm.cards.values(), &drm.session.seat())
    } else {
        return;
    };
    if let Err(error) = chosen.and_then(|gpu| replace(state, gpu)) {
        tracing::debug!("keeping the renderer: {error:#}");
    }
}

/// If it fails, as it may while the reset is under way, the next frame tries again.
pub fn after_reset(state: &mut State) {
    let Some(drm) = state.backend_as::<Drm>() else { return };
    if !drm.gpu.is_lost() {
        return;
    }
    tracing::warn!("the GPU was reset; starting the renderer again");
    if let Err(error) = drm.gpu.restarted().and_then(|gpu| replace(state, gpu)) {
        tracing::warn!("cannot start the renderer: {error:#}");
    }
}

fn replace(state: &mut State, mut gpu: Gpu) -> Result<()> {
    state.redraws.use_renderer(&mut gpu.renderer, &state.config.cursor)?;
    state.resizes.forget_pictures();
    let outputs = state.shell.used_output_ids();
    for id in &outputs {
        state.cut_turn_short(*id);
    }
    let drm = state.backend_as::<Drm>().context("the backend is not DRM")?;
    drm.outputs.values_mut().for_each(DrmOutput::switch_off);
    drm.gpu = gpu;
    drm.gpu.announce();
    for id in outputs {
        flips::restart(state, id);
    }
    state.protocols.advertise_dmabuf(&state.display, &mut *state.backend);
    Ok(())
}
