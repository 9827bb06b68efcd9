//! Text whose glyphs have been chosen. It can be broken into lines at any size, with no font.

use super::text::Fit;
use cosmic_text::{Hinting, LayoutGlyph, ShapeGlyph, ShapeLine, ShapeWord, Wrap};

/// The shares of its size at which a name is tried.
const SHRINKING: [f32; 6] = [1.0, 0.95, 0.9, 0.85, 0.8, 0.75];

/// The paragraphs, each with where in the text it begins.
pub struct Shaped(pub(super) Vec<(usize, ShapeLine)>);

pub(super) struct Line {
    pub glyphs: Vec<LayoutGlyph>,
    /// Where in the text its paragraph begins.
    start: usize,
}

impl Line {
    pub fn left(&self) -> f32 {
        self.glyphs.iter().map(|glyph| glyph.x).reduce(f32::min).unwrap_or_default()
    }

    pub fn width(&self) -> f32 {
        let right = self.glyphs.iter().map(|glyph| glyph.x + glyph.w).reduce(f32::max);
        right.unwrap_or_default() - self.left()
    }

    /// Where in the text as much of it ends as fits `width`.
    pub fn end_within(&self, width: f32) -> usize {
        let mut glyphs: Vec<_> = self.glyphs.iter().collect();
        glyphs.sort_by_key(|glyph| glyph.start);
        let mut used = 0.0;
        let fitting = glyphs.into_iter().take_while(|glyph| {
            used += glyph.w;
            used <= width
        });
        let first = self.glyphs.iter().map(|glyph| glyph.start).min();
        self.start + fitting.map(|glyph| glyph.end).max().or(first).unwrap_or(0)
    }
}

impl Shaped {
    /// Its width, and how many lines it has.
    pub fn extent(&self, size: f32, width: f32, most_lines: usize, fit: Fit) -> (f32, usize) {
        let (_, lines) = self.fitted(size, width, most_lines, fit);
        let widest = lines.iter().map(Line::width).fold(0.0, f32::max);
        (if lines.len() > most_lines { width } else { widest }, lines.len().min(most_lines))
    }

    /// The size that it is set at, and its lines. They may yet be too many, or too wide.
    pub(super) fn fitted(&self, size: f32, width: f32, most: usize, fit: Fit) -> (f32, Vec<Line>) {
        let mut fitted = (size, self.lines(size, width, most, fit));
        for share in &SHRINKING[1..] {
            if fit == Fit::Break || first_to_cut(&fitted.1, width, most).is_none() {
                break;
            }
            fitted = (size * share, self.lines(size * share, width, most, fit));
        }
        fitted
    }

    pub(super) fn lines(&self, size: f32, width: f32, most_lines: usize, fit: Fit) -> Vec<Line> {
        let wrap = match fit {
            _ if most_lines == 1 => Wrap::None,
            Fit::Shrink => Wrap::Word,
            Fit::Break => Wrap::WordOrGlyph,
        };
        let lines = self.wrapped(size, width, wrap);
        let all_fit = |lines: &Vec<Line>| first_to_cut(lines, width, usize::MAX).is_none();
        if all_fit(&lines) {
            return lines;
        }
        // cosmic-text never wraps just where the direction changes, and lets that line run over.
        let mut narrower = (1..8).map(|ems| self.wrapped(size, width - ems as f32 * size, wrap));
        narrower.find(all_fit).unwrap_or(lines)
    }

    fn wrapped(&self, size: f32, width: f32, wrap: Wrap) -> Vec<Line> {
        // At the far edge of a great width, its lengths would lose precision.
        let left = Some(cosmic_text::Align::Left);
        let lines = self.0.iter().flat_map(|(start, paragraph)| {
            let lines =
                paragraph.layout(size, Some(width.max(0.0)), wrap, left, None, Hinting::Disabled);
            lines.into_iter().map(|line| Line { glyphs: line.glyphs, start: *start })
        });
        lines.collect()
    }

    pub(super) fn bytes(&self) -> usize {
        let words = self.0.iter().flat_map(|(_, line)| &line.spans).flat_map(|span| &span.words);
        words
            .map(|it| size_of::<ShapeWord>() + it.glyphs.capacity() * size_of::<ShapeGlyph>())
            .sum()
    }

    /// The share of its size that it is set at; `None` if it is cut short or broken in mid-word.
    #[cfg(test)]
    pub fn whole_at(&self, size: f32, width: f32, most_lines: usize, fit: Fit) -> Option<f32> {
        let (fitted, _) = self.fitted(size, width, most_lines, fit);
        let lines = self.lines(fitted, width, most_lines, Fit::Shrink);
        first_to_cut(&lines, width, most_lines).is_none().then_some(fitted / size)
    }
}

/// The line that is too wide, or else the last one allowed if more follow.
pub(super) fn first_to_cut(lines: &[Line], width: f32, most_lines: usize) -> Option<&Line> {
    let too_wide = lines.iter().take(most_lines).find(|line| line.width() > width + 0.1);
    too_wide.or_else(|| (lines.len() > most_lines).then(|| &lines[most_lines - 1]))
}
