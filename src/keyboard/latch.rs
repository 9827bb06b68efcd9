//! Shift, Ctrl or Alt under a finger: a tap is for the next key, two taps lock it, and held it is
//! as a real one.

/// In the events' milliseconds.
const DOUBLE_TAP: u32 = 400;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Latched {
    #[default]
    Off,
    Once,
    Locked,
}

#[derive(Debug, Default)]
pub(super) struct Latch {
    pub state: Latched,
    pressed_at: u32,
    is_held: bool,
    /// A key was typed since it came down.
    was_used: bool,
}

impl Latch {
    pub fn is_on(&self) -> bool {
        self.state != Latched::Off
    }

    pub fn press(&mut self, time: u32) {
        let is_second_tap = time.wrapping_sub(self.pressed_at) < DOUBLE_TAP;
        let state = match self.state {
            Latched::Off => Latched::Once,
            Latched::Once if is_second_tap => Latched::Locked,
            Latched::Once | Latched::Locked => Latched::Off,
        };
        *self = Self { state, pressed_at: time, is_held: true, was_used: false };
    }

    pub fn release(&mut self) {
        self.is_held = false;
        if self.was_used {
            self.spend();
        }
    }

    /// A key has been typed with it.
    pub fn spend(&mut self) {
        self.was_used = true;
        if !self.is_held && self.state == Latched::Once {
            self.state = Latched::Off;
        }
    }
}
