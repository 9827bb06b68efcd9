//! `upright ui` with 300 apps and a 4K wallpaper: how soon its home is drawn, how it scrolls, its memory and wake-ups.

use crate::process::{Compositor, main_thread_time, sleeps};
use crate::{median, report, report_ratio};
use anyhow::{Context, Result, ensure};
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use test_client::Connection;
use test_client::protocols::*;
use zwlr_screencopy_frame_v1::Event;

pub const SIZE: (i32, i32) = (1280, 800);
const APPS: usize = 300;
const NOTIFICATIONS: usize = 100;
const RUNS: usize = 5;
const UI: [&str; 2] = [env!("CARGO_BIN_EXE_upright"), "ui"];
const WOFI: [&str; 4] = ["wofi", "--show", "drun", "--allow-images"];
/// Every icon has a patch of this colour, which is the same in RGB and BGR.
const PATCH: [u8; 3] = [255, 0, 255];

pub struct Program(Child);

impl Drop for Program {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Each has translations and an icon of its own: every other one an SVG, the rest PNGs of 256 pixels.
fn install_apps(data: &Path) -> Result<()> {
    let folders = ["applications", "icons/hicolor/scalable/apps", "icons/hicolor/256x256/apps"];
    let [entries, drawings, pictures] = folders.map(|folder| data.join(folder));
    [&entries, &drawings, &pictures].into_iter().try_for_each(std::fs::create_dir_all)?;
    for app in 0..APPS {
        let translate =
            |it| format!("Name[l{it}]=Name {app}\nComment[l{it}]=What it does, at some length\n");
        let translations: String = (0..60).map(translate).collect();
        let entry =
            format!("Type=Application\nName=Application {app:03}\nIcon=app{app}\nExec=true {app}");
        std::fs::write(
            entries.join(format!("app{app}.desktop")),
            format!("[Desktop Entry]\n{entry}\n{translations}"),
        )?;
        let stroke = |it| {
            format!(
                r#"<path d="M{it} 9q40 {} 90 110" stroke="url(#g)" stroke-width="3" fill="none"/>"#,
                app % 90
            )
        };
        let svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="128" height="128">
            <linearGradient id="g"><stop stop-color="#{app:03x}"/><stop offset="1" stop-color="#9c4"/></linearGradient>
            <rect x="8" y="8" width="112" height="112" rx="20" fill="url(#g)"/>{}
            <rect x="40" y="40" width="48" height="48" fill="#f0f"/></svg>"##,
            (0..30).map(stroke).collect::<String>()
        );
        if app % 2 == 0 {
            std::fs::write(drawings.join(format!("app{app}.svg")), svg)?;
            continue;
        }
        let mut pixmap = tiny_skia::Pixmap::new(256, 256).context("no pixmap")?;
        let tree = resvg::usvg::Tree::from_str(&svg, &Default::default())?;
        resvg::render(&tree, tiny_skia::Transform::from_scale(2.0, 2.0), &mut pixmap.as_mut());
        pixmap.save_png(pictures.join(format!("app{app}.png")))?;
    }
    Ok(())
}

fn run(compositor: &Compositor, words: &[&str]) -> Result<()> {
    ensure!(start(compositor, words)?.0.wait()?.success(), "{words:?} failed");
    Ok(())
}

/// A 4K wallpaper, a dock, and a night light that watches the hour.
fn furnish(compositor: &Compositor) -> Result<()> {
    let home = compositor.folder.path();
    let pattern = |x: u32, y: u32| [x / 16, y / 9, (x ^ y) % 200].map(|it| it as u8).into();
    image::RgbImage::from_fn(3840, 2160, pattern).save(home.join("4k.jpg"))?;
    image::RgbImage::from_fn(256, 256, pattern).save(home.join("face.png"))?;
    let wallpaper = home.join("4k.jpg").display().to_string();
    run(compositor, &[UI[0], "msg", "set", "appearance.wallpaper", &wallpaper])?;
    run(compositor, &[UI[0], "msg", "set", "appearance.night-light", "auto"])?;
    let state = home.join(".local/state/upright");
    std::fs::create_dir_all(&state)?;
    let dock = "version = 1\nfavourites = ['app1', 'app2', 'app3', 'app4']";
    Ok(std::fs::write(state.join("home.toml"), dock)?)
}

/// Each has a picture of its own, and as much text as is kept.
fn notify(compositor: &Compositor) -> Result<()> {
    let face = compositor.folder.path().join("face.png").display().to_string();
    for number in 0..NOTIFICATIONS {
        let (app, body) =
            (format!("app{number}"), format!("Message {number} goes on. ").repeat(30));
        run(compositor, &["notify-send", "-a", &app, "-i", &face, &format!("From {app}"), &body])?;
    }
    Ok(())
}

/// A program that sees the compositor's folder as its home, and buses with none of its services.
pub fn start(compositor: &Compositor, words: &[&str]) -> Result<Program> {
    let home = compositor.folder.path();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).env_clear().env("PATH", std::env::var_os("PATH").unwrap_or_default());
    command.envs([("HOME", home), ("XDG_RUNTIME_DIR", home)]).env("WAYLAND_DISPLAY", "wayland-1");
    command.env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}/system-bus", home.display()));
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/bus", home.display()));
    let log = std::fs::File::create(home.join("last-log"))?;
    let child = command.current_dir(home).stdout(Stdio::null()).stderr(log).spawn();
    Ok(Program(child.with_context(|| format!("cannot run {}", words[0]))?))
}

/// Milliseconds from starting a launcher to the first frame with all the icons that it will show.
fn time_to_draw(compositor: &Compositor, words: &[&str]) -> Result<f64> {
    let client = Connection::new(UnixStream::connect(compositor.folder.path().join("wayland-1"))?)?;
    std::thread::sleep(Duration::from_millis(300));
    client.read(Some(Duration::from_secs(1)))?;
    let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = client.global()?;
    let (output, mut bytes) = (client.global()?, vec![0; (SIZE.0 * SIZE.1 * 4) as usize]);
    let (buffer, memory) = client.shm_buffer(SIZE, &bytes)?;
    let (started, _launcher) = (Instant::now(), start(compositor, words)?);
    let (mut most_patches, mut drawn_after, mut capture) = (0, Duration::ZERO, None);
    while started.elapsed()
        < drawn_after + Duration::from_secs(if most_patches > 0 { 2 } else { 30 })
    {
        let frame = capture
            .get_or_insert_with(|| manager.capture_output(0, &output, &client.q, ()))
            .clone();
        client.read(Some(Duration::from_millis(100)))?;
        for event in client.received(&frame) {
            match event {
                Event::Buffer { .. } => frame.copy_with_damage(&buffer),
                Event::Ready { .. } => {
                    let elapsed = started.elapsed();
                    memory.read_exact_at(&mut bytes, 0)?;
                    let patches = bytes.chunks_exact(4).filter(|pixel| pixel[..3] == PATCH).count();
                    if patches > most_patches {
                        most_patches = patches;
                        drawn_after = elapsed;
                    }
                    frame.destroy();
                    capture = None;
                }
                _ => {}
            }
        }
    }
    ensure!(most_patches > 0, "{} drew no icon", words[0]);
    Ok(drawn_after.as_secs_f64() * 1000.0)
}

/// Drags the grid for some seconds, and counts the pictures that the UI sends meanwhile.
fn measure_scrolling(compositor: &Compositor) -> Result<()> {
    const LENGTH: Duration = Duration::from_secs(4);
    const LEFT_BUTTON: u32 = 0x110;
    let ui = start(compositor, &["env", "WAYLAND_DEBUG=client", UI[0], UI[1]])?;
    let log = compositor.folder.path().join("last-log");
    let pictures = || anyhow::Ok(std::fs::read_to_string(&log)?.matches(".damage_buffer(").count());
    let client = Connection::new(UnixStream::connect(compositor.folder.path().join("wayland-1"))?)?;
    std::thread::sleep(Duration::from_secs(2));
    client.read(Some(Duration::from_secs(1)))?;
    let manager: zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1 = client.global()?;
    let pointer = manager.create_virtual_pointer(None, &client.q, ());
    let move_to = |y: f64| {
        pointer.motion_absolute(0, 600, y as u32, SIZE.0 as u32, SIZE.1 as u32);
        pointer.frame();
        client.read(Some(Duration::ZERO))?;
        std::thread::sleep(Duration::from_millis(8));
        anyhow::Ok(())
    };
    (0..30).try_for_each(|_| move_to(450.0))?;
    pointer.button(0, LEFT_BUTTON, wl_pointer::ButtonState::Pressed);
    let (first, time_before) = (pictures()?, main_thread_time(ui.0.id())?);
    let started = Instant::now();
    while started.elapsed() < LENGTH {
        // Up and down, above the hints, at 450 pixels a second.
        move_to(150.0 + 300.0 * (started.elapsed().as_secs_f64() * 1.5 % 2.0 - 1.0).abs())?;
    }
    let frames = (pictures()? - first) as f64;
    let cost = (main_thread_time(ui.0.id())? - time_before).as_secs_f64() * 1000.0 / frames;
    let rate = frames / LENGTH.as_secs_f64();
    let detail = format!("at least 58: each takes the UI {cost:.1} ms");
    report("the home under a drag: frames a second", format!("{rate:.1}"), rate >= 58.0, detail);
    Ok(())
}

/// The pages that no other process maps, clean ones included.
fn private_megabytes(process: u32) -> Result<f64> {
    let summary = std::fs::read_to_string(format!("/proc/{process}/smaps_rollup"))?;
    let private = summary.lines().filter(|line| line.starts_with("Private_"));
    let kilobytes =
        private.map(|line| line.split_whitespace().nth(1).unwrap_or_default().parse::<f64>());
    Ok(kilobytes.sum::<Result<f64, _>>()? / 1024.0)
}

pub fn measure() -> Result<()> {
    // A motion would add the same time to both launchers.
    let compositor = Compositor::upright(SIZE, "rotation.animation-scale = 0", "none", &[])?;
    let home = compositor.folder.path();
    install_apps(&home.join(".local/share"))?;
    let address = format!("--address=unix:path={}/system-bus", home.display());
    let _bus = start(&compositor, &["dbus-daemon", "--session", &address])?;
    // This one starts the accessibility bus when it is asked, with no reader on it.
    let address = format!("--address=unix:path={}/bus", home.display());
    let _session_bus = start(&compositor, &["dbus-daemon", "--session", &address])?;

    furnish(&compositor)?;

    let (mut ours, mut wofis) = (Vec::new(), Vec::new());
    for _ in 0..RUNS {
        ours.push(time_to_draw(&compositor, &UI)?);
        wofis.push(time_to_draw(&compositor, &WOFI)?);
    }
    report_ratio("home drawn with 300 apps, against wofi", median(ours), median(wofis), 1.5);
    measure_scrolling(&compositor)?;

    let ui = start(&compositor, &UI)?;
    let (process, mut most) = (ui.0.id(), 0f64);
    std::thread::sleep(Duration::from_secs(1));
    // Ten minutes of silence. An endless stream would tell of its new length every second.
    std::fs::write(home.join("silence"), vec![0; 600 * 8000 * 4])?;
    let raw = ["--demuxer=rawaudio", "--demuxer-rawaudio-rate=8000", "silence"];
    let _player = start(&compositor, &[&["mpv", "--no-video", "--ao=null"], &raw[..]].concat())?;
    notify(&compositor)?;
    let mut page = |key, times| {
        for _ in 0..times {
            run(&compositor, &["wtype", "-k", key, "-s", "400"])?;
            most = most.max(private_megabytes(process)?);
        }
        anyhow::Ok(())
    };
    page("Next", APPS / 20)?;
    run(&compositor, &[UI[0], "msg", "controls"])?;
    // Backwards from the first control is the last notification.
    run(&compositor, &["wtype", "-s", "1000", "-k", "Down", "-k", "Left"])?;
    page("Prior", NOTIFICATIONS / 3)?;
    run(&compositor, &[UI[0], "msg", "back"])?;
    run(&compositor, &["sh", "-c", r#""$0" msg status --json >status"#, UI[0]])?;
    let status: serde_json::Value = serde_json::from_slice(&std::fs::read(home.join("status"))?)?;
    let glance = &status["glance"];
    ensure!(
        glance["notifications"] == NOTIFICATIONS && glance["track"].is_object(),
        "only {glance}"
    );
    std::thread::sleep(Duration::from_secs(5));
    let cached = std::fs::read_dir(home.join(".cache/upright/wallpaper"))?;
    let cached: u64 = cached.map(|file| Ok(file?.metadata()?.len())).sum::<Result<_>>()?;
    let detail = format!(
        "at most 30: paging through them all; {:.1} at rest; the wallpaper's file has {:.1} more",
        private_megabytes(process)?,
        cached as f64 / f64::from(1 << 20),
    );
    let what = "the UI's private memory with 300 apps and 100 notifications, MB";
    report(what, format!("{most:.1}"), most <= 30.0, detail);

    // The time limit of the first calls on the bus runs out once, after a minute.
    std::thread::sleep(Duration::from_secs(55));
    // The timer and the compositor's answer to the new picture come together, as one wake-up.
    let (started, first) = (Instant::now(), sleeps(process)?);
    let (mut last, mut wakes, mut was_awake) = (first, 0, false);
    while started.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(500));
        let count = sleeps(process)?;
        wakes += u32::from(count > last && !was_awake);
        was_awake = count > last;
        last = count;
    }
    let switches = last - first;
    let detail = format!("at most 1: {switches} context switches in all its threads");
    report(
        "the UI at rest: wake-ups a minute",
        wakes.to_string(),
        wakes <= 1 && switches <= 3.0,
        detail,
    );
    Ok(())
}
