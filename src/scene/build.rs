//! Stacks an output's layers, windows and controls into a scene.

use super::cover::Cover;
use super::{Art, Control, Item, Placement, Scene, screens};
use crate::artwork::Artwork;
use crate::config::values::Colour;
use crate::look::Tone;
use crate::shell::Shell;
use crate::shell::geometry::{Rect, centred, fill, fit, keep_inside, rect, zoomed};
use crate::shell::layer::LayerSurface;
use crate::shell::output::Output;
use crate::shell::surface::{self, PendingResize};
use crate::shell::window::MapState;
use crate::toolkit::{Node, View};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Point, Size};
use smithay::wayland::shell::wlr_layer::Layer;
use std::rc::Rc;
use std::time::Duration;

const DIMMING: f64 = 0.6;

/// What turns do to the scene itself.
pub struct TurnEffects<'a> {
    /// In a seamless turn, where each surface stays until it has redrawn.
    pub held: &'a [(WlSurface, Placement)],
    /// Windows have not been told of the turn yet, so all of them stay.
    pub hold_all: bool,
    /// The colour that fills the room which a layer or the lock screen leaves empty since its last turn.
    pub backdrops: &'a [(WlSurface, Colour)],
}

/// What the scene needs besides the shell.
pub struct Extras<'a> {
    pub now: Duration,
    pub artwork: &'a Artwork,
    pub turn: TurnEffects<'a>,
    pub cover_of: &'a dyn Fn(&WlSurface) -> Cover<'a>,
    pub suggestion: bool,
    pub welcome: bool,
    pub is_dimmed: bool,
}

/// A tree of nodes that is in the scene, with where it lies on its output.
pub type Screen = (View<Control>, Rect);

pub(super) struct Builder<'a> {
    pub shell: &'a Shell,
    pub output: &'a Output,
    pub extras: Extras<'a>,
    pub items: Vec<Item>,
    screens: Vec<Screen>,
}

pub fn build<'a>(shell: &'a Shell, output: &'a Output, extras: Extras<'a>) -> (Scene, Vec<Screen>) {
    let mut builder = Builder { shell, output, extras, items: Vec::new(), screens: Vec::new() };
    if shell.is_locked() {
        builder.lock_screen();
    } else {
        builder.session();
    }
    builder.swipe_hint();
    builder.suggestion();
    if builder.extras.is_dimmed {
        let shade =
            Item::art(Art::Solid(Colour([0; 3])), output.geometry.bounds(), output.geometry, None);
        builder.items.push(shade.faded(DIMMING));
    }
    (Scene(builder.items), builder.screens)
}

impl Builder<'_> {
    pub fn art(&mut self, art: Art, area: Rect, control: Option<Control>) {
        self.items.push(Item::art(art, area, self.output.geometry, control));
    }

    pub fn solid(&self, tone: Tone) -> Art {
        let [r, g, b, _] = self.shell.look.colour(tone);
        Art::Solid(Colour([r, g, b]))
    }

    /// Draws a tree in the middle of `room`.
    pub fn screen(&mut self, root: Node<Control>, room: Rect) {
        self.screen_at(root, room.size, |size| centred(size, room));
    }

    /// Draws a tree that has `room`, where `place` puts something of its size.
    pub fn screen_at(
        &mut self,
        root: Node<Control>,
        room: Size<i32, Logical>,
        place: impl FnOnce(Size<i32, Logical>) -> Rect,
    ) {
        let Extras { artwork, now, .. } = self.extras;
        let mut view = View::default();
        view.show(
            root,
            (room.w.max(1) as f32, room.h.max(1) as f32),
            self.shell.look,
            artwork,
            now,
        );
        let (width, height) = view.size();
        let area = place((width as i32, height as i32).into());
        let drawing = view.paint(self.output.geometry.scale as f32, artwork, now);
        if !drawing.shapes.is_empty() {
            self.art(Art::Drawn(Rc::new(drawing)), area, None);
        }
        for (control, part) in view.targets() {
            let (x, y) = (area.loc.x + part.x as i32, area.loc.y + part.y as i32);
            self.art(Art::Blank, rect(x, y, part.w as i32, part.h as i32), Some(control));
        }
        self.screens.push((view, area));
    }

    fn session(&mut self) {
        let shell = self.shell;
        let overview = shell.overview().filter(|it| it.output == self.output.id);
        let fullscreen = shell.top_app(self.output.id).is_some_and(|top| top.is_fullscreen());
        self.layers(|layer| layer.spec.layer == Layer::Background);
        self.layers(|layer| layer.spec.layer == Layer::Bottom);
        match overview {
            Some(overview) => self.overview(overview),
            None => {
                self.welcome();
                self.windows();
            }
        }
        let bars = !fullscreen || overview.is_some();
        let focus = shell.keyboard_focus();
        self.layers(|layer| {
            let has_focus = Some(layer.surface()) == focus.as_ref();
            layer.spec.layer == Layer::Top && !layer.is_keyboard && (bars || has_focus)
        });
        self.layers(|layer| layer.spec.layer == Layer::Overlay && !layer.is_keyboard);
        // A panel that asks for a password must not hide the keys.
        self.layers(|layer| {
            layer.is_keyboard && matches!(layer.spec.layer, Layer::Top | Layer::Overlay)
        });
        self.popups();
        self.notice();
    }

    fn lock_screen(&mut self) {
        let Some(lock) = self.shell.lock() else { return };
        let bounds = self.output.geometry.bounds();
        self.art(self.solid(Tone::Lock), bounds, Some(Control::Shield));
        if let Some(lock_surface) = lock.on(self.output.id) {
            self.fitted(&lock_surface.surface, bounds, &lock_surface.resize);
        } else if lock.holder.is_none() && !lock.is_provisional {
            self.screen(screens::locker_stopped(self.shell.look), bounds);
        }
        self.layers(|layer| layer.is_keyboard);
    }

    /// Where `root` was before a seamless turn, if it has yet to redraw.
    pub fn held(&self, root: &WlSurface, resize: &PendingResize) -> Option<Placement> {
        let stays = resize.is_pending() || self.extras.turn.hold_all;
        if stays { self.before_seamless_turn(root) } else { None }
    }

    pub fn before_seamless_turn(&self, root: &WlSurface) -> Option<Placement> {
        let held = self.extras.turn.held.iter().find(|(held, _)| held == root);
        held.map(|(_, placement)| *placement)
    }

    fn backdrop(&self, root: &WlSurface) -> Option<Colour> {
        let found = self.extras.turn.backdrops.iter().find(|(surface, _)| surface == root);
        found.map(|(_, colour)| *colour)
    }

    /// Shows a surface whole within `slot`, on its backdrop if it does not fill it.
    fn fitted(&mut self, root: &WlSurface, slot: Rect, resize: &PendingResize) {
        let Some(size) = surface::size_of(root) else { return };
        if let Some(placement) = self.held(root, resize) {
            return self.items.push(Item::tree(root, placement));
        }
        if size != slot.size
            && let Some(backdrop) = self.backdrop(root)
        {
            self.art(Art::Solid(backdrop), slot, None);
        }
        // Until it has redrawn for a new scale, it keeps its size on the panel.
        let zoom = if resize.is_pending() { fill(size, slot.size) } else { fit(size, slot.size) };
        let corner = centred(zoomed(size, zoom), slot).loc.to_f64();
        let placement = Placement { zoom, ..Placement::at(self.output.geometry, corner) };
        self.items.push(Item::tree(root, placement));
    }

    fn layers(&mut self, wanted: impl Fn(&LayerSurface) -> bool) {
        let (shell, output) = (self.shell, self.output.id);
        for layer in
            shell.layers().iter().filter(|l| l.output == output && l.is_shown() && wanted(l))
        {
            if !layer.is_bar() && layer.resize.is_pending() {
                self.fitted(layer.surface(), layer.slot(), &layer.resize);
                continue;
            }
            let alpha = layer.alpha.map_or(0.0, |alpha| alpha.at(self.extras.now));
            // The room that a bar keeps must not be a black gap while the bar is away.
            if alpha < 1.0
                && layer.reserves_room()
                && let Some(backdrop) = self.backdrop(layer.surface())
            {
                self.art(Art::Solid(backdrop), layer.slot(), None);
            }
            if layer.alpha.is_some() {
                let placement = Placement::at(self.output.geometry, layer.frame().loc.to_f64());
                self.items.push(Item::tree(layer.surface(), placement).faded(alpha));
            }
        }
    }

    /// How a root surface that is already in the scene is placed.
    fn placed(&self, wanted: &WlSurface) -> Option<Placement> {
        self.items.iter().find_map(|item| match &item.content {
            super::Content::Tree { root, live: true } if root == wanted => {
                Some(Placement { clip: None, ..item.placement })
            }
            _ => None,
        })
    }

    fn popups(&mut self) {
        let shell = self.shell;
        for popup in shell.popups().iter().filter(|popup| popup.map_state == MapState::Mapped) {
            let Some(parent) = popup.parent() else { continue };
            let Some(placement) = self.placed(&parent) else { continue };
            let is_layer = shell.layers().iter().any(|layer| *layer.surface() == parent);
            let corner =
                if is_layer { Point::default() } else { surface::geometry_of(&parent).loc };
            let offset = corner + popup.offset() - surface::geometry_of(popup.surface()).loc;
            self.items.push(Item::tree(popup.surface(), placement.inner(offset.to_f64())));
        }
        self.x11_menus();
        self.candidates();
    }

    /// X11 menus give their place among X11's windows, so they follow the topmost one of those.
    fn x11_menus(&mut self) {
        let shell = self.shell;
        if shell.x11_menus().is_empty() || shell.overview().is_some() {
            return;
        }
        let anchor = shell.windows().iter().rev().find_map(|window| {
            Some((self.placed(window.surface()?)?, window.toplevel().as_x11()?.geometry().loc))
        });
        let (placement, corner) = match anchor {
            Some(anchor) => anchor,
            None if shell.windows().iter().any(|window| window.toplevel().as_x11().is_some()) => {
                return;
            }
            None => {
                let mut monitors = shell.x11_monitors().iter();
                let Some(monitor) = monitors.find(|it| it.output == self.output.id) else { return };
                let whole = Placement::at(self.output.geometry, Point::default());
                (Placement { zoom: 1.0 / shell.x11_density(), ..whole }, monitor.area.loc)
            }
        };
        for (menu, surface) in shell.x11_menus() {
            let placement = placement.inner((menu.geometry().loc - corner).to_f64());
            self.items.extend(surface.iter().map(|surface| Item::tree(surface, placement)));
        }
    }

    /// The input method's lists go under the text cursor, or over it where there is no room.
    fn candidates(&mut self) {
        let Some((field, cursor)) = self.shell.text_cursor() else { return };
        let Some(placement) = self.placed(field) else { return };
        let top: Point<i32, _> = placement.inner(cursor.loc.to_f64()).origin.to_i32_round();
        let below = top.y + zoomed(cursor.size, placement.zoom).h;
        let room = self.output.uncovered;
        for list in self.shell.input_popups() {
            let Some(size) = surface::size_of(list) else { continue };
            let y = if below + size.h > room.loc.y + room.size.h { top.y - size.h } else { below };
            let corner = keep_inside(rect(top.x, y, size.w, size.h), room).loc.to_f64();
            self.items.push(Item::tree(list, Placement::at(self.output.geometry, corner)));
        }
    }
}
