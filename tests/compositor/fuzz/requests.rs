//! Makes up a request's arguments from its signature: mostly plausible, so that a client gets far,
//! and now and then at the edge.

use super::globals;
use super::peer::{Argument, Peer, REGISTRY};
use crate::compositor::typing::keymap;
use fastrand::Rng;
use std::collections::BTreeMap;
use std::io::Write;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::{UnixListener, UnixStream};
use wayland_client::backend::protocol::{AllowNull, ArgumentType, Interface};

const EDGES: [i32; 18] = [
    0,
    1,
    -1,
    2,
    7,
    255,
    256,
    16_384,
    16_385,
    65_536,
    1 << 24,
    1 << 30,
    i32::MAX,
    i32::MAX - 1,
    i32::MIN,
    i32::MIN + 1,
    -256,
    0x3432_5258,
];
const FILE_BYTES: u32 = 1 << 16;

pub struct Generator {
    pub random: Rng,
    /// How often each request has been sent.
    pub sent: BTreeMap<(&'static str, &'static str), u64>,
    /// A file that starts with a keymap, an empty one, a pipe, a socket and a listener.
    descriptors: Vec<OwnedFd>,
    _folder: tempfile::TempDir,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let (mut file, folder) = (tempfile::tempfile().unwrap(), tempfile::tempdir().unwrap());
        file.write_all(keymap("a").as_bytes()).unwrap();
        file.set_len(FILE_BYTES.into()).unwrap();
        let listener = UnixListener::bind(folder.path().join("socket")).unwrap();
        let (pipe, socket) = (std::io::pipe().unwrap().0, UnixStream::pair().unwrap().0);
        let descriptors = vec![
            file.into(),
            tempfile::tempfile().unwrap().into(),
            pipe.into(),
            socket.into(),
            listener.into(),
        ];
        Self { random: Rng::with_seed(seed), sent: BTreeMap::new(), descriptors, _folder: folder }
    }

    /// At the version offered, or now and then an older one.
    pub fn bind(&mut self, peer: &mut Peer, wanted: &str) -> Option<u32> {
        let (name, _, most) = *peer.globals.iter().find(|global| global.1 == wanted)?;
        let interface = globals::all().into_iter().find(|it| it.name == wanted)?;
        let version = if self.random.u8(..4) == 0 { self.random.u32(1..=most) } else { most };
        let id = peer.create(interface, version);
        let arguments = [
            Argument::Word(name),
            Argument::text(wanted),
            Argument::Word(version),
            Argument::Word(id),
        ];
        peer.send(REGISTRY, 0, &arguments);
        Some(id)
    }

    /// One that the peer has, more likely a new one, or else a global that it binds now.
    pub fn object_of(&mut self, peer: &mut Peer, interface: &str) -> Option<u32> {
        let ids: Vec<_> = peer
            .objects
            .iter()
            .filter(|(_, (it, _))| it.name == interface)
            .map(|(id, _)| *id)
            .collect();
        let newest = ids.last().copied().filter(|_| self.random.bool());
        newest.or_else(|| self.random.choice(ids)).or_else(|| self.bind(peer, interface))
    }

    /// Sends a request by its name, with these numbers for its first numeric arguments.
    pub fn send_named(&mut self, peer: &mut Peer, interface: &str, request: &str, numbers: &[u32]) {
        let Some(object) = self.object_of(peer, interface) else { return };
        let opcode =
            peer.objects[&object].0.requests.iter().position(|it| it.name == request).unwrap();
        self.send(peer, object, opcode, Some(numbers));
    }

    /// Of a few requests drawn at random, sends the one that has been sent least.
    pub fn send_any(&mut self, peer: &mut Peer) {
        if peer.objects.len() < 4 || self.random.u8(..8) == 0 {
            let (_, name, _) = self.random.choice(&peer.globals).unwrap().clone();
            self.bind(peer, &name);
        }
        let objects: Vec<_> = peer
            .objects
            .iter()
            .filter(|(id, (it, _))| **id != REGISTRY && !it.requests.is_empty())
            .collect();
        let draws = (0..self.random.usize(1..8)).filter_map(|_| {
            let (id, (interface, _)) = self.random.choice(&objects)?;
            let opcode = self.random.usize(..interface.requests.len());
            Some((self.sent.get(&(interface.name, interface.requests[opcode].name)), **id, opcode))
        });
        if let Some((_, object, opcode)) = draws.min() {
            self.send(peer, object, opcode, None);
        }
    }

    fn send(&mut self, peer: &mut Peer, object: u32, opcode: usize, numbers: Option<&[u32]>) {
        let (interface, version) = peer.objects[&object];
        let request = &interface.requests[opcode];
        if request.since > version {
            return;
        }
        let is_rude = numbers.is_none() && self.random.u8(..4) == 0;
        let Some(others) = self.objects_for(
            peer,
            object,
            request.signature,
            request.arg_interfaces,
            numbers.is_some(),
        ) else {
            return;
        };
        let (mut numbers, mut others) =
            (numbers.unwrap_or_default().iter().copied(), others.into_iter());
        let mut arguments = Vec::new();
        for kind in request.signature {
            let is_edge = is_rude && self.random.bool();
            let edge = self.random.choice(EDGES).unwrap() as u32;
            let serial = peer
                .serials
                .get(&object)
                .or_else(|| self.random.choice(peer.serials.values()))
                .copied();
            arguments.push(match kind {
                ArgumentType::Int | ArgumentType::Uint | ArgumentType::Fixed if is_edge => {
                    Argument::Word(edge)
                }
                ArgumentType::Int => {
                    Argument::Word(numbers.next().unwrap_or(self.random.u32(..40)))
                }
                ArgumentType::Fixed => Argument::Word(self.random.u32(..1024)),
                ArgumentType::Uint => {
                    let wants_serial = request.name.starts_with("ack") || self.random.u8(..4) == 0;
                    let most = if self.random.bool() { 3 } else { 16 };
                    Argument::Word(
                        numbers
                            .next()
                            .or(serial.filter(|_| wants_serial))
                            .unwrap_or(self.random.u32(..most)),
                    )
                }
                ArgumentType::Str(_) if is_edge => Argument::Bytes(
                    self.random
                        .choice([
                            vec![0],
                            b"\xff\xfe\0".to_vec(),
                            [vec![b'x'; 1900], vec![0]].concat(),
                            Vec::new(),
                        ])
                        .unwrap(),
                ),
                ArgumentType::Str(_) => Argument::text(
                    self.random
                        .choice(&peer.texts)
                        .map_or("osk", |text| text.get(..200).unwrap_or(text)),
                ),
                ArgumentType::Array => Argument::Bytes(vec![1; self.random.usize(..20)]),
                ArgumentType::Object(_) => Argument::Word(others.next().unwrap()),
                ArgumentType::NewId => {
                    Argument::Word(peer.create(request.child_interface.unwrap(), version))
                }
                ArgumentType::Fd => {
                    let any = is_edge || request.name == "create_listener";
                    Argument::Descriptor(
                        self.descriptors
                            [if any { self.random.usize(..self.descriptors.len()) } else { 0 }]
                        .as_fd(),
                    )
                }
            });
        }
        peer.send(object, opcode, &arguments);
        *self.sent.entry((interface.name, request.name)).or_default() += 1;
        if request.is_destructor {
            peer.objects.remove(&object);
        }
    }

    /// `None` if the peer lacks one that the request needs.
    fn objects_for(
        &mut self,
        peer: &mut Peer,
        sender: u32,
        signature: &[ArgumentType],
        interfaces: &[&Interface],
        is_planned: bool,
    ) -> Option<Vec<u32>> {
        let nullable = signature.iter().filter_map(|kind| {
            if let ArgumentType::Object(null) = kind { Some(*null == AllowNull::Yes) } else { None }
        });
        let mut used = vec![sender];
        let pick = |(is_nullable, interface): (bool, &&Interface)| {
            let newest = peer
                .objects
                .iter()
                .rfind(|(id, (it, _))| it.name == interface.name && !used.contains(*id))
                .map(|(id, _)| *id);
            used.extend(newest);
            let null = is_nullable.then_some(0);
            let is_global = peer.globals.iter().any(|global| global.1 == interface.name);
            let planned = newest.or(null.filter(|_| !is_global)).filter(|_| is_planned);
            let found = planned.or_else(|| self.object_of(peer, interface.name));
            null.filter(|_| !is_planned && self.random.u8(..4) == 0).or(found).or(null)
        };
        nullable.zip(interfaces).map(pick).collect()
    }
}
