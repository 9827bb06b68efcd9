//! Copies frames to clients, for both capture protocols. A capture is painted from the very
//! elements that go to the panel.

use crate::backend::Frame;
use crate::compositor::State;
use crate::config::values::Colour;
use crate::render::element::Pixels;
use crate::render::offscreen::OffscreenBuffer;
use crate::shell::output::OutputId;
use crate::util::clock::Clock;
use anyhow::{Context, Result};
use smithay::backend::renderer::damage::OutputDamageTracker;
use smithay::backend::renderer::gles::GlesRenderer;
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

#[derive(Default)]
pub struct Captures(Vec<Capture>);

pub(super) fn queue(state: &mut State, capture: Capture) {
    let pending = &mut state.protocols.captures.0;
    pending.retain(|capture| capture.reply.is_wanted());
    let own = pending.iter().filter(|other| Arc::ptr_eq(&other.seen, &capture.seen)).count();
    if own >= MOST_PENDING || !state.shell.output(capture.output).is_some_and(|it| it.is_enabled())
    {
        return capture.reply.failed();
    }
    state.redraws.queue(capture.output);
    pending.push(capture);
}

impl Captures {
    pub fn fail(&mut self, output: OutputId) {
        for capture in self.0.extract_if(.., |capture| capture.output == output) {
            capture.reply.failed();
        }
    }

    /// Returns whether any client was answered.
    pub fn serve(&mut self, frame: &mut Frame, renderer: &mut GlesRenderer, clock: Clock) -> bool {
        let due: Vec<_> = self.0.extract_if(.., |it| it.output == frame.output.id).collect();
        let mut answered = false;
        for capture in due.into_iter().filter(|capture| capture.reply.is_wanted()) {
            match capture.copy(frame, renderer) {
                Ok(Some(damage)) => {
                    capture.reply.ready(&frame.output.handle, &damage, clock.now());
                    answered = true;
                }
                Ok(None) => self.0.push(capture),
                Err(error) => {
                    tracing::debug!("a capture failed: {error:#}");
                    capture.reply.failed();
                }
            }
        }
        answered
    }
}

impl Capture {
    /// Returns the damage, or `None` if the capture goes on waiting for a change.
    fn copy(&self, frame: &mut Frame, renderer: &mut GlesRenderer) -> Result<Option<Vec<Pixels>>> {
        let elements = &frame.elements[if self.with_cursor { 0 } else { frame.cursors }..];
        let size = frame.output.geometry.size;
        let basis = (size, frame.background);
        let mut seen = self.seen.lock().ok().context("poisoned")?;
        seen.retain(|id, (known, _)| *id != self.output || *known == basis);
        let fresh = || (basis, OutputDamageTracker::new(size, 1.0, Transform::Normal));
        let (_, tracker) = seen.entry(self.output).or_insert_with(fresh);
        let changed = tracker.damage_output(1, elements)?.0.into_iter().flatten();
        let within = changed.filter_map(|part| part.intersection(self.area));
        let damage: Vec<_> =
            within.map(|part| Rectangle::new(part.loc - self.area.loc, part.size)).collect();
        if self.lazy && damage.is_empty() {
            return Ok(None);
        }

        let picture = OffscreenBuffer::reuse(frame.framebuffer, renderer, size)?;
        picture.paint(renderer, elements, frame.background)?;
        shm::with_buffer_contents_mut(&self.buffer, |pool, length, data| {
            let (offset, stride) = (data.offset as usize, data.stride as usize);
            let length = length.checked_sub(offset).context("the buffer is outside its pool")?;
            // SAFETY: Smithay keeps the pool mapped and writable for this call, also if the
            // client truncates it, and `offset` was just seen to lie within it.
            unsafe { picture.read_raw(renderer, self.area, stride, pool.add(offset), length) }
        })??;
        Ok(Some(damage))
    }
}
