//! Where the welcome, notices, the button in the corner and the swipe label lie.

use super::build::Builder;
use super::place::Place;
use super::role::{Actor, Depth, Role};
use super::screens;
use crate::shell::geometry::{Rect, centred, keep_inside, rect};
use crate::shell::window::MapState;
use crate::toolkit::Node;
use smithay::utils::{Logical, Size};

/// What is left free at the edges of an output.
const MARGIN: i32 = 12;
/// Between a corner or a finger and what stands there.
const CLEARANCE: i32 = 24;

impl Builder<'_> {
    fn room(&self) -> Rect {
        let Rect { loc, size, .. } = self.output.usable;
        let inner = |length: i32| (length - 2 * MARGIN).max(1);
        rect(loc.x + MARGIN, loc.y + MARGIN, inner(size.w), inner(size.h))
    }

    pub(super) fn welcome(&mut self) {
        let mut windows = self.shell.windows().iter();
        if !self.extras.welcome
            || windows.any(|w| w.output() == self.output.id && w.map_state() == MapState::Mapped)
        {
            return;
        }
        let room = self.room();
        let role = Role::new(Actor::Welcome, Depth::Backdrop, Place::filling(room));
        let welcome = screens::welcome(room.size.w as f32, self.shell.look);
        self.cast(role, |builder| builder.screen(welcome, room));
    }

    pub(super) fn notice(&mut self) {
        let room = self.room();
        let root: Node<_> = match (self.shell.question(), self.shell.notice()) {
            (Some(question), _) => screens::question(question, room.size.w as f32, self.shell.look),
            (None, Some(notice)) => screens::notice(&notice.words, &notice.detail),
            (None, None) => return,
        };
        let at_top = |size| rect(centred(size, room).loc.x, room.loc.y, size.w, size.h);
        let widest = (720.0 * self.shell.look.text_scale) as i32;
        let room = (room.size.w.min(widest), room.size.h).into();
        self.pop_up(Actor::Notice, |builder| builder.screen_at(root, room, at_top));
    }

    /// `draw` returns the area that it has drawn on.
    fn pop_up(&mut self, actor: Actor, draw: impl FnOnce(&mut Self) -> Rect) {
        let first = self.items.len();
        let role = Role::new(actor, Depth::Notice, Place::filling(draw(self))).growing();
        self.roles.push(Role { items: first..self.items.len(), crossfades: true, ..role });
    }

    pub(super) fn offer(&mut self) {
        if let Some(offer) = self.extras.offer {
            let usable = self.output.usable;
            let corner = usable.loc + usable.size;
            // A locker may draw its own keys, and Enter would lie beneath.
            let is_locked = self.shell.is_locked();
            let in_corner = |size: Size<i32, Logical>| {
                let top = if is_locked { CLEARANCE } else { corner.y - size.h - CLEARANCE };
                rect(corner.x - size.w - CLEARANCE, top, size.w, size.h)
            };
            let button = screens::offer(offer, self.shell.look);
            self.pop_up(Actor::Offer, |it| it.screen_at(button, usable.size, in_corner));
        }
    }

    pub(super) fn swipe_hint(&mut self) {
        let Some(hint) = self.shell.swipe_hint().filter(|it| it.output == self.output.id) else {
            return;
        };
        let (x, y) = hint.at.to_i32_round::<i32>().into();
        let bounds = self.output.geometry.bounds();
        self.screen_at(screens::swipe_label(&hint.label, hint.armed), bounds.size, |size| {
            keep_inside(rect(x - size.w / 2, y - size.h - CLEARANCE, size.w, size.h), bounds)
        });
    }
}
