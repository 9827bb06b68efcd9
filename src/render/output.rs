//! What one output's panel shows: the live scene, or a turn played over it.

use super::compose::{ArtCache, compose};
use super::element::{Element, Fill};
use super::motion::{Motion, MotionShader};
use super::offscreen::OffscreenBuffer;
use crate::config::values::Colour;
use crate::rotation::Style;
use crate::rotation::transition::{Pose, Transition};
use crate::scene::Scene;
use anyhow::Result;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture};
use smithay::backend::renderer::utils::CommitCounter;
use smithay::utils::{Physical, Rectangle, Size};
use std::rc::Rc;
use std::time::Duration;

pub struct OutputRenderer {
    pub scene: Scene,
    pub transition: Option<Transition<GlesTexture>>,
    pub backdrop: Colour,
    /// Keep showing the last frame, while a window catches up with a new layout.
    pub holding: bool,
    /// The panel's pixels, where the backend has no buffers of its own or a capture wants them.
    pub offscreen: Option<OffscreenBuffer>,
    /// The live scene as last drawn. A snapshot is made of this, so it is exactly what was on the
    /// panel even if the app that caused the turn has just closed.
    shown: Option<Vec<Element>>,
    /// The live scene as one picture, while it turns.
    live: Option<OffscreenBuffer>,
    art: ArtCache,
    /// The element that plays a turn, and what it last showed.
    player: (Id, CommitCounter, Vec<Pose>),
}

/// What every drawing step needs.
pub struct RenderContext<'a> {
    pub renderer: &'a mut GlesRenderer,
    pub shader: &'a MotionShader,
    pub size: Size<i32, Physical>,
    pub background: Colour,
}

impl OutputRenderer {
    pub fn new() -> Self {
        Self {
            scene: Scene::default(),
            transition: None,
            backdrop: Colour([0; 3]),
            holding: false,
            offscreen: None,
            shown: None,
            live: None,
            art: ArtCache::default(),
            player: (Id::new(), CommitCounter::default(), Vec::new()),
        }
    }

    /// A picture of the live scene as last drawn.
    pub fn snapshot(&mut self, context: &mut RenderContext) -> Result<OffscreenBuffer> {
        let shown = self.shown.take();
        let shown =
            shown.unwrap_or_else(|| compose(context.renderer, &self.scene.0, &mut self.art));
        let mut offscreen = self
            .live
            .take()
            .map_or_else(|| OffscreenBuffer::new(context.renderer, context.size), Ok)?;
        offscreen.paint(context.renderer, &shown, context.background)?;
        Ok(offscreen)
    }

    /// How many pictures it holds for the sake of a turn.
    pub fn pictures(&self) -> usize {
        usize::from(self.live.is_some()) + self.transition.as_ref().map_or(0, Transition::pictures)
    }

    /// Drops every picture of the past.
    pub fn forget(&mut self) {
        (self.transition, self.shown, self.live, self.holding) = (None, None, None, false);
    }

    /// The frame for `now`, topmost first.
    pub fn frame(&mut self, context: &mut RenderContext, now: Duration) -> Vec<Element> {
        let turning = self.transition.as_ref().filter(|turn| turn.style != Style::Seamless);
        let Some(transition) = turning else {
            self.live = None;
            return self.live_elements(context.renderer).to_vec();
        };
        let mut layers: Vec<_> =
            transition.stills(now).map(|(still, pose)| (still.clone(), pose)).collect();
        let mut changed = false;
        if let Some(pose) = transition.live(now) {
            self.live_elements(context.renderer);
            let live = OffscreenBuffer::reuse(&mut self.live, context.renderer, context.size)
                .and_then(|live| {
                    let shown = self.shown.as_deref().unwrap_or_default();
                    changed = live.paint(context.renderer, shown, context.background)?;
                    Ok(live.texture().clone())
                });
            layers.extend(
                live.inspect_err(|error| tracing::warn!("{error:#}")).map(|live| (live, pose)),
            );
        }

        let (id, commit, last_poses) = &mut self.player;
        let poses: Vec<_> = layers.iter().map(|(_, pose)| *pose).collect();
        if changed || *last_poses != poses {
            commit.increment();
        }
        *last_poses = poses;
        let fill = match &layers[..] {
            [(still, Pose::AT_REST)] => Fill::Texture(still.clone()),
            _ => Fill::Motion(Rc::new(Motion {
                shader: context.shader.clone(),
                backdrop: self.backdrop,
                layers,
            })),
        };
        let element = Element::new(id.clone(), fill, Rectangle::from_size(context.size), true);
        vec![Element { commit: *commit, ..element }]
    }

    /// Starts a turn. Its element is a new one, since it shows a new picture.
    pub fn play(&mut self, transition: Transition<GlesTexture>) {
        self.transition = Some(transition);
        self.player.0 = Id::new();
    }

    fn live_elements(&mut self, renderer: &mut GlesRenderer) -> &[Element] {
        let held = self.shown.take().filter(|_| self.holding);
        self.shown.insert(held.unwrap_or_else(|| compose(renderer, &self.scene.0, &mut self.art)))
    }
}
