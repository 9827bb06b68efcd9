//! Announces the user's desktop: its address to D-Bus and systemd, then that it is ready.

use crate::bus::proxies::{Service, SystemdProxy};
use crate::bus::{self, SESSION};
use calloop::ping::Ping;
use sd_notify::NotifyState;
use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use zbus::Connection;

/// A bus that hangs must not keep the user out of their session.
const PATIENCE: Duration = Duration::from_secs(5);

/// Set for the programs of an announced session, in which a service that D-Bus starts finds us.
pub const MARK: &str = "UPRIGHT_ANNOUNCED";

/// The variables that lead to this session; `None` where one from an earlier session must go.
pub type Address = Vec<(&'static str, Option<OsString>)>;

/// Made off the event loop. Dropping it tells systemd that the session is ending.
pub struct Announcement {
    made: Arc<AtomicBool>,
}

impl Announcement {
    /// `wake` is pinged once it is made, or has failed.
    pub fn start(address: Address, wake: Ping) -> Self {
        let made = Arc::new(AtomicBool::new(false));
        let announcement = Self { made: made.clone() };
        bus::spawn(async move || {
            if let Err(error) = bus::within(PATIENCE, export(&address)).await {
                tracing::warn!("portals and other services will not find this session: {error}");
            }
            notify(NotifyState::Ready);
            made.store(true, Ordering::Release);
            wake.ping();
        });
        announcement
    }

    pub fn is_pending(&self) -> bool {
        !self.made.load(Ordering::Acquire)
    }
}

impl Drop for Announcement {
    fn drop(&mut self) {
        notify(NotifyState::Stopping);
    }
}

fn notify(state: NotifyState) {
    if let Err(error) = sd_notify::notify(&[state]) {
        tracing::warn!("cannot notify the service manager: {error}");
    }
}

async fn export(address: &Address) -> zbus::Result<()> {
    let missing = |error| zbus::Error::Failure(format!("there is no session bus: {error}"));
    let bus = SESSION.connection().await.map_err(missing)?;
    export_to_bus(&bus, address).await?;
    if let Err(error) = export_to_systemd(&bus, address).await {
        tracing::info!("no systemd user manager took the environment: {error}");
    }
    Ok(())
}

async fn export_to_bus(bus: &Connection, address: &Address) -> zbus::Result<()> {
    // D-Bus cannot unset a variable, and an empty one is the nearest thing.
    let values: HashMap<_, _> =
        address.iter().map(|(name, value)| (*name, text(value).unwrap_or(""))).collect();
    Ok(zbus::fdo::DBusProxy::new(bus).await?.update_activation_environment(values).await?)
}

async fn export_to_systemd(bus: &Connection, address: &Address) -> zbus::Result<()> {
    let names: Vec<_> = address.iter().map(|(name, _)| *name).collect();
    let assignments: Vec<_> = address
        .iter()
        .filter_map(|(name, value)| Some(format!("{name}={}", text(value)?)))
        .collect();
    SystemdProxy::on(bus).await?.unset_and_set_environment(&names, &assignments).await
}

fn text(value: &Option<OsString>) -> Option<&str> {
    value.as_ref()?.to_str()
}
