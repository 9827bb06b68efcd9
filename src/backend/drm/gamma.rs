//! A CRTC's gamma table: red, green and blue ramps end to end.

use anyhow::{Result, ensure};
use smithay::reexports::drm::control::{Device, crtc};

pub struct Gamma {
    entries: usize,
    table: Vec<u16>,
    is_loaded: bool,
}

fn neutral(entries: usize) -> Vec<u16> {
    let level = |index| (index * usize::from(u16::MAX) / (entries - 1)) as u16;
    (0..entries).map(level).collect::<Vec<_>>().repeat(3)
}

impl Gamma {
    /// It starts neutral, whatever the CRTC's last user left in it.
    pub fn of(device: &impl Device, crtc: crtc::Handle) -> Option<Self> {
        let entries = device.get_crtc(crtc).ok()?.gamma_length() as usize;
        (entries > 1).then(|| Self { entries, table: neutral(entries), is_loaded: false })
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    pub fn set(&mut self, ramps: Option<Vec<u16>>) -> Result<()> {
        let table = ramps.unwrap_or_else(|| neutral(self.entries));
        ensure!(table.len() == self.table.len(), "the table has the wrong length");
        self.is_loaded &= self.table == table;
        self.table = table;
        Ok(())
    }

    /// Another session or the firmware may have loaded its own.
    pub fn mark_lost(&mut self) {
        self.is_loaded = false;
    }

    /// Gives the hardware the table, unless it has it.
    pub fn load(&mut self, device: &impl Device, crtc: crtc::Handle) {
        if std::mem::replace(&mut self.is_loaded, true) {
            return;
        }
        let (red, rest) = self.table.split_at(self.entries);
        let (green, blue) = rest.split_at(self.entries);
        if let Err(error) = device.set_gamma(crtc, red, green, blue) {
            tracing::warn!("cannot load a gamma table: {error}");
        }
    }
}
