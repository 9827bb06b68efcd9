//! `upright ui`: the bar, the controls, the home, the notifications, the keyboard and the prompts,
//! as a client in a process of its own.
//!
//! As in the compositor, handlers record and one pass acts: [`Ui::refresh`] works out which
//! surfaces there should be, and repaints what differs. docs/ui.md is the manual.

mod actions;
mod calibration;
mod compositor;
mod facts;
mod home;
mod input;
mod keyboard;
mod launching;
mod news;
mod notifications;
mod prompts;
mod refresh;
mod screens;
mod screenshot;
mod services;
mod surfaces;
mod wayland;

use crate::artwork::Artwork;
use crate::artwork::icons::Photo;
use crate::client::backdrop::Backdrops;
use crate::client::compositor::Compositor;
use crate::client::{self, Client, clock, now};
use crate::ipc::status::Glance;
use crate::look::Look;
use crate::toolkit::Reader;
use crate::util::clock::Wakeup;
use anyhow::Result;
use calloop::EventLoop;
use calloop::ping::make_ping;
use calloop_wayland_source::WaylandSource;
use facts::Facts;
use home::Home;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use screens::controls::Page;
use screens::toast::Toast;
use services::Services;
use std::time::Duration;
use wayland::Wayland;
use wayland_client::globals::registry_queue_init;
use wayland_client::protocol::wl_output::WlOutput;

struct Ui {
    wayland: Wayland,
    client: Client<Ui>,
    compositor: Compositor,
    services: Services,
    artwork: Artwork,
    backdrops: Backdrops,
    facts: Facts,
    look: Look,
    reader: Reader,
    keyboard: keyboard::OnScreenKeyboard,
    /// `None` until the apps have been read.
    home: Option<Home>,
    /// The home was asked for, and lies over the apps.
    is_home_raised: bool,
    /// Its tree is not built again before this.
    home_due: Duration,
    controls: Option<OpenControls>,
    notifications: notifications::Server,
    /// A notification's picture.
    decoding: Option<Photo>,
    /// What the compositor was last told for the lock screen.
    glance: Glance,
    prompts: Vec<prompts::OpenPrompt>,
    /// With when it goes.
    toast: Option<(Toast, Duration)>,
    battery_warning: news::BatteryWarning,
    /// When the memory that painting needed is given back.
    tidy_at: Option<Duration>,
    wakeup: Wakeup,
    /// In a kiosk.
    is_keyboard_only: bool,
    is_running: bool,
}

struct OpenControls {
    /// `None` leaves it to the compositor.
    output: Option<WlOutput>,
    page: Page,
    /// When the list of networks is next read, and how often it has been.
    networks_due: Option<(Duration, u32)>,
}

pub fn run(is_keyboard_only: bool) -> Result<()> {
    // A network's password passes through D-Bus's buffers. The portal must be able to look into our
    // /proc, so this cannot be undumpable as the lock screen is.
    setrlimit(Resource::Core, Rlimit { current: Some(0), ..getrlimit(Resource::Core) })?;
    clock::use_locale(&[libc::LC_TIME]);
    let mut event_loop = EventLoop::<Ui>::try_new()?;
    let handle = event_loop.handle();
    let connection = client::connect()?;
    let compositor = Compositor::connect(&handle, compositor::receive)?;
    compositor.tell("register-shell", if is_keyboard_only { "" } else { "home" });
    compositor.tell("register-keyboard", "");
    compositor.tell("events", "");
    compositor.tell("follow-settings", "");
    let (list, queue) = registry_queue_init(&connection)?;
    let client = Client::new(&list, &queue.handle())?;
    let wayland = Wayland::new(&connection, &list, &client)?;
    WaylandSource::new(connection.clone(), queue).insert(handle.clone()).map_err(|it| it.error)?;

    let (waker, woken) = make_ping()?;
    handle.insert_source(woken, |_, _, _| ()).map_err(|it| it.error)?;
    let mut artwork = Artwork::new(waker.clone());
    artwork.enable_icons();
    let mut ui = Ui {
        wayland,
        client,
        compositor,
        services: Services::start(&handle, is_keyboard_only)?,
        artwork,
        backdrops: Backdrops::default(),
        facts: Facts::default(),
        look: Look::default(),
        notifications: notifications::Server::start(waker.clone()),
        decoding: None,
        glance: Glance::default(),
        reader: Reader::new(waker),
        keyboard: keyboard::OnScreenKeyboard::new(),
        home: None,
        is_home_raised: false,
        home_due: Duration::ZERO,
        controls: None,
        prompts: Vec::new(),
        toast: None,
        battery_warning: Default::default(),
        tidy_at: None,
        wakeup: Wakeup::default(),
        is_keyboard_only,
        is_running: true,
    };
    ui.read_clock();
    while ui.is_running {
        ui.refresh();
        let due = ui.wakeup.due();
        if !client::dispatch(&mut event_loop, &connection, &mut ui, due)? {
            break;
        }
    }
    Ok(())
}
