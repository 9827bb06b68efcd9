//! What each enabled output shows, and when it is drawn again.

mod captures;
mod draw;
mod frame_clock;
mod mirror;
mod scenes;

use crate::config::{self, values::Colour};
use crate::render::cursor::Cursors;
use crate::render::element::Element;
use crate::render::mirror::{self as mirroring, Mirrored};
use crate::render::motion::MotionShader;
use crate::render::offscreen::OffscreenBuffer;
use crate::render::output::{OutputRenderer, RenderContext};
use crate::scene::Scene;
use crate::scene::stage::Stage;
use crate::shell::Shell;
use crate::shell::output::OutputId;
use crate::shell::surface;
use crate::shell::window::WindowId;
use crate::util::clock::Wakeup;
use anyhow::{Context, Result};
use calloop::ping::Ping;
use frame_clock::FrameClock;
use scenes::Setting;
use smithay::backend::renderer::Renderer;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use std::collections::BTreeMap;
use std::time::Duration;

/// How long the last frame stays up for a window that is catching up with a new layout.
const LONGEST_HOLD: Duration = Duration::from_millis(120);
const TIDY_DELAY: Duration = Duration::from_millis(400);

pub struct Redraws {
    outputs: BTreeMap<OutputId, Redraw>,
    shader: MotionShader,
    cursors: Cursors,
    /// Of what lies beneath the picture on a mirror.
    mirror_floor: Id,
    wake: Ping,
    /// When the memory of surfaces that have gone is given back.
    tidy_at: Option<Duration>,
}

#[derive(Default)]
struct Redraw {
    scene: Scene,
    stage: Stage,
    setting: Setting,
    renderer: OutputRenderer,
    clock: FrameClock,
    /// The panel's pixels, where the backend has no buffers of its own or a capture wants them.
    framebuffer: Option<OffscreenBuffer>,
    window_buffers: BTreeMap<WindowId, Option<OffscreenBuffer>>,
    /// The last frame, while a turn moves.
    turning_frame: Option<DrawnFrame>,
    /// Since when a window has been catching up with a new layout.
    behind_since: Option<Duration>,
    /// The last frame stays up meanwhile.
    is_holding: bool,
    /// The last frame used a turn's pictures.
    had_pictures: bool,
    /// Of the built-in panel, what its mirrors show.
    mirrored: Mirrored,
    /// Of a mirror, what its last frame was made from. The GPU may still be reading it.
    in_mirror: Option<mirroring::Picture>,
}

struct DrawnFrame {
    /// Topmost first.
    elements: Vec<Element>,
    /// How many of the first are the cursor.
    cursors: usize,
    number: u64,
}

impl Redraws {
    pub fn new(renderer: &mut GlesRenderer, cursor: &config::Cursor, wake: Ping) -> Result<Self> {
        let shader = MotionShader::compile(renderer).context("cannot compile the shaders")?;
        let cursors = Cursors::new(cursor, wake.clone());
        Ok(Self {
            outputs: BTreeMap::new(),
            shader,
            cursors,
            mirror_floor: Id::new(),
            wake,
            tidy_at: None,
        })
    }

    /// Drops all that an earlier renderer made.
    pub fn use_renderer(
        &mut self,
        renderer: &mut GlesRenderer,
        cursor: &config::Cursor,
    ) -> Result<()> {
        self.shader = MotionShader::compile(renderer).context("cannot compile the shaders")?;
        self.set_cursor_theme(cursor);
        for redraw in self.outputs.values_mut() {
            redraw.renderer = OutputRenderer::default();
            redraw.stage = Stage::default();
            redraw.framebuffer = None;
            redraw.in_mirror = None;
        }
        Ok(())
    }

    pub fn set_cursor_theme(&mut self, cursor: &config::Cursor) {
        self.cursors = Cursors::new(cursor, self.wake.clone());
    }

    /// Its texture is freed once no frame has it any more.
    pub fn surface_gone(&mut self, now: Duration) {
        self.tidy_at.get_or_insert(now + TIDY_DELAY);
        self.queue_all();
    }

    fn tidy(&mut self, renderer: &mut GlesRenderer, now: Duration, wakeup: &mut Wakeup) {
        if self.tidy_at.take_if(|at| now >= *at).is_some() {
            let _ = renderer.cleanup_texture_cache();
            crate::render::return_freed_memory();
        }
        wakeup.request(self.tidy_at);
    }

    pub fn add_output(&mut self, id: OutputId) {
        self.outputs.insert(id, Redraw::default());
        self.queue(id);
    }

    pub fn remove_output(&mut self, id: OutputId) {
        self.outputs.remove(&id);
    }

    pub fn queue(&mut self, id: OutputId) {
        if let Some(redraw) = self.outputs.get_mut(&id) {
            redraw.clock.queue();
        }
    }

    pub fn queue_all(&mut self) {
        for redraw in self.outputs.values_mut() {
            redraw.clock.queue();
        }
    }

    /// Asks for a frame, unless the surface belongs to a window that nobody can see.
    pub fn queue_for_surface(&mut self, surface: &WlSurface, shell: &Shell) {
        match shell.window_of(&surface::root_of(surface)) {
            Some(window) if shell.is_on_card(window.id()) => self.queue(window.output()),
            Some(window) if shell.windows_to_configure(window.output()).contains(&window.id()) => {
                self.queue(window.output())
            }
            Some(_) => {}
            None => self.queue_all(),
        }
    }

    pub fn scene(&self, id: OutputId) -> Option<&Scene> {
        self.outputs.get(&id).map(|redraw| &redraw.scene)
    }

    pub fn stage(&self, id: OutputId) -> Option<&Stage> {
        self.outputs.get(&id).map(|redraw| &redraw.stage)
    }

    pub fn is_moving(&self, id: OutputId, now: Duration) -> bool {
        self.stage(id).is_some_and(|stage| stage.is_moving(now))
    }

    pub fn shows(&self, id: OutputId, root: &WlSurface) -> bool {
        self.scene(id).is_some_and(|scene| scene.trees().any(|(tree, _)| tree == root))
    }

    pub fn set_scene(&mut self, id: OutputId, scene: Scene) {
        if let Some(redraw) = self.outputs.get_mut(&id).filter(|redraw| redraw.scene != scene) {
            redraw.scene = scene;
            redraw.clock.queue();
        }
    }

    /// Keeps the last frame up for a short while from when a window falls behind. Returns whether
    /// it is being kept.
    fn hold(&mut self, id: OutputId, is_behind: bool, now: Duration, wakeup: &mut Wakeup) -> bool {
        let Some(redraw) = self.outputs.get_mut(&id) else { return false };
        let wanted = is_behind && redraw.clock.shows_a_frame();
        redraw.behind_since = wanted.then(|| redraw.behind_since.unwrap_or(now));
        let until = redraw.behind_since.map(|since| since + LONGEST_HOLD).filter(|it| now < *it);
        wakeup.request(until);
        if redraw.is_holding && until.is_none() {
            redraw.clock.queue();
        }
        redraw.is_holding = until.is_some();
        redraw.is_holding
    }

    pub fn frame_count(&self, id: OutputId) -> u64 {
        self.outputs.get(&id).map_or(0, |redraw| redraw.clock.frame_count())
    }

    /// Whether the display shows, or is about to show, anything but the lock screen.
    pub fn exposes_session(&self, id: OutputId) -> bool {
        self.outputs.get(&id).is_some_and(|redraw| redraw.clock.exposes_session())
    }

    /// For the backend to report page flips on.
    pub fn frame_clock(&mut self, id: OutputId) -> Option<&mut FrameClock> {
        self.outputs.get_mut(&id).map(|redraw| &mut redraw.clock)
    }

    pub fn framebuffer(&mut self, id: OutputId) -> Option<&mut OffscreenBuffer> {
        self.outputs.get_mut(&id)?.framebuffer.as_mut()
    }

    /// A turn's live picture, and the stills of motions.
    pub fn picture_count(&self, id: OutputId) -> usize {
        let Some(redraw) = self.outputs.get(&id) else { return 0 };
        usize::from(redraw.renderer.has_live_picture())
            + redraw.stage.still_count()
            + redraw.mirrored.cover_count()
    }

    /// A picture of the scene as last drawn.
    pub fn snapshot(
        &mut self,
        id: OutputId,
        renderer: &mut GlesRenderer,
        shell: &Shell,
        background: Colour,
    ) -> Result<OffscreenBuffer> {
        let (output, redraw) =
            shell.output(id).zip(self.outputs.get_mut(&id)).context("the output is disabled")?;
        let mut context = RenderContext {
            renderer,
            shader: &self.shader,
            size: output.geometry.size,
            background,
        };
        redraw.renderer.snapshot(&mut context, &redraw.scene)
    }

    /// Call when the last mirror has gone.
    pub fn forget_mirrored(&mut self) {
        self.outputs.values_mut().for_each(|redraw| redraw.mirrored = Mirrored::default());
    }

    /// Drops every picture of the past, and draws afresh.
    pub fn forget_pictures(&mut self, id: OutputId) {
        if let Some(redraw) = self.outputs.get_mut(&id) {
            redraw.renderer.forget();
            redraw.stage = Stage::default();
            redraw.turning_frame = None;
            redraw.window_buffers.clear();
            redraw.mirrored = Mirrored::default();
            redraw.is_holding = false;
            redraw.clock.queue();
        }
    }
}
