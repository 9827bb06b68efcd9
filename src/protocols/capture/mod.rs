//! The captures that wait for a frame, of both capture protocols.

mod copy;

pub use copy::{DmabufTargets, suits};

use crate::compositor::State;
use crate::config::values::Colour;
use crate::render::element::{Element, Pixels};
use crate::render::offscreen::OffscreenBuffer;
use crate::render::readback::Readback;
use crate::shell::Shell;
use crate::shell::geometry::OutputGeometry;
use crate::shell::output::OutputId;
use crate::shell::window::WindowId;
use crate::util::clock::{Clock, Wakeup};
use anyhow::{Context, Result};
use smithay::backend::renderer::damage::OutputDamageTracker;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::reexports::wayland_server::protocol::wl_buffer::WlBuffer;
use smithay::utils::{Physical, Rectangle, Size, Transform};
use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// More than this many at once from one object, and the newest fail.
const MOST_PENDING: usize = 16;
/// Read-backs under way for all clients together. Each holds a frame's worth of memory.
const MOST_IN_FLIGHT: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Output(OutputId),
    Window(WindowId),
}

impl Source {
    /// The output with whose frames it is captured, and its own picture's geometry. `None` once it
    /// has gone.
    pub fn locate(self, shell: &Shell) -> Option<(OutputId, OutputGeometry)> {
        match self {
            Self::Output(id) => Some((id, shell.output(id).filter(|it| it.is_enabled())?.geometry)),
            Self::Window(id) => {
                let window = shell.window(id).filter(|window| window.is_mapped())?;
                let scale = shell.output(window.output())?.geometry.scale;
                Some((
                    window.output(),
                    OutputGeometry::around(window.toplevel().geometry().size, scale),
                ))
            }
        }
    }
}

/// One frame of a source.
pub struct Picture<'a> {
    pub source: Source,
    pub geometry: OutputGeometry,
    /// The very ones that go to the panel, topmost first.
    pub elements: &'a [Element],
    /// How many of the first are the cursor.
    pub cursors: usize,
    pub background: Colour,
    /// Counts the output's frames.
    pub number: u64,
}

/// What one client has been given of each source, to tell it what has changed since.
pub type Seen = Arc<Mutex<HashMap<Source, Given>>>;

pub struct Given {
    size: Size<i32, Physical>,
    background: Colour,
    tracker: OutputDamageTracker,
    number: u64,
}

#[derive(Debug, Clone, Copy)]
pub enum Failure {
    Gone,
    Resized,
    Other,
}

pub trait Reply {
    fn is_wanted(&self) -> bool;
    /// `damage` is within the captured area.
    fn ready(&self, transform: Transform, damage: &[Pixels], time: Duration);
    fn failed(&self, failure: Failure);
}

pub struct Capture {
    pub source: Source,
    /// The source's, when the client chose its buffer.
    pub size: Size<i32, Physical>,
    pub area: Pixels,
    pub with_cursor: bool,
    /// Wait until something has changed.
    pub lazy: bool,
    pub seen: Seen,
    pub buffer: WlBuffer,
    pub reply: Box<dyn Reply>,
}

/// The three words in which both protocols send a time.
pub fn timestamp(time: Duration) -> (u32, u32, u32) {
    ((time.as_secs() >> 32) as u32, time.as_secs() as u32, time.subsec_nanos())
}

#[derive(Default)]
pub struct Captures {
    /// While their output is off, they go on waiting.
    waiting: Vec<Capture>,
    /// Oldest first, as the GPU finishes them.
    in_flight: VecDeque<InFlight>,
}

struct Taken {
    damage: Vec<Pixels>,
    /// Unless the client's buffer is already filled.
    readback: Option<Readback>,
}

struct InFlight {
    capture: Capture,
    readback: Readback,
    transform: Transform,
    damage: Vec<Pixels>,
    time: Duration,
}

pub(super) fn queue(state: &mut State, capture: Capture) {
    let pending = &mut state.protocols.captures.waiting;
    let own =
        pending.iter().filter(|it| Arc::ptr_eq(&it.seen, &capture.seen) && it.reply.is_wanted());
    if own.count() >= MOST_PENDING {
        return capture.reply.failed(Failure::Other);
    }
    if let Some((output, _)) = capture.source.locate(&state.shell) {
        state.redraws.queue(output);
    }
    pending.push(capture);
}

impl Captures {
    /// Fails those whose source has gone or has another size.
    pub(super) fn refresh(&mut self, shell: &Shell) {
        self.waiting.retain(|capture| {
            let failure = match capture.source.locate(shell) {
                None => Failure::Gone,
                Some((_, geometry)) if geometry.size != capture.size => Failure::Resized,
                Some(_) => return capture.reply.is_wanted(),
            };
            capture.reply.failed(failure);
            false
        });
    }

    pub fn awaits(&self, source: Source) -> bool {
        self.waiting.iter().any(|capture| capture.source == source)
    }

    pub fn serve(
        &mut self,
        picture: &Picture,
        framebuffer: &mut Option<OffscreenBuffer>,
        renderer: &mut GlesRenderer,
        clock: Clock,
    ) {
        self.serve_where(|_| true, picture, framebuffer, renderer, clock);
    }

    /// Serves, from a frame that is already drawn, those who had the one before it. A recorder
    /// that asks a moment late would otherwise get every second frame of a turn.
    pub fn serve_latecomers(
        &mut self,
        picture: &Picture,
        framebuffer: &mut Option<OffscreenBuffer>,
        renderer: &mut GlesRenderer,
        clock: Clock,
    ) {
        let had_the_last = |capture: &Capture| {
            let seen = capture.seen.lock().ok();
            seen.is_some_and(|seen| {
                seen.get(&picture.source).is_some_and(|it| it.number + 1 == picture.number)
            })
        };
        self.serve_where(had_the_last, picture, framebuffer, renderer, clock);
    }

    fn serve_where(
        &mut self,
        is_due: impl Fn(&Capture) -> bool,
        picture: &Picture,
        framebuffer: &mut Option<OffscreenBuffer>,
        renderer: &mut GlesRenderer,
        clock: Clock,
    ) {
        for capture in std::mem::take(&mut self.waiting) {
            if capture.source != picture.source || !is_due(&capture) || self.is_full() {
                self.waiting.push(capture);
                continue;
            }
            let transform = picture.geometry.transform();
            match capture.take(picture, framebuffer, renderer, clock.now()) {
                Ok(None) => self.waiting.push(capture),
                Ok(Some(Taken { damage, readback: None })) => {
                    capture.reply.ready(transform, &damage, clock.now());
                }
                Ok(Some(Taken { damage, readback: Some(readback) })) => {
                    let time = clock.now();
                    self.in_flight.push_back(InFlight {
                        capture,
                        readback,
                        transform,
                        damage,
                        time,
                    });
                }
                Err(error) => capture.fail(&error),
            }
        }
    }

    /// Whether further captures must wait until some are delivered.
    pub fn is_full(&self) -> bool {
        self.in_flight.len() >= MOST_IN_FLIGHT
    }

    /// Gives clients what the GPU has finished reading back.
    pub fn deliver(&mut self, renderer: &mut GlesRenderer, now: Duration, wakeup: &mut Wakeup) {
        while self.in_flight.front_mut().is_some_and(|it| it.readback.poll(renderer, now, wakeup)) {
            let wanted = self.in_flight.pop_front().filter(|it| it.capture.reply.is_wanted());
            let Some(InFlight { capture, readback, transform, damage, time }) = wanted else {
                continue;
            };
            match readback.bytes(renderer).and_then(|it| copy::into_memory(it, &capture.buffer)) {
                Ok(()) => capture.reply.ready(transform, &damage, time),
                Err(error) => capture.fail(&error),
            }
        }
    }
}

impl Capture {
    fn fail(&self, error: &anyhow::Error) {
        tracing::debug!("a capture failed: {error:#}");
        // The next try must not count this damage as given.
        if let Ok(mut seen) = self.seen.lock() {
            seen.remove(&self.source);
        }
        self.reply.failed(Failure::Other);
    }

    /// `None` if the capture goes on waiting for a change.
    fn take(
        &self,
        picture: &Picture,
        framebuffer: &mut Option<OffscreenBuffer>,
        renderer: &mut GlesRenderer,
        now: Duration,
    ) -> Result<Option<Taken>> {
        let elements = &picture.elements[if self.with_cursor { 0 } else { picture.cursors }..];
        let size = picture.geometry.size;
        let background = picture.background;
        let mut seen = self.seen.lock().ok().context("poisoned")?;
        seen.retain(|source, it| {
            *source != self.source || (it.size, it.background) == (size, background)
        });
        let given = seen.entry(self.source).or_insert_with(|| {
            let tracker = OutputDamageTracker::new(size, 1.0, Transform::Normal);
            Given { size, background, tracker, number: 0 }
        });
        given.number = picture.number;
        let changed = given.tracker.damage_output(1, elements)?.0.into_iter().flatten();
        let within = changed.filter_map(|part| part.intersection(self.area));
        let damage: Vec<_> =
            within.map(|part| Rectangle::new(part.loc - self.area.loc, part.size)).collect();
        if self.lazy && damage.is_empty() {
            return Ok(None);
        }
        let painted = OffscreenBuffer::reuse(framebuffer, renderer, size)?;
        painted.paint(renderer, elements, background)?;
        let readback = copy::into_buffer(renderer, painted, self.area, &self.buffer, now)?;
        Ok(Some(Taken { damage, readback }))
    }
}
