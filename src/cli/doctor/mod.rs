//! `upright doctor`: why the screen would not turn, and what to do about it.

mod displays;
mod input;
mod locker;
mod report;
mod seat;
mod sensors;
mod settings;
mod status;

use crate::backend::drm::survey::survey;
use crate::config::ConfigFile;
use anyhow::{Result, bail};
use report::Report;
use std::io::Write;

pub fn run(file: &ConfigFile) -> Result<()> {
    let mut report = Report::default();
    let config = settings::check_config(&mut report, file);
    let status = status::check(&mut report.about("compositor"));
    seat::check(&mut report.about("seat"));
    let hardware = survey().unwrap_or_else(|error| {
        let seen = format!("it cannot list devices ({error})");
        report.about("udev").problem(seen, "Check that /sys is mounted and udev is running.");
        Default::default()
    });
    displays::check_cards(&mut report.about("display"), &hardware.cards);
    displays::check_panel(&mut report.about("panel"), &hardware.cards, &config);
    sensors::check(&mut report.about("sensor"), &config.sensor);
    input::check_digitizers(&mut report.about("touch"), &hardware);
    input::check_switches(&mut report.about("switches"), &hardware, status.as_ref(), &config);
    settings::check_lock(&mut report.about("lock"), status.as_ref());

    locker::check(&mut report.about("locker"), status.as_ref(), &config);

    write!(std::io::stdout(), "{}\n{report}", report::versions())?;
    match report.problems() {
        0 => {
            Ok(writeln!(std::io::stdout(), "\nNothing found would keep the screen from turning.")?)
        }
        1 => bail!("1 problem would keep the screen from turning"),
        count => bail!("{count} problems would keep the screen from turning"),
    }
}
