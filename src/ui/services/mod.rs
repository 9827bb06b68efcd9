//! What the UI hears from the machine and asks of it. Each source waits apart, so one that is
//! missing or hangs costs its own item alone.

mod appearance;
mod bus;
mod installs;
pub mod layouts;
mod levels;
mod media;
pub mod pictures;
mod polkit;
pub mod programs;
pub mod prompt;
pub mod wifi;

pub use appearance::tell_desktop;
pub use bus::{Link, Network, Order};

use super::Ui;
use super::calibration::Measured;
use super::facts::Level;
use super::screenshot::Capture;
use crate::apps::App;
use crate::bus::{Latest, SESSION};
use crate::client::battery::Battery;
use crate::client::clock;
use crate::ipc::status::Track;
use crate::util::thread;
use anyhow::Result;
use bus::SystemServices;
use calloop::LoopHandle;
use calloop::channel::{self, Sender};
use levels::{Brightness, Volume, Wish};
use std::path::PathBuf;
use std::sync::mpsc;
use zbus::fdo::DBusProxy;

pub enum News {
    Apps(Vec<App>),
    /// `None` where the desktop has no preference, or nothing tells of one.
    Appearance {
        text_scale: Option<f64>,
        prefers_light: Option<bool>,
    },
    Battery(Option<Battery>),
    Network(Option<Network>),
    /// `None` without NetworkManager, or a radio.
    Wifi(Option<wifi::Wifi>),
    /// With the prompt's id.
    Prompt(u64, prompt::Step),
    Power {
        can_sleep: bool,
        can_power_off: bool,
    },
    Level(Level, Option<f32>),
    Track(Option<Track>),
    /// The id of an app whose notification was opened, and which has quit.
    Unheard(String),
    Wallpapers(Vec<PathBuf>),
    Layouts(Vec<layouts::Layout>),
    Measured(Measured),
    Screenshot(PathBuf),
    Failure(String),
}

#[derive(Clone)]
struct Reporter(Sender<News>);

impl Reporter {
    fn tell(&self, news: News) {
        // It fails only while the UI ends.
        let _ = self.0.send(news);
    }

    /// A function that tells the news which `make` makes of its argument.
    fn of<T>(&self, make: fn(T) -> News) -> impl Fn(T) + Send + use<T> {
        let reporter = self.clone();
        move |found| reporter.tell(make(found))
    }
}

pub struct Services {
    reporter: Reporter,
    system: SystemServices,
    pub is_unlocked: Latest<bool>,
    pub wifi: wifi::WifiService,
    pub players: media::Players,
    brightness: mpsc::Sender<Wish>,
    volume: mpsc::Sender<Wish>,
}

impl Services {
    pub fn start(event_loop: &LoopHandle<Ui>, is_keyboard_only: bool) -> Result<Self> {
        let (sender, news) = channel::channel();
        let inserted = event_loop.insert_source(news, |event, _, ui| {
            if let channel::Event::Msg(news) = event {
                ui.hear_machine(news);
            }
        });
        inserted.map_err(|error| error.error)?;
        clock::tick_each_minute(event_loop, Ui::read_clock)?;
        let reporter = Reporter(sender);
        appearance::follow(reporter.clone());
        let (is_unlocked, players) = (Latest::default(), media::Players::default());
        if !is_keyboard_only {
            installs::follow(reporter.clone());
            players.follow(reporter.clone());
            polkit::start(reporter.clone(), is_unlocked.clone());
        }
        let services = Self {
            is_unlocked,
            players,
            wifi: wifi::WifiService::start(&reporter),
            system: SystemServices::start(&reporter),
            brightness: levels::start(Level::Brightness, Brightness::default(), reporter.clone()),
            volume: levels::start(Level::Volume, Volume::default(), reporter.clone()),
            reporter,
        };
        services.read_levels_and_power();
        Ok(services)
    }

    /// These are not watched, which would cost wake-ups, so read them before they are shown.
    pub fn read_levels_and_power(&self) {
        self.wish(Level::Brightness, Wish::Read);
        self.wish(Level::Volume, Wish::Read);
        self.order(Order::Read);
        self.wifi.read(false);
        SESSION.try_again();
    }

    /// Reads a level that a key is changing.
    pub fn follow_key(&self, level: Level) {
        self.wish(level, Wish::Follow);
    }

    pub fn set_level(&self, level: Level, value: f32) {
        self.wish(level, Wish::Set(value));
    }

    fn wish(&self, level: Level, wish: Wish) {
        let _ = if level == Level::Volume { &self.volume } else { &self.brightness }.send(wish);
    }

    pub fn order(&self, order: Order) {
        self.system.order(order);
    }

    pub fn save_screenshot(&self, capture: Capture) {
        let failure = |error| News::Failure(format!("cannot save the screenshot: {error:#}"));
        self.find_out(move || capture.save().map_or_else(failure, News::Screenshot));
    }

    /// Tells [`News::Unheard`] if that connection has left the session bus.
    pub fn check_sender(&self, connection: String, app: String) {
        let reporter = self.reporter.clone();
        crate::bus::spawn(async move || {
            let is_there = async {
                let daemon = DBusProxy::new(&SESSION.connection().await?).await?;
                daemon.name_has_owner(connection.try_into().map_err(zbus::Error::from)?).await
            };
            if is_there.await == Ok(false) {
                reporter.tell(News::Unheard(app));
            }
        });
    }

    /// `work` may wait for files and devices.
    pub fn find_out(&self, work: impl FnOnce() -> News + Send + 'static) {
        let reporter = self.reporter.clone();
        thread::spawn_or_warn("errand", move || reporter.tell(work()));
    }
}
