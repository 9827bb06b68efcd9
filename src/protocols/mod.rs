//! Wayland protocols, one to a file. Handlers check and record; `State::refresh` acts.

mod activation;
pub mod capture;
pub mod client;
mod commit_timing;
mod compositor;
mod delegates;
pub(crate) mod dispatch;
mod dmabuf;
mod foreign_toplevel;
pub mod frame_pacing;
mod gamma;
mod gtk_shell;
pub mod guards;
mod idle;
mod image_copy;
pub mod input_method;
mod layer_shell;
mod orientation;
mod output_heads;
mod output_management;
mod output_power;
mod screencopy;
mod seat;
mod selection;
mod session_lock;
mod shortcuts_inhibit;
mod subsurface;
pub mod surface_events;
mod syncobj;
pub mod text_input;
pub mod virtual_keyboard;
mod virtual_pointer;
mod wl_drm;
mod xdg_dialog;
mod xdg_foreign;
mod xdg_shell;

use crate::compositor::State;
use crate::ipc::status::Purpose;
use capture::{Captures, Source};
use client::is_privileged;
use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::zwp_input_method_v2::ZwpInputMethodV2;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::{Client, DataInit, DisplayHandle, Resource};
use smithay::wayland::compositor::CompositorState;
use smithay::wayland::shell::wlr_layer::WlrLayerShellState;
use smithay::wayland::shell::xdg::XdgShellState;
use smithay::wayland::shm::ShmState;
use smithay::wayland::xdg_activation::XdgActivationState;
use std::time::Duration;

pub struct Protocols {
    compositor: CompositorState,
    shm: ShmState,
    dmabuf: dmabuf::Dmabufs,
    syncobj: syncobj::Syncobj,
    xdg_shell: XdgShellState,
    layer_shell: WlrLayerShellState,
    activation: XdgActivationState,
    selections: selection::Selections,
    captures: Captures,
    copy_sessions: image_copy::Sessions,
    heads: output_heads::Heads,
    power: output_power::Controls,
    gamma: Vec<gamma::Control>,
    idle: idle::Idle,
    toplevels: foreign_toplevel::Toplevels,
    orientations: orientation::Listeners,
    pacing: frame_pacing::Pacing,
    exports: xdg_foreign::Exports,
    contained_panics: u64,
    shortcuts_inhibitors: Vec<shortcuts_inhibit::Inhibitor>,
    text: text_input::Text,
    virtual_keyboards: virtual_keyboard::Keyboards,
}

impl Protocols {
    pub fn new(display: &DisplayHandle) -> Self {
        seat::advertise(display);
        client::advertise(display);
        screencopy::advertise(display);
        image_copy::advertise(display);
        output_management::advertise(display);
        output_power::advertise(display);
        gamma::advertise(display);
        idle::advertise(display);
        commit_timing::advertise(display);
        xdg_dialog::advertise(display);
        gtk_shell::advertise(display);
        xdg_foreign::advertise(display);
        session_lock::advertise(display);
        shortcuts_inhibit::advertise(display);
        text_input::advertise(display);
        input_method::advertise(display);
        virtual_keyboard::advertise(display);
        virtual_pointer::advertise(display);
        orientation::advertise(display);
        Self {
            compositor: compositor::advertise(display),
            shm: ShmState::new::<State>(display, []),
            dmabuf: Default::default(),
            syncobj: Default::default(),
            xdg_shell: xdg_shell::advertise(display),
            layer_shell: WlrLayerShellState::new_with_filter::<State, _>(display, is_privileged),
            activation: XdgActivationState::new::<State>(display),
            selections: selection::Selections::new(display),
            captures: Captures::default(),
            copy_sessions: Default::default(),
            heads: Default::default(),
            power: Default::default(),
            gamma: Vec::new(),
            idle: Default::default(),
            toplevels: foreign_toplevel::Toplevels::new(display),
            orientations: Default::default(),
            pacing: Default::default(),
            exports: Default::default(),
            contained_panics: 0,
            shortcuts_inhibitors: Vec::new(),
            text: text_input::Text::new(),
            virtual_keyboards: Default::default(),
        }
    }

    pub fn contained_panics(&self) -> u64 {
        self.contained_panics
    }

    pub fn pacing(&mut self) -> &mut frame_pacing::Pacing {
        &mut self.pacing
    }

    pub fn captures(&mut self) -> &mut Captures {
        &mut self.captures
    }

    pub fn input_method(&self) -> Option<&ZwpInputMethodV2> {
        self.text.method.as_ref().map(|method| &method.resource)
    }

    /// Of the field that has the keys.
    pub fn text_purpose(&self) -> Option<Purpose> {
        Some(self.text.active_field()?.content.purpose())
    }

    /// The clients that can type.
    pub fn typists(&self) -> Vec<Client> {
        let method = self.input_method().and_then(Resource::client);
        method.into_iter().chain(self.virtual_keyboards.clients()).collect()
    }

    /// Whether the client of `object` has a virtual keyboard.
    pub fn has_virtual_keyboard(&self, object: &ObjectId) -> bool {
        self.virtual_keyboards.belongs_to(object)
    }
}

/// Tells the clients that watch the compositor what has changed.
pub fn refresh(state: &mut State, now: Duration) {
    let lit: Vec<_> =
        state.shell.output_ids().into_iter().filter(|id| state.is_output_on(*id)).collect();
    let is_kept_on = state.is_kept_on();
    let State { protocols, shell, display, wakeup, .. } = state;
    protocols.heads.refresh(display, shell);
    protocols.power.refresh(shell);
    protocols.copy_sessions.refresh(shell, &mut *state.backend);
    protocols.captures.refresh(shell);
    for window in shell.windows_mut() {
        let source = Source::Window(window.id());
        let is_captured =
            protocols.copy_sessions.captures(source) || protocols.captures.awaits(source);
        if window.set_captured(is_captured) {
            wakeup.request(now);
        }
    }
    protocols.toplevels.refresh(display, shell);
    protocols.orientations.refresh(state.auto_rotate.intent().sensor);
    protocols.exports.refresh(shell);
    protocols.text.refresh(now, wakeup);
    let is_shown = |root: &_| lit.iter().any(|id| state.redraws.shows(*id, root));
    protocols.idle.refresh(is_shown, is_kept_on, state.input.active_at(), now, wakeup);
}

/// Gives the objects that a request creates their data.
pub type Init<'a> = DataInit<'a, State>;

/// A global that clients passing `$visible` may bind. `$bound` hears of each new resource.
macro_rules! global {
    ($interface:ty, $visible:path $(, $bound:path)?) => {
        $crate::protocols::dispatch::dispatch_global!(
            $interface,
            (),
            |_state, _, _, new, _, init| {
                let _resource = init.init(new, Default::default());
                $($bound(_state, _resource);)?
            },
            |client, _| $visible(&client)
        );
    };
}

/// Routes an interface's requests to `$handle(state, resource, request, data, init)`, and its end
/// to `$gone(state, resource)`. With neither, the interface has nothing but a destructor.
macro_rules! requests {
    ($interface:ty, $data:ty $(, handle = $handle:path)? $(, gone = $gone:path)?) => {
        $crate::protocols::dispatch::dispatch!(
            $interface,
            $data,
            |_state, _, _resource, _request, _data, _, _init| {
                $($handle(_state, _resource, _request, _data, _init);)?
            },
            |_state, _, _resource, _| {
                $($gone(_state, _resource);)?
            }
        );
    };
}

use {global, requests};
