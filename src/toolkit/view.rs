//! A screen as it stands on a surface: its last tree, and what outlasts a tree.

use super::contacts::{Press, Touch};
use super::layout::{Id, Layout};
use super::node::{Behaviour, Content, Node};
use super::{Area, Edit, Point};
use crate::artwork::Artwork;
use crate::look::Look;
use crate::util::scroll::Scroll;
use std::collections::HashMap;
use std::time::Duration;

/// What is left in view beside a control that was scrolled to.
const REVEAL_MARGIN: f32 = 12.0;
const FONT_PATIENCE: Duration = Duration::from_millis(500);

/// What the user did to a node. It comes with the node's action.
#[derive(Debug, Clone, PartialEq)]
pub enum Input {
    Press,
    /// By a long press, the right button or the menu key.
    Menu,
    SwipeAway,
    /// To a value from 0 to 1.
    Slide(f32),
    /// A text field was pressed.
    TakeCursor,
    Edit(Edit),
    Touch(Touch),
}

pub struct View<A> {
    /// Since when its layout has waited for a font.
    provisional_since: Option<Duration>,
    pub(super) layout: Layout<A>,
    /// Of the lists.
    pub(super) scrolls: HashMap<Id, Scroll>,
    pub(super) presses: Vec<Press>,
    pub(super) pointer: Option<Point>,
    /// What the keys have chosen: the last here, and before it where to go back to when that goes.
    pub(super) trail: Vec<Id>,
}

impl<A> Default for View<A> {
    fn default() -> Self {
        Self {
            provisional_since: None,
            layout: Layout::default(),
            scrolls: HashMap::new(),
            presses: Vec::new(),
            pointer: None,
            trail: Vec::new(),
        }
    }
}

impl<A: Clone> View<A> {
    /// `root` gets as much of `room` as it needs.
    pub fn show(&mut self, root: Node<A>, room: Point, look: Look, art: &Artwork, now: Duration) {
        let layout = Layout::new(root, room, look, art, &self.layout);
        let reflows = (room.0, look) != (self.layout.room.0, self.layout.look);
        let anchors = if reflows { self.first_in_view(now) } else { Vec::new() };
        self.provisional_since =
            layout.is_provisional.then(|| self.provisional_since.unwrap_or(now));
        self.layout = layout;
        self.scrolls.retain(|id, _| self.layout.find(*id).is_some());
        for index in anchors.into_iter().filter_map(|id| self.layout.find(id)) {
            let Some(list) = self.list_of(index) else { continue };
            let top = self.layout.nodes[index].area.y - self.layout.nodes[list].area.y;
            let scroll = Scroll::resting_at((top - REVEAL_MARGIN).into());
            self.scrolls.insert(self.layout.nodes[list].id, scroll);
        }
        self.settle_focus(now);
    }

    /// Of each list that has been scrolled, the control that stays at its top when it reflows.
    fn first_in_view(&self, now: Duration) -> Vec<Id> {
        let lists = self.scrolls.keys().filter_map(|id| self.layout.find(*id));
        let first = |list: usize| {
            let top = self.layout.nodes[list].area.y + self.offset(list, now);
            let inside = self.layout.nodes[list..self.layout.nodes[list].end].iter();
            let mut controls = inside.filter(|node| node.part.is_control());
            Some(controls.find(|node| node.area.middle().1 > top)?.id)
        };
        lists.filter(|list| self.offset(*list, now) > 0.0).filter_map(first).collect()
    }

    /// Of the root, in whole logical pixels.
    pub fn size(&self) -> (u32, u32) {
        let area = self.layout.nodes.first().map(|root| root.area).unwrap_or_default();
        ((area.w as u32).max(1), (area.h as u32).max(1))
    }

    /// Until when it is better not shown, since a font that is being read will move its parts.
    pub fn awaits_font(&self, now: Duration) -> Option<Duration> {
        self.provisional_since.map(|since| since + FONT_PATIENCE).filter(|until| now < *until)
    }

    /// Whether a list coasts.
    pub fn is_coasting(&self, now: Duration) -> bool {
        self.scrolls.values().any(|scroll| scroll.is_moving(now))
    }

    /// Call when its surface goes: its contacts may never be heard to lift.
    pub fn hide(&mut self) {
        self.presses.clear();
        self.pointer = None;
        self.trail.clear();
    }

    /// Each action with where it lies, bottom first, for an owner that tests hits itself.
    pub fn targets(&self) -> impl Iterator<Item = (A, Area)> {
        self.layout.nodes.iter().filter_map(|node| Some((node.action.clone()?, node.area)))
    }

    /// Where the node with this key is now.
    pub fn area_of(&self, key: &str, now: Duration) -> Option<Area> {
        Some(self.area(self.index_of(key)?, now))
    }

    fn index_of(&self, key: &str) -> Option<usize> {
        self.layout.nodes.iter().position(|node| node.part.meaning.key == key)
    }

    /// Where the icon in the node with this key is now.
    pub fn icon_of(&self, key: &str, now: Duration) -> Option<Area> {
        let nodes = &self.layout.nodes;
        let owner = self.index_of(key)?;
        let is_icon = |index: &usize| matches!(nodes[*index].part.content, Content::Icon { .. });
        (owner..nodes[owner].end).find(is_icon).map(|index| self.area(index, now))
    }

    pub(super) fn act(&self, index: usize, input: Input) -> Option<(A, Input)> {
        Some((self.layout.nodes[index].action.clone()?, input))
    }

    pub(super) fn press(&self, index: usize) -> Option<(A, Input)> {
        match self.behaviour(index) {
            Behaviour::Press => self.act(index, Input::Press),
            Behaviour::Edit { .. } => self.act(index, Input::TakeCursor),
            Behaviour::None | Behaviour::Slide(_) | Behaviour::Scroll | Behaviour::Touch => None,
        }
    }

    pub(super) fn menu(&self, index: usize) -> Option<(A, Input)> {
        self.act(index, Input::Menu).filter(|_| self.layout.nodes[index].part.has_menu)
    }

    pub(super) fn behaviour(&self, index: usize) -> Behaviour {
        self.layout.nodes[index].part.behaviour
    }

    /// The nearest list that it is or lies in.
    pub(super) fn list_of(&self, index: usize) -> Option<usize> {
        self.layout.ancestry(index).find(|it| self.behaviour(*it) == Behaviour::Scroll)
    }

    /// How far a list can be scrolled.
    pub(super) fn scroll_end(&self, list: usize) -> f64 {
        let nodes = &self.layout.nodes;
        let bottom = self.layout.children(list).map(|it| nodes[it].area.bottom()).reduce(f32::max);
        (bottom.unwrap_or_default() - nodes[list].area.bottom()).max(0.0).into()
    }

    /// How far it is scrolled, which is 0 for all but lists.
    pub(super) fn offset(&self, index: usize, now: Duration) -> f32 {
        let scroll = self.scrolls.get(&self.layout.nodes[index].id);
        scroll.map_or(0.0, |scroll| scroll.at(now, self.scroll_end(index)) as f32)
    }

    /// Also stops it.
    pub(super) fn scroll_by(&mut self, list: usize, distance: f32, now: Duration) {
        let end = self.scroll_end(list);
        let scroll = self.scrolls.entry(self.layout.nodes[list].id).or_default();
        scroll.shift(distance.into(), now, end);
    }

    /// Where it is now, in view or not.
    pub(super) fn area(&self, index: usize, now: Duration) -> Area {
        let scrolled: f32 =
            self.layout.ancestry(index).skip(1).map(|it| self.offset(it, now)).sum();
        let area = self.layout.nodes[index].area;
        Area { y: area.y - scrolled, ..area }
    }

    pub(super) fn reveal(&mut self, index: usize, now: Duration) {
        let Some(list) = self.list_of(index) else { return };
        let wanted = self.area(index, now).grown(REVEAL_MARGIN);
        let window = self.area(list, now);
        let distance = (wanted.bottom() - window.bottom()).max(0.0).min(wanted.y - window.y);
        self.scroll_by(list, distance, now);
    }

    /// The topmost node there.
    pub(super) fn node_at(&self, at: Point, now: Duration) -> Option<usize> {
        let holds = |index: usize| self.area(index, now).contains(at);
        let is_hidden_by = |outer: usize| self.layout.nodes[outer].part.clips() && !holds(outer);
        (0..self.layout.nodes.len())
            .rfind(|index| holds(*index) && !self.layout.ancestry(*index).any(is_hidden_by))
    }
}
