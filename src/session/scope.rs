//! Gives an app a systemd scope of its own, so that oomd can end it alone.

use anyhow::{Result, bail};
use async_io::Timer;
use futures_lite::{FutureExt, StreamExt, future};
use std::time::Duration;
use zbus::zvariant::{OwnedObjectPath, Value};
use zbus::{MatchRule, MessageStream, message::Type};

const SYSTEMD: &str = "org.freedesktop.systemd1";
const PATH: &str = "/org/freedesktop/systemd1";
const MANAGER: &str = "org.freedesktop.systemd1.Manager";
/// A manager that hangs must not keep apps from starting.
const PATIENCE: Duration = Duration::from_secs(3);

/// Waits until `process` is in its scope. With no user manager, it stays where it is.
pub fn enter(app: &str, process: u32) {
    let give_up = async {
        Timer::after(PATIENCE).await;
        bail!("systemd does not answer")
    };
    if let Err(error) = future::block_on(start_unit(unit_name(app, process), process).or(give_up)) {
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

async fn start_unit(name: String, process: u32) -> Result<()> {
    let bus = crate::util::bus::session().await?;
    let rule =
        MatchRule::builder().msg_type(Type::Signal).interface(MANAGER)?.member("JobRemoved")?;
    let mut finished = MessageStream::for_match_rule(rule.build(), &bus, None).await?;
    let properties = vec![
        ("PIDs", Value::from(vec![process])),
        ("Slice", "app.slice".into()),
        ("PartOf", vec!["graphical-session.target"].into()),
        ("CollectMode", "inactive-or-failed".into()),
    ];
    let no_other_units: Vec<(&str, Vec<(&str, Value)>)> = Vec::new();
    let request = (&name, "fail", properties, no_other_units);
    bus.call_method(Some(SYSTEMD), PATH, Some(MANAGER), "StartTransientUnit", &request).await?;
    while let Some(signal) = finished.next().await {
        let (_, _, unit, _): (u32, OwnedObjectPath, String, String) =
            signal?.body().deserialize()?;
        if unit == name {
            break;
        }
    }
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
