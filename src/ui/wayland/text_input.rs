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
            has_focus: false,
            typed: String::new(),
            preedit: String::new(),
            composing: String::new(),
        }
    }

    /// Again, it brings back a keyboard that was put away.
    pub fn enable(&mut self) {
        self.is_wanted = true;
        if self.has_focus {
            self.handle.enable();
            self.handle.set_content_type(ContentHint::None, ContentPurpose::Normal);
            self.handle.commit();
        }
    }

    pub fn disable(&mut self) {
        self.composing.clear();
        if std::mem::take(&mut self.is_wanted) {
            self.handle.disable();
            self.handle.commit();
        }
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
            if input.is_wanted {
                input.enable();
            }
        }
        Event::Leave { .. } => input.has_focus = false,
        Event::CommitString { text } => input.typed = text.unwrap_or_default(),
        Event::PreeditString { text, .. } => input.preedit = text.unwrap_or_default(),
        Event::Done { .. } if input.is_wanted => {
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
