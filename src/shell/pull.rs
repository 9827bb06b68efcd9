//! A swipe that brings layer surfaces in or takes them away, whichever program draws them.

use super::Shell;
use super::layer::{HOME, LayerId, LayerKind, LayerSurface};
use super::output::OutputId;
use super::switcher::Edge;
use crate::util::clock::Wakeup;
use smithay::wayland::shell::wlr_layer::Layer;
use std::time::Duration;

/// What was swiped away comes back if its program has not taken it away by then.
const LEAVING_TIME: Duration = Duration::from_millis(700);
/// How long bars stay over a fullscreen app.
const BARS_TIME: Duration = Duration::from_secs(4);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pulled {
    Keyboard,
    Launcher,
    Controls,
    /// Over a fullscreen app.
    Bars,
}

#[derive(Debug)]
pub struct Pull {
    output: OutputId,
    pub pulled: Pulled,
    /// That the finger came from.
    edge: Edge,
    pub is_opening: bool,
    progress: Progress,
    /// The layers that lay over the windows when it began.
    earlier: Vec<LayerId>,
}

#[derive(Debug, Clone, Copy)]
enum Progress {
    /// So far from where the finger began.
    Held(f64),
    /// It was let go on its way out, and is out of the scene until then.
    Leaving(Duration),
}

impl Pulled {
    fn includes(self, layer: &LayerSurface) -> bool {
        let is_panel = matches!(layer.kind(), LayerKind::Panel(_));
        match self {
            Self::Keyboard => layer.is_keyboard,
            // A prompt or a widget takes the keys too, and is none of a swipe's business.
            Self::Launcher => {
                layer.is_raised()
                    && (layer.is_launcher || layer.was_pulled_in || layer.namespace == HOME)
            }
            Self::Controls => layer.is_controls(),
            Self::Bars => is_panel && layer.spec.layer == Layer::Top && layer.reserves_room(),
        }
    }
}

impl Pull {
    /// `None` once the finger has let go.
    pub fn distance(&self) -> Option<f64> {
        match self.progress {
            Progress::Held(distance) => Some(distance),
            Progress::Leaving(_) => None,
        }
    }

    /// Of something that has `travel` to go, from 0 to 1.
    pub fn share_shown(&self, travel: f64) -> Option<f64> {
        let share = (self.distance()? / travel).clamp(0.0, 1.0);
        Some(if self.is_opening { share } else { 1.0 - share })
    }

    /// Beyond which what moves with the finger is out of sight.
    pub fn far_side(&self) -> Edge {
        if self.is_opening { self.edge } else { self.edge.opposite() }
    }
}

impl Shell {
    pub fn pull(&self) -> Option<&Pull> {
        self.pull.as_ref()
    }

    pub fn pull_on(&self, layer: &LayerSurface) -> Option<&Pull> {
        self.pull.as_ref().filter(|it| it.output == layer.output && it.pulled.includes(layer))
    }

    pub fn shows(&self, pulled: Pulled) -> bool {
        self.layers.iter().any(|layer| layer.is_shown() && pulled.includes(layer))
    }

    /// Whether a finger has anything on it.
    pub fn is_pulling_layer(&self) -> bool {
        self.layers.iter().any(|layer| layer.is_shown() && self.pull_on(layer).is_some())
    }

    pub fn begin_pull(&mut self, output: OutputId, pulled: Pulled, edge: Edge, is_opening: bool) {
        let raised = self.layers.iter().filter(|layer| layer.is_shown() && layer.is_raised());
        let (earlier, progress) = (raised.map(|layer| layer.id).collect(), Progress::Held(0.0));
        self.pull = Some(Pull { output, pulled, edge, is_opening, progress, earlier });
    }

    pub fn move_pull(&mut self, distance: f64) {
        if let Some(pull) = &mut self.pull {
            pull.progress = Progress::Held(distance);
        }
    }

    pub fn release_pull(&mut self, stays: bool, now: Duration) {
        let Some(pull) = self.pull.take() else { return };
        if pull.pulled == Pulled::Bars {
            self.bars_until = stays.then_some((pull.output, now + BARS_TIME));
        } else if !stays {
            self.pull = Some(Pull { progress: Progress::Leaving(now + LEAVING_TIME), ..pull });
        }
    }

    pub(super) fn refresh_pull(&mut self, now: Duration, wakeup: &mut Wakeup) {
        self.bars_until.take_if(|(_, until)| now >= *until);
        wakeup.request(self.bars_until.map(|(_, until)| until));
        if let Some(pull) = self.pull.as_ref().filter(|it| it.pulled == Pulled::Launcher) {
            for layer in self.layers.iter_mut().filter(|it| !pull.earlier.contains(&it.id)) {
                layer.was_pulled_in |= layer.is_shown() && layer.kind() == LayerKind::Launcher;
            }
        }
        if let Some(Pull { progress: Progress::Leaving(until), .. }) = self.pull {
            if now >= until || !self.is_pulling_layer() {
                self.pull = None;
                // A keyboard that has stayed takes its room again.
                wakeup.request(now);
            } else {
                wakeup.request(until);
            }
        }
    }

    /// Whether a fullscreen app lies over the top layer.
    pub fn hides_bars(&self, output: OutputId) -> bool {
        self.top_app(output).is_some_and(|top| top.is_fullscreen())
            && self.overview.as_ref().is_none_or(|overview| overview.output != output)
            && self.bars_until.is_none_or(|(shown_on, _)| shown_on != output)
    }

    pub fn has_bars(&self, output: OutputId) -> bool {
        let mut here = self.layers.iter().filter(|it| it.output == output && it.is_shown());
        here.any(|layer| Pulled::Bars.includes(layer))
    }
}
