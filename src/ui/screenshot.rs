//! Saves a captured output as a PNG, upright.

use super::services::pictures::pictures_folder;
use crate::client::clock;
use crate::rotation::Rotation;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

/// XRGB8888 pixels as the panel has them.
pub struct Capture {
    pub bytes: Vec<u8>,
    pub size: (usize, usize),
    pub rotation: Rotation,
}

impl Capture {
    /// Returns where. It takes long enough to need a thread.
    pub fn save(&self) -> Result<PathBuf> {
        let folder = pictures_folder().context("there is no home folder")?.join("Screenshots");
        std::fs::create_dir_all(&folder)?;
        let png = self.encode()?;
        let (path, mut file) = create_new(&folder)?;
        if let Err(error) = file.write_all(&png).and_then(|()| file.sync_all()) {
            let _ = std::fs::remove_file(path);
            return Err(error.into());
        }
        Ok(path)
    }

    fn encode(&self) -> Result<Vec<u8>> {
        let (across, down) = self.size;
        let (width, height) = if self.rotation.is_sideways() { (down, across) } else { self.size };
        let upright = (0..width * height).flat_map(|index| {
            let middle = |at: usize, length: usize| (at as f64 + 0.5) / length as f64;
            let (x, y) = self
                .rotation
                .to_panel((middle(index % width, width), middle(index / width, height)));
            let pixel = &self.bytes
                [((y * down as f64) as usize * across + (x * across as f64) as usize) * 4..];
            [pixel[2], pixel[1], pixel[0]]
        });
        let mut png = Vec::new();
        let mut encoder = png::Encoder::new(&mut png, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&upright.collect::<Vec<_>>())?;
        writer.finish()?;
        Ok(png)
    }
}

/// Named by the time, and numbered if there is one of that second already.
fn create_new(folder: &Path) -> Result<(PathBuf, File)> {
    let time = clock::formatted(c"%Y-%m-%d %H-%M-%S");
    let (mut path, mut number) = (folder.join(format!("{time}.png")), 1);
    loop {
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            created => return Ok((path, created?)),
        }
        path = folder.join(format!("{time} ({number}).png"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The home and the limit on files belong to a process, so the test runs itself in another.
    #[test]
    fn a_failed_write_leaves_no_file() {
        if std::env::var_os("FILES_ARE_LIMITED").is_some() {
            let capture = Capture { bytes: vec![0; 4], size: (1, 1), rotation: Rotation::Normal };
            let error: std::io::Error = capture.save().unwrap_err().downcast().unwrap();
            return assert_eq!(error.kind(), ErrorKind::FileTooLarge);
        }
        let home = tempfile::tempdir().unwrap();
        let run = std::process::Command::new("sh")
            .args(["-c", "trap '' XFSZ; exec prlimit --fsize=20 \"$0\" a_failed_write_leaves_no"])
            .arg(std::env::current_exe().unwrap())
            .env("FILES_ARE_LIMITED", "1")
            .env("HOME", home.path())
            .env_remove("XDG_CONFIG_HOME")
            .output()
            .unwrap();
        assert!(run.status.success(), "{run:?}");
        assert_eq!(home.path().join("Pictures/Screenshots").read_dir().unwrap().count(), 0);
    }
}
