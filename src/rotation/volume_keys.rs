//! Keeps the volume key that is up or to the right the louder one, however the picture is turned.

use super::Rotation;
use crate::util::keywords::keyword_enum;

keyword_enum! {
    /// The way from the quieter key to the louder one, as the picture has it.
    #[derive(Default)]
    pub enum Way {
        #[default]
        Unknown = "unknown",
        Up = "up",
        Right = "right",
        Down = "down",
        Left = "left",
    }
}

impl Way {
    /// After the device has been turned clockwise.
    pub fn turned(self, quarters: i32) -> Self {
        let ways = [Self::Up, Self::Right, Self::Down, Self::Left];
        let Some(index) = ways.iter().position(|way| *way == self) else { return self };
        ways[(index as i32 + quarters).rem_euclid(4) as usize]
    }

    /// Whether keys that lie this way at the transform `normal` trade places at `shown`.
    pub fn is_backwards_at(self, shown: Rotation) -> bool {
        matches!(self.turned(shown.quarters()), Self::Down | Self::Left)
    }
}
