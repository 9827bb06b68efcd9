//! One output: its mode, scale and transform, and how it is mounted.

use super::geometry::{OutputGeometry, Rect};
use super::split::Split;
use crate::config::{OutputConfig, values};
use crate::rotation::Rotation;
use smithay::output::{Mode, Output as OutputHandle, Scale};
use smithay::reexports::wayland_server::backend::GlobalId;
use smithay::utils::{Logical, Point};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OutputId(pub u32);

impl OutputId {
    pub fn fresh() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// What the connector says about where the display is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
pub enum Mounting {
    Internal,
    External,
    Unknown,
}

/// The display that turns with the device, by each one's `built-in` setting and mounting. A lone
/// display of unknown kind counts.
pub fn choose_built_in<T>(
    displays: &[T],
    describe: impl Fn(&T) -> (Option<bool>, Mounting),
) -> Option<&T> {
    let describe = &describe;
    let unset = |mounting| displays.iter().filter(move |it| describe(it) == (None, mounting));
    let mut unknown = unset(Mounting::Unknown);
    (displays.iter().find(|it| describe(it).0 == Some(true)))
        .or_else(|| unset(Mounting::Internal).next())
        .or_else(|| unknown.next().filter(|_| unknown.next().is_none()))
}

#[derive(Debug)]
pub struct Output {
    pub id: OutputId,
    /// What clients know as a `wl_output`.
    pub handle: OutputHandle,
    /// Present exactly while the output is enabled.
    pub global: Option<GlobalId>,
    /// As clients have been told; the panel follows when the turn has played.
    pub geometry: OutputGeometry,
    pub position: Point<i32, Logical>,
    pub mounting: Mounting,
    /// The connector's "panel orientation".
    pub panel_orientation: Rotation,
    /// The `[[output]]` table last applied.
    pub config: OutputConfig,
    /// The user's wish. A shut lid can put a wanted output out of use.
    pub wanted: bool,
    pub powered: bool,
    /// It shows the built-in panel, and is not enabled: no client knows it as an output.
    pub is_mirror: bool,
    /// A second built-in panel has been put on its side of the first.
    pub is_placed: bool,
    /// What bars and the keyboard leave for windows.
    pub usable: Rect,
    /// What the keyboard leaves for a fullscreen window.
    pub uncovered: Rect,
    pub split: Option<Split>,
}

impl Output {
    /// Disabled, in the mode that `handle` has.
    pub fn new(
        id: OutputId,
        handle: OutputHandle,
        mounting: Mounting,
        panel_orientation: Rotation,
    ) -> Self {
        let size = handle.current_mode().map(|mode| mode.size).unwrap_or_default();
        let scale = default_scale(&handle, mounting);
        Self {
            id,
            handle,
            global: None,
            geometry: OutputGeometry { size, scale, rotation: panel_orientation },
            position: Point::default(),
            mounting,
            panel_orientation,
            config: OutputConfig::default(),
            wanted: true,
            powered: true,
            is_mirror: false,
            is_placed: false,
            usable: Rect::default(),
            uncovered: Rect::default(),
            split: None,
        }
    }

    pub fn is_enabled(&self) -> bool {
        self.global.is_some()
    }

    /// Enabled, or a mirror.
    pub fn is_in_use(&self) -> bool {
        self.is_enabled() || self.is_mirror
    }

    pub fn default_rotation(&self) -> Rotation {
        self.config.transform.unwrap_or(self.panel_orientation)
    }

    pub fn area(&self) -> Rect {
        Rect::new(self.position, self.geometry.bounds().size)
    }

    /// Where the config puts it, at its default transform.
    pub fn default_area(&self) -> Rect {
        let [x, y] = self.config.position.unwrap_or_default();
        Rect::new((x, y).into(), self.geometry.at(self.default_rotation()).bounds().size)
    }

    pub fn frame_period(&self) -> Duration {
        let millihertz = self.handle.current_mode().map(|mode| mode.refresh).filter(|r| *r > 0);
        Duration::from_secs_f64(1000.0 / f64::from(millihertz.unwrap_or(60_000)))
    }

    /// Tells clients whatever has changed.
    pub fn announce(&self) {
        let output = &self.handle;
        let transform =
            Some(self.geometry.transform()).filter(|t| *t != output.current_transform());
        let rescaled = self.geometry.scale != output.current_scale().fractional_scale();
        let scale = rescaled.then_some(Scale::Fractional(self.geometry.scale));
        let position = Some(self.position).filter(|at| *at != output.current_location());
        if transform.is_some() || scale.is_some() || position.is_some() {
            output.change_current_state(None, transform, scale, position);
        }
    }

    /// The listed mode that matches `wish` best.
    pub fn find_mode(&self, wish: values::Mode) -> Option<Mode> {
        let sized = self.handle.modes().into_iter();
        let sized = sized.filter(|mode| (mode.size.w, mode.size.h) == (wish.width, wish.height));
        let millihertz = wish.hertz.map_or(i32::MAX, |hertz| (hertz * 1000.0) as i32);
        sized.min_by_key(|mode| mode.refresh.abs_diff(millihertz))
    }
}

/// A scale, in quarters, at which text has a usual size for the distance the output is used at.
pub fn default_scale(output: &OutputHandle, mounting: Mounting) -> f64 {
    let millimetres = output.physical_properties().size;
    let Some(mode) = output.current_mode().filter(|_| millimetres.w.min(millimetres.h) >= 40)
    else {
        // Many panels report no size, or their aspect ratio in its place.
        let short_side = output.current_mode().map_or(0, |mode| mode.size.w.min(mode.size.h));
        let guess = (f64::from(short_side) / 800.0 * 4.0).floor() / 4.0;
        return if mounting == Mounting::Internal { guess.clamp(1.0, 4.0) } else { 1.0 };
    };
    let diagonal = |w: i32, h: i32| f64::from(w).hypot(f64::from(h));
    let inches = diagonal(millimetres.w, millimetres.h) / 25.4;
    let usual_density = if inches < 13.0 {
        150.0
    } else if inches < 20.0 {
        130.0
    } else {
        110.0
    };
    let scale = diagonal(mode.size.w, mode.size.h) / inches / usual_density;
    ((scale * 4.0).round() / 4.0).clamp(1.0, 4.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use smithay::output::{PhysicalProperties, Subpixel};

    #[test]
    fn the_default_scale_suits_the_panel() {
        for (pixels, millimetres, mounting, expected) in [
            ((800, 1280), (135, 216), Mounting::Internal, 1.0),
            ((1200, 1920), (135, 216), Mounting::Internal, 1.5),
            ((2736, 1824), (260, 173), Mounting::Internal, 1.75),
            ((1920, 1080), (531, 299), Mounting::External, 1.0),
            ((3840, 2160), (597, 336), Mounting::External, 1.5),
            ((1600, 2560), (0, 0), Mounting::Internal, 2.0),
            ((3840, 2160), (16, 9), Mounting::External, 1.0),
        ] {
            let (make, model) = Default::default();
            let panel = PhysicalProperties {
                size: millimetres.into(),
                subpixel: Subpixel::Unknown,
                make,
                model,
            };
            let output = OutputHandle::new("test".into(), panel);
            output.change_current_state(
                Some(Mode { size: pixels.into(), refresh: 60_000 }),
                None,
                None,
                None,
            );
            assert_eq!(default_scale(&output, mounting), expected, "{pixels:?}");
        }
    }
}
