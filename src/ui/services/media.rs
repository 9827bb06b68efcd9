//! What the media players play, through MPRIS.

use super::{News, Reporter};
use crate::artwork::text::as_name;
use crate::bus::proxies::subscribe;
use crate::bus::variant::{Fields, Variant};
use crate::bus::{self, Cue, Latest, SESSION, within};
use crate::ipc::status::{MediaKey, Track};
use async_io::Timer;
use futures_lite::{FutureExt, StreamExt};
use std::time::Duration;
use zbus::fdo::DBusProxy;
use zbus::message::{Flags, Type};
use zbus::{Connection, MatchRule, Message, MessageStream};

const FAMILY: &str = "org.mpris.MediaPlayer2";
const PATH: &str = "/org/mpris/MediaPlayer2";
const PLAYER: &str = "org.mpris.MediaPlayer2.Player";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
const MOST_PLAYERS: usize = 16;
/// One that hangs must not hide the others for long.
const PATIENCE: Duration = Duration::from_secs(1);
const RETRY_PAUSE: Duration = Duration::from_secs(3);
/// Some tell of every moment of a track.
const PACE: Duration = Duration::from_millis(100);

#[derive(Clone, Default)]
pub struct Players {
    /// The bus name of the one that is shown.
    chosen: Latest<Option<String>>,
}

impl Players {
    pub(super) fn follow(&self, reporter: Reporter) {
        let players = self.clone();
        bus::spawn(async move || {
            let lost = |error| {
                tracing::debug!("no player is shown: {error}");
                reporter.tell(News::Track(None));
            };
            SESSION.stay_connected(async |bus| players.serve(bus, &reporter).await, lost).await;
        });
    }

    pub fn press(&self, key: MediaKey) {
        let Some(name) = self.chosen.get() else { return };
        let method = match key {
            MediaKey::Previous => "Previous",
            MediaKey::PlayPause => "PlayPause",
            MediaKey::Next => "Next",
        };
        bus::spawn(async move || {
            let sent = async {
                let call =
                    Message::method_call(PATH, method)?.destination(&*name)?.interface(PLAYER)?;
                let call =
                    call.with_flags(Flags::NoReplyExpected)?.with_flags(Flags::NoAutoStart)?;
                SESSION.connection().await?.send(&call.build(&())?).await
            };
            if let Err(error) = sent.await {
                tracing::warn!("{name} was not told {method}: {error}");
            }
        });
    }

    async fn serve(&self, bus: &Connection, reporter: &Reporter) -> zbus::Result<()> {
        let signals = || MatchRule::builder().msg_type(Type::Signal);
        let owners =
            signals().sender("org.freedesktop.DBus")?.member("NameOwnerChanged")?.arg0ns(FAMILY)?;
        let changes = signals().path(PATH)?.interface(PROPERTIES)?.add_arg(PLAYER)?;
        let stream = async |rule| subscribe(MessageStream::for_match_rule(rule, bus, None)).await;
        let news = stream(owners.build()).await?.or(stream(changes.build()).await?);
        let (stale, daemon) = (Cue::default(), DBusProxy::new(bus).await?);
        let listen = async {
            news.for_each(|_| stale.give()).await;
            Ok(())
        };
        let read = async {
            let mut is_retry = false;
            loop {
                let mut names = daemon.list_names().await?;
                names.retain(|name| name.starts_with(FAMILY));
                let (mut found, mut was_late) = (Vec::new(), false);
                for name in names.iter().take(MOST_PLAYERS) {
                    let track = within(PATIENCE, track_of(bus, name)).await;
                    was_late |= matches!(track, Err(zbus::Error::InputOutput(_)));
                    found.extend(track.unwrap_or_default().map(|track| (name.to_string(), track)));
                }
                // One that was paused from here must stay, to be resumed.
                let last = self.chosen.get();
                let rank =
                    |(name, track): &(_, Track)| (track.is_playing, Some(name) == last.as_ref());
                let (name, track) = found.into_iter().max_by_key(rank).unzip();
                self.chosen.set(name);
                reporter.tell(News::Track(track));
                // One that is starting may answer late, and then have nothing more to tell.
                is_retry = was_late && !is_retry;
                if is_retry {
                    stale.take().or(async { _ = Timer::after(RETRY_PAUSE).await }).await;
                } else {
                    stale.take().await;
                }
                Timer::after(PACE).await;
                stale.clear();
            }
        };
        listen.or(read).await
    }
}

/// `None` while it is stopped.
async fn track_of(bus: &Connection, name: &str) -> zbus::Result<Option<Track>> {
    let reply = bus.call_method(Some(name), PATH, Some(PROPERTIES), "GetAll", &PLAYER).await?;
    let (body, no_fields) = (reply.body(), Fields::default());
    let player: Fields = body.deserialize()?;
    let is_playing = match player.text("PlaybackStatus") {
        Some("Playing") => true,
        Some("Paused") => false,
        _ => return Ok(None),
    };
    let about = match player.get("Metadata") {
        Some(Variant::Fields(fields)) => fields,
        _ => &no_fields,
    };
    let artists = match about.get("xesam:artist") {
        Some(Variant::Texts(names)) => names.0.iter().copied().map(as_name).collect(),
        _ => Vec::from_iter(about.text("xesam:artist").map(as_name)),
    };
    let program = name.split('.').nth(3).unwrap_or_default();
    Ok(Some(Track {
        title: as_name(about.text("xesam:title").unwrap_or(program)),
        artist: as_name(&artists.join(", ")),
        is_playing,
        can_toggle: player.is_true(if is_playing { "CanPause" } else { "CanPlay" }),
        has_previous: player.is_true("CanGoPrevious"),
        has_next: player.is_true("CanGoNext"),
    }))
}
