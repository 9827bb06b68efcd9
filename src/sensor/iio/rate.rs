//! Speeds up a sensor that starts too slow to judge by, where we may.

use super::sysfs;
use std::path::{Path, PathBuf};

const ENOUGH_HERTZ: f64 = 20.0;
const FILES: [&str; 2] = ["in_accel_sampling_frequency", "sampling_frequency"];

/// Dropping it puts the old rate back.
pub struct RaisedRate {
    file: PathBuf,
    before: String,
}

impl RaisedRate {
    pub fn new(device: &Path) -> Option<Self> {
        let file = FILES.iter().map(|name| device.join(name)).find(|file| file.exists())?;
        let before = sysfs::number(&file).filter(|hertz| *hertz < ENOUGH_HERTZ)?;
        let offered = FILES.map(|name| device.join(format!("{name}_available")));
        let offered = offered.iter().find_map(|file| sysfs::read(file).ok()).unwrap_or_default();
        let hertz = choose(&offered).filter(|hertz| *hertz > before)?;
        // A whole number prints without a fraction, which some drivers refuse.
        sysfs::write(&file, &hertz.to_string()).ok()?;
        Some(Self { file, before: before.to_string() })
    }
}

impl Drop for RaisedRate {
    fn drop(&mut self) {
        let _ = sysfs::write(&self.file, &self.before);
    }
}

/// The lowest rate that is enough, or else the highest, from a list or `[min step max]`.
fn choose(offered: &str) -> Option<f64> {
    let words = offered.trim_matches(['[', ']']).split_whitespace();
    let rates: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
    match rates[..] {
        [] => Some(ENOUGH_HERTZ),
        [min, step, max] if offered.starts_with('[') && step > 0.0 => {
            Some((min + ((ENOUGH_HERTZ - min) / step).ceil().max(0.0) * step).min(max))
        }
        _ => {
            let enough = rates.iter().copied().filter(|hertz| *hertz >= ENOUGH_HERTZ);
            enough.reduce(f64::min).or_else(|| rates.into_iter().reduce(f64::max))
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_lowest_sufficient_rate_is_chosen() {
        let lists = [("0.781000 12.500000 50 25", 25.0), ("1 10", 10.0), ("", 20.0)];
        for (offered, hertz) in lists.into_iter().chain([("[1 7 100]", 22.0), ("[1 1 15]", 15.0)]) {
            assert_eq!(super::choose(offered), Some(hertz), "{offered}");
        }
    }
}
