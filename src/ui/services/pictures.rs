//! The picture files that could be a wallpaper. It reads folders, so it is for threads.

use crate::apps::{data_folders, read_regular_file};
use crate::util::store::xdg_base;
use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Of the user's own, and again of the system's.
const MOST_PICTURES: usize = 60;
/// Of each place's files and folders.
const MOST_LOOKED_AT: usize = 5000;
const DEEPEST_FOLDER: usize = 3;
const ENDINGS: [&str; 5] = ["jpg", "jpeg", "png", "webp", "svg"];

/// The user's newest, and then those that are installed as backgrounds.
pub fn wallpapers() -> Vec<PathBuf> {
    let mut own: Vec<_> = pictures_folder().iter().flat_map(|folder| found_in(folder)).collect();
    own.sort_by_cached_key(|path| Reverse(path.metadata().and_then(|it| it.modified()).ok()));
    let folders = data_folders()
        .into_iter()
        .flat_map(|it| ["backgrounds", "wallpapers"].map(|name| it.join(name)));
    let mut installed: Vec<_> = folders.flat_map(|folder| found_in(&folder)).collect();
    installed.sort();
    // KDE's packages have a file for each size of screen.
    let mut packages = HashSet::new();
    installed.retain(|path| {
        let sizes = path.parent().filter(|folder| folder.ends_with("contents/images"));
        sizes.is_none_or(|folder| packages.insert(folder.to_owned()))
    });
    [own, installed].into_iter().flat_map(|paths| paths.into_iter().take(MOST_PICTURES)).collect()
}

fn found_in(top: &Path) -> Vec<PathBuf> {
    let (mut folders, mut found, mut looked_at) = (vec![(top.to_owned(), 0)], Vec::new(), 0);
    while let Some((folder, depth)) = folders.pop() {
        for entry in
            folder.read_dir().into_iter().flatten().flatten().take(MOST_LOOKED_AT - looked_at)
        {
            looked_at += 1;
            let path = entry.path();
            // The config cannot name a path that is no text.
            let Some(name) = path.to_str().and_then(|it| it.rsplit('/').next()) else { continue };
            let ending = path.extension().unwrap_or_default();
            if name.starts_with('.') || name.to_lowercase().starts_with("screenshot") {
                continue;
            } else if ENDINGS.iter().any(|it| ending.eq_ignore_ascii_case(it)) {
                found.push(path);
            } else if depth < DEEPEST_FOLDER && path.is_dir() {
                folders.push((path, depth + 1));
            }
        }
    }
    found
}

/// As xdg-user-dirs has it, since its name is translated.
pub fn pictures_folder() -> Option<PathBuf> {
    let (home, settings) = (std::env::home_dir()?, xdg_base("XDG_CONFIG_HOME", ".config")?);
    let settings = read_regular_file(&settings.join("user-dirs.dirs"), 1 << 16).unwrap_or_default();
    let settings = String::from_utf8_lossy(&settings);
    let chosen = settings.lines().find_map(|line| line.strip_prefix("XDG_PICTURES_DIR="));
    let chosen = chosen.unwrap_or("Pictures").trim_matches('"');
    Some(
        home.join(chosen.strip_prefix("$HOME").map_or(chosen, |rest| rest.trim_start_matches('/'))),
    )
}
