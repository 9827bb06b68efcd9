//! A wallpaper, ready for a panel either way up.
//!
//! Its pixels stay in a file in the cache folder. So a login and the lock screen need not decode
//! it again, and the kernel can drop them while an app covers it.

use super::cache::Cached;
use super::icons::{Decoder, Photo, Request};
use crate::util::store;
use anyhow::{Context, Result};
use rustix::fs::{MemfdFlags, memfd_create};
use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::Path;
use std::sync::Arc;

/// A file for each size of display.
const MOST_FILES: usize = 4;

/// It is equal only to itself.
#[derive(Debug, Clone)]
pub struct Wallpaper {
    /// `wl_shm`'s XRGB8888: the picture at `size`, and then the one for a quarter turn.
    file: Arc<File>,
    size: (usize, usize),
}

impl Wallpaper {
    /// It waits for the disk and the decoder.
    pub(super) fn load(photo: &Photo) -> Result<Self> {
        let size = (usize::from(photo.size.0), usize::from(photo.size.1));
        let source = fs::metadata(&photo.path)?;
        let version = (&photo.path, source.len(), source.mtime(), source.mtime_nsec());
        let stamp =
            format!("{:016x}", BuildHasherDefault::<DefaultHasher>::default().hash_one(version));
        let folder = store::xdg_folder("XDG_CACHE_HOME", ".cache").map(|it| it.join("wallpaper"));
        let path = folder.map(|folder| folder.join(format!("{stamp}-{}x{}", size.0, size.1)));
        // Reading it through also brings it into memory, where painting would wait for that.
        let is_whole = |mut file: &File| {
            std::io::copy(&mut file, &mut std::io::sink())
                .is_ok_and(|it| it as usize == 8 * size.0 * size.1)
        };
        if let Some(file) =
            path.as_ref().and_then(|it| File::open(it).ok()).filter(|it| is_whole(it))
        {
            return Ok(Self { file: Arc::new(file), size });
        }
        let pixels = decode(photo).context("it is no picture that can be decoded")?;
        let saved =
            path.context("there is no cache folder").and_then(|it| save(&it, &stamp, &pixels));
        let file = saved.or_else(|error| {
            tracing::info!("the wallpaper is kept in memory: {error:#}");
            let mut file = File::from(memfd_create("upright-wallpaper", MemfdFlags::CLOEXEC)?);
            file.write_all(&pixels)?;
            anyhow::Ok(file)
        })?;
        Ok(Self { file: Arc::new(file), size })
    }

    /// Fills `row` from `(x, y)` on, of the picture whose width is nearest to `width`. Beyond its
    /// edges, which rounding can reach, they are repeated.
    pub fn read_row(&self, width: usize, (x, y): (usize, usize), row: &mut [[u8; 4]]) {
        let (first, second) = self.size;
        let (start, across, down) = if first.abs_diff(width) <= second.abs_diff(width) {
            (0, first, second)
        } else {
            (first * second, second, first)
        };
        let (x, y) = (x.min(across - 1), y.min(down - 1));
        let (inside, beyond) = row.split_at_mut(row.len().min(across - x));
        let offset = 4 * (start + y * across + x) as u64;
        if self.file.read_exact_at(inside.as_flattened_mut(), offset).is_err() {
            inside.fill([0, 0, 0, 255]);
        }
        beyond.fill(inside.last().copied().unwrap_or_default());
    }
}

fn decode(photo: &Photo) -> Option<Vec<u8>> {
    let (mut decoder, mut pixels) = (Decoder::default(), Vec::new());
    for size in [photo.size, (photo.size.1, photo.size.0)] {
        let mut bytes = decoder.decode(&Request::Photo(Photo { size, ..photo.clone() }))?.take();
        // What is translucent lies on black.
        for pixel in bytes.as_chunks_mut::<4>().0 {
            *pixel = [pixel[2], pixel[1], pixel[0], 255];
        }
        pixels.append(&mut bytes);
    }
    Some(pixels)
}

/// Also removes the files of other wallpapers, and the oldest of this one.
fn save(path: &Path, stamp: &str, pixels: &[u8]) -> Result<File> {
    let folder = path.parent().context("no folder")?;
    fs::create_dir_all(folder)?;
    let is_ours = |file: &fs::DirEntry| file.file_name().to_string_lossy().starts_with(stamp);
    let (mut ours, others): (Vec<_>, Vec<_>) = folder.read_dir()?.flatten().partition(is_ours);
    ours.sort_by_cached_key(|file| std::cmp::Reverse(file.metadata().map(|it| it.mtime()).ok()));
    for old in ours.iter().skip(MOST_FILES - 1).chain(&others) {
        let _ = fs::remove_file(old.path());
    }
    let mut file = tempfile::NamedTempFile::with_prefix_in(stamp, folder)?;
    file.write_all(pixels)?;
    file.as_file().sync_all()?;
    Ok(file.persist(path)?)
}

impl PartialEq for Wallpaper {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.file, &other.file)
    }
}

impl Eq for Wallpaper {}

impl Hash for Wallpaper {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        Arc::as_ptr(&self.file).hash(hasher);
    }
}

impl Cached for Wallpaper {
    fn spare_bytes(&self) -> Option<usize> {
        (Arc::strong_count(&self.file) == 1).then_some(8 * self.size.0 * self.size.1)
    }
}
