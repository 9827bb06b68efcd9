//! The installed apps, from their desktop entries. Everything here reads files, so it is for
//! threads.

mod exec;
mod key_file;
mod owner;

pub use key_file::{KeyFile, Locale, read_regular_file};
pub use owner::owner_of;

use crate::session::programs::is_installed;
use crate::util::store::xdg_base;
use anyhow::{Context, Result, ensure};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::canonical_combining_class;

const DEEPEST_FOLDER: usize = 4;
const LONGEST_NAME: usize = 200;
const MOST_ACTIONS: usize = 10;
/// Ways to run a command in a terminal, in order of preference.
const TERMINALS: &[&[&str]] = &[
    &["xdg-terminal-exec"],
    &["foot", "--"],
    &["alacritty", "-e"],
    &["kitty", "--"],
    &["x-terminal-emulator", "-e"],
    &["xterm", "-e"],
];

#[derive(Debug, Clone, Default, PartialEq)]
pub struct App {
    /// The entry's file name, without `.desktop`.
    pub id: String,
    /// In the user's language.
    pub name: String,
    pub icon: String,
    /// Its other names and its keywords, in lower case.
    pub keywords: String,
    /// The program and its arguments. No shell ever reads them.
    pub command: Vec<String>,
    pub directory: Option<String>,
    pub window_class: Option<String>,
    /// What else its windows may be called.
    pub aliases: Vec<String>,
    /// Whether a launcher should offer it.
    pub is_listed: bool,
    pub actions: Vec<AppAction>,
    /// Running `command` again should open another window, and no action is for that.
    pub opens_more_windows: bool,
}

/// Another way to start an app, which its entry offers.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct AppAction {
    pub name: String,
    pub command: Vec<String>,
}

/// The XDG data folders, most important first. Flatpak's are there even if no profile adds them.
pub fn data_folders() -> Vec<PathBuf> {
    let own = xdg_base("XDG_DATA_HOME", ".local/share");
    let system = std::env::var_os("XDG_DATA_DIRS").filter(|it| !it.is_empty());
    let system = system.unwrap_or_else(|| "/usr/local/share:/usr/share".into());
    let flatpak = own.iter().map(PathBuf::as_path).chain([Path::new("/var/lib")]);
    let flatpak = flatpak.map(|base| base.join("flatpak/exports/share"));
    let mut seen = HashSet::new();
    let all = own.iter().cloned().chain(std::env::split_paths(&system)).chain(flatpak);
    all.filter(|folder| folder.is_absolute() && seen.insert(folder.clone())).collect()
}

/// Each folder that holds entries or may come to, with what it puts before their ids.
pub fn entry_folders() -> Vec<(PathBuf, String)> {
    fn add(folder: PathBuf, prefix: String, depth: usize, found: &mut Vec<(PathBuf, String)>) {
        found.push((folder.clone(), prefix.clone()));
        for child in folder.read_dir().into_iter().flatten().flatten() {
            if depth < DEEPEST_FOLDER && child.path().is_dir() {
                add(
                    child.path(),
                    format!("{prefix}{}-", child.file_name().display()),
                    depth + 1,
                    found,
                );
            }
        }
    }
    let mut found = Vec::new();
    for data in data_folders() {
        add(data.join("applications"), String::new(), 0, &mut found);
    }
    found
}

/// Every app, by name. A broken entry is left out.
pub fn all() -> Vec<App> {
    let (locale, mut seen, mut apps) = (Locale::of_user(), HashSet::new(), Vec::new());
    for (folder, prefix) in entry_folders() {
        for file in folder.read_dir().into_iter().flatten().flatten() {
            let name = file.file_name();
            let Some(stem) = name.to_str().and_then(|it| it.strip_suffix(".desktop")) else {
                continue;
            };
            let (id, path) = (format!("{prefix}{stem}"), file.path());
            if seen.insert(id.clone()) {
                match KeyFile::source(&path).and_then(|it| App::new(id, &it, &path, &locale)) {
                    Ok(app) => apps.push(app),
                    Err(error) => tracing::debug!("{} is left out: {error:#}", path.display()),
                }
            }
        }
    }
    apps.sort_by_cached_key(|app| (folded(&app.name), app.id.clone()));
    apps
}

/// In lower case and without accents, for sorting and searching.
pub fn folded(text: &str) -> String {
    let mut plain = String::new();
    let letters = text.nfkd().filter(|letter| canonical_combining_class(*letter) == 0);
    for letter in letters.flat_map(char::to_lowercase) {
        // Such as ł and đ, whose strokes are no accents to Unicode.
        let is_latin = matches!(letter, '\u{c0}'..='\u{2af}' | '\u{1e00}'..='\u{1eff}');
        match deunicode::deunicode_char(letter).filter(|_| is_latin) {
            Some(letters) => plain.push_str(letters),
            None => plain.push(letter),
        }
    }
    plain
}

impl App {
    fn new(id: String, source: &str, path: &Path, locale: &Locale) -> Result<Self> {
        let entry = &KeyFile::parse(source, "Desktop Entry");
        ensure!(entry.text("Type").as_deref() == Some("Application"), "it is no application");
        ensure!(!entry.is_true("Hidden"), "it is hidden");
        let name_of = |group: &KeyFile| {
            Some(group.translated("Name", locale)?.chars().take(LONGEST_NAME).collect::<String>())
        };
        let name = name_of(entry).context("it has no name")?;
        let icon = entry.translated("Icon", locale).unwrap_or_default();
        let command_of = |group: &KeyFile| {
            let line = group.text("Exec").context("it has no command")?;
            exec::arguments(&line, &name, &icon, &path.to_string_lossy())
        };
        let own_command = command_of(entry)?;
        let aliases = owner::aliases(&id, entry, &own_command);
        let terminal = match entry.is_true("Terminal") {
            true => {
                TERMINALS.iter().find(|it| is_installed(it[0])).context("it needs a terminal")?
            }
            false => &[][..],
        };
        let in_terminal =
            |command| terminal.iter().map(|word| (*word).to_owned()).chain(command).collect();
        let action_ids = entry.text("Actions").unwrap_or_default();
        let action_ids = action_ids.split(';').filter(|id| !id.is_empty()).take(MOST_ACTIONS);
        let actions = action_ids.clone().filter_map(|id| {
            let group = KeyFile::parse(source, &format!("Desktop Action {id}"));
            Some(AppAction {
                name: name_of(&group)?,
                command: in_terminal(command_of(&group).ok()?),
            })
        });
        let actions = actions.collect();
        let is_for_new_window =
            |id: &str| id.replace(['-', '_'], "").eq_ignore_ascii_case("newwindow");
        let opens_more_windows = !action_ids.clone().any(is_for_new_window)
            && !["SingleMainWindow", "X-GNOME-SingleWindow"].iter().any(|key| entry.is_true(key));
        let desktops = std::env::var("XDG_CURRENT_DESKTOP").unwrap_or_else(|_| "upright".into());
        let names_us =
            |list: String| list.split(';').any(|it| desktops.split(':').any(|us| us == it));
        let is_listed = !entry.is_true("NoDisplay")
            && entry.text("OnlyShowIn").is_none_or(names_us)
            && !entry.text("NotShowIn").is_some_and(names_us)
            && entry.text("TryExec").is_none_or(|program| is_installed(&program));
        let keywords = ["Name", "GenericName", "Keywords"]
            .into_iter()
            .flat_map(|key| [entry.text(key), entry.translated(key, locale)]);
        let keywords: Vec<_> = keywords.flatten().collect();
        Ok(Self {
            id,
            name,
            icon,
            keywords: folded(&keywords.join(" ")),
            command: in_terminal(own_command),
            directory: entry.text("Path"),
            window_class: entry.text("StartupWMClass"),
            aliases,
            is_listed,
            actions,
            opens_more_windows,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn app(lines: &str, locale: &str) -> Result<App> {
        let text = format!("# note\n[Desktop Entry]\nType=Application\n{lines}\n[Other]\nName=No");
        App::new("id".into(), &text, Path::new("/id.desktop"), &Locale::parse(locale))
    }

    #[test]
    fn the_closest_translation_is_taken() {
        let lines = "Exec=x\nName = Files\nName[sr]=A\nName[sr@latin]=B\nName[sr_ME]=C\\sD";
        for (locale, name) in [
            ("C", "Files"),
            ("sr_RS.UTF-8", "A"),
            ("sr_RS.UTF-8@latin", "B"),
            ("sr_ME@latin", "C D"),
        ] {
            assert_eq!(app(lines, locale).unwrap().name, name);
        }
    }

    #[test]
    fn only_what_can_run_here_is_listed() {
        let is_listed =
            |line| app(&format!("Name=A\nExec=x\n{line}"), "C").is_ok_and(|it| it.is_listed);
        assert!(
            is_listed("TryExec=sh")
                && is_listed("TryExec=/bin/sh")
                && is_listed("NotShowIn=Other;")
        );
        for line in ["Hidden=true", "NoDisplay=true", "OnlyShowIn=Other;", "TryExec=/no/such"] {
            assert!(!is_listed(line), "{line}");
        }
        assert!(app("Name=A", "C").is_err() && app("Exec=x", "C").is_err());
    }

    #[test]
    fn only_the_actions_that_are_listed_and_whole_are_offered() {
        let groups = "[Desktop Action new-window]\nName=New\nName[de]=Neu\nExec=x -n %u\n\
            [Desktop Action idle]\nName=Idle\n[Desktop Action unlisted]\nName=No\nExec=y";
        let own =
            app(&format!("Name=A\nExec=x\nActions=idle;new-window;gone;\n{groups}"), "de").unwrap();
        assert_eq!(
            own.actions,
            [AppAction { name: "Neu".into(), command: vec!["x".into(), "-n".into()] }]
        );
        let opens_more =
            |line| app(&format!("Name=A\nExec=x\n{line}"), "C").unwrap().opens_more_windows;
        assert_eq!(
            [own.opens_more_windows, opens_more(""), opens_more("SingleMainWindow=true")],
            [false, true, false]
        );
    }

    #[test]
    fn plain_letters_find_any_latin_name_and_other_scripts_stay() {
        let names = "İndirilenler Fotoğraflar Đồng hồ Přehrávač Preferințe Me\u{301}téo Værktøj Straße Ёж 文件";
        let plain =
            "indirilenler fotograflar dong ho prehravac preferinte meteo vaerktoj strasse еж 文件";
        assert_eq!(folded(names), plain);
    }
}
