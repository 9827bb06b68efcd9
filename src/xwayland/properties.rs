//! What Smithay's window manager leaves alone, on a connection and threads of our own.

use super::hints::{self, Atoms, Hints};
use super::sync::{self, SyncRequests};
use crate::config::values::MAX_SIDE;
use crate::util::thread;
use anyhow::{Context, Result};
use calloop::channel::Sender;
use smithay::utils::{Logical, Size};
use smithay::xwayland::X11Surface;
use smithay::xwayland::xwm::settings::Value;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::sync::{ALARMSTATE, ConnectionExt as _};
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
    Described(Box<X11Surface>, Hints),
    Pong(u32),
    /// The window may be resized now. With no alarm, it will not say when it has painted.
    ResizeAnnounced {
        window: u32,
        alarm: Option<u32>,
    },
    Painted {
        alarm: u32,
    },
}

pub enum Order {
    Density(f64),
    /// This window is about to be resized.
    AnnounceResize(u32),
    /// This window has asked to be mapped.
    Describe(Box<X11Surface>),
    /// One that cannot be pinged counts as having answered, unless `is_suspect`.
    Ping {
        window: u32,
        is_suspect: bool,
    },
    Disconnect(u32),
}

/// Starts the threads. They end with the server, and take orders from the result.
pub fn watch(socket: PathBuf, density: f64, news: Sender<News>) -> Result<mpsc::Sender<Order>> {
    let (sender, orders) = mpsc::channel();
    thread::spawn("x11-orders", move || {
        let prepared = prepare(&socket, density, news.clone());
        let _ = news.send(News::Prepared);
        let (connection, root, atoms, mut sync) = match prepared {
            Ok(prepared) => prepared,
            Err(error) => return tracing::warn!("X11 apps are not told the scale: {error:#}"),
        };
        let mut is_advertised = false;
        for order in orders {
            match order {
                Order::Density(density) => {
                    if let Err(error) = set_resources(&connection, root, density) {
                        tracing::warn!("X11 apps are not told the scale: {error:#}");
                    }
                }
                Order::AnnounceResize(window) => {
                    let alarm = sync.ask(&connection, &atoms, window).ok();
                    let _ = news.send(News::ResizeAnnounced { window, alarm });
                }
                Order::Describe(window) => {
                    // The window manager has started by now.
                    is_advertised =
                        is_advertised || sync::advertise(&connection, &atoms, root).is_ok();
                    let hints = Hints::read(&connection, &atoms, window.window_id());
                    let _ = news.send(News::Described(window, hints));
                }
                Order::Ping { window, is_suspect } => {
                    let is_sent =
                        hints::send(&connection, &atoms, window, atoms._NET_WM_PING, [window, 0]);
                    if !is_sent && !is_suspect {
                        let _ = news.send(News::Pong(window));
                    }
                }
                Order::Disconnect(window) => {
                    let _ = connection.kill_client(window).map(|cookie| cookie.check());
                }
            }
        }
    })?;
    Ok(sender)
}

fn prepare(
    socket: &Path,
    density: f64,
    news: Sender<News>,
) -> Result<(Arc<RustConnection>, u32, Atoms, SyncRequests)> {
    let (stream, _) = DefaultStream::from_unix_stream(UnixStream::connect(socket)?)?;
    let connection = Arc::new(RustConnection::connect_to_stream(stream, 0)?);
    let root = connection.setup().roots.first().context("no screen")?.root;
    select(&connection, root, EventMask::SUBSTRUCTURE_NOTIFY)?;
    set_resources(&connection, root, density)?;
    let sync = SyncRequests::new(&connection)?;
    let atoms = Atoms::new(&*connection)?.reply()?;
    let shared = connection.clone();
    thread::spawn("x11-events", move || {
        if let Err(error) = follow_windows(&shared, &atoms, &news) {
            tracing::debug!("X11 windows are followed no longer: {error:#}");
        }
    })?;
    Ok((connection, root, atoms, sync))
}

fn select(connection: &RustConnection, window: u32, events: EventMask) -> Result<()> {
    connection
        .change_window_attributes(window, &ChangeWindowAttributesAux::new().event_mask(events))?;
    Ok(())
}

/// Keeps the user's other resources.
fn set_resources(connection: &RustConnection, root: u32, density: f64) -> Result<()> {
    let name = AtomEnum::RESOURCE_MANAGER;
    let kind = AtomEnum::STRING;
    let old = connection.get_property(false, root, name, kind, 0, 1 << 20)?.reply()?.value;
    let is_ours = |line: &[u8]| line.starts_with(b"Xft.dpi:") || line.starts_with(b"Xcursor.size:");
    let dpi = (USUAL_DPI * density).round();
    let cursor = (USUAL_CURSOR * density).round();
    let mut resources = format!("Xft.dpi:\t{dpi}\nXcursor.size:\t{cursor}\n").into_bytes();
    resources
        .extend(old.split_inclusive(|byte| *byte == b'\n').filter(|line| !is_ours(line)).flatten());
    Ok(connection.change_property8(PropMode::REPLACE, root, name, kind, &resources)?.check()?)
}

/// What GTK, Qt and Chromium follow while they run. GTK scales by whole numbers, and its text by the rest.
pub fn xsettings(density: f64) -> impl Iterator<Item = (String, Value)> {
    let dpi = USUAL_DPI * density * 1024.0;
    let whole = (density + 0.25).floor().max(1.0);
    let settings = [
        ("Xft/DPI", dpi),
        ("Gdk/UnscaledDPI", dpi / whole),
        ("Gdk/WindowScalingFactor", whole),
        ("Gtk/CursorThemeSize", USUAL_CURSOR * density),
    ];
    settings.into_iter().map(|(name, value)| (name.into(), Value::Integer(value.round() as i32)))
}

fn follow_windows(connection: &RustConnection, atoms: &Atoms, news: &Sender<News>) -> Result<()> {
    let rects = atoms._XWAYLAND_RANDR_EMU_MONITOR_RECTS;
    let mode_of = |window| News::EmulatedMode(window, emulated_mode(connection, window, rects));
    loop {
        let heard = match connection.wait_for_event()? {
            Event::CreateNotify(event) if !event.override_redirect => {
                let events = EventMask::PROPERTY_CHANGE | EventMask::STRUCTURE_NOTIFY;
                select(connection, event.window, events)?;
                mode_of(event.window)
            }
            Event::PropertyNotify(event) if event.atom == rects => mode_of(event.window),
            Event::DestroyNotify(event) => mode_of(event.window),
            // An app answers a ping to the root window.
            Event::ClientMessage(message) if message.data.as_data32()[0] == atoms._NET_WM_PING => {
                News::Pong(message.data.as_data32()[2])
            }
            Event::SyncAlarmNotify(event) if event.state != ALARMSTATE::DESTROYED => {
                connection.sync_destroy_alarm(event.alarm)?;
                connection.flush()?;
                News::Painted { alarm: event.alarm }
            }
            _ => continue,
        };
        news.send(heard).ok().context("nobody listens")?;
    }
}

/// `None` also for a window that has gone.
fn emulated_mode(
    connection: &RustConnection,
    window: u32,
    rects: u32,
) -> Option<Size<i32, Logical>> {
    let side = |pixels: u32| pixels.clamp(1, MAX_SIDE as u32) as i32;
    let [_, _, w, h, ..] = hints::words(connection, window, rects)[..] else { return None };
    Some((side(w), side(h)).into())
}
