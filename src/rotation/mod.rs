//! What to turn to and how the turn looks, as plain data and functions.
//!
//! Nothing here knows Smithay or reads a clock: time comes in as an argument.

pub mod curve;
pub mod history;
pub mod intent;
pub mod orientation;
pub mod policy;
pub mod pose;
pub mod readiness;
#[cfg(test)]
mod tests;
pub mod transition;
pub mod volume_keys;

use crate::util::keywords::keyword_enum;

keyword_enum! {
    /// A `wl_output` transform: how far the picture is turned anticlockwise on the panel, which
    /// is how far the device was turned clockwise.
    #[derive(Default)]
    pub enum Rotation {
        #[default]
        Normal = "normal" | "0",
        R90 = "90",
        R180 = "180",
        R270 = "270",
    }
}

keyword_enum! {
    /// The way the device was turned, seen from the front.
    pub enum Spin {
        Clockwise = "cw" | "clockwise",
        Anticlockwise = "ccw" | "anticlockwise",
    }
}

keyword_enum! {
    /// A way of turning.
    #[derive(Default)]
    pub enum Style {
        #[default]
        Rotate = "rotate",
        Crossfade = "crossfade",
        JumpCut = "jump-cut",
        Seamless = "seamless",
    }
}

impl Rotation {
    pub const ALL: [Self; 4] = [Self::Normal, Self::R90, Self::R180, Self::R270];

    pub fn from_quarters(quarters: i32) -> Self {
        Self::ALL[quarters.rem_euclid(4) as usize]
    }

    pub fn quarters(self) -> i32 {
        self as i32
    }

    pub fn degrees(self) -> f64 {
        f64::from(self.quarters() * 90)
    }

    pub fn plus(self, quarters: i32) -> Self {
        Self::from_quarters(self.quarters() + quarters)
    }

    pub fn turned(self, spin: Spin) -> Self {
        self.plus(if spin == Spin::Clockwise { 1 } else { -1 })
    }

    /// Whether width and height trade places.
    pub fn is_sideways(self) -> bool {
        self.quarters() % 2 == 1
    }

    /// The signed degrees to `target` the short way; `spin` settles a half turn.
    pub fn degrees_to(self, target: Self, spin: Option<Spin>) -> f64 {
        match (target.quarters() - self.quarters()).rem_euclid(4) {
            2 if spin == Some(Spin::Anticlockwise) => -180.0,
            3 => -90.0,
            quarters => f64::from(quarters * 90),
        }
    }

    /// Where a point of the upright picture lies on the panel, both as fractions from 0 to 1.
    pub fn to_panel(self, (x, y): (f64, f64)) -> (f64, f64) {
        match self {
            Self::Normal => (x, y),
            Self::R90 => (y, 1.0 - x),
            Self::R180 => (1.0 - x, 1.0 - y),
            Self::R270 => (1.0 - y, x),
        }
    }

    /// The inverse of [`Self::to_panel`].
    pub fn to_upright(self, point: (f64, f64)) -> (f64, f64) {
        Self::from_quarters(-self.quarters()).to_panel(point)
    }

    /// A direction on the panel, such as a pen's tilt, as the upright picture sees it.
    pub fn vector_to_upright(self, (x, y): (f64, f64)) -> (f64, f64) {
        match self {
            Self::Normal => (x, y),
            Self::R90 => (-y, x),
            Self::R180 => (-x, -y),
            Self::R270 => (y, -x),
        }
    }
}
