//! A light sensor: the kernel's, or iio-sensor-proxy's. Every call here may block.

use crate::bus::proxies::{SensorProxy, Service};
use crate::bus::{self, SYSTEM};
use crate::sensor::SourceKind;
use crate::sensor::iio::sysfs::number;
use std::path::PathBuf;
use std::time::Duration;

const DEVICES: &str = "/sys/bus/iio/devices";
const CHANNELS: [&str; 2] = ["in_illuminance", "in_illuminance0"];
const PATIENCE: Duration = Duration::from_secs(2);

pub enum Meter {
    /// Its driver powers it for each reading.
    Iio {
        folder: PathBuf,
        channel: &'static str,
    },
    Proxy {
        is_claimed: bool,
    },
}

async fn proxy() -> zbus::Result<SensorProxy<'static>> {
    SensorProxy::on(&SYSTEM.connection().await?).await
}

impl Meter {
    pub fn find(kind: SourceKind) -> Option<Self> {
        let has_proxy = || {
            kind != SourceKind::Iio
                && bus::ask(PATIENCE, async || proxy().await?.has_ambient_light().await) == Ok(true)
        };
        let iio = (kind != SourceKind::Proxy).then(Self::find_iio).flatten();
        iio.or_else(|| has_proxy().then(|| Self::Proxy { is_claimed: false }))
    }

    fn find_iio() -> Option<Self> {
        let devices = std::fs::read_dir(DEVICES).ok()?.flatten().map(|entry| entry.path());
        let channels = devices.flat_map(|folder| CHANNELS.map(|channel| (folder.clone(), channel)));
        let is_there = |(folder, channel): &(PathBuf, &str)| {
            ["input", "raw"].iter().any(|end| folder.join(format!("{channel}_{end}")).exists())
        };
        channels.filter(is_there).min().map(|(folder, channel)| Self::Iio { folder, channel })
    }

    pub fn lux(&mut self) -> Option<f64> {
        match self {
            Self::Iio { folder, channel } => {
                let read = |end| number(&folder.join(format!("{channel}_{end}")));
                read("input").or_else(|| {
                    let counts = read("raw")? + read("offset").unwrap_or(0.0);
                    Some(counts * read("scale").unwrap_or(1.0))
                })
            }
            Self::Proxy { is_claimed } => {
                *is_claimed = true;
                // A claim that is held is ignored, and one that a restart has wiped is made good.
                let read = async || {
                    let proxy = proxy().await?;
                    proxy.claim_light().await?;
                    proxy.light_level().await
                };
                bus::ask(PATIENCE, read).ok()
            }
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Self::Proxy { is_claimed: true } = self {
            // If this fails, the proxy has gone, and the claim with it.
            let _ = bus::ask(PATIENCE, async || proxy().await?.release_light().await);
        }
    }
}
