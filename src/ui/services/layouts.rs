//! The keyboard layouts that XKB has.

use crate::apps::read_regular_file;
use crate::config::Keyboard;
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// Such as `de` or `de(neo)`.
    pub id: String,
    /// In English.
    pub name: String,
}

impl Layout {
    pub fn is_variant(&self) -> bool {
        self.id.contains('(')
    }
}

/// By name. It reads a file, so it is for threads.
pub fn all() -> Vec<Layout> {
    let root =
        std::env::var_os("XKB_CONFIG_ROOT").map_or("/usr/share/X11/xkb".into(), PathBuf::from);
    let list = read_regular_file(&root.join("rules/evdev.lst"), 1 << 20).unwrap_or_default();
    let (mut section, mut layouts) = (String::new(), Vec::new());
    for line in String::from_utf8_lossy(&list).lines() {
        let Some((word, rest)) = line.trim().split_once(' ') else { continue };
        match (word, section.as_str(), rest.trim().split_once(": ")) {
            ("!", ..) => section = rest.into(),
            // That one is for the user to write.
            ("custom", ..) => {}
            (_, "layout", _) => layouts.push(Layout { id: word.into(), name: rest.trim().into() }),
            (_, "variant", Some((base, name))) => {
                layouts.push(Layout { id: format!("{base}({word})"), name: name.into() })
            }
            _ => {}
        }
    }
    layouts.sort_by(|a, b| a.name.cmp(&b.name));
    layouts
}

/// The ids of those in use.
pub fn of(keyboard: &Keyboard) -> Vec<String> {
    let inherited = |name| std::env::var(name).ok().filter(|it| !it.is_empty());
    let (layouts, variants) = match keyboard.layout.as_str() {
        "" => (
            inherited("XKB_DEFAULT_LAYOUT").unwrap_or("us".into()),
            inherited("XKB_DEFAULT_VARIANT").unwrap_or_default(),
        ),
        _ => (keyboard.layout.clone(), keyboard.variant.clone()),
    };
    let variants = variants.split(',').chain(std::iter::repeat(""));
    let id = |(layout, variant): (&str, &str)| match variant.trim() {
        "" => layout.trim().into(),
        variant => format!("{}({variant})", layout.trim()),
    };
    layouts.split(',').zip(variants).map(id).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_that_is_offered_compiles_and_one_in_use_has_its_name() {
        let all = all();
        assert!(all.len() > 400);
        for layout in all.iter().filter(|it| !it.is_variant() || it.id.starts_with("de(")) {
            assert!(
                Keyboard { layout: layout.id.clone(), ..Keyboard::default() }.compiles(),
                "{layout:?}"
            );
        }
        let used = of(&Keyboard {
            layout: "us, de".into(),
            variant: ",neo".into(),
            ..Keyboard::default()
        });
        let names = used.iter().map(|id| &all.iter().find(|it| it.id == *id).unwrap().name);
        assert_eq!(Vec::from_iter(names), ["English (US)", "German (Neo 2)"]);
    }
}
