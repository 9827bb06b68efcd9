//! `upright ui`: the bar, the controls and the home, as a client in a process of its own.
//!
//! As in the compositor, handlers record and one pass acts: [`Ui::refresh`] works out which
//! surfaces there should be, and repaints what differs. docs/ui.md is the manual.

mod actions;
mod compositor;
mod contacts;
mod draw;
mod keys;
mod news;
mod refresh;
mod screenshot;
mod services;
mod views;
mod wayland;

use crate::artwork::Artwork;
use crate::util::clock::{Clock, Wakeup};
use anyhow::{Context, Result};
use calloop::EventLoop;
use calloop::ping::make_ping;
use calloop_wayland_source::WaylandSource;
use compositor::Compositor;
use contacts::Contacts;
use keys::Keys;
use services::Services;
use std::time::Duration;
use views::controls::Button;
use views::home::Home;
use views::toast::Toast;
use views::{Facts, Target};
use wayland::Wayland;
use wayland_client::protocol::wl_output::WlOutput;

struct Ui {
    wayland: Wayland,
    compositor: Compositor,
    services: Services,
    artwork: Artwork,
    facts: Facts,
    contacts: Contacts,
    keys: Keys,
    /// Chosen with the keys.
    focused: Option<Target>,
    /// `None` until the apps have been read.
    home: Option<Home>,
    /// The home was asked for, and lies over the apps.
    is_home_raised: bool,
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
    since: Duration,
    /// The button that waits to be confirmed.
    asking: Option<Button>,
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
    let mut artwork = Artwork::new(waker);
    artwork.enable_icons();
    let mut ui = Ui {
        wayland,
        compositor,
        services: Services::start(&handle)?,
        artwork,
        facts: Facts::default(),
        contacts: Contacts::default(),
        keys: Keys::default(),
        focused: None,
        home: None,
        is_home_raised: false,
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
