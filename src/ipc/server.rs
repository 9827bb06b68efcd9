//! Accepts peers and moves their lines, without ever waiting for one.

use super::settings::InForce;
use super::status::{Glance, Status};
use super::{Response, commands};
use crate::compositor::State;
use crate::rotation::history::Record;
use crate::shell::geometry::OutputGeometry;
use anyhow::{Context, Result};
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};
use rustix::net::SendFlags;
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{ErrorKind, Read};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

const MAX_LINE: usize = 64 << 10;
/// A peer that leaves this much unread is dropped.
const MAX_UNSENT: usize = 1 << 20;
/// Past this many, the peer that has been silent longest makes room.
const MAX_PEERS: usize = 256;

pub type PeerId = u64;

pub struct Peer {
    stream: Rc<UnixStream>,
    /// `None` once it has closed its end.
    reading: Option<RegistrationToken>,
    writing: Option<RegistrationToken>,
    inbox: Vec<u8>,
    outbox: Vec<u8>,
    pub hears_events: bool,
    pub is_shell: bool,
    pub draws_home: bool,
    pub draws_keyboard: bool,
    /// It is a locker with a keyboard of its own.
    pub locks_with_keys: bool,
    pub pauses_sensor: bool,
    pub follows_settings: bool,
    /// What it was last told of them.
    pub settings: Option<InForce>,
    /// What it has for the lock screen.
    pub glance: Option<Glance>,
    /// Until when at most.
    pub awaits_rest: Option<Duration>,
    /// The handshake that it has yet to answer.
    pub owes: Option<u64>,
}

pub struct Ipc {
    event_loop: LoopHandle<'static, State>,
    path: Option<PathBuf>,
    pub(super) peers: BTreeMap<PeerId, Peer>,
    pub(super) last_status: Option<Status>,
    last_peer: PeerId,
    last_serial: u64,
}

impl Drop for Ipc {
    fn drop(&mut self) {
        if let Some(path) = &self.path {
            let _ = std::fs::remove_file(path);
        }
    }
}

impl Ipc {
    pub fn new(event_loop: LoopHandle<'static, State>) -> Self {
        Self {
            event_loop,
            path: None,
            peers: BTreeMap::new(),
            last_status: None,
            last_peer: 0,
            last_serial: 0,
        }
    }

    /// We hold the Wayland socket of the same name, so anything at `path` is left from a crash.
    pub fn listen(&mut self, path: PathBuf) -> Result<()> {
        let _ = std::fs::remove_file(&path);
        let listener = UnixListener::bind(&path)
            .with_context(|| format!("cannot listen at {}", path.display()))?;
        std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o600))?;
        self.path = Some(path);
        listener.set_nonblocking(true)?;
        let source = Generic::new(listener, Interest::READ, Mode::Level);
        self.event_loop.insert_source(source, |_, listener, state| {
            if let Err(error) =
                listener.accept().map_err(Into::into).and_then(|(it, _)| state.ipc.admit(it))
            {
                tracing::debug!("an IPC peer was not admitted: {error:#}");
            }
            Ok(PostAction::Continue)
        })?;
        Ok(())
    }

    pub fn admit(&mut self, stream: UnixStream) -> Result<()> {
        let user = rustix::net::sockopt::socket_peercred(&stream)?.uid;
        anyhow::ensure!(
            user == rustix::process::geteuid() || user.is_root(),
            "it is another user's"
        );
        stream.set_nonblocking(true)?;
        if self.peers.len() >= MAX_PEERS {
            let oldest =
                self.peers.iter().min_by_key(|(_, peer)| (peer.is_shell, peer.hears_events));
            if let Some((&id, _)) = oldest {
                self.drop_peer(id);
            }
        }
        self.last_peer += 1;
        let id = self.last_peer;
        let stream = Rc::new(stream);
        let source = Generic::new(stream.clone(), Interest::READ, Mode::Level);
        let token = self.event_loop.insert_source(source, move |_, _, state| {
            for line in state.ipc.receive(id) {
                commands::answer_line(state, id, &line);
            }
            state.ipc.finish_answers(id);
            Ok(PostAction::Continue)
        });
        let (reading, (inbox, outbox)) =
            (Some(token.map_err(|error| error.error)?), Default::default());
        let peer = Peer {
            stream,
            reading,
            writing: None,
            inbox,
            outbox,
            hears_events: false,
            is_shell: false,
            draws_home: false,
            draws_keyboard: false,
            locks_with_keys: false,
            pauses_sensor: false,
            follows_settings: false,
            settings: None,
            glance: None,
            awaits_rest: None,
            owes: None,
        };
        self.peers.insert(id, peer);
        Ok(())
    }

    fn drop_peer(&mut self, id: PeerId) {
        let tokens =
            self.peers.remove(&id).into_iter().flat_map(|peer| [peer.reading, peer.writing]);
        tokens.flatten().for_each(|token| self.event_loop.remove(token));
    }

    /// The peer's whole lines. It reads a little, so that one peer cannot keep the loop to itself.
    fn receive(&mut self, id: PeerId) -> Vec<Vec<u8>> {
        let Some(peer) = self.peers.get_mut(&id) else { return Vec::new() };
        let mut chunk = [0; 4096];
        match (&*peer.stream).read(&mut chunk) {
            Ok(0) => {
                if let Some(token) = peer.reading.take() {
                    self.event_loop.remove(token);
                }
                peer.is_shell = false;
                peer.inbox.push(b'\n');
            }
            Ok(count) => peer.inbox.extend(&chunk[..count]),
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            Err(_) => {
                self.drop_peer(id);
                return Vec::new();
            }
        }
        let whole = peer.inbox.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1);
        let text: Vec<u8> = peer.inbox.drain(..whole).collect();
        let lines = text.split(|byte| *byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
        lines.map(Vec::from).collect()
    }

    fn finish_answers(&mut self, id: PeerId) {
        if self.peers.get(&id).is_some_and(|peer| peer.inbox.len() > MAX_LINE) {
            self.send(id, &Response::Error("a line may be 64 KiB at most".into()));
            self.drop_peer(id);
        }
        self.write_to(id);
    }

    pub(super) fn send(&mut self, id: PeerId, message: &impl Serialize) {
        if let Some(peer) = self.peers.get_mut(&id)
            && serde_json::to_writer(&mut peer.outbox, message).is_ok()
        {
            peer.outbox.push(b'\n');
            self.write_to(id);
        }
    }

    fn write_to(&mut self, id: PeerId) {
        let Some(peer) = self.peers.get_mut(&id) else { return };
        match rustix::net::send(&peer.stream, &peer.outbox, SendFlags::NOSIGNAL) {
            Ok(count) => {
                peer.outbox.drain(..count);
            }
            Err(rustix::io::Errno::AGAIN | rustix::io::Errno::INTR) => {}
            Err(_) => return self.drop_peer(id),
        }
        let finished = peer.outbox.is_empty()
            && peer.reading.is_none()
            && !peer.hears_events
            && peer.awaits_rest.is_none();
        if finished || peer.outbox.len() > MAX_UNSENT {
            self.drop_peer(id);
        } else if peer.outbox.is_empty() {
            if let Some(token) = peer.writing.take() {
                self.event_loop.remove(token);
            }
        } else if peer.writing.is_none() {
            // The poller takes each descriptor once, so writing is watched on a copy.
            peer.writing = peer.stream.try_clone().ok().and_then(|copy| {
                let source = Generic::new(copy, Interest::WRITE, Mode::Level);
                let inserted = self.event_loop.insert_source(source, move |_, _, state| {
                    state.ipc.write_to(id);
                    Ok(PostAction::Continue)
                });
                inserted.ok()
            });
        }
    }

    /// Sends `{"event": name, ...fields}` to those who asked for events.
    pub fn broadcast(&mut self, name: &str, fields: &impl Serialize) {
        for id in self.peers_where(|peer| peer.hears_events) {
            self.send(id, &event(name, fields));
        }
    }

    /// Whether there is such a peer that has asked for events.
    pub fn has_listener(&self, wanted: impl Fn(&Peer) -> bool) -> bool {
        self.peers.values().any(|peer| peer.hears_events && wanted(peer))
    }

    pub fn is_sensor_paused(&self) -> bool {
        self.peers.values().any(|peer| peer.pauses_sensor)
    }

    fn peers_where(&self, wanted: impl Fn(&Peer) -> bool) -> Vec<PeerId> {
        self.peers.iter().filter(|(_, peer)| wanted(peer)).map(|(id, _)| *id).collect()
    }

    /// Tells shell components of a turn. Returns the serial that they must answer, if any exist.
    pub fn ask_shells(&mut self, turn: &Record, geometry: OutputGeometry) -> Option<u64> {
        self.last_serial += 1;
        let (serial, size, shells) =
            (self.last_serial, geometry.bounds().size, self.peers_where(|it| it.is_shell));
        for id in &shells {
            self.peers.entry(*id).and_modify(|peer| peer.owes = Some(serial));
            let Record { output, from, to, .. } = turn;
            let fields = json!({ "serial": serial, "output": output, "from": from, "to": to, "width": size.w, "height": size.h });
            self.send(*id, &event("will-turn", &fields));
        }
        (!shells.is_empty()).then_some(serial)
    }

    pub fn tell_of_rest(&mut self, is_at_rest: bool, now: Duration) {
        let is_due = |until| is_at_rest || now >= until;
        for id in self.peers_where(|peer| peer.awaits_rest.is_some_and(is_due)) {
            self.peers.entry(id).and_modify(|peer| peer.awaits_rest = None);
            self.send(id, &event("at-rest", &json!({})));
        }
    }

    pub fn awaits(&self, serial: u64) -> bool {
        self.peers.values().any(|peer| peer.is_shell && peer.owes == Some(serial))
    }
}

pub(super) fn event(name: &str, fields: &impl Serialize) -> Value {
    let mut event = serde_json::to_value(fields).unwrap_or_default();
    event["event"] = name.into();
    event
}
