//! The on-screen keyboard in the session: when it shows, and where its strokes go.

use super::screens::{Action, Node, pressed};
use super::wayland::{Role, Spec};
use super::{Ui, now};
use crate::client::Host;
use crate::ipc::status::Purpose;
use crate::keyboard::{self, Effect, Keyboard, Setting};
use crate::look::Look;
use crate::toolkit::{Input, Point};
use crate::util::store::{self, Saver};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::rc::Rc;
use std::time::Duration;
use wayland_client::protocol::wl_callback::{self, WlCallback};
use wayland_client::{Connection, Dispatch, QueueHandle};
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_surface_v1::Anchor;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    split: bool,
}

pub struct OnScreenKeyboard {
    pub keys: Keyboard,
    saver: Option<Saver<Stored>>,
    /// The size of its output; `None` while it does not show.
    output: Option<Point>,
    /// The turn whose apps wait until the compositor has its new height.
    turn: Option<u64>,
}

impl OnScreenKeyboard {
    pub fn new() -> Self {
        let path = store::folder().map(|folder| folder.join("keyboard.toml"));
        let mut keys = Keyboard::new(Setting::Session);
        keys.is_split = path.as_deref().is_some_and(|path| store::load::<Stored>(path).split);
        Self { keys, saver: path.map(Saver::new), output: None, turn: None }
    }

    /// Its width is not known until the turn has been answered.
    pub fn is_between_shapes(&self) -> bool {
        self.turn.is_some()
    }
}

pub fn tree(keys: &Keyboard, look: Look) -> Node {
    let touched: Action = Rc::new(|ui, input| {
        let Input::Touch(touch) = input else { return };
        for effect in ui.keyboard.keys.touch(touch, now()) {
            ui.take_effect(effect);
        }
    });
    keys.tree(look, touched, |function| {
        Some(pressed(move |ui| {
            if let Some(effect) = ui.keyboard.keys.press(&function) {
                ui.take_effect(effect);
            }
        }))
    })
}

impl Ui {
    /// Call with each new status.
    pub fn follow_text_field(&mut self) {
        let status = &self.facts.status;
        let wanted = status.wants_keyboard_on.as_ref();
        let output = status.outputs.iter().find(|it| Some(&it.name) == wanted).map(|it| it.size());
        // Another locker says nothing of its field.
        let purpose =
            if status.session_locked { Some(Purpose::Password) } else { status.text_field };
        let keyboard = &mut self.keyboard;
        if output.is_none() {
            keyboard.keys.let_go();
        }
        if output.is_none() || purpose != keyboard.keys.purpose() {
            keyboard.keys.begin(purpose);
        }
        keyboard.output = output;
    }

    pub fn keyboard_spec(&self) -> Option<Spec> {
        let name = self.facts.status.wants_keyboard_on.as_ref()?;
        let output = self.client.outputs.iter().find(|output| output.name == *name)?;
        let height = keyboard::height(self.keyboard.output?, Setting::Session) as u32;
        Some(Spec {
            output: Some(output.handle.clone()),
            zone: height as i32,
            ..Spec::new(Anchor::Bottom | Anchor::Left | Anchor::Right, (0, height))
        })
    }

    pub fn keyboard_origin(&self) -> Point {
        let (_, bottom) = self.keyboard.output.unwrap_or_default();
        let (_, height) = self.client.size_of(Role::Keyboard).unwrap_or_default();
        (0.0, bottom - height as f32)
    }

    /// Apps are configured only after the answer, so the keyboard takes its new room first. The
    /// bar keeps the same room either way up.
    pub fn prepare_for_turn(&mut self, serial: u64, output: &str, size: Point) {
        let is_its = self.facts.status.wants_keyboard_on.as_deref() == Some(output);
        if is_its {
            self.keyboard.output = Some(size);
        }
        match self.keyboard_spec() {
            Some(spec) if is_its || self.keyboard.turn.is_some() => {
                self.wayland.place_at_once(&mut self.client, Role::Keyboard, &spec);
                // The answer takes another socket, and must not overtake that.
                self.wayland.display.sync(&self.client.globals.queue, Placed(serial));
                self.keyboard.turn = Some(serial);
            }
            _ => self.answer_turn(serial),
        }
    }

    fn answer_turn(&self, serial: u64) {
        self.compositor.send(json!({ "command": "shell-ready", "serial": serial }));
    }

    pub fn advance_keyboard(&mut self, now: Duration) {
        if let Some(effect) = self.keyboard.keys.advance(now) {
            self.take_effect(effect);
        }
        self.wakeup.request(self.keyboard.keys.due());
    }

    fn take_effect(&mut self, effect: Effect) {
        match effect {
            // A password need not pass through the compositor, and an input method.
            Effect::Stroke(stroke)
                if self.keyed_role() == Role::Prompt && self.client.devices.has_keys =>
            {
                stroke.key().into_iter().for_each(|key| self.press_key(key))
            }
            Effect::Stroke(stroke) => {
                if let Err(error) = self.wayland.typist.send(stroke, self.keyboard.keys.layout()) {
                    tracing::warn!("the keyboard cannot type: {error:#}");
                }
            }
            Effect::Split(split) => {
                self.keyboard.saver.iter_mut().for_each(|saver| saver.save(Stored { split }))
            }
            Effect::Hide => self.compositor.tell("keyboard", "hide"),
        }
    }
}

/// With the turn's serial.
struct Placed(u64);

impl Dispatch<WlCallback, Placed> for Ui {
    fn event(
        ui: &mut Self,
        _: &WlCallback,
        _: wl_callback::Event,
        Placed(serial): &Placed,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        ui.keyboard.turn.take_if(|turn| turn == serial);
        ui.answer_turn(*serial);
    }
}
