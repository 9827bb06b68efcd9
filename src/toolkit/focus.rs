//! The keys: arrows and Tab choose a control, Enter presses it, and letters go to the text field.

use super::node::Behaviour;
use super::{Edit, Input, View};
use std::time::Duration;

pub(super) const SLIDER_STEP: f32 = 0.05;

#[derive(Debug, Clone, PartialEq)]
pub enum Key {
    Next,
    Previous,
    Left,
    Right,
    Up,
    Down,
    PageUp,
    PageDown,
    Enter,
    Space,
    Menu,
    /// It is for the view's owner.
    Escape,
    Edit(Edit),
}

impl<A: Clone> View<A> {
    pub fn key(&mut self, key: Key, now: Duration) -> Option<(A, Input)> {
        let focused = self.focused();
        let is_forward = (key == Key::Right) != self.layout.is_mirrored();
        let next = match (key, focused.map(|index| self.behaviour(index))) {
            (Key::Escape, _) => None,
            (Key::Edit(edit), _) => return self.edit(edit),
            (Key::Space, _) if self.field().is_some() => {
                return self.edit(Edit::Insert(" ".into()));
            }
            (Key::Menu, _) => return self.menu(focused?),
            (Key::Enter | Key::Space, _) => return self.press(focused?),
            (Key::Left | Key::Right, Some(Behaviour::Slide(value))) => {
                let step = if is_forward { SLIDER_STEP } else { -SLIDER_STEP };
                return self.act(focused?, Input::Slide((value + step).clamp(0.0, 1.0)));
            }
            (_, None) => self.first_choice(),
            (Key::Next, _) => self.in_order(focused?, true),
            (Key::Previous, _) => self.in_order(focused?, false),
            (Key::Left | Key::Right, _) => self.in_order(focused?, is_forward),
            (Key::Up, _) => self.nearest(focused?, -1.0, now),
            (Key::Down, _) => self.nearest(focused?, 1.0, now),
            (Key::PageUp, _) => self.nearest(focused?, -self.page(focused?), now),
            (Key::PageDown, _) => self.nearest(focused?, self.page(focused?), now),
        };
        self.focus(next?, now);
        None
    }

    pub fn drop_focus(&mut self) {
        self.trail.clear();
    }

    /// What the keys have chosen, or else the default.
    pub(super) fn focused(&self) -> Option<usize> {
        let chosen = self.trail.last().and_then(|id| self.layout.find_control(*id));
        chosen.or_else(|| {
            self.layout.controls().find(|it| self.layout.nodes[*it].part.meaning.is_default)
        })
    }

    pub(super) fn focus(&mut self, index: usize, now: Duration) {
        self.trail.pop();
        self.trail.push(self.layout.nodes[index].id);
        self.reveal(index, now);
    }

    /// When the chosen control goes, as for a dialog, the keys get the first of the new tree, and
    /// go back when it returns.
    pub(super) fn settle_focus(&mut self, now: Duration) {
        match self.trail.iter().position(|id| self.layout.find_control(*id).is_some()) {
            Some(place) if place + 1 < self.trail.len() => {
                self.trail.truncate(place + 1);
                self.focused().into_iter().for_each(|index| self.reveal(index, now));
            }
            Some(_) => {}
            None if self.trail.is_empty() => {}
            None => {
                self.trail.truncate(1);
                self.trail.extend(self.first_choice().map(|index| self.layout.nodes[index].id));
            }
        }
    }

    /// The one with the text cursor, or else the first.
    pub(super) fn field(&self) -> Option<usize> {
        self.field_with_cursor(true).or_else(|| self.field_with_cursor(false))
    }

    pub(super) fn field_with_cursor(&self, has_cursor: bool) -> Option<usize> {
        self.layout.controls().find(|it| self.behaviour(*it) == Behaviour::Edit { has_cursor })
    }

    pub fn has_field(&self) -> bool {
        self.field().is_some()
    }

    /// What is typed changes what the lists hold, so they go back to their tops.
    pub(super) fn edit(&mut self, edit: Edit) -> Option<(A, Input)> {
        let field = self.field()?;
        self.trail.clear();
        self.scrolls.clear();
        self.act(field, Input::Edit(edit))
    }

    /// A field gets the letters anyway, and what it finds comes before the buttons beside it.
    fn first_choice(&self) -> Option<usize> {
        let field = self.field();
        let others = self.layout.controls().filter(|index| Some(*index) != field);
        others.min_by_key(|index| field.is_some() && self.list_of(*index).is_none())
    }

    fn in_order(&self, from: usize, is_forward: bool) -> Option<usize> {
        let controls: Vec<_> = self.layout.controls().collect();
        let place = controls.iter().position(|index| *index == from)?;
        let step = if is_forward { 1 } else { controls.len() - 1 };
        Some(controls[(place + step) % controls.len()])
    }

    fn page(&self, from: usize) -> f32 {
        self.layout.nodes[self.list_of(from).unwrap_or(0)].area.h
    }

    /// Of the controls that lie that way, the nearest to `distance` below `from`. It leaves a list
    /// only at its end.
    fn nearest(&self, from: usize, distance: f32, now: Duration) -> Option<usize> {
        let start = self.area(from, now);
        let beyond = self.layout.controls().filter_map(|index| {
            let area = self.area(index, now);
            let down = area.middle().1 - start.middle().1;
            let leaves_list = self.list_of(index) != self.list_of(from);
            let across = (area.middle().0 - start.middle().0).abs();
            let order = (leaves_list, (down - distance).abs() as u32, across as u32, index);
            (down * distance.signum() > start.h / 2.0).then_some(order)
        });
        beyond.min().map(|(.., index)| index)
    }
}
