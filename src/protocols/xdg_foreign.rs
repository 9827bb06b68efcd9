//! xdg-foreign, by which a portal's dialog belongs to the app that asked for it. Version 1 is for
//! GTK 3, which Smithay does not serve.

use crate::compositor::State;
use crate::shell::Shell;
use crate::shell::window::WindowId;
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use std::hash::{BuildHasher, RandomState};

/// `invalid_surface`, of both the exporter and the imported object.
const INVALID_SURFACE: u32 = 0;

#[derive(Default)]
pub struct Exports {
    exported: Vec<Export>,
    imported: Vec<Import>,
}

struct Export {
    resource: ObjectId,
    handle: String,
    window: WindowId,
}

struct Import {
    resource: ObjectId,
    handle: String,
    children: Vec<WindowId>,
    send_destroyed: Box<dyn Fn()>,
}

fn xdg_window(shell: &Shell, surface: &WlSurface) -> Option<WindowId> {
    shell
        .window_of(surface)
        .filter(|window| window.toplevel().as_x11().is_none())
        .map(|window| window.id())
}

impl Import {
    fn release_children(&self, shell: &mut Shell) {
        for &id in &self.children {
            let Some(child) = shell.window_mut(id) else { continue };
            let was_in_force = child.foreign_parent() == child.parent();
            child.set_foreign_parent(None);
            if was_in_force {
                shell.set_parent(id, None);
            }
        }
    }
}

impl Exports {
    /// Returns the handle, which no other client can guess.
    fn export(&mut self, resource: ObjectId, window: WindowId) -> String {
        // The standard hasher is keyed with the system's randomness.
        let [high, low] = [0, 1].map(|half| RandomState::new().hash_one(half));
        let handle = format!("{high:016x}{low:016x}");
        self.exported.push(Export { resource, handle: handle.clone(), window });
        handle
    }

    /// Returns false if the surface is no window.
    fn set_parent_of(
        &mut self,
        resource: &ObjectId,
        surface: &WlSurface,
        shell: &mut Shell,
    ) -> bool {
        let Some(child) = xdg_window(shell, surface) else { return false };
        for import in &mut self.imported {
            import.children.retain(|known| *known != child);
        }
        let Some(import) = self.imported.iter_mut().find(|import| import.resource == *resource)
        else {
            return true;
        };
        let parent =
            self.exported.iter().find(|export| export.handle == import.handle).map(|it| it.window);
        import.children.push(child);
        if let Some(window) = shell.window_mut(child) {
            window.set_foreign_parent(parent);
        }
        shell.set_parent(child, parent);
        true
    }

    fn forget(&mut self, resource: &ObjectId, shell: &mut Shell) {
        self.exported.retain(|export| export.resource != *resource);
        for import in self.imported.extract_if(.., |import| import.resource == *resource) {
            import.release_children(shell);
        }
        self.refresh(shell);
    }

    /// Ends the imports of what is no longer exported.
    pub(super) fn refresh(&mut self, shell: &mut Shell) {
        self.exported.retain(|export| shell.window(export.window).is_some());
        let is_void =
            |import: &mut Import| self.exported.iter().all(|export| export.handle != import.handle);
        for import in self.imported.extract_if(.., is_void) {
            import.release_children(shell);
            (import.send_destroyed)();
        }
    }
}

/// The two versions differ only in their names.
macro_rules! version {
    ($version:ident: $exporter:ident::$Exporter:ident::$Export:ident, $exported:ident::$Exported:ident,
        $importer:ident::$Importer:ident::$Import:ident, $imported:ident::$Imported:ident) => {
        mod $version {
            use super::{INVALID_SURFACE, Import, State, xdg_window};
            use crate::protocols::client::anyone;
            use crate::protocols::{Init, global, requests};
            use smithay::reexports::wayland_protocols::xdg::foreign::$version::server::{
                $exported::$Exported as Exported, $exporter, $imported, $importer,
            };
            use smithay::reexports::wayland_server::Resource;

            pub type Exporter = $exporter::$Exporter;
            pub type Importer = $importer::$Importer;
            type Imported = $imported::$Imported;

            global!(Exporter, anyone);
            global!(Importer, anyone);
            requests!(Exporter, (), handle = export);
            requests!(Exported, (), gone = forget);
            requests!(Importer, (), handle = import);
            requests!(Imported, (), handle = set_parent_of, gone = forget);

            fn export(
                state: &mut State,
                exporter: &Exporter,
                request: $exporter::Request,
                _: &(),
                init: &mut Init,
            ) {
                let $exporter::Request::$Export { id, surface } = request else { return };
                let resource = init.init(id, ());
                match xdg_window(&state.shell, &surface) {
                    Some(window) => {
                        resource.handle(state.protocols.exports.export(resource.id(), window))
                    }
                    None => exporter.post_error(INVALID_SURFACE, "the surface is no window"),
                }
            }

            fn import(
                state: &mut State,
                _: &Importer,
                request: $importer::Request,
                _: &(),
                init: &mut Init,
            ) {
                let $importer::Request::$Import { id, handle } = request else { return };
                let imported = init.init(id, ());
                let (resource, send_destroyed) =
                    (imported.id(), Box::new(move || imported.destroyed()));
                let exports = &mut state.protocols.exports;
                exports.imported.push(Import {
                    resource,
                    handle,
                    children: Vec::new(),
                    send_destroyed,
                });
                exports.refresh(&mut state.shell);
            }

            fn set_parent_of(
                state: &mut State,
                imported: &Imported,
                request: $imported::Request,
                _: &(),
                _: &mut Init,
            ) {
                if let $imported::Request::SetParentOf { surface } = request
                    && !state.protocols.exports.set_parent_of(
                        &imported.id(),
                        &surface,
                        &mut state.shell,
                    )
                {
                    imported.post_error(INVALID_SURFACE, "the surface is no window");
                }
            }

            fn forget(state: &mut State, resource: &impl Resource) {
                state.protocols.exports.forget(&resource.id(), &mut state.shell);
            }
        }
    };
}

version!(zv1: zxdg_exporter_v1::ZxdgExporterV1::Export, zxdg_exported_v1::ZxdgExportedV1,
    zxdg_importer_v1::ZxdgImporterV1::Import, zxdg_imported_v1::ZxdgImportedV1);
version!(zv2: zxdg_exporter_v2::ZxdgExporterV2::ExportToplevel, zxdg_exported_v2::ZxdgExportedV2,
    zxdg_importer_v2::ZxdgImporterV2::ImportToplevel, zxdg_imported_v2::ZxdgImportedV2);

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, zv1::Exporter, ()>(1, ());
    display.create_global::<State, zv1::Importer, ()>(1, ());
    display.create_global::<State, zv2::Exporter, ()>(1, ());
    display.create_global::<State, zv2::Importer, ()>(1, ());
}
