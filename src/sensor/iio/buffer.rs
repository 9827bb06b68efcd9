//! Reads a device's buffer, which costs the bus less than polling three files.

use super::device::Device;
use super::scan::{Channel, Layout};
use super::sysfs;
use anyhow::{Context, Result, ensure};
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

const RECORDS: usize = 128;

pub struct Buffer {
    node: File,
    layout: Layout,
    /// The start of a record whose end has not come yet.
    unread: Vec<u8>,
    _changes: Changes,
}

impl Buffer {
    /// Switches the buffer on, unless another reader has.
    pub fn start(device: &Device) -> Result<Self> {
        let path = &device.syspath;
        ensure!(!device.buffer_is_on(), "another program has it switched on");
        // The node opens only once, so holding it keeps others from setting the buffer up too.
        let node = open_node(device)?;
        let mut changes = Changes::default();
        for channel in device.channels() {
            changes.set(path.join(format!("scan_elements/{channel}_en")), "1")?;
        }
        let current = path.join("trigger/current_trigger");
        let needs_trigger = sysfs::read(&current).is_ok_and(|name| name.is_empty());
        if let Some(trigger) = needs_trigger.then(|| own_trigger(device)).flatten() {
            changes.set(current, &trigger)?;
        }
        // Both only tune it. A high watermark would hold samples back in the chip.
        let _ = changes.set(path.join("buffer/length"), &RECORDS.to_string());
        let _ = changes.set(path.join("buffer/watermark"), "1");
        let layout = read_layout(device)?;
        changes.set(path.join("buffer/enable"), "1")?;
        Ok(Self { node, layout, unread: Vec::new(), _changes: changes })
    }

    /// Reads a buffer that was left on, as by a crash, and changes nothing about it.
    pub fn adopt(device: &Device) -> Result<Self> {
        let (node, layout) = (open_node(device)?, read_layout(device)?);
        let mut buffer = Self { node, layout, unread: Vec::new(), _changes: Changes::default() };
        // A full buffer keeps its oldest records.
        buffer.latest()?;
        Ok(buffer)
    }

    /// Empties the buffer, and returns the raw counts of its newest record.
    pub fn latest(&mut self) -> io::Result<Option<[f64; 3]>> {
        let size = self.layout.record_bytes;
        let (mut chunk, mut latest) = (vec![0; size * RECORDS], None);
        // Bounded, so that a node that never runs dry cannot hold the thread.
        for _ in 0..32 {
            let count = match self.node.read(&mut chunk) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => 0,
                count => count?,
            };
            self.unread.extend(&chunk[..count]);
            let whole = self.unread.len() / size * size;
            if let Some(start) = whole.checked_sub(size) {
                latest = Some(self.layout.decode(&self.unread[start..whole]));
                self.unread.drain(..whole);
            }
            if count < chunk.len() {
                break;
            }
        }
        Ok(latest)
    }
}

/// Attributes that we changed. They are put back in reverse, so the buffer stops first: the
/// kernel refuses the others while it runs.
#[derive(Default)]
struct Changes(Vec<(PathBuf, String)>);

impl Changes {
    fn set(&mut self, file: PathBuf, value: &str) -> Result<()> {
        let context = || format!("cannot set {}", file.display());
        let before = sysfs::read(&file).with_context(context)?;
        if before != value {
            sysfs::write(&file, value).with_context(context)?;
            self.0.push((file, before));
        }
        Ok(())
    }
}

impl Drop for Changes {
    fn drop(&mut self) {
        for (file, before) in self.0.iter().rev() {
            let _ = sysfs::write(file, before);
        }
    }
}

fn open_node(device: &Device) -> Result<File> {
    let node = device.node.as_ref().context("it has no device node")?;
    let file = OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(node);
    file.with_context(|| format!("cannot open {}", node.display()))
}

/// Found by name, since a trigger's own number need not match its device's. Bosch's drivers end
/// the name with the number of an interrupt pin.
fn own_trigger(device: &Device) -> Option<String> {
    let numbered = device.sysname().replace("iio:device", "-dev");
    let is_own = |name: &String| {
        let Some(ending) = name.strip_prefix(&device.name) else { return false };
        let has_pin = ending.strip_prefix("-trig-").is_some_and(|pin| pin.parse::<u8>().is_ok());
        ending == numbered || ending == "-trigger" || has_pin
    };
    // Two chips of one kind may have triggers of like names, so look beside the device first.
    let folders = [device.syspath.parent()?, Path::new("/sys/bus/iio/devices")];
    let entries = folders.into_iter().flat_map(fs::read_dir).flatten().flatten();
    let triggers =
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("trigger"));
    triggers.filter_map(|trigger| sysfs::read(&trigger.path().join("name")).ok()).find(is_own)
}

/// Every enabled channel counts, also those that someone else left on.
fn read_layout(device: &Device) -> Result<Layout> {
    let folder = device.syspath.join("scan_elements");
    let mut channels = Vec::new();
    for entry in fs::read_dir(&folder)?.flatten() {
        let file = entry.file_name().to_string_lossy().into_owned();
        let Some(name) = file.strip_suffix("_en").filter(|_| sysfs::is_on(&entry.path())) else {
            continue;
        };
        let read = |stem: &str, what: &str| sysfs::read(&folder.join(format!("{stem}_{what}")));
        let shared = name.rsplit_once('_').map_or(name, |(kind, _)| kind);
        let scan_type = read(name, "type").or_else(|_| read(shared, "type"))?;
        channels.push(Channel {
            name: name.to_owned(),
            index: read(name, "index")?.parse()?,
            scan_type: scan_type.parse().map_err(anyhow::Error::msg)?,
        });
    }
    Layout::new(channels, &device.channels()).context("not all three axes are in the buffer")
}
