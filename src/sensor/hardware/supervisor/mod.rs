//! Keeps the right source running as devices, the proxy, the config and demand come and go.

mod describe;

use super::running::{Running, hear};
use super::sampler::{self, Health, LatestReading};
use super::{Board, Report, hinge, proxy};
use crate::rotation::Rotation;
use crate::sensor::iio::{Access, Device, Fault, Survey};
use crate::sensor::task::{Ended, Task};
use crate::sensor::{SensorConfig, SourceKind, judge};
use calloop::channel::{self, Channel, Sender};
use calloop::generic::Generic;
use calloop::{EventLoop, Interest, Mode, PostAction};
use std::sync::mpsc;

pub(super) enum Event {
    Wanted(bool),
    HingeWanted(bool),
    HingePaused(bool),
    LaptopRotation(Rotation),
    Configured(SensorConfig),
    Resumed,
    Stop,
    Sampler(u64, Report<Health>),
    Proxy(u64, Report<proxy::State>),
    Hinge(u64, Report<Option<bool>>),
}

struct Supervisor {
    kind: SourceKind,
    config: SensorConfig,
    board: Board,
    events: Sender<Event>,
    wanted: bool,
    hinge_wanted: bool,
    hinge_paused: bool,
    /// The answer that holds during the pause.
    paused_mode: Option<bool>,
    laptop: Rotation,
    stopped: bool,
    serial: u64,
    survey: Survey,
    /// The buffer is taken or reserved, and there is nobody else to ask.
    adopts: bool,
    /// As it last answered; until it has, it might.
    proxy_has_sensor: bool,
    latest: LatestReading,
    sampler: Option<Running<sampler::Setup, mpsc::Sender<()>, Health>>,
    last_sampler: Option<Ended>,
    proxy: Option<Running<proxy::Setup, async_channel::Sender<()>, proxy::State>>,
    hinge: Option<Running<hinge::Setup, mpsc::Sender<()>, Option<bool>>>,
    last_hinge: Option<Ended>,
}

pub(super) fn run(
    kind: SourceKind,
    config: SensorConfig,
    board: Board,
    sender: Sender<Event>,
    events: Channel<Event>,
) -> calloop::Result<()> {
    let mut event_loop = EventLoop::<Supervisor>::try_new()?;
    let handle = event_loop.handle();
    handle.insert_source(events, |event, _, supervisor| {
        if let channel::Event::Msg(event) = event {
            supervisor.handle(event);
        }
    })?;
    // Listening before the first survey leaves no gap for a device to arrive in.
    match udev::MonitorBuilder::new().and_then(|m| m.match_subsystem("iio")?.listen()) {
        Ok(monitor) => {
            let source = Generic::new(monitor, Interest::READ, Mode::Level);
            handle.insert_source(source, |_, monitor, supervisor| {
                monitor.iter().for_each(|event| supervisor.hear_udev(&event));
                Ok(PostAction::Continue)
            })?;
        }
        Err(error) => tracing::warn!("sensors that arrive later will be missed: udev: {error}"),
    }
    let mut supervisor = Supervisor {
        kind,
        config,
        board,
        events: sender,
        wanted: false,
        hinge_wanted: false,
        hinge_paused: false,
        paused_mode: None,
        laptop: Rotation::Normal,
        stopped: false,
        serial: 0,
        survey: Survey::default(),
        adopts: false,
        proxy_has_sensor: true,
        latest: LatestReading::default(),
        sampler: None,
        last_sampler: None,
        proxy: None,
        hinge: None,
        last_hinge: None,
    };
    supervisor.survey();
    while !supervisor.stopped {
        supervisor.arrange();
        event_loop.dispatch(None, &mut supervisor)?;
    }
    supervisor.stop_sampler();
    supervisor.stop_hinge();
    let proxy = supervisor.proxy.map(|proxy| proxy.task.stop());
    [supervisor.last_sampler, supervisor.last_hinge, proxy]
        .into_iter()
        .flatten()
        .for_each(Ended::wait_briefly);
    Ok(())
}

impl Supervisor {
    fn handle(&mut self, event: Event) {
        match event {
            Event::Wanted(wanted) => {
                self.wanted = wanted;
                self.start_over();
            }
            Event::HingeWanted(wanted) => self.hinge_wanted = wanted,
            Event::HingePaused(paused) => self.hinge_paused = paused,
            Event::LaptopRotation(rotation) => self.laptop = rotation,
            Event::Configured(config) => {
                self.config = config;
                self.survey();
            }
            Event::Resumed => self.start_over(),
            Event::Stop => self.stopped = true,
            // They would come seconds after the proxy's, and undo them.
            Event::Sampler(_, Report::Decision(_)) if self.prefers_proxy() => {}
            Event::Sampler(serial, report) => hear(&mut self.sampler, serial, report, &self.board),
            Event::Proxy(serial, report) => hear(&mut self.proxy, serial, report, &self.board),
            Event::Hinge(serial, report) => hear(&mut self.hinge, serial, report, &self.board),
        }
    }

    fn hear_udev(&mut self, event: &udev::Event) {
        // It may have been replaced under the same name, which looks like no change.
        if self.survey.chosen().is_ok_and(|device| device.syspath == event.syspath()) {
            self.stop_sampler();
            self.adopts = false;
        }
        self.survey();
    }

    fn start_over(&mut self) {
        self.stop_sampler();
        self.proxy = None;
        self.adopts = false;
        self.survey();
    }

    fn survey(&mut self) {
        if self.kind != SourceKind::Proxy {
            self.survey = Survey::take(&self.config);
        }
    }

    /// Starts and stops threads to match what is wanted and what works.
    fn arrange(&mut self) {
        self.settle_access();
        self.arrange_hinge();
        self.arrange_sampler();
        self.arrange_proxy();
        if let Some((kind, description)) = self.describe() {
            self.board.describe(kind, description);
        }
    }

    fn settle_access(&mut self) {
        let state = self.proxy.as_ref().and_then(|proxy| proxy.state.as_ref());
        let has_sensor = state.map(proxy::State::may_have_sensor);
        if has_sensor == Some(true) && !self.proxy_has_sensor {
            self.adopts = false;
        }
        self.proxy_has_sensor = has_sensor.unwrap_or(self.proxy_has_sensor);
        let is_taken = matches!(self.fault(), Some(Fault::Busy | Fault::Reserved));
        self.adopts |= is_taken && (has_sensor == Some(false) || self.kind == SourceKind::Iio);
    }

    fn arrange_sampler(&mut self) {
        let for_hinge = self.hinge.as_ref().is_some_and(|hinge| hinge.setup.needs_sampler());
        let device = if self.wanted || for_hinge { self.survey.chosen().ok() } else { None };
        let setup = device.map(|device| self.sampler_setup(device));
        if setup.as_ref() == self.sampler.as_ref().map(|sampler| &sampler.setup) {
            return;
        }
        // A device that has failed counts as failing until it is seen to work.
        let same_device = self.sampler.as_ref().zip(setup.as_ref());
        let same_device = same_device.is_some_and(|(old, new)| old.setup.device == new.device);
        let state = if same_device { self.fault().cloned().map(Health::Failing) } else { None };
        self.stop_sampler();
        let Some(setup) = setup else { return };
        let serial = self.next_serial();
        let events = self.events.clone();
        let previous = self.last_sampler.take();
        let (stop, stopped) = mpsc::channel();
        let its_setup = setup.clone();
        let latest = self.latest.clone();
        let task = Task::spawn("sensor-iio", stop, move || {
            // The previous thread may still hold the buffer.
            previous.into_iter().for_each(Ended::wait_briefly);
            sampler::run(its_setup, &latest, &stopped, |r| {
                let _ = events.send(Event::Sampler(serial, r));
            });
        });
        self.sampler = Some(Running { serial, setup, task, state });
    }

    fn sampler_setup(&self, device: &Device) -> sampler::Setup {
        // The node opens only once, and the proxy switches the buffer on and off as it pleases.
        let access = match device.buffer_is_proxys && self.proxy_has_sensor {
            _ if self.adopts => Access::Adopt,
            true => Access::Share,
            false => Access::Buffer,
        };
        let turned = |device: &Device| device.clone().turned(self.config.offset);
        sampler::Setup {
            device: turned(device),
            gyroscope: if self.wanted { self.survey.gyroscope.as_ref().map(turned) } else { None },
            access,
            sensitivity: self.config.sensitivity,
        }
    }

    fn arrange_hinge(&mut self) {
        let source =
            if self.hinge_wanted { self.survey.hinge().and_then(Result::ok) } else { None };
        let setup = source.map(|source| hinge::Setup::new(source, self.config.offset, self.laptop));
        let tablet_mode =
            self.hinge.as_ref().map_or(self.paused_mode, |hinge| hinge.state.flatten());
        self.paused_mode = if setup.is_some() { tablet_mode } else { None };
        self.board.set_tablet_mode(self.paused_mode);
        let setup = if self.hinge_paused { None } else { setup };
        if setup.as_ref() == self.hinge.as_ref().map(|hinge| &hinge.setup) {
            return;
        }
        self.stop_hinge();
        let Some(setup) = setup else { return };
        let serial = self.next_serial();
        let events = self.events.clone();
        let previous = self.last_hinge.take();
        let (stop, stopped) = mpsc::channel();
        let its_setup = setup.clone();
        let latest = self.latest.clone();
        let task = Task::spawn("sensor-hinge", stop, move || {
            previous.into_iter().for_each(Ended::wait_briefly);
            hinge::run(its_setup, tablet_mode, &latest, &stopped, |tablet_mode| {
                let _ = events.send(Event::Hinge(serial, Report::State(tablet_mode)));
            });
        });
        self.hinge = Some(Running { serial, setup, task, state: Some(tablet_mode) });
    }

    fn arrange_proxy(&mut self) {
        let falls_short = self.survey.chosen().is_err() || self.fault().is_some() || self.is_slow();
        let needed = self.kind != SourceKind::Iio && falls_short;
        let is_rival = self.survey.chosen().is_ok_and(|device| device.buffer_is_proxys);
        let setup = (needed || is_rival).then(|| proxy::Setup {
            claim: self.wanted && needed,
            wait: judge::extra_wait(self.config.sensitivity),
            offset: self.config.offset.quarters(),
        });
        if setup == self.proxy.as_ref().map(|proxy| proxy.setup) {
            return;
        }
        self.proxy = setup.map(|setup| {
            let serial = self.next_serial();
            let events = self.events.clone();
            let (stop, stopped) = async_channel::bounded(1);
            let task = Task::spawn_on_bus(stop, async move || {
                let report = |report| {
                    let _ = events.send(Event::Proxy(serial, report));
                };
                proxy::run(setup, &stopped, report).await;
            });
            Running { serial, setup, task, state: None }
        });
    }

    fn stop_sampler(&mut self) {
        if let Some(sampler) = self.sampler.take() {
            self.last_sampler = Some(sampler.task.stop());
        }
    }

    fn stop_hinge(&mut self) {
        if let Some(hinge) = self.hinge.take() {
            self.last_hinge = Some(hinge.task.stop());
        }
    }

    fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    fn fault(&self) -> Option<&Fault> {
        match &self.sampler.as_ref()?.state {
            Some(Health::Failing(fault)) => Some(fault),
            _ => None,
        }
    }

    fn is_slow(&self) -> bool {
        self.sampler.as_ref().is_some_and(|sampler| sampler.state == Some(Health::Slow))
    }

    /// Whether the proxy stands in for a device that works, but slowly.
    fn prefers_proxy(&self) -> bool {
        let proxy = self.proxy.as_ref().and_then(|proxy| proxy.state.as_ref());
        self.is_slow() && proxy == Some(&proxy::State::Claimed)
    }
}
