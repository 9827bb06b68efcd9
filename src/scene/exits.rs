//! How something leaves the scene. For a window, that depends on what has become of it.

use super::place::Place;
use super::role::{Actor, Depth, Exit, Role};
use crate::shell::Shell;
use crate::shell::output::Output;
use crate::shell::switcher::Edge;

/// The size at which a window that has closed is gone.
const CLOSED_SIZE: f64 = 0.6;

/// `role` is the actor's last, and `shown` is where it has got to.
pub fn exit_of(shell: &Shell, output: &Output, role: &Role, shown: Place) -> Exit {
    // As the overview closes, an app grows over all that was in it.
    let is_covered = !shell.in_overview() && !shell.tiled(output.id).is_empty();
    let id = match role.actor {
        Actor::Window(id) | Actor::Shade(id) | Actor::Divider(id) => id,
        Actor::Card(id) | Actor::Badge(id) => id,
        Actor::Overview | Actor::OverviewButtons if is_covered => return Exit::Stay,
        _ => return role.exit,
    };
    let app = shell.app_of(id);
    let is_here = |id| {
        let window = shell.window(id);
        window.is_some_and(|it| it.is_mapped() && !it.is_minimized() && it.output() == output.id)
    };
    let slide = shell.slide().filter(|slide| slide.output == output.id);
    if shell.overview().is_some_and(|overview| overview.has_dismissed(app)) {
        let height = f64::from(output.geometry.bounds().size.h);
        Exit::Above(shown.shifted(Edge::Bottom.inward().upscale(height)))
    } else if matches!(role.actor, Actor::Window(_)) && !(is_here(id) && is_here(app)) {
        Exit::Above(shown.scaled(CLOSED_SIZE).faded(0.0))
    } else if let Some(slide) = slide.filter(|slide| slide.outgoing.contains(&app)) {
        Exit::Beneath(role.place.shifted(slide.across(output)))
    } else if let Some(slide) = slide.filter(|slide| slide.incoming.contains(&app)) {
        Exit::Beneath(role.place.shifted(slide.across(output).upscale(-1.0)))
    } else if is_covered && role.depth == Depth::App {
        Exit::Stay
    } else {
        role.exit
    }
}
