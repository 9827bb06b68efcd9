//! What the user sets at run time, kept as small versioned files in the state folder.

use super::thread;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

const VERSION: u32 = 1;
const MAX_BYTES: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    version: u32,
    #[serde(flatten)]
    content: T,
}

/// `$variable`, or `~/fallback` when the variable is not an absolute path.
pub fn xdg_base(variable: &str, fallback: &str) -> Option<PathBuf> {
    let absolute = |name| std::env::var_os(name).map(PathBuf::from).filter(|p| p.is_absolute());
    absolute(variable).or_else(|| Some(absolute("HOME")?.join(fallback)))
}

/// Our own folder in [`xdg_base`].
pub fn xdg_folder(variable: &str, fallback: &str) -> Option<PathBuf> {
    Some(xdg_base(variable, fallback)?.join("upright"))
}

/// The user's state folder.
pub fn folder() -> Option<PathBuf> {
    xdg_folder("XDG_STATE_HOME", ".local/state")
}

/// Reads `path`. A missing file gives the default; a damaged one is renamed and does too.
pub fn load<T: DeserializeOwned + Default>(path: &Path) -> T {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
        Ok(_) => {}
        Err(error) if error.kind() == ErrorKind::NotFound => return T::default(),
        Err(error) => {
            tracing::warn!("cannot read {}: {error}", path.display());
            return T::default();
        }
    }
    let why = match toml::from_slice::<Versioned<T>>(&bytes) {
        Ok(stored) if stored.version == VERSION => return stored.content,
        Ok(stored) => format!("unknown format version {}", stored.version),
        Err(error) => error.message().to_owned(),
    };
    let aside = path.with_extension("damaged");
    match fs::rename(path, &aside) {
        Ok(()) => tracing::warn!("{} ({why}) was moved to {}", path.display(), aside.display()),
        Err(error) => tracing::warn!("{} ({why}) cannot be moved aside: {error}", path.display()),
    }
    T::default()
}

/// Replaces `path` atomically. This waits for the disk, so keep it off the event loop.
pub fn save<T: Serialize>(path: &Path, content: &T) -> Result<()> {
    let write = || -> Result<()> {
        let folder = path.parent().context("no folder")?;
        fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        file.write_all(toml::to_string(&Versioned { version: VERSION, content })?.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(File::open(folder)?.sync_all()?)
    };
    write().with_context(|| format!("cannot save {}", path.display()))
}

/// Saves one file on a thread, in order. Dropping it waits for the last write.
pub struct Saver<T> {
    worker: Option<(std::sync::mpsc::Sender<T>, std::thread::JoinHandle<()>)>,
    path: PathBuf,
}

impl<T: Serialize + Send + 'static> Saver<T> {
    pub fn new(path: PathBuf) -> Self {
        Self { worker: None, path }
    }

    pub fn save(&mut self, content: T) {
        if self.worker.is_none() {
            let (sender, receiver) = std::sync::mpsc::channel::<T>();
            let path = self.path.clone();
            let started = thread::spawn("save", move || {
                while let Ok(first) = receiver.recv() {
                    if let Err(error) = save(&path, &receiver.try_iter().last().unwrap_or(first)) {
                        tracing::warn!("{error:#}");
                    }
                }
            });
            match started {
                Ok(thread) => self.worker = Some((sender, thread)),
                Err(error) => tracing::warn!("{error:#}"),
            }
        }
        if let Some((sender, _)) = &self.worker {
            let _ = sender.send(content);
        }
    }
}

impl<T> Drop for Saver<T> {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.worker.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
