//! The keyboard layout that the system's installer or `localectl` has set.

use super::Keyboard;
use std::path::Path;

/// Debian's, systemd's, and the X11 one that `localectl` writes.
const FILES: [&str; 3] = ["default/keyboard", "vconsole.conf", "X11/xorg.conf.d/00-keyboard.conf"];

/// Reads `XKBLAYOUT="de"` and `Option "XkbLayout" "de"`. The last one counts.
fn value(text: &str, name: &str) -> String {
    let of_line = |line: &str| {
        let words = line.split('#').next()?.split([' ', '\t', '=', '"', '\'']);
        let mut words =
            words.filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("option"));
        words.next()?.eq_ignore_ascii_case(name).then(|| words.collect::<String>())
    };
    text.lines().filter_map(of_line).next_back().unwrap_or_default()
}

impl Keyboard {
    /// Fills in what neither the config nor `$XKB_DEFAULT_LAYOUT` and its kin say.
    pub(super) fn complete_from(&mut self, etc: &Path) {
        let is_open = |set: &str, variable: &str| {
            let inherited = std::env::var_os(format!("XKB_DEFAULT_{variable}"));
            set.is_empty() && inherited.is_none_or(|it| it.is_empty())
        };
        if !is_open(&self.layout, "LAYOUT") || !is_open(&self.variant, "VARIANT") {
            return;
        }
        let mut texts = FILES.iter().filter_map(|file| super::load::read(&etc.join(file)).ok());
        let Some(text) = texts.find(|text| !value(text, "XKBLAYOUT").is_empty()) else { return };
        let Self { layout, variant, model, options, .. } = self;
        let fields =
            [(layout, "LAYOUT"), (variant, "VARIANT"), (model, "MODEL"), (options, "OPTIONS")];
        for (field, name) in fields {
            if is_open(field, name) {
                *field = value(&text, &format!("XKB{name}"));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn completed(file: &str, text: &str, mut keyboard: Keyboard) -> [String; 3] {
        let etc = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(etc.path().join(file).parent().unwrap()).unwrap();
        std::fs::write(etc.path().join(file), text).unwrap();
        keyboard.complete_from(etc.path());
        [keyboard.layout, keyboard.variant, keyboard.options]
    }

    #[test]
    fn the_systems_layout_is_taken_unless_the_config_has_one() {
        let debian = "# XKBLAYOUT=fr\nXKBLAYOUT=\"de,ru\" # two\nXKBVARIANT=nodeadkeys,\nXKBOPTIONS='grp:a,b'\n";
        let x11 = "Section \"InputClass\"\n\tOption \"XkbLayout\" \"fr\"\nEndSection\n";
        assert_eq!(
            completed(FILES[0], debian, Keyboard::default()),
            ["de,ru", "nodeadkeys,", "grp:a,b"]
        );
        assert_eq!(completed(FILES[2], x11, Keyboard::default()), ["fr", "", ""]);
        assert_eq!(completed(FILES[1], "KEYMAP=de-latin1\n", Keyboard::default()), ["", "", ""]);
        let dvorak = Keyboard { variant: "dvorak".into(), ..Keyboard::default() };
        assert_eq!(completed(FILES[0], debian, dvorak), ["", "dvorak", ""]);
        let own_options = Keyboard { options: "caps:escape".into(), ..Keyboard::default() };
        assert_eq!(completed(FILES[0], debian, own_options)[2], "caps:escape");
    }
}
