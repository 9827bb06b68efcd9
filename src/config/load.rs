//! Finds and reads the config, and words its errors.

use super::Config;
use crate::util::{encoding, store};
use anyhow::{Context, Result, anyhow, ensure};
use std::fs::OpenOptions;
use std::io::Read;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

const MAX_BYTES: u64 = 1 << 20;
const SYSTEM_FILE: &str = "/etc/upright/compositor.toml";

/// The places where the config may be, best first.
#[derive(Debug, Clone, Default)]
pub struct ConfigFile {
    pub candidates: Vec<PathBuf>,
    /// The user named the file, so its absence is an error.
    required: bool,
}

impl ConfigFile {
    pub fn locate(given: Option<&Path>) -> Self {
        let user = store::xdg_folder("XDG_CONFIG_HOME", ".config");
        let usual = user.map(|folder| folder.join("compositor.toml")).into_iter();
        match given {
            Some(path) => Self { candidates: vec![path.into()], required: true },
            None => {
                Self { candidates: usual.chain([SYSTEM_FILE.into()]).collect(), required: false }
            }
        }
    }

    /// The file in use; `None` for the built-in defaults.
    pub fn path(&self) -> Option<&Path> {
        self.candidates.iter().find(|path| self.required || path.exists()).map(PathBuf::as_path)
    }

    /// Its whole path, if the user named it.
    pub fn named(&self) -> Option<String> {
        let path = self.candidates.first().filter(|_| self.required)?;
        Some(std::path::absolute(path).ok()?.display().to_string())
    }

    pub fn load(&self) -> Result<Config> {
        let mut config = self.load_as_written()?;
        config.keyboard.complete_from(Path::new("/etc"));
        Ok(config)
    }

    fn load_as_written(&self) -> Result<Config> {
        let Some(path) = self.path() else { return Ok(Config::default()) };
        let text = read(path).with_context(|| format!("cannot read {}", path.display()))?;
        parse(&text).map_err(|error| anyhow!("{}:{error}", path.display()))
    }
}

pub(super) fn read(path: &Path) -> Result<String> {
    // Opening a pipe that nobody writes to would otherwise wait for ever.
    let file = OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    rustix::fs::fcntl_setfl(&file, rustix::fs::OFlags::empty())?;
    let mut bytes = Vec::new();
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_BYTES, "a config may be 1 MiB at most");
    let mut decoded = String::new();
    encoding::reader(&bytes[..])?.read_to_string(&mut decoded)?;
    Ok(decoded)
}

/// Parses a config. An error reads `LINE:COLUMN: what is wrong`, then the line itself.
pub fn parse(text: &str) -> Result<Config, String> {
    let text = tidy(text)?;
    toml::from_str(&text).map_err(|error| {
        let message = error.message().trim();
        let message = unknown_key(message).unwrap_or_else(|| message.to_owned());
        locate(&text, error.span().map_or(0, |span| span.start), &message)
    })
}

/// Forgives what editors and habit add outside strings: other line ends, no-break spaces, a DOS
/// end mark, `True` and `FALSE`. Refuses undecodable bytes anywhere but in a comment.
fn tidy(text: &str) -> Result<String, String> {
    use toml_parser::lexer::TokenKind;
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
    let mut tidied = String::with_capacity(text.len());
    for token in toml_parser::Source::new(&text).lex() {
        let start = token.span().start();
        let piece = &text[start..token.span().end()];
        match token.kind() {
            TokenKind::Comment => {}
            _ if piece.contains('\u{fffd}') => {
                return Err(locate(&text, start, "this is not UTF-8; save the file as UTF-8"));
            }
            TokenKind::Atom if ["true", "false"].contains(&piece.to_lowercase().as_str()) => {
                tidied.push_str(&piece.to_lowercase());
            }
            TokenKind::Atom if piece.contains(['“', '”', '„', '‘', '’']) => {
                return Err(locate(&text, start, "curly quotes, expected straight ones (\")"));
            }
            TokenKind::Atom => tidied.push_str(&piece.replace('\u{a0}', " ")),
            _ => tidied.push_str(piece),
        }
    }
    Ok(tidied)
}

fn locate(text: &str, offset: usize, message: &str) -> String {
    let before = text.get(..offset).unwrap_or(text);
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let (line, column) =
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1);
    let quoted: String = text[line_start..].chars().take_while(|c| *c != '\n').take(120).collect();
    let message: String = message.chars().take(600).collect();
    format!("{line}:{column}: {message}\n    {}", quoted.trim())
}

/// Rewords serde's "unknown field `a`, expected one of `b`, `c`" around the nearest known key.
fn unknown_key(message: &str) -> Option<String> {
    let (key, known) = message.strip_prefix("unknown field `")?.rsplit_once("`, expected ")?;
    let key: String = key.chars().take(60).collect();
    let known: Vec<_> = known.split('`').skip(1).step_by(2).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&crate::util::keywords::normalize(&key), name);
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    Some(format!("unknown key `{key}`; did you mean `{nearest}`? Expected {}", known.join(", ")))
}
