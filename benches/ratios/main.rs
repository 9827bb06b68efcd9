//! Measures upright beside sway and beside bare GLES, in one run, and prints ratios.
//! docs/performance.md says what each line means.

mod apps;
mod client;
mod film;
mod floor;
mod frames;
mod motions;
mod passwords;
mod process;
mod resources;
mod session;
mod turns;
mod ui;

use anyhow::Result;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn report(what: &str, figure: String, met: bool, detail: String) {
    println!("{what:44} {figure:>8}  {:6}  {detail}", if met { "met" } else { "MISSED" });
}

pub fn report_ratio(what: &str, ours: f64, other: f64, limit: f64) {
    let detail = format!("at most {limit}: {ours:.2} ms against {other:.2} ms");
    report(what, format!("{:.2}", ours / other), ours / other <= limit, detail);
}

fn main() -> Result<()> {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if wanted == [floor::BARE_CONTEXT] {
        return floor::hold_bare_context();
    }
    type Measure = fn() -> Result<()>;
    let groups: [(&str, Measure); 13] = [
        ("configure", turns::configure),
        ("film", film::broken_frames),
        ("apps", apps::measure),
        ("even", film::evenness),
        ("frame", frames::cost),
        ("mirror", frames::mirror_cost),
        ("rate", turns::rate),
        ("response", turns::response),
        ("motions", motions::measure),
        ("rest", resources::rest),
        ("memory", resources::memory),
        ("ui", ui::measure),
        ("passwords", passwords::measure),
    ];
    let chosen = groups
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name));
    chosen.into_iter().try_for_each(|(_, measure)| measure())
}
