//! The input method's candidate lists, and the text cursor that they follow.

use super::Shell;
use super::geometry::Rect;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;

impl Shell {
    pub fn input_popups(&self) -> &[WlSurface] {
        &self.input_popups
    }

    pub fn add_input_popup(&mut self, surface: WlSurface) {
        self.remove_input_popup(&surface);
        self.input_popups.push(surface);
    }

    pub fn remove_input_popup(&mut self, surface: &WlSurface) {
        self.input_popups.retain(|known| known != surface);
    }

    pub fn clear_input_popups(&mut self) {
        self.input_popups.clear();
    }

    /// The surface with the text field, and the cursor within it.
    pub fn text_cursor(&self) -> Option<&(WlSurface, Rect)> {
        self.text_cursor.as_ref()
    }

    pub fn set_text_cursor(&mut self, cursor: Option<(WlSurface, Rect)>) {
        self.text_cursor = cursor;
    }
}
