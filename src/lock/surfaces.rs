//! ext-session-lock: the lock itself, and a surface on each output.

use super::Lock;
use crate::client::sheet::Manner;
use crate::client::{Client, bind, events};
use anyhow::Result;
use std::collections::BTreeMap;
use wayland_client::globals::GlobalList;
use wayland_client::{QueueHandle, delegate_noop};
use wayland_protocols::ext::session_lock::v1::client::{
    ext_session_lock_manager_v1::ExtSessionLockManagerV1 as Manager,
    ext_session_lock_surface_v1::{self as cover, ExtSessionLockSurfaceV1 as Cover},
    ext_session_lock_v1::{Event, ExtSessionLockV1 as Handle},
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Grip {
    NotYet,
    Held,
    Denied,
}

pub struct Surfaces {
    manager: Manager,
    handle: Option<Handle>,
    grip: Grip,
    /// By their outputs' globals.
    covers: BTreeMap<u32, Cover>,
}

impl Surfaces {
    pub fn new(list: &GlobalList, queue: &QueueHandle<Lock>) -> Result<Self> {
        let manager = bind(list, queue, 1..=1)?;
        Ok(Self { manager, handle: None, grip: Grip::NotYet, covers: BTreeMap::new() })
    }

    pub fn grip(&self) -> Grip {
        self.grip
    }

    /// The first call asks for the lock.
    pub fn cover_outputs(&mut self, client: &mut Client<Lock>) {
        let queue = client.globals.queue.clone();
        let handle = self.handle.get_or_insert_with(|| self.manager.lock(&queue, ()));
        let outputs: BTreeMap<_, _> =
            client.outputs.iter().map(|output| (output.global, output.handle.clone())).collect();
        self.covers.retain(|global, cover| {
            let stays = outputs.contains_key(global);
            if !stays {
                cover.destroy();
                client.remove_sheet(*global);
                client.views.remove(global);
            }
            stays
        });
        for (global, output) in outputs {
            self.covers.entry(global).or_insert_with(|| {
                let sheet = client.add_sheet(global, Manner { is_opaque: true, is_paced: true });
                handle.get_lock_surface(&sheet.surface, &output, &queue, ())
            });
        }
    }

    pub fn unlock(&mut self) {
        if let Some(handle) = self.handle.take() {
            handle.unlock_and_destroy();
        }
    }
}

delegate_noop!(Lock: Manager);
events!(Lock, Handle, follow_grip);
events!(Lock, Cover, configure);

fn follow_grip(lock: &mut Lock, _: &Handle, event: Event) {
    match event {
        Event::Locked => lock.surfaces.grip = Grip::Held,
        Event::Finished => lock.surfaces.grip = Grip::Denied,
        _ => {}
    }
}

fn configure(lock: &mut Lock, cover: &Cover, event: cover::Event) {
    let cover::Event::Configure { serial, width, height } = event else { return };
    cover.ack_configure(serial);
    for (global, _) in lock.surfaces.covers.iter().filter(|(_, it)| *it == cover) {
        lock.client.sheets.entry(*global).and_modify(|sheet| sheet.configure(width, height));
    }
}
