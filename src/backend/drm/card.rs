//! A DRM device that drives displays.

use super::Registered;
use super::connector::{self, Connector};
use super::seat::Lease;
use crate::shell::output::Mounting;
use anyhow::{Context, Result, bail, ensure};
use libc::dev_t;
use smithay::backend::allocator::gbm::GbmDevice;
use smithay::backend::drm::{DrmDevice, DrmDeviceFd, DrmDeviceNotifier};
use smithay::backend::session::Session;
use smithay::backend::session::libseat::LibSeatSession;
use smithay::backend::udev::{all_gpus, primary_gpu};
use smithay::reexports::drm::control::atomic::AtomicModeReq;
use smithay::reexports::drm::control::{AtomicCommitFlags, Device, crtc};
use smithay::reexports::drm::{Device as _, VblankWaitFlags, VblankWaitTarget};
use smithay::utils::DeviceFd;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// The fields drop in order: the earlier picture is restored before the lease ends.
pub struct Card {
    pub path: PathBuf,
    pub flips: Option<Registered>,
    pub device: DrmDevice,
    pub gbm: GbmDevice<DeviceFd>,
    _lease: Lease,
}

impl Card {
    pub fn open(session: &LibSeatSession, path: &Path) -> Result<(Self, DrmDeviceNotifier)> {
        let (lease, fd) = Lease::take(session, path).context("the seat will not open it")?;
        let fd = DeviceFd::from(fd);
        let drm_fd = DrmDeviceFd::new(fd.clone());
        let has_crtcs = drm_fd.resource_handles().is_ok_and(|it| !it.crtcs().is_empty());
        ensure!(has_crtcs, "it drives no displays");
        let gbm = GbmDevice::new(fd).context("Mesa has no GBM driver for it")?;
        let (device, notifier) =
            DrmDevice::new(drm_fd, true).context("another program may be using it")?;
        Ok((Self { path: path.into(), flips: None, device, gbm, _lease: lease }, notifier))
    }

    pub fn id(&self) -> dev_t {
        self.device.device_id()
    }

    /// Asks the kernel too, since the seat takes the device a moment before it says so.
    pub fn is_ours(&self) -> bool {
        let test = self.device.atomic_commit(AtomicCommitFlags::TEST_ONLY, AtomicModeReq::new());
        self.device.is_active() && !test.is_err_and(|it| it.kind() == ErrorKind::PermissionDenied)
    }

    /// A CRTC that can drive `connector` and is not `taken`.
    pub fn free_crtc(&self, connector: &Connector, taken: &[crtc::Handle]) -> Option<crtc::Handle> {
        let resources = self.device.resource_handles().ok()?;
        let encoders = connector.info.encoders().iter();
        encoders
            .filter_map(|encoder| self.device.get_encoder(*encoder).ok())
            .flat_map(|encoder| resources.filter_crtcs(encoder.possible_crtcs()))
            .find(|crtc| !taken.contains(crtc))
    }

    /// The counter that page flips report; zero if the driver has none.
    pub fn vblank_count(&self, crtc: crtc::Handle) -> u64 {
        let count = || {
            let index =
                self.device.resource_handles().ok()?.crtcs().iter().position(|it| *it == crtc)?;
            // Waiting for no further blank returns at once.
            let (now, flags) = (VblankWaitTarget::Relative(0), VblankWaitFlags::empty());
            self.device.wait_vblank(now, flags, index as u32, 0).ok()
        };
        count().map_or(0, |reply| reply.frame().into())
    }

    fn has_built_in_panel(&self) -> bool {
        let connectors = connector::list(&self.device, false).unwrap_or_default();
        connectors.iter().any(|it| it.mounting() == Mounting::Internal && !it.is_unplugged())
    }
}

/// The seat's cards, the best to render on first: the built-in panel's, then the firmware's choice.
pub fn open_all(session: &LibSeatSession) -> Result<Vec<(Card, DrmDeviceNotifier)>> {
    let seat = session.seat();
    let (mut cards, mut failures) = (Vec::new(), Vec::new());
    for path in all_gpus(&seat).context("cannot ask udev for DRM devices")? {
        match Card::open(session, &path) {
            Ok(card) => cards.push(card),
            Err(error) => failures.push(format!("{}: {error:#}", path.display())),
        }
    }
    if cards.is_empty() {
        let why = if failures.is_empty() { "udev lists none".into() } else { failures.join("; ") };
        bail!(
            "{seat} has no usable DRM device ({why}). Check that the display's kernel driver is \
             loaded, that the kernel was not started with `nomodeset`, and that Mesa is \
             installed. With no display at all, use `--backend headless`"
        );
    }
    failures.iter().for_each(|failure| tracing::info!("not using {failure}"));
    let primary = primary_gpu(&seat).ok().flatten();
    cards.sort_by_cached_key(|(card, _)| {
        (!card.has_built_in_panel(), Some(&card.path) != primary.as_ref())
    });
    Ok(cards)
}
