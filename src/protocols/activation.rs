//! xdg-activation: the client that the user is working with may bring another to the front.

use super::Protocols;
use crate::compositor::State;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::wayland::xdg_activation::{
    XdgActivationHandler, XdgActivationState, XdgActivationToken, XdgActivationTokenData,
};

const UNUSED_TOKENS_KEPT: usize = 16;

impl Protocols {
    /// The user has turned to something else, so what they did before no longer speaks for them.
    pub fn revoke_activation_tokens(&mut self) {
        self.activation.retain_tokens(|_, _| false);
    }
}

impl XdgActivationHandler for State {
    fn activation_state(&mut self) -> &mut XdgActivationState {
        &mut self.protocols.activation
    }

    fn token_created(&mut self, _: XdgActivationToken, data: XdgActivationTokenData) -> bool {
        let is_enabled =
            [self.input.keyboard().current_focus(), self.input.last_pressed().cloned()];
        let mut clients = is_enabled.iter().flatten().filter_map(Resource::client);
        let earned = clients.any(|client| Some(client.id()) == data.client_id);
        let tokens = &mut self.protocols.activation;
        if earned && tokens.tokens().count() >= UNUSED_TOKENS_KEPT {
            let oldest = tokens
                .tokens()
                .min_by_key(|(_, data)| data.timestamp)
                .map(|(token, _)| token.clone());
            tokens.retain_tokens(|token, _| Some(token) != oldest.as_ref());
        }
        earned
    }

    fn request_activation(
        &mut self,
        token: XdgActivationToken,
        _: XdgActivationTokenData,
        surface: WlSurface,
    ) {
        self.protocols.activation.remove_token(&token);
        if let Some(id) =
            self.shell.window_of(&surface).filter(|it| it.is_mapped()).map(|it| it.id())
        {
            self.shell.raise(id);
            self.shell.leave_overview();
        }
    }
}
