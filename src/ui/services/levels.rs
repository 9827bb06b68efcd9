//! The brightness, through logind, and the volume, through `wpctl` or `pactl`.

use super::{News, Reporter};
use crate::bus::proxies::{LoginProxy, Service};
use crate::bus::{self, PATIENCE, SYSTEM};
use crate::session::brightness::set_through_logind;
use crate::ui::facts::Level;
use crate::util::backlight::Backlight;
use crate::util::helper::output_of;
use crate::util::thread;
use anyhow::{Context, Result};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

/// A key's command has only just been started, so its effect is looked for after each of these.
const FOLLOWING_MS: [u64; 4] = [30, 90, 250, 500];

pub enum Wish {
    Read,
    Follow,
    Set(f32),
}

/// A level from 0 to 1.
pub trait Dial: Send + 'static {
    /// `None` if there is none, or it could not be set.
    fn read(&mut self) -> Option<f32>;
    fn set(&mut self, value: f32) -> Result<()>;
}

pub(super) fn start(level: Level, mut dial: impl Dial, reporter: Reporter) -> Sender<Wish> {
    let (sender, wishes) = mpsc::channel();
    thread::spawn_or_warn("level", move || {
        let mut delays = [].iter();
        loop {
            let wish = match delays.next() {
                Some(delay) => {
                    wishes.recv_timeout(Duration::from_millis(*delay)).unwrap_or(Wish::Read)
                }
                None => match wishes.recv() {
                    Ok(wish) => wish,
                    Err(_) => return,
                },
            };
            // A finger moves faster than a level can be set, so only its last place counts.
            let mut wanted = None;
            for wish in std::iter::once(wish).chain(wishes.try_iter()) {
                match wish {
                    Wish::Read => {}
                    Wish::Follow => delays = FOLLOWING_MS.iter(),
                    Wish::Set(value) => wanted = Some(value),
                }
            }
            match wanted.map(|value| dial.set(value)) {
                Some(Ok(())) => continue,
                Some(Err(error)) => reporter.tell(News::Failure(format!("{error:#}"))),
                None => {}
            }
            reporter.tell(News::Level(level, dial.read()));
        }
    });
    sender
}

#[derive(Default)]
pub struct Brightness {
    backlight: Option<Backlight>,
}

impl Dial for Brightness {
    fn read(&mut self) -> Option<f32> {
        self.backlight = Backlight::find();
        let fraction = self.backlight.as_ref()?.fraction();
        let session = bus::ask(PATIENCE, async || {
            LoginProxy::on(&SYSTEM.connection().await?).await?.our_session().await
        });
        session.is_ok().then_some(fraction as f32)
    }

    fn set(&mut self, value: f32) -> Result<()> {
        let backlight = self.backlight.clone().context("there is no backlight")?;
        let level = backlight.level_for(value.into());
        bus::ask(PATIENCE, async move || set_through_logind(&backlight.name, level).await)
            .context("cannot set the brightness")
    }
}

#[derive(Default)]
pub struct Volume {
    is_pipewire: bool,
}

/// Reads `Volume: 0.40 [MUTED]`.
fn pipewire_volume() -> Option<f32> {
    let answer = output_of(&["wpctl", "get-volume", "@DEFAULT_AUDIO_SINK@"]).ok()?;
    let volume = answer.strip_prefix("Volume:")?.split_whitespace().next()?.parse().ok()?;
    Some(if answer.contains("MUTED") { 0.0 } else { volume })
}

/// Reads `Volume: front-left: 26214 /  40% / …` and `Mute: yes`.
fn pulse_volume() -> Option<f32> {
    let answer = output_of(&["pactl", "get-sink-volume", "@DEFAULT_SINK@"]).ok()?;
    let percent: f32 =
        answer.split_whitespace().find_map(|word| word.strip_suffix('%'))?.parse().ok()?;
    let is_muted = output_of(&["pactl", "get-sink-mute", "@DEFAULT_SINK@"]).ok()?.contains("yes");
    Some(if is_muted { 0.0 } else { percent / 100.0 })
}

impl Dial for Volume {
    fn read(&mut self) -> Option<f32> {
        let pipewire = pipewire_volume();
        self.is_pipewire = pipewire.is_some();
        Some(pipewire.or_else(pulse_volume).filter(|it| it.is_finite())?.clamp(0.0, 1.0))
    }

    fn set(&mut self, value: f32) -> Result<()> {
        let [program, set_volume, set_mute, sink] = if self.is_pipewire {
            ["wpctl", "set-volume", "set-mute", "@DEFAULT_AUDIO_SINK@"]
        } else {
            ["pactl", "set-sink-volume", "set-sink-mute", "@DEFAULT_SINK@"]
        };
        for (verb, argument) in
            [(set_volume, format!("{:.0}%", value * 100.0)), (set_mute, "0".into())]
        {
            output_of(&[program, verb, sink, &argument]).context("cannot set the volume")?;
        }
        Ok(())
    }
}
