//! Keeps the right source running as devices, the proxy, the config and demand come and go.

use super::sampler::{self, Health};
use super::{Board, Report, proxy};
use crate::sensor::iio::{Access, Device, Fault, Survey};
use crate::sensor::task::{Ended, Task};
use crate::sensor::{SensorConfig, SourceKind, judge};
use calloop::channel::{self, Channel, Sender};
use calloop::generic::Generic;
use calloop::{EventLoop, Interest, Mode, PostAction};
use std::sync::mpsc;

const SLOW: &str = "is polled too slowly; upright's udev rule lets it raise the rate";

pub(super) enum Event {
    Wanted(bool),
    Configured(SensorConfig),
    Resumed,
    Stop,
    /// Reports carry their thread's serial, so that one still ending is not heard.
    Sampler(u64, Report<Health>),
    Proxy(u64, Report<proxy::State>),
}

/// A source's thread, with what it was started for and what it last said.
struct Running<Setup, Stop, State> {
    serial: u64,
    setup: Setup,
    task: Task<Stop>,
    state: Option<State>,
}

struct Supervisor {
    kind: SourceKind,
    config: SensorConfig,
    board: Board,
    events: Sender<Event>,
    wanted: bool,
    stopped: bool,
    serial: u64,
    device: Result<Device, String>,
    access: Access,
    sampler: Option<Running<sampler::Setup, mpsc::Sender<()>, Health>>,
    last_sampler: Option<Ended>,
    proxy: Option<Running<proxy::Setup, async_channel::Sender<()>, proxy::State>>,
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
        stopped: false,
        serial: 0,
        device: Err(String::new()),
        access: Access::Buffer,
        sampler: None,
        last_sampler: None,
        proxy: None,
    };
    supervisor.survey();
    while !supervisor.stopped {
        supervisor.arrange();
        event_loop.dispatch(None, &mut supervisor)?;
    }
    supervisor.stop_sampler();
    let proxy = supervisor.proxy.map(|proxy| proxy.task.stop());
    supervisor.last_sampler.into_iter().chain(proxy).for_each(Ended::wait_briefly);
    Ok(())
}

impl Supervisor {
    fn handle(&mut self, event: Event) {
        match event {
            Event::Wanted(wanted) => {
                self.wanted = wanted;
                self.start_over();
            }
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
        }
    }

    fn hear_udev(&mut self, event: &udev::Event) {
        // It may have been replaced under the same name, which looks like no change.
        if self.device.as_ref().is_ok_and(|device| device.syspath == event.syspath()) {
            self.stop_sampler();
            self.access = Access::Buffer;
        }
        self.survey();
    }

    fn start_over(&mut self) {
        self.stop_sampler();
        self.proxy = None;
        self.access = Access::Buffer;
        self.survey();
    }

    fn survey(&mut self) {
        if self.kind != SourceKind::Proxy {
            self.device = Survey::take(&self.config).chosen().cloned();
        }
    }

    /// Starts and stops threads to match what is wanted and what works.
    fn arrange(&mut self) {
        let proxy = self.proxy.as_ref().and_then(|proxy| proxy.state.as_ref());
        let no_proxy = matches!(proxy, Some(proxy::State::Absent | proxy::State::NoBus(_)));
        if self.fault() == Some(&Fault::Busy) && (no_proxy || self.kind == SourceKind::Iio) {
            self.access = Access::Adopt;
        }
        self.arrange_sampler();
        self.arrange_proxy();
        if let Some((kind, description)) = self.describe() {
            self.board.describe(kind, description);
        }
    }

    fn arrange_sampler(&mut self) {
        let setup = self.device.clone().ok().filter(|_| self.wanted).map(|mut device| {
            device.mount_matrix = device.mount_matrix.turned(self.config.offset);
            sampler::Setup { device, access: self.access, sensitivity: self.config.sensitivity }
        });
        if setup.as_ref() == self.sampler.as_ref().map(|sampler| &sampler.setup) {
            return;
        }
        // A device that has failed counts as failing until it is seen to work.
        let same_device = self.sampler.as_ref().zip(setup.as_ref());
        let same_device = same_device.is_some_and(|(old, new)| old.setup.device == new.device);
        let state = self.fault().cloned().filter(|_| same_device).map(Health::Failing);
        self.stop_sampler();
        let Some(setup) = setup else { return };
        let (serial, events, previous) =
            (self.next_serial(), self.events.clone(), self.last_sampler.take());
        let ((stop, stopped), its_setup) = (mpsc::channel(), setup.clone());
        let task = Task::spawn("sensor-iio", stop, move || {
            // The previous thread may still hold the buffer.
            previous.into_iter().for_each(Ended::wait_briefly);
            sampler::run(its_setup, &stopped, |r| {
                let _ = events.send(Event::Sampler(serial, r));
            });
        });
        self.sampler = Some(Running { serial, setup, task, state });
    }

    fn arrange_proxy(&mut self) {
        let falls_short = self.device.is_err() || self.fault().is_some() || self.is_slow();
        let needed = self.kind != SourceKind::Iio && falls_short;
        let setup = needed.then(|| proxy::Setup {
            claim: self.wanted,
            wait: judge::extra_wait(self.config.sensitivity),
            offset: self.config.offset.quarters(),
        });
        if setup == self.proxy.as_ref().map(|proxy| proxy.setup) {
            return;
        }
        self.proxy = setup.map(|setup| {
            let (serial, events) = (self.next_serial(), self.events.clone());
            let (stop, stopped) = async_channel::bounded(1);
            let task = Task::spawn("sensor-proxy", stop, move || {
                proxy::run(setup, &stopped, |r| {
                    let _ = events.send(Event::Proxy(serial, r));
                });
            });
            Running { serial, setup, task, state: None }
        });
    }

    fn stop_sampler(&mut self) {
        if let Some(sampler) = self.sampler.take() {
            self.last_sampler = Some(sampler.task.stop());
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

    /// `None` while the proxy has yet to answer.
    fn describe(&self) -> Option<(SourceKind, String)> {
        let iio = self.device.as_ref().map_err(String::clone).and_then(|device| {
            let how = match self.sampler.as_ref().map(|sampler| &sampler.state) {
                None => "asleep",
                Some(None) => "starting",
                Some(Some(Health::Polled)) => "polled",
                Some(Some(Health::Buffered)) => "buffered",
                Some(Some(Health::Slow)) => {
                    let slow = format!("{} {SLOW}", device.title());
                    return if self.prefers_proxy() { Err(slow) } else { Ok(slow) };
                }
                Some(Some(Health::Failing(fault))) => {
                    return Err(format!("{} {fault}", device.title()));
                }
            };
            Ok(format!("{}, {how}", device.title()))
        });
        let problem = match iio {
            Ok(description) => return Some((SourceKind::Iio, description)),
            Err(problem) => problem,
        };
        let Some(proxy) = &self.proxy else { return Some((SourceKind::None, problem)) };
        let state = proxy.state.as_ref()?;
        let works = matches!(state, proxy::State::Ready | proxy::State::Claimed);
        let kind = if works { SourceKind::Proxy } else { SourceKind::None };
        Some(match self.kind {
            SourceKind::Proxy => (kind, state.to_string()),
            _ if works && self.device.is_err() => (kind, state.to_string()),
            _ if works => (kind, format!("{state}, since {problem}")),
            _ => (kind, format!("{problem}; {state}")),
        })
    }
}

fn hear<Setup, Stop, State>(
    running: &mut Option<Running<Setup, Stop, State>>,
    serial: u64,
    report: Report<State>,
    board: &Board,
) {
    match (running.as_mut().filter(|running| running.serial == serial), report) {
        (Some(running), Report::State(state)) => running.state = Some(state),
        (Some(_), Report::Decision(decision)) => board.decide(decision),
        (None, _) => {}
    }
}
