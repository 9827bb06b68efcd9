//! What `settings` answers and the `settings` event carries: the values in force of all that can
//! be set. docs/ipc.md describes each field.

use crate::compositor::State;
use crate::config::appearance::AppearanceConfig;
use crate::config::{IdleConfig, Keyboard};
use crate::rotation::Rotation;
use crate::rotation::orientation::Shape;
use crate::sensor::SensorConfig;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct InForce {
    pub appearance: AppearanceConfig,
    pub idle: IdleConfig,
    pub keyboard: Keyboard,
    pub sensor: SensorConfig,
    pub allowed: Vec<Rotation>,
    /// The built-in panel's transform when nothing turns it.
    pub resting: Rotation,
    /// By app id.
    pub kept: BTreeMap<String, Shape>,
    pub serves_notifications: bool,
    pub do_not_disturb: bool,
    pub can_tint: bool,
    /// The name of the one that `try-scale` is for.
    pub main_output: String,
    pub scale_on_trial: bool,
}

impl InForce {
    pub(super) fn of(state: &State) -> Self {
        let config = &state.config;
        Self {
            appearance: config.appearance.clone(),
            idle: config.idle.clone(),
            keyboard: config.keyboard.clone(),
            sensor: config.sensor.clone(),
            allowed: config.rotation.allowed.clone(),
            resting: state.shell.built_in().map(|it| it.default_rotation()).unwrap_or_default(),
            kept: state.kept_shapes.apps().clone(),
            serves_notifications: state.wants_notifications(),
            do_not_disturb: config.notifications.do_not_disturb,
            can_tint: state.can_tint(),
            main_output: state.shell.main_output().map(|it| it.handle.name()).unwrap_or_default(),
            scale_on_trial: state.preferences.has_trial(),
        }
    }
}

/// Tells each peer that follows them, if they are not what it was last told.
pub(super) fn tell_followers(state: &mut State) {
    if !state.ipc.peers.values().any(|peer| peer.follows_settings) {
        return;
    }
    let in_force = InForce::of(state);
    let followers = state.ipc.peers.iter().filter(|(_, peer)| peer.follows_settings);
    let behind = followers.filter(|(_, peer)| peer.settings.as_ref() != Some(&in_force));
    for id in behind.map(|(id, _)| *id).collect::<Vec<_>>() {
        state.ipc.peers.entry(id).and_modify(|peer| peer.settings = Some(in_force.clone()));
        state.ipc.send(id, &super::server::event("settings", &in_force));
    }
}
