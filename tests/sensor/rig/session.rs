//! A headless compositor on a testbed.

use super::{Testbed, eventually};
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use std::fs;
use std::process::{Child, Command};
use std::time::Duration;

/// Several times what the judge needs to take a pose.
const LONG_ENOUGH: Duration = Duration::from_millis(700);

/// Killed when dropped.
pub struct Process(pub Child);

impl Process {
    #[track_caller]
    pub fn spawn(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}")))
    }

    /// Asks it to end, and expects status 0.
    #[track_caller]
    pub fn terminate(mut self) {
        kill_process(Pid::from_child(&self.0), Signal::TERM).unwrap();
        let status = eventually(|| self.0.try_wait().unwrap(), Option::is_some);
        assert_eq!(status.unwrap().code(), Some(0));
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Session<'a> {
    bed: &'a Testbed,
    pub process: Process,
}

impl<'a> Session<'a> {
    pub fn start(bed: &'a Testbed, sensor: &str) -> Self {
        let mut command = bed.upright(&["--backend", "headless", "--size", "320x200"]);
        command.args(["--socket", "sensor-test", "--sensor", sensor]).env("RUST_LOG", "off");
        let session = Self { bed, process: Process::spawn(&mut command) };
        eventually(|| session.status(), Value::is_object);
        session
    }

    pub fn status(&self) -> Value {
        let output = self.bed.upright(&["msg", "status", "--json"]).output().unwrap();
        serde_json::from_slice(&output.stdout).unwrap_or_default()
    }

    #[track_caller]
    pub fn turns_to(&self, transform: &str) {
        eventually(|| self.status(), |status| status["transform"] == transform);
    }

    #[track_caller]
    pub fn stays_at(&self, transform: &str) {
        std::thread::sleep(LONG_ENOUGH);
        assert_eq!(self.status()["transform"], transform);
    }

    #[track_caller]
    pub fn reports(&self, sensor: &str, detail: &str) {
        let says = |status: &Value| status["sensor_detail"].to_string().contains(detail);
        eventually(|| self.status(), |status| status["sensor"] == sensor && says(status));
    }

    /// Waits for a stretch in which no thread of the sensor's or of D-Bus's runs at all.
    #[track_caller]
    pub fn sensor_threads_rest(&self) {
        let switches = || {
            let tasks = fs::read_dir(format!("/proc/{}/task", self.process.0.id())).unwrap();
            let states = tasks.flatten().flat_map(|t| fs::read_to_string(t.path().join("status")));
            let names = ["Name:\tsensor", "Name:\tlight", "Name:\tbus", "Name:\tasync-io"];
            let ours = states.filter(|state| names.iter().any(|name| state.starts_with(name)));
            let ours = ours.collect::<String>();
            ours.lines().filter(|line| line.contains("ctxt_switches")).collect::<String>()
        };
        let stretch = || (switches(), std::thread::sleep(LONG_ENOUGH), switches());
        eventually(stretch, |(before, (), after)| !before.is_empty() && before == after);
    }
}
