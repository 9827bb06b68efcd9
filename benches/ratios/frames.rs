//! The cost of the frames of a turn, stepped one by one, each beside the floor for that frame.

use crate::client::Client;
use crate::floor::Floor;
use crate::{median, report_ratio};
use anyhow::Result;
use std::io::Write;
use std::time::{Duration, Instant};
use upright::harness::{Harness, Pose};

const FRAME: Duration = Duration::from_micros(16_667);

fn exchange(harness: &mut Harness, client: &mut Client) -> Result<()> {
    (0..4).try_for_each(|_| client.serve(Duration::ZERO).and_then(|()| harness.step(false)))
}

fn timed(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    work().map(|()| start.elapsed().as_secs_f64() * 1000.0)
}

pub fn cost() -> Result<()> {
    for size in [(1280, 800), (1920, 1200)] {
        let mut harness = Harness::new(size.0, size.1, "", false)?;
        let (floor, mut client) = (Floor::new(size)?, Client::new(harness.connect()?.0)?);
        exchange(&mut harness, &mut client)?;
        client.open_window(size)?;
        exchange(&mut harness, &mut client)?;
        let mut turns = Vec::new();
        for turn in 1..=15 {
            harness.advance(30 * FRAME)?;
            client.turn(turn)?;
            exchange(&mut harness, &mut client)?;
            harness.finish_drawing()?;
            let (mut ours, mut least, mut frames) = (0.0, 0.0, 0.0);
            loop {
                let spent =
                    timed(|| harness.advance(FRAME).and_then(|()| harness.finish_drawing()))?;
                let Some(poses) = harness.poses() else { break };
                ours += spent;
                least += timed(|| floor.draw(&poses))?;
                frames += 1.0;
            }
            turns.push((ours / frames, least / frames));
        }
        let (ours, least) = turns.into_iter().unzip();
        report_ratio(
            &format!("animation frame at {}x{}, against floor", size.0, size.1),
            median(ours),
            median(least),
            1.25,
        );
    }
    Ok(())
}

const PANEL: (i32, i32) = (1280, 800);
const PROJECTOR: (i32, i32) = (1920, 1200);

/// The time that nine motions take to draw, and how many frames the projector gets in them.
fn cost_of_motion(requests: [&str; 2], has_mirror: bool) -> Result<(f64, usize)> {
    let mut harness = Harness::new(PANEL.0, PANEL.1, "session.mirror = true", false)?;
    if has_mirror {
        harness.plug("HDMI-1", PROJECTOR.0, PROJECTOR.1);
    }
    let (mut control, mut clients) = (harness.connect_control()?, Vec::new());
    for _ in 0..2 {
        let mut client = Client::new(harness.connect()?.0)?;
        exchange(&mut harness, &mut client)?;
        client.open_window(PANEL)?;
        exchange(&mut harness, &mut client)?;
        clients.push(client);
    }
    harness.advance(60 * FRAME)?;
    let (mut spent, mut frames, mut last) = (0.0, 0, None);
    for request in requests.iter().cycle().take(9) {
        writeln!(control, "{request}")?;
        clients.iter_mut().try_for_each(|client| exchange(&mut harness, client))?;
        for _ in 0..50 {
            spent += timed(|| harness.advance(FRAME).and_then(|()| harness.finish_drawing()))?;
            let shown = has_mirror.then(|| harness.pixels("HDMI-1")).transpose()?;
            frames += usize::from(shown != last);
            last = shown;
        }
    }
    Ok((spent, frames))
}

pub fn mirror_cost() -> Result<()> {
    let floor = Floor::new(PROJECTOR)?;
    let one_draw = |_| timed(|| floor.draw(&[Pose { angle: 0.0, zoom: 1.01, alpha: 1.0 }]));
    let one_draw = median((0..41).map(one_draw).collect::<Result<_>>()?);
    let turns = ["cw", "ccw"].map(|way| format!(r#"{{"command": "rotate", "argument": "{way}"}}"#));
    let motions =
        [("switching", [r#"{"command": "previous"}"#; 2]), ("a turn", [&turns[0], &turns[1]])];
    for (name, requests) in motions {
        let (alone, _) = cost_of_motion(requests, false)?;
        let (mirrored, frames) = cost_of_motion(requests, true)?;
        let what = format!("a mirror's frame in {name}, against a draw");
        report_ratio(&what, (mirrored - alone) / frames as f64, one_draw, 1.0);
    }
    Ok(())
}
