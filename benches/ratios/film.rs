//! Turns filmed from outside: whether any frame is broken, and how evenly they come.

use crate::client::Client;
use crate::floor::Floor;
use crate::process::Compositor;
use crate::turns::{MOMENT, SIZE, WHOLE_TURN, milliseconds, with_windows};
use crate::{median, report, report_ratio};
use anyhow::{Context, Result};
use std::time::{Duration, Instant};
use upright::harness::Pose;

const TURNS: u32 = 8;
const PERIOD_MS: f64 = 1000.0 / 60.0;

fn filming(compositor: &Compositor, lag_ms: u64) -> Result<Client> {
    let mut client = with_windows(compositor, SIZE, 1)?;
    client.start_filming()?;
    client.serve(3 * MOMENT)?;
    client.lag = Duration::from_millis(lag_ms);
    Ok(client)
}

/// When each picture of one turn came, in milliseconds from the request.
fn film(client: &mut Client, turn: u32) -> Result<Vec<f64>> {
    let asked = client.turn(turn)?;
    client.serve(WHOLE_TURN + client.lag)?;
    anyhow::ensure!(!client.pictures.is_empty(), "nothing moved");
    Ok(client.pictures.iter().map(|picture| milliseconds(picture.at - asked)).collect())
}

pub fn broken_frames() -> Result<()> {
    for lag in [0, 150, 600] {
        let compositors = [
            ("upright", Compositor::upright(SIZE, "", "none", &[])?),
            ("sway", Compositor::sway(SIZE)?),
        ];
        for (name, compositor) in compositors {
            let mut client = filming(&compositor, lag)?;
            let (mut turns, mut broken, mut unfinished) = (Vec::new(), 0, 0);
            for turn in 1..=TURNS {
                turns.push(film(&mut client, turn)?);
                broken += u32::from(client.pictures.iter().any(|it| it.is_broken));
                unfinished += u32::from(client.pictures.iter().any(|it| it.is_unfinished));
            }
            let usual = |figure: fn(&Vec<f64>) -> f64| median(turns.iter().map(figure).collect());
            let (first, last, frames) =
                (usual(|it| it[0]), usual(|it| it[it.len() - 1]), usual(|it| it.len() as f64));
            let detail =
                format!("{unfinished} unfinished; {frames} frames from {first:.0} to {last:.0} ms");
            let what = format!("broken turns, {name}, app takes {lag} ms");
            // sway is the control: a film that finds nothing wrong with it is blind.
            let met = if name == "sway" { broken > 0 } else { broken + unfinished == 0 };
            report(&what, format!("{broken} of {TURNS}"), met, detail);
        }
    }
    Ok(())
}

/// One bare GLES draw of a turning picture, or a 60 Hz period if that is longer.
pub fn beat(floor: &Floor) -> Result<f64> {
    let draw = |_| {
        let start = Instant::now();
        floor
            .draw(&[Pose { angle: 30.0, zoom: 1.0, alpha: 1.0 }])
            .map(|()| milliseconds(start.elapsed()))
    };
    Ok(median((0..7).map(draw).collect::<Result<_>>()?).max(PERIOD_MS))
}

pub fn evenness() -> Result<()> {
    let (floor, compositor) = (Floor::new(SIZE)?, Compositor::upright(SIZE, "", "none", &[])?);
    let mut client = filming(&compositor, 0)?;
    let (mut beats, mut first, mut usual, mut longest) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for turn in 1..=12 {
        beats.push(beat(&floor)?);
        let times = film(&mut client, turn)?;
        let gaps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        first.push(times[0]);
        longest.push(gaps.iter().copied().reduce(f64::max).context("only one frame")?);
        usual.push(median(gaps));
    }
    client.lag = 6 * MOMENT;
    let late = (1..=7).map(|turn| Ok(film(&mut client, turn)?[0])).collect::<Result<_>>()?;
    let beat = median(beats);
    report_ratio("request to first motion, in beats", median(first), beat, 3.0);
    report_ratio("the same with an app that does not draw", median(late), beat, 3.0);
    report_ratio("usual frame while captured, in beats", median(usual), beat, 1.5);
    report_ratio("longest frame while captured, in beats", median(longest), beat, 3.0);
    Ok(())
}
