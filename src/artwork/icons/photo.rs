//! In the decoder's process: a picture file, cut and scaled to fill a rectangle.

use super::Photo;
use crate::apps::read_regular_file;
use image::imageops::FilterType;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageReader};
use resvg::usvg;
use tiny_skia::{ColorU8, Pixmap, Transform};

const MOST_FILE_BYTES: u64 = 64 << 20;

pub(super) fn decode(Photo { path, size, .. }: &Photo) -> Option<Pixmap> {
    let bytes = read_regular_file(path, MOST_FILE_BYTES).ok()?;
    let mut pixmap = Pixmap::new(size.0.into(), size.1.into())?;
    let reader = ImageReader::new(std::io::Cursor::new(&bytes)).with_guessed_format().ok()?;
    if reader.format().is_none() {
        draw_svg(&svg(&bytes)?, &mut pixmap);
        return Some(pixmap);
    }
    let mut decoder = reader.into_decoder().ok()?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let whole = DynamicImage::from_decoder(decoder).ok()?;
    // A camera's picture is turned last, when it is small.
    let mut picture = match orientation {
        Orientation::Rotate90
        | Orientation::Rotate270
        | Orientation::Rotate90FlipH
        | Orientation::Rotate270FlipH => filling(whole, pixmap.height(), pixmap.width()),
        _ => filling(whole, pixmap.width(), pixmap.height()),
    };
    picture.apply_orientation(orientation);
    let source = picture.into_rgba8();
    for (pixel, &[r, g, b, a]) in pixmap.pixels_mut().iter_mut().zip(source.as_chunks().0) {
        *pixel = ColorU8::from_rgba(r, g, b, a).premultiply();
    }
    Some(pixmap)
}

/// Nothing that it links to is read.
pub(super) fn svg(bytes: &[u8]) -> Option<usvg::Tree> {
    let mut options = usvg::Options::default();
    options.image_href_resolver.resolve_string = Box::new(|_, _| None);
    usvg::Tree::from_data(bytes, &options).ok()
}

fn draw_svg(tree: &usvg::Tree, pixmap: &mut Pixmap) {
    let (width, height) = (pixmap.width() as f32, pixmap.height() as f32);
    let (across, down) = (tree.size().width(), tree.size().height());
    let zoom = (width / across).max(height / down);
    let (x, y) = ((width - across * zoom) / 2.0, (height - down * zoom) / 2.0);
    resvg::render(tree, Transform::from_row(zoom, 0.0, 0.0, zoom, x, y), &mut pixmap.as_mut());
}

/// The middle of `picture`.
fn filling(mut picture: DynamicImage, width: u32, height: u32) -> DynamicImage {
    let (across, down) = (f64::from(picture.width()), f64::from(picture.height()));
    let shrink = (across / f64::from(width)).min(down / f64::from(height));
    // The filter below needs much memory and time for a long step.
    if shrink > 3.0 {
        let twice = |side: f64| (2.0 * side / shrink).ceil() as u32;
        picture = picture.thumbnail_exact(twice(across), twice(down));
        return filling(picture, width, height);
    }
    let [kept_across, kept_down] =
        [width, height].map(|side| (f64::from(side) * shrink).round().max(1.0));
    let (left, top) = ((across - kept_across) / 2.0, (down - kept_down) / 2.0);
    picture = picture.crop_imm(left as u32, top as u32, kept_across as u32, kept_down as u32);
    picture.resize_exact(width, height, FilterType::CatmullRom)
}
