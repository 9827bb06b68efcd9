//! One group of a freedesktop key file, such as a desktop entry.

use anyhow::{Result, ensure};
use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

const MOST_BYTES: u64 = 1 << 20;

/// Refuses a pipe or a device, which might never end.
pub fn read_regular_file(path: &Path, most_bytes: u64) -> Result<Vec<u8>> {
    let file = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    let metadata = file.metadata()?;
    ensure!(metadata.is_file(), "it is not a file");
    ensure!(metadata.len() <= most_bytes, "it is too large");
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    file.take(most_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The names of the user's languages as key files spell them, best first.
pub struct Locale(Vec<String>);

impl Locale {
    pub fn of_user() -> Self {
        let set = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let chosen = ["LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"].into_iter().find_map(set);
        Self::parse(&chosen.unwrap_or_default())
    }

    /// Takes names such as `sr_RS.UTF-8@latin`, with colons between them.
    pub fn parse(list: &str) -> Self {
        let mut names = Vec::new();
        for name in list.split(':') {
            let (name, modifier) = name.split_at(name.find('@').unwrap_or(name.len()));
            let with_country = name.split('.').next().unwrap_or_default();
            for name in [with_country, with_country.split('_').next().unwrap_or_default()] {
                names.extend([format!("{name}{modifier}"), name.to_owned()]);
            }
        }
        Self(names)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    /// The tag by which the shaper chooses among the regional forms of Chinese characters.
    pub fn han_variant(&self) -> String {
        let regional =
            self.0.iter().find(|it| ["ja", "ko", "zh_HK", "zh_TW"].contains(&it.as_str()));
        regional.map_or("zh-CN".into(), |name| name.replace('_', "-"))
    }
}

pub struct KeyFile(HashMap<String, String>);

impl KeyFile {
    pub fn read(path: &Path, group: &str) -> Result<Self> {
        Ok(Self::parse(&Self::source(path)?, group))
    }

    /// All of its groups.
    pub fn source(path: &Path) -> Result<String> {
        Ok(String::from_utf8_lossy(&read_regular_file(path, MOST_BYTES)?).into_owned())
    }

    pub fn parse(text: &str, group: &str) -> Self {
        let header = format!("[{group}]");
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
        let own = lines.skip_while(|line| *line != header).skip(1);
        let pairs =
            own.take_while(|line| !line.starts_with('[')).filter_map(|it| it.split_once('='));
        Self(pairs.map(|(key, value)| (key.trim().into(), value.trim().into())).collect())
    }

    /// `None` for an empty value too.
    pub fn text(&self, key: &str) -> Option<String> {
        let mut letters = self.0.get(key).filter(|value| !value.is_empty())?.chars();
        let mut text = String::new();
        while let Some(letter) = letters.next() {
            if letter != '\\' {
                text.push(letter);
                continue;
            }
            match letters.next() {
                Some('s') => text.push(' '),
                Some('n') => text.push('\n'),
                Some('t') => text.push('\t'),
                Some('r') => text.push('\r'),
                Some('\\') | None => text.push('\\'),
                Some(other) => text.extend(['\\', other]),
            }
        }
        Some(text)
    }

    pub fn translated(&self, key: &str, locale: &Locale) -> Option<String> {
        let translation = locale.0.iter().find_map(|name| self.text(&format!("{key}[{name}]")));
        translation.or_else(|| self.text(key))
    }

    pub fn is_true(&self, key: &str) -> bool {
        self.0.get(key).is_some_and(|value| value == "true")
    }
}
