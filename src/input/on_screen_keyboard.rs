//! Brings the on-screen keyboard up for a text field, a gesture or the lock, and starts it if
//! need be.

use super::squeekboard::Squeekboard;
use super::{InputKind, PanelPosition};
use crate::compositor::State;
use crate::ipc::status::Purpose;
use crate::protocols::client;
use crate::session::programs;
use crate::shell::geometry::LogicalPoint;
use crate::shell::layer::{self, KeyboardVisibility, LayerSurface};
use crate::shell::output::Output;
use crate::shell::surface;
use crate::util::clock::RateLimit;
use anyhow::Result;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::wayland::shell::wlr_layer::Anchor;
use std::time::Duration;

/// Going from one field to the next must not make the keyboard blink.
const HIDING_DELAY: Duration = Duration::from_millis(150);
/// Long enough for the second of two taps.
const HIDING_AFTER_TOUCH: Duration = Duration::from_millis(300);
/// In logical pixels.
const TOOLBAR_DISTANCE: i32 = 24;
/// Input methods that are keyboards too, and have no surface while they are hidden.
const HIDING_KEYBOARDS: [&str; 4] = ["squeekboard", "phosh-osk-stub", "phosh-osk-stevi", "stevia"];

#[derive(Debug)]
pub struct OnScreenKeyboard {
    hide_at: Option<Duration>,
    /// After a tap in an app whose field is still active, with the tap's place on the window.
    show_at: Option<(Duration, LogicalPoint)>,
    was_in_overview: bool,
    was_held: bool,
    /// A finger has been on the present lock screen.
    is_lock_touched: bool,
    restarts: RateLimit,
    /// The last input method, with whether it is a keyboard too.
    hiding_method: Option<(ObjectId, bool)>,
    is_up_for_lock: bool,
    squeekboard: Squeekboard,
}

impl Default for OnScreenKeyboard {
    fn default() -> Self {
        Self {
            hide_at: None,
            show_at: None,
            was_in_overview: false,
            was_held: false,
            is_lock_touched: false,
            restarts: RateLimit::new(3, Duration::from_secs(2)),
            hiding_method: None,
            is_up_for_lock: false,
            squeekboard: Squeekboard::default(),
        }
    }
}

/// No protocol says what a keyboard is, so they go by their layers' names.
fn is_keyboard_name(namespace: &str) -> bool {
    let name = namespace.to_lowercase();
    let last_word = name.rsplit(['-', '_', '.', ' ']).next().unwrap_or_default();
    ["osk", "sysboard"].contains(&last_word)
        || name.starts_with("wvkbd")
        || last_word.ends_with("kbd")
        || last_word.ends_with("keyboard")
}

impl State {
    /// A text field took or lost the focus.
    pub fn text_field_changed(&mut self, active: bool) {
        let by_hand = matches!(self.input.last_kind, Some(InputKind::Touch | InputKind::Pen));
        let is_laptop = self.auto_rotate.tablet_mode() == Some(false);
        let is_wanted = !is_laptop && (by_hand || self.input.last_kind.is_none());
        if !active {
            let keyboard = &mut self.input.on_screen_keyboard;
            keyboard.hide_at =
                (!keyboard.is_up_for_lock).then_some(self.clock.now() + HIDING_DELAY);
        } else if is_wanted || self.shell.is_keyboard_shown() {
            self.set_keyboard_visibility(KeyboardVisibility::Shown);
            if by_hand {
                self.start_keyboard_unasked();
            }
        }
    }

    /// A finger has lifted where it came down. A field that keeps the focus says nothing, as a
    /// terminal's does, so the tap itself asks, unless it makes the app give the field up.
    pub(super) fn tapped(&mut self, place: PanelPosition) {
        let pressed = self.input.last_pressed().map(surface::root_of);
        if pressed.is_some()
            && pressed == self.shell.keyboard_focus()
            && !self.shell.is_keyboard_shown()
        {
            let placement = pressed.and_then(|root| self.placement_of(&root, place.output));
            let due = self.clock.now() + HIDING_DELAY;
            self.input.on_screen_keyboard.show_at =
                placement.map(|it| (due, it.local(place.point)));
        }
    }

    /// A tap in text has moved the cursor there by now. One that is still far above it was on a
    /// toolbar, except in a terminal.
    fn was_tap_for_field(&self, tap: LogicalPoint) -> bool {
        let Some((_, cursor)) = self.shell.text_cursor() else { return false };
        let is_above = tap.y < f64::from(cursor.loc.y - TOOLBAR_DISTANCE);
        let is_terminal = self.protocols.text_purpose() == Some(Purpose::Terminal);
        self.shell.popups().is_empty() && (!is_above || is_terminal)
    }

    /// A real keyboard may be listed and yet be out of reach, so a finger always brings ours.
    pub(super) fn finger_on_lock(&mut self) {
        if self.shell.is_locked() && !self.shell.is_keyboard_shown() && !self.has_lock_with_keys() {
            self.input.on_screen_keyboard.is_lock_touched = true;
            self.set_keyboard_visibility(KeyboardVisibility::Shown);
        }
    }

    /// The user asks for the keyboard, or for it to go.
    pub fn request_keyboard(&mut self, show: bool) -> Result<()> {
        if !show || self.has_lock_with_keys() {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
            return Ok(());
        }
        self.set_keyboard_visibility(KeyboardVisibility::Shown);
        self.start_keyboard()
    }

    /// Someone who types on real keys has no use for it.
    pub(super) fn typed_on_hardware(&mut self) {
        if self.shell.is_keyboard_shown() {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
        }
    }

    pub fn set_keyboard_visibility(&mut self, visibility: KeyboardVisibility) {
        self.shell.set_keyboard_visibility(visibility);
        self.input.on_screen_keyboard.hide_at = None;
        self.input.on_screen_keyboard.show_at = None;
        self.tell_squeekboard();
    }

    pub fn tell_squeekboard(&mut self) {
        let is_shown = self.shell.keyboard_visibility() == KeyboardVisibility::Shown;
        let typists = self.protocols.typists().into_iter();
        let processes: Vec<_> = typists
            .filter_map(|client| Some(client.get_credentials(&self.display).ok()?.pid))
            .collect();
        if !processes.is_empty() {
            self.input.on_screen_keyboard.squeekboard.set_visible(processes, is_shown);
        }
    }

    fn may_start_keyboard_unasked(&self) -> bool {
        self.backend.is_session() || !programs::is_auto(&self.config.session.on_screen_keyboard)
    }

    fn start_keyboard_unasked(&mut self) {
        if self.may_start_keyboard_unasked()
            && let Err(error) = self.start_keyboard()
        {
            tracing::debug!("{error}");
        }
    }

    /// Whether `auto` stands for the keyboard of `upright ui`, or of a peer that stands in for it.
    pub fn uses_own_keyboard(&self) -> bool {
        programs::is_auto(&self.config.session.on_screen_keyboard)
            && (self.wants_ui() || self.ipc.has_listener(|peer| peer.draws_keyboard))
    }

    /// `None` while it is not to show. It yields to a keyboard that the user has started.
    pub fn output_for_own_keyboard(&self) -> Option<&Output> {
        let is_wanted = self.shell.keyboard_visibility() == KeyboardVisibility::Shown
            && self.uses_own_keyboard()
            && !self.is_another_keyboard_running();
        if is_wanted { self.shell.active_output() } else { None }
    }

    fn is_another_keyboard_running(&self) -> bool {
        let method_is_keyboard = self.protocols.input_method().is_some_and(|method| {
            self.input.on_screen_keyboard.hiding_method == Some((method.id(), true))
        });
        let is_another = |it: &LayerSurface| it.is_keyboard && it.namespace != layer::KEYBOARD;
        method_is_keyboard || self.shell.layers().iter().any(is_another)
    }

    fn start_keyboard(&mut self) -> Result<()> {
        if self.uses_own_keyboard() || self.is_another_keyboard_running() {
            return Ok(());
        }
        let method = self.protocols.input_method();
        let setting = &self.config.session.on_screen_keyboard;
        if !self.shell.is_locked() || !self.backend.is_session() {
            return self.programs.start_keyboard(setting, method.is_some());
        }
        // Any that is installed is better than none to unlock with.
        let has_failed = self.programs.keyboard().has_failed();
        let [first, second] = if has_failed { ["auto", setting] } else { [setting, "auto"] };
        let started = self.programs.start_keyboard(first, method.is_some());
        started.or_else(|_| self.programs.start_keyboard(second, method.is_some()))
    }

    /// The one that is needed to unlock comes back if it dies.
    fn keep_keyboard_for_lock(&mut self, now: Duration) {
        let is_missing = self.shell.keyboard_visibility() == KeyboardVisibility::Shown
            && !self.shell.layers().iter().any(|layer| layer.is_keyboard)
            && !self.programs.keyboard().is_running()
            && !self.uses_own_keyboard();
        if !is_missing || !self.may_start_keyboard_unasked() || self.shell.is_dark() {
            return;
        }
        if self.input.on_screen_keyboard.restarts.spend(now) {
            self.start_keyboard_unasked();
        } else {
            self.wakeup.request(self.input.on_screen_keyboard.restarts.next_at());
        }
    }

    pub(super) fn refresh_on_screen_keyboard(&mut self, now: Duration) {
        let is_tablet = self.auto_rotate.tablet_mode() == Some(true) || !self.input.has_keyboard;
        let is_locked = self.shell.is_locked() && !self.has_lock_with_keys();
        let in_overview = self.shell.in_overview();
        // The app must not move under a finger.
        let is_held = self.input.is_held();
        let keyboard = &mut self.input.on_screen_keyboard;
        keyboard.is_lock_touched &= is_locked;
        let for_lock = is_locked && (is_tablet || keyboard.is_lock_touched);
        let was_for_lock = std::mem::replace(&mut keyboard.is_up_for_lock, for_lock);
        let was_in_overview = std::mem::replace(&mut keyboard.was_in_overview, in_overview);
        let was_held = std::mem::replace(&mut keyboard.was_held, is_held);
        if is_held || was_held {
            keyboard.hide_at = keyboard.hide_at.map(|_| now + HIDING_AFTER_TOUCH);
        }
        let tap = keyboard.show_at.take_if(|(at, _)| now >= *at);
        let has_lost_field = keyboard.hide_at.is_some_and(|at| now >= at);
        let covers_overview = in_overview && !was_in_overview && self.shell.is_keyboard_shown();
        if for_lock && !was_for_lock {
            self.set_keyboard_visibility(KeyboardVisibility::Shown);
            self.start_keyboard_unasked();
        } else if was_for_lock && !for_lock || has_lost_field || covers_overview {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
        } else if tap.is_some_and(|(_, tap)| self.was_tap_for_field(tap)) {
            self.text_field_changed(true);
        }
        if for_lock {
            self.keep_keyboard_for_lock(now);
        }
        let keyboard = &self.input.on_screen_keyboard;
        self.wakeup.request(keyboard.hide_at.filter(|_| !is_held));
        self.wakeup.request(keyboard.show_at.map(|(at, _)| at));
        self.find_keyboard_layers();
    }

    /// A keyboard has a keyboard's name, or is the program that we started as one. Being able to
    /// type is not enough: a shell that can do so has docks and notifications too.
    fn find_keyboard_layers(&mut self) {
        let known = &mut self.input.on_screen_keyboard.hiding_method;
        if let Some(method) = self.protocols.input_method()
            && known.as_ref().is_none_or(|(id, _)| *id != method.id())
        {
            let name = client::process_of(&self.display, method).map(programs::name_of);
            *known = Some((method.id(), name.is_some_and(|it| HIDING_KEYBOARDS.contains(&&*it))));
        }
        let method = self.protocols.input_method().map(Resource::id);
        for layer in self.shell.layers_mut() {
            let id = layer.surface().id();
            layer.hides_itself = method.as_ref().is_some_and(|method| method.same_client_as(&id));
            layer.can_type = layer.hides_itself || self.protocols.has_virtual_keyboard(&id);
            let at_bottom = layer.spec.anchor.contains(Anchor::BOTTOM)
                && !layer.spec.anchor.contains(Anchor::TOP);
            let is_ours = || {
                client::process_of(&self.display, layer.surface())
                    .is_some_and(|process| self.programs.keyboard().includes(process))
            };
            layer.is_keyboard = is_keyboard_name(&layer.namespace)
                || layer.can_type && at_bottom && layer.is_raised() && is_ours();
            if layer.is_keyboard && layer.hides_itself {
                *known = method.clone().map(|method| (method, true));
            }
        }
    }
}
