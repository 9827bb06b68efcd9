//! How hard an app is working, from the processor time of its processes.

use crate::util::thread;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Bounds the cost for a terminal that runs a large build.
const MOST_PROCESSES: usize = 64;

/// A process, and the processor time that it had used when last asked.
type Usage = (i32, Duration);

pub struct LoadMeter {
    /// The app's processes are listed on a thread.
    listing: Receiver<Vec<Usage>>,
    processes: Vec<Usage>,
    measured_at: Duration,
}

impl LoadMeter {
    /// For `process` and its descendants, since a browser lays a page out in another process.
    pub fn start(process: i32, now: Duration) -> Self {
        let (sender, listing) = mpsc::channel();
        let list = move || {
            let usage = |process| Some((process, processor_time(process)?));
            let _ = sender.send(family_of(process).into_iter().filter_map(usage).collect());
        };
        thread::spawn_or_warn("load", list);
        Self { listing, processes: Vec::new(), measured_at: now }
    }

    /// The share of a processor that the busiest has used since the last call. Many that tick over
    /// are no sign of work. `None` until they are listed.
    pub fn measure(&mut self, now: Duration) -> Option<f64> {
        if let Ok(processes) = self.listing.try_recv() {
            self.processes = processes;
        }
        let span = now - std::mem::replace(&mut self.measured_at, now);
        let spent = self.processes.iter_mut().map(|(process, before)| {
            let total = processor_time(*process).unwrap_or(*before);
            total.saturating_sub(std::mem::replace(before, total))
        });
        let most = spent.max()?;
        (!span.is_zero()).then(|| most.div_duration_f64(span))
    }
}

fn family_of(process: i32) -> Vec<i32> {
    let mut family = vec![process];
    for index in 0..MOST_PROCESSES {
        let Some(parent) = family.get(index) else { break };
        let threads = std::fs::read_dir(format!("/proc/{parent}/task"));
        for thread in threads.into_iter().flatten().flatten() {
            let children = std::fs::read_to_string(thread.path().join("children"));
            family.extend(children.unwrap_or_default().split(' ').flat_map(str::parse::<i32>));
        }
    }
    family.truncate(MOST_PROCESSES);
    family
}

/// Of all its threads; `None` once it has gone.
fn processor_time(process: i32) -> Option<Duration> {
    let mut clock = 0;
    // SAFETY: all zeroes are a valid `timespec`, and each call writes only the value it is given.
    let time = unsafe {
        let mut time: libc::timespec = std::mem::zeroed();
        let is_read = libc::clock_getcpuclockid(process, &mut clock) == 0
            && libc::clock_gettime(clock, &mut time) == 0;
        is_read.then_some(time)?
    };
    Some(Duration::new(time.tv_sec.try_into().ok()?, time.tv_nsec.try_into().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    #[test]
    fn the_work_of_a_child_counts_for_its_waiting_parent() {
        let child =
            "(echo; read _; i=0; while [ $i -lt 50000 ]; do i=$((i+1)); done; echo; read _); :";
        let mut command = Command::new("sh");
        command.args(["-c", child]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut parent = command.spawn().unwrap();
        let mut lines = BufReader::new(parent.stdout.take().unwrap()).lines();
        lines.next();
        let mut now = Duration::ZERO;
        let second = Duration::from_secs(1);
        let mut meter = LoadMeter::start(parent.id() as i32, now);
        let mut measure = || {
            now += second;
            meter.measure(now)
        };
        while measure().is_none() {}
        let own = processor_time(parent.id() as i32).unwrap();

        writeln!(parent.stdin.as_ref().unwrap()).unwrap();
        lines.next();
        let worked = measure().unwrap();
        let parents = processor_time(parent.id() as i32).unwrap() - own;
        assert!(worked > parents.as_secs_f64() && worked > measure().unwrap());
        parent.wait().unwrap();
        assert_eq!(measure(), Some(0.0));
    }
}
