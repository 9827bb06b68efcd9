//! What a call of `Notify` says, cut down to what is kept. No markup is declared, so text is text.

use super::inbox::{Emblem, Notification};
use crate::artwork::Picture;
use crate::artwork::text::as_name;
use crate::bus::variant::{Fields, RawImage, Texts, Variant};
use crate::client::clock;
use crate::toolkit::Image;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::time::Duration;
use tiny_skia::{ColorU8, Pixmap};

/// In letters.
const LONGEST_NAME: usize = 60;
const LONGEST_SUMMARY: usize = 200;
const LONGEST_BODY: usize = 500;
/// In bytes, of an action's key, an icon's name or a path.
const LONGEST_KEY: usize = 1024;
const MOST_ACTIONS: usize = 4;
const IMAGE_SIDE: usize = 80;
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
        Notification {
            id: self.replaces_id,
            app: line(hints.text("desktop-entry").unwrap_or(self.app_name), LONGEST_SUMMARY),
            app_name: line(self.app_name, LONGEST_NAME),
            connection: self.connection.into(),
            emblem: self.emblem(),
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

    /// In the specification's order, for a server that shows one picture.
    fn emblem(&self) -> Option<Emblem> {
        let sent = |name| match self.hints.get(name)? {
            Variant::Image(raw) => Some(Emblem::Image(Image::Pixels(Picture::new(reduced(*raw)?)))),
            _ => None,
        };
        let linked = |name| named(self.hints.text(name)?);
        (sent("image-data").or_else(|| sent("image_data")))
            .or_else(|| linked("image-path").or_else(|| linked("image_path")))
            .or_else(|| named(self.app_icon))
            .or_else(|| sent("icon_data"))
    }
}

fn line(text: &str, most_letters: usize) -> String {
    as_name(&text.chars().take(most_letters).collect::<String>())
}

/// An icon's name, a path or a `file://` URI. Nothing is fetched.
fn named(text: &str) -> Option<Emblem> {
    let file = |path: OsString| Some(Emblem::Image(Image::File(path.into())));
    match text.strip_prefix("file://") {
        _ if text.is_empty() || text.len() > LONGEST_KEY => None,
        Some(path) if path.starts_with('/') => {
            file(OsString::from_vec(percent_encoding::percent_decode_str(path).collect()))
        }
        _ if text.starts_with('/') => file(text.into()),
        _ => (!text.contains('/')).then(|| Emblem::Icon(text.into())),
    }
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
    fn only_local_files_and_plain_names_are_pictures() {
        let file = |path: &str| Some(Emblem::Image(Image::File(path.into())));
        assert_eq!(
            [named("file:///a%20b.png"), named("/a%20b")],
            [file("/a b.png"), file("/a%20b")]
        );
        assert_eq!(named("mail-unread"), Some(Emblem::Icon("mail-unread".into())));
        assert_eq!(
            ["", "../a", "https://a.example/b", "file://host/a"].map(named),
            [const { None }; 4]
        );
    }
}
