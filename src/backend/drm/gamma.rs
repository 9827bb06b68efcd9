//! A CRTC's gamma table: red, green and blue ramps end to end.

use anyhow::{Result, ensure};
use smithay::backend::drm::DrmDeviceFd;
use smithay::reexports::drm::control::{Device, crtc, property};
use std::io;

/// The text console loads no table of its own, so ours must not be left in the hardware.
pub struct Gamma {
    device: DrmDeviceFd,
    crtc: crtc::Handle,
    /// `GAMMA_LUT`, through which the table can be taken out of the way altogether.
    lut: Option<property::Handle>,
    entries: usize,
    /// `None` for neutral.
    table: Option<Vec<u16>>,
    is_loaded: bool,
    is_withheld: bool,
    /// What we last gave the hardware was not neutral.
    has_tinted: bool,
}

fn neutral(entries: usize) -> Vec<u16> {
    let level = |index| (index * usize::from(u16::MAX) / (entries - 1)) as u16;
    (0..entries).map(level).collect::<Vec<_>>().repeat(3)
}

impl Gamma {
    /// It starts neutral, whatever the CRTC's last user left in it.
    pub fn of(device: &DrmDeviceFd, crtc: crtc::Handle) -> Option<Self> {
        let entries = device.get_crtc(crtc).ok()?.gamma_length() as usize;
        let is_lut = |it: &_| device.get_property(*it).is_ok_and(|it| it.name() == c"GAMMA_LUT");
        let lut = device.get_properties(crtc).ok()?.into_iter().map(|(it, _)| it).find(is_lut);
        (entries > 1).then(|| Self {
            device: device.clone(),
            crtc,
            entries,
            table: None,
            lut,
            is_loaded: false,
            is_withheld: false,
            has_tinted: false,
        })
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    pub fn set(&mut self, ramps: Option<Vec<u16>>) -> Result<()> {
        let fits = ramps.as_ref().is_none_or(|table| table.len() == 3 * self.entries);
        ensure!(fits, "the table has the wrong length");
        self.is_loaded &= self.table == ramps;
        self.table = ramps;
        Ok(())
    }

    /// Another session or the firmware may have loaded its own.
    pub fn mark_lost(&mut self) {
        self.is_loaded = false;
    }

    /// Gives the hardware the table, unless it has it.
    pub fn load(&mut self) {
        if self.is_loaded || self.is_withheld {
            return;
        }
        self.is_loaded = true;
        self.has_tinted = self.table.is_some();
        if let Err(error) = self.write(self.table.as_deref()) {
            tracing::warn!("cannot load a gamma table: {error}");
        }
    }

    /// Leaves the hardware neutral until [`Self::release`].
    pub fn withhold(&mut self) {
        self.is_withheld = true;
        if !self.has_tinted {
            return;
        }
        self.has_tinted = false;
        self.is_loaded = false;
        if let Err(error) = self.write(None) {
            tracing::debug!("cannot reset a gamma table: {error}");
        }
    }

    pub fn release(&mut self) {
        self.is_withheld = false;
    }

    fn write(&self, table: Option<&[u16]>) -> io::Result<()> {
        let table = match (table, self.lut) {
            (Some(table), _) => table,
            (None, Some(lut)) => return self.device.set_property(self.crtc, lut, 0),
            (None, None) => &neutral(self.entries),
        };
        let (red, rest) = table.split_at(self.entries);
        let (green, blue) = rest.split_at(self.entries);
        self.device.set_gamma(self.crtc, red, green, blue)
    }
}

impl Drop for Gamma {
    fn drop(&mut self) {
        self.withhold();
    }
}
