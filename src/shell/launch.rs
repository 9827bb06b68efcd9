//! An app that grows from its icon.

use super::Shell;
use super::geometry::Rect;
use super::output::OutputId;
use super::window::WindowId;
use std::time::Duration;

#[derive(Debug)]
pub struct Launch {
    pub output: OutputId,
    /// Where the icon is.
    pub from: Rect,
    pub began: Duration,
    /// Shown until the window has a finished picture.
    pub placeholder: Option<Placeholder>,
    /// The first that has opened or been raised since.
    pub window: Option<WindowId>,
    /// When it is given up, once something has begun that wait.
    pub until: Option<Duration>,
}

#[derive(Debug)]
pub struct Placeholder {
    /// A name in the icon theme, or a path.
    pub icon: String,
    /// Whose initial stands in for a missing icon.
    pub name: String,
}

impl Shell {
    pub fn launch(&self) -> Option<&Launch> {
        self.launch.as_ref()
    }

    pub fn launch_mut(&mut self) -> Option<&mut Launch> {
        self.launch.as_mut()
    }

    pub fn begin_launch(
        &mut self,
        output: OutputId,
        from: Rect,
        placeholder: Option<Placeholder>,
        began: Duration,
    ) {
        if !self.is_locked() {
            self.end_switchers();
            self.launch =
                Some(Launch { output, from, began, placeholder, window: None, until: None });
        }
    }

    pub fn end_launch(&mut self) {
        self.launch = None;
    }

    /// The user gives up waiting. Returns whether there was a placeholder.
    pub fn dismiss_placeholder(&mut self) -> bool {
        self.launch.take_if(|launch| launch.placeholder.is_some()).is_some()
    }

    /// A launch takes the first app that is raised for its own, and ends with any other window.
    pub(super) fn follow_launch(&mut self, raised: WindowId, output: OutputId) {
        let Some(launch) = &mut self.launch else { return };
        if launch.window.is_none() && launch.output == output {
            launch.window = Some(raised);
            launch.until = None;
        } else if launch.window != Some(raised) {
            self.launch = None;
        }
    }
}
