//! The `[appearance]` table.

use super::Toggle;
use super::values::within;
use crate::look::{Appearance, Scheme};
use crate::util::keywords::keyword_enum;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use std::path::PathBuf;

/// In kelvins, the white that a night light leaves as it is.
pub const DAYLIGHT: u32 = 6500;

keyword_enum! {
    pub enum SchemeWish {
        Auto = "auto",
        Light = "light",
        Dark = "dark",
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct AppearanceConfig {
    #[serde(deserialize_with = "path")]
    pub wallpaper: String,
    pub scheme: SchemeWish,
    /// 0 follows the desktop.
    #[serde(deserialize_with = "text_scale")]
    pub text_scale: f64,
    /// `auto` is from `night-from` until `night-until`.
    pub night_light: Toggle,
    #[serde(deserialize_with = "within::<_, _, 1900, 6500>")]
    pub night_kelvin: u32,
    #[serde(deserialize_with = "within::<_, _, 0, 23>")]
    pub night_from: u32,
    #[serde(deserialize_with = "within::<_, _, 0, 23>")]
    pub night_until: u32,
}

impl Default for AppearanceConfig {
    fn default() -> Self {
        Self {
            wallpaper: String::new(),
            scheme: SchemeWish::Auto,
            text_scale: 0.0,
            night_light: Toggle::Never,
            night_kelvin: 3500,
            night_from: 21,
            night_until: 7,
        }
    }
}

impl AppearanceConfig {
    /// What it leaves open is as the `desktop` has it.
    pub fn over(&self, desktop: Appearance) -> Appearance {
        Appearance {
            scheme: match self.scheme {
                SchemeWish::Auto => desktop.scheme,
                SchemeWish::Light => Scheme::Light,
                SchemeWish::Dark => Scheme::Dark,
            },
            text_scale: match self.text_scale {
                0.0 => desktop.text_scale,
                scale => scale as f32,
            },
        }
    }

    pub fn wallpaper_path(&self) -> Option<PathBuf> {
        match self.wallpaper.strip_prefix("~/") {
            Some(rest) => Some(std::env::home_dir()?.join(rest)),
            None => (!self.wallpaper.is_empty()).then(|| self.wallpaper.as_str().into()),
        }
    }

    /// `hour` is of the local time, from 0 to 23.
    pub fn is_night(&self, hour: u32) -> bool {
        let since_dusk = |hour: u32| (hour + 24 - self.night_from) % 24;
        since_dusk(hour) < since_dusk(self.night_until)
    }
}

fn path<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    let path = String::deserialize(from)?;
    let is_rooted = path.is_empty() || path.starts_with('/') || path.starts_with("~/");
    if is_rooted && path.len() < libc::PATH_MAX as usize {
        Ok(path)
    } else {
        Err(D::Error::custom("expected a path that begins with / or ~/, or \"\" for none"))
    }
}

fn text_scale<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    let scale = f64::deserialize(from).ok().filter(|it| *it == 0.0 || (1.0..=2.0).contains(it));
    scale.ok_or_else(|| D::Error::custom("expected a number from 1 to 2, or 0 for the desktop's"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_night_may_reach_over_midnight_or_not() {
        let hours = |night_from, night_until| {
            let config = AppearanceConfig { night_from, night_until, ..Default::default() };
            (0..24).filter(|hour| config.is_night(*hour)).collect::<Vec<_>>()
        };
        assert_eq!(hours(22, 2), [0, 1, 22, 23]);
        assert_eq!(hours(3, 5), [3, 4]);
        assert!(hours(7, 7).is_empty());
    }
}
