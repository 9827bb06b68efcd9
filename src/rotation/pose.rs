//! How one picture lies in one frame of a turn. It is all that the renderer knows of a turn.

/// About the panel's centre.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pose {
    /// Degrees anticlockwise from where the picture was drawn.
    pub angle: f64,
    pub zoom: f64,
    pub alpha: f64,
}

impl Pose {
    pub const AT_REST: Self = Self { angle: 0.0, zoom: 1.0, alpha: 1.0 };
}
