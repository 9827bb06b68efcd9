//! A node of a screen's tree: how it is laid out, what it shows, means and does.
//!
//! Layout is CSS's flexbox, in logical pixels. Screens are written from left to right, and are
//! mirrored for a language that runs the other way.

use super::Role;
use super::symbols::Symbol;
use crate::artwork::icons::IconSource;
use crate::artwork::text::{Align, Fit};
use crate::artwork::{Picture, Wallpaper};
use crate::look::Tone;
use std::path::PathBuf;
use taffy::prelude::{auto, length, percent};
use taffy::{
    AlignItems, FlexDirection, FlexWrap, JustifyContent, Overflow, Position, Rect, Size, Style,
};

/// A radius that makes the ends as round as they can be.
pub const ROUND: f32 = 1000.0;

/// `A` is what its owner gets back when it is used.
pub struct Node<A> {
    /// Boxed, since it is large and each step of building moves the node.
    pub(super) part: Box<Part>,
    pub(super) action: Option<A>,
    pub(super) children: Vec<Node<A>>,
}

/// All of a node that can be compared.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Part {
    pub style: Style,
    pub keeps_direction: bool,
    pub fill: Option<Fill>,
    /// It shows, with corners of this radius, that its control is touched or has the focus.
    pub highlight: Option<f32>,
    pub content: Content,
    pub behaviour: Behaviour,
    pub has_menu: bool,
    pub can_be_swiped: bool,
    pub is_modal: bool,
    pub meaning: Meaning,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Fill {
    Sky,
    Wallpaper(Backdrop),
    Rounded(Tone, f32),
    /// A panel, with a rim that sets it off from an app of its colour.
    Plate(f32),
}

#[derive(Debug, Default, PartialEq)]
pub(super) enum Content {
    #[default]
    None,
    Text(Text),
    /// Turned clockwise by so many degrees.
    Symbol(Symbol, Tone, i16),
    Spinner,
    Icon {
        source: IconSource,
        /// Whose initial stands in for an icon that is missing.
        name: String,
        is_faint: bool,
    },
    /// With the radius of its corners.
    Image(Image, f32),
}

/// A wallpaper, for a node that is as wide as its output.
#[derive(Debug, Clone, PartialEq)]
pub struct Backdrop {
    pub wallpaper: Wallpaper,
    /// How far below the output's top the node begins.
    pub top: f32,
    /// Of 255.
    pub brightness: u8,
}

/// It fills its node.
#[derive(Debug, Clone, PartialEq)]
pub enum Image {
    File(PathBuf),
    Pixels(Picture),
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Behaviour {
    #[default]
    None,
    Press,
    /// With its value, from 0 to 1.
    Slide(f32),
    Scroll,
    /// It gets every contact within it, and its children none.
    Touch,
    Edit {
        has_cursor: bool,
    },
}

/// What a screen reader is told.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Meaning {
    /// Unique in its screen. The focus, a finger and a reader follow it from tree to tree.
    pub key: String,
    pub role: Option<Role>,
    /// With none, a control is named by the text in it.
    pub name: String,
    pub description: String,
    pub value: String,
    pub is_on: Option<bool>,
    pub is_announced: bool,
    /// Enter takes it while the keys have chosen nothing.
    pub is_default: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Text {
    pub(super) words: String,
    /// At a text size of 100%.
    pub(super) size: f32,
    pub(super) tone: Tone,
    pub(super) align: Align,
    pub(super) is_in_middle: bool,
    pub(super) fit: Fit,
    pub(super) most_lines: usize,
}

impl Text {
    /// Centred, on as many lines as it needs.
    pub fn new(words: impl Into<String>, size: f32) -> Self {
        Self {
            words: words.into(),
            size,
            tone: Tone::Text,
            align: Align::Centre,
            is_in_middle: false,
            fit: Fit::Break,
            most_lines: 16,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn tone(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    /// Its lines begin where reading does.
    pub fn at_start(self) -> Self {
        Self { align: Align::Left, ..self }
    }

    /// Where its node is higher than it needs, it is not at the top.
    pub fn in_middle(self) -> Self {
        Self { is_in_middle: true, ..self }
    }

    pub fn most_lines(self, most_lines: usize) -> Self {
        Self { most_lines, ..self }
    }

    /// It is set smaller rather than broken in mid-word.
    pub fn shrinking(self) -> Self {
        Self { fit: Fit::Shrink, ..self }
    }

    pub fn node<A>(self) -> Node<A> {
        Node::showing(Content::Text(self))
    }
}

/// Its children lie side by side, each in the middle of its height.
pub fn row<A>(children: impl IntoIterator<Item = Node<A>>) -> Node<A> {
    Node::empty().with(children).style(|style| style.align_items = AlignItems::CENTER)
}

/// Its children lie one below the other, each with its whole width.
pub fn column<A>(children: impl IntoIterator<Item = Node<A>>) -> Node<A> {
    Node::empty().with(children).style(|style| style.flex_direction = FlexDirection::Column)
}

/// What it shows.
impl<A> Node<A> {
    pub fn empty() -> Self {
        Self::showing(Content::None)
    }

    fn showing(content: Content) -> Self {
        Self {
            part: Box::new(Part { content, ..Part::default() }),
            action: None,
            children: Vec::new(),
        }
    }

    pub fn symbol(symbol: Symbol, side: f32, tone: Tone) -> Self {
        Self::turned_symbol(symbol, side, tone, 0)
    }

    pub fn turned_symbol(symbol: Symbol, side: f32, tone: Tone, degrees: i16) -> Self {
        Self::showing(Content::Symbol(symbol, tone, degrees)).size(side, side).unmirrored()
    }

    pub fn spinner(side: f32) -> Self {
        Self::showing(Content::Spinner).size(side, side)
    }

    pub fn icon(source: IconSource, name: &str, side: f32, is_faint: bool) -> Self {
        Self::showing(Content::Icon { source, name: name.into(), is_faint }).size(side, side)
    }

    pub fn image(image: Image, radius: f32) -> Self {
        Self::showing(Content::Image(image, radius))
    }

    /// Children are drawn over their parent.
    pub fn with(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn fill(mut self, tone: Tone, radius: f32) -> Self {
        self.part.fill = Some(Fill::Rounded(tone, radius));
        self
    }

    pub fn plate(mut self, radius: f32) -> Self {
        self.part.fill = Some(Fill::Plate(radius));
        self
    }

    /// With none it is a gradient. What lies straight on a wallpaper has the dark scheme's colours,
    /// and words there have a halo.
    pub fn backdrop(mut self, backdrop: Option<Backdrop>) -> Self {
        self.part.fill = Some(backdrop.map_or(Fill::Sky, Fill::Wallpaper));
        self
    }

    /// This part of a control shows that it is touched, or has the focus.
    pub fn highlight(mut self, radius: f32) -> Self {
        self.part.highlight = Some(radius);
        self
    }
}

/// What it means and does.
impl<A> Node<A> {
    /// With the role of a control, the keys and a screen reader can reach it too.
    pub fn on_press(self, action: A) -> Self {
        self.behaving(Behaviour::Press, Some(action))
    }

    /// Its action also gets [`super::Input::Menu`].
    pub fn with_menu(mut self) -> Self {
        self.part.has_menu = true;
        self
    }

    /// The keys reach nothing outside it.
    pub fn modal(mut self) -> Self {
        self.part.is_modal = true;
        self
    }

    /// It follows a finger sideways, and `action` is for when it has been swiped away.
    pub fn on_swipe(mut self, action: A) -> Self {
        self.part.can_be_swiped = true;
        self.behaving(Behaviour::None, Some(action))
    }

    /// It makes its own sense of the contacts within it. Only a screen reader presses its children.
    pub fn on_touch(self, action: A) -> Self {
        self.behaving(Behaviour::Touch, Some(action))
    }

    pub(super) fn behaving(mut self, behaviour: Behaviour, action: Option<A>) -> Self {
        self.part.behaviour = behaviour;
        self.action = action;
        self
    }

    /// `key` must be unique in its screen. A screen reader's tools and the tests see it as the id.
    pub fn role(mut self, role: Role, key: impl Into<String>) -> Self {
        self.part.meaning.role = Some(role);
        self.part.meaning.key = key.into();
        self
    }

    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.part.meaning.name = name.into();
        self
    }

    pub fn description(mut self, description: impl Into<String>) -> Self {
        self.part.meaning.description = description.into();
        self
    }

    pub fn toggled(mut self, is_on: bool) -> Self {
        self.part.meaning.is_on = Some(is_on);
        self
    }

    /// A screen reader says its name when it comes, as it does an alert's.
    pub fn announced(mut self) -> Self {
        self.part.meaning.is_announced = true;
        self
    }

    /// Enter takes it while the keys have chosen nothing.
    pub fn default_if(mut self, is_default: bool) -> Self {
        self.part.meaning.is_default = is_default;
        self
    }
}

/// How it is laid out.
impl<A> Node<A> {
    pub(super) fn style(mut self, change: impl FnOnce(&mut Style)) -> Self {
        change(&mut self.part.style);
        self
    }

    pub fn size(self, width: f32, height: f32) -> Self {
        self.width(width).height(height).rigid()
    }

    pub fn width(self, width: f32) -> Self {
        self.style(|style| style.size.width = length(width))
    }

    pub fn height(self, height: f32) -> Self {
        self.style(|style| style.size.height = length(height))
    }

    /// All the room that its parent or its surface has.
    pub fn whole(self) -> Self {
        self.style(|style| style.size = percent(1.0))
    }

    pub fn least_size(self, width: f32, height: f32) -> Self {
        self.style(|style| style.min_size = Size { width: length(width), height: length(height) })
    }

    pub fn most_width(self, width: f32) -> Self {
        self.style(|style| style.max_size.width = length(width))
    }

    pub fn most_height(self, height: f32) -> Self {
        self.style(|style| style.max_size.height = length(height))
    }

    /// Its size along its parent is this share of what its rigid siblings leave.
    pub fn share(self, share: f32) -> Self {
        self.grow(share).style(|style| style.flex_basis = length(0.0))
    }

    /// It takes this share of the room that is left over.
    pub fn grow(self, share: f32) -> Self {
        self.style(|style| style.flex_grow = share)
    }

    /// It does not give way where room is short.
    pub fn rigid(self) -> Self {
        self.style(|style| style.flex_shrink = 0.0)
    }

    pub fn padding(self, across: f32, down: f32) -> Self {
        self.style(|style| style.padding = sides(length(across), length(down)))
    }

    pub fn margin(self, across: f32, down: f32) -> Self {
        self.style(|style| style.margin = sides(length(across), length(down)))
    }

    pub fn gap(self, gap: f32) -> Self {
        self.style(|style| style.gap = length(gap))
    }

    /// Children that do not fit begin another line.
    pub fn wrap(self) -> Self {
        self.style(|style| {
            style.flex_wrap = FlexWrap::Wrap;
            style.align_items = AlignItems::STRETCH;
        })
    }

    /// Its children lie in the middle of its length.
    pub fn centre_along(self) -> Self {
        self.style(|style| style.justify_content = JustifyContent::CENTER)
    }

    pub fn centre_across(self) -> Self {
        self.style(|style| style.align_items = AlignItems::CENTER)
    }

    pub fn centre(self) -> Self {
        self.centre_along().centre_across()
    }

    pub fn at_end(self) -> Self {
        self.style(|style| style.justify_content = JustifyContent::END)
    }

    /// It lies there in its parent, over whatever else does.
    pub fn at(self, x: f32, y: f32) -> Self {
        self.style(|style| {
            style.position = Position::Absolute;
            style.inset = Rect { left: length(x), top: length(y), right: auto(), bottom: auto() };
        })
    }

    /// Nothing of its children shows beyond it, so it can be smaller than they are.
    pub fn clip(self) -> Self {
        let overflow = taffy::Point { x: Overflow::Hidden, y: Overflow::Hidden };
        self.style(|style| style.overflow = overflow)
    }

    /// Its children lie from left to right in every language, as the parts of a picture do.
    pub fn unmirrored(mut self) -> Self {
        self.part.keeps_direction = true;
        self
    }
}

fn sides<T: Copy>(across: T, down: T) -> Rect<T> {
    Rect { left: across, right: across, top: down, bottom: down }
}

impl Part {
    pub fn clips(&self) -> bool {
        self.style.overflow.y == Overflow::Hidden
    }

    /// Whether the keys can choose it.
    pub fn is_control(&self) -> bool {
        matches!(
            self.meaning.role,
            Some(Role::Button | Role::Slider | Role::SearchInput | Role::PasswordInput)
        )
    }
}
