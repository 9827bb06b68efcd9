//! Pixels in memory that is shared with the compositor.

use super::{Globals, Host};
use anyhow::{Context, Result};
use memmap2::MmapMut;
use rustix::fs::{MemfdFlags, memfd_create};
use std::fs::File;
use std::os::fd::AsFd;
use wayland_client::protocol::{wl_buffer::WlBuffer, wl_shm::Format};

pub struct Buffer {
    pub handle: WlBuffer,
    pub size: (i32, i32),
    pub bytes: MmapMut,
}

impl Buffer {
    pub fn new(
        globals: &Globals<impl Host>,
        (width, height): (i32, i32),
        format: Format,
    ) -> Result<Self> {
        let length = width.checked_mul(height).and_then(|pixels| pixels.checked_mul(4));
        let length =
            length.filter(|length| *length > 0).context("a buffer cannot have that size")?;
        let file = File::from(memfd_create("upright-ui", MemfdFlags::CLOEXEC)?);
        file.set_len(length as u64)?;
        // SAFETY: only the compositor gets the file. It never shrinks it, and writes to it only for
        // a capture, which is not read until it is done.
        let bytes = unsafe { MmapMut::map_mut(&file) }?;
        let pool = globals.shm.create_pool(file.as_fd(), length, &globals.queue, ());
        let handle = pool.create_buffer(0, width, height, width * 4, format, &globals.queue, ());
        pool.destroy();
        Ok(Self { handle, size: (width, height), bytes })
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.handle.destroy();
    }
}
