//! Lists the hardware that a session would use, without a seat and without disturbing one.

use super::connector::{self, Connector};
use super::input::evdev::Switch;
use super::input::sysfs::{self, Attachment};
use crate::rotation::Rotation;
use crate::shell::output::Mounting;
use serde::Serialize;
use smithay::reexports::drm::{self, Device as _};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::path::{Path, PathBuf};

const SWITCHES: [(Switch, &str); 4] = [
    (Switch::Lid, "lid"),
    (Switch::TabletMode, "tablet-mode"),
    (Switch::Dock, "dock"),
    (Switch::RotateLock, "rotation-lock"),
];

#[derive(Debug, Default, Serialize)]
pub struct Survey {
    pub cards: Vec<CardReport>,
    pub touchscreens: Vec<Digitizer>,
    pub pens: Vec<Digitizer>,
    /// The kind of each switch, and its device's name.
    pub switches: Vec<(&'static str, String)>,
}

#[derive(Debug, Serialize)]
pub struct CardReport {
    pub path: PathBuf,
    pub driver: Option<String>,
    /// Or why they cannot be read.
    pub connectors: Result<Vec<ConnectorReport>, String>,
}

#[derive(Debug, Serialize)]
pub struct ConnectorReport {
    pub name: String,
    pub connected: bool,
    pub mounting: Mounting,
    pub preferred_size: Option<(u16, u16)>,
    pub panel_orientation: Option<Rotation>,
}

#[derive(Debug, Serialize)]
pub struct Digitizer {
    pub name: String,
    pub attachment: Attachment,
    /// udev's `WL_OUTPUT` and `LIBINPUT_CALIBRATION_MATRIX`.
    pub output: Option<String>,
    pub calibration: Option<String>,
}

pub fn survey() -> io::Result<Survey> {
    let mut survey = Survey::default();
    for card in devices("drm", "card[0-9]*")? {
        let Some(path) = card.devnode() else { continue };
        survey.cards.push(CardReport {
            path: path.into(),
            driver: card.parent().and_then(|it| Some(it.driver()?.to_string_lossy().into())),
            connectors: connectors(path).map_err(|error| error.to_string()),
        });
    }
    for node in devices("input", "event*")? {
        let name = sysfs::name(&node);
        let digitizer = || Digitizer {
            name: name.clone(),
            attachment: sysfs::attachment(&node),
            output: sysfs::property(&node, "WL_OUTPUT"),
            calibration: sysfs::property(&node, "LIBINPUT_CALIBRATION_MATRIX"),
        };
        let is = |kind| sysfs::property(&node, kind).is_some_and(|value| value == "1");
        survey.touchscreens.extend(is("ID_INPUT_TOUCHSCREEN").then(digitizer));
        survey.pens.extend((is("ID_INPUT_TABLET") && !is("ID_INPUT_TABLET_PAD")).then(digitizer));
        let present = SWITCHES.iter().filter(|(code, _)| sysfs::has_switch(&node, *code));
        survey.switches.extend(present.map(|(_, kind)| (*kind, name.clone())));
    }
    Ok(survey)
}

fn devices(subsystem: &str, pattern: &str) -> io::Result<Vec<udev::Device>> {
    let mut enumerator = udev::Enumerator::new()?;
    enumerator.match_subsystem(subsystem)?;
    enumerator.match_sysname(pattern)?;
    Ok(enumerator.scan_devices()?.collect())
}

struct ReadOnlyCard(File);

impl AsFd for ReadOnlyCard {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for ReadOnlyCard {}
impl drm::control::Device for ReadOnlyCard {}

fn connectors(path: &Path) -> io::Result<Vec<ConnectorReport>> {
    let card = ReadOnlyCard(File::open(path)?);
    // The kernel makes whoever opens an idle card its master. This fails if it did not.
    let _ = card.release_master_lock();
    let report = |connector: &Connector| ConnectorReport {
        name: connector.name(),
        connected: connector.has_display(),
        mounting: connector.mounting(),
        preferred_size: connector.modes.first().map(|mode| mode.size()),
        panel_orientation: connector.orientation,
    };
    Ok(connector::list(&card, false)?.iter().map(report).collect())
}
