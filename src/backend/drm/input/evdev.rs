//! The switches of an evdev node, which libinput reports only in part.

use libc::c_ulong;
use rustix::ioctl::{Getter, Opcode, ioctl, opcode};
use std::io;
use std::os::fd::AsFd;

/// `EVIOCGSW` and `EVIOCGBIT(EV_SW)`, for one word of the mask.
const GET_STATE: Opcode = opcode::read::<c_ulong>(b'E', 0x1b);
const GET_SUPPORTED: Opcode = opcode::read::<c_ulong>(b'E', 0x25);

/// By the kernel's `SW_*` codes.
#[derive(Debug, Clone, Copy)]
pub enum Switch {
    Lid = 0x00,
    TabletMode = 0x01,
    Dock = 0x05,
    RotateLock = 0x0c,
}

#[derive(Debug, Clone, Copy)]
pub struct SwitchSet(pub c_ulong);

impl SwitchSet {
    pub fn supported_by(node: impl AsFd) -> io::Result<Self> {
        Self::read::<GET_SUPPORTED>(node)
    }

    /// Those that are on.
    pub fn active_on(node: impl AsFd) -> io::Result<Self> {
        Self::read::<GET_STATE>(node)
    }

    fn read<const REQUEST: Opcode>(node: impl AsFd) -> io::Result<Self> {
        // SAFETY: both requests carry the size of one word, and the kernel fills all of it.
        Ok(Self(unsafe { ioctl(node, Getter::<REQUEST, c_ulong>::new()) }?))
    }

    pub fn contains(self, switch: Switch) -> bool {
        self.0 >> switch as u32 & 1 == 1
    }
}

/// Whether any device has `switch` on. `None` unless this user may open one that has it.
pub fn is_on_anywhere(switch: Switch) -> Option<bool> {
    let nodes = std::fs::read_dir("/dev/input").ok()?.flatten();
    let nodes = nodes.filter(|node| node.file_name().to_string_lossy().starts_with("event"));
    let states = nodes.filter_map(|node| {
        let node = std::fs::File::open(node.path()).ok()?;
        SwitchSet::supported_by(&node).ok().filter(|supported| supported.contains(switch))?;
        Some(SwitchSet::active_on(&node).ok()?.contains(switch))
    });
    states.max()
}
