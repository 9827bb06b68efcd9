//! `upright ui`: the bar, the controls and the home, as a client in a process of its own.
//!
//! As in the compositor, handlers record and one pass acts: [`Ui::refresh`] works out which
//! surfaces there should be, and repaints what differs. docs/ui.md is the manual.

mod actions;
mod compositor;
mod facts;
mod home;
mod input;
mod keys;
mod news;
mod refresh;
mod screens;
mod screenshot;
mod services;
mod surfaces;
mod wayland;

use crate::artwork::Artwork;
use crate::look::Look;
use crate::toolkit::{Point, Reader, View};
use crate::util::clock::{Clock, Wakeup};
use anyhow::{Context, Result};
use calloop::EventLoop;
use calloop::ping::make_ping;
use calloop_wayland_source::WaylandSource;
use compositor::Compositor;
use facts::Facts;
use home::Home;
use keys::Keys;
use screens::Action;
use screens::controls::Exit;
use screens::toast::Toast;
use services::Services;
use std::collections::BTreeMap;
use std::time::Duration;
use wayland::{Role, Wayland};
use wayland_client::protocol::wl_output::WlOutput;

struct Ui {
    wayland: Wayland,
    compositor: Compositor,
    services: Services,
    artwork: Artwork,
    facts: Facts,
    look: Look,
    /// Of each surface. The home's outlasts its surface, so that it stays where it was scrolled to.
    views: BTreeMap<Role, View<Action>>,
    reader: Reader,
    /// The surface under the pointer, and where on it.
    pointer: Option<(Role, Point)>,
    keys: Keys,
    /// `None` until the apps have been read.
    home: Option<Home>,
    /// The home was asked for, and lies over the apps.
    is_home_raised: bool,
    /// Its tree is not built again before this.
    home_due: Duration,
    controls: Option<OpenControls>,
    /// With when it goes.
    toast: Option<(Toast, Duration)>,
    battery_warning: news::BatteryWarning,
    /// When the memory that painting needed is given back.
    tidy_at: Option<Duration>,
    wakeup: Wakeup,
    is_running: bool,
}

struct OpenControls {
    /// `None` leaves it to the compositor.
    output: Option<WlOutput>,
    asking: Option<Exit>,
}

fn now() -> Duration {
    Clock::Monotonic.now()
}

pub fn run() -> Result<()> {
    services::clock::use_locale();
    let mut event_loop = EventLoop::<Ui>::try_new()?;
    let handle = event_loop.handle();
    let connection =
        wayland_client::Connection::connect_to_env().context("cannot find a Wayland compositor")?;
    let compositor = Compositor::connect(&handle)?;
    let (wayland, queue) = Wayland::new(&connection)?;
    WaylandSource::new(connection.clone(), queue).insert(handle.clone()).map_err(|it| it.error)?;

    let (waker, woken) = make_ping()?;
    handle.insert_source(woken, |_, _, _| ()).map_err(|it| it.error)?;
    let mut artwork = Artwork::new(waker.clone());
    artwork.enable_icons();
    let mut ui = Ui {
        wayland,
        compositor,
        services: Services::start(&handle)?,
        artwork,
        facts: Facts::default(),
        look: Look::default(),
        views: BTreeMap::new(),
        reader: Reader::new(waker),
        pointer: None,
        keys: Keys::default(),
        home: None,
        is_home_raised: false,
        home_due: Duration::ZERO,
        controls: None,
        toast: None,
        battery_warning: Default::default(),
        tidy_at: None,
        wakeup: Wakeup::default(),
        is_running: true,
    };
    ui.read_clock();
    while ui.is_running {
        ui.refresh();
        let until_due = ui.wakeup.due().map(|at| at.saturating_sub(now()));
        if let Err(error) = event_loop.dispatch(until_due, &mut ui) {
            // Without a protocol error, the compositor has only ended.
            return connection.protocol_error().map_or(Ok(()), |cause| Err(cause).context(error));
        }
    }
    Ok(())
}
