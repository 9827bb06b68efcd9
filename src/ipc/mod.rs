//! The control socket: one JSON object to a line, each way. docs/ipc.md describes it.

pub mod client;
mod commands;
pub mod report;
pub mod server;
pub mod settings;
pub mod status;

use crate::look::Appearance;
use crate::sensor::Reading;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::path::{Path, PathBuf};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Request {
    pub command: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub argument: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gyro: Option<[f64; 3]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub serial: Option<u64>,
    /// For `spawn`: the program and its arguments, an activation token, and where it starts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arguments: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub token: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub directory: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub appearance: Option<Appearance>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub glance: Option<status::Glance>,
    /// For `spawn`: what the app grows from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub icon: Option<Icon>,
}

/// An app's icon, where it lies on the output in use.
#[derive(Debug, Serialize, Deserialize)]
pub struct Icon {
    pub name: String,
    /// The app's.
    #[serde(default)]
    pub title: String,
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Response {
    Ok(Value),
    Error(String),
}

/// The control socket that lies beside a Wayland socket.
pub fn socket_beside(wayland_socket: &Path) -> PathBuf {
    let name = wayland_socket.file_name().unwrap_or_default().to_string_lossy();
    wayland_socket.with_file_name(format!("upright.{name}.sock"))
}
