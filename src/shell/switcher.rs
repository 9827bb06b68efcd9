//! The slide from one app to another, and the label of a swipe that nothing else follows.

use super::Shell;
use super::geometry::LogicalPoint;
use super::output::{Output, OutputId};
use super::window::WindowId;
use crate::config::action::Action;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Top,
    Bottom,
    Left,
    Right,
}

impl Edge {
    /// The unit vector from this edge into the output.
    pub fn inward(self) -> LogicalPoint {
        match self {
            Self::Top => (0.0, 1.0),
            Self::Bottom => (0.0, -1.0),
            Self::Left => (1.0, 0.0),
            Self::Right => (-1.0, 0.0),
        }
        .into()
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Top => Self::Bottom,
            Self::Bottom => Self::Top,
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// It lasts while a finger has it, and until the next scenes have set its apps on their way.
#[derive(Debug)]
pub struct Slide {
    pub output: OutputId,
    pub from: Edge,
    /// The one that gets the focus is last.
    pub incoming: Vec<WindowId>,
    pub outgoing: Vec<WindowId>,
    /// The share of the output that the finger has crossed.
    pub held: Option<f64>,
}

impl Slide {
    /// The whole way that its apps go.
    pub fn across(&self, output: &Output) -> LogicalPoint {
        let size = output.geometry.bounds().size.to_f64();
        self.from.inward().upscale((size.w, size.h))
    }
}

/// The label that follows the finger in any other edge swipe.
#[derive(Debug)]
pub struct SwipeHint {
    pub output: OutputId,
    pub label: String,
    pub at: LogicalPoint,
    /// Letting go now would do it.
    pub armed: bool,
}

impl Shell {
    pub fn slide(&self) -> Option<&Slide> {
        self.slide.as_ref()
    }

    pub fn slide_mut(&mut self) -> Option<&mut Slide> {
        self.slide.as_mut()
    }

    pub fn swipe_hint(&self) -> Option<&SwipeHint> {
        self.swipe_hint.as_ref()
    }

    pub fn set_swipe_hint(&mut self, hint: Option<SwipeHint>) {
        self.swipe_hint = hint;
    }

    /// Ends the overview, the slide and a launch at once.
    pub fn end_switchers(&mut self) {
        self.overview = None;
        self.slide = None;
        self.launch = None;
    }

    /// Readies the slide for `previous` or `next`. False if there is no other app.
    pub fn begin_slide(&mut self, output: OutputId, action: &Action, from: Edge) -> bool {
        let hidden: Vec<_> = self.hidden_apps(output).collect();
        let target = if *action == Action::Previous { hidden.first() } else { hidden.last() };
        let Some(target) = target else { return false };
        let mut incoming = self.group_of(target);
        incoming.sort_by_key(|id| *id == target.id());
        let outgoing = self.tiled(output);
        self.dismiss_grabbing_popups();
        self.end_switchers();
        self.slide = Some(Slide { output, from, incoming, outgoing, held: Some(0.0) });
        true
    }

    /// Lets the slide run on to the other app, or back.
    pub fn release_slide(&mut self, switches: bool) {
        let Some(slide) = &mut self.slide else { return };
        slide.held = None;
        if switches && let Some(&target) = slide.incoming.last() {
            self.raise(target);
        }
    }

    /// Whether an app has been opened or raised since the last scenes.
    pub fn has_called_up_app(&self) -> bool {
        self.has_called_up_app
    }

    /// The scenes have been built, and have taken up what has just happened.
    pub fn forget_cues(&mut self) {
        self.slide.take_if(|slide| slide.held.is_none());
        self.has_called_up_app = false;
        self.overview.iter_mut().for_each(|overview| overview.is_new = false);
    }
}
