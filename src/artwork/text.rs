//! Shapes text in any script, breaks it into lines, and cuts it short where it does not fit.

use super::shaped::{Line, Shaped, first_to_cut};
use super::{glyphs, halo};
use crate::apps::Locale;
use crate::look::Rgba;
use cosmic_text::skrifa::{FontRef, MetadataProvider};
use cosmic_text::{Attrs, AttrsList, Family, FontSystem, ShapeLine, Shaping, fontdb};
use epaint_default_fonts::UBUNTU_LIGHT;
use std::sync::Arc;
use tiny_skia::Pixmap;

/// The distance between baselines, in ems.
pub const LINE_PITCH: f32 = 1.3;
const MOST_LETTERS: usize = 600;
/// What we call the built-in face, so that no installed one takes its place.
const FAMILY: &str = "upright";
/// Room on every side, in ems, for marks and swashes that reach out of their line.
const OVERHANG: f32 = 0.25;
/// The built-in face is light, and looks thin without this many ems more.
const EXTRA_WEIGHT: f32 = 0.022;

/// Sizes are kept in these parts of a pixel, so that lines break as they did when measured.
const SIZE_STEPS: f32 = 16.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Align {
    Left,
    Centre,
    Right,
}

/// What becomes of a word that is wider than its line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fit {
    /// It goes on in the next, as a path in a message must.
    Break,
    /// The text is set smaller, also to need fewer lines, and at last is cut short.
    Shrink,
}

/// Text to be made a picture. Its lengths are in pixels.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Label {
    pub(super) words: String,
    size_steps: u16,
    width: u16,
    most_lines: usize,
    pub colour: Rgba,
    pub align: Align,
    pub fit: Fit,
    pub has_halo: bool,
}

impl Label {
    /// White, in centred lines.
    pub fn new(words: &str, size: f32, width: f32, most_lines: usize) -> Self {
        Self {
            words: printable(words),
            size_steps: (size.max(1.0) * SIZE_STEPS) as u16,
            width: width as u16,
            most_lines: most_lines.max(1),
            colour: [255; 4],
            align: Align::Centre,
            fit: Fit::Break,
            has_halo: false,
        }
    }

    fn size(&self) -> f32 {
        f32::from(self.size_steps) / SIZE_STEPS
    }

    /// The empty margin on each side of its picture.
    pub fn overhang(&self) -> f32 {
        (self.size() * OVERHANG).ceil()
    }
}

pub(super) fn printable(words: &str) -> String {
    // The shaper takes one paragraph at a time, and these would begin another.
    let is_break = |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
    let letters = words.chars().take(MOST_LETTERS);
    letters.map(|it| if is_break(it) && it != '\n' { ' ' } else { it }).collect()
}

/// Other people's text on one line, with nothing in it that could reorder ours around it.
pub fn as_name(text: &str) -> String {
    let is_override =
        |letter: &char| matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let letters: String = printable(text).chars().filter(|letter| !is_override(letter)).collect();
    letters.replace('\n', " ").trim().into()
}

/// Whether `words` need none of the system's fonts.
pub fn is_built_in(words: &str) -> bool {
    let Ok(font) = FontRef::new(UBUNTU_LIGHT) else { return false };
    let letters = font.charmap();
    words.chars().all(|letter| letter == '\n' || letters.map(letter).is_some())
}

pub struct Typesetter {
    fonts: FontSystem,
    built_in: Option<fontdb::ID>,
}

impl Typesetter {
    /// With the built-in font alone. It reads no file.
    pub fn new() -> Self {
        Self::with(fontdb::Database::new())
    }

    pub fn with_system_fonts() -> Self {
        let mut fonts = fontdb::Database::new();
        fonts.load_system_fonts();
        Self::with(fonts)
    }

    fn with(mut fonts: fontdb::Database) -> Self {
        let mut own = fontdb::Database::new();
        own.load_font_source(fontdb::Source::Binary(Arc::new(UBUNTU_LIGHT)));
        let built_in = own.faces().next().cloned().map(|face| {
            let families = vec![(FAMILY.into(), fontdb::Language::English_UnitedStates)];
            // Fallbacks are looked for at the same weight.
            fonts.push_face_info(fontdb::FaceInfo {
                families,
                weight: fontdb::Weight::NORMAL,
                ..face
            })
        });
        let fonts = FontSystem::new_with_locale_and_db(Locale::of_user().han_variant(), fonts);
        Self { fonts, built_in }
    }

    /// A picture just large enough for the label.
    pub fn set(&mut self, label: &Label) -> Option<Pixmap> {
        let (size, lines) = self.fitted_lines(label);
        let margin = label.overhang();
        // A text that was shrunk keeps the lines that it was measured with.
        let pitch = label.size() * LINE_PITCH;
        let width = lines.iter().map(Line::width).reduce(f32::max)?.min(label.width.into()).ceil();
        let height = (pitch * lines.len() as f32).ceil();
        let mut pixmap =
            Pixmap::new((width + 2.0 * margin) as u32, (height + 2.0 * margin) as u32)?;
        for (row, line) in lines.iter().enumerate() {
            let indent = match label.align {
                Align::Left => 0.0,
                Align::Centre => (width - line.width()) / 2.0,
                Align::Right => width - line.width(),
            };
            let left = margin + indent.round() - line.left();
            // This puts the capitals in the middle of the line.
            let baseline = margin + (pitch * (row as f32 + 0.5) + size * 0.35).round();
            for glyph in &line.glyphs {
                let Some(font) = self.fonts.get_font(glyph.font_id, glyph.font_weight) else {
                    continue;
                };
                let index = self.fonts.db().face(glyph.font_id).map_or(0, |face| face.index);
                let Ok(font) = FontRef::from_index(font.data(), index) else { continue };
                let x = left + glyph.x + glyph.x_offset * size;
                let y = baseline + glyph.y - glyph.y_offset * size;
                let weight = if Some(glyph.font_id) == self.built_in { EXTRA_WEIGHT } else { 0.0 };
                let pen = glyphs::Style { size, extra_weight: weight, colour: label.colour };
                glyphs::draw(&mut pixmap, &font, glyph.glyph_id.into(), (x, y), pen);
            }
        }
        if label.has_halo {
            halo::add(&mut pixmap, (size.sqrt() / 2.0).round() as usize);
        }
        Some(pixmap)
    }

    /// The size, and no more lines than the label allows; the last ends with "…" if more was to come.
    fn fitted_lines(&mut self, label: &Label) -> (f32, Vec<Line>) {
        let (width, most) = (f32::from(label.width), label.most_lines);
        let (size, mut lines) =
            self.shape(&label.words).fitted(label.size(), width, most, label.fit);
        if let Some(line) = first_to_cut(&lines, width, most) {
            let mut kept = label.words[..line.end_within(width)].trim_end().to_owned();
            // Letters of no width could make this search long.
            for _ in 0..8 {
                lines = self.shape(&format!("{kept}…")).lines(size, width, most, label.fit);
                if first_to_cut(&lines, width, most).is_none() {
                    break;
                }
                kept.pop();
            }
        }
        lines.truncate(most);
        (size, lines)
    }

    /// `words` must be [`printable`].
    pub(super) fn shape(&mut self, words: &str) -> Shaped {
        let attributes = AttrsList::new(&Attrs::new().family(Family::Name(FAMILY)));
        let mut paragraphs = Vec::new();
        let mut start = 0;
        for paragraph in words.split('\n') {
            let shaped =
                ShapeLine::new(&mut self.fonts, paragraph, &attributes, Shaping::Advanced, 1);
            paragraphs.push((start, shaped));
            start += paragraph.len() + 1;
        }
        Shaped(paragraphs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_is_cut_short_with_an_ellipsis() {
        let mut typesetter = Typesetter::new();
        let ellipsis = FontRef::new(UBUNTU_LIGHT).unwrap().charmap().map('…').unwrap();
        for most_lines in [1, 2] {
            let label = Label::new(&"wide words ".repeat(40), 16.0, 120.0, most_lines);
            let (_, lines) = typesetter.fitted_lines(&label);
            assert_eq!(lines.len(), most_lines);
            assert!(lines.iter().all(|line| line.width() <= 120.0));
            let last = lines.last().unwrap().glyphs.last().unwrap();
            assert_eq!(u32::from(last.glyph_id), ellipsis.to_u32());
        }
    }

    #[test]
    fn a_name_is_set_smaller_or_cut_short_and_never_broken_in_mid_word() {
        let mut typesetter = Typesetter::new();
        let mut fitted = |words, width| {
            let label = Label { fit: Fit::Shrink, ..Label::new(words, 14.0, width, 2) };
            let (size, lines) = typesetter.fitted_lines(&label);
            assert!(lines.iter().all(|line| line.width() <= width));
            (size, lines.iter().map(|line| line.glyphs.len()).collect::<Vec<_>>())
        };
        assert_eq!(fitted("Dokumentenbetrachter", 160.0), (14.0, vec![20]));
        let (size, lines) = fitted("Dokumentenbetrachter", 124.0);
        assert!((11.0..13.0).contains(&size) && lines == [20], "{size} {lines:?}");
        let (size, lines) = fitted("Der Dokumentenbetrachter", 80.0);
        assert!(size == 10.5 && lines.len() == 2 && lines[1] < 16, "{size} {lines:?}");
    }

    /// Needs fonts-noto-core and fonts-noto-cjk.
    #[test]
    fn other_scripts_are_found_joined_and_ordered() {
        let mut typesetter = Typesetter::with_system_fonts();
        let mut glyphs = |words: &str| {
            assert!(!is_built_in(words));
            let mut glyphs =
                typesetter.fitted_lines(&Label::new(words, 16.0, 400.0, 1)).1.remove(0).glyphs;
            glyphs.sort_by(|a, b| a.x.total_cmp(&b.x));
            glyphs
        };
        for words in ["屏幕旋转", "شاشة", "कमल", "שלום"] {
            assert!(glyphs(words).iter().all(|glyph| glyph.glyph_id != 0), "a box in {words}");
        }
        let joined = glyphs("ههه");
        assert!(joined[0].start > joined[2].start, "the first letter is on the right");
        assert_ne!(joined[0].glyph_id, joined[2].glyph_id, "a letter's form follows its place");
    }

    #[test]
    fn any_text_at_any_width_can_be_set() {
        let pieces =
            ["a", " ", "\n", "\r", "\u{2029}", "\u{85}", "\u{202e}", "\u{301}", "ש", "\0", "fi"];
        let (mut typesetter, mut random) = (Typesetter::new(), fastrand::Rng::with_seed(1));
        for _ in 0..200 {
            let words: String =
                (0..random.usize(..12)).filter_map(|_| random.choice(pieces)).collect();
            let mut label = Label::new(&words, 14.0, random.f32() * 40.0 - 4.0, random.usize(..3));
            label.fit = if random.bool() { Fit::Shrink } else { Fit::Break };
            let picture = typesetter.set(&label).unwrap();
            assert!(picture.width() <= 44 && picture.height() <= 45, "{label:?}");
        }
    }
}
