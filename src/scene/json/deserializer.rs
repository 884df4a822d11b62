//! serde's `Deserializer`, over the tokens.

use std::borrow::Cow;
use std::collections::BTreeSet;

use jsonc_parser::tokens::Token;
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, IgnoredAny, Visitor};

use super::fault::Fault;
use super::shapes::LOCATED;
use super::tokens::{Tokens, unexpected};
use crate::scene::error::invalid;
use crate::scene::input::excerpt;
use crate::scene::limits;

type Result<T> = std::result::Result<T, Fault>;

/// The value of a number token. The scanner has already checked its form.
fn number(text: &str) -> Option<f64> {
    let hexadecimal = || text.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
    text.parse().ok().or_else(|| hexadecimal().map(f64::from))
}

/// The spelling in `known` that differs from `name` only in letter case, word breaks or a packed
/// format's suffix, if any.
fn spelling<'a>(name: &'a str, known: &[&'static str]) -> &'a str {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|byte| !b"_- ".contains(byte)).map(|byte| byte.to_ascii_lowercase())
    }
    if known.contains(&name) {
        return name;
    }
    let suffixes = ["_pack16", "_pack32", "_block", "_PACK16", "_PACK32", "_BLOCK"];
    let short = suffixes.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    known.iter().copied().find(|other| letters(other).eq(letters(short))).unwrap_or(name)
}

impl<'de> Tokens<'de> {
    fn integer(&mut self, min: i64, max: i64) -> Result<i64> {
        let token = self.next()?;
        let value = if let Token::Number(text) = token { number(text) } else { None };
        match value {
            Some(value) if value.fract() == 0.0 && (min as f64..=max as f64).contains(&value) => {
                Ok(value as i64)
            }
            _ => Err(unexpected(&token, &format!("a whole number from {min} to {max}"))),
        }
    }

    fn array<V: Visitor<'de>>(&mut self, length: Option<usize>, visitor: V) -> Result<V::Value> {
        match (self.next()?, length) {
            (Token::OpenBracket, _) => {}
            (other, Some(length)) => return Err(unexpected(&other, &format!("an array of {length} values"))),
            (other, None) => return Err(unexpected(&other, "an array")),
        }
        self.nested(|tokens| {
            let mut elements = Elements { tokens, count: 0, length };
            let value = visitor.visit_seq(&mut elements)?;
            // A fixed-size array stops asking; reading on finds any surplus.
            while de::SeqAccess::next_element::<IgnoredAny>(&mut elements)?.is_some() {}
            Ok(value)
        })
    }

    fn object<T>(
        &mut self,
        names: &'static [&'static str],
        read: impl FnOnce(&mut Entries<'_, 'de>) -> Result<T>,
    ) -> Result<T> {
        let token = self.next()?;
        if token != Token::OpenBrace {
            return Err(unexpected(&token, "an object"));
        }
        self.nested(|tokens| read(&mut Entries { tokens, names, key: None, earlier: BTreeSet::new() }))
    }
}

macro_rules! integers {
    ($($method:ident: $min:expr, $max:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.visit_i64(self.integer($min.into(), $max.into())?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Tokens<'de> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.peek()? {
            Token::OpenBrace => return self.deserialize_map(visitor),
            Token::OpenBracket => return self.deserialize_seq(visitor),
            _ => {}
        }
        match self.next()? {
            Token::Null => visitor.visit_unit(),
            Token::Boolean(value) => visitor.visit_bool(value),
            Token::String(text) => visitor.visit_str(&text),
            token @ Token::Number(text) => {
                visitor.visit_f64(number(text).ok_or_else(|| unexpected(&token, "a number"))?)
            }
            other => Err(unexpected(&other, "a value")),
        }
    }

    integers! {
        deserialize_u8: 0, u8::MAX;
        deserialize_u16: 0, u16::MAX;
        deserialize_u32: 0, u32::MAX;
        deserialize_i8: i8::MIN, i8::MAX;
        deserialize_i16: i16::MIN, i16::MAX;
        deserialize_i32: i32::MIN, i32::MAX;
        deserialize_u64: 0, 1_i64 << f64::MANTISSA_DIGITS;
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let token = self.next()?;
        let Token::Number(text) = token else { return Err(unexpected(&token, "a number")) };
        match text.parse::<f32>() {
            Ok(value) if !value.is_infinite() || text.ends_with("Infinity") => visitor.visit_f32(value),
            _ => Err(unexpected(&token, "a decimal number within the range of a 32-bit float")),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.next()? {
            Token::Boolean(value) => visitor.visit_bool(value),
            other => Err(unexpected(&other, "true or false")),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.next()? {
            Token::String(text) => visitor.visit_str(&text),
            other => Err(unexpected(&other, "a string")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if *self.peek()? != Token::Null {
            return visitor.visit_some(self);
        }
        self.next()?;
        visitor.visit_none()
    }

    /// A command without arguments may be given `null` or `{}`.
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.next()? {
            Token::Null => visitor.visit_unit(),
            Token::OpenBrace if self.next()? == Token::CloseBrace => visitor.visit_unit(),
            other => Err(unexpected(&other, "no arguments")),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.array(None, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.array(Some(length), visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.object(&[], |entries| visitor.visit_map(entries))
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &str, visitor: V) -> Result<V::Value> {
        if name != LOCATED {
            return visitor.visit_newtype_struct(self);
        }
        self.peek()?;
        visitor.visit_map(LineAndValue(self))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if *self.peek()? != Token::OpenBrace {
            return match self.next()? {
                Token::String(name) => match spelling(&name, names) {
                    name if names.contains(&name) => visitor
                        .visit_enum(StrDeserializer::<Fault>::new(name))
                        .or_else(|_| invalid!("`{name}` takes a value; write {{\"{name}\": ...}}")),
                    name => Err(de::Error::unknown_variant(name, names)),
                },
                other => Err(unexpected(&other, &format!("a name such as \"{}\"", names[0]))),
            };
        }
        self.object(names, |entries| {
            if *entries.tokens.peek()? == Token::CloseBrace {
                invalid!("expected an object with one key, found an empty one");
            }
            let value = visitor.visit_enum(MapAccessDeserializer::new(&mut *entries))?;
            if entries.tokens.next_entry(false, &Token::CloseBrace)? {
                invalid!("expected an object with one key, found a second; give each its own {{ }}");
            }
            Ok(value)
        })
    }

    serde::forward_to_deserialize_any! {
        i64 f64 char str bytes byte_buf unit_struct tuple_struct identifier ignored_any
    }
}

struct Elements<'a, 'de> {
    tokens: &'a mut Tokens<'de>,
    count: usize,
    length: Option<usize>,
}

impl<'de> de::SeqAccess<'de> for Elements<'_, 'de> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.tokens.next_entry(self.count == 0, &Token::CloseBracket)? {
            return match self.length {
                Some(length) if length != self.count => {
                    invalid!("expected {length} values, found {}", self.count)
                }
                _ => Ok(None),
            };
        }
        // The file's size bounds a list of numbers or vectors, but `{}` can grow a hundredfold in memory.
        if size_of::<S::Value>() > size_of::<[f32; 4]>() {
            limits::OBJECT_LIST.check(self.count + 1)?;
        }
        let value = seed.deserialize(&mut *self.tokens).map_err(|fault| fault.under_index(self.count))?;
        self.count += 1;
        Ok(Some(value))
    }
}

struct Entries<'a, 'de> {
    tokens: &'a mut Tokens<'de>,
    /// The names of an enum's variants, which match in any letter case. Empty for a struct or map.
    names: &'static [&'static str],
    key: Option<Cow<'de, str>>,
    earlier: BTreeSet<Cow<'de, str>>,
}

impl<'de> de::MapAccess<'de> for Entries<'_, 'de> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.tokens.next_entry(self.key.is_none(), &Token::CloseBrace)? {
            return Ok(None);
        }
        let key = match self.tokens.next()? {
            Token::String(key) => key,
            Token::Word(key) => Cow::Borrowed(key),
            other => return Err(unexpected(&other, "a key")),
        };
        self.earlier.extend(self.key.take());
        if self.earlier.contains(&key) {
            invalid!("the key `{}` appears twice", excerpt(&key));
        }
        let key = self.key.insert(key);
        seed.deserialize(StrDeserializer::new(spelling(key, self.names))).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = match self.tokens.next()? {
            Token::Colon => seed.deserialize(&mut *self.tokens),
            other => Err(unexpected(&other, "`:`")),
        };
        value.map_err(|fault| fault.under_key(self.key.as_deref().unwrap_or_default()))
    }
}

/// Presents the next value as a map entry whose key is its line.
struct LineAndValue<'a, 'de>(&'a mut Tokens<'de>);

impl<'de> de::MapAccess<'de> for LineAndValue<'_, 'de> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        seed.deserialize(de::value::UsizeDeserializer::new(self.0.line())).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(&mut *self.0)
    }
}
