//! Draws the window: the tablet at its angle, and the keys beneath.

use crate::artwork::text::{Label, Typesetter};
use crate::config::values::{self, Colour};
use crate::render::motion::{self, MotionShader};
use crate::render::paint;
use crate::rotation::pose::Pose;
use crate::shell::geometry::PanelPoint;
use anyhow::{Context, Result};
use smithay::backend::renderer::gles::{GlesRenderer, GlesTarget, GlesTexture};
use smithay::backend::renderer::{Frame, Renderer};
use smithay::utils::{Physical, Point, Rectangle, Size, Transform};
use tiny_skia::Pixmap;

const BEZEL: i32 = 34;
const MARGIN: i32 = 10;
const LEGEND_HEIGHT: i32 = 56;
const DESK: Colour = Colour([0x4a, 0x51, 0x60]);

type WindowPoint = Point<f64, Physical>;

/// A window in which the panel is shown pixel for pixel, either way up.
pub fn window_size(panel: values::Mode) -> (u32, u32) {
    let side = panel.width.max(panel.height) + 2 * (BEZEL + MARGIN);
    (side as u32, (side + LEGEND_HEIGHT) as u32)
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Layout {
    window: Size<i32, Physical>,
    panel: Size<i32, Physical>,
    centre: WindowPoint,
    zoom: f64,
    pub angle: f64,
}

impl Layout {
    pub fn new(window: Size<i32, Physical>, panel: Size<i32, Physical>, angle: f64) -> Self {
        let (width, height) = (window.w, window.h - LEGEND_HEIGHT);
        let room = |length: i32| f64::from((length - 2 * MARGIN).max(1));
        let (long, short) = (
            f64::from(panel.w.max(panel.h) + 2 * BEZEL),
            f64::from(panel.w.min(panel.h) + 2 * BEZEL),
        );
        // Askew, it needs more room than either way up; its round corners give a little back.
        let (sine, cosine) = (angle.to_radians().sin().abs(), angle.to_radians().cos().abs());
        let reach =
            (long * sine.max(cosine) + (short - f64::from(BEZEL)) * sine.min(cosine)).max(long);
        let zoom = (room(width.min(height)) / reach).min(1.0);
        Self {
            window,
            panel,
            centre: (f64::from(width / 2), f64::from(height / 2)).into(),
            zoom,
            angle,
        }
    }

    /// The point of the panel's plane that lies under a point of the window.
    pub fn to_panel(self, at: WindowPoint) -> PanelPoint {
        let (from_centre, (sine, cosine)) =
            ((at - self.centre).downscale(self.zoom.max(1e-6)), self.angle.to_radians().sin_cos());
        let unturned = (
            from_centre.x * cosine + from_centre.y * sine,
            from_centre.y * cosine - from_centre.x * sine,
        );
        self.panel.to_f64().downscale(2.0).to_point() + PanelPoint::from(unturned)
    }

    pub fn is_on_panel(self, at: WindowPoint) -> bool {
        Rectangle::from_size(self.panel.to_f64()).contains(self.to_panel(at))
    }

    /// Degrees clockwise about the device's middle, from one point to another.
    pub fn swept(self, from: WindowPoint, to: WindowPoint) -> f64 {
        let bearing =
            |at: WindowPoint| (at.y - self.centre.y).atan2(at.x - self.centre.x).to_degrees();
        (bearing(to) - bearing(from) + 540.0) % 360.0 - 180.0
    }
}

#[derive(Default)]
pub struct Picture {
    casing: Option<(Size<i32, Physical>, GlesTexture)>,
    legend: Option<((String, i32), GlesTexture)>,
}

impl Picture {
    pub fn has(&self, legend: &str) -> bool {
        self.legend.as_ref().is_some_and(|((shown, _), _)| shown == legend)
    }

    pub fn draw(
        &mut self,
        renderer: &mut GlesRenderer,
        target: &mut GlesTarget,
        shader: &MotionShader,
        panel: &GlesTexture,
        layout: Layout,
        legend: String,
    ) -> Result<()> {
        let casing = cached(&mut self.casing, layout.panel, renderer, |panel| casing(*panel))?;
        let legend =
            cached(&mut self.legend, (legend, layout.window.w), renderer, |(words, width)| {
                let mut pixmap = Pixmap::new(*width as u32, LEGEND_HEIGHT as u32)?;
                let label = Label::new(words, 16.0, (*width - 2 * MARGIN) as f32, 2);
                paint::centre(&mut pixmap, &Typesetter::new().set(&label)?);
                Some(pixmap)
            })?;
        // The window's framebuffer is upside down; clients never hear of it.
        let mut frame = renderer.render(target, layout.window, Transform::Flipped180)?;
        frame.clear(DESK.into(), &[Rectangle::from_size(layout.window)])?;
        let pose = Pose { angle: -layout.angle, zoom: layout.zoom, alpha: 1.0 };
        motion::draw_cut_out(&mut frame, &casing, layout.centre, pose)?;
        shader.draw(&mut frame, panel, layout.centre, pose)?;
        let below =
            (f64::from(layout.window.w) / 2.0, f64::from(layout.window.h - LEGEND_HEIGHT / 2));
        motion::draw_cut_out(&mut frame, &legend, below.into(), Pose::AT_REST)?;
        let _fence = frame.finish()?;
        Ok(())
    }
}

fn cached<K: PartialEq>(
    slot: &mut Option<(K, GlesTexture)>,
    key: K,
    renderer: &mut GlesRenderer,
    paint: impl FnOnce(&K) -> Option<Pixmap>,
) -> Result<GlesTexture> {
    let kept = slot.take().filter(|(known, _)| *known == key).map(|(_, texture)| texture);
    let texture = kept
        .or_else(|| paint::texture(renderer, &paint(&key)?))
        .context("cannot paint the window")?;
    Ok(slot.insert((key, texture)).1.clone())
}

/// The body, with a camera that marks its top edge.
fn casing(panel: Size<i32, Physical>) -> Option<Pixmap> {
    let (width, height, bezel) =
        ((panel.w + 2 * BEZEL) as f32, (panel.h + 2 * BEZEL) as f32, BEZEL as f32);
    let mut pixmap = Pixmap::new(width as u32, height as u32)?;
    let mut inset = |by: f32, colour| {
        paint::fill(
            &mut pixmap,
            &paint::rounded(by, by, width - 2.0 * by, height - 2.0 * by, bezel - by)?,
            colour,
        );
        Some(())
    };
    inset(1.0, Colour([0xb4, 0xba, 0xc6]))?;
    inset(3.5, Colour([0x14, 0x15, 0x19]))?;
    for (radius, colour) in [(6.0, Colour([0x33, 0x37, 0x42])), (3.0, Colour([0x2c, 0x4a, 0x80]))] {
        let (x, y) = (width / 2.0 - radius, bezel / 2.0 + 1.5 - radius);
        paint::fill(
            &mut pixmap,
            &paint::rounded(x, y, 2.0 * radius, 2.0 * radius, radius)?,
            colour,
        );
    }
    Some(pixmap)
}
