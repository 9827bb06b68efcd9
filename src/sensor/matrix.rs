//! The mount matrix, which takes a chip's axes to the panel's.

use super::Reading;
use crate::rotation::Rotation;
use crate::util::keywords::serde_as_text;
use cgmath::{Matrix3, SquareMatrix};
use std::fmt::{self, Display};
use std::str::FromStr;

const EXAMPLE: &str = "a mount matrix such as \"0, 1, 0; -1, 0, 0; 0, 0, 1\"";

/// Each row yields one axis of the panel. Mirrors and singular matrices are legal: hwdb has both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Matrix(pub [[f64; 3]; 3]);

impl Matrix {
    pub const IDENTITY: Self = Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    pub fn apply(&self, chip: Reading) -> Reading {
        self.0.map(|[a, b, c]| a * chip.x + b * chip.y + c * chip.z).into()
    }

    /// The matrix whose answers are this one's plus `offset`.
    pub fn turned(self, offset: Rotation) -> Self {
        (0..offset.quarters()).fold(self, |Self([x, y, z]), _| Self([y.map(|n| -n), x, z]))
    }

    /// The inverse, of any matrix that only turns and mirrors.
    pub fn transposed(self) -> Self {
        Self([0, 1, 2].map(|column| self.0.map(|row| row[column])))
    }

    /// The matrix that applies `first`, and then this one.
    pub fn times(self, first: Self) -> Self {
        Self(self.0.map(|row| first.transposed().apply(row.into()).axes()))
    }

    /// The same mounting, for a gyroscope: in a mirror, every turn goes the other way.
    pub fn for_rates(self) -> Self {
        let sign = Matrix3::from(self.0).determinant().signum();
        Self(self.0.map(|row| row.map(|n| n * sign)))
    }
}

impl FromStr for Matrix {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let row = |text: &str| -> Option<[f64; 3]> {
            let number = |text: &str| text.trim().parse().ok().filter(|n: &f64| n.abs() <= 1e6);
            text.split(',').map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
        };
        let rows = text.split(';').map(row).collect::<Option<Vec<_>>>();
        let rows: [_; 3] = rows
            .and_then(|rows| rows.try_into().ok())
            .ok_or_else(|| format!("expected three rows of three numbers: {EXAMPLE}"))?;
        match rows.iter().position(|row| *row == [0.0; 3]) {
            Some(index) => Err(format!("row {} is all zero, expected {EXAMPLE}", index + 1)),
            None => Ok(Self(rows)),
        }
    }
}

impl Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // Adding zero turns -0 into 0.
        let rows = self.0.map(|row| row.map(|n| (n + 0.0).to_string()).join(", "));
        f.write_str(&rows.join("; "))
    }
}

serde_as_text!(Matrix, EXAMPLE);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sensor::fuzz::mutations;

    #[test]
    fn each_row_yields_one_axis() {
        let matrix: Matrix = "0, 1, 0; -1, 0, 0;-0,0,0.5\n".parse().unwrap();
        assert_eq!(matrix.apply([1.0, 2.0, 4.0].into()).axes(), [2.0, -1.0, 2.0]);
        assert_eq!(matrix.to_string(), "0, 1, 0; -1, 0, 0; 0, 0, 0.5");
    }

    #[test]
    fn an_offset_is_added_to_the_answer() {
        for (pose, offset) in Rotation::ALL.iter().flat_map(|a| Rotation::ALL.map(|b| (*a, b))) {
            let turned = Matrix::IDENTITY.turned(offset).apply(Reading::of(pose));
            assert_eq!(turned, Reading::of(pose.plus(offset.quarters())));
        }
    }

    #[test]
    fn malformed_matrices_are_refused() {
        let short = ["", "1,0,0;0,1,0", "1,0;0,1;0,0", "1,0,0;0,1,0;0,0,1;1,0,0"];
        let odd = ["1,0,0;0,0,0;0,0,1", "nan,0,0;0,1,0;0,0,1", "inf,0,0;0,1,0;0,0,1"];
        for text in short.iter().chain(&odd) {
            assert!(text.parse::<Matrix>().is_err(), "{text}");
        }
    }

    #[test]
    fn whatever_parses_prints_back_and_gives_finite_readings() {
        let mut parsed = 0;
        for bytes in mutations("0, -1, 0; 1.5, 0, 0; 0, 0, 1", 20_000) {
            if let Ok(matrix) = String::from_utf8_lossy(&bytes).parse::<Matrix>() {
                assert_eq!(matrix.to_string().parse(), Ok(matrix));
                assert!(matrix.apply([1e9, -1e9, 1.0].into()).is_finite());
                parsed += 1;
            }
        }
        assert!(parsed > 100);
    }
}
