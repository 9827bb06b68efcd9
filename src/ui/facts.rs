//! What is known of the machine, which the screens show.

use super::calibration::Calibration;
use super::compositor::Status;
use super::notifications::Notification;
use super::services::layouts::Layout;
use super::services::wifi::Wifi;
use super::services::{Network, programs};
use crate::client::battery::Battery;
use crate::ipc::settings::InForce;
use crate::ipc::status::Track;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Brightness,
    Volume,
}

/// `None` is for what the machine lacks.
#[derive(Debug, Default)]
pub struct Facts {
    pub time: String,
    pub date: String,
    pub battery: Option<Battery>,
    pub network: Option<Network>,
    pub wifi: Option<Wifi>,
    /// From 0 to 1.
    pub brightness: Option<f32>,
    /// From 0, which is also muted, to 1.
    pub volume: Option<f32>,
    pub can_sleep: bool,
    pub can_power_off: bool,
    pub wifi_settings: Option<&'static [&'static str]>,
    pub bluetooth_settings: Option<&'static [&'static str]>,
    pub track: Option<Track>,
    /// We are their server.
    pub serves_notifications: bool,
    pub notifications: Vec<Arc<Notification>>,
    /// The controls did. They keep their shape, or one that comes would move what a finger aims at.
    pub opened_with_news: bool,
    /// The id of the last that was tapped to be read.
    pub unfolded: Option<u32>,
    pub banner: Option<Arc<Notification>>,
    /// These two are read when the settings open.
    pub wallpapers: Vec<PathBuf>,
    pub layouts: Vec<Layout>,
    pub calibration: Option<Calibration>,
    pub status: Status,
    pub settings: InForce,
}

impl Facts {
    pub fn level(&self, level: Level) -> Option<f32> {
        match level {
            Level::Brightness => self.brightness,
            Level::Volume => self.volume,
        }
    }

    pub fn set_level(&mut self, level: Level, value: Option<f32>) {
        match level {
            Level::Brightness => self.brightness = value,
            Level::Volume => self.volume = value,
        }
    }

    /// Looks for the programs that some of the controls need.
    pub fn find_programs(&mut self) {
        self.wifi_settings = programs::wifi_settings();
        self.bluetooth_settings = programs::bluetooth_settings();
    }
}
