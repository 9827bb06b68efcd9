//! One output's frames: its scene as it is, or pictures of it at the poses that it is given.

use super::compose::{ArtCache, compose};
use super::element::{Element, Fill};
use super::filter::Haste;
use super::motion::{Motion, MotionShader};
use super::offscreen::OffscreenBuffer;
use crate::config::values::Colour;
use crate::rotation::pose::Pose;
use crate::scene::{Actor, Scene};
use anyhow::Result;
use smithay::backend::renderer::Color32F;
use smithay::backend::renderer::element::Id;
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture};
use smithay::backend::renderer::utils::CommitCounter;
use smithay::utils::{Physical, Rectangle, Size};
use std::rc::Rc;

/// Degrees from one frame to the next, at which the eye cannot tell that nothing is filtered.
const FAST_MOTION: f64 = 1.5;

/// What to draw in place of the scene.
pub struct PosedPictures {
    pub backdrop: Colour,
    /// Bottom first.
    pub snapshots: Vec<(GlesTexture, Pose)>,
    /// The scene, above them, once it is ready to be shown.
    pub live: Option<Pose>,
}

/// What every drawing step needs.
pub struct RenderContext<'a> {
    pub renderer: &'a mut GlesRenderer,
    pub shader: &'a MotionShader,
    pub size: Size<i32, Physical>,
    pub background: Colour,
}

#[derive(Default)]
pub struct OutputRenderer {
    /// The scene as last drawn. A snapshot is made of this, so it is exactly what was on the
    /// panel even if the app that caused the turn has just closed.
    shown: Option<Vec<Element>>,
    /// The scene as one picture, while it has a pose.
    live: Option<OffscreenBuffer>,
    art: ArtCache,
    posed: Option<PosedElement>,
    /// Of the last frame.
    haste: Haste,
    has_veil: bool,
}

/// The identity of the element that shows posed pictures, and what it last showed.
struct PosedElement {
    id: Id,
    commit: CommitCounter,
    poses: Vec<Pose>,
}

impl OutputRenderer {
    /// A picture of the scene as last drawn, or of `scene` if nothing was.
    pub fn snapshot(
        &mut self,
        context: &mut RenderContext,
        scene: &Scene,
    ) -> Result<OffscreenBuffer> {
        self.posed = None;
        let shown = self.shown.take();
        let shown = shown.unwrap_or_else(|| compose(context.renderer, &scene.0, &mut self.art));
        let mut picture = match self.live.take() {
            Some(live) => live,
            None => OffscreenBuffer::new(context.renderer, context.size)?,
        };
        picture.paint(context.renderer, &shown, context.background)?;
        Ok(picture)
    }

    /// An actor's part of the scene as last drawn, topmost first.
    pub fn last_elements_of(&self, actor: Actor) -> Vec<Element> {
        self.shown.iter().flatten().filter(|it| it.actor == Some(actor)).cloned().collect()
    }

    /// The scene as last drawn, topmost first; `None` from a snapshot until it is drawn again.
    pub fn last_elements(&self) -> Option<&[Element]> {
        self.shown.as_deref()
    }

    pub fn has_live_picture(&self) -> bool {
        self.live.is_some()
    }

    /// Drops every picture of the past.
    pub fn forget(&mut self) {
        self.shown = None;
        self.live = None;
    }

    /// The scene's elements, topmost first. With `keep_last`, those of the last frame again.
    pub fn scene_elements(
        &mut self,
        renderer: &mut GlesRenderer,
        scene: &Scene,
        keep_last: bool,
    ) -> Vec<Element> {
        self.live = None;
        let kept = self.shown.take().filter(|_| keep_last);
        let elements = kept.unwrap_or_else(|| compose(renderer, &scene.0, &mut self.art));
        self.shown = Some(elements.clone());
        elements
    }

    /// Has a frame's `elements` drawn with `haste`. After it, all of the panel is drawn again.
    pub fn hurry(&mut self, elements: &mut Vec<Element>, haste: Haste, size: Size<i32, Physical>) {
        elements.iter_mut().for_each(|element| element.haste = haste);
        let was_hasty = std::mem::replace(&mut self.haste, haste) != Haste::None;
        self.has_veil = was_hasty && haste == Haste::None;
        if self.has_veil {
            let nothing = Fill::Solid(Color32F::TRANSPARENT);
            elements.insert(0, Element::new(Id::new(), nothing, Rectangle::from_size(size), false));
        }
    }

    /// Whether [`Self::hurry`] has laid a clear veil over this frame, to damage all of it. That
    /// keeps an app off the display's plane, so one more frame is owed.
    pub fn has_veil(&self) -> bool {
        self.has_veil
    }

    /// One element that fills the panel with `pictures`. If frames are being missed, fast motion is
    /// drawn coarsely.
    pub fn posed_element(
        &mut self,
        context: &mut RenderContext,
        scene: &Scene,
        pictures: PosedPictures,
        is_missing_frames: bool,
    ) -> Element {
        let mut layers = pictures.snapshots;
        let mut changed = false;
        // The scene is painted before it shows, while frames are cheap, but not in the first.
        if let Some(pose) = pictures.live.filter(|pose| pose.alpha > 0.0 || self.posed.is_some()) {
            match self.paint_live(context, scene) {
                Ok(_) if pose.alpha == 0.0 => {}
                Ok((texture, repainted)) => {
                    changed = repainted;
                    layers.push((texture, pose));
                }
                Err(error) => tracing::warn!("{error:#}"),
            }
        }

        let posed = self.posed.get_or_insert_with(|| PosedElement {
            id: Id::new(),
            commit: CommitCounter::default(),
            poses: Vec::new(),
        });
        let poses: Vec<_> = layers.iter().map(|(_, pose)| *pose).collect();
        if changed || posed.poses != poses {
            posed.commit.increment();
        }
        let step =
            posed.poses.first().zip(poses.first()).map(|(before, now)| now.angle - before.angle);
        // Pictures differ by quarter turns, so the one at the bottom may change.
        let is_fast =
            step.is_some_and(|step| ((step + 45.0).rem_euclid(90.0) - 45.0).abs() > FAST_MOTION);
        let is_at_rest = poses.iter().all(|pose| pose.angle % 90.0 == 0.0);
        posed.poses = poses;
        let fill = match &layers[..] {
            [(picture, Pose::AT_REST)] => Fill::Texture(picture.clone()),
            _ => Fill::Motion(Rc::new(Motion {
                shader: context.shader.clone(),
                backdrop: pictures.backdrop,
                is_coarse: is_missing_frames && is_fast && !is_at_rest,
                layers,
            })),
        };
        let element =
            Element::new(posed.id.clone(), fill, Rectangle::from_size(context.size), true);
        Element { commit: posed.commit, ..element }
    }

    /// The scene as one texture, and whether that has changed.
    fn paint_live(
        &mut self,
        context: &mut RenderContext,
        scene: &Scene,
    ) -> Result<(GlesTexture, bool)> {
        let shown = self.shown.insert(compose(context.renderer, &scene.0, &mut self.art));
        let live = OffscreenBuffer::reuse(&mut self.live, context.renderer, context.size)?;
        let changed = live.paint(context.renderer, shown, context.background)?;
        Ok((live.texture().clone(), changed))
    }
}
