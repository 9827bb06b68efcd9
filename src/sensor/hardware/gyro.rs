//! Reads a gyroscope on request, on a thread of its own, so that a slow one holds nothing up.

use crate::sensor::iio::{Access, Device, Stream};
use crate::sensor::task::Task;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::time::{Duration, Instant};

/// Unasked for this long, it is closed: its buffer stops, its rate drops, and the driver powers it
/// down.
const IDLE: Duration = Duration::from_millis(300);
/// An answer to the request before the last is still of use.
const FRESH: Duration = Duration::from_millis(50);
/// A slow gyroscope is of no use, and may keep the accelerometer off their bus. The first read is
/// slow on any that has to wake up.
const SLOW_READS_IN_A_ROW: u32 = 3;
const BANISHED_FOR: Duration = Duration::from_secs(600);

/// Rates in rad/s, and when their read began.
type Answer = (Instant, [f64; 3]);

pub struct Gyro {
    task: Option<Task<SyncSender<()>>>,
    answers: Receiver<Answer>,
}

impl Gyro {
    /// It is off until it is asked.
    pub fn start(device: Device, access: Access) -> Self {
        let ((ask, asked), (answer, answers)) = (mpsc::sync_channel(1), mpsc::channel());
        let task = Task::spawn("sensor-gyro", ask, move || serve(&device, access, &asked, &answer));
        Self { task: Some(task), answers }
    }

    /// Starts a read, to run beside the accelerometer's.
    pub fn ask(&self) {
        if let Some(task) = &self.task {
            let _ = task.sender().try_send(());
        }
    }

    /// The newest rates, unless they were old already when they were `asked` for.
    pub fn answer(&self, asked: Instant, patience: Duration) -> Option<[f64; 3]> {
        let is_fresh = |(began, _): &Answer| *began + FRESH > asked;
        let waiting = self.answers.try_iter().last().filter(is_fresh);
        let answer = waiting.or_else(|| self.answers.recv_timeout(patience).ok().filter(is_fresh));
        answer.map(|(_, rates)| rates)
    }
}

impl Drop for Gyro {
    /// The accelerometer may share its rate, and must be the last to put that back.
    fn drop(&mut self) {
        if let Some(task) = self.task.take() {
            task.stop().wait_briefly();
        }
    }
}

fn serve(device: &Device, access: Access, asked: &Receiver<()>, answer: &Sender<Answer>) {
    let (mut slow_reads, mut banished_until) = (0, Instant::now());
    while asked.recv().is_ok() {
        if Instant::now() < banished_until {
            continue;
        }
        let mut stream = Stream::open(device.clone(), access);
        loop {
            let began = Instant::now();
            if let Ok(rates) = stream.read() {
                let _ = answer.send((began, rates.axes()));
            }
            slow_reads = if began.elapsed() > FRESH { slow_reads + 1 } else { 0 };
            if slow_reads >= SLOW_READS_IN_A_ROW {
                tracing::info!("the gyroscope {} is too slow to use", device.title());
                banished_until = Instant::now() + BANISHED_FOR;
                break;
            }
            if asked.recv_timeout(IDLE).is_err() {
                break;
            }
        }
    }
}
