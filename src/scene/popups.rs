//! Menus and the input method's lists, each where its parent lies in the scene.

use super::build::Builder;
use super::{Item, Placement};
use crate::shell::geometry::{keep_inside, rect, zoomed};
use crate::shell::surface;
use crate::shell::window::MapState;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::Point;
use smithay::wayland::shell::wlr_layer::Layer;

impl Builder<'_> {
    /// How a root surface that is already in the scene is placed.
    fn placed(&self, wanted: &WlSurface) -> Option<Placement> {
        self.items.iter().find_map(|item| match &item.content {
            super::Content::Tree { root, live: true } if root == wanted => {
                Some(Placement { clip: None, ..item.placement })
            }
            _ => None,
        })
    }

    pub(super) fn popups(&mut self) {
        let shell = self.shell;
        // Or any app could draw over a password prompt and its keys, and take their touches.
        let is_modal = shell.exclusive_layer().is_some_and(|it| it.spec.layer == Layer::Overlay);
        for popup in shell.popups().iter().filter(|popup| popup.map_state == MapState::Mapped) {
            let Some(parent) = popup.parent() else { continue };
            let Some(placement) = self.placed(&parent) else { continue };
            let is_layer = shell.layers().iter().any(|layer| *layer.surface() == parent);
            if is_modal && shell.window_of(&parent).is_some() {
                continue;
            }
            let corner =
                if is_layer { Point::default() } else { surface::geometry_of(&parent).loc };
            let offset = corner + popup.offset() - surface::geometry_of(popup.surface()).loc;
            self.items.push(Item::tree(popup.surface(), placement.inner(offset.to_f64())));
        }
        if !is_modal {
            self.x11_menus();
        }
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
