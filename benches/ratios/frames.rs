//! The cost of the frames of a turn, stepped one by one, each beside the floor for that frame.

use crate::client::Client;
use crate::floor::Floor;
use crate::{median, report_ratio};
use anyhow::Result;
use std::time::{Duration, Instant};
use upright::harness::Harness;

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
