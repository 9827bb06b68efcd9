//! Polls the hinge, slowly. It has its own thread, because it runs while the rotation sleeps.

use super::sampler::LatestReading;
use crate::rotation::Rotation;
use crate::sensor::Reading;
use crate::sensor::hinge::{HingeJudge, Opening};
use crate::sensor::iio::{Access, AngleSensor, Device, Fault, HingeSource, Stream};
use crate::sensor::matrix::Matrix;
use crate::util::clock::Clock;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

/// After this long without a sample the answer is withdrawn, or a keyboard might stay muted.
const FAULT_TOLERANCE: Duration = Duration::from_secs(5);

/// Everything that polling depends on. When it changes, polling starts over.
#[derive(Debug, Clone, PartialEq)]
pub struct Setup {
    source: HingeSource,
    /// From the config, which corrects both halves alike.
    offset: Rotation,
    /// The transform that is upright in a laptop on a table. It says which edge the hinge is at.
    laptop: Rotation,
}

impl Setup {
    /// A calibration has seen where the hinge is, which beats `laptop`.
    pub fn new(source: HingeSource, offset: Rotation, laptop: Rotation) -> Self {
        let seen = match &source {
            HingeSource::Accelerometers { laptop, .. } => {
                laptop.map(|it| it.plus(offset.quarters()))
            }
            HingeSource::Kernel(_) => None,
        };
        Self { source, offset, laptop: seen.unwrap_or(laptop) }
    }

    /// Whether the display's accelerometer can be read only through the sampler.
    pub fn needs_sampler(&self) -> bool {
        matches!(&self.source, HingeSource::Accelerometers { display, .. } if !display.pollable)
    }
}

enum Halves {
    Kernel(AngleSensor),
    Accelerometers { display: Box<Stream>, base: Box<Stream> },
}

pub struct Reader {
    halves: Halves,
    /// Puts the hinge at the bottom edge.
    to_laptop: Matrix,
}

impl Reader {
    /// The display's accelerometer is only ever polled: its settings are the sampler's.
    pub fn open(setup: Setup, base_access: Access) -> Self {
        let open =
            |device: Device, access| Box::new(Stream::open(device.turned(setup.offset), access));
        let halves = match setup.source {
            HingeSource::Kernel(sensor) => Halves::Kernel(sensor),
            HingeSource::Accelerometers { display, base, .. } => Halves::Accelerometers {
                display: open(*display, Access::Poll),
                base: open(*base, base_access),
            },
        };
        let back = Rotation::from_quarters(-setup.laptop.quarters());
        Self { halves, to_laptop: Matrix::IDENTITY.turned(back) }
    }

    /// The sampler's reading is used where there is one, since its buffer may block polling.
    pub fn read(&mut self, sampled: Option<Reading>) -> Result<Option<Opening>, Fault> {
        match &mut self.halves {
            Halves::Kernel(sensor) => Ok(sensor.read()?.map(Opening::Known)),
            Halves::Accelerometers { display, base } => {
                let display = self.to_laptop.apply(sampled.map_or_else(|| display.read(), Ok)?);
                Ok(Opening::between(display, self.to_laptop.apply(base.read()?)))
            }
        }
    }
}

/// Reports each change from `tablet_mode` on.
pub(super) fn run(
    setup: Setup,
    tablet_mode: Option<bool>,
    latest: &LatestReading,
    stop: &Receiver<()>,
    report: impl Fn(Option<bool>),
) {
    let needs_buffer =
        matches!(&setup.source, HingeSource::Accelerometers { base, .. } if !base.pollable);
    let access = if needs_buffer { Access::Adopt } else { Access::Poll };
    let mut reader = Reader::open(setup, access);
    let mut judge = HingeJudge::new(tablet_mode);
    let (mut reported, mut failing_since) = (tablet_mode, None);
    loop {
        let result = reader.read(latest.get());
        let now = Clock::Monotonic.now();
        failing_since = result.is_err().then(|| failing_since.unwrap_or(now));
        judge.sample(result.unwrap_or(None), now);
        if failing_since.is_some_and(|since| now >= since + FAULT_TOLERANCE) {
            judge = HingeJudge::default();
        }
        if judge.tablet_mode() != reported {
            reported = judge.tablet_mode();
            report(reported);
        }
        if stop.recv_timeout(judge.period()) != Err(RecvTimeoutError::Timeout) {
            return;
        }
    }
}
