//! Whether seatd or logind would lend us the devices. Taking a seat would disturb a session.

use super::report::Topic;
use crate::bus::proxies::{LoginSessionProxy, Service};
use crate::bus::{self, SYSTEM};
use rustix::fs::{Access, access};
use std::path::PathBuf;
use std::time::Duration;

const POLKIT: &str = "org.freedesktop.PolicyKit1";
const PATIENCE: Duration = Duration::from_secs(2);

struct Login {
    /// Empty for a remote login.
    seat: String,
    active: bool,
    has_polkit: bool,
}

/// Looks in the order that libseat does.
pub fn check(topic: &mut Topic) {
    let forced = std::env::var("LIBSEAT_BACKEND").ok();
    if let Some(backend) = &forced {
        topic.note(format_args!("LIBSEAT_BACKEND allows only `{backend}`"), "Unset it to try all.");
    }
    let may_use = |backend| forced.as_ref().is_none_or(|forced| forced == backend);
    if !may_use("seatd") && !may_use("logind") {
        return;
    }
    let socket = std::env::var_os("SEATD_SOCK").map_or("/run/seatd.sock".into(), PathBuf::from);
    let has_seatd = may_use("seatd") && socket.exists();
    if has_seatd && access(&socket, Access::WRITE_OK).is_ok() {
        return topic.fine("seatd's socket is open to this user");
    }
    match may_use("logind").then(login).flatten() {
        Some(Login { seat, has_polkit: false, .. }) if !seat.is_empty() => topic.problem(
            format_args!("this session is on {seat}, but polkit is missing"),
            "Install polkit (polkitd): logind asks it before it lets a user take the seat.",
        ),
        Some(Login { seat, active: true, .. }) if !seat.is_empty() => {
            topic.fine(format_args!("logind has this session active on {seat}"))
        }
        Some(Login { seat, .. }) if !seat.is_empty() => topic.note(
            format_args!("this session is on {seat}, but another is in front"),
            "upright gets the devices only while its session is in front.",
        ),
        _ if has_seatd => topic.problem(
            "seatd's socket is closed to this user",
            format_args!("Join the group that owns {}, and log in again.", socket.display()),
        ),
        Some(_) => topic.problem(
            "this login has no seat, as over SSH",
            "Log in on the device itself, at a text console or a display manager.",
        ),
        None => topic.problem(
            "neither logind nor seatd gives this login a seat",
            "Log in at a console with logind (libpam-systemd or elogind), or run seatd.",
        ),
    }
}

/// Our session, or else the user's graphical one.
fn login() -> Option<Login> {
    let answer = bus::ask(PATIENCE, async || {
        let bus = SYSTEM.connection().await?;
        let session = LoginSessionProxy::on(&bus).await?;
        let (seat, _) = session.seat().await?;
        let active = session.active().await?;
        let daemon = zbus::fdo::DBusProxy::new(&bus).await?;
        let names = [daemon.list_names().await?, daemon.list_activatable_names().await?];
        let has_polkit = names.iter().flatten().any(|name| name.as_str() == POLKIT);
        Ok(Login { seat, active, has_polkit })
    });
    answer.ok()
}
