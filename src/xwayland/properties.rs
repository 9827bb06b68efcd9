//! X11 properties that Smithay's window manager leaves alone, on a connection and threads of our own.

use crate::config::values::MAX_SIDE;
use anyhow::{Context, Result};
use calloop::channel::Sender;
use smithay::utils::{Logical, Size};
use smithay::xwayland::xwm::settings::Value;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt as _, EventMask, PropMode,
};
use x11rb::rust_connection::{DefaultStream, RustConnection};
use x11rb::wrapper::ConnectionExt as _;

const USUAL_DPI: f64 = 96.0;
const USUAL_CURSOR: f64 = 24.0;

pub enum News {
    /// The resources are set, or cannot be. Apps read them once, so none may connect before.
    Prepared,
    /// The mode that a window's app has set.
    EmulatedMode(u32, Option<Size<i32, Logical>>),
}

/// Starts the threads. They end with the server, and take each new density from the result.
pub fn watch(socket: PathBuf, density: f64, news: Sender<News>) -> Result<mpsc::Sender<f64>> {
    let (sender, densities) = mpsc::channel();
    std::thread::Builder::new().name("x11-resources".into()).spawn(move || {
        let prepared = prepare(&socket, density, news.clone());
        let _ = news.send(News::Prepared);
        let ended = prepared.and_then(|(connection, root)| {
            densities.iter().try_for_each(|density| set_resources(&connection, root, density))
        });
        if let Err(error) = ended {
            tracing::warn!("X11 apps are not told the scale: {error:#}");
        }
    })?;
    Ok(sender)
}

fn prepare(socket: &Path, density: f64, news: Sender<News>) -> Result<(Arc<RustConnection>, u32)> {
    let (stream, _) = DefaultStream::from_unix_stream(UnixStream::connect(socket)?)?;
    let connection = Arc::new(RustConnection::connect_to_stream(stream, 0)?);
    let root = connection.setup().roots.first().context("no screen")?.root;
    select(&connection, root, EventMask::SUBSTRUCTURE_NOTIFY)?;
    set_resources(&connection, root, density)?;
    let shared = connection.clone();
    std::thread::Builder::new()
        .name("x11-modes".into())
        .spawn(move || follow_modes(&shared, &news))?;
    Ok((connection, root))
}

fn select(connection: &RustConnection, window: u32, events: EventMask) -> Result<()> {
    connection
        .change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(events))?;
    Ok(())
}

/// Keeps the user's other resources.
fn set_resources(connection: &RustConnection, root: u32, density: f64) -> Result<()> {
    let (name, kind) = (AtomEnum::RESOURCE_MANAGER, AtomEnum::STRING);
    let old = connection.get_property(false, root, name, kind, 0, 1 << 20)?.reply()?.value;
    let is_ours = |line: &[u8]| line.starts_with(b"Xft.dpi:") || line.starts_with(b"Xcursor.size:");
    let (dpi, cursor) = ((USUAL_DPI * density).round(), (USUAL_CURSOR * density).round());
    let mut resources = format!("Xft.dpi:\t{dpi}\nXcursor.size:\t{cursor}\n").into_bytes();
    resources
        .extend(old.split_inclusive(|byte| *byte == b'\n').filter(|line| !is_ours(line)).flatten());
    Ok(connection.change_property8(PropMode::REPLACE, root, name, kind, &resources)?.check()?)
}

/// What GTK, Qt and Chromium follow while they run. GTK scales by whole numbers, and its text by the rest.
pub fn xsettings(density: f64) -> impl Iterator<Item = (String, Value)> {
    let (dpi, whole) = (USUAL_DPI * density * 1024.0, (density + 0.25).floor().max(1.0));
    let settings = [
        ("Xft/DPI", dpi),
        ("Gdk/UnscaledDPI", dpi / whole),
        ("Gdk/WindowScalingFactor", whole),
        ("Gtk/CursorThemeSize", USUAL_CURSOR * density),
    ];
    settings.into_iter().map(|(name, value)| (name.into(), Value::Integer(value.round() as i32)))
}

fn follow_modes(connection: &RustConnection, news: &Sender<News>) -> Result<()> {
    let rects = connection.intern_atom(false, b"_XWAYLAND_RANDR_EMU_MONITOR_RECTS")?.reply()?.atom;
    loop {
        let window = match connection.wait_for_event()? {
            Event::CreateNotify(event) if !event.override_redirect => {
                select(
                    connection,
                    event.window,
                    EventMask::PROPERTY_CHANGE | EventMask::STRUCTURE_NOTIFY,
                )?;
                event.window
            }
            Event::PropertyNotify(event) if event.atom == rects => event.window,
            Event::DestroyNotify(event) => event.window,
            _ => continue,
        };
        // This fails for a window that has gone.
        let reply =
            connection.get_property(false, window, rects, AtomEnum::CARDINAL, 2, 2)?.reply().ok();
        let sides: Vec<_> = reply.iter().filter_map(|reply| reply.value32()).flatten().collect();
        let side = |pixels: u32| pixels.clamp(1, MAX_SIDE as u32) as i32;
        let mode = if let [w, h] = sides[..] { Some((side(w), side(h)).into()) } else { None };
        news.send(News::EmulatedMode(window, mode)).ok().context("nobody listens")?;
    }
}
