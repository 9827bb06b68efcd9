//! What upright uses at rest, and over many turns.

use crate::process::{Compositor, descriptors, resident_megabytes, sleeps};
use crate::turns::with_windows;
use crate::{floor, report};
use anyhow::{Context, Result, ensure};
use rustix::fs::inotify;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Duration;

const SIZE: (i32, i32) = (1280, 800);
const WATCHED: Duration = Duration::from_secs(5);

/// An accelerometer held upright, as umockdev describes devices.
const SENSOR: &str = "P: /devices/sensor/iio:device0\nE: SUBSYSTEM=iio\nE: DEVTYPE=iio_device\nA: name=accel\n\
    A: in_accel_scale=0.01\nA: in_accel_x_raw=0\nA: in_accel_y_raw=-981\nA: in_accel_z_raw=0\n";

pub fn rest() -> Result<()> {
    let compositor = Compositor::upright(SIZE, "", "none", &[])?;
    let mut client = with_windows(&compositor, SIZE, 1)?;
    client.start_filming()?;
    client.serve(Duration::from_secs(1))?;
    let (before, pictures) = (sleeps(compositor.id())?, client.pictures.len());
    client.serve(WATCHED)?;
    let (wakes, frames) = (sleeps(compositor.id())? - before, client.pictures.len() - pictures);
    report(
        "idle, no sensor: wake-ups",
        wakes.to_string(),
        wakes == 0.0 && frames == 0,
        format!("none: {frames} frames in 5 s"),
    );

    let folder = tempfile::tempdir()?;
    let (device, note) = (folder.path().join("sensor"), folder.path().join("note"));
    std::fs::write(&device, SENSOR)?;
    let tell = format!("echo $UMOCKDEV_DIR $$ > {}; exec \"$@\"", note.display());
    let wrapper =
        ["umockdev-run", "-d", device.to_str().context("bad path")?, "--", "sh", "-c", &tell, "sh"];
    let _compositor = Compositor::upright(SIZE, "", "iio", &wrapper)?;
    std::thread::sleep(Duration::from_secs(3));
    let note = std::fs::read_to_string(note)?;
    let (testbed, process) = note.trim().split_once(' ').context("no testbed")?;
    let events = inotify::init(inotify::CreateFlags::NONBLOCK)?;
    // Like events in a row are merged into one, so a second axis is watched to keep them apart.
    for axis in ["x", "y"] {
        inotify::add_watch(
            &events,
            format!("{testbed}/sys/devices/sensor/iio:device0/in_accel_{axis}_raw"),
            inotify::WatchFlags::ACCESS,
        )?;
    }
    let loop_sleeps = || crate::process::main_thread_sleeps(process.parse()?);
    let before = loop_sleeps()?;
    std::thread::sleep(4 * WATCHED);
    let polls =
        rustix::io::read(&events, &mut vec![0; 1 << 20])? / size_of::<libc::inotify_event>() / 2;
    let (rate, wakes) = (polls as f64 / (4 * WATCHED).as_secs_f64(), loop_sleeps()? - before);
    let detail = format!("at most 10: the drawing thread woke {wakes} times in 20 s");
    report(
        "lying still: sensor polls a second",
        format!("{rate:.1}"),
        rate <= 10.0 && wakes == 0.0,
        detail,
    );
    Ok(())
}

fn bare_context_megabytes() -> Result<f64> {
    let mut command = Command::new(std::env::current_exe()?);
    let mut child =
        command.arg(floor::BARE_CONTEXT).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdout.take().context("no pipe")?.read_exact(&mut [0])?;
    let megabytes = resident_megabytes(child.id());
    child.wait()?;
    megabytes
}

pub fn memory() -> Result<()> {
    let compositor = Compositor::upright(SIZE, "", "fake", &[])?;
    let mut client = with_windows(&compositor, SIZE, 1)?;
    for turn in 1..=8 {
        client.turn(turn)?;
        client.serve(Duration::from_millis(450))?;
    }
    // The output, the client's two buffers, and the texture of the one in use.
    let buffers = 4.0 * f64::from(SIZE.0 * SIZE.1 * 4) / f64::from(1 << 20);
    let (ours, bare) = (resident_megabytes(compositor.id())?, bare_context_megabytes()?);
    let detail =
        format!("at most 25: {ours:.0} MB, less {bare:.0} for EGL and {buffers:.0} for buffers");
    report(
        "memory above a bare context, MB",
        format!("{:.1}", ours - bare - buffers),
        ours - bare - buffers <= 25.0,
        detail,
    );

    let small = (160, 100);
    let config = "rotation.animation-scale = 0.01\n[[output]]\nname = '*'\nmode = '160x100@1000'";
    let compositor = Compositor::upright(small, config, "fake", &[])?;
    let mut client = with_windows(&compositor, small, 1)?;
    let mut readings = Vec::new();
    for turn in 1..=11_000 {
        let serial = client.serial;
        client.turn(turn)?;
        client.serve_until(WATCHED, |it| !it.configures.is_empty() && it.serial != serial)?;
        ensure!(!client.configures.is_empty(), "turn {turn} did not happen");
        client.serve(Duration::from_millis(4))?;
        if turn % 10_000 == 1000 {
            client.serve(Duration::from_millis(200))?;
            readings.push((resident_megabytes(compositor.id())?, descriptors(compositor.id())?));
        }
    }
    let [(before, open_before), (after, open_after)] = readings[..] else {
        anyhow::bail!("a reading is missing")
    };
    let (flat, detail) = (
        after - before < 1.0 && open_after == open_before,
        format!("flat: {open_before} descriptors, then {open_after}"),
    );
    report("growth over 10,000 turns, MB", format!("{:.1}", after - before), flat, detail);
    Ok(())
}
