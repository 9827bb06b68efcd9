//! Films a tour as a GIF: `cargo run --example tour -- FILE.gif`.
//!
//! The glass shows the real compositor and UI, with the apps that are installed, turned by the fake
//! sensor. The compositor's clock is stepped frame by frame, so a turn is the same on any machine.

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Child, Command, ExitCode};
use std::time::{Duration, Instant};
use tiny_skia::{
    Color, FillRule, FilterQuality, IntSize, Paint, PathBuilder, Pattern, Pixmap, Rect, SpreadMode,
    Stroke, Transform,
};
use upright::harness::{Event, Harness};

/// The UI is shown at the least scale that keeps its text legible.
const PANEL: (i32, i32) = (540, 360);
const SCALE: f64 = 0.75;
const SIDE: u16 = 680;
const FRAME: Duration = Duration::from_millis(20);
const FRAMES_MOVING: u32 = 24;
const FRAMES_RESTING: u32 = 50;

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
    /// How the tablet is held, in degrees clockwise.
    angle: f64,
    film: Vec<Pixmap>,
    clients: Vec<Child>,
}

impl Drop for Studio {
    fn drop(&mut self) {
        for client in &mut self.clients {
            let _ = client.kill();
            let _ = client.wait();
        }
    }
}

impl Studio {
    fn ask(&mut self, request: Value) -> Result<Value> {
        writeln!(self.control.get_mut(), "{request}")?;
        self.harness.step(false)?;
        let mut line = String::new();
        self.control.read_line(&mut line)?;
        Ok(serde_json::from_str::<Value>(&line)?["ok"].take())
    }

    /// Gives the clients real time, while the film's clock stands still.
    fn wait(&mut self, until: impl Fn(&Value, &Value) -> bool) -> Result<()> {
        let start = Instant::now();
        while !until(
            &self.ask(json!({ "command": "status" }))?,
            &self.ask(json!({ "command": "windows" }))?,
        ) {
            ensure!(start.elapsed() < Duration::from_secs(30), "a client does not draw");
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok(())
    }

    fn start(&mut self, command: &mut Command) -> Result<()> {
        let (socket, _) = self.harness.connect()?;
        command.env("WAYLAND_SOCKET", "0").env("LC_ALL", "C.UTF-8").stdin(OwnedFd::from(socket));
        let started = command.spawn();
        self.clients.push(
            started.with_context(|| format!("cannot run {}", command.get_program().display()))?,
        );
        Ok(())
    }

    /// Waits until the glass has stayed the same for `quiet`, and then films it at rest.
    fn settle(&mut self, quiet: Duration) -> Result<()> {
        let (mut last, mut since) = (self.glass()?, Instant::now());
        while since.elapsed() < quiet {
            std::thread::sleep(FRAME);
            let glass = self.glass()?;
            if glass != last {
                last = glass;
                since = Instant::now();
            }
        }
        let still = tablet(&last, self.angle as f32).context("cannot paint the tablet")?;
        self.film.extend(vec![still; FRAMES_RESTING as usize]);
        Ok(())
    }

    fn turn_to(&mut self, angle: f64) -> Result<()> {
        let from = self.angle;
        for frame in 1..=FRAMES_MOVING + FRAMES_RESTING {
            let t = f64::from(frame.min(FRAMES_MOVING)) / f64::from(FRAMES_MOVING);
            self.angle = from + (angle - from) * t * t * (3.0 - 2.0 * t);
            self.shoot(frame >= FRAMES_MOVING)?;
        }
        self.settle(Duration::from_millis(300))
    }

    /// Half the frame rate is enough for all but a turn, and keeps the file small.
    fn shoot(&mut self, is_turn: bool) -> Result<()> {
        let shot = tablet(&self.glass()?, self.angle as f32).context("cannot paint the tablet")?;
        let repeated = self.film.last().filter(|_| !is_turn && self.film.len() % 2 == 1);
        self.film.push(repeated.cloned().unwrap_or(shot));
        Ok(())
    }

    /// Films whatever is moving, and then the glass at rest.
    fn watch(&mut self) -> Result<()> {
        while self.harness.is_moving() {
            self.shoot(false)?;
        }
        self.settle(Duration::from_millis(500))
    }

    /// Between two points of the panel.
    fn swipe(&mut self, from: (i32, i32), to: (i32, i32)) -> Result<()> {
        const STEPS: i32 = 10;
        self.harness.input(Event::TouchDown(0, from.0.into(), from.1.into()));
        for step in 1..=STEPS {
            let along = |from: i32, to: i32| f64::from(from + (to - from) * step / STEPS);
            self.harness.input(Event::TouchMotion(0, along(from.0, to.0), along(from.1, to.1)));
            // What the swipe asks for needs real time to be drawn.
            let asked = Instant::now();
            self.wait(|_, _| asked.elapsed() > 10 * FRAME)?;
            self.shoot(false)?;
        }
        self.harness.input(Event::TouchUp(0));
        self.watch()
    }

    /// The next frame.
    fn glass(&mut self) -> Result<Pixmap> {
        let (sine, cosine) = self.angle.to_radians().sin_cos();
        self.ask(json!({ "command": "set-sensor", "reading": { "x": 9.81 * sine, "y": -9.81 * cosine, "z": 0 } }))?;
        self.harness.advance(FRAME)?;
        if self.ask(json!({ "command": "status" }))?["phase"] != "idle" {
            self.wait(|status, _| status["phase"] != "frozen")?;
            std::thread::sleep(FRAME);
        }
        let mut bytes = self.harness.pixels("HEADLESS-1")?.bytes;
        bytes.chunks_exact_mut(4).for_each(|pixel| pixel.swap(0, 2));
        let size = IntSize::from_wh(PANEL.0 as u32, PANEL.1 as u32);
        size.and_then(|size| Pixmap::from_vec(bytes, size)).context("the panel has another size")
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
    paint.set_color_rgba8(0xb4, 0xba, 0xc6, 255);
    let bezel = Stroke { width: 30.0, line_join: tiny_skia::LineJoin::Round, ..Stroke::default() };
    let outline = PathBuilder::from_rect(Rect::from_xywh(0.0, 0.0, width, height)?);
    picture.stroke_path(&outline, &paint, &bezel, held, None);
    paint.set_color_rgba8(0x33, 0x37, 0x42, 255);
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

fn write_gif(path: &Path, film: &[Pixmap]) -> Result<()> {
    let mut encoder = gif::Encoder::new(std::fs::File::create(path)?, SIDE, SIDE, &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    let mut shown = vec![[0; 4]; usize::from(SIDE).pow(2)];
    for still in film.chunk_by(|a, b| a == b) {
        // Fewer shades keep the file small, and so does leaving out what has not changed.
        let pixels = still[0].data().as_chunks::<4>().0.iter().map(|it| it.map(|level| level | 3));
        let changes = pixels.zip(&mut shown).flat_map(|(pixel, shown)| {
            if std::mem::replace(shown, pixel) == pixel { [0; 4] } else { pixel }
        });
        let mut frame = gif::Frame::from_rgba_speed(SIDE, SIDE, &mut Vec::from_iter(changes), 20);
        frame.delay = (FRAME.as_millis() as usize / 10 * still.len()) as u16;
        encoder.write_frame(&frame)?;
    }
    Ok(())
}

fn foot() -> Command {
    let settings = [
        "font=monospace:pixelsize=24",
        "pad=16x16",
        "colors.background=efefff",
        "colors.foreground=20242c",
        "colors.regular4=2060d0",
        "colors.regular2=108050",
        "resize-delay-ms=0",
    ];
    let mut foot = Command::new("foot");
    foot.args(["--config=/dev/null", "--log-level=none"])
        .args(settings.map(|it| format!("--override={it}")));
    foot.args(["sh", "-c", PAGE]);
    foot
}

fn film(gif: &Path) -> Result<()> {
    let mut harness =
        Harness::new(PANEL.0, PANEL.1, &format!("[[output]]\nname = '*'\nscale = {SCALE}"), false)?;
    let scratch = tempfile::tempdir()?;
    let (socket, state) = (scratch.path().join("control"), scratch.path().join("upright"));
    harness.listen(&socket)?;
    std::fs::create_dir(&state)?;
    std::fs::write(state.join("gestures-explained"), "")?;
    let control = BufReader::new(harness.connect_control()?);
    let mut studio = Studio { harness, control, angle: 0.0, film: Vec::new(), clients: Vec::new() };

    let mut ui = Command::new(std::env::current_exe()?);
    studio
        .start(ui.arg("ui").env("UPRIGHT_SOCKET", socket).env("XDG_STATE_HOME", scratch.path()))?;
    studio.settle(Duration::from_secs(2))?;
    studio.turn_to(90.0)?;
    // The controls: down from the bar, and up again from beside them.
    let middle = PANEL.1 / 2;
    studio.swipe((PANEL.0 / 20, middle), (PANEL.0 / 2, middle))?;
    studio.swipe((PANEL.0 - 40, middle), (PANEL.0 - 200, middle))?;
    studio.start(&mut foot())?;
    studio.wait(|_, windows| windows[0].is_object())?;
    studio.watch()?;
    studio.turn_to(0.0)?;
    // The overview, and then the home.
    let middle = PANEL.0 / 2;
    studio.swipe((middle, PANEL.1 - 1), (middle, PANEL.1 - 100))?;
    studio.swipe((middle, 1), (middle, 200))?;
    write_gif(gif, &studio.film)
}

fn main() -> Result<ExitCode> {
    let first = std::env::args_os().nth(1).context("usage: tour FILE.gif")?;
    // The UI and its icon decoder are further runs of this program.
    if first == "ui" || first == "decode-icons" {
        return Ok(upright::main());
    }
    film(first.as_ref())?;
    Ok(ExitCode::SUCCESS)
}
