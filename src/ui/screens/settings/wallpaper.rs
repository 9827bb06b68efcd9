//! The page of pictures to choose the wallpaper from.

use super::super::{Node, pressed};
use super::rows;
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, Grid, SMALL};
use crate::toolkit::{Image, Role, Text, column, row, symbols};
use crate::ui::facts::Facts;
use std::path::Path;

const CELL: f32 = 128.0;
const GAP: f32 = 4.0;
const RADIUS: f32 = 16.0;

pub fn page(facts: &Facts, width: f32, look: Look) -> Node {
    let grid = Grid::new(width, CELL, 4, look);
    let (across, down) = (grid.cell - 2.0 * GAP, (0.7 * grid.cell).round());
    let present = facts.status.wallpaper.as_deref().unwrap_or_default();
    let tile = |face: Node, path: String, name: String| {
        let is_chosen = path == present;
        let tick = is_chosen.then(|| widgets::disc(symbols::TICK, 32.0, Tone::Accent).at(6.0, 6.0));
        let tile =
            row([face.size(across, down).with(tick)]).padding(GAP, GAP).highlight(RADIUS + GAP);
        let tile =
            tile.role(Role::Button, format!("wallpaper:{path}")).name(name).toggled(is_chosen);
        tile.on_press(pressed(move |ui| ui.set("appearance.wallpaper", path.as_str())))
    };
    let none = look.words.get("no-wallpaper");
    let plain = row([Text::new(&none, SMALL).node()]).centre().fill(Tone::Button, RADIUS);
    // The config's may lie anywhere.
    let is_elsewhere =
        !present.is_empty() && !facts.wallpapers.iter().any(|it| it == Path::new(present));
    let paths = facts
        .wallpapers
        .iter()
        .map(|it| it.as_path())
        .chain(is_elsewhere.then(|| Path::new(present)));
    let pictures = paths.map(|path| {
        let name = path.file_stem().unwrap_or_default().display().to_string();
        tile(Node::image(Image::File(path.into()), RADIUS), path.display().to_string(), name)
    });
    let tiles = grid.of([tile(plain, String::new(), none)].into_iter().chain(pictures));
    column([tiles, rows::caption(look.words.get("wallpaper-source"))])
}
