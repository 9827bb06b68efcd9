//! Gives an app a systemd scope of its own, so that oomd can end it alone.

use crate::bus::proxies::{Service, SystemdProxy};
use crate::bus::{self, SESSION};
use futures_lite::StreamExt;
use std::time::Duration;
use zbus::zvariant::Value;

/// A manager that hangs must not keep apps from starting.
const PATIENCE: Duration = Duration::from_secs(3);

/// Waits until `process` is in its scope. With no user manager, it stays where it is.
pub fn enter(app: &str, process: u32) {
    let unit = unit_name(app, process);
    if let Err(error) = bus::ask(PATIENCE, async move || start_unit(&unit, process).await) {
        tracing::debug!("{app} gets no scope: {error}");
    }
}

/// By systemd's convention for desktops, in which a hyphen separates the parts.
fn unit_name(app: &str, process: u32) -> String {
    let escape = |byte: u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.' => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    format!("app-upright-{}-{process}.scope", app.bytes().take(48).map(escape).collect::<String>())
}

async fn start_unit(name: &str, process: u32) -> zbus::Result<()> {
    let systemd = SystemdProxy::on(&SESSION.connection().await?).await?;
    let mut finished = systemd.receive_job_removed_with_args(&[(2, name)]).await?;
    let properties = [
        ("PIDs", Value::from(vec![process])),
        ("Slice", "app.slice".into()),
        ("PartOf", vec!["graphical-session.target"].into()),
        ("CollectMode", "inactive-or-failed".into()),
    ];
    systemd.start_transient_unit(name, "fail", &properties, &[]).await?;
    finished.next().await;
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_name_makes_a_valid_unit() {
        assert_eq!(super::unit_name("x-term é", 7), r"app-upright-x\x2dterm\x20\xc3\xa9-7.scope");
        assert!(super::unit_name(&"-".repeat(999), u32::MAX).len() < 256);
    }
}
