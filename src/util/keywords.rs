//! Enums that users spell as words, in the config, on the command line and over IPC.

/// Lower case with hyphens, so that `Jump_Cut` means `jump-cut`.
pub fn normalize(word: &str) -> String {
    word.trim().to_lowercase().replace(['_', ' '], "-")
}

/// The error for a word that is not among `known`.
pub fn unknown(word: &str, known: &[&str]) -> String {
    let word: String = word.chars().take(60).collect();
    format!("unknown value `{word}`, expected one of {}", known.join(", "))
}

/// Reads a string, or a bare number such as the transform `90`, and parses it.
pub fn deserialize<'de, D, T>(deserializer: D, expected: &str) -> Result<T, D::Error>
where
    D: serde::Deserializer<'de>,
    T: std::str::FromStr<Err = String>,
{
    struct Text<'a, T>(&'a str, std::marker::PhantomData<T>);
    impl<T: std::str::FromStr<Err = String>> serde::de::Visitor<'_> for Text<'_, T> {
        type Value = T;
        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str(self.0)
        }
        fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<T, E> {
            text.parse().map_err(E::custom)
        }
        fn visit_i64<E: serde::de::Error>(self, number: i64) -> Result<T, E> {
            self.visit_str(&number.to_string())
        }
        fn visit_u64<E: serde::de::Error>(self, number: u64) -> Result<T, E> {
            self.visit_str(&number.to_string())
        }
    }
    deserializer.deserialize_any(Text(expected, std::marker::PhantomData))
}

/// Implements serde through `FromStr` and `Display`.
macro_rules! serde_as_text {
    ($name:ty, $expected:expr) => {
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                $crate::util::keywords::deserialize(from, $expected)
            }
        }
    };
}

/// Defines an enum with its spellings: the first is printed, all are read in any letter case.
macro_rules! keyword_enum {
    ($(#[$meta:meta])* $vis:vis enum $name:ident {
        $($(#[$doc:meta])* $variant:ident = $word:literal $(| $alias:literal)*,)+
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        $vis enum $name {
            $($(#[$doc])* $variant,)+
        }

        impl $name {
            pub const WORDS: &[&str] = &[$($word),+];

            pub fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.pad(self.word())
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;
            fn from_str(word: &str) -> Result<Self, String> {
                match $crate::util::keywords::normalize(word).as_str() {
                    $($word $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err($crate::util::keywords::unknown(word, Self::WORDS)),
                }
            }
        }

        $crate::util::keywords::serde_as_text!($name, &format!("one of {}", Self::WORDS.join(", ")));
    };
}

pub(crate) use {keyword_enum, serde_as_text};
