//! A window: what it is, what it asks for, and the place it has been given.

use super::geometry::{Rect, centred, fit, keep_inside, rect, zoomed};
use super::output::OutputId;
use super::surface::PendingResize;
use super::toplevel::{Configure, Toplevel};
use crate::config::WindowRule;
use crate::rotation::orientation::Orientation;
use crate::rotation::{Rotation, Style};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Point, Size};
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
pub enum Closing {
    /// There is none, or the app has answered since.
    No,
    Asked,
    Pinged(Duration),
}

/// Where the user put a floating window.
#[derive(Debug, Clone, Copy)]
pub struct Placed {
    pub corner: Point<i32, Logical>,
    /// The usable area at the time. In any other, the window keeps its relative place.
    pub area: Rect,
}

/// What an app has asked through our protocol.
#[derive(Debug, Clone, Copy, Default)]
pub struct OrientationRequest {
    pub orientation: Orientation,
    pub style: Option<Style>,
}

#[derive(Debug)]
pub struct Window {
    pub id: WindowId,
    pub output: OutputId,
    pub toplevel: Toplevel,
    pub map_state: MapState,
    pub app_id: String,
    pub title: String,
    pub parent: Option<WindowId>,
    /// Another client's window, which counts where its own client names no parent.
    pub foreign_parent: Option<WindowId>,
    /// `None` unless it has an xdg-dialog object.
    pub modal: Option<bool>,
    /// By the older ways of saying so: GTK's own protocol, and X11's state.
    pub is_hinted_modal: bool,
    pub closing: Closing,
    pub has_ignored_close: bool,
    pub rule: WindowRule,
    pub requested: OrientationRequest,
    pub fullscreen: bool,
    /// By rule or by hand. Dialogs float regardless.
    pub floats: bool,
    /// A floating window that asked to fill the output.
    pub maximized: bool,
    /// Out of sight until it is raised.
    pub minimized: bool,
    pub placed: Option<Placed>,
    /// The size that the user gave it while floating.
    pub chosen_size: Option<Size<i32, Logical>>,
    pub resizing: bool,
    /// Someone films it, so it goes on drawing while it is covered.
    pub is_captured: bool,
    /// The rotation that the output will take when this window maps.
    pub opens_in: Option<Rotation>,
    /// Its room on the output, and the part of that which a letterbox leaves it.
    pub pane: Rect,
    pub slot: Rect,
    pub resize: PendingResize,
}

impl Window {
    pub fn new(id: WindowId, output: OutputId, toplevel: Toplevel) -> Self {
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

    pub fn surface(&self) -> Option<&WlSurface> {
        self.toplevel.surface()
    }

    pub fn is_mapped(&self) -> bool {
        self.map_state == MapState::Mapped
    }

    pub fn is_floating(&self) -> bool {
        (self.floats || self.parent.is_some()) && !self.fullscreen && !self.maximized
    }

    /// It matters only to a floating app: the others fill the output anyway, and dialogs never.
    pub fn set_maximized(&mut self, maximized: bool) {
        self.maximized = maximized && self.parent.is_none();
    }

    pub fn is_modal(&self) -> bool {
        self.modal == Some(true) || self.is_hinted_modal
    }

    pub fn has_title_bar(&self) -> bool {
        self.is_floating() && self.toplevel.wants_frame()
    }

    /// The user's rule beats the app's own wish.
    pub fn orientation(&self) -> Orientation {
        self.rule.orientation.unwrap_or(self.requested.orientation)
    }

    pub fn style(&self) -> Option<Style> {
        self.rule.animation.or(self.requested.style)
    }

    /// Some apps, mpv among them, take the first configure for a hint and heed only a change.
    pub fn repeat_ignored_size(&mut self) {
        let (drawn, [_, most]) = (self.toplevel.geometry().size, self.toplevel.limits());
        let short = |size: Size<i32, Logical>| drawn.w + 32 < size.w || drawn.h + 32 < size.h;
        if let Some(configure) =
            self.toplevel.sent().filter(|configure| configure.size.is_some_and(short))
            && most == Size::default()
        {
            self.toplevel.configure(Configure { size: None, ..configure }, &mut self.resize);
        }
    }

    /// For logs and the history.
    pub fn name(&self) -> String {
        let name = [&self.app_id, &self.title].into_iter().find(|name| !name.is_empty());
        name.cloned().unwrap_or_else(|| format!("window {}", self.id.0))
    }

    /// Where the window's geometry is shown, and the zoom that makes it fit.
    pub fn frame(&self) -> (Rect, f64) {
        let geometry = self.toplevel.geometry().size;
        let zoom = fit(geometry, self.slot.size);
        let size = zoomed(geometry, zoom);
        let Some(Placed { corner, area }) = self.placed.filter(|_| self.is_floating()) else {
            return (centred(size, self.slot), zoom);
        };
        if area == self.pane {
            return (Rect::new(corner, size), zoom);
        }
        let carry = |at: i32, size: i32, from: (i32, i32), to: (i32, i32)| {
            let centre = f64::from(at + size / 2 - from.0) / f64::from(from.1.max(1));
            to.0 + (centre * f64::from(to.1)).round() as i32 - size / 2
        };
        let now = self.pane;
        let x = carry(corner.x, size.w, (area.loc.x, area.size.w), (now.loc.x, now.size.w));
        let y = carry(corner.y, size.h, (area.loc.y, area.size.h), (now.loc.y, now.size.h));
        (keep_inside(rect(x, y, size.w, size.h), self.slot), zoom)
    }
}
