//! What the user has set at run time in place of keys of the config. Each setting lasts until its
//! key changes in the config.

use super::{Config, OutputConfig, values};
use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use toml::{Table, Value};

pub const FILE_NAME: &str = "settings.toml";
/// None of them holds a command. `output.NAME.scale` can be set as well.
const KEYS: [&str; 15] = [
    "appearance.wallpaper",
    "appearance.scheme",
    "appearance.text-scale",
    "appearance.night-light",
    "appearance.night-kelvin",
    "appearance.night-from",
    "appearance.night-until",
    "notifications.do-not-disturb",
    LAYOUT,
    "idle.dim-seconds",
    "idle.off-seconds",
    "idle.lock-seconds",
    "idle.sleep-seconds",
    "sensor.sensitivity",
    "rotation.allowed",
];
pub const LAYOUT: &str = "keyboard.layout";
/// So many of the longest values still make a file that can be read.
const MOST_SETTINGS: usize = 100;
const LONGEST_VALUE: usize = 2048;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    settings: BTreeMap<String, Setting>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Setting {
    value: Value,
    /// What the config had when this was set.
    config: Option<Value>,
    /// Which config that was, if `--config` named it.
    file: Option<String>,
}

/// A config as its file has it, with no settings.
#[derive(Default)]
pub struct Written {
    pub config: Config,
    /// As `--config` named it.
    pub file: Option<String>,
}

pub fn scale_key(output: &str) -> String {
    format!("output.{output}.scale")
}

pub fn output_of(key: &str) -> Option<&str> {
    key.strip_prefix("output.")?.strip_suffix(".scale")
}

/// As the config spells it, though a word needs no quotes.
pub fn parse_value(text: &str) -> Value {
    text.parse().unwrap_or_else(|_| text.into())
}

impl Settings {
    /// Those that were set against what `written` has.
    pub fn in_force<'a>(&'a self, written: &Config) -> impl Iterator<Item = (&'a str, &'a Value)> {
        let holds = |(key, setting): &(&String, &Setting)| {
            read(written, key).is_ok_and(|it| it == setting.config)
        };
        self.settings.iter().filter(holds).map(|(key, setting)| (key.as_str(), &setting.value))
    }

    /// `None` leaves the key to the config again.
    pub fn set(
        &mut self,
        Written { config: written, file }: &Written,
        key: &str,
        value: Option<Value>,
    ) -> Result<()> {
        let config = read(written, key)?;
        let Some(value) = value else {
            self.settings.remove(key);
            return Ok(());
        };
        ensure!(value.to_string().len() <= LONGEST_VALUE, "the value is too long");
        let has_room = self.settings.len() < MOST_SETTINGS || self.settings.contains_key(key);
        ensure!(has_room, "there are {MOST_SETTINGS} settings already");
        let mut changed = written.clone();
        write(&mut changed, key, value)?;
        match read(&changed, key)?.filter(|_| changed != *written) {
            Some(value) => {
                self.settings.insert(key.into(), Setting { value, config, file: file.clone() })
            }
            None => self.settings.remove(key),
        };
        Ok(())
    }

    /// Ends those whose keys have changed. Those of another config or a later release stay.
    pub fn follow(&mut self, written: &Written) {
        let has_changed =
            |key: &str, it: &Setting| read(&written.config, key).is_ok_and(|now| now != it.config);
        self.settings.retain(|key, it| it.file != written.file || !has_changed(key, it));
    }

    pub fn applied_to(&self, written: &Config) -> Config {
        let mut config = written.clone();
        for (key, value) in self.in_force(written) {
            if let Err(error) = write(&mut config, key, value.clone()) {
                tracing::warn!("the setting of {key} is not used: {error:#}");
            }
        }
        config
    }
}

/// The key's table and its name there.
fn place_of(key: &str) -> Result<(&str, &str)> {
    let place = key.split_once('.').filter(|_| KEYS.contains(&key));
    place.with_context(|| {
        let key: String = key.chars().take(60).collect();
        format!("`{key}` cannot be set; expected {} or output.NAME.scale", KEYS.join(", "))
    })
}

/// `None` where the config has no value for it.
fn read(config: &Config, key: &str) -> Result<Option<Value>> {
    if let Some(name) = output_of(key) {
        return Ok(config.output_for(name).scale.map(Value::from));
    }
    let (table, name) = place_of(key)?;
    Ok(Table::try_from(config)?.get(table).and_then(|table| table.get(name)).cloned())
}

/// A value that the config would refuse changes nothing.
fn write(config: &mut Config, key: &str, value: Value) -> Result<()> {
    if let Some(name) = output_of(key) {
        let scale = values::scale(value).map_err(explained)?;
        let table = config.output_for(name);
        let name = name.parse().map_err(anyhow::Error::msg)?;
        config.output.push(OutputConfig { name, scale, ..table });
        return Ok(());
    }
    match place_of(key)? {
        ("appearance", name) => patch(&mut config.appearance, name, value),
        ("notifications", name) => patch(&mut config.notifications, name, value),
        ("idle", name) => patch(&mut config.idle, name, value),
        ("sensor", name) => patch(&mut config.sensor, name, value),
        ("rotation", name) => patch(&mut config.rotation, name, value),
        ("keyboard", name) => {
            patch(&mut config.keyboard, name, value)?;
            // Those were for other layouts. These name their own, as in "de(neo)".
            config.keyboard.variant.clear();
            Ok(())
        }
        (table, _) => bail!("nothing in [{table}] can be set"),
    }
}

fn patch<T: Serialize + DeserializeOwned>(table: &mut T, name: &str, value: Value) -> Result<()> {
    let mut keys = Table::try_from(&*table)?;
    keys.insert(name.into(), value);
    *table = keys.try_into().map_err(explained)?;
    Ok(())
}

fn explained(error: toml::de::Error) -> anyhow::Error {
    anyhow!("{}", error.message().trim())
}
