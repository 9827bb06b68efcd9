//! Gives each node of a tree its place.

use super::Area;
use super::node::{Content, Node, Part, Text};
use crate::artwork::text::LINE_PITCH;
use crate::artwork::{Artwork, Shaped};
use crate::look::Look;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::Arc;
use taffy::{AvailableSpace, Size, TaffyResult, TaffyTree};

/// The same for a node in each tree that has it.
pub type Id = u64;

pub(super) struct Placed<A> {
    pub part: Box<Part>,
    pub action: Option<A>,
    pub id: Id,
    pub parent: Option<usize>,
    /// The index after its last descendant.
    pub end: usize,
    /// Before any scrolling.
    pub area: Area,
}

/// The nodes in the order in which they are painted and read, each before its children.
pub(super) struct Layout<A> {
    pub nodes: Vec<Placed<A>>,
    pub look: Look,
    pub room: (f32, f32),
    /// Some text was measured without its font, which is still being read.
    pub is_provisional: bool,
    /// Held, or the cache could drop the first texts of a long list before the last have come.
    measured: Vec<Arc<Shaped>>,
}

impl<A> Default for Layout<A> {
    fn default() -> Self {
        let (nodes, look, room, is_provisional, measured) = Default::default();
        Self { nodes, look, room, is_provisional, measured }
    }
}

fn hash(value: impl Hash) -> Id {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

impl<A> Layout<A> {
    /// The root gets as much of `room` as it needs. A tree like the `last` is not laid out again.
    pub fn new(
        root: Node<A>,
        room: (f32, f32),
        look: Look,
        artwork: &Artwork,
        last: &Self,
    ) -> Self {
        let mut layout = Self { look, room, ..Self::default() };
        let id = hash(&root.part.meaning.key);
        layout.add(root.most_width(room.0).most_height(room.1), None, id, &mut HashSet::new());
        if layout.is_like(last) {
            layout.nodes.iter_mut().zip(&last.nodes).for_each(|(new, old)| new.area = old.area);
        } else if let Err(error) = layout.place(artwork) {
            tracing::warn!("cannot lay out a screen: {error}");
        }
        layout
    }

    fn add(&mut self, node: Node<A>, parent: Option<usize>, mut id: Id, taken: &mut HashSet<Id>) {
        // Keys can hold other people's text.
        while !taken.insert(id) {
            id = hash(id);
        }
        let Node { part, action, children } = node;
        let index = self.nodes.len();
        self.nodes.push(Placed { part, action, id, parent, end: 0, area: Area::default() });
        for (number, child) in children.into_iter().enumerate() {
            let child_id = match child.part.meaning.key.as_str() {
                "" => hash((id, number)),
                key => hash((self.nodes[0].id, key)),
            };
            self.add(child, Some(index), child_id, taken);
        }
        self.nodes[index].end = self.nodes.len();
    }

    fn is_like(&self, last: &Self) -> bool {
        let is_alike =
            |(new, old): (&Placed<A>, &Placed<A>)| new.parent == old.parent && new.part == old.part;
        !last.is_provisional
            && (self.room, self.look, self.nodes.len()) == (last.room, last.look, last.nodes.len())
            && self.nodes.iter().zip(&last.nodes).all(is_alike)
    }

    fn place(&mut self, artwork: &Artwork) -> TaffyResult<()> {
        let mut tree = TaffyTree::with_capacity(self.nodes.len());
        let mut boxes = Vec::with_capacity(self.nodes.len());
        for Placed { part, parent, .. } in &self.nodes {
            let new = tree.new_leaf(part.style.clone())?;
            let has_size = !part.style.size.width.is_auto() && !part.style.size.height.is_auto();
            if let Content::Text(text) = &part.content
                && !has_size
            {
                tree.set_node_context(new, Some(text))?;
            }
            if let Some(parent) = parent {
                tree.add_child(boxes[*parent], new)?;
            }
            boxes.push(new);
        }
        let (width, height) = self.room;
        let room = Size { width, height }.map(AvailableSpace::Definite);
        let mut ruler = Ruler {
            artwork,
            text_scale: self.look.text_scale,
            has_guessed: false,
            shapes: HashMap::new(),
        };
        tree.compute_layout_with_measure(boxes[0], room, |input, _, text, style| {
            let measure = |known: Size<Option<f32>>, room: Size<AvailableSpace>| {
                let width = known.width.map_or(room.width, AvailableSpace::Definite);
                text.map_or(Size::ZERO, |text| ruler.measure(text, width))
            };
            taffy::compute_leaf_layout(input, style, |_, _| 0.0, measure)
        })?;
        self.is_provisional = ruler.has_guessed;
        if self.is_provisional {
            self.measured = ruler.shapes.into_values().collect();
        }
        let found = boxes.iter().map(|it| tree.layout(*it).map(|it| (it.location, it.size)));
        for (index, (corner, size)) in found.collect::<TaffyResult<Vec<_>>>()?.iter().enumerate() {
            let area = Area { x: corner.x, y: corner.y, w: size.width, h: size.height };
            self.nodes[index].area = self.on_surface(area, self.nodes[index].parent);
        }
        Ok(())
    }

    fn on_surface(&self, area: Area, parent: Option<usize>) -> Area {
        let Some(Placed { area: outer, part, .. }) = parent.map(|it| &self.nodes[it]) else {
            return area;
        };
        let is_mirrored = self.is_mirrored() && !part.keeps_direction;
        let x = if is_mirrored { outer.w - area.right() } else { area.x };
        Area { x: outer.x + x, y: outer.y + area.y, ..area }
    }

    pub fn is_mirrored(&self) -> bool {
        self.look.words.is_right_to_left()
    }

    pub fn find(&self, id: Id) -> Option<usize> {
        self.nodes.iter().position(|node| node.id == id)
    }

    /// Itself first, and the root last.
    pub fn ancestry(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |index| self.nodes[*index].parent)
    }

    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> {
        let end = self.nodes[index].end;
        let next = |child: &usize| Some(self.nodes.get(*child)?.end);
        std::iter::successors(Some(index + 1), next).take_while(move |child| *child < end)
    }

    /// Those that the keys can reach.
    pub fn controls(&self) -> impl Iterator<Item = usize> {
        let modal = self.nodes.iter().rposition(|node| node.part.is_modal);
        let reach = modal.map_or(0..self.nodes.len(), |index| index..self.nodes[index].end);
        reach.filter(|index| self.nodes[*index].part.is_control())
    }

    pub fn find_control(&self, id: Id) -> Option<usize> {
        self.controls().find(|index| self.nodes[*index].id == id)
    }
}

struct Ruler<'a> {
    artwork: &'a Artwork,
    text_scale: f32,
    has_guessed: bool,
    shapes: HashMap<String, Arc<Shaped>>,
}

impl Ruler<'_> {
    fn measure(&mut self, text: &Text, width: AvailableSpace) -> Size<f32> {
        let size = text.size * self.text_scale;
        let room = match width {
            AvailableSpace::Definite(width) => width,
            AvailableSpace::MaxContent => f32::from(u16::MAX),
            // Text always gives way.
            AvailableSpace::MinContent => return Size { width: 0.0, height: size * LINE_PITCH },
        };
        let shaped = self.shapes.entry(text.words.clone()).or_insert_with(|| {
            let (shaped, is_exact) = self.artwork.shaped(&text.words);
            self.has_guessed |= !is_exact;
            shaped
        });
        let (width, lines) = shaped.extent(size, room, text.most_lines, text.fit);
        Size { width: width.ceil().min(room), height: (lines as f32 * size * LINE_PITCH).ceil() }
    }
}
