//! A view as a screen reader sees and works it.

use super::focus::SLIDER_STEP;
use super::node::{Behaviour, Content};
use super::{Edit, Input, Point, Role, View};
use accesskit::{
    Action, ActionData, ActionRequest, Live, Node, NodeId, Rect, TextPosition, TextSelection,
};
use std::time::Duration;

/// The views of one process, as AccessKit's nodes.
#[derive(Default)]
pub struct Description {
    pub(super) nodes: Vec<(NodeId, Node)>,
    pub(super) roots: Vec<NodeId>,
    pub(super) focus: Option<NodeId>,
}

impl Description {
    /// `origin` is where its surface lies on the output. Of views with one root key, the first counts.
    pub fn add<A: Clone>(&mut self, view: &View<A>, origin: Point, has_keys: bool, now: Duration) {
        if !view.is_described() || self.roots.contains(&NodeId(view.layout.nodes[0].id)) {
            return;
        }
        let roots = self.describe(view, 0, origin, now);
        self.roots.extend(roots);
        if has_keys {
            let cursor = view.field_with_cursor(true);
            let focus = view.focused().or(cursor).unwrap_or(0);
            self.focus = Some(NodeId(view.layout.nodes[focus].id));
        }
    }

    /// Returns the node, or its descendants if it means nothing itself.
    fn describe<A: Clone>(
        &mut self,
        view: &View<A>,
        index: usize,
        origin: Point,
        now: Duration,
    ) -> Vec<NodeId> {
        let placed = &view.layout.nodes[index];
        let (part, meaning) = (&placed.part, &placed.part.meaning);
        let is_leaf = part.is_control() || matches!(meaning.role, Some(Role::Image | Role::Alert));
        let mut children = Vec::new();
        if !is_leaf {
            // What such a node shows of its contacts is not for reading out.
            let is_told = |child: &usize| {
                part.behaviour != Behaviour::Touch || view.layout.nodes[*child].part.is_control()
            };
            for child in view.layout.children(index).filter(is_told) {
                children.extend(self.describe(view, child, origin, now));
            }
        }
        let mut node = match (meaning.role, &part.content) {
            (Some(role), _) => Node::new(role),
            (None, Content::Text(text)) => {
                let mut label = Node::new(Role::Label);
                label.set_value(&*text.words);
                label
            }
            (None, _) => return children,
        };
        if meaning.role.is_some() {
            node.set_author_id(&*meaning.key);
            node.set_label(view.name_of(index));
        }
        if !meaning.description.is_empty() {
            node.set_description(&*meaning.description);
        }
        if let Some(is_on) = meaning.is_on {
            node.set_toggled(is_on.into());
        }
        // It is inherited, and each child would be read out again.
        let is_announced = meaning.is_announced || meaning.role == Some(Role::Alert);
        node.set_live(if is_announced { Live::Polite } else { Live::Off });
        if part.is_control() {
            node.add_action(Action::Focus);
            node.add_action(Action::ScrollIntoView);
        }
        match part.behaviour {
            Behaviour::None | Behaviour::Scroll | Behaviour::Touch => {}
            Behaviour::Press => node.add_action(Action::Click),
            Behaviour::Slide(value) => describe_slider(&mut node, value),
            Behaviour::Edit { .. } => {
                // Its first child has an id to spare, since a control's children are not described.
                let run = NodeId(view.layout.nodes[index + 1].id);
                self.nodes.push((run, describe_field(&mut node, run, &meaning.value)));
                children.push(run);
            }
        }
        let area = view.area(index, now);
        let corner = (f64::from(origin.0 + area.x), f64::from(origin.1 + area.y));
        node.set_bounds(Rect::from_origin_size(corner, (f64::from(area.w), f64::from(area.h))));
        if index == 0 {
            node.set_language(view.layout.look.words.language());
        }
        node.set_children(children);
        self.nodes.push((NodeId(placed.id), node));
        vec![NodeId(placed.id)]
    }
}

/// In percent.
fn describe_slider(node: &mut Node, value: f32) {
    node.set_numeric_value((f64::from(value) * 100.0).round());
    node.set_min_numeric_value(0.0);
    node.set_max_numeric_value(100.0);
    node.set_numeric_value_step((f64::from(SLIDER_STEP) * 100.0).round());
    node.add_action(Action::SetValue);
}

/// Returns the run of text that is to be its child.
fn describe_field(node: &mut Node, run: NodeId, text: &str) -> Node {
    let end = TextPosition { node: run, character_index: text.chars().count() };
    node.set_text_selection(TextSelection { anchor: end, focus: end });
    node.add_action(Action::Click);
    node.add_action(Action::SetValue);
    let mut run = Node::new(Role::TextRun);
    run.set_value(text);
    run.set_character_lengths(text.chars().map(|it| it.len_utf8() as u8).collect::<Vec<_>>());
    run
}

impl<A: Clone> View<A> {
    /// A tree whose root has no role is decoration.
    pub fn is_described(&self) -> bool {
        self.layout.nodes.first().is_some_and(|root| root.part.meaning.role.is_some())
    }

    /// Does what a screen reader asks, if it asks it of this view.
    pub fn obey(&mut self, request: &ActionRequest, now: Duration) -> Option<(A, Input)> {
        let index = self.layout.find(request.target_node.0)?;
        match (request.action, self.behaviour(index), &request.data) {
            (Action::Click, ..) => return self.press(index),
            (Action::SetValue, Behaviour::Slide(_), Some(ActionData::NumericValue(percent)))
                if percent.is_finite() =>
            {
                return self.act(index, Input::Slide((percent / 100.0).clamp(0.0, 1.0) as f32));
            }
            (Action::SetValue, Behaviour::Edit { .. }, Some(ActionData::Value(text))) => {
                return self.edit(Edit::Replace(text.to_string()));
            }
            (Action::Focus, ..) if self.layout.nodes[index].part.is_control() => {
                self.focus(index, now)
            }
            (Action::ScrollIntoView, ..) => self.reveal(index, now),
            _ => {}
        }
        None
    }

    pub(super) fn name_of(&self, index: usize) -> String {
        let node = &self.layout.nodes[index];
        if !node.part.meaning.name.is_empty() {
            return node.part.meaning.name.clone();
        }
        let texts =
            self.layout.nodes[index..node.end].iter().filter_map(|it| match &it.part.content {
                Content::Text(text) => Some(text.words.as_str()),
                _ => None,
            });
        texts.collect::<Vec<_>>().join(" ")
    }
}
