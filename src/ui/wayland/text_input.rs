//! text-input-v3 for a text field: it brings up the on-screen keyboard, and input methods.

use crate::client::{Host, events};
use crate::toolkit::{Edit, Key};
use crate::ui::Ui;
use wayland_protocols::wp::text_input::zv3::client::zwp_text_input_v3::{
    ContentHint, ContentPurpose, Event, ZwpTextInputV3,
};

pub struct TextInput {
    handle: ZwpTextInputV3,
    is_wanted: bool,
    /// It beats any other field.
    is_for_password: bool,
    has_focus: bool,
    /// These wait for `done`.
    typed: String,
    preedit: String,
    /// The last that the field was given.
    composing: String,
}

impl TextInput {
    pub fn new(handle: ZwpTextInputV3) -> Self {
        Self {
            handle,
            is_wanted: false,
            is_for_password: false,
            has_focus: false,
            typed: String::new(),
            preedit: String::new(),
            composing: String::new(),
        }
    }

    pub fn enable(&mut self) {
        self.is_wanted = true;
        self.bring_keyboard();
    }

    pub fn disable(&mut self) {
        self.composing.clear();
        if std::mem::take(&mut self.is_wanted) && !self.is_for_password {
            self.send();
        }
    }

    pub fn ask_for_password(&mut self, is_asking: bool) {
        if std::mem::replace(&mut self.is_for_password, is_asking) != is_asking {
            self.send();
        }
    }

    /// Also one that was put away.
    pub fn bring_keyboard(&mut self) {
        if self.is_in_use() {
            self.send();
        }
    }

    fn is_in_use(&self) -> bool {
        self.is_wanted || self.is_for_password
    }

    fn send(&self) {
        if self.has_focus && self.is_in_use() {
            let secret = ContentHint::HiddenText | ContentHint::SensitiveData;
            self.handle.enable();
            if self.is_for_password {
                self.handle.set_content_type(secret, ContentPurpose::Password);
            }
        } else {
            self.handle.disable();
        }
        self.handle.commit();
    }
}

events!(Ui, ZwpTextInputV3, receive);

fn receive(ui: &mut Ui, _: &ZwpTextInputV3, event: Event) {
    let input = &mut ui.wayland.text_input;
    match event {
        Event::Enter { surface } => {
            let role = ui.client.role_of(&surface);
            let has_field =
                role.and_then(|it| ui.client.views.get(&it)).is_some_and(|it| it.has_field());
            let input = &mut ui.wayland.text_input;
            input.has_focus = has_field;
            input.bring_keyboard();
        }
        Event::Leave { .. } => input.has_focus = false,
        Event::CommitString { text } => input.typed = text.unwrap_or_default(),
        Event::PreeditString { text, .. } => input.preedit = text.unwrap_or_default(),
        Event::Done { .. } if input.is_in_use() => {
            let typed = std::mem::take(&mut input.typed);
            let preedit = std::mem::take(&mut input.preedit);
            if std::mem::replace(&mut input.composing, preedit.clone()) != preedit {
                ui.press_key(Key::Edit(Edit::Compose(preedit)));
            }
            if !typed.is_empty() {
                ui.press_key(Key::Edit(Edit::Insert(typed)));
            }
        }
        _ => {}
    }
}
