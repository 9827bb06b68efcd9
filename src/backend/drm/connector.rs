//! What the kernel says about a connector and the display on it.

use super::edid::Identity;
use crate::rotation::Rotation;
use crate::shell::output::Mounting;
use smithay::output::{Output as OutputHandle, PhysicalProperties};
use smithay::reexports::drm::control::connector::{Handle, Info, Interface, State};
use smithay::reexports::drm::control::{Device, Mode, ModeFlags, ModeTypeFlags, property};
use std::cmp::Reverse;
use std::io;

/// `DRM_MODE_LINK_STATUS_GOOD`
const GOOD_LINK: u64 = 0;
/// `DRM_MODE_LINK_STATUS_BAD`
const BAD_LINK: u64 = 1;

pub struct Connector {
    pub info: Info,
    /// The preferred one first, then from large and fast to small and slow.
    pub modes: Vec<Mode>,
    pub orientation: Option<Rotation>,
    /// The `link-status` property, if the link has failed. Only a new mode set trains it again.
    bad_link: Option<property::Handle>,
    edid: Vec<u8>,
    /// A headset, or the like.
    non_desktop: bool,
}

/// With `probe` the kernel asks each display afresh, which is slow and only for the DRM master.
pub fn list(device: &impl Device, probe: bool) -> io::Result<Vec<Connector>> {
    let resources = device.resource_handles()?;
    // A connector behind a DisplayPort hub can vanish between the two calls.
    Ok(resources.connectors().iter().filter_map(|it| read(device, *it, probe).ok()).collect())
}

fn read(device: &impl Device, handle: Handle, probe: bool) -> io::Result<Connector> {
    let info = device.get_connector(handle, probe)?;
    let mut properties = Vec::new();
    for (property, value) in device.get_properties(handle)? {
        properties.push((device.get_property(property)?, value));
    }
    let find = |name| properties.iter().find(|(it, _)| it.name() == name);
    let value = |name| find(name).map(|(_, value)| *value);
    let bad_link = find(c"link-status").filter(|(_, value)| *value == BAD_LINK);
    let blob = value(c"EDID").filter(|blob| *blob != 0);
    Ok(Connector {
        modes: usable_modes(&info),
        orientation: value(c"panel orientation").and_then(orientation),
        bad_link: bad_link.map(|(property, _)| property.handle()),
        edid: blob.and_then(|blob| device.get_property_blob(blob).ok()).unwrap_or_default(),
        non_desktop: value(c"non-desktop") == Some(1),
        info,
    })
}

fn usable_modes(info: &Info) -> Vec<Mode> {
    // Smithay divides by the totals.
    let sound =
        |mode: &&Mode| ![mode.size().0, mode.size().1, mode.hsync().2, mode.vsync().2].contains(&0);
    let mut modes: Vec<_> = info.modes().iter().filter(sound).copied().collect();
    modes.sort_by_key(|mode| {
        let pixels = u32::from(mode.size().0) * u32::from(mode.size().1);
        (
            mode.flags().contains(ModeFlags::INTERLACE),
            !mode.mode_type().contains(ModeTypeFlags::PREFERRED),
            Reverse((pixels, mode.vrefresh())),
        )
    });
    modes
}

/// From the kernel's `enum drm_panel_orientation`: normal, upside down, left up, right up.
fn orientation(value: u64) -> Option<Rotation> {
    let by_value = [Rotation::Normal, Rotation::R180, Rotation::R90, Rotation::R270];
    by_value.get(usize::try_from(value).ok()?).copied()
}

impl Connector {
    pub fn name(&self) -> String {
        format!("{}-{}", self.info.interface().as_str(), self.info.interface_id())
    }

    pub fn mounting(&self) -> Mounting {
        use Interface::*;
        match self.info.interface() {
            EmbeddedDisplayPort | LVDS | DSI | DPI => Mounting::Internal,
            Virtual | Unknown | SPI => Mounting::Unknown,
            _ => Mounting::External,
        }
    }

    pub fn is_unplugged(&self) -> bool {
        self.info.state() == State::Disconnected
    }

    /// Whether there is a display to put windows on. Some panels cannot tell if they are there.
    pub fn has_display(&self) -> bool {
        let assumed = !self.is_unplugged() && self.mounting() != Mounting::External;
        let present = self.info.state() == State::Connected || assumed;
        present && !self.modes.is_empty() && !self.non_desktop
    }

    pub fn link_is_bad(&self) -> bool {
        self.bad_link.is_some()
    }

    /// An atomic mode set leaves the status bad, so every later look would see a new failure.
    pub fn mark_link_good(&self, device: &impl Device) {
        if let Some(status) = self.bad_link
            && let Err(error) = device.set_property(self.info.handle(), status, GOOD_LINK)
        {
            tracing::warn!("cannot reset the link status of {}: {error}", self.name());
        }
    }

    /// False if a display was swapped for another between two looks.
    pub fn has_same_display(&self, other: &Self) -> bool {
        self.info.handle() == other.info.handle()
            && (&self.edid, &self.modes) == (&other.edid, &other.modes)
    }

    pub fn output(&self, current: Mode) -> OutputHandle {
        let Identity { make, model } = Identity::parse(&self.edid).unwrap_or_default();
        let (width, height) = self.info.size().unwrap_or_default();
        let millimetres = |length| i32::try_from(length).unwrap_or_default();
        let size = (millimetres(width), millimetres(height)).into();
        let subpixel = self.info.subpixel().into();
        let output =
            OutputHandle::new(self.name(), PhysicalProperties { size, subpixel, make, model });
        self.modes.iter().for_each(|mode| output.add_mode((*mode).into()));
        output.set_preferred(current.into());
        output.change_current_state(Some(current.into()), None, None, None);
        output
    }
}
