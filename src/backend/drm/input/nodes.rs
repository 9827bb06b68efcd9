//! Opens evdev nodes for libinput, and keeps an eye on those with switches that it ignores.
//!
//! A seat lends a node only once. So while libinput has one, we share its descriptor and only
//! ask for the switches' state; when libinput has no use for it, we adopt it and read it too.

use super::evdev::{Switch, SwitchSet};
use crate::backend::drm::Registered;
use crate::backend::drm::seat::Lease;
use crate::compositor::State;
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use smithay::backend::session::libseat::LibSeatSession;
use smithay::reexports::input::LibinputInterface;
use std::cell::RefCell;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::path::{Path, PathBuf};
use std::rc::Rc;

const IGNORED_BY_LIBINPUT: [Switch; 2] = [Switch::Dock, Switch::RotateLock];

#[derive(Clone)]
pub struct Nodes {
    session: LibSeatSession,
    open: Rc<RefCell<Vec<Node>>>,
}

struct Node {
    path: PathBuf,
    /// libinput's descriptor; `None` once we have adopted the node.
    lent: Option<RawFd>,
    watch: Option<Watch>,
    _lease: Lease,
}

struct Watch {
    device: OwnedFd,
    switches: SwitchSet,
    reader: Option<Registered>,
}

impl Nodes {
    pub fn new(session: LibSeatSession) -> Self {
        Self { session, open: Rc::default() }
    }

    pub fn close_adopted(&self) {
        self.open.borrow_mut().retain(|node| node.lent.is_some());
    }

    /// Reads the switches afresh, and returns whether a node has gone. `wake` is called when an
    /// adopted one has news.
    pub fn refresh(&self, event_loop: &LoopHandle<'static, State>, wake: fn(&mut State)) -> bool {
        let mut open = self.open.borrow_mut();
        let before = open.len();
        open.retain_mut(|node| match (&mut node.watch, node.lent) {
            (None, _) => true,
            (Some(watch), Some(_)) => {
                watch.read_shared();
                true
            }
            (Some(watch), None) => watch.read_adopted(event_loop, wake).is_ok(),
        });
        open.len() < before
    }

    pub fn is_on(&self, switch: Switch) -> bool {
        let open = self.open.borrow();
        open.iter().filter_map(|node| node.watch.as_ref()).any(|it| it.switches.contains(switch))
    }
}

impl Watch {
    fn new(fd: &OwnedFd) -> Option<Self> {
        let device = fd.try_clone().ok()?;
        let supported = SwitchSet::supported_by(&device).ok()?;
        IGNORED_BY_LIBINPUT.iter().find(|switch| supported.contains(**switch))?;
        Some(Self { switches: SwitchSet::active_on(&device).ok()?, device, reader: None })
    }

    /// Asking for the state drops the switch events that are queued, so those are left to
    /// libinput; we look again after it has read them.
    fn read_shared(&mut self) {
        let mut queue = [PollFd::new(&self.device, PollFlags::IN)];
        if poll(&mut queue, Some(&Timespec::default())) == Ok(0)
            && let Ok(switches) = SwitchSet::active_on(&self.device)
        {
            self.switches = switches;
        }
    }

    /// Fails once the device has gone, or the seat has taken it back.
    fn read_adopted(
        &mut self,
        event_loop: &LoopHandle<'static, State>,
        wake: fn(&mut State),
    ) -> anyhow::Result<()> {
        // The events only say that something has changed.
        loop {
            match rustix::io::read(&self.device, &mut [0; 1024]) {
                Ok(0) | Err(Errno::AGAIN) => break,
                Ok(_) => {}
                Err(error) => return Err(error.into()),
            }
        }
        self.switches = SwitchSet::active_on(&self.device)?;
        if self.reader.is_none() {
            let fd = self.device.try_clone()?;
            let source = Generic::new(fd, Interest::READ, Mode::Edge);
            let token = event_loop.insert_source(source, move |_, _, state| {
                wake(state);
                Ok(PostAction::Continue)
            })?;
            self.reader = Some(Registered(event_loop.clone(), token));
        }
        Ok(())
    }
}

impl LibinputInterface for Nodes {
    fn open_restricted(&mut self, path: &Path, _flags: i32) -> Result<OwnedFd, i32> {
        let mut open = self.open.borrow_mut();
        open.retain(|node| node.lent.is_some() || node.path != path);
        let (lease, fd) = Lease::take(&self.session, path).map_err(|error| {
            tracing::warn!("cannot open {}: {error}", path.display());
            error.raw_os_error().unwrap_or(libc::EACCES)
        })?;
        let (lent, watch) = (Some(fd.as_raw_fd()), Watch::new(&fd));
        open.push(Node { path: path.into(), lent, watch, _lease: lease });
        Ok(fd)
    }

    fn close_restricted(&mut self, fd: OwnedFd) {
        self.open.borrow_mut().retain_mut(|node| {
            node.lent.take_if(|lent| *lent == fd.as_raw_fd());
            node.lent.is_some() || node.watch.is_some()
        });
    }
}
