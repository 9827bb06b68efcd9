//! What a call of `Notify` says, cut down to what is kept. No markup is declared, so text is text.

use super::inbox::{Emblem, Notification};
use crate::artwork::Picture;
use crate::artwork::text::as_name;
use crate::bus::variant::{Fields, RawImage, Texts, Variant};
use crate::client::clock;
use percent_encoding::percent_decode_str;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::time::Duration;
use tiny_skia::{ColorU8, Pixmap};

/// In letters.
const LONGEST_NAME: usize = 60;
const LONGEST_SUMMARY: usize = 200;
const LONGEST_BODY: usize = 500;
/// In bytes, of an action's key, an icon's name or a path.
const LONGEST_KEY: usize = 1024;
const MOST_ACTIONS: usize = 4;
pub const IMAGE_SIDE: usize = 80;
/// So many of the sent pixels along each axis make one that is kept.
const SAMPLES: usize = 4;
const CRITICAL: i64 = 2;

pub struct Request<'a> {
    pub connection: &'a str,
    pub app_name: &'a str,
    pub replaces_id: u32,
    pub app_icon: &'a str,
    pub summary: &'a str,
    pub body: &'a str,
    pub actions: Texts<'a>,
    pub hints: Fields<'a>,
    pub expire_timeout: i32,
}

impl Request<'_> {
    pub fn notification(&self) -> Notification {
        let (hints, pairs) = (&self.hints, self.actions.0.as_chunks::<2>().0);
        let buttons = pairs.iter().filter(|[key, _]| *key != "default" && key.len() <= LONGEST_KEY);
        let buttons = buttons.map(|[key, label]| ((*key).into(), line(label, LONGEST_NAME)));
        let body: String = self.body.chars().take(LONGEST_BODY).collect();
        let body: Vec<_> = body.lines().map(as_name).filter(|line| !line.is_empty()).collect();
        let (file, emblem) = self.pictures();
        Notification {
            id: self.replaces_id,
            app: line(hints.text("desktop-entry").unwrap_or(self.app_name), LONGEST_SUMMARY),
            app_name: line(self.app_name, LONGEST_NAME),
            connection: self.connection.into(),
            emblem,
            file,
            summary: line(self.summary, LONGEST_SUMMARY),
            body: body.join("\n"),
            actions: buttons.filter(|(_, label)| !label.is_empty()).take(MOST_ACTIONS).collect(),
            has_default_action: pairs.iter().any(|[key, _]| *key == "default"),
            is_critical: hints.number("urgency") == Some(CRITICAL),
            is_transient: hints.is_true("transient"),
            is_resident: hints.is_true("resident"),
            // With -1 it is ours to choose, and it stays, as with 0.
            timeout: u64::try_from(self.expire_timeout)
                .ok()
                .filter(|it| *it > 0)
                .map(Duration::from_millis),
            time: clock::time(),
        }
    }

    /// In the specification's order, for a server that shows one: a file to try first, if that is
    /// the best, and the best that is no file.
    fn pictures(&self) -> (Option<PathBuf>, Option<Emblem>) {
        let sent = |name| match self.hints.get(name)? {
            Variant::Image(raw) => Some(Emblem::Picture(Picture::new(reduced(*raw)?))),
            _ => None,
        };
        if let Some(emblem) = sent("image-data").or_else(|| sent("image_data")) {
            return (None, Some(emblem));
        }
        let linked = self.hints.text("image-path").or(self.hints.text("image_path"));
        let links = [linked.unwrap_or_default(), self.app_icon];
        let links = links.into_iter().filter(|it| (1..=LONGEST_KEY).contains(&it.len()));
        let is_name = |link: &&str| !link.contains('/');
        let file = links.clone().take_while(|link| !is_name(link)).find_map(path_of);
        let icon = links.clone().find(is_name).map(|name| Emblem::Icon(name.into()));
        (file, icon.or_else(|| sent("icon_data")))
    }
}

fn line(text: &str, most_letters: usize) -> String {
    as_name(&text.chars().take(most_letters).collect::<String>())
}

/// Of a path or a `file://` URI. Nothing is fetched.
fn path_of(link: &str) -> Option<PathBuf> {
    let path: PathBuf = match link.strip_prefix("file://") {
        Some(path) => OsString::from_vec(percent_decode_str(path).collect()).into(),
        None => link.into(),
    };
    path.is_absolute().then_some(path)
}

/// Its middle square. The work is the same whatever its size.
fn reduced((width, height, stride, has_alpha, bits, channels, bytes): RawImage) -> Option<Pixmap> {
    let [width, height, stride] =
        [width, height, stride].map(|it| usize::try_from(it).unwrap_or(0));
    let depth = if has_alpha { 4 } else { 3 };
    // The last row need not be padded.
    let length =
        stride.checked_mul(height.checked_sub(1)?)?.checked_add(width.checked_mul(depth)?)?;
    if bits != 8 || channels != depth as i32 || stride < width * depth || bytes.len() < length {
        return None;
    }
    let square = width.min(height);
    let side = square.min(IMAGE_SIDE);
    let mut pixmap = Pixmap::new(side as u32, side as u32)?;
    let source = |at: usize, sample: usize, length: usize| {
        (length - square) / 2 + (at * SAMPLES + sample) * square / (side * SAMPLES)
    };
    for (index, pixel) in pixmap.data_mut().as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let mut sum = [0; 4];
        for sample in 0..SAMPLES * SAMPLES {
            let x = source(index % side, sample % SAMPLES, width);
            let sent =
                &bytes[source(index / side, sample / SAMPLES, height) * stride + x * depth..];
            let alpha = if has_alpha { sent[3] } else { 255 };
            let colour = ColorU8::from_rgba(sent[0], sent[1], sent[2], alpha).premultiply();
            let levels = [colour.red(), colour.green(), colour.blue(), alpha];
            sum = std::array::from_fn(|channel| sum[channel] + usize::from(levels[channel]));
        }
        *pixel = sum.map(|sum| (sum / (SAMPLES * SAMPLES)) as u8);
    }
    Some(pixmap)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_image_whose_numbers_do_not_fit_its_bytes_is_left_out() {
        let bytes = [9; 14];
        assert_eq!(
            reduced((2, 2, 8, false, 8, 3, &bytes)).unwrap().data(),
            [9, 9, 9, 255].repeat(4)
        );
        for (width, height, stride, has_alpha, bits, channels) in [
            (2, 2, 9, false, 8, 3),
            (2, 2, 5, false, 8, 3),
            (2, 2, 8, true, 8, 3),
            (2, 2, 8, false, 16, 3),
            (0, 2, 8, false, 8, 3),
            (2, 0, 8, false, 8, 3),
            (-2, -2, -8, false, 8, 3),
            (i32::MAX, i32::MAX, i32::MAX, true, 8, 4),
        ] {
            assert!(reduced((width, height, stride, has_alpha, bits, channels, &bytes)).is_none());
        }
    }

    #[test]
    fn only_local_files_are_read() {
        assert_eq!(
            ["file:///a%20b.png", "/a%20b"].map(path_of),
            ["/a b.png", "/a%20b"].map(|it| Some(it.into()))
        );
        assert_eq!(
            ["../a", "https://a.example/b", "file://host/a"].map(path_of),
            [None, None, None]
        );
    }
}
