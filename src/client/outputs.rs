//! The outputs, as they come and go.

use super::{Client, Host};
use crate::ipc::status::Status;
use crate::rotation::Rotation;
use wayland_client::Proxy;
use wayland_client::protocol::wl_output::{self, WlOutput};
use wayland_client::protocol::wl_registry::{self, WlRegistry};

pub struct Output {
    pub global: u32,
    pub handle: WlOutput,
    pub name: String,
    pub rotation: Rotation,
}

impl<H: Host> Client<H> {
    /// The built-in one, or else the first.
    pub fn main_output(&self, status: &Status) -> Option<&Output> {
        let built_in = status.outputs.iter().find(|output| output.built_in);
        let is_it = |output: &&Output| built_in.is_some_and(|it| it.name == output.name);
        self.outputs.iter().find(is_it).or(self.outputs.first())
    }

    /// Of the one that the surface is on, or else of the first.
    pub fn name_of_output(&self, role: H::Role) -> Option<&str> {
        let handle = self.output_of(role);
        let output = self.outputs.iter().find(|output| Some(&output.handle) == handle.as_ref());
        Some(&output.or(self.outputs.first())?.name)
    }

    pub(super) fn add_global(
        &mut self,
        registry: &WlRegistry,
        global: u32,
        interface: &str,
        version: u32,
    ) {
        if interface == WlOutput::interface().name {
            let handle = registry.bind(global, version.min(4), &self.globals.queue, ());
            let (name, rotation) = Default::default();
            self.outputs.push(Output { global, handle, name, rotation });
        }
    }
}

pub fn follow_globals(host: &mut impl Host, registry: &WlRegistry, event: wl_registry::Event) {
    let client = host.client();
    match event {
        wl_registry::Event::Global { name, interface, version } => {
            client.add_global(registry, name, &interface, version)
        }
        wl_registry::Event::GlobalRemove { name } => {
            if let Some(index) = client.outputs.iter().position(|it| it.global == name) {
                client.outputs.remove(index).handle.release();
                host.lose_output();
            }
        }
        _ => {}
    }
}

pub fn describe(host: &mut impl Host, handle: &WlOutput, event: wl_output::Event) {
    let Some(output) = host.client().outputs.iter_mut().find(|it| it.handle == *handle) else {
        return;
    };
    match event {
        wl_output::Event::Name { name } => output.name = name,
        wl_output::Event::Geometry { transform, .. } => {
            output.rotation = Rotation::from_quarters(u32::from(transform) as i32)
        }
        _ => {}
    }
}
