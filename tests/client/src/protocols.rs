//! The client side of every protocol, under short names.

// Each module has a hidden `__interfaces`, which nobody uses from here.
#[expect(ambiguous_glob_reexports)]
pub use wayland_client::protocol::*;
pub use wayland_client::{Proxy, WEnum};
pub use wayland_protocols::ext::data_control::v1::client::*;
pub use wayland_protocols::ext::foreign_toplevel_list::v1::client::*;
pub use wayland_protocols::ext::idle_notify::v1::client::*;
pub use wayland_protocols::ext::image_capture_source::v1::client::*;
pub use wayland_protocols::ext::image_copy_capture::v1::client::*;
pub use wayland_protocols::ext::session_lock::v1::client::*;
pub use wayland_protocols::wp::alpha_modifier::v1::client::*;
pub use wayland_protocols::wp::commit_timing::v1::client::*;
pub use wayland_protocols::wp::content_type::v1::client::*;
pub use wayland_protocols::wp::cursor_shape::v1::client::*;
pub use wayland_protocols::wp::fifo::v1::client::*;
pub use wayland_protocols::wp::fractional_scale::v1::client::*;
pub use wayland_protocols::wp::idle_inhibit::zv1::client::*;
pub use wayland_protocols::wp::keyboard_shortcuts_inhibit::zv1::client::*;
pub use wayland_protocols::wp::linux_dmabuf::zv1::client::*;
pub use wayland_protocols::wp::pointer_constraints::zv1::client::*;
pub use wayland_protocols::wp::pointer_gestures::zv1::client::*;
pub use wayland_protocols::wp::presentation_time::client::*;
pub use wayland_protocols::wp::primary_selection::zv1::client::*;
pub use wayland_protocols::wp::relative_pointer::zv1::client::*;
pub use wayland_protocols::wp::security_context::v1::client::*;
pub use wayland_protocols::wp::single_pixel_buffer::v1::client::*;
pub use wayland_protocols::wp::tablet::zv2::client::*;
pub use wayland_protocols::wp::text_input::zv3::client::*;
pub use wayland_protocols::wp::viewporter::client::*;
pub use wayland_protocols::xdg::activation::v1::client::*;
pub use wayland_protocols::xdg::decoration::zv1::client::*;
pub use wayland_protocols::xdg::dialog::v1::client::*;
pub use wayland_protocols::xdg::foreign::zv1::client::*;
pub use wayland_protocols::xdg::foreign::zv2::client::*;
pub use wayland_protocols::xdg::shell::client::*;
pub use wayland_protocols::xdg::xdg_output::zv1::client::*;
pub use wayland_protocols_misc::zwp_input_method_v2::client::*;
pub use wayland_protocols_misc::zwp_virtual_keyboard_v1::client::*;
pub use wayland_protocols_wlr::data_control::v1::client::*;
pub use wayland_protocols_wlr::foreign_toplevel::v1::client::*;
pub use wayland_protocols_wlr::gamma_control::v1::client::*;
pub use wayland_protocols_wlr::layer_shell::v1::client::*;
pub use wayland_protocols_wlr::output_management::v1::client::*;
pub use wayland_protocols_wlr::output_power_management::v1::client::*;
pub use wayland_protocols_wlr::screencopy::v1::client::*;
pub use wayland_protocols_wlr::virtual_pointer::v1::client::*;
pub use zwlr_layer_shell_v1::Layer;
pub use zwlr_layer_surface_v1::{Anchor, KeyboardInteractivity};

pub use orientation::{upright_orientation_manager_v1, upright_orientation_v1};

mod orientation {
    use wayland_client::{self, protocol::*};
    use wayland_protocols::xdg::shell::client::*;

    pub mod __interfaces {
        use wayland_protocols::xdg::shell::client::__interfaces::*;
        wayland_scanner::generate_interfaces!(
            "../../resources/protocols/upright-orientation-v1.xml"
        );
    }
    use self::__interfaces::*;
    wayland_scanner::generate_client_code!("../../resources/protocols/upright-orientation-v1.xml");
}

pub use gtk::gtk_shell1;

mod gtk {
    use wayland_client::{self, protocol::*};

    pub mod __interfaces {
        use wayland_client::protocol::__interfaces::*;
        wayland_scanner::generate_interfaces!("../../resources/protocols/gtk-shell.xml");
    }
    use self::__interfaces::*;
    wayland_scanner::generate_client_code!("../../resources/protocols/gtk-shell.xml");
}
