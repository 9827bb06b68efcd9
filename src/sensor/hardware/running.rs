//! A source's thread, as the supervisor knows it.

use super::{Board, Report};
use crate::sensor::task::Task;

/// A thread, with what it was started for and what it last said.
pub struct Running<Setup, Stop, State> {
    /// Reports carry it, so that a thread that is still ending is not heard.
    pub serial: u64,
    pub setup: Setup,
    pub task: Task<Stop>,
    pub state: Option<State>,
}

pub(super) fn hear<Setup, Stop, State>(
    running: &mut Option<Running<Setup, Stop, State>>,
    serial: u64,
    report: Report<State>,
    board: &Board,
) {
    match (running.as_mut().filter(|running| running.serial == serial), report) {
        (Some(running), Report::State(state)) => running.state = Some(state),
        (Some(_), Report::Decision(decision)) => board.decide(decision),
        (None, _) => {}
    }
}
