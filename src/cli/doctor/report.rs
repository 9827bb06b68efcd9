//! The findings, laid out to be read and to be pasted in public.

use std::fmt::{self, Display};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Fine,
    Note,
    /// It keeps the screen from turning.
    Problem,
}

struct Finding {
    level: Level,
    topic: &'static str,
    seen: String,
    advice: String,
}

#[derive(Default)]
pub struct Report(Vec<Finding>);

/// Adds findings on one topic.
pub struct Topic<'a>(&'a mut Report, &'static str);

impl Report {
    pub fn about(&mut self, topic: &'static str) -> Topic<'_> {
        Topic(self, topic)
    }

    pub fn problems(&self) -> usize {
        self.0.iter().filter(|finding| finding.level == Level::Problem).count()
    }
}

impl Topic<'_> {
    pub fn fine(&mut self, seen: impl Display) {
        self.add(Level::Fine, seen, "");
    }

    pub fn note(&mut self, seen: impl Display, advice: impl Display) {
        self.add(Level::Note, seen, advice);
    }

    pub fn problem(&mut self, seen: impl Display, advice: impl Display) {
        self.add(Level::Problem, seen, advice);
    }

    fn add(&mut self, level: Level, seen: impl Display, advice: impl Display) {
        let (seen, advice) = (anonymous(seen.to_string()), advice.to_string());
        self.0.0.push(Finding { level, topic: self.1, seen, advice });
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for Finding { level, topic, seen, advice } in &self.0 {
            let level = match level {
                Level::Fine => "ok",
                Level::Note => "note",
                Level::Problem => "PROBLEM",
            };
            for (index, line) in seen.lines().chain(advice.lines()).enumerate() {
                let (level, topic) = if index == 0 { (level, *topic) } else { ("", "") };
                writeln!(f, "{level:8} {topic:11} {line}")?;
            }
        }
        Ok(())
    }
}

/// Takes the user's home folder and name out of any path in `text`.
fn anonymous(mut text: String) -> String {
    let home = std::env::var_os("HOME").map(PathBuf::from).filter(|it| it.parent().is_some());
    if let Some(home) = home {
        text = text.replace(&*home.join("").to_string_lossy(), "~/");
    }
    let names = ["USER", "LOGNAME", "SUDO_USER"].map(std::env::var);
    for name in names.iter().flatten().filter(|name| !name.is_empty()) {
        text = text.replace(&format!("/{name}/"), "/USER/");
    }
    text
}

/// The program, the system and the model; nothing that tells one machine from another.
pub fn versions() -> String {
    let read = |path: &str| {
        let text = std::fs::read_to_string(path).ok()?;
        Some(text.trim_matches(['\0', '\n', ' ']).to_owned())
    };
    let distribution = read("/etc/os-release").and_then(|text| {
        let name = text.lines().find_map(|line| line.strip_prefix("PRETTY_NAME="))?;
        Some(name.trim_matches('"').to_owned())
    });
    let firmware = |name| read(&format!("/sys/class/dmi/id/{name}"));
    let model = (firmware("sys_vendor").zip(firmware("product_name")))
        .map(|(vendor, product)| format!("{vendor} {product}"))
        .or_else(|| read("/sys/firmware/devicetree/base/model"));
    let [distribution, kernel, model] = [distribution, read("/proc/sys/kernel/osrelease"), model]
        .map(|fact| fact.unwrap_or("unknown".into()));
    let (version, processor) = (env!("CARGO_PKG_VERSION"), std::env::consts::ARCH);
    format!(
        "upright {version}\nsystem: {distribution}, Linux {kernel}, {processor}\nmodel: {model}\n"
    )
}
