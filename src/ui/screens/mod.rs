//! The screens: each is a function from its state to a tree of nodes, with what its controls do.

pub mod bar;
pub mod controls;
mod hints;
pub mod home;
mod machine;
mod menu;
pub mod notifications;
pub mod prompt;
pub mod settings;
#[cfg(test)]
mod tests;
pub mod toast;
mod wifi;

use super::Ui;

pub type Action = crate::client::Action<Ui>;
pub type Node = crate::toolkit::Node<Action>;

/// For a control that can only be pressed.
pub fn pressed(act: impl Fn(&mut Ui) + 'static) -> Action {
    std::rc::Rc::new(move |ui, _| act(ui))
}
