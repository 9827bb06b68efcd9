//! The built-in display's backlight, as sysfs has it. Reading can be slow, as it may ask firmware.

use std::path::{Path, PathBuf};

const CLASS: &str = "/sys/class/backlight";

#[derive(Debug, Clone, PartialEq)]
pub struct Backlight {
    /// What logind's `SetBrightness` calls it.
    pub name: String,
    pub level: u32,
    pub max: u32,
}

impl Backlight {
    /// Of several, the kernel's documentation prefers firmware to platform, and that to raw.
    pub fn find() -> Option<Self> {
        let devices = std::fs::read_dir(CLASS).ok()?.flatten().filter_map(|entry| {
            let number = |name| read(&entry.path(), name)?.parse::<u32>().ok();
            let kind = read(&entry.path(), "type");
            let rank =
                ["raw", "platform", "firmware"].iter().position(|it| Some(*it) == kind.as_deref());
            let max = number("max_brightness").filter(|max| *max > 0)?;
            let name = entry.file_name().into_string().ok()?;
            Some((rank, Self { name, level: number("brightness")?.min(max), max }))
        });
        let best =
            devices.max_by(|(a, first), (b, second)| a.cmp(b).then(second.name.cmp(&first.name)));
        best.map(|(_, backlight)| backlight)
    }

    pub fn fraction(&self) -> f64 {
        f64::from(self.level) / f64::from(self.max)
    }

    /// Never so low that the display is dark, which would hide the way back.
    pub fn level_for(&self, fraction: f64) -> u32 {
        ((fraction * f64::from(self.max)).round() as u32).clamp(self.max.div_ceil(100), self.max)
    }

    /// A twentieth brighter or darker, and at least one level.
    pub fn stepped(&self, up: bool) -> u32 {
        let step = 0.05f64.max(1.0 / f64::from(self.max));
        self.level_for(self.fraction() + if up { step } else { -step })
    }

    pub fn brightness_file(&self) -> PathBuf {
        Path::new(CLASS).join(&self.name).join("brightness")
    }
}

fn read(device: &Path, attribute: &str) -> Option<String> {
    Some(std::fs::read_to_string(device.join(attribute)).ok()?.trim().to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_always_moves_and_never_goes_dark() {
        let at = |level, max| Backlight { name: String::new(), level, max };
        assert_eq!([at(3, 7).stepped(true), at(3, 7).stepped(false)], [4, 2]);
        assert_eq!([at(500, 1000).stepped(true), at(990, 1000).stepped(true)], [550, 1000]);
        assert_eq!([at(1, 7).stepped(false), at(30, 1000).stepped(false)], [1, 10]);
    }
}
