//! Starts named threads. docs/architecture.md lists them.

use super::boost;
use anyhow::{Context, Result};
use std::thread::{Builder, JoinHandle};

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>> {
    let is_boosted = boost::is_on();
    let thread = Builder::new().name(name.into()).spawn(move || {
        // A thread inherits it, and would keep it and hand it on to its programs for good.
        if is_boosted {
            boost::set(false);
        }
        work();
    });
    thread.with_context(|| format!("cannot start the {name} thread"))
}

/// For work that the caller can do without.
pub fn spawn_or_warn(name: &str, work: impl FnOnce() + Send + 'static) {
    if let Err(error) = spawn(name, work) {
        tracing::warn!("{error:#}");
    }
}
