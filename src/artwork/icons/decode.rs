//! The decoder's process: its limits, and icons as squares of pixels.

use super::theme::Themes;
use super::{Icon, IconSource, Request, photo};
use crate::apps::{self, read_regular_file};
use anyhow::Result;
use rustix::process::{Resource, getrlimit, setrlimit};
use rustix::time::{ClockId, clock_gettime};
use std::cell::LazyCell;
use std::io::{BufRead, Write};
use std::path::PathBuf;
use tiny_skia::{FilterQuality, Pixmap, PixmapPaint, Transform};

const MOST_FILE_BYTES: u64 = 16 << 20;
const MOST_MEMORY_BYTES: u64 = 512 << 20;
const MOST_SECONDS_AN_ICON: u64 = 2;
const MOST_SECONDS_A_WALLPAPER: u64 = 15;
/// A photo up to this size is a notification's, and has an icon's time.
const LONGEST_EMBLEM: u16 = 96;
const LONGEST_PNG_SIDE: u32 = 4096;

/// Answers requests on standard input until it ends.
pub fn serve() -> Result<()> {
    limit(Resource::Data, MOST_MEMORY_BYTES)?;
    limit(Resource::Core, 0)?;
    let (themes, apps) = (LazyCell::new(Themes::installed), LazyCell::new(apps::all));
    let mut answers = std::io::stdout().lock();
    for line in std::io::stdin().lock().lines() {
        let decoded = match serde_json::from_str(&line?)? {
            Request::Icon(Icon { source, size }) => {
                let name = match &source {
                    IconSource::Name(name) => name,
                    IconSource::AppId(id) => {
                        apps::owner_of(&apps, id).map_or(id, |app| &apps[app].icon)
                    }
                };
                // A window's id is not ours to open as a path.
                let is_path_from_window =
                    source == IconSource::AppId(name.clone()) && name.contains('/');
                let files = themes.files(name, size).filter(|_| !is_path_from_window);
                allow_seconds(MOST_SECONDS_AN_ICON)?;
                decode_best(files, size.into())
            }
            Request::Photo(photo) => {
                let is_small = photo.size.0.max(photo.size.1) <= LONGEST_EMBLEM;
                allow_seconds(if is_small {
                    MOST_SECONDS_AN_ICON
                } else {
                    MOST_SECONDS_A_WALLPAPER
                })?;
                photo::decode(&photo)
            }
        };
        answers.write_all(&[u8::from(decoded.is_some())])?;
        answers.write_all(decoded.as_ref().map_or(&[], Pixmap::data))?;
        answers.flush()?;
    }
    Ok(())
}

/// Of processor time, from now.
fn allow_seconds(seconds: u64) -> Result<()> {
    limit(Resource::Cpu, clock_gettime(ClockId::ProcessCPUTime).tv_sec as u64 + 1 + seconds)
}

fn limit(resource: Resource, most: u64) -> Result<()> {
    let mut limit = getrlimit(resource);
    limit.current = Some(most.min(limit.maximum.unwrap_or(u64::MAX)));
    Ok(setrlimit(resource, limit)?)
}

/// A photograph inside an SVG is not drawn, so such a file is the last resort.
fn decode_best(files: impl Iterator<Item = PathBuf>, size: u32) -> Option<Pixmap> {
    let mut last_resort = None;
    for bytes in files.filter_map(|file| read_regular_file(&file, MOST_FILE_BYTES).ok()) {
        if str::from_utf8(&bytes).is_ok_and(|svg| svg.contains("<image")) {
            last_resort.get_or_insert(bytes);
        } else if let Some(pixmap) = decode(&bytes, size) {
            return Some(pixmap);
        }
    }
    decode(&last_resort?, size)
}

fn decode(bytes: &[u8], size: u32) -> Option<Pixmap> {
    let mut square = Pixmap::new(size, size)?;
    let fit = |width: f32, height: f32| {
        let (side, zoom) = (size as f32, size as f32 / width.max(height));
        let (x, y) = ((side - width * zoom) / 2.0, (side - height * zoom) / 2.0);
        Transform::from_row(zoom, 0.0, 0.0, zoom, x, y)
    };
    let mut png = png::Decoder::new(std::io::Cursor::new(bytes));
    if let Ok(header) = png.read_header_info() {
        let side = Some(header.width.max(header.height)).filter(|it| *it <= LONGEST_PNG_SIDE)?;
        let picture = halved_towards(Pixmap::decode_png(bytes).ok()?, size as f32 / side as f32);
        let place = fit(picture.width() as f32, picture.height() as f32);
        let paint = PixmapPaint { quality: FilterQuality::Bicubic, ..PixmapPaint::default() };
        square.draw_pixmap(0, 0, picture.as_ref(), &paint, place, None);
    } else {
        let tree = photo::svg(bytes)?;
        resvg::render(&tree, fit(tree.size().width(), tree.size().height()), &mut square.as_mut());
    }
    square.pixels().iter().any(|pixel| pixel.alpha() > 0).then_some(square)
}

/// Halves a picture until less than a halving of `zoom` is left. One larger step would skip pixels.
pub fn halved_towards(mut picture: Pixmap, mut zoom: f32) -> Pixmap {
    let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
    while zoom <= 0.5
        && let Some(mut half) = Pixmap::new(picture.width() / 2, picture.height() / 2)
    {
        half.draw_pixmap(0, 0, picture.as_ref(), &paint, Transform::from_scale(0.5, 0.5), None);
        picture = half;
        zoom *= 2.0;
    }
    picture
}
