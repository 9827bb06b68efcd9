//! One connected display, and the way by which frames reach it.

use super::card::Card;
use super::connector::Connector;
use super::copier::Copier;
use super::flips::Flip;
use super::gamma::Gamma;
use super::gpu::Gpu;
use super::pipeline::{Buffers, Pipeline};
use crate::backend::Frame;
use anyhow::{Context, Result, anyhow, ensure};
use libc::dev_t;
use smithay::backend::allocator::Modifier;
use smithay::backend::renderer::sync::SyncPoint;
use smithay::output;
use smithay::reexports::drm::control::{Mode, crtc};
use std::{io, iter};

const NOT_OURS: &str = "another session has the displays";
/// After so many failed frames in a row, the display is set up afresh.
const MOST_FAILURES: u32 = 3;
/// How many modes are tried when a cable or a hub cannot carry the preferred one.
const MOST_MODES_TRIED: usize = 8;

pub struct DrmOutput {
    pub card: dev_t,
    pub connector: Connector,
    pub crtc: crtc::Handle,
    pub mode: Mode,
    pub gamma: Option<Gamma>,
    pub flip: Option<Flip>,
    /// How often a built-in panel has had no route since its last frame.
    pub refusals: u32,
    /// `None` while the display is off; the next frame then starts with a mode set.
    route: Option<Route>,
    /// Tiled and compressed buffers need bandwidth that several displays may not have together.
    plain_buffers: bool,
    failures: u32,
}

/// How far a frame has come.
pub enum Drawn {
    Unchanged,
    Submitted,
    /// It is to be submitted once the GPU has passed this fence.
    Unfinished(SyncPoint),
}

enum Route {
    Direct(Box<Pipeline>),
    Copied(Box<Copier>),
}

impl DrmOutput {
    /// In the best mode that the hardware accepts. Nothing shows before the first frame.
    pub fn new(
        card: &mut Card,
        gpu: &mut Gpu,
        connector: Connector,
        crtc: crtc::Handle,
    ) -> Result<Self> {
        let modes = connector.modes.clone();
        let mut drm_output = Self {
            card: card.id(),
            mode: *modes.first().context("it has no mode")?,
            gamma: Gamma::of(card.device.device_fd(), crtc),
            connector,
            crtc,
            flip: None,
            refusals: 0,
            route: None,
            plain_buffers: false,
            failures: 0,
        };
        drm_output.route = Some(first_success(modes.into_iter().take(MOST_MODES_TRIED), |mode| {
            drm_output.mode = mode;
            drm_output.find_route(card, gpu, mode)
        })?);
        Ok(drm_output)
    }

    pub fn has_route(&self) -> bool {
        self.route.is_some()
    }

    /// Finds a route in the present mode, or else in the best one that needs less bandwidth.
    pub fn step_down(&mut self, card: &mut Card, gpu: &mut Gpu) -> Result<()> {
        let lesser = self.connector.modes.iter().filter(|mode| mode.clock() < self.mode.clock());
        let (mode, route) = first_success(iter::once(&self.mode).chain(lesser), |mode| {
            Ok((*mode, self.find_route(card, gpu, *mode)?))
        })?;
        self.mode = mode;
        self.route = Some(route);
        Ok(())
    }

    /// The fastest that works.
    fn find_route(&self, card: &mut Card, gpu: &mut Gpu, mode: Mode) -> Result<Route> {
        let paired = gpu.is_paired_with(card);
        let lists_linear = gpu
            .renderer
            .egl_context()
            .dmabuf_render_formats()
            .iter()
            .any(|it| it.modifier == Modifier::Linear);
        let choices = [
            (paired && !self.plain_buffers, Some(Buffers::OfCard(None))),
            (paired, Some(Buffers::OfCard(Some(Modifier::Invalid)))),
            (!paired && lists_linear, Some(Buffers::OfGpu(Modifier::Linear))),
            (!paired, Some(Buffers::OfGpu(Modifier::Invalid))),
            (lists_linear, Some(Buffers::OfCard(Some(Modifier::Linear)))),
            (true, None),
        ];
        first_success(choices.into_iter().filter(|(applies, _)| *applies), |(_, buffers)| {
            let connectors = [self.connector.info.handle()];
            let surface = card.device.create_surface(self.crtc, mode, &connectors)?;
            Ok(match buffers {
                Some(it) => Route::Direct(Box::new(Pipeline::new(surface, card, gpu, it)?)),
                None => {
                    let copier = Copier::new(surface)?;
                    tracing::info!(
                        "frames for {} are copied, which is slow",
                        self.connector.name()
                    );
                    Route::Copied(Box::new(copier))
                }
            })
        })
    }

    pub fn draw(&mut self, card: &mut Card, gpu: &mut Gpu, frame: &Frame) -> Result<Drawn> {
        let route = self.route.take().map_or_else(|| self.find_route(card, gpu, self.mode), Ok)?;
        if let Some(gamma) = &mut self.gamma {
            gamma.load();
        }
        let drawn = match self.route.insert(route) {
            Route::Direct(pipeline) => pipeline.draw(gpu, frame),
            Route::Copied(copier) => copier.draw(gpu, frame),
        };
        drawn.map_err(|error| self.count_failure(card, error))
    }

    /// For a frame that was [`Drawn::Unfinished`].
    pub fn submit(&mut self, card: &Card, gpu: &mut Gpu) -> Result<()> {
        let submitted = match self.route.as_mut().context("the display is off")? {
            Route::Direct(pipeline) => pipeline.submit(),
            Route::Copied(copier) => copier.submit(gpu),
        };
        submitted.map_err(|error| self.count_failure(card, error))
    }

    fn count_failure(&mut self, card: &Card, error: anyhow::Error) -> anyhow::Error {
        // The seat takes the device a moment before it says so, and a failed test hides its cause.
        if is_denied(&error) || !card.is_ours() {
            return anyhow!(NOT_OURS);
        }
        self.failures += 1;
        if self.failures >= MOST_FAILURES {
            self.route = None;
            self.failures = 0;
            self.plain_buffers = true;
        }
        error
    }

    pub fn flipped(&mut self) {
        self.failures = 0;
        self.refusals = 0;
        if let Some(Route::Direct(pipeline)) = &mut self.route {
            pipeline.flipped();
        }
    }

    /// Smithay disables the CRTC when its surface is dropped.
    pub fn switch_off(&mut self) {
        self.flip = None;
        self.route = None;
        // Some hardware forgets its table when it is powered down.
        if let Some(gamma) = &mut self.gamma {
            gamma.mark_lost();
        }
    }

    pub fn set_mode(&mut self, card: &mut Card, gpu: &mut Gpu, wish: output::Mode) -> Result<()> {
        // After a step down, the list may hold a twin of this mode whose timings were refused.
        if output::Mode::from(self.mode) == wish {
            return Ok(());
        }
        let listed = self.connector.modes.iter().find(|mode| output::Mode::from(**mode) == wish);
        let mode = *listed.context("the display has no such mode")?;
        ensure!(card.device.is_active(), NOT_OURS);
        match &mut self.route {
            Some(Route::Direct(pipeline)) => pipeline.set_mode(mode)?,
            _ => {
                self.route = None;
                self.route = Some(self.find_route(card, gpu, mode)?);
            }
        }
        self.mode = mode;
        Ok(())
    }
}

fn is_denied(error: &anyhow::Error) -> bool {
    let cause = error.root_cause().downcast_ref::<io::Error>();
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::PermissionDenied)
}

/// The first result that is no error, else the first error, which is the most telling.
fn first_success<C, T>(
    choices: impl Iterator<Item = C>,
    mut attempt: impl FnMut(C) -> Result<T>,
) -> Result<T> {
    let mut first_error = None;
    for choice in choices {
        match attempt(choice) {
            Ok(done) => return Ok(done),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.unwrap_or_else(|| anyhow!("there is nothing to try")))
}
