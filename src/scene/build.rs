//! Stacks an output's layers, windows and controls into a scene.

use super::cover::Cover;
use super::place::Place;
use super::role::{Actor, Depth, Role};
use super::{Art, Control, Item, Placement, Scene};
use crate::artwork::Artwork;
use crate::config::values::Colour;
use crate::look::Tone;
use crate::rotation::intent::Offer;
use crate::shell::Shell;
use crate::shell::geometry::{Rect, centred, rect};
use crate::shell::output::Output;
use crate::shell::surface::PendingResize;
use crate::toolkit::{Node, View};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Size};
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
    pub offer: Option<Offer>,
    pub welcome: bool,
    pub expects_home: bool,
    pub is_dimmed: bool,
    /// A finger has the divider or a floating window.
    pub is_resizing: bool,
    /// A finger has the overview's cards.
    pub is_scrolling: bool,
}

/// A tree of nodes that is in the scene, with where it lies on its output.
pub type Screen = (View<Control>, Rect);

pub(super) struct Builder<'a> {
    pub shell: &'a Shell,
    pub output: &'a Output,
    pub extras: Extras<'a>,
    pub items: Vec<Item>,
    pub roles: Vec<Role>,
    screens: Vec<Screen>,
}

pub struct Built {
    pub scene: Scene,
    /// Bottom first.
    pub roles: Vec<Role>,
    pub screens: Vec<Screen>,
}

pub fn build<'a>(shell: &'a Shell, output: &'a Output, extras: Extras<'a>) -> Built {
    let (items, roles, screens) = Default::default();
    let mut builder = Builder { shell, output, extras, items, roles, screens };
    if shell.is_locked() {
        builder.lock_screen();
    } else {
        builder.session();
    }
    builder.swipe_hint();
    builder.offer();
    if builder.extras.is_dimmed {
        let shade =
            Item::art(Art::Solid(Colour([0; 3])), output.geometry.bounds(), output.geometry, None);
        builder.items.push(shade.faded(DIMMING));
    }
    Built { scene: Scene(builder.items), roles: builder.roles, screens: builder.screens }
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

    /// Draws a tree that has `room`, where `place` puts something of its size. Returns that area.
    pub fn screen_at(
        &mut self,
        root: Node<Control>,
        room: Size<i32, Logical>,
        place: impl FnOnce(Size<i32, Logical>) -> Rect,
    ) -> Rect {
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
        area
    }

    /// Makes what `draw` adds one thing that can move.
    pub fn cast(&mut self, role: Role, draw: impl FnOnce(&mut Self)) {
        let first = self.items.len();
        draw(self);
        self.roles.push(Role { items: first..self.items.len(), ..role });
    }

    /// A finger has the roles from `first` on where `lead` puts them.
    pub fn lead_from(&mut self, first: usize, lead: impl Fn(Place) -> Place) {
        self.roles[first..].iter_mut().for_each(|role| role.led = Some(lead(role.place)));
    }

    fn session(&mut self) {
        let (shell, id) = (self.shell, self.output.id);
        let overview = shell.overview().filter(|it| it.output == id);
        // The home has no surface while an app covers it, and needs a moment to come back.
        if self.extras.expects_home && shell.tiled(id).is_empty() {
            let bounds = self.output.geometry.bounds();
            let role = Role::new(Actor::Floor, Depth::Floor, Place::filling(bounds));
            self.cast(role, |builder| builder.art(builder.solid(Tone::Base), bounds, None));
        }
        self.layers(Depth::Wallpaper, |layer| layer.spec.layer == Layer::Background);
        self.layers(Depth::Wallpaper, |layer| layer.spec.layer == Layer::Bottom);
        match overview {
            Some(overview) => self.overview(overview),
            None => {
                self.welcome();
                self.windows();
            }
        }
        let (shows_bars, focus) = (!shell.hides_bars(id), shell.keyboard_focus());
        self.layers(Depth::Panel, |layer| {
            let is_wanted =
                Some(layer.surface()) == focus.as_ref() || shell.pull_on(layer).is_some();
            layer.spec.layer == Layer::Top && !layer.is_keyboard && (shows_bars || is_wanted)
        });
        self.launch();
        self.layers(Depth::Overlay, |it| it.spec.layer == Layer::Overlay && !it.is_keyboard);
        // A panel that asks for a password must not hide the keys.
        self.layers(Depth::Keyboard, |layer| layer.is_keyboard && layer.is_raised());
        self.popups();
        self.notice();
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
}
