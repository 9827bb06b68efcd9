//! The interfaces that Smithay serves with no guard of ours. Its own `delegate_*` macros are not
//! used, since they would let a panic end the session.

use super::dispatch::{delegate, delegate_globals};
use smithay::reexports::wayland_server::Weak;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_protocols::wp::cursor_shape::v1::server::{wp_cursor_shape_device_v1::WpCursorShapeDeviceV1, wp_cursor_shape_manager_v1::WpCursorShapeManagerV1};
use smithay::wayland::cursor_shape::{CursorShapeDeviceUserData, CursorShapeManagerState};
use smithay::reexports::wayland_protocols_wlr::data_control::v1::server::{zwlr_data_control_device_v1::ZwlrDataControlDeviceV1, zwlr_data_control_manager_v1::ZwlrDataControlManagerV1, zwlr_data_control_source_v1::ZwlrDataControlSourceV1};
use smithay::wayland::selection::{ext_data_control, wlr_data_control};
use smithay::reexports::wayland_protocols::ext::data_control::v1::server::{ext_data_control_device_v1::ExtDataControlDeviceV1, ext_data_control_manager_v1::ExtDataControlManagerV1, ext_data_control_source_v1::ExtDataControlSourceV1};
use smithay::reexports::wayland_protocols::wp::fifo::v1::server::{wp_fifo_manager_v1::WpFifoManagerV1, wp_fifo_v1::WpFifoV1};
use smithay::wayland::fifo::{FifoManagerState};
use smithay::reexports::wayland_protocols::ext::foreign_toplevel_list::v1::server::{ext_foreign_toplevel_handle_v1::ExtForeignToplevelHandleV1, ext_foreign_toplevel_list_v1::ExtForeignToplevelListV1};
use smithay::wayland::foreign_toplevel_list::{ForeignToplevelHandle, ForeignToplevelListGlobalData, ForeignToplevelListState};
use smithay::reexports::wayland_protocols::wp::fractional_scale::v1::server::{wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1, wp_fractional_scale_v1::WpFractionalScaleV1};
use smithay::wayland::fractional_scale::{FractionalScaleManagerState};
use smithay::reexports::wayland_server::protocol::{wl_buffer::WlBuffer, wl_output::WlOutput};
use smithay::wayland::output::{OutputManagerState, OutputUserData, XdgOutputUserData};
use smithay::reexports::wayland_protocols::xdg::xdg_output::zv1::server::{zxdg_output_manager_v1::ZxdgOutputManagerV1, zxdg_output_v1::ZxdgOutputV1};
use smithay::reexports::wayland_protocols::wp::pointer_constraints::zv1::server::{zwp_confined_pointer_v1::ZwpConfinedPointerV1, zwp_locked_pointer_v1::ZwpLockedPointerV1, zwp_pointer_constraints_v1::ZwpPointerConstraintsV1};
use smithay::wayland::pointer_constraints::{PointerConstraintUserData, PointerConstraintsState};
use smithay::reexports::wayland_protocols::wp::pointer_gestures::zv1::server::{zwp_pointer_gesture_hold_v1::ZwpPointerGestureHoldV1, zwp_pointer_gesture_pinch_v1::ZwpPointerGesturePinchV1, zwp_pointer_gesture_swipe_v1::ZwpPointerGestureSwipeV1, zwp_pointer_gestures_v1::ZwpPointerGesturesV1};
use smithay::wayland::pointer_gestures::{PointerGestureUserData, PointerGesturesState};
use smithay::reexports::wayland_protocols::wp::presentation_time::server::{wp_presentation::WpPresentation, wp_presentation_feedback::WpPresentationFeedback};
use smithay::wayland::presentation::{PresentationFeedbackState, PresentationState};
use smithay::reexports::wayland_protocols::wp::relative_pointer::zv1::server::{zwp_relative_pointer_manager_v1::ZwpRelativePointerManagerV1, zwp_relative_pointer_v1::ZwpRelativePointerV1};
use smithay::wayland::relative_pointer::{RelativePointerManagerState, RelativePointerUserData};
use smithay::reexports::wayland_protocols::wp::security_context::v1::server::{wp_security_context_manager_v1::WpSecurityContextManagerV1, wp_security_context_v1::WpSecurityContextV1};
use smithay::wayland::security_context::{SecurityContextGlobalData, SecurityContextState, SecurityContextUserData};
use smithay::reexports::wayland_protocols::wp::single_pixel_buffer::v1::server::{wp_single_pixel_buffer_manager_v1::WpSinglePixelBufferManagerV1};
use smithay::wayland::single_pixel_buffer::{SinglePixelBufferState, SinglePixelBufferUserData};
use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::{zxdg_decoration_manager_v1::ZxdgDecorationManagerV1, zxdg_toplevel_decoration_v1::ZxdgToplevelDecorationV1};
use smithay::wayland::shell::xdg::decoration::{XdgDecorationManagerGlobalData, XdgDecorationState};
use smithay::wayland::shell::xdg::{ToplevelSurface};
use smithay::reexports::wayland_protocols::xwayland::shell::v1::server::{xwayland_shell_v1::XwaylandShellV1, xwayland_surface_v1::XwaylandSurfaceV1};
use smithay::wayland::xwayland_shell::{XWaylandShellState, XWaylandSurfaceUserData};
use smithay::reexports::wayland_protocols::xdg::activation::v1::server::{xdg_activation_token_v1::XdgActivationTokenV1, xdg_activation_v1::XdgActivationV1};
use smithay::wayland::xdg_activation::{ActivationTokenData, XdgActivationState};
use smithay::reexports::wayland_protocols::wp::content_type::v1::server::{wp_content_type_manager_v1::WpContentTypeManagerV1, wp_content_type_v1::WpContentTypeV1};
use smithay::wayland::content_type::{ContentTypeState, ContentTypeUserData};
use smithay::reexports::wayland_protocols::wp::alpha_modifier::v1::server::{wp_alpha_modifier_surface_v1::WpAlphaModifierSurfaceV1, wp_alpha_modifier_v1::WpAlphaModifierV1};
use smithay::wayland::alpha_modifier::{AlphaModifierState, AlphaModifierSurfaceUserData};

delegate_globals! {
    WpCursorShapeManagerV1: () => CursorShapeManagerState;
    ZwlrDataControlManagerV1: wlr_data_control::DataControlManagerGlobalData => wlr_data_control::DataControlState;
    ExtDataControlManagerV1: ext_data_control::ExtDataControlManagerGlobalData => ext_data_control::DataControlState;
    WpFifoManagerV1: bool => FifoManagerState;
    ExtForeignToplevelListV1: ForeignToplevelListGlobalData => ForeignToplevelListState;
    WpFractionalScaleManagerV1: () => FractionalScaleManagerState;

    ZwpPointerConstraintsV1: () => PointerConstraintsState;
    ZwpPointerGesturesV1: () => PointerGesturesState;
    WpPresentation: u32 => PresentationState;
    ZwpRelativePointerManagerV1: () => RelativePointerManagerState;
    WpSecurityContextManagerV1: SecurityContextGlobalData => SecurityContextState;
    WpSinglePixelBufferManagerV1: () => SinglePixelBufferState;
    ZxdgDecorationManagerV1: XdgDecorationManagerGlobalData => XdgDecorationState;
    XwaylandShellV1: () => XWaylandShellState;
    XdgActivationV1: () => XdgActivationState;
    WpContentTypeManagerV1: () => ContentTypeState;
    WpAlphaModifierV1: () => AlphaModifierState;
}

delegate! {
    WpCursorShapeManagerV1: () => CursorShapeManagerState;
    WpCursorShapeDeviceV1: CursorShapeDeviceUserData<State> => CursorShapeManagerState;
    ZwlrDataControlManagerV1: wlr_data_control::DataControlManagerUserData => wlr_data_control::DataControlState;
    ZwlrDataControlDeviceV1: wlr_data_control::DataControlDeviceUserData => wlr_data_control::DataControlState;
    ZwlrDataControlSourceV1: wlr_data_control::DataControlSourceUserData => wlr_data_control::DataControlState;
    ExtDataControlManagerV1: ext_data_control::ExtDataControlManagerUserData => ext_data_control::DataControlState;
    ExtDataControlDeviceV1: ext_data_control::ExtDataControlDeviceUserData => ext_data_control::DataControlState;
    ExtDataControlSourceV1: ext_data_control::ExtDataControlSourceUserData => ext_data_control::DataControlState;
    WpFifoManagerV1: bool => FifoManagerState;
    WpFifoV1: Weak<WlSurface> => FifoManagerState;
    ExtForeignToplevelListV1: () => ForeignToplevelListState;
    ExtForeignToplevelHandleV1: ForeignToplevelHandle => ForeignToplevelListState;
    WpFractionalScaleManagerV1: () => FractionalScaleManagerState;
    WpFractionalScaleV1: Weak<WlSurface> => FractionalScaleManagerState;
    WlOutput: OutputUserData => OutputManagerState;
    ZxdgOutputV1: XdgOutputUserData => OutputManagerState;
    ZxdgOutputManagerV1: () => OutputManagerState;
    ZwpPointerConstraintsV1: () => PointerConstraintsState;
    ZwpConfinedPointerV1: PointerConstraintUserData<State> => PointerConstraintsState;
    ZwpLockedPointerV1: PointerConstraintUserData<State> => PointerConstraintsState;
    ZwpPointerGesturesV1: () => PointerGesturesState;
    ZwpPointerGestureSwipeV1: PointerGestureUserData<State> => PointerGesturesState;
    ZwpPointerGesturePinchV1: PointerGestureUserData<State> => PointerGesturesState;
    ZwpPointerGestureHoldV1: PointerGestureUserData<State> => PointerGesturesState;
    WpPresentation: u32 => PresentationState;
    WpPresentationFeedback: () => PresentationFeedbackState;
    ZwpRelativePointerManagerV1: () => RelativePointerManagerState;
    ZwpRelativePointerV1: RelativePointerUserData<State> => RelativePointerManagerState;
    WpSecurityContextManagerV1: () => SecurityContextState;
    WpSecurityContextV1: SecurityContextUserData => SecurityContextState;
    WpSinglePixelBufferManagerV1: () => SinglePixelBufferState;
    WlBuffer: SinglePixelBufferUserData => SinglePixelBufferState;
    ZxdgDecorationManagerV1: () => XdgDecorationState;
    ZxdgToplevelDecorationV1: ToplevelSurface => XdgDecorationState;
    XwaylandShellV1: () => XWaylandShellState;
    XwaylandSurfaceV1: XWaylandSurfaceUserData => XWaylandShellState;
    XdgActivationV1: () => XdgActivationState;
    XdgActivationTokenV1: ActivationTokenData => XdgActivationState;
    WpContentTypeManagerV1: () => ContentTypeState;
    WpContentTypeV1: ContentTypeUserData => ContentTypeState;
    WpAlphaModifierV1: () => AlphaModifierState;
    WpAlphaModifierSurfaceV1: AlphaModifierSurfaceUserData => AlphaModifierState;
}
