//! The protocols' XML, as wayland-scanner has turned it into tables.

use crate::support::*;
use std::collections::BTreeSet;
use wayland_client::backend::protocol::Interface;

pub fn all() -> Vec<&'static Interface> {
    vec![
wl_compositor::WlCompositor::interface(),
wl_subcompositor::WlSubcompositor::interface(),
wl_shm::WlShm::interface(),
wl_seat::WlSeat::interface(),
wl_output::WlOutput::interface(),
wl_data_device_manager::WlDataDeviceManager::interface(),
xdg_wm_base::XdgWmBase::interface(),
xdg_activation_v1::XdgActivationV1::interface(),
xdg_wm_dialog_v1::XdgWmDialogV1::interface(),
zxdg_decoration_manager_v1::ZxdgDecorationManagerV1::interface(),
zxdg_output_manager_v1::ZxdgOutputManagerV1::interface(),
zxdg_exporter_v1::ZxdgExporterV1::interface(),
zxdg_importer_v1::ZxdgImporterV1::interface(),
zxdg_exporter_v2::ZxdgExporterV2::interface(),
zxdg_importer_v2::ZxdgImporterV2::interface(),
wp_viewporter::WpViewporter::interface(),
wp_presentation::WpPresentation::interface(),
wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1::interface(),
wp_single_pixel_buffer_manager_v1::WpSinglePixelBufferManagerV1::interface(),
wp_cursor_shape_manager_v1::WpCursorShapeManagerV1::interface(),
wp_security_context_manager_v1::WpSecurityContextManagerV1::interface(),
wp_fifo_manager_v1::WpFifoManagerV1::interface(),
wp_commit_timing_manager_v1::WpCommitTimingManagerV1::interface(),
wp_content_type_manager_v1::WpContentTypeManagerV1::interface(),
wp_alpha_modifier_v1::WpAlphaModifierV1::interface(),
zwp_linux_dmabuf_v1::ZwpLinuxDmabufV1::interface(),
zwp_tablet_manager_v2::ZwpTabletManagerV2::interface(),
zwp_pointer_constraints_v1::ZwpPointerConstraintsV1::interface(),
zwp_pointer_gestures_v1::ZwpPointerGesturesV1::interface(),
zwp_relative_pointer_manager_v1::ZwpRelativePointerManagerV1::interface(),
zwp_primary_selection_device_manager_v1::ZwpPrimarySelectionDeviceManagerV1::interface(),
zwp_idle_inhibit_manager_v1::ZwpIdleInhibitManagerV1::interface(),
zwp_keyboard_shortcuts_inhibit_manager_v1::ZwpKeyboardShortcutsInhibitManagerV1::interface(),
zwp_text_input_manager_v3::ZwpTextInputManagerV3::interface(),
zwp_input_method_manager_v2::ZwpInputMethodManagerV2::interface(),
zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1::interface(),
ext_idle_notifier_v1::ExtIdleNotifierV1::interface(),
ext_session_lock_manager_v1::ExtSessionLockManagerV1::interface(),
ext_data_control_manager_v1::ExtDataControlManagerV1::interface(),
ext_foreign_toplevel_list_v1::ExtForeignToplevelListV1::interface(),
ext_image_copy_capture_manager_v1::ExtImageCopyCaptureManagerV1::interface(),
ext_output_image_capture_source_manager_v1::ExtOutputImageCaptureSourceManagerV1::interface(),
ext_foreign_toplevel_image_capture_source_manager_v1::ExtForeignToplevelImageCaptureSourceManagerV1::interface(),
zwlr_layer_shell_v1::ZwlrLayerShellV1::interface(),
zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1::interface(),
zwlr_output_manager_v1::ZwlrOutputManagerV1::interface(),
zwlr_output_power_manager_v1::ZwlrOutputPowerManagerV1::interface(),
zwlr_gamma_control_manager_v1::ZwlrGammaControlManagerV1::interface(),
zwlr_data_control_manager_v1::ZwlrDataControlManagerV1::interface(),
zwlr_foreign_toplevel_manager_v1::ZwlrForeignToplevelManagerV1::interface(),
zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1::interface(),
gtk_shell1::GtkShell1::interface(),
upright_orientation_manager_v1::UprightOrientationManagerV1::interface(),
]
}

/// Every request of these globals, at the versions that are offered, and of all that they create.
pub fn requests(offered: &[(u32, String, u32)]) -> BTreeSet<(&'static str, &'static str)> {
    let table_of = |name: &str| {
        all()
            .into_iter()
            .find(|it| it.name == name)
            .unwrap_or_else(|| panic!("{name} is not fuzzed"))
    };
    let mut waiting: Vec<_> =
        offered.iter().map(|(_, name, version)| (table_of(name), *version)).collect();
    let (mut requests, mut seen) = (BTreeSet::new(), BTreeSet::new());
    while let Some((interface, version)) = waiting.pop() {
        // No pad is ever announced, so no client can have one.
        if !seen.insert(interface.name) || interface.name == "zwp_tablet_pad_v2" {
            continue;
        }
        let known = interface.requests.iter().filter(|request| request.since <= version);
        requests.extend(known.map(|request| (interface.name, request.name)));
        let messages =
            interface.requests.iter().chain(interface.events).filter(|it| it.since <= version);
        waiting.extend(messages.filter_map(|message| Some((message.child_interface?, version))));
    }
    requests
}
