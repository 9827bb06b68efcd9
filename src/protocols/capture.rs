//! Copies frames to clients, for both capture protocols. A capture is painted from the very
//! elements that go to the panel.

use crate::compositor::State;
use crate::config::values::Colour;
use crate::render::element::{Element, Pixels};
use crate::render::offscreen::OffscreenBuffer;
use crate::shell::output::OutputId;
use anyhow::{Context, Result};
use smithay::backend::renderer::damage::OutputDamageTracker;
use smithay::output::Output as OutputHandle;
use smithay::reexports::wayland_server::protocol::{wl_buffer::WlBuffer, wl_shm::Format};
use smithay::utils::{Physical, Rectangle, Size, Transform};
use smithay::wayland::shm;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// More than this many at once from one object, and the newest fail.
const MOST_PENDING: usize = 16;

/// What one client has been given of each output, to tell it what has changed since.
pub type Seen = Arc<Mutex<HashMap<OutputId, ((Size<i32, Physical>, Colour), OutputDamageTracker)>>>;

pub trait Reply {
    fn is_wanted(&self) -> bool;
    /// `damage` is within the captured area.
    fn ready(&self, output: &OutputHandle, damage: &[Pixels], time: Duration);
    fn failed(&self);
}

pub struct Capture {
    pub output: OutputId,
    pub area: Pixels,
    pub with_cursor: bool,
    /// Wait until something has changed.
    pub lazy: bool,
    pub seen: Seen,
    pub buffer: WlBuffer,
    pub reply: Box<dyn Reply>,
}

/// Whether `buffer` is shared memory that can take a picture of `size`.
pub fn suits(buffer: &WlBuffer, size: Size<i32, Physical>) -> bool {
    let fits = shm::with_buffer_contents(buffer, |_, _, data| {
        let format = matches!(data.format, Format::Xrgb8888 | Format::Argb8888);
        format && (data.width, data.height) == (size.w, size.h)
    });
    fits.unwrap_or(false)
}

/// The three words in which both protocols send a time.
pub fn timestamp(time: Duration) -> (u32, u32, u32) {
    ((time.as_secs() >> 32) as u32, time.as_secs() as u32, time.subsec_nanos())
}

impl State {
    pub(super) fn queue_capture(&mut self, capture: Capture) {
        let pending = &mut self.protocols.captures;
        pending.retain(|capture| capture.reply.is_wanted());
        let own = pending.iter().filter(|other| Arc::ptr_eq(&other.seen, &capture.seen)).count();
        if own >= MOST_PENDING || !self.glasses.contains_key(&capture.output) {
            return capture.reply.failed();
        }
        self.queue_redraw(capture.output);
        self.protocols.captures.push(capture);
    }

    pub fn fail_captures(&mut self, output: OutputId) {
        for capture in self.protocols.captures.extract_if(.., |capture| capture.output == output) {
            capture.reply.failed();
        }
    }

    /// The first `cursors` of `elements` are the cursor.
    pub fn serve_captures(&mut self, output: OutputId, elements: &[Element], cursors: usize) {
        let due: Vec<_> =
            self.protocols.captures.extract_if(.., |it| it.output == output).collect();
        for capture in due.into_iter().filter(|capture| capture.reply.is_wanted()) {
            match self.serve(&capture, &elements[if capture.with_cursor { 0 } else { cursors }..]) {
                Ok(true) => {}
                Ok(false) => self.protocols.captures.push(capture),
                Err(error) => {
                    tracing::debug!("a capture failed: {error:#}");
                    capture.reply.failed();
                }
            }
        }
    }

    /// Returns false if the capture goes on waiting for a change.
    fn serve(&mut self, capture: &Capture, elements: &[Element]) -> Result<bool> {
        let output = self.shell.output(capture.output).context("the output has gone")?;
        let (size, output) = (output.geometry.size, output.handle.clone());
        let basis = (size, self.config.session.background);
        let mut seen = capture.seen.lock().ok().context("poisoned")?;
        seen.retain(|id, (known, _)| *id != capture.output || *known == basis);
        let fresh = || (basis, OutputDamageTracker::new(size, 1.0, Transform::Normal));
        let (_, tracker) = seen.entry(capture.output).or_insert_with(fresh);
        let changed = tracker.damage_output(1, elements)?.0.into_iter().flatten();
        let within = changed.filter_map(|part| part.intersection(capture.area));
        let damage: Vec<_> =
            within.map(|part| Rectangle::new(part.loc - capture.area.loc, part.size)).collect();
        if capture.lazy && damage.is_empty() {
            return Ok(false);
        }

        let copied = self.with_stage(capture.output, |stage, context| {
            let offscreen = OffscreenBuffer::reuse(&mut stage.offscreen, context.renderer, size)?;
            offscreen.paint(context.renderer, elements, context.background)?;
            shm::with_buffer_contents_mut(&capture.buffer, |pool, length, data| {
                let (offset, stride) = (data.offset as usize, data.stride as usize);
                let length =
                    length.checked_sub(offset).context("the buffer is outside its pool")?;
                // SAFETY: Smithay keeps the pool mapped and writable for this call, also if the
                // client truncates it, and `offset` was just seen to lie within it.
                unsafe {
                    offscreen.read_raw(
                        context.renderer,
                        capture.area,
                        stride,
                        pool.add(offset),
                        length,
                    )
                }
            })?
        });
        copied.context("the output has gone")??;
        capture.reply.ready(&output, &damage, self.clock.now());
        self.flush();
        Ok(true)
    }
}
