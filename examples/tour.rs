//! Films a tour of turns as a GIF: `cargo run --example tour -- FILE.gif`.
//!
//! The glass shows the real compositor with foot, turned by the fake sensor. Its clock is stepped
//! frame by frame, so the film is the same on any machine.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Command;
use std::time::{Duration, Instant};
use tiny_skia::{
    Color, FillRule, FilterQuality, IntSize, Paint, PathBuilder, Pattern, Pixmap, Rect, SpreadMode,
    Stroke, Transform,
};
use upright::harness::Harness;

const PANEL: (i32, i32) = (320, 200);
const SIDE: u16 = 420;
const FRAME: Duration = Duration::from_millis(20);
/// Degrees clockwise: a quarter turn, and back.
const STOPS: [f64; 3] = [0.0, 90.0, 0.0];
const FRAMES_MOVING: u32 = 24;
const FRAMES_RESTING: u32 = 60;

/// Redraws its text to the terminal's width at every change of size.
const PAGE: &str = r#"
page() {
    set -- $(stty size)
    printf '\033[?25l\033[2J\033[H\033[1;34mupright\033[0m  \033[32m%s x %s\033[0m\n\n' "$2" "$1"
    echo 'The old picture covers the screen while apps redraw beneath it. Then it turns, and the new one takes its place. No frame is ever broken.' | fold -s -w "$2"
}
trap page WINCH; page; while sleep 0.02; do :; done"#;

struct Studio {
    harness: Harness,
    control: BufReader<UnixStream>,
}

impl Studio {
    fn ask(&mut self, request: Value) -> Result<Value> {
        writeln!(self.control.get_mut(), "{request}")?;
        self.harness.step(false)?;
        let mut line = String::new();
        self.control.read_line(&mut line)?;
        Ok(serde_json::from_str::<Value>(&line)?["ok"].take())
    }

    /// Gives foot real time, while the film's clock stands still.
    fn wait(&mut self, until: impl Fn(&Value, &Value) -> bool) -> Result<()> {
        let start = Instant::now();
        while !until(
            &self.ask(json!({ "command": "status" }))?,
            &self.ask(json!({ "command": "windows" }))?,
        ) {
            ensure!(start.elapsed() < Duration::from_secs(30), "foot does not draw");
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok(())
    }

    fn shoot(&mut self, degrees: f64) -> Result<Pixmap> {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        self.ask(json!({ "command": "set-sensor", "reading": { "x": 9.81 * sine, "y": -9.81 * cosine, "z": 0 } }))?;
        self.harness.advance(FRAME)?;
        if self.ask(json!({ "command": "status" }))?["phase"] != "idle" {
            self.wait(|status, _| status["phase"] != "frozen")?;
            std::thread::sleep(FRAME);
        }
        let mut bytes = self.harness.pixels("HEADLESS-1")?.bytes;
        bytes.chunks_exact_mut(4).for_each(|pixel| pixel.swap(0, 2));
        let glass = IntSize::from_wh(PANEL.0 as u32, PANEL.1 as u32)
            .and_then(|size| Pixmap::from_vec(bytes, size));
        glass.and_then(|glass| tablet(&glass, degrees as f32)).context("cannot paint the tablet")
    }
}

fn tablet(glass: &Pixmap, degrees: f32) -> Option<Pixmap> {
    let mut picture = Pixmap::new(SIDE.into(), SIDE.into())?;
    picture.fill(Color::WHITE);
    let (width, height, middle) =
        (glass.width() as f32, glass.height() as f32, f32::from(SIDE) / 2.0);
    let held = Transform::from_rotate(degrees)
        .post_translate(middle, middle)
        .pre_translate(-width / 2.0, -height / 2.0);
    let mut paint = Paint::default();
    paint.set_color_rgba8(0x20, 0x22, 0x28, 255);
    let bezel = Stroke { width: 30.0, line_join: tiny_skia::LineJoin::Round, ..Stroke::default() };
    let outline = PathBuilder::from_rect(Rect::from_xywh(0.0, 0.0, width, height)?);
    picture.stroke_path(&outline, &paint, &bezel, held, None);
    paint.set_color_rgba8(0x70, 0x78, 0x88, 255);
    picture.fill_path(
        &PathBuilder::from_circle(width / 2.0, -7.5, 3.0)?,
        &paint,
        FillRule::Winding,
        held,
        None,
    );
    let (origin, mode) = (Transform::identity(), SpreadMode::Pad);
    paint.shader = Pattern::new(glass.as_ref(), mode, FilterQuality::Bilinear, 1.0, origin);
    picture.fill_path(&outline, &paint, FillRule::Winding, held, None);
    Some(picture)
}

fn write_gif(path: &std::ffi::OsStr, mut film: Vec<Pixmap>) -> Result<()> {
    let mut encoder = gif::Encoder::new(std::fs::File::create(path)?, SIDE, SIDE, &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    for still in film.chunk_by_mut(|a, b| a == b) {
        // Fewer shades keep the file small.
        let mut bytes: Vec<u8> = still[0].data().iter().map(|channel| channel | 15).collect();
        let mut frame = gif::Frame::from_rgba_speed(SIDE, SIDE, &mut bytes, 20);
        frame.delay = (FRAME.as_millis() as usize / 10 * still.len()) as u16;
        encoder.write_frame(&frame)?;
    }
    Ok(())
}

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).context("usage: tour FILE.gif")?;
    let mut harness = Harness::new(PANEL.0, PANEL.1, "", false)?;
    let (socket, _) = harness.connect()?;
    let mut studio = Studio { control: BufReader::new(harness.connect_control()?), harness };
    let settings = [
        "font=monospace:pixelsize=14",
        "pad=10x10",
        "colors.background=efefff",
        "colors.foreground=20242c",
        "colors.regular4=2060d0",
        "colors.regular2=108050",
        "resize-delay-ms=0",
    ];
    let mut foot = Command::new("foot");
    foot.args(["--config=/dev/null", "--log-level=none"])
        .args(settings.map(|it| format!("--override={it}")));
    foot.args(["sh", "-c", PAGE])
        .env("WAYLAND_SOCKET", "0")
        .env("LC_ALL", "C.UTF-8")
        .stdin(OwnedFd::from(socket));
    let mut foot = foot.spawn().context("cannot run foot")?;

    studio.wait(|_, windows| windows[0].is_object())?;
    let mut film = Vec::new();
    for _ in 0..FRAMES_RESTING {
        std::thread::sleep(FRAME);
        film = vec![studio.shoot(STOPS[0])?; FRAMES_RESTING as usize / 2];
    }
    for leg in STOPS.windows(2) {
        for frame in 1..=FRAMES_MOVING + FRAMES_RESTING {
            let t = f64::from(frame.min(FRAMES_MOVING)) / f64::from(FRAMES_MOVING);
            film.push(studio.shoot(leg[0] + (leg[1] - leg[0]) * t * t * (3.0 - 2.0 * t))?);
        }
    }
    foot.kill()?;
    foot.wait()?;
    write_gif(&path, film)
}
