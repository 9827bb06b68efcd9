//! The app's picture, and the buffers that carry it.

use crate::gpu::{Gpu, Node, copy_rows};
use anyhow::Result;
use smithay::reexports::drm::buffer::{Buffer, DrmFourcc, DrmModifier};
use smithay::reexports::drm::{self, control::Device};
use std::os::fd::{AsFd, OwnedFd};
use test_client::Connection;
use test_client::protocols::{
    wl_buffer::WlBuffer, wl_surface::WlSurface, zwp_linux_buffer_params_v1::Flags,
    zwp_linux_dmabuf_v1::ZwpLinuxDmabufV1,
};

/// Red and green above blue and yellow.
const QUARTERS: [[u32; 2]; 2] = [[0xe0_0000, 0x00_c000], [0x00_00e0, 0xe0_e000]];
const MARK_SIDE: i32 = 8;
const BYTES_PER_PIXEL: usize = 4;

pub struct Canvas {
    memory: Memory,
    attached: Vec<WlBuffer>,
    size: (i32, i32),
    pixels: Vec<u8>,
}

/// Where the buffers come from.
pub enum Memory {
    Shared,
    Dumb(Node),
    Gpu(Gpu),
}

impl Canvas {
    pub fn new(memory: Memory) -> Self {
        Self { memory, attached: Vec::new(), size: (0, 0), pixels: Vec::new() }
    }

    pub fn destroy_released_buffers(&mut self, connection: &Connection) {
        // A buffer's one event is `release`.
        for buffer in self.attached.extract_if(.., |buffer| !connection.received(buffer).is_empty())
        {
            buffer.destroy();
        }
    }

    /// Attaches the picture with new marks, and damages no more than what has changed.
    pub fn draw(
        &mut self,
        connection: &Connection,
        surface: &WlSurface,
        size @ (width, height): (i32, i32),
        marks: &[(i32, i32)],
    ) -> Result<WlBuffer> {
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
        let buffer = self.buffer(connection)?;
        surface.attach(Some(&buffer), 0, 0);
        self.attached.push(buffer.clone());
        Ok(buffer)
    }

    fn buffer(&self, connection: &Connection) -> Result<WlBuffer> {
        let (width, height) = self.size;
        let stride = width as usize * BYTES_PER_PIXEL;
        let format = DrmFourcc::Xrgb8888;
        let (fd, pitch, modifier) = match &self.memory {
            Memory::Shared => return Ok(connection.shm_buffer(self.size, &self.pixels)?.0),
            Memory::Dumb(card) => {
                let mut dumb =
                    card.create_dumb_buffer((width as u32, height as u32), format, 32)?;
                let (pitch, fd) =
                    (dumb.pitch(), card.buffer_to_prime_fd(dumb.handle(), drm::RDWR)?);
                copy_rows(
                    &mut card.map_dumb_buffer(&mut dumb)?,
                    pitch as usize,
                    &self.pixels,
                    stride,
                );
                (fd, pitch, u64::from(DrmModifier::Linear))
            }
            Memory::Gpu(gpu) => {
                let (fd, pitch) = gpu.buffer(self.size, &self.pixels)?;
                (fd, pitch, u64::from(DrmModifier::Invalid))
            }
        };
        dmabuf(connection, self.size, fd, pitch, modifier)
    }
}

pub fn dmabuf(
    connection: &Connection,
    (width, height): (i32, i32),
    fd: OwnedFd,
    pitch: u32,
    modifier: u64,
) -> Result<WlBuffer> {
    let (dmabuf, handle) = (connection.global::<ZwpLinuxDmabufV1>()?, &connection.q);
    let params = dmabuf.create_params(handle, ());
    params.add(fd.as_fd(), 0, 0, pitch, (modifier >> 32) as u32, modifier as u32);
    let buffer =
        params.create_immed(width, height, DrmFourcc::Xrgb8888 as u32, Flags::empty(), handle, ());
    params.destroy();
    Ok(buffer)
}
