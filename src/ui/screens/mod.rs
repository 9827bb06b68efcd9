//! The screens: each is a function from its state to a tree of nodes, with what its controls do.

pub mod bar;
pub mod controls;
mod hints;
pub mod home;
mod machine;
#[cfg(test)]
mod tests;
pub mod toast;

use super::Ui;
use crate::toolkit::Input;
use std::rc::Rc;

/// What a control does with what was done to it.
pub type Action = Rc<dyn Fn(&mut Ui, Input)>;
pub type Node = crate::toolkit::Node<Action>;

/// For a control that can only be pressed.
pub fn pressed(act: impl Fn(&mut Ui) + 'static) -> Action {
    Rc::new(move |ui, _| act(ui))
}
