//! Accelerometers, gyroscopes and hinge sensors of the kernel's Industrial I/O subsystem.

mod angle;
mod buffer;
mod device;
mod gyroscope;
mod id;
mod rate;
mod scan;
mod stream;
mod survey;
pub mod sysfs;

pub use angle::AngleSensor;
pub use device::{Device, Location, MatrixSource, Quantity};
pub use stream::{Access, Fault, Stream};
pub use survey::{Finding, HingeSource, Survey};
