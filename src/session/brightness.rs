//! Sets the backlight: through logind, or else straight to sysfs.

use crate::bus::proxies::{LoginProxy, Service};
use crate::bus::{self, SYSTEM};
use crate::config::action::Step;
use crate::util::backlight::Backlight;
use anyhow::{Context, Result};
use async_channel::Sender;

/// Enough to go from darkest to brightest.
const MOST_WAITING_STEPS: usize = 20;

/// Steps are taken one at a time, since each starts from the level that the last has left.
pub fn start() -> Sender<Step> {
    let (sender, steps) = async_channel::bounded(MOST_WAITING_STEPS);
    bus::spawn(async move || {
        while let Ok(step) = steps.recv().await {
            if let Err(error) = take(step).await {
                tracing::warn!("cannot change the brightness: {error:#}");
            }
        }
    });
    sender
}

async fn take(step: Step) -> Result<()> {
    let backlight = bus::unblock(Backlight::find).await?.context("there is no backlight")?;
    set(&backlight, backlight.stepped(step == Step::Up)).await
}

pub async fn set(backlight: &Backlight, level: u32) -> Result<()> {
    if set_through_logind(&backlight.name, level).await.is_ok() {
        return Ok(());
    }
    let file = backlight.brightness_file();
    let advice = format!("without logind, {} must be writable", file.display());
    bus::unblock(move || std::fs::write(file, level.to_string())).await?.context(advice)
}

pub async fn set_through_logind(backlight: &str, level: u32) -> zbus::Result<()> {
    let login = LoginProxy::on(&SYSTEM.connection().await?).await?;
    login.our_session().await?.set_brightness("backlight", backlight, level).await
}
