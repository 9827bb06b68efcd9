//! libinput: its devices coming and going, and their events on the way to [`crate::input`].

mod digitizers;
pub mod evdev;
mod keyboards;
mod mapping;
mod nodes;
mod options;
mod pointer;
mod switches;
pub mod sysfs;

use super::{Drm, Registered};
use crate::compositor::State;
use crate::config::Config;
use anyhow::{Context, Result, anyhow};
use calloop::generic::Generic;
use calloop::{Interest, Mode, PostAction};
use mapping::Digitizer;
use nodes::Nodes;
use smithay::backend::session::Session;
use smithay::backend::session::libseat::LibSeatSession;
use smithay::input::keyboard::LedState;

use smithay::reexports::input::event::{DeviceEvent, EventTrait, KeyboardEvent};
use smithay::reexports::input::{Device, DeviceCapability, Event, Libinput};
use smithay::wayland::tablet_manager::{TabletDescriptor, TabletSeatTrait};
use std::os::fd::AsFd;

pub struct Devices {
    known: Vec<Known>,
    libinput: Libinput,
    nodes: Nodes,
    contacts: digitizers::Contacts,
    leds: LedState,
    /// The rotation-lock switch, as last acted on.
    lock_switch: bool,
    /// A timer that runs after a switch has vanished.
    removal_debounce: Option<Registered>,
}

/// A device, and what we have learnt of it.
struct Known {
    device: Device,
    digitizer: Digitizer,
    /// A touchpad in the same casing as the panel.
    is_built_in_touchpad: bool,
    is_built_in_pointing_stick: bool,
    switches: switches::Toggles,
    keys: keyboards::Keys,
}

impl Devices {
    pub fn new(session: &LibSeatSession) -> Result<Self> {
        let nodes = Nodes::new(session.clone());
        let mut libinput = Libinput::new_with_udev(nodes.clone());
        let seat = session.seat();
        libinput.udev_assign_seat(&seat).map_err(|()| anyhow!("libinput cannot use {seat}"))?;
        let (known, contacts, leds) = Default::default();
        Ok(Self {
            known,
            libinput,
            nodes,
            contacts,
            leds,
            lock_switch: false,
            removal_debounce: None,
        })
    }

    pub fn reconfigure(&mut self, config: &Config) {
        self.known.iter_mut().for_each(|known| options::apply(&mut known.device, config));
    }

    pub fn set_leds(&mut self, leds: LedState) {
        self.leds = leds;
        self.known.iter_mut().for_each(|known| known.device.led_update(leds.into()));
    }

    fn find(&self, device: &Device) -> Option<&Known> {
        self.known.iter().find(|known| known.device == *device)
    }
}

fn devices(state: &mut State) -> Option<&mut Devices> {
    state.backend_as::<Drm>().map(|drm| &mut drm.devices)
}

pub fn start(state: &mut State) -> Result<()> {
    let libinput = &devices(state).context("the backend is not DRM")?.libinput;
    let source = Generic::new(libinput.as_fd().try_clone_to_owned()?, Interest::READ, Mode::Level);
    state.event_loop.insert_source(source, |_, _, state| {
        dispatch(state);
        Ok(PostAction::Continue)
    })?;
    dispatch(state);
    if devices(state).is_some_and(|devices| devices.known.is_empty()) {
        tracing::warn!("libinput found no input device; check that udev is running");
    }
    Ok(())
}

/// Lets go of everything that is held, since its release will go to another session.
pub fn pause(state: &mut State) {
    let Some(devices) = devices(state) else { return };
    devices.libinput.suspend();
    devices.nodes.close_adopted();
    dispatch(state);
    state.release_keys();
}

pub fn resume(state: &mut State) {
    let Some(devices) = devices(state) else { return };
    devices.removal_debounce = None;
    if devices.libinput.resume().is_err() {
        tracing::error!("libinput cannot open its devices again");
    }
    dispatch(state);
}

fn dispatch(state: &mut State) {
    let Some(mut libinput) = devices(state).map(|devices| devices.libinput.clone()) else { return };
    if let Err(error) = libinput.dispatch() {
        tracing::warn!("cannot read input: {error}");
    }
    for event in libinput {
        match event {
            Event::Device(DeviceEvent::Added(event)) => added(state, event.device()),
            Event::Device(DeviceEvent::Removed(event)) => removed(state, &event.device()),
            Event::Keyboard(KeyboardEvent::Key(event)) => keyboards::key(state, &event),
            Event::Pointer(event) => pointer::handle(state, event),
            Event::Gesture(event) => pointer::gesture(state, &event),
            Event::Touch(event) => digitizers::touch(state, &event),
            Event::Tablet(event) => digitizers::pen(state, &event),
            Event::Switch(event) => switches::toggled(state, &event),
            _ => {}
        }
    }
    // Only now, since a device's first state arrives as an event after the device itself.
    switches::refresh(state);
    // While another session has the devices, they are still there.
    let (is_active, tablet_mode) = (state.backend.is_active(), state.auto_rotate.tablet_mode());
    if let Some(devices) = devices(state).filter(|it| is_active && !it.known.is_empty()) {
        let has_keyboard = devices.has_keyboard(tablet_mode);
        state.input.set_has_keyboard(has_keyboard);
    }
}

fn added(state: &mut State, mut device: Device) {
    // SAFETY: the context was made by `new_with_udev`, so the device has a udev device behind it.
    let node = unsafe { device.udev_device() };
    let digitizer = Digitizer::of(&device, node.as_ref());
    let is_pointing_stick =
        node.as_ref().is_some_and(|node| sysfs::property(node, "ID_INPUT_POINTINGSTICK").is_some());
    tracing::info!("input device {}: {}", device.sysname(), device.name());
    options::apply(&mut device, &state.config);
    if device.has_capability(DeviceCapability::TabletTool) {
        let tablet = TabletDescriptor::from(&device);
        state.input.seat().tablet_seat().add_tablet::<State>(&state.display, &tablet);
    }
    let Some(devices) = devices(state) else { return };
    device.led_update(devices.leds.into());
    devices.known.push(Known {
        is_built_in_touchpad: options::is_touchpad(&device)
            && digitizer.attachment == sysfs::Attachment::Fixed,
        is_built_in_pointing_stick: is_pointing_stick
            && digitizer.attachment == sysfs::Attachment::Fixed,
        switches: switches::Toggles::of(&device),
        keys: keyboards::Keys::of(&device, node.as_ref()),
        digitizer,
        device,
    });
}

fn removed(state: &mut State, device: &Device) {
    digitizers::removed(state, device);
    if device.has_capability(DeviceCapability::Switch) {
        switches::debounce_removal(state);
    }
    if device.has_capability(DeviceCapability::TabletTool) {
        let tablets = state.input.seat().tablet_seat();
        tablets.remove_tablet(&TabletDescriptor::from(device));
        if tablets.count_tablets() == 0 {
            tablets.clear_tools();
        }
    }
    if let Some(devices) = devices(state) {
        devices.known.retain(|known| known.device != *device);
    }
}
