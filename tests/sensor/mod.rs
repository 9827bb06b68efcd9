//! The real binary on mock hardware: sysfs and udev from umockdev, and a private system bus.

mod buffered;
mod commands;
mod devices;
mod gyroscope;
mod hinge;
mod life_cycle;
mod light;
mod proxy;
pub mod rig;
