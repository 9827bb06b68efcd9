//! What an app, and its user for it, may ask of the screen's orientation.

use crate::util::keywords::keyword_enum;

keyword_enum! {
    /// Android's requests. docs/rotation.md says what each means.
    #[derive(Default)]
    pub enum Orientation {
        #[default]
        Unspecified = "unspecified",
        Landscape = "landscape",
        Portrait = "portrait",
        User = "user",
        Behind = "behind",
        Sensor = "sensor",
        NoSensor = "nosensor" | "no-sensor",
        SensorLandscape = "sensor-landscape",
        SensorPortrait = "sensor-portrait",
        ReverseLandscape = "reverse-landscape",
        ReversePortrait = "reverse-portrait",
        FullSensor = "full-sensor",
        UserLandscape = "user-landscape",
        UserPortrait = "user-portrait",
        FullUser = "full-user",
        Locked = "locked",
    }
}

keyword_enum! {
    pub enum Shape {
        Tall = "portrait",
        Wide = "landscape",
    }
}

/// What is asked for the app in use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Wishes {
    /// By the app, or a window rule.
    pub request: Orientation,
    /// By the user.
    pub kept: Option<Shape>,
}

impl Shape {
    /// A square counts as tall.
    pub fn of(width: i32, height: i32) -> Self {
        if width > height { Self::Wide } else { Self::Tall }
    }

    /// The request for this shape, either way up.
    pub fn request(self) -> Orientation {
        match self {
            Self::Tall => Orientation::UserPortrait,
            Self::Wide => Orientation::UserLandscape,
        }
    }
}

impl Orientation {
    /// The shape that the app insists on.
    pub fn shape(self) -> Option<Shape> {
        use Orientation::*;
        match self {
            Landscape | ReverseLandscape | SensorLandscape | UserLandscape => Some(Shape::Wide),
            Portrait | ReversePortrait | SensorPortrait | UserPortrait => Some(Shape::Tall),
            _ => None,
        }
    }

    /// Follows the sensor even while the user has locked the rotation.
    pub fn overrides_lock(self) -> bool {
        use Orientation::*;
        matches!(self, Sensor | FullSensor | SensorLandscape | SensorPortrait)
    }

    /// Follows the sensor unless the user has locked the rotation.
    pub fn follows_user(self) -> bool {
        use Orientation::*;
        matches!(self, Unspecified | User | Behind | UserLandscape | UserPortrait | FullUser)
    }

    /// Wants the screen to stay put, as a camera does. Honoured even when requests are ignored.
    pub fn holds_still(self) -> bool {
        matches!(self, Self::Locked | Self::NoSensor)
    }

    /// Takes all four rotations, whatever the config allows.
    pub fn takes_all(self) -> bool {
        matches!(self, Self::FullSensor | Self::FullUser)
    }
}
