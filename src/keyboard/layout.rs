//! The letters of an XKB layout, in the rows that its real keys have them in.

use unicode_normalization::char::{compose, decompose_canonical, is_combining_mark};
use xkbcommon::xkb::{self, Keycode, Keysym};

/// The XKB codes of the keys that type, row by row from the digits down.
pub(super) const ROWS: [&[u32]; 4] = [
    &[49, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21],
    &[24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35],
    &[38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 51],
    &[94, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61],
];
/// What those keys type in the US layout, plain and with Shift.
const US: [&str; 2] = [
    "`1234567890-=qwertyuiop[]asdfghjkl;'\\<zxcvbnm,./",
    "~!@#$%^&*()_+QWERTYUIOP{}ASDFGHJKL:\"|>ZXCVBNM<>?",
];
/// Acute, grave, circumflex, diaeresis, tilde, ring, cedilla, caron, macron, ogonek, dot, breve.
const MARKS: &str =
    "\u{301}\u{300}\u{302}\u{308}\u{303}\u{30a}\u{327}\u{30c}\u{304}\u{328}\u{307}\u{306}";
/// Letters that Unicode does not make of a letter and a mark, each after the one that offers it.
const RELATIVES: [[char; 2]; 10] = [
    ['s', 'ß'],
    ['a', 'æ'],
    ['o', 'ø'],
    ['o', 'œ'],
    ['l', 'ł'],
    ['d', 'đ'],
    ['d', 'ð'],
    ['t', 'þ'],
    ['i', 'ı'],
    ['i', 'İ'],
];
/// As many as a finger can choose from on a narrow output.
pub(super) const MOST_ALTERNATIVES: usize = 10;
/// A keymap with fewer is a typing tool's, or no alphabet.
const FEWEST_LETTERS: usize = 12;
/// More letters than this from among the digits get a row of their own.
const MOST_GUESTS: usize = 3;

#[derive(Debug, Clone, PartialEq)]
pub struct Letter {
    pub plain: char,
    pub shifted: char,
    /// What a long press offers.
    pub alternatives: Vec<char>,
}

impl Letter {
    /// A key that Shift does not change.
    pub(super) fn symbol(plain: char, alternatives: impl IntoIterator<Item = char>) -> Self {
        Self { plain, shifted: plain, alternatives: alternatives.into_iter().collect() }
    }

    fn offer(&mut self, letter: char) -> bool {
        let has_room = self.alternatives.len() < MOST_ALTERNATIVES;
        if has_room && !self.alternatives.contains(&letter) {
            self.alternatives.push(letter);
        }
        has_room
    }
}

/// What a real key types at its first four levels.
pub(super) type Levels = [Option<char>; 4];

#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    pub name: String,
    pub(super) rows: Vec<Vec<Letter>>,
    /// Its script's own punctuation.
    pub(super) punctuation: Vec<char>,
    /// In the order of [`ROWS`].
    pub(super) keys: Vec<Levels>,
}

pub(super) fn is_letter(letter: char) -> bool {
    // Arabic's lam-alef key types a ligature that only a compose table takes apart again.
    let is_ligature = ('\u{fb50}'..='\u{feff}').contains(&letter);
    (letter.is_alphabetic() || is_combining_mark(letter)) && !is_ligature
}

/// Itself if it has none, or one of several letters.
pub(super) fn capital(letter: char) -> char {
    let mut capitals = letter.to_uppercase();
    if capitals.len() == 1 { capitals.next().unwrap_or(letter) } else { letter }
}

/// Itself, or the letter that it is made from.
fn base_of(letter: char) -> char {
    let mut base = None;
    decompose_canonical(letter, |part| base = base.or(Some(part)));
    let relative = RELATIVES.iter().find(|[_, relative]| *relative == letter);
    relative.map(|[base, _]| *base).or(base).unwrap_or(letter)
}

fn character(symbol: Keysym) -> Option<char> {
    char::from_u32(xkb::keysym_to_utf32(symbol)).filter(|it| !it.is_control())
}

impl Layout {
    pub fn us() -> Self {
        let keys = US[0].chars().zip(US[1].chars());
        let keys = keys.map(|(plain, shifted)| [Some(plain), Some(shifted), None, None]);
        Self::new("English (US)", keys.collect())
    }

    /// Those that have an alphabet.
    pub fn all_of(keymap: &xkb::Keymap) -> Vec<Self> {
        let read = |index| {
            let at = |code, level| {
                character(*keymap.key_get_syms_by_level(Keycode::new(code), index, level).first()?)
            };
            let keys = ROWS.concat().into_iter().map(|code| [0, 1, 2, 3].map(|it| at(code, it)));
            Self::new(keymap.layout_get_name(index), keys.collect())
        };
        let layouts = (0..keymap.num_layouts()).map(read);
        layouts.filter(|layout| layout.letters().count() >= FEWEST_LETTERS).collect()
    }

    fn new(name: &str, keys: Vec<Levels>) -> Self {
        let mut rest = keys.iter();
        let [guests, top, middle, bottom]: [Vec<_>; 4] =
            ROWS.map(|codes| rest.by_ref().take(codes.len()).filter_map(letter_key).collect());
        let rows = vec![top, middle, bottom];
        let mut layout = Self { name: name.into(), rows, punctuation: Vec::new(), keys };
        layout.take_in(guests);
        // What a real key needs Shift for is worth more than what it needs AltGr for.
        layout.offer_levels(&[0, 1]);
        layout.offer_levels(&[2]);
        layout.offer_accents();
        layout.rows.retain(|row| !row.is_empty());
        layout
    }

    pub(super) fn letters(&self) -> impl Iterator<Item = &Letter> {
        self.rows.iter().flatten()
    }

    pub(super) fn is_latin(&self) -> bool {
        self.letters().filter(|it| it.plain.is_ascii_lowercase()).count() >= FEWEST_LETTERS
    }

    fn has(&self, wanted: char) -> bool {
        let is_on = |key: &Letter| {
            let mut alternatives = key.alternatives.iter();
            [key.plain, key.shifted].contains(&wanted)
                || alternatives.any(|it| [*it, capital(*it)].contains(&wanted))
        };
        self.letters().any(is_on)
    }

    fn key_of(&mut self, plain: char) -> Option<&mut Letter> {
        self.rows.iter_mut().flatten().find(|key| key.plain == plain)
    }

    /// Gives a key to each letter from among the digits that no other key can offer.
    fn take_in(&mut self, mut guests: Vec<Letter>) {
        guests.retain(|it| self.key_of(base_of(it.plain)).is_none());
        if guests.len() > MOST_GUESTS {
            return self.rows.insert(0, guests);
        }
        for guest in guests {
            let shortest = self.rows[..2].iter_mut().min_by_key(|row| row.len());
            shortest.into_iter().for_each(|row| row.push(guest.clone()));
        }
    }

    /// Each letter that the real keys have there is offered by the letter that it is made from, else
    /// by the key that it is on, else by any.
    fn offer_levels(&mut self, levels: &[usize]) {
        for key in self.keys.clone() {
            for letter in levels.iter().filter_map(|level| key[*level]) {
                if self.has(letter) || letter.is_ascii() && !self.is_latin() {
                    continue;
                }
                if !is_letter(letter) {
                    let is_new = !letter.is_ascii() && !self.punctuation.contains(&letter);
                    self.punctuation.extend(is_new.then_some(letter));
                    continue;
                }
                let small = letter.to_lowercase().next().filter(|it| capital(*it) == letter);
                let letter = small.unwrap_or(letter);
                let mut hosts = [Some(base_of(letter)), key[0]].into_iter().flatten();
                if !hosts.any(|host| self.key_of(host).is_some_and(|it| it.offer(letter))) {
                    self.rows.iter_mut().flatten().rev().any(|it| it.offer(letter));
                }
            }
        }
    }

    fn offer_accents(&mut self) {
        // Beyond these, a letter with a mark is of a transcription or an old spelling.
        let is_in_use =
            |it: &char| matches!(it, ..'\u{180}' | '\u{386}'..'\u{3cf}' | 'ё' | 'ї' | 'ў');
        for key in self.rows.iter_mut().flatten() {
            let plain = key.plain;
            let relatives = RELATIVES.iter().filter(|[base, _]| *base == plain).map(|[_, it]| *it);
            let accented = MARKS.chars().filter_map(|mark| compose(plain, mark)).filter(is_in_use);
            let mut letters: Vec<_> = accented.chain(relatives).collect();
            // Those of Latin-1 are the commonest.
            letters.sort_by_key(|letter| *letter > 'ÿ');
            for letter in letters {
                key.offer(letter);
            }
        }
    }
}

fn letter_key(levels: &Levels) -> Option<Letter> {
    let plain = levels[0].filter(|it| is_letter(*it))?;
    // French has a digit over each of its accented letters.
    let shifted = levels[1].filter(|it| is_letter(*it)).unwrap_or(capital(plain));
    Some(Letter { plain, shifted, alternatives: Vec::new() })
}
