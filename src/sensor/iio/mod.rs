//! Accelerometers of the kernel's Industrial I/O subsystem.

mod buffer;
mod device;
mod rate;
mod scan;
mod stream;
mod survey;
mod sysfs;

pub use device::{Device, Location, MatrixSource};
pub use stream::{Access, Fault, Stream};
pub use survey::{Finding, Survey};
