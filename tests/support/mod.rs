mod client;
mod picture;
pub mod session;
mod surface;
mod world;

pub use client::Client;
pub use picture::*;
pub use serde_json::{Value, json};
pub use surface::{Role, Surface};
pub use test_client::protocols::*;
pub use upright::harness::Event;
pub use world::{Peer, World};

pub const TRANSFORMS: [&str; 4] = ["normal", "90", "180", "270"];
