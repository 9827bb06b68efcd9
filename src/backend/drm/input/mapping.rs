//! Which output a touchscreen or a pen belongs to.

use super::sysfs::{self, Attachment};
use crate::shell::Shell;
use crate::shell::output::OutputId;
use smithay::reexports::input::Device;

/// How far, as a share, a digitizer's diagonal may be from that of its display.
const SIZE_TOLERANCE: f64 = 0.08;

#[derive(Debug, Clone, Default)]
pub struct Digitizer {
    /// udev's `WL_OUTPUT`.
    pub output: Option<String>,
    pub attachment: Attachment,
    pub is_direct: bool,
    /// In millimetres.
    pub diagonal: Option<f64>,
}

#[derive(Debug)]
pub struct Candidate {
    id: OutputId,
    name: String,
    is_built_in: bool,
    diagonal: f64,
}

/// The outputs in use, and the built-in one even if it is not: its digitizer must not stray.
pub fn candidates(shell: &Shell) -> Vec<Candidate> {
    let built_in = shell.built_in().map(|output| output.id);
    let outputs = shell.outputs().iter().filter(|it| it.is_enabled() || Some(it.id) == built_in);
    let candidates = outputs.map(|output| {
        let size = output.handle.physical_properties().size.to_f64();
        Candidate {
            id: output.id,
            name: output.handle.name(),
            is_built_in: Some(output.id) == built_in,
            diagonal: size.w.hypot(size.h),
        }
    });
    candidates.collect()
}

impl Digitizer {
    pub fn of(device: &Device, node: Option<&udev::Device>) -> Self {
        Self {
            output: node.and_then(|node| sysfs::property(node, "WL_OUTPUT")),
            attachment: node.map(sysfs::attachment).unwrap_or_default(),
            is_direct: node.is_some_and(sysfs::is_direct),
            diagonal: device.size().map(|(width, height)| width.hypot(height)),
        }
    }

    pub fn named_output(&self, outputs: &[Candidate]) -> Option<OutputId> {
        outputs.iter().find(|it| Some(&it.name) == self.output.as_ref()).map(|it| it.id)
    }

    /// The output under it. `panel_has_its_own`: another device of its kind is surely built in.
    pub fn output(&self, outputs: &[Candidate], panel_has_its_own: bool) -> Option<OutputId> {
        if self.output.is_some() {
            return self.named_output(outputs);
        }
        let misfit = |output: &Candidate| {
            let share = self.diagonal.map(|own| (output.diagonal / own - 1.0).abs());
            share.filter(|share| *share <= SIZE_TOLERANCE).unwrap_or(f64::INFINITY)
        };
        let rank = |output: &Candidate| match self.attachment {
            Attachment::Fixed => (!output.is_built_in, 0.0, false),
            _ if panel_has_its_own => (output.is_built_in, misfit(output), false),
            // Firmware calls many an inner port removable, so the size has the first word.
            Attachment::Plugged => (false, misfit(output), output.is_built_in),
            Attachment::Unknown => (false, misfit(output), !output.is_built_in),
        };
        let order = |a: &&Candidate, b: &&Candidate| {
            rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal)
        };
        outputs.iter().min_by(order).map(|output| output.id)
    }
}

#[cfg(test)]
mod tests {
    use super::Attachment::*;
    use super::*;

    const NAMES: [&str; 3] = ["DP-1", "eDP-1", "HDMI-A-1"];

    fn output_of(digitizer: &Digitizer, panel_has_its_own: bool) -> Option<&'static str> {
        let outputs =
            NAMES.iter().zip([686.0, 257.0, 396.0]).zip(0..).map(|((name, diagonal), id)| {
                Candidate { id: OutputId(id), name: (*name).into(), is_built_in: id == 1, diagonal }
            });
        let id = digitizer.output(&outputs.collect::<Vec<_>>(), panel_has_its_own)?;
        Some(NAMES[id.0 as usize])
    }

    #[test]
    fn a_digitizer_finds_its_output() {
        let cases = [
            (Fixed, Some(396.0), false, "eDP-1"),
            (Unknown, None, false, "eDP-1"),
            (Unknown, Some(400.0), false, "HDMI-A-1"),
            (Unknown, Some(257.0), true, "DP-1"),
            (Plugged, None, false, "DP-1"),
            (Plugged, Some(390.0), true, "HDMI-A-1"),
            (Plugged, Some(260.0), false, "eDP-1"),
            (Plugged, Some(0.0), false, "DP-1"),
        ];
        for (attachment, diagonal, panel_has_its_own, expected) in cases {
            let digitizer = Digitizer { attachment, diagonal, ..Default::default() };
            assert_eq!(output_of(&digitizer, panel_has_its_own), Some(expected), "{digitizer:?}");
        }
    }

    #[test]
    fn udev_has_the_last_word() {
        let named = |name: &str| Digitizer {
            output: Some(name.into()),
            attachment: Fixed,
            ..Default::default()
        };
        assert_eq!(output_of(&named("HDMI-A-1"), false), Some("HDMI-A-1"));
        assert_eq!(output_of(&named("DP-2"), false), None);
    }
}
