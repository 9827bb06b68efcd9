//! The home's wallpaper.

use super::rig::*;
use crate::support::*;
use image::codecs::jpeg::JpegEncoder;
use image::{ImageEncoder, RgbImage};

const LIGHT: Rgb = [240, 200, 0];
const DARK: Rgb = [160, 0, 0];

impl Files {
    /// Returns its path.
    pub fn picture(
        &self,
        name: &str,
        size: (u32, u32),
        colour: impl Fn(u32, u32) -> Rgb,
    ) -> String {
        self.write(name, "");
        RgbImage::from_fn(size.0, size.1, |x, y| colour(x, y).into())
            .save(self.0.path(name))
            .unwrap();
        self.0.path(name).display().to_string()
    }
}

/// Whether all between the words and the bottom is squares of one pixel, which any scaling would blur.
fn is_sharp(seen: &Picture) -> bool {
    let is_right =
        |x, y| [LIGHT, DARK].contains(&seen.at(x, y)) && seen.at(x, y) != seen.at(x, y - 1);
    (260..seen.height).all(|y| (0..seen.width).all(|x| is_right(x, y)))
}

#[test]
fn it_covers_the_home_and_is_sharp_in_every_frame_of_a_turn() {
    let files = Files::new();
    let path =
        files.picture("a.png", (560, 560), |x, y| if (x + y) % 2 == 0 { LIGHT } else { DARK });
    let ui =
        Ui::start_in(World::sized(SIZE.0, SIZE.1, "rotation.animation = 'jump-cut'"), files, &[]);
    ui.world.msg(&format!("set appearance.wallpaper {path}"));
    ui.see("the wallpaper", is_sharp);
    // Nothing is decoded again for a turn.
    std::fs::remove_file(path).unwrap();
    for (old, new) in [(0, 1), (1, 3), (3, 0)] {
        ui.world.msg(&format!("rotate {}", 90 * new));
        crate::support::session::wait_for("the turn", || {
            let is_over = ui.world.status("phase") == "idle";
            ui.world.ms(17);
            let panel = ui.world.panel();
            assert!(
                is_sharp(&panel.turned(new)) || !is_over && is_sharp(&panel.turned(old)),
                "{panel:?}"
            );
            is_over
        });
        assert_eq!(ui.world.last_turn()["late_clients"], json!([]));
    }
}

#[test]
fn a_cameras_picture_stands_upright_and_a_new_file_beats_the_cache() {
    let files = Files::new();
    // Exif's orientation 6: its left edge is the top.
    let exif = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let picture = RgbImage::from_fn(2400, 2000, |x, _| if x < 1200 { RED } else { BLUE }.into());
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new(&mut bytes);
    encoder.set_exif_metadata(exif.into()).unwrap();
    encoder.write_image(&picture, 2400, 2000, image::ExtendedColorType::Rgb8).unwrap();
    files.write("a.jpg", bytes);
    let set = format!("set appearance.wallpaper {}", files.0.path("a.jpg").display());
    let ui = Ui::start(files);
    ui.world.msg(&set);
    let has = |seen: &Picture, top, bottom| {
        [5, 475].iter().all(|x| near(seen.at(*x, 270), top, 8) && near(seen.at(*x, 290), bottom, 8))
    };
    ui.see("red over blue", |seen| has(seen, RED, BLUE));

    ui.files.picture("a.jpg", (9, 9), |_, _| GREEN);
    let ui = ui.again();
    ui.world.msg(&set);
    ui.see("green", |seen| has(seen, GREEN, GREEN));
    assert_eq!(ui.files.0.path(".cache/upright/wallpaper").read_dir().unwrap().count(), 1);
}

#[test]
fn a_file_that_cannot_be_shown_is_told_and_the_next_shows_even_with_no_cache() {
    let files = Files::new();
    files.write(".cache/upright", "no folder");
    files.write("text.png", "no picture");
    files.0.sh("mkfifo pipe.png");
    // Its header claims 60,000 pixels a side.
    files.picture("bomb.jpg", (8, 8), |_, _| RED);
    let mut bomb = std::fs::read(files.0.path("bomb.jpg")).unwrap();
    let frame = bomb.windows(2).position(|it| it == [0xff, 0xc0]).unwrap();
    bomb[frame + 5..frame + 9].copy_from_slice(&[0xea, 0x60, 0xea, 0x60]);
    files.write("bomb.jpg", bomb);
    let good = files.picture("good.webp", (30, 20), |_, _| GREEN);
    let ui = Ui::start(files);
    for name in ["text.png", "pipe.png", "bomb.jpg", "gone.png"] {
        ui.world.msg(&format!("set appearance.wallpaper {}", ui.files.0.path(name).display()));
        ui.until(name, || ui.accessible("notice").name.ends_with(name));
    }
    ui.world.msg(&format!("set appearance.wallpaper {good}"));
    ui.see("the good one", |seen| seen.at(2, 300) == GREEN);
}
