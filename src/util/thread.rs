//! Starts named threads. docs/architecture.md lists them.

use anyhow::{Context, Result};
use std::thread::{Builder, JoinHandle};

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    let thread = Builder::new().name(name.into()).spawn(work);
    thread.with_context(|| format!("cannot start the {name} thread"))
}

/// For work that the caller can do without.
pub fn spawn_or_warn(name: &str, work: impl FnOnce() + Send + 'static) {
    if let Err(error) = spawn(name, work) {
        tracing::warn!("{error:#}");
    }
}
