//! Variants from strangers. zbus's `Value` takes some 70 bytes for each byte of an array, so these
//! borrow from the message, and keep only the kinds and the amounts that we read.

use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::fmt;
use zbus::zvariant::{Signature, Type};

const MOST_ITEMS: usize = 64;

/// Width, height, row stride, whether it has alpha, bits a sample, channels, and the samples.
pub type RawImage<'a> = (i32, i32, i32, bool, i32, i32, &'a [u8]);

#[derive(Debug)]
pub enum Variant<'a> {
    Text(&'a str),
    Texts(Texts<'a>),
    /// A boolean too.
    Number(i64),
    Image(RawImage<'a>),
    Fields(Fields<'a>),
    Other,
}

/// The first of an array of strings.
#[derive(Debug, Default, Type)]
#[zvariant(signature = "as")]
pub struct Texts<'a>(pub Vec<&'a str>);

/// The first of a dictionary of variants.
#[derive(Debug, Default, Type)]
#[zvariant(signature = "a{sv}")]
pub struct Fields<'a>(Vec<(&'a str, Variant<'a>)>);

impl<'a> Fields<'a> {
    pub fn get(&self, name: &str) -> Option<&Variant<'a>> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    /// `None` for an empty one too.
    pub fn text(&self, name: &str) -> Option<&'a str> {
        let Variant::Text(text) = self.get(name)? else { return None };
        Some(*text).filter(|text| !text.is_empty())
    }

    pub fn number(&self, name: &str) -> Option<i64> {
        let Variant::Number(number) = self.get(name)? else { return None };
        Some(*number)
    }

    pub fn is_true(&self, name: &str) -> bool {
        self.number(name).is_some_and(|number| number != 0)
    }
}

/// Makes the type's `Deserialize` of a method of serde's `Visitor`, and the call that leads there.
macro_rules! read_with {
    ($type:ident, $call:ident($($argument:expr),*), $($method:tt)*) => {
        impl<'de> Deserialize<'de> for $type<'de> {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                struct Reader;
                impl<'de> Visitor<'de> for Reader {
                    type Value = $type<'de>;

                    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                        f.write_str(stringify!($type))
                    }

                    $($method)*
                }
                from.$call($($argument,)* Reader)
            }
        }
    };
}

read_with!(
    Texts,
    deserialize_seq(),
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut texts = Vec::new();
        while let Some(text) = items.next_element()? {
            texts.extend((texts.len() < MOST_ITEMS).then_some::<&str>(text));
        }
        Ok(Texts(texts))
    }
);

read_with!(
    Fields,
    deserialize_map(),
    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some(field) = entries.next_entry()? {
            fields.extend((fields.len() < MOST_ITEMS).then_some::<(&str, Variant)>(field));
        }
        Ok(Fields(fields))
    }
);

read_with!(
    Variant,
    deserialize_struct("Variant", &["signature", "value"]),
    fn visit_seq<A: SeqAccess<'de>>(self, parts: A) -> Result<Self::Value, A::Error> {
        read_variant(parts)
    }
);

fn read_variant<'de, A: SeqAccess<'de>>(mut parts: A) -> Result<Variant<'de>, A::Error> {
    let signature: Signature = parts.next_element()?.ok_or(A::Error::missing_field("signature"))?;
    let number = |number: i64| Variant::Number(number);
    let value = match signature.to_string().as_str() {
        "s" => parts.next_element()?.map(Variant::Text),
        "as" => parts.next_element()?.map(Variant::Texts),
        "b" => parts.next_element::<bool>()?.map(Into::into).map(number),
        "y" => parts.next_element::<u8>()?.map(Into::into).map(number),
        "i" => parts.next_element::<i32>()?.map(Into::into).map(number),
        "u" => parts.next_element::<u32>()?.map(Into::into).map(number),
        "(iiibiiay)" => parts.next_element()?.map(Variant::Image),
        "a{sv}" => parts.next_element()?.map(|mut fields: Fields| {
            // Or the amount would multiply with each level.
            fields.0.retain(|(_, value)| !matches!(value, Variant::Fields(_)));
            Variant::Fields(fields)
        }),
        // In one step, and not byte by byte.
        "ay" => parts.next_element::<&[u8]>()?.map(|_| Variant::Other),
        _ => parts.next_element::<IgnoredAny>()?.map(|_| Variant::Other),
    };
    value.ok_or(A::Error::missing_field("value"))
}
