//! Finds an icon's files, as the Icon Theme Specification lays them out.

use crate::apps::{KeyFile, data_folders};
use crate::util::store::xdg_base;
use std::path::{Path, PathBuf};

const USUAL_THEME: &str = "Adwaita";
const LAST_THEME: &str = "hicolor";
const MOST_THEMES: usize = 16;

pub struct Themes {
    /// The folders of the user's theme, then those of each that it falls back on.
    themes: Vec<Vec<Folder>>,
    /// Where icons lie outside any theme.
    loose: Vec<PathBuf>,
}

struct Folder {
    path: PathBuf,
    /// In pixels; `None` if it is scalable.
    size: Option<u32>,
}

impl Folder {
    /// Lowest for an exact fit, then what scales, then larger pictures, and last smaller ones.
    fn misfit(&self, wanted: u32) -> (u8, u32) {
        match self.size {
            Some(size) if size == wanted => (0, 0),
            None => (1, 0),
            Some(size) if size > wanted => (2, size - wanted),
            Some(size) => (3, wanted - size),
        }
    }
}

impl Themes {
    pub fn installed() -> Self {
        let data = data_folders();
        let legacy = std::env::home_dir().map(|home| home.join(".icons"));
        let bases: Vec<_> =
            legacy.into_iter().chain(data.iter().map(|it| it.join("icons"))).collect();
        let mut names: Vec<_> = chosen_theme().into_iter().chain([USUAL_THEME.into()]).collect();
        let mut index = 0;
        while index < names.len().min(MOST_THEMES) {
            let mut parents = parents_of(&names[index], &bases);
            parents.retain(|parent| !names.contains(parent) && parent != LAST_THEME);
            index += 1;
            names.splice(index..index, parents);
        }
        names.push(LAST_THEME.into());
        let folders = |name| bases.iter().flat_map(|base| folders_of(&base.join(name))).collect();
        let themes = names.iter().map(folders).collect();
        let loose = bases.iter().cloned().chain(data.iter().map(|it| it.join("pixmaps"))).collect();
        Self { themes, loose }
    }

    /// The files that may hold the icon, best first.
    pub fn files(&self, name: &str, size: u16) -> Box<dyn Iterator<Item = PathBuf> + '_> {
        if name.starts_with('/') {
            return Box::new(std::iter::once(name.into()));
        }
        let has_ending = |(_, ending): &(&str, &str)| ["png", "svg", "xpm"].contains(ending);
        let stem =
            name.rsplit_once('.').filter(has_ending).map_or(name, |(stem, _)| stem).to_owned();
        let themed = self.themes.iter().flat_map(move |folders| {
            let mut folders: Vec<_> = folders.iter().collect();
            folders.sort_by_key(|folder| folder.misfit(size.into()));
            folders.into_iter().map(|folder| &folder.path)
        });
        Box::new(themed.chain(&self.loose).flat_map(move |folder| {
            ["svg", "png"].map(|ending| folder.join(format!("{stem}.{ending}")))
        }))
    }
}

/// GTK's setting, which is where desktops' tools put the choice.
fn chosen_theme() -> Option<String> {
    let settings = xdg_base("XDG_CONFIG_HOME", ".config")?.join("gtk-3.0/settings.ini");
    KeyFile::read(&settings, "Settings").ok()?.text("gtk-icon-theme-name")
}

fn parents_of(theme: &str, bases: &[PathBuf]) -> Vec<String> {
    let index = |base: &PathBuf| KeyFile::read(&base.join(theme).join("index.theme"), "Icon Theme");
    let parents = bases.iter().find_map(|base| index(base).ok()?.text("Inherits"));
    parents.iter().flat_map(|it| it.split(',')).map(|name| name.trim().to_owned()).collect()
}

/// Sizes are read from the folders' names, since Flatpak's and the user's copies have no index.
fn folders_of(theme: &Path) -> Vec<Folder> {
    let children =
        |path: &Path| path.read_dir().into_iter().flatten().flatten().map(|it| it.path());
    let paths = children(theme).flat_map(|outer| children(&outer).collect::<Vec<_>>());
    let filled = paths.filter(|path| children(path).next().is_some());
    let sized = |path: PathBuf| {
        let size = path.iter().rev().take(2).find_map(|name| size_in(name.to_str()?));
        Folder { path, size }
    };
    filled.map(sized).collect()
}

/// Reads `48`, `48x48` and `48x48@2x`.
fn size_in(name: &str) -> Option<u32> {
    let (size, scale) = name.split_once('@').unwrap_or((name, "1"));
    let number = |text: &str| text.split('x').next()?.parse::<u32>().ok();
    number(size)?.checked_mul(number(scale)?)
}
