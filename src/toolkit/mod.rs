//! The one way to build a screen: a function from its state to a tree of [`Node`]s.
//!
//! A [`View`] lays the tree out, paints it, takes fingers and keys, and describes it to a screen
//! reader. Nothing here knows a screen, Wayland or the compositor. docs/architecture.md says how to
//! add a screen.

mod access;
mod area;
#[cfg(test)]
pub mod audit;
pub mod canvas;
mod contacts;
mod field;
mod focus;
mod layout;
mod node;
mod paint;
mod reader;
pub mod shape;
pub mod symbols;
#[cfg(test)]
mod tests;
mod view;
pub mod widgets;

pub use accesskit::Role;
pub use area::{Area, Point};
pub use contacts::{Contact, Touch};
pub use field::{Edit, Field};
pub use focus::Key;
pub use node::{Backdrop, Image, Node, Text, column, row};
pub use reader::Reader;
pub use view::{Input, View};
