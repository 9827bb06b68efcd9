//! A folder that umockdev's preload library shows to a program as /sys and /dev.
//!
//! It is laid out here because libumockdev's own testbed is one per process, through the
//! environment, and tests run side by side.

use super::{Chip, Process};
use serde_json::Value;
use std::ffi::OsStr;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixDatagram;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use tempfile::TempDir;

static FAULTS: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let built = tempfile::NamedTempFile::new_in(folder).unwrap().into_temp_path();
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/sensor/rig/faults.c");
    let status = Command::new("cc").args(["-shared", "-fPIC", source, "-o"]).arg(&built).status();
    assert!(status.expect("the tests need a C compiler").success());
    let library = folder.join("sensor-faults.so");
    built.persist(&library).unwrap();
    library
});

pub struct Testbed {
    root: PathBuf,
    /// `None` in a process that was started on another's testbed.
    _owned: Option<TempDir>,
}

impl Testbed {
    pub fn new() -> Self {
        // Without the library a program would run on, and see the real /sys.
        Command::new("umockdev-wrapper").arg("true").status().expect("the tests need umockdev");
        let folder = tempfile::tempdir().unwrap();
        let bed = Self { root: folder.path().into(), _owned: Some(folder) };
        for folder in ["sys/bus/iio/devices", "sys/class", "dev", "runtime"] {
            fs::create_dir_all(bed.path(folder)).unwrap();
        }
        bed.configure("");
        bed
    }

    /// Runs the calling test again in a process on a new testbed, and returns the testbed there.
    pub fn enter() -> Option<Self> {
        const INSIDE: &str = "UPRIGHT_TESTBED";
        if let Some(root) = std::env::var_os(INSIDE) {
            return Some(Self { root: root.into(), _owned: None });
        }
        let (bed, test) = (Self::new(), std::thread::current());
        let mut command = bed.command_with_faults(std::env::current_exe().unwrap());
        let output =
            command.args(["--exact", test.name().unwrap()]).env(INSIDE, &bed.root).output();
        let report = String::from_utf8(output.unwrap().stdout).unwrap();
        assert!(report.contains("ok. 1 passed"), "{report}");
        None
    }

    pub fn path(&self, inside: &str) -> PathBuf {
        self.root.join(inside)
    }

    /// Replaces the file in one step, so that no reader sees it half written.
    pub fn write(&self, inside: &str, content: impl AsRef<[u8]>) {
        let (draft, path) = (self.path("draft"), self.path(inside));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&draft, content).unwrap();
        fs::rename(draft, path).unwrap();
    }

    pub fn configure(&self, config: &str) {
        self.write("config/compositor.toml", config);
    }

    /// A polled accelerometer of 1000 counts per g, lying flat.
    pub fn chip(&self, number: u32) -> Chip<'_> {
        self.chip_under(&format!("i2c-{number}"), number)
    }

    pub fn chip_under(&self, parent: &str, number: u32) -> Chip<'_> {
        Chip::new(self, parent, number)
    }

    pub fn bus_address(&self) -> String {
        format!("unix:path={}", self.path("bus").display())
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .env("LD_PRELOAD", "libumockdev-preload.so.0")
            .env("UMOCKDEV_DIR", &self.root)
            .env("DBUS_SYSTEM_BUS_ADDRESS", self.bus_address())
            .env("XDG_RUNTIME_DIR", self.path("runtime"))
            .env("XDG_STATE_HOME", self.path("state"))
            .env("WAYLAND_DISPLAY", "sensor-test")
            .env_remove("UPRIGHT_SOCKET")
            .env_remove("NOTIFY_SOCKET");
        command
    }

    fn command_with_faults(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.command(program);
        command.env("LD_PRELOAD", format!("{}:libumockdev-preload.so.0", FAULTS.display()));
        command
    }

    pub fn upright(&self, arguments: &[&str]) -> Command {
        let mut command = self.command_with_faults(env!("CARGO_BIN_EXE_upright"));
        command.arg("--config").arg(self.path("config/compositor.toml")).args(arguments);
        command
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> String {
        let output = self.upright(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// The standard error of a command that must fail.
    #[track_caller]
    pub fn refusal(&self, arguments: &[&str]) -> String {
        let output = self.upright(arguments).output().unwrap();
        assert!(output.status.code().is_some_and(|code| code == 1 || code == 2), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    pub fn list(&self) -> Value {
        serde_json::from_str(&self.run(&["sensor", "list", "--json"])).unwrap()
    }

    /// Starts `sensor record`, and waits for its first rows.
    pub fn record(&self, options: &[&str], rows: usize) -> (Process, Vec<String>) {
        let mut command = self.upright(&["sensor", "record"]);
        command.args(options).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut recorder = Process::spawn(&mut command);
        let lines = BufReader::new(recorder.0.stdout.as_mut().unwrap()).lines();
        let rows = lines.take(rows).map(Result::unwrap).collect();
        (recorder, rows)
    }

    /// Answers each prompt of `sensor calibrate` by holding the next pose, and returns the hwdb
    /// entries.
    pub fn calibrate<Pose>(&self, poses: &[Pose], hold: impl Fn(&Pose)) -> Option<String> {
        let mut command = self.upright(&["sensor", "calibrate"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let mut prompts = lines.filter(|line| line.ends_with("press Enter."));
        for pose in poses {
            prompts.next().unwrap();
            hold(pose);
            child.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
        }
        let output = child.wait_with_output().unwrap();
        output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
    }

    /// Sends an event to the sockets that umockdev puts in place of netlink.
    pub fn uevent(&self, action: &str, devpath: &str, properties: &str) {
        let head = format!("{action}@{devpath}\nACTION={action}\nDEVPATH={devpath}\nSEQNUM=1");
        let message = format!("{head}\n{properties}\n").replace('\n', "\0");
        for entry in fs::read_dir(&self.root).unwrap().flatten() {
            if entry.file_name().to_string_lossy().starts_with("event") {
                // The socket of a program that has ended refuses.
                let _ = UnixDatagram::unbound().unwrap().send_to(message.as_bytes(), entry.path());
            }
        }
    }
}
