//! Warmer colours at night, through the displays' gamma tables. A client's own table comes first.

use super::State;
use crate::client::clock;
use crate::config::Toggle;
use crate::config::appearance::DAYLIGHT;
use crate::shell::output::OutputId;
use std::collections::BTreeMap;
use std::time::Duration;

const HOUR: u32 = 3600;
/// The clock or the time zone may be changed. The next pass after this notices, with no wake-up.
const TRUST: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct NightLight {
    /// In kelvins, what each output has been given.
    tints: BTreeMap<OutputId, u32>,
    hour: Option<Hour>,
}

/// Of the local time, with until when it holds.
struct Hour {
    number: u32,
    read_at: Duration,
    ends_at: Duration,
    time_asleep: Duration,
}

impl NightLight {
    /// Another table has been put in the place of ours.
    pub fn forget(&mut self, output: OutputId) {
        self.tints.remove(&output);
    }
}

impl State {
    pub fn can_tint(&self) -> bool {
        self.shell.outputs().iter().any(|output| self.backend.gamma_entries(output.id).is_some())
    }

    pub(super) fn refresh_night_light(&mut self, now: Duration) {
        let is_on = match self.config.appearance.night_light {
            Toggle::Auto => {
                let hour = self.hour(now);
                self.config.appearance.is_night(hour)
            }
            toggle => toggle == Toggle::Always,
        };
        if !is_on && self.night_light.tints.is_empty() {
            return;
        }
        let (wanted, ids) =
            (is_on.then_some(self.config.appearance.night_kelvin), self.shell.output_ids());
        // A display that is switched off or taken by a client loses the table.
        let entries = |id: OutputId| {
            self.backend.gamma_entries(id).filter(|_| !self.protocols.has_gamma_client(id))
        };
        let tables: Vec<_> = ids.into_iter().filter_map(|id| Some((id, entries(id)?))).collect();
        let given = std::mem::take(&mut self.night_light.tints);
        for (id, entries) in tables {
            if given.get(&id) != wanted.as_ref()
                && let Err(error) = self.backend.set_gamma(id, wanted.map(|it| ramps(it, entries)))
            {
                tracing::warn!("no night light: {error:#}");
            }
            self.night_light.tints.extend(wanted.map(|kelvins| (id, kelvins)));
        }
    }

    fn hour(&mut self, now: Duration) -> u32 {
        let time_asleep = self.clock.time_asleep();
        let has_slept = |hour: &Hour| time_asleep > hour.time_asleep + Duration::from_secs(1);
        self.night_light
            .hour
            .take_if(|hour| now >= hour.ends_at.min(hour.read_at + TRUST) || has_slept(hour));
        let hour = self.night_light.hour.get_or_insert_with(|| {
            let second = clock::second_of_day();
            let ends_at = now + Duration::from_secs((HOUR - second % HOUR).into());
            Hour { number: second / HOUR, read_at: now, ends_at, time_asleep }
        });
        self.wakeup.request(hour.ends_at);
        hour.number
    }
}

/// A black body's light at 610, 550 and 465 nm by Wien's law, as shares of its red, against daylight.
fn white_point(kelvins: u32) -> [f64; 3] {
    /// The second radiation constant, in nanometre kelvins.
    const C2: f64 = 1.4388e7;
    const DISPLAY_GAMMA: f64 = 2.2;
    let cooling = 1.0 / f64::from(kelvins) - 1.0 / f64::from(DAYLIGHT);
    [610.0, 550.0, 465.0]
        .map(|length: f64| (-C2 * cooling * (1.0 / length - 1.0 / 610.0) / DISPLAY_GAMMA).exp())
}

fn ramps(kelvins: u32, entries: usize) -> Vec<u16> {
    let step = f64::from(u16::MAX) / (entries - 1) as f64;
    let ramp = |top: f64| (0..entries).map(move |index| (index as f64 * step * top).round() as u16);
    white_point(kelvins).into_iter().flat_map(ramp).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn daylight_changes_nothing_and_a_lamp_keeps_the_red() {
        assert_eq!(ramps(DAYLIGHT, 3), [0, 32768, 65535].repeat(3));
        let [lamp, candle] = [3500, 1900].map(white_point);
        assert!(lamp[0] == 1.0 && lamp[1] < 0.9 && lamp[2] < 0.7, "{lamp:?}");
        assert!(candle[0] == 1.0 && candle[1] < lamp[1] && candle[2] < lamp[2], "{candle:?}");
    }
}
