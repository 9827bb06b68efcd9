//! What udev knows of an evdev node without opening it.

use super::evdev::{Switch, SwitchSet};
use serde::Serialize;
use udev::Device;

const INPUT_PROP_DIRECT: u32 = 1;
const BUS_USB: u64 = 0x03;
const BUS_BLUETOOTH: u64 = 0x05;
const BUS_PS2: u64 = 0x11;

/// Whether a device is part of the machine.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Attachment {
    Fixed,
    Plugged,
    /// On a USB port of which the firmware says nothing.
    #[default]
    Unknown,
}

pub fn property(node: &Device, name: &str) -> Option<String> {
    Some(node.property_value(name)?.to_string_lossy().into())
}

/// An attribute of the input device that the node belongs to.
fn attribute(node: &Device, name: &str) -> Option<String> {
    Some(node.parent()?.attribute_value(name)?.to_string_lossy().into())
}

/// A number, or the lowest word of a bit mask.
fn hexadecimal(node: &Device, name: &str) -> u64 {
    let read = || u64::from_str_radix(attribute(node, name)?.split_whitespace().last()?, 16).ok();
    read().unwrap_or_default()
}

pub fn name(node: &Device) -> String {
    attribute(node, "name").unwrap_or_default()
}

pub fn has_switch(node: &Device, switch: Switch) -> bool {
    SwitchSet(hexadecimal(node, "capabilities/sw") as libc::c_ulong).contains(switch)
}

/// Whether it lies over a display, as a drawing tablet on the desk does not.
pub fn is_direct(node: &Device) -> bool {
    hexadecimal(node, "properties") >> INPUT_PROP_DIRECT & 1 == 1
}

pub fn is_ps2(node: &Device) -> bool {
    hexadecimal(node, "id/bustype") == BUS_PS2
}

pub fn attachment(node: &Device) -> Attachment {
    let names = ["ID_INPUT_TOUCHPAD_INTEGRATION", "ID_INTEGRATION"];
    let stated = names.into_iter().find_map(|name| property(node, name));
    match (stated.as_deref(), hexadecimal(node, "id/bustype")) {
        (Some("internal"), _) => Attachment::Fixed,
        (Some("external"), _) | (_, BUS_BLUETOOTH) => Attachment::Plugged,
        (_, BUS_USB) => usb_attachment(node),
        _ => Attachment::Fixed,
    }
}

/// A port inside a monitor is fixed too, so every hub on the way counts.
fn usb_attachment(node: &Device) -> Attachment {
    let ancestors = std::iter::successors(node.parent(), Device::parent);
    let ports: Vec<_> = ancestors
        .filter(|device| device.subsystem().is_some_and(|it| it == "usb"))
        .filter_map(|device| Some(device.attribute_value("removable")?.to_owned()))
        .collect();
    // The last is the root hub, which is on no port.
    match ports.split_last().map_or(&[][..], |(_, ports)| ports) {
        ports if ports.iter().any(|port| port == "removable") => Attachment::Plugged,
        [.., outermost] if outermost == "fixed" => Attachment::Fixed,
        _ => Attachment::Unknown,
    }
}
