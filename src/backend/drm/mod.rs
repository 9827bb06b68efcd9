//! A session on real hardware: a seat, DRM devices with their displays, and libinput.

mod card;
mod connector;
mod context;
mod copier;
mod edid;
mod flips;
mod gamma;
mod gpu;
mod hotplug;
pub mod input;
mod output;
mod pipeline;
mod renewal;
mod scanout;
mod seat;
mod sleep;
pub mod survey;

use super::{Backend, Frame, Presented};
use crate::compositor::State;
use crate::config::Config;
use crate::shell::output::OutputId;
use anyhow::{Context, Result, anyhow};
use calloop::LoopHandle;
use calloop::timer::{TimeoutAction, Timer};
use card::Card;
use gpu::Gpu;
use libc::dev_t;
use output::DrmOutput;
use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::backend::drm::DrmDeviceNotifier;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::backend::session::Session;
use smithay::backend::session::libseat::{LibSeatSession, LibSeatSessionNotifier};
use smithay::backend::udev::UdevBackend;
use smithay::input::keyboard::LedState;
use smithay::output::Mode;
use std::collections::BTreeMap;
use std::time::Duration;

/// The fields drop in order: displays go dark before their cards are handed back.
pub struct Drm {
    outputs: BTreeMap<OutputId, DrmOutput>,
    gpu: Gpu,
    cards: BTreeMap<dev_t, Card>,
    devices: input::Devices,
    session: LibSeatSession,
    /// Devices have come or gone since the renderer was chosen.
    have_devices_changed: bool,
    /// Another look at a built-in panel that could not be set up.
    next_rescan: Option<Registered>,
    /// The end of a switch to another terminal, whether or not it came about.
    leaving: Option<Registered>,
    /// Set by [`Self::start`].
    event_loop: Option<LoopHandle<'static, State>>,
}

/// What [`Drm::open`] leaves for the event loop, which does not exist yet.
pub struct Sources {
    seat: LibSeatSessionNotifier,
    udev: UdevBackend,
    flips: Vec<(dev_t, DrmDeviceNotifier)>,
}

impl Drm {
    /// Takes the seat and its DRM devices, and starts a renderer.
    pub fn open() -> Result<(Self, Sources)> {
        let (session, seat) = seat::take()?;
        // Listening first, so that no device can slip in unseen.
        let udev = UdevBackend::new(session.seat()).context("cannot listen to udev")?;
        let (cards, notifiers): (Vec<_>, Vec<_>) = card::open_all(&session)?.into_iter().unzip();
        let flips = cards.iter().map(Card::id).zip(notifiers).collect();
        let gpu = Gpu::choose(cards.iter(), &session.seat())?;
        gpu.announce();
        let drm = Self {
            outputs: BTreeMap::new(),
            gpu,
            cards: cards.into_iter().map(|card| (card.id(), card)).collect(),
            devices: input::Devices::new(&session)?,
            session,
            have_devices_changed: false,
            next_rescan: None,
            leaving: None,
            event_loop: None,
        };
        Ok((drm, Sources { seat, udev, flips }))
    }

    /// Adds the outputs and reads the switches, so that the first frame is already right.
    pub fn start(state: &mut State, sources: Sources) -> Result<()> {
        let event_loop = state.event_loop.clone();
        let drm = state.backend_as::<Self>().context("the backend is not DRM")?;
        drm.event_loop = Some(event_loop.clone());
        for (id, notifier) in sources.flips {
            drm.watch_flips(id, notifier)?;
        }
        event_loop
            .insert_source(sources.seat, |event, _, state| seat::changed(state, event))
            .map_err(|error| anyhow!("cannot watch the seat: {}", error.error))?;
        event_loop
            .insert_source(sources.udev, |event, _, state| hotplug::changed(state, event))
            .map_err(|error| anyhow!("cannot watch udev: {}", error.error))?;
        if let Err(error) = sleep::watch(&event_loop) {
            tracing::warn!("waking from sleep will go unnoticed: {error:#}");
        }
        hotplug::rescan_connectors(state);
        if state.shell.outputs().is_empty() {
            tracing::warn!("no display is connected; waiting for one");
        }
        tracing::debug!("hardware: {}", serde_json::json!(survey::survey().ok()));
        input::start(state)
    }

    fn drm_output(&mut self, id: OutputId) -> Result<(&mut DrmOutput, &mut Card, &mut Gpu)> {
        let drm_output = self.outputs.get_mut(&id).context("the display has gone")?;
        let card = self.cards.get_mut(&drm_output.card).context("the device has gone")?;
        Ok((drm_output, card, &mut self.gpu))
    }

    fn event_loop(&self) -> Result<LoopHandle<'static, State>> {
        self.event_loop.clone().context("the backend has not started")
    }

    fn after(&self, delay: Duration, action: impl Fn(&mut State) + 'static) -> Result<Registered> {
        let event_loop = self.event_loop()?;
        let token = event_loop.insert_source(Timer::from_duration(delay), move |_, _, state| {
            action(state);
            TimeoutAction::Drop
        });
        Ok(Registered(event_loop, token.map_err(|error| error.error)?))
    }

    fn gammas(&mut self) -> impl Iterator<Item = &mut gamma::Gamma> {
        self.outputs.values_mut().filter_map(|drm_output| drm_output.gamma.as_mut())
    }

    fn queue_redraw(&self, id: OutputId) {
        if let Some(event_loop) = &self.event_loop {
            event_loop.insert_idle(move |state| state.redraws.queue(id));
        }
    }
}

impl Backend for Drm {
    fn renderer(&mut self) -> &mut GlesRenderer {
        &mut self.gpu.renderer
    }

    fn present(&mut self, frame: Frame) -> Result<Presented> {
        self.send_frame(frame)
    }

    fn is_active(&self) -> bool {
        self.session.is_active()
    }

    fn takes_any_mode(&self) -> bool {
        false
    }

    fn set_mode(&mut self, id: OutputId, mode: Mode) -> Result<()> {
        // Even a refused mode may have switched the display off.
        self.queue_redraw(id);
        let (drm_output, card, gpu) = self.drm_output(id)?;
        drm_output.set_mode(card, gpu, mode)
    }

    fn blank(&mut self, id: OutputId) {
        self.outputs.entry(id).and_modify(DrmOutput::switch_off);
    }

    fn switch_vt(&mut self, number: i32) -> Result<()> {
        seat::switch_vt(self, number)
    }

    fn reconfigure(&mut self, config: &Config) {
        self.devices.reconfigure(config);
    }

    fn set_leds(&mut self, leds: LedState) {
        self.devices.set_leds(leds);
    }

    fn gamma_entries(&self, id: OutputId) -> Option<usize> {
        self.outputs.get(&id)?.gamma.as_ref().map(gamma::Gamma::entries)
    }

    fn set_gamma(&mut self, id: OutputId, ramps: Option<Vec<u16>>) -> Result<()> {
        let (drm_output, ..) = self.drm_output(id)?;
        drm_output.gamma.as_mut().context("this output has no gamma table")?.set(ramps)?;
        // Loading a table waits for the display, so a burst of them is loaded once, with a frame.
        self.queue_redraw(id);
        Ok(())
    }

    fn render_device(&mut self) -> Option<dev_t> {
        self.gpu.render_node.map(|node| node.dev_id())
    }

    fn knows_when_frames_finish(&self) -> bool {
        true
    }

    fn imported(&mut self, dmabuf: &Dmabuf) {
        // Smithay scans out only buffers that are known to work on the device.
        dmabuf.set_node(self.gpu.node());
    }
}

/// An event source that leaves the loop when this is dropped.
struct Registered(LoopHandle<'static, State>, calloop::RegistrationToken);

impl Drop for Registered {
    fn drop(&mut self) {
        self.0.remove(self.1);
    }
}
