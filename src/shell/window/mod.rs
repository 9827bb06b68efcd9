//! A window: what it is, what it asks for, and the place it has been given.

mod place;

use super::geometry::Rect;
use super::output::OutputId;
use super::surface::PendingResize;
use super::toplevel::Toplevel;
use super::x11_toplevel::X11Toplevel;
use crate::config::{Config, WindowRule};
use crate::rotation::orientation::{Orientation, Shape};
use crate::rotation::{Rotation, Style};
use place::Placed;
use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::zxdg_toplevel_decoration_v1::Mode;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Size};
use std::time::Duration;

/// The height of the bar that we draw on a floating window that has none of its own.
pub const TITLE_BAR: i32 = 36;

/// A title or app id, cut to a length that any protocol can pass on, and with no NUL in it.
pub fn shortened(name: &str) -> String {
    name.chars().filter(|letter| *letter != '\0').take(500).collect()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WindowId(pub u64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MapState {
    /// Created, but not yet committed.
    New,
    /// Configured, and drawing its first frame.
    Opening,
    Mapped,
}

/// How far a request to close has got.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Closing {
    /// There is none, or the app has answered since.
    No,
    Asked,
    Pinged(Duration),
}

/// What an app has asked through our protocol.
#[derive(Debug, Clone, Copy, Default)]
pub struct OrientationRequest {
    pub orientation: Orientation,
    pub style: Option<Style>,
}

#[derive(Debug)]
pub struct Window {
    id: WindowId,
    output: OutputId,
    toplevel: Toplevel,
    map_state: MapState,
    app_id: String,
    title: String,
    parent: Option<WindowId>,
    /// Another client's window, which counts where its own client names no parent.
    foreign_parent: Option<WindowId>,
    /// `None` unless it has an xdg-dialog object.
    modal: Option<bool>,
    /// By the older ways of saying so: GTK's own protocol, and X11's state.
    is_hinted_modal: bool,
    closing: Closing,
    has_ignored_close: bool,
    rule: WindowRule,
    requested: OrientationRequest,
    /// The shape that the user keeps its app in.
    kept: Option<Shape>,
    fullscreen: bool,
    /// By rule or by hand. Dialogs float regardless.
    floats: bool,
    /// A floating window that asked to fill the output.
    maximized: bool,
    /// Out of sight until it is raised.
    minimized: bool,
    placed: Option<Placed>,
    /// The size that the user gave it while floating.
    chosen_size: Option<Size<i32, Logical>>,
    resizing: bool,
    /// Someone films it, so it goes on drawing while it is covered.
    is_captured: bool,
    /// The rotation that the output will take when this window maps.
    opens_in: Option<Rotation>,
    /// Its room on the output, and the part of that which a letterbox leaves it.
    pane: Rect,
    slot: Rect,
    resize: PendingResize,
}

impl Window {
    pub(super) fn new(id: WindowId, output: OutputId, toplevel: Toplevel) -> Self {
        Self {
            id,
            output,
            toplevel,
            map_state: MapState::New,
            app_id: String::new(),
            title: String::new(),
            parent: None,
            foreign_parent: None,
            modal: None,
            is_hinted_modal: false,
            closing: Closing::No,
            has_ignored_close: false,
            rule: WindowRule::default(),
            requested: OrientationRequest::default(),
            kept: None,
            fullscreen: false,
            floats: false,
            maximized: false,
            minimized: false,
            placed: None,
            chosen_size: None,
            resizing: false,
            is_captured: false,
            opens_in: None,
            pane: Rect::default(),
            slot: Rect::default(),
            resize: PendingResize::default(),
        }
    }

    pub fn id(&self) -> WindowId {
        self.id
    }

    pub fn output(&self) -> OutputId {
        self.output
    }

    pub(super) fn set_output(&mut self, output: OutputId) {
        self.output = output;
    }

    pub fn toplevel(&self) -> &Toplevel {
        &self.toplevel
    }

    pub(super) fn x11_mut(&mut self) -> Option<&mut X11Toplevel> {
        match &mut self.toplevel {
            Toplevel::X11(x11) => Some(x11),
            Toplevel::Xdg { .. } => None,
        }
    }

    /// Makes the next configure go out even if nothing in it has changed.
    pub fn request_configure(&mut self) {
        self.toplevel.request_configure();
    }

    pub fn prefer_decoration(&mut self, mode: Mode) {
        if let Toplevel::Xdg { decoration, .. } = &mut self.toplevel {
            *decoration = Some(mode);
        }
    }

    pub fn surface(&self) -> Option<&WlSurface> {
        self.toplevel.surface()
    }

    pub fn map_state(&self) -> MapState {
        self.map_state
    }

    /// A new window is ready for its first configure. Any other stays as it is.
    pub fn open(&mut self) {
        if self.map_state == MapState::New {
            self.map_state = MapState::Opening;
        }
    }

    pub(super) fn map(&mut self) {
        self.map_state = MapState::Mapped;
    }

    /// It starts again from its first configure, and owes us neither a size nor an answer.
    pub(super) fn unmap(&mut self) {
        self.map_state = MapState::New;
        self.toplevel.reset_configure();
        self.resize = PendingResize::default();
        self.closing = Closing::No;
    }

    pub fn is_mapped(&self) -> bool {
        self.map_state == MapState::Mapped
    }

    pub fn app_id(&self) -> &str {
        &self.app_id
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    /// Takes on its names, and the rules that match them.
    pub fn rename(&mut self, app_id: &str, title: &str, config: &Config) {
        self.app_id = shortened(app_id);
        self.title = shortened(title);
        self.apply_rules(config);
    }

    /// What the user chose by hand holds until a rule says something new.
    pub(super) fn apply_rules(&mut self, config: &Config) {
        let rule = config.rule_for(&self.app_id, &self.title);
        if rule.floating != self.rule.floating {
            self.floats = rule.floating == Some(true);
        }
        self.rule = rule;
    }

    pub fn parent(&self) -> Option<WindowId> {
        self.parent
    }

    /// A dialog goes to its parent's output.
    pub(super) fn set_parent(&mut self, parent: Option<(WindowId, OutputId)>) {
        self.parent = parent.map(|(id, _)| id);
        if let Some((_, output)) = parent {
            self.output = output;
        }
    }

    /// With nobody to inherit it, a dialog becomes an app that floats.
    pub(super) fn outlive_parent(&mut self, grandparent: Option<WindowId>) {
        self.floats |= grandparent.is_none();
        self.parent = grandparent;
    }

    pub fn foreign_parent(&self) -> Option<WindowId> {
        self.foreign_parent
    }

    pub fn set_foreign_parent(&mut self, parent: Option<WindowId>) {
        self.foreign_parent = parent;
    }

    pub fn is_floating(&self) -> bool {
        (self.floats || self.parent.is_some()) && !self.fullscreen && !self.maximized
    }

    /// For a kind of window that is not meant to fill the output.
    pub fn float(&mut self) {
        self.floats = true;
    }

    pub(super) fn toggle_floating(&mut self) {
        self.floats = !self.is_floating();
        self.maximized = false;
    }

    /// Makes it fit for one half of a split.
    pub(super) fn tile(&mut self) {
        self.floats = false;
        self.fullscreen = false;
    }

    pub fn is_fullscreen(&self) -> bool {
        self.fullscreen
    }

    pub fn set_fullscreen(&mut self, fullscreen: bool) {
        self.fullscreen = fullscreen;
    }

    pub fn is_minimized(&self) -> bool {
        self.minimized
    }

    pub(super) fn set_minimized(&mut self, minimized: bool) {
        self.minimized = minimized;
    }

    pub fn is_maximized(&self) -> bool {
        self.maximized
    }

    /// It matters only to a floating app: the others fill the output anyway, and dialogs never.
    pub fn set_maximized(&mut self, maximized: bool) {
        self.maximized = maximized && self.parent.is_none();
    }

    pub fn is_modal(&self) -> bool {
        self.modal == Some(true) || self.is_hinted_modal
    }

    /// Notes its xdg-dialog object. Returns false if it has one already.
    pub fn add_dialog_object(&mut self) -> bool {
        self.modal.replace(false).is_none()
    }

    pub fn remove_dialog_object(&mut self) {
        self.modal = None;
    }

    pub fn set_modal(&mut self, is_modal: bool) {
        self.modal = Some(is_modal);
    }

    pub fn hint_modal(&mut self, is_modal: bool) {
        self.is_hinted_modal = is_modal;
    }

    pub fn is_captured(&self) -> bool {
        self.is_captured
    }

    /// Returns whether that is news.
    pub fn set_captured(&mut self, is_captured: bool) -> bool {
        std::mem::replace(&mut self.is_captured, is_captured) != is_captured
    }

    /// Asks its client to close it, after which a ping is due unless one is out.
    pub(super) fn close(&mut self) {
        self.toplevel.close();
        if self.closing == Closing::No {
            self.closing = Closing::Asked;
        }
    }

    /// Has `ping` send one if it is due. It learns whether an earlier close was ignored.
    pub fn ping_if_due(&mut self, now: Duration, ping: impl FnOnce(&Toplevel, bool)) {
        if self.closing == Closing::Asked {
            ping(&self.toplevel, self.has_ignored_close);
            self.closing = Closing::Pinged(now);
            self.has_ignored_close = true;
        }
    }

    pub fn unanswered_since(&self) -> Option<Duration> {
        match self.closing {
            Closing::Pinged(at) => Some(at),
            Closing::No | Closing::Asked => None,
        }
    }

    pub(super) fn note_answer(&mut self) {
        self.closing = Closing::No;
    }

    pub fn has_title_bar(&self) -> bool {
        self.is_floating() && self.toplevel.wants_frame()
    }

    pub fn rule(&self) -> &WindowRule {
        &self.rule
    }

    pub fn requested(&self) -> OrientationRequest {
        self.requested
    }

    pub fn request(&mut self, request: OrientationRequest) {
        self.requested = request;
    }

    /// The user's rule beats the app's own wish.
    pub fn orientation(&self) -> Orientation {
        self.rule.orientation.unwrap_or(self.requested.orientation)
    }

    /// It yields to a rule.
    pub fn kept(&self) -> Option<Shape> {
        self.kept.filter(|_| self.rule.orientation.is_none())
    }

    pub fn keep(&mut self, shape: Option<Shape>) {
        self.kept = shape;
    }

    pub fn style(&self) -> Option<Style> {
        self.rule.animation.or(self.requested.style)
    }

    /// For logs and the history.
    pub fn name(&self) -> String {
        let name = [&self.app_id, &self.title].into_iter().find(|name| !name.is_empty());
        name.cloned().unwrap_or_else(|| format!("window {}", self.id.0))
    }
}
