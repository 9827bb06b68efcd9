//! What is playing, for the controls and the lock screen.

use crate::ipc::status::{MediaKey, Track};
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, BODY, CAPTION};
use crate::toolkit::{Node, Role, Text, column, row, symbols};

pub fn node<A>(track: &Track, look: Look, action: impl Fn(MediaKey) -> A) -> Node<A> {
    let button = |is_there: bool, id: &str, symbol, key| {
        is_there.then(|| widgets::symbol_button(id, look.words.get(id), symbol, action(key)))
    };
    let (id, symbol) =
        if track.is_playing { ("pause", symbols::PAUSE) } else { ("play", symbols::PLAY) };
    let buttons = [
        button(track.has_previous, "previous-track", symbols::SKIP_BACK, MediaKey::Previous),
        // One key for both, so that the focus stays on it.
        button(track.can_toggle, id, symbol, MediaKey::PlayPause)
            .map(|it| it.role(Role::Button, "play-pause")),
        button(track.has_next, "next-track", symbols::SKIP, MediaKey::Next),
    ];
    let artist = Text::new(&track.artist, CAPTION).tone(Tone::Quiet).at_start().most_lines(1);
    let words = column([Text::new(&track.title, BODY).at_start().most_lines(1).node()])
        .with((!track.artist.is_empty()).then(|| artist.node()));
    let words = words.share(1.0).margin(10.0, 0.0).role(Role::Group, "track");
    let buttons = row(buttons.into_iter().flatten()).unmirrored().rigid();
    row([words, buttons])
        .padding(8.0, 6.0)
        .least_size(0.0, widgets::FINGER)
        .rigid()
        .fill(Tone::Veil, 22.0)
}
