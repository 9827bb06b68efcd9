//! Speeds up a sensor that starts too slow to judge by, where we may.

use super::{Device, Quantity, sysfs};
use std::path::PathBuf;

const ACCELEROMETER_HERTZ: f64 = 20.0;
/// The judge's own pace: a slower gyroscope would seem late.
const GYROSCOPE_HERTZ: f64 = 50.0;

/// Dropping it puts the old rate back.
pub struct RaisedRate {
    file: PathBuf,
    before: String,
}

impl RaisedRate {
    pub fn new(device: &Device) -> Option<Self> {
        let enough = match device.quantity {
            Quantity::Acceleration => ACCELEROMETER_HERTZ,
            Quantity::AngularVelocity => GYROSCOPE_HERTZ,
        };
        let names =
            [&format!("{}_sampling_frequency", device.quantity.prefix()), "sampling_frequency"];
        let file = names.iter().map(|name| device.syspath.join(name)).find(|file| file.exists())?;
        let before = sysfs::number(&file).filter(|hertz| *hertz < enough)?;
        let offered = names.map(|name| device.syspath.join(format!("{name}_available")));
        let offered = offered.iter().find_map(|file| sysfs::read(file).ok()).unwrap_or_default();
        let hertz = choose(&device.name, &offered, enough).filter(|hertz| *hertz > before)?;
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
fn choose(driver: &str, offered: &str, enough: f64) -> Option<f64> {
    let words = offered.trim_matches(['[', ']']).split_whitespace();
    let rates: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
    match rates[..] {
        [] => Some(enough),
        // A Chromebook lists off and the two ends of a range, and rounds any rate in that up.
        [0.0, min, max] if driver.starts_with("cros-ec") => Some(enough.max(min).min(max)),
        [min, step, max] if offered.starts_with('[') && step > 0.0 => {
            Some((min + ((enough - min) / step).ceil().max(0.0) * step).min(max))
        }
        _ => {
            let sufficient = rates.iter().copied().filter(|hertz| *hertz >= enough);
            sufficient.reduce(f64::min).or_else(|| rates.into_iter().reduce(f64::max))
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_lowest_sufficient_rate_is_chosen() {
        let lists = [("0.781000 12.500000 50 25", 25.0), ("1 10", 10.0), ("", 20.0)];
        for (offered, hertz) in lists.into_iter().chain([("[1 7 100]", 22.0), ("[1 1 15]", 15.0)]) {
            assert_eq!(super::choose("chip", offered, 20.0), Some(hertz), "{offered}");
        }
    }

    #[test]
    fn a_chromebooks_three_rates_are_a_range() {
        for (offered, hertz) in
            [("0.000000 12.500000 400.000000", 20.0), ("0 25 200", 25.0), ("0 5 10", 10.0)]
        {
            assert_eq!(super::choose("cros-ec-accel", offered, 20.0), Some(hertz), "{offered}");
        }
        assert_eq!(super::choose("chip", "0 12.5 400", 20.0), Some(400.0));
    }
}
