//! Guesses whether a trace has Android's sign, which points at the sky.

use crate::sensor::Reading;

/// Phones are mostly held top up or face up, and hardly ever the other way round, so a trace that
/// starts so and is more often so than not is likely negated.
#[derive(Debug, Default)]
pub struct SignGuess {
    starts_inverted: Option<bool>,
    /// The rows that look inverted, less those that look upright.
    lead: i64,
}

impl SignGuess {
    /// Someone who writes a trace for upright may well mean `bottom-up`, so y counts only in
    /// another program's.
    pub fn observe(&mut self, reading: Reading, is_foreign: bool) {
        let downward = if is_foreign { reading.y + reading.z } else { reading.z };
        let clear = 0.3 * reading.magnitude();
        self.starts_inverted.get_or_insert(downward > clear);
        self.lead += i64::from(downward > clear) - i64::from(downward < -clear);
    }

    pub fn looks_inverted(&self) -> bool {
        self.starts_inverted == Some(true) && self.lead > 0
    }
}
