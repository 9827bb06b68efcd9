mod client;
mod picture;
pub mod session;
mod surface;
pub mod wire;
mod world;

pub use client::Client;
pub use picture::*;
pub use serde_json::{Value, json};
pub use surface::{Role, Surface};
pub use upright::harness::Event;
pub use wire::*;
pub use world::{Peer, World};

pub const TRANSFORMS: [&str; 4] = ["normal", "90", "180", "270"];
