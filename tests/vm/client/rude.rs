//! Bad requests about GPU buffers. Each must end its own connection, with the right error.

use crate::canvas::{Canvas, Memory};
use crate::gpu::{ExplicitSync, Gpu, Node, RENDER_NODE, SyncManager};
use anyhow::{Result, bail, ensure};
use smithay::reexports::drm::buffer::DrmFourcc;
use smithay::reexports::drm::control::Device;
use std::os::fd::{AsFd, BorrowedFd};
use test_client::Connection;
use wire::wl_drm::{Error, WlDrm};

const XRGB: u32 = DrmFourcc::Xrgb8888 as u32;
const OVER_A_LIMIT: u32 = u32::MAX;
const INVALID_TIMELINE: u32 = 1;

mod wire {
    use wayland_client::{self, protocol::*};

    pub mod __interfaces {
        use wayland_client::protocol::__interfaces::*;
        wayland_scanner::generate_interfaces!("resources/protocols/wl-drm.xml");
    }
    use self::__interfaces::*;
    wayland_scanner::generate_client_code!("resources/protocols/wl-drm.xml");
}

fn refused(code: u32, send: impl FnOnce(&Connection) -> Result<()>) -> Result<()> {
    let connection = Connection::from_environment()?;
    send(&connection)?;
    ensure!(connection.wayland.roundtrip().is_err(), "it was not refused");
    match connection.wayland.protocol_error() {
        Some(error) if error.code == code => {
            println!("{error}");
            Ok(())
        }
        other => bail!("wanted error {code}, and got {other:?}"),
    }
}

fn prime(
    error: Error,
    fd: BorrowedFd,
    side: i32,
    format: u32,
    offset: i32,
    stride: i32,
) -> Result<()> {
    refused(error as u32, |connection| {
        let (drm, q) = (connection.global::<WlDrm>()?, &connection.q);
        drm.create_prime_buffer(fd, side, side, format, offset, stride, 0, 0, 0, 0, q, ());
        Ok(())
    })
}

/// More than the compositor imports on one descriptor of the device.
pub fn churn_timelines(connection: &Connection) -> Result<()> {
    let (node, manager) = (Node::open(RENDER_NODE)?, connection.global::<SyncManager>()?);
    let fd = node.syncobj_to_fd(node.create_syncobj(false)?, false)?;
    for _ in 0..210 {
        for _ in 0..20 {
            manager.import_timeline(fd.as_fd(), &connection.q, ()).destroy();
        }
        connection.wayland.roundtrip()?;
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let (buffer, stride) = Gpu::open()?.buffer((64, 64), &[0; 64 * 64 * 4])?;
    let (buffer, stride, file) = (buffer.as_fd(), stride as i32, tempfile::tempfile()?);
    file.set_len(1 << 20)?;
    prime(Error::InvalidFormat, buffer, 64, 7, 0, stride)?;
    for (side, offset, stride) in
        [(-1, 0, stride), (i32::MAX, 0, stride), (64, -1, stride), (64, 0, 0), (64, 0, i32::MAX)]
    {
        prime(Error::InvalidName, buffer, side, XRGB, offset, stride)?;
    }
    prime(Error::InvalidName, file.as_fd(), 64, XRGB, 0, stride)?;
    refused(Error::InvalidName as u32, |connection| {
        connection.global::<WlDrm>()?.create_buffer(1, 64, 64, 256, XRGB, &connection.q, ());
        Ok(())
    })?;

    refused(INVALID_TIMELINE, |connection| {
        connection.global::<SyncManager>()?.import_timeline(file.as_fd(), &connection.q, ());
        Ok(())
    })?;
    refused(OVER_A_LIMIT, |connection| {
        let surface = connection.create_surface()?;
        let mut sync = ExplicitSync::new(connection, &surface)?;
        let buffer =
            Canvas::new(Memory::Gpu(Gpu::open()?)).draw(connection, &surface, (16, 16), &[])?;
        for _ in 0..200 {
            surface.attach(Some(&buffer), 0, 0);
            sync.set_points();
            surface.commit();
        }
        Ok(())
    })
}
