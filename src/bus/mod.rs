//! D-Bus: one executor for the process, a connection to each bus, and a type for each service.
//!
//! No call waits without a limit. [`Bus::follow`] holds the rule for a service that goes and
//! returns.

mod connection;
mod cue;
mod executor;
mod follow;
pub mod proxies;
mod reading;
#[cfg(test)]
mod tests;
pub mod variant;

pub use connection::{Bus, SESSION, SYSTEM};
pub use cue::{Cue, Latest};
pub use executor::{ask, spawn, unblock, within};
pub use follow::{Loss, is_refusal};
pub use reading::{Reread, keep_reading};

use std::time::Duration;

/// How long a service has to answer. It is D-Bus's custom, and allows for one that has to start.
pub const PATIENCE: Duration = Duration::from_secs(25);
