//! Every motion but the turn, in real time: how soon it starts, how evenly its frames come, whether
//! it keeps up with a finger, and what hidden windows add to its cost.

use crate::floor::Floor;
use crate::session::{Kind, Session};
use crate::turns::{SIZE, milliseconds};
use crate::{film, median, report, report_ratio};
use anyhow::{Context, Result};
use serde_json::json;
use std::time::{Duration, Instant};
use upright::harness::Event;

const ROUNDS: usize = 7;
const HIDDEN: usize = 100;
/// With so many apps, the overview has all the cards in view that it can have.
const FULL_OVERVIEW: usize = 12;

type Begin = fn(&mut Session) -> Result<()>;

/// In an order that ends where it began, with two apps under a bar.
const MOTIONS: [(&str, Begin); 21] = [
    ("an app opens", |it| it.open(Kind::App)),
    ("an app closes", Session::close),
    ("the previous app", |it| it.tell("previous")),
    ("and back", |it| it.tell("previous")),
    ("the overview opens", |it| it.tell("overview")),
    ("the overview closes", |it| it.tell("overview")),
    ("the home comes", |it| it.open(Kind::Home)),
    ("a placeholder grows", launch),
    ("a placeholder shrinks", |it| it.tell("back")),
    ("the home goes", Session::close),
    ("a panel comes", |it| it.open(Kind::Panel)),
    ("a panel goes", Session::close),
    ("the keyboard comes", |it| it.tell("keyboard show")),
    ("the keyboard goes", |it| it.tell("keyboard hide")),
    ("into fullscreen", |it| it.tell("fullscreen")),
    ("out of fullscreen", |it| it.tell("fullscreen")),
    ("a split", |it| it.tell("split")),
    ("a split ends", |it| it.tell("split")),
    ("an app floats", |it| it.tell("float")),
    ("it fills the output", |it| it.tell("float")),
    ("a dialog opens", |it| it.open(Kind::Dialog)),
];

fn launch(session: &mut Session) -> Result<()> {
    let icon = json!({ "name": "", "title": "App", "x": 200, "y": 200, "width": 64, "height": 64 });
    session.send(json!({ "command": "spawn", "arguments": ["true"], "icon": icon }))
}

/// In milliseconds.
#[derive(Default)]
struct Figures {
    first: Vec<f64>,
    usual: Vec<f64>,
    longest: Vec<f64>,
    /// The time in which the compositor's loop and its drawing were at work.
    cost: Vec<f64>,
}

fn play(session: &mut Session, begin: Begin, figures: &mut Figures) -> Result<()> {
    let (asked, busy) = (Instant::now(), session.busy);
    begin(session)?;
    let times: Vec<_> = session.film()?.into_iter().map(|at| milliseconds(at - asked)).collect();
    let gaps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    figures.longest.push(gaps.iter().copied().reduce(f64::max).context("it did not move")?);
    figures.first.push(times[0]);
    figures.usual.push(median(gaps));
    figures.cost.push(milliseconds(session.busy - busy) / times.len() as f64);
    Ok(())
}

pub fn measure() -> Result<()> {
    let floor = Floor::new(SIZE)?;
    let mut sessions = [Session::start(2)?, Session::start(1 + HIDDEN)?];
    let mut all: Vec<[Figures; 2]> = MOTIONS.iter().map(|_| Default::default()).collect();
    let mut beats = Vec::new();
    for round in 0..=ROUNDS {
        beats.push(film::beat(&floor)?);
        for (which, session) in sessions.iter_mut().enumerate() {
            for ((what, begin), figures) in MOTIONS.iter().zip(&mut all) {
                // The first round draws the client's buffers.
                let figures =
                    if round == 0 { &mut Figures::default() } else { &mut figures[which] };
                play(session, *begin, figures).context(*what)?;
            }
            session.close()?;
            session.film()?;
        }
    }
    let beat = median(beats);
    println!("In beats of {beat:.1} ms: to the first frame, the usual frame and the longest");
    for ((what, _), [alone, crowded]) in MOTIONS.iter().zip(all) {
        let [first, usual, longest] =
            [alone.first, alone.usual, alone.longest].map(|times| median(times) / beat);
        let (cost, crowded) = (median(alone.cost), median(crowded.cost));
        // To the tenth that is printed.
        let met = first < 2.05 && usual < 1.05 && longest < 2.05 && crowded / cost <= 1.2;
        let detail = format!("{cost:.1} ms a frame, {:.2} with 100 hidden windows", crowded / cost);
        report(what, format!("{first:.1} {usual:.1} {longest:.1}"), met, detail);
    }
    let [session, crowded] = &mut sessions;
    full_overview(crowded)?;
    following(session)?;
    let census = session.harness.census();
    let left = census.pictures + usize::from(census.has_deadline);
    report("pictures and timers left at rest", left.to_string(), left == 0, "none".into());
    Ok(())
}

/// Windows on cards in view are not hidden, so this has the same cards on both sides.
fn full_overview(crowded: &mut Session) -> Result<()> {
    let mut sessions = [crowded, &mut Session::start(FULL_OVERVIEW)?];
    let mut openings: [Figures; 2] = Default::default();
    for _ in 0..ROUNDS {
        for (session, figures) in sessions.iter_mut().zip(&mut openings) {
            play(session, |it| it.tell("overview"), figures)?;
            play(session, |it| it.tell("overview"), &mut Figures::default())?;
        }
    }
    let [crowded, full] = openings.map(|figures| median(figures.cost));
    report_ratio("the overview opens, against the same cards", crowded, full, 1.2);
    Ok(())
}

/// Swipes at 120 events a second, and counts the frames that do not show the finger's last place.
fn following(session: &mut Session) -> Result<()> {
    let (width, height) = (f64::from(SIZE.0), f64::from(SIZE.1));
    let swipes = [
        ("the previous app", (0.0, height / 2.0), (1.0, 0.0)),
        ("the keyboard", (width - 1.0, height / 2.0), (-1.0, 0.0)),
        ("the overview", (width / 2.0, height - 1.0), (0.0, -1.0)),
        ("the home", (width / 2.0, 0.0), (0.0, 1.0)),
    ];
    for (what, (x, y), (across, down)) in swipes {
        let is_home = down > 0.0;
        let move_to = |session: &mut Session, distance: f64| {
            let event = Event::TouchMotion(0, x + across * distance, y + down * distance);
            session.harness.input(event);
        };
        session.harness.input(Event::TouchDown(0, x, y));
        move_to(session, 100.0);
        if is_home {
            session.open(Kind::Home)?;
        }
        session.film()?;
        let mut behind = Vec::new();
        for step in 1..=12 {
            // The frames after the one that follows the event must have nothing to add.
            for part in [0.5, 1.0] {
                session.run_for(Duration::from_micros(8333))?;
                move_to(session, 100.0 + 14.0 * (f64::from(step - 1) + part));
            }
            behind.push(session.frames_until_still()?);
        }
        move_to(session, 30.0);
        session.run_for(Duration::from_millis(120))?;
        session.harness.input(Event::TouchUp(0));
        if is_home {
            session.close()?;
        }
        session.film()?;
        let most = behind.into_iter().max().unwrap_or_default();
        let what = format!("frames behind the finger: {what}");
        report(&what, most.to_string(), most == 1, "at most 1, the next to be drawn".into());
    }
    session.run_for(Duration::from_secs(1))
}
