//! Buffers and timelines on the GPU's render node.

use anyhow::Result;
use smithay::reexports::drm::buffer::DrmFourcc;
use smithay::reexports::drm::control::{Device, syncobj};
use smithay::reexports::{drm, gbm};
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use test_client::Connection;
use test_client::protocols::wl_surface::WlSurface;
pub use wayland_protocols::wp::linux_drm_syncobj::v1::client::{
    wp_linux_drm_syncobj_manager_v1::WpLinuxDrmSyncobjManagerV1 as SyncManager,
    wp_linux_drm_syncobj_surface_v1::WpLinuxDrmSyncobjSurfaceV1 as SyncSurface,
    wp_linux_drm_syncobj_timeline_v1::WpLinuxDrmSyncobjTimelineV1 as Timeline,
};

pub const RENDER_NODE: &str = "/dev/dri/renderD128";

pub struct Node(File);

impl AsFd for Node {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Node {}
impl Device for Node {}

impl Node {
    pub fn open(path: &str) -> Result<Self> {
        Ok(Self(File::options().read(true).write(true).open(path)?))
    }
}

pub struct Gpu(gbm::Device<Node>);

impl Gpu {
    pub fn open() -> Result<Self> {
        Ok(Self(gbm::Device::new(Node::open(RENDER_NODE)?)?))
    }

    /// A dmabuf of these XRGB pixels, and its stride.
    pub fn buffer(&self, (width, height): (i32, i32), pixels: &[u8]) -> Result<(OwnedFd, u32)> {
        let (width, height, flags) =
            (width as u32, height as u32, gbm::BufferObjectFlags::RENDERING);
        let mut buffer =
            self.0.create_buffer_object::<()>(width, height, DrmFourcc::Xrgb8888, flags)?;
        buffer.map_mut(0, 0, width, height, |mapping| {
            let stride = mapping.stride() as usize;
            copy_rows(mapping.buffer_mut(), stride, pixels, width as usize * 4);
        })?;
        // Reading it back makes the driver send what was written.
        buffer.map(0, 0, width, height, |_| ())?;
        Ok((buffer.fd()?, buffer.stride()))
    }
}

pub fn copy_rows(to: &mut [u8], stride: usize, pixels: &[u8], row_length: usize) {
    for (to, row) in to.chunks_mut(stride).zip(pixels.chunks(row_length)) {
        to[..row_length].copy_from_slice(row);
    }
}

/// Commit number n waits for point n of one timeline, and is released at point n of another.
pub struct ExplicitSync {
    node: Node,
    surface: SyncSurface,
    acquire: (syncobj::Handle, Timeline),
    release: (syncobj::Handle, Timeline),
    commits: u32,
}

impl ExplicitSync {
    pub fn new(connection: &Connection, surface: &WlSurface) -> Result<Self> {
        let (node, manager) = (Node::open(RENDER_NODE)?, connection.global::<SyncManager>()?);
        let timeline = || -> Result<_> {
            let handle = node.create_syncobj(false)?;
            let fd = node.syncobj_to_fd(handle, false)?;
            Ok((handle, manager.import_timeline(fd.as_fd(), &connection.q, ())))
        };
        let (acquire, release) = (timeline()?, timeline()?);
        let surface = manager.get_surface(surface, &connection.q, ());
        Ok(Self { node, surface, acquire, release, commits: 0 })
    }

    /// Returns the commit's number.
    pub fn set_points(&mut self) -> u32 {
        self.commits += 1;
        self.surface.set_acquire_point(&self.acquire.1, 0, self.commits);
        self.surface.set_release_point(&self.release.1, 0, self.commits);
        self.commits
    }

    pub fn signal_ready(&self) -> Result<()> {
        Ok(self.node.syncobj_timeline_signal(&[self.acquire.0], &[self.commits.into()])?)
    }

    pub fn released(&self) -> Result<u64> {
        let mut point = [0];
        self.node.syncobj_timeline_query(&[self.release.0], &mut point, false)?;
        Ok(point[0])
    }
}
