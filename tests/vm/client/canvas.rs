//! The app's picture, and the buffers that carry it.

use crate::{App, on};
use anyhow::Result;
use smithay::reexports::drm::buffer::{Buffer, DrmFourcc, DrmModifier};
use smithay::reexports::drm::{self, control::Device};
use std::fs::File;
use std::io::Write;
use std::os::fd::{AsFd, BorrowedFd};
use wayland_client::globals::GlobalList;
use wayland_client::protocol::wl_buffer::WlBuffer;
use wayland_client::protocol::wl_shm::{Format, WlShm};
use wayland_client::protocol::{wl_shm_pool::WlShmPool, wl_surface::WlSurface};
use wayland_client::{QueueHandle, delegate_noop};
use wayland_protocols::wp::linux_dmabuf::zv1::client::{
    zwp_linux_buffer_params_v1::{Flags, ZwpLinuxBufferParamsV1},
    zwp_linux_dmabuf_v1::ZwpLinuxDmabufV1,
};

/// Red and green above blue and yellow.
const QUARTERS: [[u32; 2]; 2] = [[0xe0_0000, 0x00_c000], [0x00_00e0, 0xe0_e000]];
const MARK_SIDE: i32 = 8;
const BYTES_PER_PIXEL: usize = 4;

pub struct Canvas {
    memory: Memory,
    size: (i32, i32),
    pixels: Vec<u8>,
}

enum Memory {
    Shared(WlShm),
    Drm(ZwpLinuxDmabufV1, Card),
}

struct Card(File);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl Device for Card {}

impl Canvas {
    pub fn new(globals: &GlobalList, handle: &QueueHandle<App>, dmabuf: bool) -> Result<Self> {
        let memory = if dmabuf {
            let card = File::options().read(true).write(true).open("/dev/dri/card0")?;
            Memory::Drm(globals.bind(handle, 3..=3, ())?, Card(card))
        } else {
            Memory::Shared(globals.bind(handle, 1..=1, ())?)
        };
        Ok(Self { memory, size: (0, 0), pixels: Vec::new() })
    }

    /// Attaches the picture with new marks, and damages no more than what has changed.
    pub fn draw(
        &mut self,
        surface: &WlSurface,
        size @ (width, height): (i32, i32),
        marks: &[(i32, i32)],
        handle: &QueueHandle<App>,
    ) -> Result<()> {
        if std::mem::replace(&mut self.size, size) != size {
            let (half, rows) = (width as usize / 2, height as usize / 2);
            let [top, bottom] = QUARTERS.map(|[left, right]| {
                [left.to_le_bytes().repeat(half), right.to_le_bytes().repeat(width as usize - half)]
                    .concat()
            });
            self.pixels = [top.repeat(rows), bottom.repeat(height as usize - rows)].concat();
            surface.damage_buffer(0, 0, width, height);
        }
        for (x, y) in marks {
            let corner = |at: i32, length: i32| (at - MARK_SIDE / 2).clamp(0, length - MARK_SIDE);
            let (left, top) = (corner(*x, width), corner(*y, height));
            for row in top..top + MARK_SIDE {
                let start = (row * width + left) as usize * BYTES_PER_PIXEL;
                self.pixels[start..][..MARK_SIDE as usize * BYTES_PER_PIXEL].fill(0xff);
            }
            surface.damage_buffer(left, top, MARK_SIDE, MARK_SIDE);
        }
        surface.attach(Some(&self.buffer(handle)?), 0, 0);
        Ok(())
    }

    fn buffer(&self, handle: &QueueHandle<App>) -> Result<WlBuffer> {
        let (width, height) = self.size;
        let stride = width as usize * BYTES_PER_PIXEL;
        match &self.memory {
            Memory::Shared(shm) => {
                let mut file = tempfile::tempfile()?;
                file.write_all(&self.pixels)?;
                let pool = shm.create_pool(file.as_fd(), self.pixels.len() as i32, handle, ());
                let format = Format::Xrgb8888;
                let buffer =
                    pool.create_buffer(0, width, height, stride as i32, format, handle, ());
                pool.destroy();
                Ok(buffer)
            }
            Memory::Drm(dmabuf, card) => {
                let format = DrmFourcc::Xrgb8888;
                let mut dumb =
                    card.create_dumb_buffer((width as u32, height as u32), format, 32)?;
                let (pitch, fd) =
                    (dumb.pitch(), card.buffer_to_prime_fd(dumb.handle(), drm::RDWR)?);
                let mut mapping = card.map_dumb_buffer(&mut dumb)?;
                for (to, row) in mapping.chunks_mut(pitch as usize).zip(self.pixels.chunks(stride))
                {
                    to[..stride].copy_from_slice(row);
                }
                let params = dmabuf.create_params(handle, ());
                params.add(fd.as_fd(), 0, 0, pitch, 0, u64::from(DrmModifier::Linear) as u32);
                let buffer =
                    params.create_immed(width, height, format as u32, Flags::empty(), handle, ());
                params.destroy();
                Ok(buffer)
            }
        }
    }
}

// Its one event is `release`.
on!(WlBuffer, |_, buffer, _| buffer.destroy());
delegate_noop!(App: WlShmPool);
delegate_noop!(App: ignore WlShm);
delegate_noop!(App: ignore ZwpLinuxDmabufV1);
delegate_noop!(App: ignore ZwpLinuxBufferParamsV1);
