//! Which keys each page has, and where they lie.

use super::layout::{Letter, MOST_ALTERNATIVES};
use super::{Keyboard, Modifier, Named, Page, Purpose, Setting};
use crate::toolkit::{Area, Point};

/// Of a row of letters.
const TOOLS_HEIGHT: f32 = 0.7;
/// Below the keys, and on either side.
const MARGIN: f32 = 4.0;
const WIDEST: f32 = 1280.0;
const WIDEST_PAD: f32 = 420.0;
/// Two thumbs reach this much together, and an output must be half as wide again to be split.
const THUMBS: f32 = 640.0;

/// Rows of characters, each with what a long press offers.
const SYMBOLS: [&str; 3] =
    ["1½¹ 2² 3³ 4¼ 5 6 7 8 9 0°", "@ # $€£¥¢ _ & -–— +± ( ) /\\", "* \"“”„«» '‘’ : ; !¡ ?¿"];
const MORE_SYMBOLS: [&str; 3] = ["~ ` | \\ ^ = %‰ × ÷ •", "€ £ ¥ ° [ ] { } <≤ >≥", "§ © ® ™ … « »"];
const BESIDE_COMMA: &str = "'\";:-";
const BESIDE_STOP: &str = "?!@/";

#[derive(Debug, Clone, PartialEq)]
pub enum Function {
    Type(Letter),
    Send(Named),
    Hold(Modifier),
    Show(Page),
    NextLayout,
    Split,
    Hide,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Key {
    pub function: Function,
    /// With its share of the gaps.
    pub area: Area,
}

/// Each with its width, in letters.
type Row = Vec<(Function, f32)>;

/// On an output of this size, in logical pixels.
pub fn height((width, height): Point, setting: Setting) -> f32 {
    let row = (height * 0.081).min(width * 0.14).clamp(36.0, 72.0).floor();
    let tools = if setting == Setting::Session { (row * TOOLS_HEIGHT).round() } else { 0.0 };
    4.0 * row + tools + MARGIN
}

fn symbol(word: &str) -> Option<Letter> {
    let mut letters = word.chars();
    Some(Letter::symbol(letters.next()?, letters))
}

fn symbols(words: &str) -> Vec<Letter> {
    words.split(' ').filter_map(symbol).collect()
}

fn typing(letters: impl IntoIterator<Item = Letter>) -> Row {
    letters.into_iter().map(|letter| (Function::Type(letter), 1.0)).collect()
}

fn length(row: &Row) -> f32 {
    row.iter().map(|(_, width)| width).sum()
}

/// Every character that a page has beside a layout's own.
pub(super) fn all_symbols() -> impl Iterator<Item = char> {
    let pages = SYMBOLS.into_iter().chain(MORE_SYMBOLS).chain([BESIDE_COMMA, BESIDE_STOP]);
    pages.flat_map(str::chars)
}

impl Keyboard {
    pub fn keys(&self) -> Vec<Key> {
        let (width, height) = self.size;
        let room = (width - 2.0 * MARGIN).clamp(1.0, WIDEST);
        let mut area = Area { x: (width - room) / 2.0, y: 0.0, w: room, h: height - MARGIN };
        let mut keys = Vec::new();
        if self.setting == Setting::Session {
            let tools = area.h - 4.0 * (area.h / (4.0 + TOOLS_HEIGHT)).round();
            keys = self.spread(vec![self.tools()], Area { h: tools, ..area });
            area = Area { y: tools, h: area.h - tools, ..area };
        }
        let (rows, corner) = match self.page {
            Page::Letters => (self.layout().rows.clone(), Function::Hold(Modifier::Shift)),
            Page::Symbols => (SYMBOLS.map(symbols).into(), Function::Show(Page::MoreSymbols)),
            Page::MoreSymbols => (MORE_SYMBOLS.map(symbols).into(), Function::Show(Page::Symbols)),
            Page::Pad => {
                let area = Area::around(area.middle(), area.w.min(WIDEST_PAD), area.h);
                keys.extend(placed(self.pad(), area));
                return keys;
            }
        };
        keys.extend(self.spread(self.framed(rows, corner), area));
        keys
    }

    pub(super) fn can_split(&self) -> bool {
        self.setting == Setting::Session && self.size.0 >= 1.5 * THUMBS
    }

    fn tools(&self) -> Row {
        let tools = [Named::Escape, Named::Tab].map(Function::Send).into_iter();
        let arrows = [Named::Left, Named::Down, Named::Up, Named::Right];
        let tools = tools
            .chain([Modifier::Ctrl, Modifier::Alt].map(Function::Hold))
            .chain(self.can_split().then_some(Function::Split))
            .chain(arrows.map(Function::Send))
            .chain([Function::Hide]);
        tools.map(|function| (function, 1.0)).collect()
    }

    /// Puts `corner` and the erasing key beside the last row, and the space bar's row below.
    fn framed(&self, rows: Vec<Vec<Letter>>, corner: Function) -> Vec<Row> {
        let mut rows: Vec<_> = rows.into_iter().map(typing).collect();
        let mut last = rows.pop().unwrap_or_default();
        let whole = rows.iter().map(length).fold(length(&last) + 2.5, f32::max);
        let end = (whole - length(&last)) / 2.0;
        last.insert(0, (corner, end));
        last.push((Function::Send(Named::Erase), end));
        let bottom = self.bottom_row().into_iter();
        rows.extend([last, bottom.map(|(function, it)| (function, it * whole / 10.0)).collect()]);
        rows
    }

    /// Ten letters wide.
    fn bottom_row(&self) -> Row {
        let is_on_letters = self.page == Page::Letters;
        let other_page = if is_on_letters { Page::Symbols } else { Page::Letters };
        let mut row = vec![(Function::Show(other_page), 1.5)];
        if !is_on_letters || self.setting == Setting::Lock {
            row.push((Function::Show(Page::Pad), 1.0));
        }
        if is_on_letters && self.layouts.len() > 1 {
            row.push((Function::NextLayout, 1.0));
        }
        let beside_space = match self.purpose {
            Some(Purpose::Email) if is_on_letters => '@',
            Some(Purpose::Url | Purpose::Terminal) if is_on_letters => '/',
            _ => ',',
        };
        let others = std::iter::once(',').filter(|it| *it != beside_space);
        row.extend(typing([Letter::symbol(beside_space, others.chain(BESIDE_COMMA.chars()))]));
        row.push((Function::Send(Named::Space), 7.5 - length(&row)));
        let own = self.layout().punctuation.iter().copied();
        let marks = BESIDE_STOP.chars().chain(own).take(MOST_ALTERNATIVES);
        row.extend(typing([Letter::symbol('.', marks)]));
        row.push((Function::Send(Named::Enter), 1.5));
        row
    }

    fn pad(&self) -> Vec<Row> {
        let digits = |words| typing(symbols(words));
        let (erase, enter) = (Function::Send(Named::Erase), Function::Send(Named::Enter));
        let mut rows = [digits("1 2 3"), digits("4 5 6"), digits("7 8 9"), digits("0")];
        rows[3].insert(0, (Function::Show(Page::Letters), 1.0));
        if self.is_secret() {
            rows[3].extend([(erase, 0.5), (enter, 0.5)]);
            return rows.into();
        }
        let is_phone = self.purpose == Some(Purpose::Phone);
        let signs = digits(if is_phone { "+- * #" } else { "-+/: , ." });
        for (row, sign) in rows[1..].iter_mut().zip(signs) {
            row.push(sign);
        }
        rows[0].push((erase, 1.0));
        rows[3].push((enter, 1.0));
        rows.into()
    }

    /// Across the area, or split to its two ends.
    fn spread(&self, rows: Vec<Row>, area: Area) -> Vec<Key> {
        if !(self.is_split && self.can_split()) {
            return placed(rows, area);
        }
        let (middle, gap) = (MARGIN + THUMBS / 2.0, self.size.0 - 2.0 * MARGIN - THUMBS);
        let mut keys = Vec::new();
        for Key { function, mut area } in placed(rows, Area { x: MARGIN, w: THUMBS, ..area }) {
            if function == Function::Send(Named::Space) {
                let left = Area { w: middle - area.x, ..area };
                keys.push(Key { function: function.clone(), area: left });
                area = Area { x: middle, w: area.right() - middle, ..area };
            }
            // The middle key of a row is the left hand's.
            let shift = if area.middle().0 > middle + 1.0 { gap } else { 0.0 };
            keys.push(Key { function, area: Area { x: area.x + shift, ..area } });
        }
        keys
    }
}

/// The longest row fills the area, and the others lie in its middle.
fn placed(rows: Vec<Row>, area: Area) -> Vec<Key> {
    let unit = area.w / rows.iter().map(length).fold(1.0, f32::max);
    let edge =
        |number: usize, count: usize| (area.y + area.h * number as f32 / count as f32).round();
    let (count, mut keys) = (rows.len(), Vec::new());
    for (number, row) in rows.into_iter().enumerate() {
        let (y, bottom) = (edge(number, count), edge(number + 1, count));
        let mut right = area.middle().0 - length(&row) * unit / 2.0;
        for (function, width) in row {
            let x = right.round();
            right += width * unit;
            keys.push(Key { function, area: Area { x, y, w: right.round() - x, h: bottom - y } });
        }
    }
    keys
}
