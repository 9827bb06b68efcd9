//! The page of what happens when the tablet is left alone.

use super::super::Node;
use super::rows::Stepper;
use crate::config::IdleConfig;
use crate::look::Look;
use crate::toolkit::column;
use crate::ui::Ui;

/// It stands for the config's 0, beyond the longest time.
const NEVER: u32 = u32::MAX;
const SECONDS: [u32; 9] = [30, 60, 120, 300, 600, 900, 1800, 3600, NEVER];
const LONGEST_DIM: u32 = 30;
/// A lock that comes just so long after the screen goes off, as the default does, goes with that.
const LOCK_DELAY: u32 = 10;

pub fn page(config: &IdleConfig, look: Look) -> Node {
    column([
        time("screen-off-after", config.off_seconds, look, set_off),
        time("lock-after", config.lock_seconds, look, |ui, it| ui.set("idle.lock-seconds", it)),
        time("sleep-after", config.sleep_seconds, look, |ui, it| ui.set("idle.sleep-seconds", it)),
    ])
}

fn set_off(ui: &mut Ui, seconds: u32) {
    let IdleConfig { dim_seconds, off_seconds, lock_seconds, .. } = ui.facts.settings.idle;
    let lock_after = |off: u32| if off == 0 { 0 } else { off + LOCK_DELAY };
    ui.set("idle.off-seconds", seconds);
    if dim_seconds > 0 || off_seconds == 0 {
        ui.set("idle.dim-seconds", seconds - LONGEST_DIM.min(seconds / 4));
    }
    if lock_seconds == lock_after(off_seconds) {
        ui.set("idle.lock-seconds", lock_after(seconds));
    }
}

fn time(id: &str, seconds: u32, look: Look, set: fn(&mut Ui, u32)) -> Node {
    let counted = |id, count: u32| look.words.fill(id, [("count", &count.to_string())]);
    let (value, words) = match seconds {
        0 => (NEVER, look.words.get("never")),
        1..60 => (seconds, counted("seconds", seconds)),
        _ => (seconds / 60 * 60, counted("minutes", seconds / 60)),
    };
    let stepper = Stepper { id, value, steps: &SECONDS, words };
    stepper.node(look, move |ui, step| set(ui, if step == NEVER { 0 } else { step }))
}
