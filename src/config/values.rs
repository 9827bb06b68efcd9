//! The config's small value types, and their limits.

use crate::util::keywords::serde_as_text;
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use std::fmt::{self, Display};
use std::str::FromStr;
use wildmatch::WildMatch;

/// The longest side of an output or a buffer, in pixels.
pub const MAX_SIDE: i32 = 16_384;
/// The furthest an output may be from the origin.
pub const MAX_POSITION: i32 = 1_000_000;
const MIN_OUTPUT_SIDE: i32 = 64;

/// Reads a number from `MIN` to `MAX`.
pub fn within<'de, D, T, const MIN: i32, const MAX: i32>(from: D) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de> + Into<f64> + Copy + Display,
{
    let expected = format!("expected a number from {MIN} to {MAX}");
    let value = T::deserialize(from).map_err(|error| {
        let error = error.to_string();
        let found = error.split(", expected").next().unwrap_or_default().trim().to_owned();
        let whole = if found.contains("floating point") { ", with no fraction" } else { "" };
        D::Error::custom(format!("{found}, {expected}{whole}"))
    })?;
    if (f64::from(MIN)..=f64::from(MAX)).contains(&value.into()) {
        Ok(value)
    } else {
        Err(D::Error::custom(format!("{value} is out of range, {expected}")))
    }
}

/// Checks an output scale, and rounds it to the 120ths that clients can be told.
pub fn check_scale(scale: f64) -> Result<f64, String> {
    if (0.25..=8.0).contains(&scale) {
        Ok((scale * 120.0).round() / 120.0)
    } else {
        Err(format!("{scale} is out of range, expected a scale from 0.25 to 8"))
    }
}

pub fn scale<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    check_scale(f64::deserialize(from)?).map(Some).map_err(D::Error::custom)
}

pub fn position<'de, D: Deserializer<'de>>(from: D) -> Result<Option<[i32; 2]>, D::Error> {
    match Vec::<i32>::deserialize(from)?[..] {
        [x, y] if [x, y].iter().all(|n| (-MAX_POSITION..=MAX_POSITION).contains(n)) => {
            Ok(Some([x, y]))
        }
        _ => Err(D::Error::custom(format!("expected [x, y], each within {MAX_POSITION} of 0"))),
    }
}

/// A name with `*` and `?` wildcards, matched whole and in any letter case.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Pattern(WildMatch);

impl Pattern {
    pub fn matches(&self, text: &str) -> bool {
        self.0.matches(text)
    }
}

impl FromStr for Pattern {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        Ok(Self(WildMatch::new_case_insensitive(text)))
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

serde_as_text!(Pattern, "a pattern in quotes");

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Colour(pub [u8; 3]);

impl FromStr for Colour {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let digits = text.trim().strip_prefix('#');
        let digits = digits.filter(|d| d.len() == 6 && d.bytes().all(|b| b.is_ascii_hexdigit()));
        let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let [_, r, g, b] = value.ok_or("expected a colour such as \"#20242c\"")?.to_be_bytes();
        Ok(Self([r, g, b]))
    }
}

impl Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

serde_as_text!(Colour, "a colour such as \"#20242c\"");

/// `WxH` or `WxH@HZ`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mode {
    pub width: i32,
    pub height: i32,
    pub hertz: Option<f64>,
}

impl Mode {
    pub fn checked(width: i32, height: i32, hertz: Option<f64>) -> Option<Self> {
        let fits = [width, height].iter().all(|side| (MIN_OUTPUT_SIDE..=MAX_SIDE).contains(side));
        let paced = hertz.is_none_or(|hertz| (1.0..=1000.0).contains(&hertz));
        (fits && paced).then_some(Self { width, height, hertz })
    }
}

impl FromStr for Mode {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let parse = |text: &str| {
            let (size, hertz) = match text.split_once('@') {
                Some((size, hertz)) => (size, Some(hertz.trim_end_matches("hz").parse().ok()?)),
                None => (text, None),
            };
            let (width, height) = size.split_once(['x', '×'])?;
            Self::checked(width.parse().ok()?, height.parse().ok()?, hertz)
        };
        parse(&text.to_lowercase().replace(' ', "")).ok_or_else(|| {
            format!("expected WxH or WxH@HZ, each side from {MIN_OUTPUT_SIDE} to {MAX_SIDE}")
        })
    }
}

impl Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)?;
        self.hertz.map_or(Ok(()), |hertz| write!(f, "@{hertz}"))
    }
}

serde_as_text!(Mode, "a mode such as \"1920x1200@60\"");
