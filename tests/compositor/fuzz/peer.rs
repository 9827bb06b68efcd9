//! A client that writes the wire format itself, so that it can send what no library would.

use rustix::net::{SendAncillaryBuffer, SendAncillaryMessage, SendFlags, sendmsg};
use std::collections::BTreeMap;
use std::io::{ErrorKind, IoSlice, Read};
use std::mem::MaybeUninit;
use std::os::fd::BorrowedFd;
use std::os::unix::net::UnixStream;
use wayland_client::Proxy;
use wayland_client::backend::protocol::{ArgumentType, Interface};
use wayland_client::protocol::wl_registry::WlRegistry;

pub const REGISTRY: u32 = 2;

pub enum Argument<'a> {
    Word(u32),
    Bytes(Vec<u8>),
    Descriptor(BorrowedFd<'a>),
}

impl Argument<'_> {
    pub fn text(text: &str) -> Self {
        Self::Bytes([text.as_bytes(), &[0]].concat())
    }
}

pub struct Peer {
    socket: UnixStream,
    unread: Vec<u8>,
    last_id: u32,
    /// Each live object's interface and version.
    pub objects: BTreeMap<u32, (&'static Interface, u32)>,
    /// Name, interface and version.
    pub globals: Vec<(u32, String, u32)>,
    /// The first number of each object's last event, which is its serial if it has one.
    pub serials: BTreeMap<u32, u32>,
    /// Tokens, handles and types that it was sent.
    pub texts: Vec<String>,
    pub is_alive: bool,
}

impl Peer {
    pub fn new(socket: UnixStream) -> Self {
        socket.set_nonblocking(true).unwrap();
        let (unread, objects, globals, serials, texts) = Default::default();
        let mut peer =
            Self { socket, unread, last_id: 1, objects, globals, serials, texts, is_alive: true };
        let registry = peer.create(WlRegistry::interface(), 1);
        peer.send(1, 1, &[Argument::Word(registry)]);
        peer
    }

    pub fn create(&mut self, interface: &'static Interface, version: u32) -> u32 {
        self.last_id += 1;
        self.objects.insert(self.last_id, (interface, version));
        self.last_id
    }

    pub fn send(&mut self, object: u32, opcode: usize, arguments: &[Argument]) {
        let (mut body, mut descriptors) = (Vec::new(), Vec::new());
        for argument in arguments {
            match argument {
                Argument::Word(word) => body.extend(word.to_ne_bytes()),
                Argument::Bytes(bytes) => {
                    body.extend((bytes.len() as u32).to_ne_bytes());
                    body.extend(bytes);
                    body.resize(body.len().next_multiple_of(4), 0);
                }
                Argument::Descriptor(descriptor) => descriptors.push(*descriptor),
            }
        }
        let header = [object, (body.len() as u32 + 8) << 16 | opcode as u32].map(u32::to_ne_bytes);
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(4))];
        let mut ancillary = SendAncillaryBuffer::new(&mut space);
        if !descriptors.is_empty() {
            ancillary.push(SendAncillaryMessage::ScmRights(&descriptors));
        }
        let parts = [IoSlice::new(header.as_flattened()), IoSlice::new(&body)];
        self.is_alive &= sendmsg(&self.socket, &parts, &mut ancillary, SendFlags::NOSIGNAL).is_ok();
    }

    /// Learns what it can from the events that have come. The kernel closes their descriptors.
    pub fn receive(&mut self) {
        let mut chunk = [0; 4096];
        while self.is_alive {
            match self.socket.read(&mut chunk) {
                Ok(length @ 1..) => self.unread.extend(&chunk[..length]),
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                _ => self.is_alive = false,
            }
        }
        let word = |bytes: &[u8], at: usize| {
            Some(u32::from_ne_bytes(bytes.get(at..at + 4)?.try_into().ok()?))
        };
        while let Some(head) =
            word(&self.unread, 4).filter(|it| self.unread.len() >= (it >> 16) as usize)
        {
            let message: Vec<_> = self.unread.drain(..(head >> 16) as usize).collect();
            let sender = word(&message, 0).unwrap();
            let Some(&(interface, version)) = self.objects.get(&sender) else { continue };
            let event = &interface.events[head as usize & 0xffff];
            let (mut at, mut numbers) = (8, Vec::new());
            for kind in event.signature.iter().filter(|kind| !matches!(kind, ArgumentType::Fd)) {
                let value = word(&message, at).unwrap();
                at += 4;
                match kind {
                    ArgumentType::Uint => numbers.push(value),
                    ArgumentType::NewId => {
                        self.objects.insert(value, (event.child_interface.unwrap(), version));
                    }
                    ArgumentType::Str(_) if value > 0 => self
                        .texts
                        .push(String::from_utf8_lossy(&message[at..][..value as usize - 1]).into()),
                    _ => {}
                }
                if matches!(kind, ArgumentType::Str(_) | ArgumentType::Array) {
                    at += (value as usize).next_multiple_of(4);
                }
            }
            match (interface.name, event.name, &numbers[..]) {
                ("wl_registry", "global", &[name, version]) => {
                    self.globals.push((name, self.texts.pop().unwrap(), version))
                }
                (.., [serial, ..]) => {
                    self.serials.insert(sender, *serial);
                }
                _ => {}
            }
            if event.is_destructor {
                self.objects.remove(&sender);
            }
        }
    }
}
