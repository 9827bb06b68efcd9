//! Shapes text in any script, breaks it into lines, and cuts it short where it does not fit.

use super::glyphs;
use crate::apps::Locale;
use cosmic_text::skrifa::{FontRef, MetadataProvider};
use cosmic_text::{
    Attrs, AttrsList, BufferLine, Family, FontSystem, Hinting, LayoutGlyph, LineEnding, Shaping,
    Wrap, fontdb,
};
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
/// The built-in face is light, and looks thin in white on dark without this many ems more.
const EXTRA_WEIGHT: f32 = 0.022;

/// White text in centred lines. Its lengths are in pixels.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Label {
    pub(super) words: String,
    size: u16,
    width: u16,
    most_lines: usize,
}

impl Label {
    pub fn new(words: &str, size: f32, width: f32, most_lines: usize) -> Self {
        // The shaper takes one paragraph at a time, and these would begin another.
        let is_break =
            |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
        let letters = words.chars().take(MOST_LETTERS);
        Self {
            words: letters.map(|it| if is_break(it) && it != '\n' { ' ' } else { it }).collect(),
            size: (size.round() as u16).max(1),
            width: width as u16,
            most_lines: most_lines.max(1),
        }
    }

    /// The empty margin on each side of its picture.
    pub fn overhang(&self) -> f32 {
        (f32::from(self.size) * OVERHANG).ceil()
    }
}

/// Whether `words` need none of the system's fonts.
pub fn is_built_in(words: &str) -> bool {
    let Ok(font) = FontRef::new(UBUNTU_LIGHT) else { return false };
    let letters = font.charmap();
    words.chars().all(|letter| letter == '\n' || letters.map(letter).is_some())
}

struct Line {
    glyphs: Vec<LayoutGlyph>,
    /// Where in the text it ends.
    end: usize,
}

impl Line {
    fn left(&self) -> f32 {
        self.glyphs.iter().map(|glyph| glyph.x).reduce(f32::min).unwrap_or_default()
    }

    fn width(&self) -> f32 {
        let right = self.glyphs.iter().map(|glyph| glyph.x + glyph.w).reduce(f32::max);
        right.unwrap_or_default() - self.left()
    }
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
        let lines = self.fitted_lines(label);
        let (size, margin) = (f32::from(label.size), label.overhang());
        let pitch = (size * LINE_PITCH).round();
        let width = lines.iter().map(Line::width).reduce(f32::max)?.min(label.width.into()).ceil();
        let height = pitch * lines.len() as f32;
        let mut pixmap =
            Pixmap::new((width + 2.0 * margin) as u32, (height + 2.0 * margin) as u32)?;
        for (row, line) in lines.iter().enumerate() {
            let left = margin + ((width - line.width()) / 2.0).round() - line.left();
            // This puts the capitals in the middle of the line.
            let baseline = margin + pitch * row as f32 + (pitch / 2.0 + size * 0.35).round();
            for glyph in &line.glyphs {
                let Some(font) = self.fonts.get_font(glyph.font_id, glyph.font_weight) else {
                    continue;
                };
                let index = self.fonts.db().face(glyph.font_id).map_or(0, |face| face.index);
                let Ok(font) = FontRef::from_index(font.data(), index) else { continue };
                let x = left + glyph.x + glyph.x_offset * size;
                let y = baseline + glyph.y - glyph.y_offset * size;
                let weight = if Some(glyph.font_id) == self.built_in { EXTRA_WEIGHT } else { 0.0 };
                glyphs::draw(&mut pixmap, &font, glyph.glyph_id.into(), (x, y), size, weight);
            }
        }
        Some(pixmap)
    }

    /// No more lines than the label allows; the last ends with "…" if more was to come.
    fn fitted_lines(&mut self, label: &Label) -> Vec<Line> {
        let mut lines = self.lines(&label.words, label);
        if lines.len() > label.most_lines {
            let mut kept = label.words[..lines[label.most_lines - 1].end].trim_end().to_owned();
            // Letters of no width could make this search long.
            for _ in 0..8 {
                lines = self.lines(&format!("{kept}…"), label);
                if lines.len() <= label.most_lines {
                    break;
                }
                kept.pop();
            }
        }
        lines.truncate(label.most_lines);
        lines
    }

    fn lines(&mut self, words: &str, label: &Label) -> Vec<Line> {
        let attributes = Attrs::new().family(Family::Name(FAMILY));
        let wrap = if label.most_lines == 1 { Wrap::Glyph } else { Wrap::WordOrGlyph };
        let (size, width) = (label.size.into(), Some(label.width.into()));
        let (mut lines, mut start) = (Vec::new(), 0);
        for paragraph in words.split('\n') {
            let attributes = AttrsList::new(&attributes);
            let mut text =
                BufferLine::new(paragraph, LineEnding::None, attributes, Shaping::Advanced);
            for line in text.layout(&mut self.fonts, size, width, wrap, None, 1, Hinting::Disabled)
            {
                let end = line.glyphs.iter().map(|glyph| glyph.end).max().unwrap_or(0);
                lines.push(Line { glyphs: line.glyphs.clone(), end: start + end });
            }
            start += paragraph.len() + 1;
        }
        lines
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
            let lines = typesetter.fitted_lines(&label);
            assert_eq!(lines.len(), most_lines);
            assert!(lines.iter().all(|line| line.width() <= 120.0));
            let last = lines.last().unwrap().glyphs.last().unwrap();
            assert_eq!(u32::from(last.glyph_id), ellipsis.to_u32());
        }
    }

    /// Needs fonts-noto-core and fonts-noto-cjk.
    #[test]
    fn other_scripts_are_found_joined_and_ordered() {
        let mut typesetter = Typesetter::with_system_fonts();
        let mut glyphs = |words: &str| {
            assert!(!is_built_in(words));
            let mut glyphs =
                typesetter.fitted_lines(&Label::new(words, 16.0, 400.0, 1)).remove(0).glyphs;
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
            let label = Label::new(&words, 14.0, random.f32() * 40.0 - 4.0, random.usize(..3));
            let picture = typesetter.set(&label).unwrap();
            assert!(picture.width() <= 44 && picture.height() <= 44, "{label:?}");
        }
    }
}
