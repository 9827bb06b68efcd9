//! A CRTC's gamma table: red, green and blue ramps end to end.

use anyhow::{Result, ensure};
use smithay::reexports::drm::control::{Device, crtc};

pub struct Gamma {
    /// As we found it.
    original: Vec<u16>,
    wanted: Option<Vec<u16>>,
    is_loaded: bool,
}

impl Gamma {
    pub fn read(device: &impl Device, crtc: crtc::Handle) -> Option<Self> {
        let entries = device.get_crtc(crtc).ok()?.gamma_length() as usize;
        let [mut red, mut green, mut blue] = [(); 3].map(|()| vec![0; entries]);
        device.get_gamma(crtc, &mut red, &mut green, &mut blue).ok().filter(|()| entries > 0)?;
        Some(Self { original: [red, green, blue].concat(), wanted: None, is_loaded: true })
    }

    pub fn entries(&self) -> usize {
        self.original.len() / 3
    }

    pub fn set(&mut self, ramps: Option<Vec<u16>>) -> Result<()> {
        let fits = ramps.as_ref().is_none_or(|ramps| ramps.len() == self.original.len());
        ensure!(fits, "the table has the wrong length");
        self.is_loaded &= self.wanted == ramps;
        self.wanted = ramps;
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
        let (red, rest) = self.wanted.as_ref().unwrap_or(&self.original).split_at(self.entries());
        let (green, blue) = rest.split_at(self.entries());
        if let Err(error) = device.set_gamma(crtc, red, green, blue) {
            tracing::warn!("cannot load a gamma table: {error}");
        }
    }
}
