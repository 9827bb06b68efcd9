//! Names for devices that outlast a reboot, which the kernel's numbers do not.

use super::Device;
use std::path::Path;

/// Gives each device its place on the buses as an `id`, and marks those that only it tells apart.
pub fn assign(devices: &mut [Device]) {
    // A hub's sensors are numbered in the order that it lists them, whatever number comes first.
    devices.sort_by_key(|device| {
        let parent = device.syspath.parent().unwrap_or(&device.syspath).to_owned();
        (parent.as_os_str().len(), parent, device.sysname().len(), device.sysname())
    });
    let places: Vec<_> = devices.iter().map(|device| place(&device.syspath)).collect();
    let identities: Vec<_> = devices.iter().map(Device::identity).collect();
    for (index, device) in devices.iter_mut().enumerate() {
        let place = &places[index];
        device.id = match places[..index].iter().filter(|other| *other == place).count() {
            0 => place.clone(),
            earlier => format!("{place}#{}", earlier + 1),
        };
        device.has_twin = identities.iter().filter(|it| **it == identities[index]).count() > 1;
    }
}

/// The parent's path, without the numbers that are handed out in the order of probing.
fn place(syspath: &Path) -> String {
    let parent = syspath.parent().unwrap_or(syspath);
    let parent = parent.strip_prefix("/sys/devices").unwrap_or(parent).to_string_lossy();
    parent.split('/').map(unnumbered).collect::<Vec<_>>().join("/")
}

fn unnumbered(part: &str) -> &str {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    // A platform device, as in `HID-SENSOR-200073.10.auto`.
    if let Some((name, _)) = part.strip_suffix(".auto").and_then(|it| it.rsplit_once('.')) {
        return name;
    }
    match (part.split_once('-'), part.split_once('.')) {
        // An I²C bus, and a chip on one, as in `i2c-3` and `3-000f`.
        (Some(("i2c", bus)), _) if is_number(bus) => "i2c",
        (Some((bus, address)), None) if is_number(bus) && address.len() == 4 => address,
        // A HID device, as in `0018:8086:22D8.0003`.
        (None, Some((ids, _))) if ids.split(':').map(str::len).eq([4; 3]) => ids,
        _ => part,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_numbers_that_change_are_dropped() {
        let cases = [
            (
                "pci0000:00/0000:00:15.0/i2c-3/i2c-KIOX010A:01",
                "pci0000:00/0000:00:15.0/i2c/i2c-KIOX010A:01",
            ),
            ("platform/ff3d0000.i2c/i2c-12/12-000f", "platform/ff3d0000.i2c/i2c/000f"),
            (
                "ish/001F:8087:0AC2.000B/HID-SENSOR-200073.10.auto",
                "ish/001F:8087:0AC2/HID-SENSOR-200073",
            ),
        ];
        for (parent, expected) in cases {
            let path = format!("/sys/devices/{parent}/iio:device4");
            assert_eq!(super::place(path.as_ref()), expected);
        }
    }
}
