//! Our words in each language, from the Fluent catalogues in `words/`.

use crate::apps::Locale;
use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};
use std::sync::OnceLock;

/// English is first. It stands in for a language or a message that is missing.
static CATALOGUES: [Words; 7] = [
    Words::new("en", include_str!("words/en.ftl")),
    Words::new("ar", include_str!("words/ar.ftl")),
    Words::new("de", include_str!("words/de.ftl")),
    Words::new("es", include_str!("words/es.ftl")),
    Words::new("fr", include_str!("words/fr.ftl")),
    Words::new("ja", include_str!("words/ja.ftl")),
    Words::new("zh", include_str!("words/zh.ftl")),
];

pub struct Words {
    language: &'static str,
    source: &'static str,
    bundle: OnceLock<FluentBundle<FluentResource>>,
}

impl Words {
    const fn new(language: &'static str, source: &'static str) -> Self {
        Self { language, source, bundle: OnceLock::new() }
    }

    pub fn of_user() -> &'static Self {
        static CHOSEN: OnceLock<&Words> = OnceLock::new();
        CHOSEN.get_or_init(|| Self::of(&Locale::of_user()).unwrap_or(Self::english()))
    }

    pub fn english() -> &'static Self {
        &CATALOGUES[0]
    }

    /// Those of the first of its languages that we have.
    pub fn of(locale: &Locale) -> Option<&'static Self> {
        locale.names().find_map(|name| Self::all().find(|words| words.language == name))
    }

    pub fn all() -> impl Iterator<Item = &'static Self> {
        CATALOGUES.iter()
    }

    pub fn language(&self) -> &'static str {
        self.language
    }

    pub fn is_right_to_left(&self) -> bool {
        self.language == "ar"
    }

    pub fn get(&self, id: &str) -> String {
        self.fill(id, [])
    }

    /// The values are put in as text, whatever they hold.
    pub fn fill<const N: usize>(&self, id: &str, values: [(&str, &str); N]) -> String {
        let values = FluentArgs::from_iter(values);
        let message = self.format(id, &values).or_else(|| Self::english().format(id, &values));
        debug_assert!(message.is_some(), "en.ftl lacks {id}, or it needs other values");
        message.unwrap_or_else(|| id.into())
    }

    fn format(&self, id: &str, values: &FluentArgs) -> Option<String> {
        let bundle = self.bundle.get_or_init(|| self.load());
        let mut errors = Vec::new();
        let text =
            bundle.format_pattern(bundle.get_message(id)?.value()?, Some(values), &mut errors);
        errors.is_empty().then(|| text.into_owned())
    }

    fn load(&self) -> FluentBundle<FluentResource> {
        let mut bundle = FluentBundle::new_concurrent(self.language.parse().into_iter().collect());
        // The built-in font lacks the marks that isolate a value's direction.
        bundle.set_use_isolating(self.is_right_to_left());
        let resource = FluentResource::try_new(self.source.into());
        bundle.add_resource_overriding(resource.unwrap_or_else(|(sound_part, _)| sound_part));
        bundle
    }
}

impl PartialEq for Words {
    fn eq(&self, other: &Self) -> bool {
        self.language == other.language
    }
}

impl std::fmt::Debug for Words {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.language)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::{BTreeMap, BTreeSet};

    /// Each message's id, with the values that it takes.
    fn messages(words: &Words) -> BTreeMap<&str, BTreeSet<&str>> {
        let lines = words.source.lines().filter(|line| !line.starts_with('#'));
        let values = |text: &'static str| {
            text.split("{ $").skip(1).filter_map(|rest| rest.split(' ').next()).collect()
        };
        lines.filter_map(|line| line.split_once(" = ")).map(|(id, it)| (id, values(it))).collect()
    }

    #[test]
    fn every_catalogue_is_sound_and_has_every_message_with_its_values() {
        for words in Words::all() {
            assert!(FluentResource::try_new(words.source.into()).is_ok(), "{words:?}");
            assert_eq!(messages(words), messages(Words::english()), "{words:?}");
        }
    }

    #[test]
    fn the_code_uses_every_message() {
        let sources = format!("{}/src", env!("CARGO_MANIFEST_DIR"));
        for id in messages(Words::english()).keys() {
            let mut grep = std::process::Command::new("grep");
            grep.args(["-rqF", "--include=*.rs", &format!("\"{id}\""), &sources]);
            assert!(grep.status().unwrap().success(), "{id}");
        }
    }

    #[test]
    fn the_first_language_that_we_have_is_taken() {
        let language = |list| Words::of(&Locale::parse(list)).map(Words::language);
        assert_eq!(language("de_AT.UTF-8@euro"), Some("de"));
        assert_eq!(language("gl_ES:es_ES:en"), Some("es"));
        assert_eq!(language("en_GB:de"), Some("en"));
        assert_eq!(["C.UTF-8", "fi_FI", ""].map(language), [None; 3]);
    }

    #[test]
    fn a_value_stays_text() {
        let words = Words::english().fill("app-hangs", [("app", "{ $app } { cancel }")]);
        assert!(words.starts_with("“{ $app } { cancel }” is not"), "{words}");
    }
}
