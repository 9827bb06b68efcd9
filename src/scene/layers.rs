//! Layer surfaces and the lock screen, and how each kind of layer comes and goes.

use super::build::Builder;
use super::place::Place;
use super::role::{Actor, Depth, Exit, Fit, Role};
use super::{Art, Control, Item, Placement, screens};
use crate::config::values::Colour;
use crate::look::Tone;
use crate::shell::geometry::{Rect, centred, fill, fit, zoomed};
use crate::shell::layer::{LayerKind, LayerSurface};
use crate::shell::pull::Pull;
use crate::shell::surface::{self, PendingResize};
use crate::shell::switcher::Edge;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Size};

/// How far a finger goes to fade a veil in or out.
const VEIL_TRAVEL: f64 = 300.0;

impl Builder<'_> {
    pub(super) fn layers(&mut self, depth: Depth, wanted: impl Fn(&LayerSurface) -> bool) {
        let (shell, output) = (self.shell, self.output.id);
        let here = shell.layers().iter().filter(|it| it.output == output && it.is_shown());
        for layer in here.filter(|layer| wanted(layer)) {
            let pull = shell.pull_on(layer);
            if pull.is_none_or(|pull| pull.distance().is_some()) {
                self.cast(self.role_of_layer(layer, depth, pull), |builder| builder.layer(layer));
            }
        }
    }

    fn role_of_layer(&self, layer: &LayerSurface, depth: Depth, pull: Option<&Pull>) -> Role {
        let (kind, bounds) = (layer.kind(), self.output.geometry.bounds());
        let (slot, drawn) = (layer.slot(), surface::size_of(layer.surface()).unwrap_or_default());
        // A bar that a turn has taken away keeps its room.
        let size = if layer.alpha.is_none() { slot.size } else { drawn };
        let (room, (frame, zoom)) = if is_fitted(layer) || layer.alpha.is_none() {
            (slot, fitting(size, slot, &layer.resize))
        } else {
            (Rect::new(layer.frame().loc, size), (layer.frame(), 1.0))
        };
        let place = Place { corner: frame.loc.to_f64(), zoom, ..Place::filling(room) };
        let actor = Actor::Layer(layer.id, kind != LayerKind::Wallpaper);
        let role = Role {
            fit: Fit::Cut(None),
            picture: size,
            crossfades: true,
            ..Role::new(actor, depth, place)
        };
        let edge = match kind {
            LayerKind::Keyboard => Some(Edge::Bottom),
            LayerKind::Panel(edge) => Some(edge),
            LayerKind::Launcher => Some(pull.map_or(Edge::Top, Pull::far_side)),
            _ => None,
        };
        let role = match (kind, edge) {
            (_, Some(edge)) => role.by_way_of(place.past(edge, bounds)),
            (LayerKind::Wallpaper, _) => {
                let floor = layer.is_wallpaper().then(|| self.solid(Tone::Base));
                Role { exit: Exit::Stay, floor, ..role.fading() }
            }
            (LayerKind::Picker, _) => Role { exit: Exit::Cut, ..role },
            (LayerKind::Veil, _) => role.fading(),
            _ => role.growing(),
        };
        let travel = edge.map_or(VEIL_TRAVEL, |edge| place.distance_past(edge, bounds));
        let share = pull.and_then(|pull| pull.share_shown(travel));
        let led = role.entrance.zip(share).map(|(away, share)| away.toward(place, share));
        let is_covered = kind == LayerKind::Launcher && self.shell.launch().is_some();
        Role { led, exit: if is_covered { Exit::Stay } else { role.exit }, ..role }
    }

    fn layer(&mut self, layer: &LayerSurface) {
        if is_fitted(layer) {
            return self.fitted(layer.surface(), layer.slot(), &layer.resize);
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

    pub(super) fn lock_screen(&mut self) {
        let Some(lock) = self.shell.lock() else { return };
        let bounds = self.output.geometry.bounds();
        let role = Role::new(Actor::Lock, Depth::App, Place::filling(bounds));
        self.cast(role, |builder| {
            builder.art(builder.solid(Tone::Lock), bounds, Some(Control::Shield));
            if let Some(lock_surface) = lock.on(builder.output.id) {
                builder.fitted(&lock_surface.surface, bounds, &lock_surface.resize);
            } else if lock.holder.is_none() && !lock.is_provisional {
                builder.screen(screens::locker_stopped(builder.shell.look), bounds);
            }
        });
        self.layers(Depth::Keyboard, |layer| layer.is_keyboard);
    }

    fn backdrop(&self, root: &WlSurface) -> Option<Colour> {
        let found = self.extras.turn.backdrops.iter().find(|(surface, _)| surface == root);
        found.map(|(_, colour)| *colour)
    }

    /// Shows a surface within `slot`, on its backdrop if it does not fill it.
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
        let (frame, zoom) = fitting(size, slot, resize);
        let placement = Placement::at(self.output.geometry, frame.loc.to_f64());
        self.items
            .push(Item::tree(root, Placement { zoom, clip: Some(slot.to_f64()), ..placement }));
    }
}

fn is_fitted(layer: &LayerSurface) -> bool {
    !layer.is_bar() && layer.resize.is_pending()
}

/// Where a surface of `size` lies in `slot`, and its zoom.
fn fitting(size: Size<i32, Logical>, slot: Rect, resize: &PendingResize) -> (Rect, f64) {
    // As when a keyboard comes or goes.
    if resize.is_pending() && size.w == slot.size.w {
        return (Rect::new(slot.loc, size), 1.0);
    }
    // Until it has redrawn for a new scale, it keeps its size on the panel.
    let zoom = if resize.is_pending() { fill(size, slot.size) } else { fit(size, slot.size) };
    (centred(zoomed(size, zoom), slot), zoom)
}
