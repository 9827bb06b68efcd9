//! What a client sees of a turn: when it is configured, and when and how often the glass changes.

use crate::client::Client;
use crate::process::Compositor;
use crate::{median, report, report_ratio};
use anyhow::{Context, Result};
use std::time::Duration;

pub const SIZE: (i32, i32) = (1280, 800);
pub const WHOLE_TURN: Duration = Duration::from_millis(450);
pub const MOMENT: Duration = Duration::from_millis(100);

pub fn milliseconds(span: Duration) -> f64 {
    span.as_secs_f64() * 1000.0
}

pub fn with_windows(compositor: &Compositor, size: (i32, i32), count: usize) -> Result<Client> {
    let mut client = compositor.client()?;
    client.serve(MOMENT)?;
    for _ in 0..count {
        client.open_window(size)?;
        client.serve(MOMENT / 5)?;
    }
    client.serve(5 * MOMENT)?;
    Ok(client)
}

pub fn configure() -> Result<()> {
    let compositors = [Compositor::upright(SIZE, "", "none", &[])?, Compositor::sway(SIZE)?];
    let mut clients =
        [with_windows(&compositors[0], SIZE, 1)?, with_windows(&compositors[1], SIZE, 1)?];
    let mut times = [Vec::new(), Vec::new()];
    for turn in 1..=21 {
        for (client, times) in clients.iter_mut().zip(&mut times) {
            let asked = client.turn(turn)?;
            client.serve(WHOLE_TURN)?;
            times.push(milliseconds(
                *client.configures.first().context("no configure came")? - asked,
            ));
        }
    }
    let [ours, sways] = times.map(median);
    report_ratio("request to configure, against sway", ours, sways, 1.5);
    Ok(())
}

pub fn rate() -> Result<()> {
    let compositor = Compositor::upright((960, 600), "", "none", &[])?;
    let mut client = with_windows(&compositor, (960, 600), 1)?;
    client.start_filming()?;
    client.serve(MOMENT)?;
    let (mut frames, mut span) = (0, Duration::ZERO);
    for turn in 1..=12 {
        client.turn(turn)?;
        client.serve(WHOLE_TURN)?;
        let pictures = &client.pictures;
        span += pictures.last().context("nothing moved")?.at - pictures[0].at;
        frames += pictures.len() - 1;
    }
    let share = frames as f64 / span.as_secs_f64() / 60.0;
    report(
        "frames delivered at 960x600, captured",
        format!("{:.0}%", share * 100.0),
        share >= 0.9,
        "at least 90% of 60 Hz".into(),
    );
    Ok(())
}

/// From the request to the first changed picture, for each of a fresh compositor's first turns.
fn responses(windows: usize, turns: u32) -> Result<Vec<f64>> {
    let compositor = Compositor::upright(SIZE, "", "none", &[])?;
    let mut client = with_windows(&compositor, SIZE, windows)?;
    client.start_filming()?;
    client.serve(3 * MOMENT)?;
    let respond = |turn| {
        let asked = client.turn(turn % 2)?;
        client.serve(WHOLE_TURN)?;
        Ok(milliseconds(client.pictures.first().context("nothing moved")?.at - asked))
    };
    (1..=turns).map(respond).collect()
}

pub fn response() -> Result<()> {
    let runs = (0..9).map(|_| responses(1, 3)).collect::<Result<Vec<_>>>()?;
    let later = median(runs.iter().map(|run| run[2]).collect());
    report_ratio(
        "first turn, against later ones",
        median(runs.iter().map(|run| run[0]).collect()),
        later,
        1.2,
    );
    let [crowded, alone] = [responses(101, 15)?, responses(1, 15)?].map(median);
    report_ratio("turn with 100 hidden windows, against one", crowded, alone, 1.2);
    Ok(())
}
