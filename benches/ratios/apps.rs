//! Other people's apps, slowed down and filmed through turns: how long an unfinished picture shows.

use crate::client::{Client, Picture};
use crate::process::Compositor;
use crate::turns::{SIZE, milliseconds};
use crate::{median, report, report_ratio};
use anyhow::{Context, Result, ensure};
use rustix::process::{Pid, Signal, kill_process_group};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const APPS: [(&str, &str); 11] = [
    ("foot", "foot sh -c 'cat text.txt; sleep 999'"),
    ("GNOME Text Editor", "gnome-text-editor text.txt"),
    ("Xournal++", "xournalpp"),
    ("FeatherPad", "featherpad text.txt"),
    ("Firefox", "firefox-esr --profile . page.html"),
    (
        "Chromium",
        "chromium $([ $(id -u) = 0 ] && echo --no-sandbox) --ozone-platform=wayland --no-first-run \
         --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir=chromium page.html",
    ),
    ("LibreOffice Writer", "soffice --norestore --nologo --writer text.txt"),
    ("Evince", "evince page.pdf"),
    ("mpv", "mpv --vo=wlshm --no-osc --pause --fs av://lavfi:smptebars=size=640x360"),
    ("Xournal++ on X11", "env GDK_BACKEND=x11 xournalpp"),
    ("FeatherPad on X11", "env QT_QPA_PLATFORM=xcb featherpad text.txt"),
];
const TURNS: u32 = 4;
/// An app runs for the first of these, and is then stopped for the second.
const DUTY: [Duration; 2] = [Duration::from_millis(2), Duration::from_millis(6)];
/// Of the panel: more than a caret or a scroll bar.
const TOLERANCE: f64 = 0.03;
const SECOND: Duration = Duration::from_secs(1);

#[derive(Default, Clone, Copy)]
struct Figures {
    turns_with_gap: u32,
    unfinished_ms: f64,
    finished_ms: f64,
}

/// Ends with its process group.
struct App(Child);

impl App {
    fn signal(&self, signal: Signal) {
        let _ = kill_process_group(Pid::from_child(&self.0), signal);
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.signal(Signal::KILL);
        let _ = self.0.wait();
    }
}

fn write_documents(folder: &Path) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = || (0..random.usize(2..9)).map(|_| random.lowercase()).collect::<String>() + " ";
    let paragraphs: Vec<String> = (0..60).map(|_| (0..50).map(|_| word()).collect()).collect();
    std::fs::write(folder.join("text.txt"), paragraphs.join("\n\n"))?;
    let card = |(n, text)| format!("<p style='background:hsl({n}00 70% 80%);padding:1em'>{text}");
    let cards: String = paragraphs.iter().enumerate().map(card).collect();
    std::fs::write(folder.join("page.html"), format!("<body style='columns:22em'>{cards}"))?;
    std::fs::write(folder.join("user.js"), include_str!("../../tests/program/firefox.js"))?;

    let line = |(n, text): (usize, &String)| {
        format!("<text x='30' y='{}' font-size='13'>{}</text>", 40 + n * 16, &text[..80])
    };
    let lines: String = paragraphs.iter().take(48).enumerate().map(line).collect();
    let svg =
        format!("<svg xmlns='http://www.w3.org/2000/svg' width='595' height='842'>{lines}</svg>");
    std::fs::write(folder.join("page.svg"), svg)?;
    let mut convert = std::process::Command::new("rsvg-convert");
    convert.args(["--format=pdf", "--output=page.pdf", "page.svg"]).current_dir(folder);
    ensure!(convert.status().context("rsvg-convert")?.success(), "there is no PDF");
    Ok(())
}

/// Films until no picture has differed much from the one before it for `calm`.
fn film_until_calm(client: &mut Client, calm: Duration, limit: Duration) -> Result<()> {
    let start = Instant::now();
    loop {
        client.serve(SECOND / 10)?;
        let changes = client.pictures.windows(2);
        let mut changes = changes.filter(|pair| pair[0].difference(&pair[1]) > TOLERANCE / 10.0);
        let changed_at = changes.next_back().map_or(start, |pair| pair[1].at);
        if changed_at.elapsed() > calm || start.elapsed() > limit {
            return Ok(());
        }
    }
}

fn film_turn(client: &mut Client, quarters: u32) -> Result<Figures> {
    let old = client.pictures.pop().context("nothing was filmed")?;
    let asked = client.turn(quarters)?;
    client.serve_until(10 * SECOND, |client| {
        client.pictures.last().is_some_and(|it| it.difference(&old) > TOLERANCE)
    })?;
    film_until_calm(client, 2 * SECOND, 10 * SECOND)?;
    let last = client.pictures.last().context("nothing turned")?;
    let is_finished = |picture: &Picture| picture.difference(last) <= TOLERANCE;
    let mut figures = Figures::default();
    for pair in client.pictures.windows(2) {
        if !is_finished(&pair[0]) && pair[0].difference(&old) > TOLERANCE {
            figures.unfinished_ms += milliseconds(pair[1].at - pair[0].at);
        }
        if pair[0].darkness > old.darkness.max(last.darkness) + TOLERANCE {
            figures.turns_with_gap = 1;
        }
    }
    let finished = client.pictures.iter().rev().take_while(|it| is_finished(it)).last();
    figures.finished_ms = milliseconds(finished.unwrap_or(last).at - asked);
    Ok(figures)
}

fn film_app(compositor: &Compositor, line: &str) -> Result<Figures> {
    write_documents(compositor.folder.path())?;
    let mut client = compositor.client()?;
    client.serve(SECOND / 2)?;
    client.start_filming()?;
    client.serve(SECOND / 2)?;
    let mut command = compositor.app_command("sh")?;
    command.args(["-c", &format!("exec {line}")]).stdout(Stdio::null()).stderr(Stdio::null());
    let app = App(command.process_group(0).spawn()?);
    let has_window = |client: &Client| match &client.pictures[..] {
        [empty, .., last] => empty.difference(last) > TOLERANCE,
        _ => false,
    };
    client.serve_until(90 * SECOND, has_window)?;
    ensure!(has_window(&client), "`{line}` showed nothing");
    film_until_calm(&mut client, 5 * SECOND, 40 * SECOND)?;

    let is_done = AtomicBool::new(false);
    let turns = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                for (signal, span) in [Signal::CONT, Signal::STOP].into_iter().zip(DUTY) {
                    app.signal(signal);
                    std::thread::sleep(span);
                }
            }
        });
        let turns: Result<Vec<_>> = (1..=TURNS).map(|n| film_turn(&mut client, n % 2)).collect();
        is_done.store(true, Ordering::Relaxed);
        turns
    })?;
    Ok(Figures {
        turns_with_gap: turns.iter().map(|turn| turn.turns_with_gap).sum(),
        unfinished_ms: turns.iter().map(|turn| turn.unfinished_ms).sum::<f64>() / f64::from(TURNS),
        finished_ms: median(turns.iter().map(|turn| turn.finished_ms).collect()),
    })
}

pub fn measure() -> Result<()> {
    let mut sums = [Figures::default(); 2];
    println!("{:20} unfinished ms, ours and sway's; finished after ms, likewise", "");
    for (name, line) in APPS {
        // A jump cut shows in full what an animation would fade to, at the same moment.
        let ours = film_app(
            &Compositor::upright_with_x11(SIZE, "rotation.animation = 'jump-cut'")?,
            line,
        )?;
        let sways = film_app(&Compositor::sway_with_x11(SIZE)?, line)?;
        println!(
            "{name:20} {:6.0} {:6.0}   {:6.0} {:6.0}",
            ours.unfinished_ms, sways.unfinished_ms, ours.finished_ms, sways.finished_ms
        );
        for (sum, figures) in sums.iter_mut().zip([ours, sways]) {
            sum.turns_with_gap += figures.turns_with_gap;
            sum.unfinished_ms += figures.unfinished_ms;
            sum.finished_ms += figures.finished_ms;
        }
    }
    let [ours, sways] = sums;
    let figure = format!("{} of {}", ours.turns_with_gap, APPS.len() as u32 * TURNS);
    // sway is the control: a film that finds no gap there is blind.
    let met = ours.turns_with_gap == 0 && sways.turns_with_gap > 0;
    report("real apps: turns with a gap", figure, met, format!("sway: {}", sways.turns_with_gap));
    report_ratio(
        "real apps: unfinished, against sway",
        ours.unfinished_ms,
        sways.unfinished_ms,
        0.04,
    );
    report_ratio(
        "real apps: finished after, against sway",
        ours.finished_ms,
        sways.finished_ms,
        1.5,
    );
    Ok(())
}
