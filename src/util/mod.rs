//! Small parts that know nothing of the rest.

pub mod backlight;
pub mod boost;
pub mod clock;
pub mod encoding;
pub mod helper;
pub mod keywords;
pub mod scroll;
pub mod speed;
pub mod spring;
pub mod store;
pub mod thread;
pub mod users;
