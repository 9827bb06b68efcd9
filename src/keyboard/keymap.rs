//! One XKB keymap with all that the keyboard can type in a layout. It never changes in the midst of
//! typing: an X11 app fetches a new keymap late, and would read earlier keys by it.
//!
//! Its first group is the layout as real keys have it, and its second the US one. Every other
//! character gets a free level of those keys, which no app takes for a media key.

use super::keys::all_symbols;
use super::layout::{Layout, ROWS, capital};
use super::{Named, Stroke, Typed};
use xkbcommon::xkb;

/// Of its first group.
pub const NAME: &str = "upright";

const SHIFT: u32 = 1 << 0;
const CONTROL: u32 = 1 << 2;
const ALT: u32 = 1 << 3;
const LEVEL_THREE: u32 = 1 << 7;
const US_GROUP: usize = 1;

/// With their XKB codes and symbols.
const NAMED: [(Named, u32, &str); 9] = [
    (Named::Space, 65, "space"),
    (Named::Erase, 22, "BackSpace"),
    (Named::Enter, 36, "Return"),
    (Named::Escape, 9, "Escape"),
    (Named::Tab, 23, "Tab, ISO_Left_Tab"),
    (Named::Left, 113, "Left"),
    (Named::Right, 114, "Right"),
    (Named::Up, 111, "Up"),
    (Named::Down, 116, "Down"),
];
/// They are never pressed, but X11 apps learn from them which modifier is which.
const MODIFIERS: [(&str, u32, &str); 4] = [
    ("Shift", 50, "Shift_L"),
    ("Control", 37, "Control_L"),
    ("Mod1", 64, "Alt_L"),
    ("Mod5", 92, "ISO_Level3_Shift"),
];
/// Xwayland ignores a keymap that has none.
const VIRTUAL_MODIFIERS: &str = "
    virtual_modifiers Alt, LevelThree;
    interpret Alt_L { virtualModifier = Alt; };
    interpret ISO_Level3_Shift { virtualModifier = LevelThree; };";
const TYPES: &str = r#"
    type "ONE_LEVEL" { modifiers = none; };
    type "TWO_LEVEL" { modifiers = Shift; map[Shift] = 2; };
    type "FOUR_LEVEL" { modifiers = Shift+Mod5; map[Shift] = 2; map[Mod5] = 3; map[Shift+Mod5] = 4; };"#;

/// How a virtual keyboard types something.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Chord {
    /// As evdev counts.
    pub key: u32,
    pub modifiers: u32,
    pub group: u32,
}

/// Each group's keys, each with its four levels.
pub struct Keymap([Vec<[Option<char>; 4]>; 4]);

impl Keymap {
    pub fn new(layout: &Layout) -> Self {
        let two_levels = |layout: &Layout| -> Vec<_> {
            layout.keys.iter().map(|[plain, shifted, ..]| [*plain, *shifted, None, None]).collect()
        };
        let empty = vec![[None; 4]; layout.keys.len()];
        let mut keymap =
            Self([two_levels(layout), two_levels(&Layout::us()), empty.clone(), empty]);
        let on_keys = layout.letters().flat_map(|key| {
            let alternatives = key.alternatives.iter().flat_map(|it| [*it, capital(*it)]);
            alternatives.chain([key.plain, key.shifted])
        });
        let symbols = all_symbols().chain(layout.punctuation.iter().copied());
        for letter in on_keys.chain(symbols.flat_map(|it| [it, capital(it)])) {
            if keymap.find(letter).is_none() {
                let levels = keymap.0[US_GROUP..].iter_mut().flatten().flatten();
                levels.filter(|it| it.is_none()).take(1).for_each(|it| *it = Some(letter));
            }
        }
        keymap
    }

    /// Its group, its key and its level.
    fn find(&self, letter: char) -> Option<(usize, usize, usize)> {
        self.0.iter().enumerate().find_map(|(group, keys)| {
            let level = |levels: &[_; 4]| levels.iter().position(|it| *it == Some(letter));
            keys.iter().enumerate().find_map(|(key, levels)| Some((group, key, level(levels)?)))
        })
    }

    pub fn chord(&self, Stroke { typed, shift, ctrl, alt }: Stroke) -> Option<Chord> {
        let (group, code, level) = match typed {
            Typed::Named(named) => {
                let (_, code, _) = NAMED.iter().find(|(it, ..)| *it == named)?;
                // Shift is often still on from the letter before.
                (0, *code, usize::from(shift && !matches!(named, Named::Space | Named::Erase)))
            }
            Typed::Letter(letter) => {
                let (group, key, level) = self.find(letter)?;
                // Ctrl+С on a Russian keyboard is Ctrl+C.
                let is_shortcut = (ctrl || alt) && group == 0 && !letter.is_ascii();
                (if is_shortcut { US_GROUP } else { group }, ROWS.concat()[key], level)
            }
        };
        let held =
            [(level & 1 > 0, SHIFT), (level & 2 > 0, LEVEL_THREE), (ctrl, CONTROL), (alt, ALT)];
        let modifiers = held.iter().filter(|(is_held, _)| *is_held).map(|(_, mask)| mask).sum();
        Some(Chord { key: code - 8, modifiers, group: group as u32 })
    }

    /// It includes no file, so that compiling it reads none.
    pub fn text(&self) -> String {
        let symbol = |letter: Option<char>| match letter {
            Some(letter) => format!("{:#x}", xkb::utf32_to_keysym(letter.into()).raw()),
            None => "NoSymbol".into(),
        };
        let mut keys = Vec::new();
        for (key, code) in ROWS.concat().into_iter().enumerate() {
            let groups = self.0.each_ref().map(|keys| keys[key].map(symbol).join(", "));
            keys.push((code, format!(r#"type = "FOUR_LEVEL", [{}]"#, groups.join("], ["))));
        }
        keys.extend(NAMED.map(|(_, code, symbols)| (code, format!("[{symbols}]"))));
        keys.extend(MODIFIERS.map(|(_, code, symbol)| (code, format!("[{symbol}]"))));
        let codes: String = keys.iter().map(|(code, _)| format!("<K{code}> = {code};\n")).collect();
        let keys: String =
            keys.iter().map(|(code, key)| format!("key <K{code}> {{ {key} }};\n")).collect();
        let modifiers =
            MODIFIERS.map(|(name, code, _)| format!("modifier_map {name} {{ <K{code}> }};\n"));
        format!(
            r#"xkb_keymap {{
            xkb_keycodes "{NAME}" {{ minimum = 8; maximum = 255; {codes} }};
            xkb_types "{NAME}" {{ {TYPES} }};
            xkb_compatibility "{NAME}" {{
                {VIRTUAL_MODIFIERS}
                interpret Any+AnyOf(all) {{ action = SetMods(modifiers = modMapMods); }};
            }};
            xkb_symbols "{NAME}" {{ name[Group1] = "{NAME}"; {keys} {} }};
            }};"#,
            modifiers.concat()
        )
    }
}
