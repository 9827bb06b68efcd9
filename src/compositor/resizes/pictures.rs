//! A resizing window's pictures: thumbnails for the judge, and stills to cover it with.

use crate::config::values::Colour;
use crate::render::element::Element;
use crate::render::readback::Download;
use crate::render::{backdrop, compose, still, thumbnail};
use crate::rotation::curve::{FADE_IN, Tween};
use crate::rotation::readiness::thumbnail::{LARGE, Thumbnail};
use crate::rotation::readiness::{Look, Readiness};
use crate::scene::Placement;
use crate::scene::cover::{Cover, Still};
use crate::shell::geometry::{OutputGeometry, Rect, fit, zoomed};
use crate::shell::window::Window;
use crate::util::clock::{RateLimit, Wakeup};
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::utils::{Logical, Size};
use std::time::Duration;

/// What one pass knows of a window and its output.
pub struct Context<'a> {
    pub renderer: &'a mut GlesRenderer,
    pub wakeup: &'a mut Wakeup,
    pub now: Duration,
    pub window: &'a Window,
    pub geometry: OutputGeometry,
    pub is_seamless: bool,
    /// Of a fade to a late change; zero if there is to be none.
    pub fade: Duration,
}

pub struct Pictures {
    colour: Option<Colour>,
    /// Its size when the resize began, if it filled its room then.
    filled_size: Option<Size<i32, Logical>>,
    /// The largest damage since the last look; `None` if there was no commit.
    unseen: Option<f64>,
    /// A client may commit far more often than it can be shown.
    looks: RateLimit,
    before: Option<Sampling>,
    /// With what else its [`Look`] needs.
    latest: Option<(Sampling, bool, f64)>,
    still: Option<Still>,
    /// In a seamless turn the window stays live, and gets a still only if its answer is unfinished.
    until_answered: Option<Sketch>,
    /// The window as last committed, while a late change would be faded to.
    last_shown: Option<Sketch>,
    /// With no opacity, it stays until the look at the change is back.
    fading: Option<(Still, Option<Tween>)>,
}

struct Sampling {
    columns: usize,
    cells: Download,
}

/// A still that is not painted yet. Its textures may change with the next commit's upload.
struct Sketch {
    elements: Vec<Element>,
    frame: Rect,
    geometry: OutputGeometry,
    /// The window's own.
    size: Size<i32, Logical>,
}

impl Default for Pictures {
    fn default() -> Self {
        Self {
            colour: None,
            filled_size: None,
            unseen: None,
            looks: RateLimit::new(8, Duration::from_millis(8)),
            before: None,
            latest: None,
            still: None,
            until_answered: None,
            last_shown: None,
            fading: None,
        }
    }
}

impl Pictures {
    pub fn committed(&mut self, damage: f64) {
        self.unseen = Some(self.unseen.unwrap_or_default().max(damage));
    }

    /// `was` is how the last scene placed the window, if it did.
    pub fn begin(
        &mut self,
        readiness: &Readiness,
        was: Option<Placement>,
        needs_still: bool,
        context: &mut Context,
    ) {
        self.latest = None;
        self.last_shown = None;
        self.fading = None;
        self.unseen = Some(0.0);
        let (frame, geometry) = place_before(context, was);
        if readiness.lacks_picture_before() && self.before.is_none() {
            let room = was.and_then(|placement| placement.clip).map(|it| it.size.to_i32_round());
            let size = context.window.toplevel().geometry().size;
            self.filled_size = (room == Some(frame.size)).then_some(size);
            self.before = Sampling::start(context);
        }
        if needs_still && self.still.is_none() {
            let sketch = Sketch::new(context, frame, geometry);
            if context.is_seamless {
                self.until_answered.get_or_insert(sketch);
            } else {
                self.still = sketch.paint(context.renderer);
                self.until_answered = None;
            }
        }
    }

    /// Looks at what has been committed, and tells `readiness`.
    pub fn look(&mut self, readiness: &mut Readiness, context: &mut Context) {
        if let Some((columns, cells)) = Sampling::collect(&mut self.before, context) {
            self.colour = Some(backdrop::of_samples(&cells));
            readiness.saw_before(Thumbnail::new(columns, &cells));
        }
        if self.before.is_some() || context.window.resize().is_pending() {
            return;
        }
        let has_commit = self.unseen.is_some();
        self.collect_look(readiness, context);
        if self.latest.is_none() && readiness.wants_looks() {
            self.start_look(readiness, context);
            self.collect_look(readiness, context);
        }
        if has_commit {
            self.last_shown = None;
        }
    }

    fn start_look(&mut self, readiness: &Readiness, context: &mut Context) {
        let Some(damage) = self.unseen else { return };
        if readiness.wants_only_large_changes() && damage < LARGE {
            self.unseen = None;
            return;
        }
        if !self.looks.spend(context.now) {
            return context.wakeup.request(self.looks.next_at());
        }
        self.unseen = None;
        // Before the new buffer is uploaded over the old.
        if self.fading.is_none() {
            let shown = self.last_shown.take().and_then(|it| it.paint(context.renderer));
            self.fading = shown.map(|still| (still, None));
        }
        let toplevel = context.window.toplevel();
        let size = Some(toplevel.geometry().size);
        let asked = toplevel.sent().and_then(|sent| sent.size);
        let has_old_size = size == self.filled_size && asked.is_some() && size != asked;
        self.latest = Sampling::start(context).map(|sampling| (sampling, has_old_size, damage));
    }

    fn collect_look(&mut self, readiness: &mut Readiness, context: &mut Context) {
        let Some((sampling, has_old_size, damage)) = self.latest.take() else { return };
        let mut sampling = Some(sampling);
        let has_changed = match Sampling::collect(&mut sampling, context) {
            Some((columns, cells)) => {
                let thumbnail = Thumbnail::new(columns, &cells);
                readiness.saw(context.now, Look { thumbnail, has_old_size, damage })
            }
            None => false,
        };
        self.latest = sampling.map(|sampling| (sampling, has_old_size, damage));
        if let Some((_, alpha @ None)) = &mut self.fading
            && has_changed
        {
            *alpha = Some(Tween::new(1.0, 0.0, context.now, context.fade, FADE_IN));
        }
    }

    pub fn is_look_owed(&self) -> bool {
        self.unseen.is_some() || self.before.is_some() || self.latest.is_some()
    }

    /// Keeps the pictures that `readiness` now calls for, and drops the rest.
    pub fn follow(&mut self, readiness: &Readiness, context: &mut Context) {
        if !readiness.is_waiting() {
            self.still = None;
            self.until_answered = None;
        }
        if let Some(sketch) = self.until_answered.take() {
            if context.window.resize().is_pending() {
                self.until_answered = Some(Sketch::new(context, sketch.frame, sketch.geometry));
            } else {
                self.still = sketch.paint(context.renderer);
            }
        }
        if !readiness.is_active() {
            self.before = None;
            self.latest = None;
        }
        self.fading.take_if(|(_, alpha)| match alpha {
            Some(alpha) => alpha.is_over(context.now),
            None => self.latest.is_none(),
        });
        if !readiness.is_watching() || context.fade.is_zero() || context.window.is_floating() {
            self.last_shown = None;
        } else if self.last_shown.is_none() && self.unseen.is_none() {
            let (frame, _) = context.window.frame();
            self.last_shown = Some(Sketch::new(context, frame, context.geometry));
        }
    }

    /// Drops all that holds a texture.
    pub fn forget(&mut self) {
        *self = Self { colour: self.colour, ..Self::default() };
    }

    /// Whether the window is live although it is waited for.
    pub fn is_live(&self) -> bool {
        self.until_answered.is_some()
    }

    pub fn is_fading(&self) -> bool {
        self.fading.is_some()
    }

    pub fn count(&self) -> usize {
        usize::from(self.still.is_some()) + usize::from(self.fading.is_some())
    }

    pub fn cover(&self, has_gap: bool, now: Duration) -> Cover<'_> {
        let fading = self.fading.as_ref();
        Cover {
            colour: self.colour,
            has_gap,
            still: self.still.as_ref(),
            fading: fading.map(|(still, alpha)| (still, alpha.map_or(1.0, |it| it.at(now)))),
        }
    }
}

/// Where the window was last seen, and on what. One that was hidden is fitted to its new room.
fn place_before(context: &Context, was: Option<Placement>) -> (Rect, OutputGeometry) {
    let Some(was) = was else { return (context.window.frame().0, context.geometry) };
    let toplevel = context.window.toplevel();
    let own = toplevel.geometry();
    let zoom = (was.zoom * toplevel.density()).min(fit(own.size, was.geometry.bounds().size));
    let corner = was.inner(own.loc.to_f64()).origin.to_i32_round();
    (Rect::new(corner, zoomed(own.size, zoom)), was.geometry)
}

/// The window alone and upright, as a picture of `size` at `scale`.
fn elements_of(context: &mut Context, size: Size<i32, Logical>, scale: f64) -> Vec<Element> {
    let window = context.window;
    let Some(root) = window.surface() else { return Vec::new() };
    let zoom = fit(window.toplevel().geometry().size, size);
    let whole = OutputGeometry::around(size, scale);
    let mut elements = Vec::new();
    let placement = Placement::of_window(window, whole, Default::default(), zoom);
    compose::tree(context.renderer, root, placement, &mut elements);
    elements
}

impl Sampling {
    fn start(context: &mut Context) -> Option<Self> {
        let size = context.window.toplevel().geometry().size;
        let elements = elements_of(context, size, 1.0);
        match thumbnail::sample(context.renderer, &elements, size.to_physical(1), context.now) {
            Ok((columns, cells)) => Some(Self { columns, cells }),
            Err(error) => {
                tracing::warn!("cannot look at {}: {error:#}", context.window.name());
                None
            }
        }
    }

    /// Empties `slot` once the GPU is done, and gives the number of columns and the cells.
    fn collect(slot: &mut Option<Self>, context: &mut Context) -> Option<(usize, Vec<u8>)> {
        let cells = slot.as_mut()?.cells.poll(context.renderer, context.now, context.wakeup)?;
        Some((slot.take()?.columns, cells.ok()?))
    }
}

impl Sketch {
    fn new(context: &mut Context, frame: Rect, geometry: OutputGeometry) -> Self {
        let size = context.window.toplevel().geometry().size;
        Self { elements: elements_of(context, frame.size, geometry.scale), frame, geometry, size }
    }

    fn paint(self, renderer: &mut GlesRenderer) -> Option<Still> {
        let Self { elements, frame, geometry, size } = self;
        let pixels = OutputGeometry::around(frame.size, geometry.scale).size;
        Some(Still { size, ..still::paint(renderer, &elements, pixels, (frame, geometry))? })
    }
}
