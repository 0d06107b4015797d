//! JSON values that know their place. A value is parsed one level at a time, when it is asked for.

use std::fmt;

use onetree_generator::Diagnostic;
use onetree_runtime::Span;
use serde_core::de::{DeserializeOwned, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// A well-formed value, as a slice of its file.
#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    file: &'a str,
    text: &'a str,
}

/// The members of an object, in order.
pub(super) struct Object<'a> {
    span: Span,
    pub(super) members: Vec<Member<'a>>,
}

pub(super) struct Member<'a> {
    pub(super) key: String,
    pub(super) key_span: Span,
    pub(super) value: Json<'a>,
}

impl<'a> Json<'a> {
    pub(super) fn parse(file: &'a str) -> Result<Self, Diagnostic> {
        match serde_json::from_str::<&RawValue>(file) {
            Ok(value) => Ok(Self { file, text: value.get() }),
            Err(error) => Err(malformed(file, &error)),
        }
    }

    /// Its place. That of an object or array is its opening bracket, as it may have many lines.
    pub(super) fn span(self) -> Span {
        let start = self.text.as_ptr().addr() - self.file.as_ptr().addr();
        let length = if self.text.starts_with(['{', '[']) { 1 } else { self.text.len() };
        Span::new(start, start + length)
    }

    pub(super) fn is_string(self) -> bool {
        self.text.starts_with('"')
    }

    pub(super) fn string(self) -> Result<String, Diagnostic> {
        self.scalar("a string of Unicode characters")
    }

    pub(super) fn integer(self) -> Result<i32, Diagnostic> {
        self.scalar("an integer of at most 32 bits")
    }

    pub(super) fn boolean(self) -> Result<bool, Diagnostic> {
        self.scalar("`true` or `false`")
    }

    pub(super) fn array(self) -> Result<Vec<Self>, Diagnostic> {
        let items: Vec<&RawValue> =
            serde_json::from_str(self.text).map_err(|_| self.expected("an array"))?;
        Ok(items.into_iter().map(|item| self.part(item)).collect())
    }

    pub(super) fn object(self) -> Result<Object<'a>, Diagnostic> {
        let pairs = serde_json::Deserializer::from_str(self.text).deserialize_map(Pairs);
        let member = |(key, value)| {
            let (key, value) = (self.part(key), self.part(value));
            Ok(Member { key: key.string()?, key_span: key.span(), value })
        };
        let members = pairs.map_err(|_| self.expected("an object"))?.into_iter().map(member);
        Ok(Object { span: self.span(), members: members.collect::<Result<_, Diagnostic>>()? })
    }

    fn part(self, value: &'a RawValue) -> Self {
        Self { text: value.get(), ..self }
    }

    fn scalar<T: DeserializeOwned>(self, what: &str) -> Result<T, Diagnostic> {
        serde_json::from_str(self.text).map_err(|_| self.expected(what))
    }

    fn expected(self, what: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {what}")).at(self.span())
    }
}

impl<'a> Object<'a> {
    /// The value of a key, unless it is missing or `null`.
    pub(super) fn get(&self, key: &str) -> Option<Json<'a>> {
        let member = self.members.iter().rfind(|member| member.key == key)?;
        Some(member.value).filter(|value| value.text != "null")
    }

    pub(super) fn need(&self, key: &str) -> Result<Json<'a>, Diagnostic> {
        let missing = || Diagnostic::error(format!("this object has no `{key}`")).at(self.span);
        self.get(key).ok_or_else(missing)
    }

    /// The items of an array that may be left out.
    pub(super) fn list(&self, key: &str) -> Result<Vec<Json<'a>>, Diagnostic> {
        self.get(key).map_or(Ok(Vec::new()), Json::array)
    }
}

struct Pairs;

impl<'a> Visitor<'a> for Pairs {
    type Value = Vec<(&'a RawValue, &'a RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

fn malformed(file: &str, error: &serde_json::Error) -> Diagnostic {
    let earlier = file.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = earlier.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let start = (0..=offset.min(file.len())).rfind(|&at| file.is_char_boundary(at)).unwrap_or(0);
    let length = file[start..].chars().next().map_or(0, char::len_utf8);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    Diagnostic::error(format!("the grammar is not valid JSON: {cause}"))
        .at(Span::new(start, start + length))
}
