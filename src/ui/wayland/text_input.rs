//! text-input-v3 for the search field: it brings up the on-screen keyboard, and input methods.

use super::events;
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
}

impl TextInput {
    pub fn new(handle: ZwpTextInputV3) -> Self {
        Self {
            handle,
            is_wanted: false,
            has_focus: false,
            typed: String::new(),
            preedit: String::new(),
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
        if std::mem::take(&mut self.is_wanted) {
            self.handle.disable();
            self.handle.commit();
        }
    }
}

events!(ZwpTextInputV3, receive);

fn receive(ui: &mut Ui, _: &ZwpTextInputV3, event: Event) {
    let input = &mut ui.wayland.text_input;
    match event {
        Event::Enter { surface } => {
            let is_home = ui.wayland.role_of(&surface) == Some(super::Role::Home);
            let input = &mut ui.wayland.text_input;
            input.has_focus = is_home;
            if input.is_wanted {
                input.enable();
            }
        }
        Event::Leave { .. } => input.has_focus = false,
        Event::CommitString { text } => input.typed = text.unwrap_or_default(),
        Event::PreeditString { text, .. } => input.preedit = text.unwrap_or_default(),
        Event::Done { .. } if input.is_wanted => {
            let (typed, preedit) =
                (std::mem::take(&mut input.typed), std::mem::take(&mut input.preedit));
            ui.type_at_home(&typed);
            if let Some(home) = &mut ui.home {
                home.set_preedit(preedit);
            }
        }
        _ => {}
    }
}
