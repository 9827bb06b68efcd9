//! Captures the output into a buffer on the GPU, and shows that in a window.

use crate::canvas::dmabuf;
use crate::gpu::Gpu;
use anyhow::{Result, bail};
use smithay::reexports::drm::buffer::DrmModifier;
use test_client::Connection;
use test_client::protocols::*;
use zwlr_screencopy_frame_v1::Event;

fn capture(connection: &Connection) -> Result<wl_buffer::WlBuffer> {
    let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = connection.global()?;
    let frame = manager.capture_output(0, &connection.global()?, &connection.q, ());
    let mut target = None;
    loop {
        connection.read(None)?;
        for event in connection.received(&frame) {
            match (event, &target) {
                (Event::LinuxDmabuf { width, height, .. }, _) => {
                    let (size, black) =
                        ((width as i32, height as i32), vec![0; (width * height * 4) as usize]);
                    let (fd, pitch) = Gpu::open()?.buffer(size, &black)?;
                    frame.copy(target.insert(dmabuf(
                        connection,
                        size,
                        fd,
                        pitch,
                        DrmModifier::Invalid.into(),
                    )?));
                }
                (Event::Ready { .. }, Some(buffer)) => return Ok(buffer.clone()),
                (Event::Failed, _) => bail!("the capture failed"),
                _ => {}
            }
        }
    }
}

pub fn run() -> Result<()> {
    let connection = Connection::from_environment()?;
    let (picture, surface) = (capture(&connection)?, connection.create_surface()?);
    let (xdg, _toplevel) = connection.make_window(&surface, "capture")?;
    surface.commit();
    loop {
        connection.read(None)?;
        for event in connection.received(&xdg) {
            let xdg_surface::Event::Configure { serial } = event else { continue };
            xdg.ack_configure(serial);
            surface.attach(Some(&picture), 0, 0);
            surface.commit();
        }
    }
}
