//! The lid, tablet-mode, dock and rotation-lock switches.

use super::{devices, evdev};
use crate::backend::drm::Registered;
use crate::compositor::State;
use crate::config::action::Action;
use crate::rotation::policy::Switches;
use calloop::timer::{TimeoutAction, Timer};
use smithay::reexports::input::event::switch::{Switch, SwitchState};
use smithay::reexports::input::event::{EventTrait, SwitchEvent};
use smithay::reexports::input::{Device, DeviceCapability};
use std::time::Duration;

/// Counted in several ticks, since the seat's word needs turns of the event loop as well as time.
const DEBOUNCE_TICK: Duration = Duration::from_millis(100);
const DEBOUNCE_TICKS: u32 = 4;

/// The switches that libinput reads for us, with its list of those that lie. `None` if absent.
#[derive(Debug, Clone, Copy)]
pub struct Toggles {
    lid_shut: Option<bool>,
    tablet_mode: Option<bool>,
}

impl Toggles {
    /// All off: for a switch that is on, libinput sends an event straight away.
    pub fn of(device: &Device) -> Self {
        let has_any = device.has_capability(DeviceCapability::Switch);
        let off =
            |switch| (has_any && device.switch_has_switch(switch) == Ok(true)).then_some(false);
        Self { lid_shut: off(Switch::Lid), tablet_mode: off(Switch::TabletMode) }
    }
}

pub fn toggled(state: &mut State, event: &SwitchEvent) {
    let (SwitchEvent::Toggle(toggle), Some(devices)) = (event, devices(state)) else { return };
    let on = Some(toggle.switch_state() == SwitchState::On);
    for known in devices.known.iter_mut().filter(|known| known.device == toggle.device()) {
        match toggle.switch() {
            Some(Switch::Lid) => known.switches.lid_shut = on,
            Some(Switch::TabletMode) => known.switches.tablet_mode = on,
            _ => {}
        }
    }
}

/// A seat revokes devices before it says that we are leaving, which looks like unplugging. So a
/// vanished switch keeps its state for a moment, or each VT switch would unlock the rotation.
pub fn debounce_removal(state: &mut State) {
    let (event_loop, mut ticks) = (state.event_loop.clone(), 0);
    let timer =
        event_loop.insert_source(Timer::from_duration(DEBOUNCE_TICK), move |_, _, state| {
            ticks += 1;
            if ticks < DEBOUNCE_TICKS {
                return TimeoutAction::ToDuration(DEBOUNCE_TICK);
            }
            if let Some(devices) = devices(state) {
                devices.removal_debounce = None;
            }
            refresh(state);
            TimeoutAction::Drop
        });
    if let Some(devices) = devices(state) {
        devices.removal_debounce = timer.ok().map(|token| Registered(event_loop, token));
    }
}

/// Acts on what has changed. While we are away the devices are gone, but the switches are not.
pub fn refresh(state: &mut State) {
    let (event_loop, active) = (state.event_loop.clone(), state.backend.is_active());
    let Some(devices) = devices(state).filter(|_| active) else { return };
    if devices.nodes.refresh(&event_loop, refresh) {
        return debounce_removal(state);
    }
    if devices.removal_debounce.is_some() {
        return;
    }
    // `None` is below `Some(false)`, so one device that says "on" is enough.
    let any = |of: fn(&Toggles) -> Option<bool>| {
        devices.known.iter().map(|known| of(&known.switches)).max().flatten()
    };
    let switches = Switches {
        tablet_mode: any(|it| it.tablet_mode),
        lid_open: any(|it| it.lid_shut).map(|shut| !shut),
        docked: devices.nodes.is_on(evdev::Switch::Dock),
    };
    let lock = devices.nodes.is_on(evdev::Switch::RotateLock);
    let moved = std::mem::replace(&mut devices.lock_switch, lock) != lock;
    if switches != state.auto_rotate.switches() {
        tracing::debug!("{switches:?}");
        state.set_switches(switches);
    }
    // A lock that is already set, as one kept from the last session, stays where it is.
    if moved && lock != state.auto_rotate.intent().lock.is_some() {
        state.do_action_or_notify(if lock { &Action::Lock(None) } else { &Action::Unlock });
    }
}
