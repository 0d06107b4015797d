//! Reads JSON that has a `schema` number, as baselines and alarm logs do.

use onetree_generator::Diagnostic;
use onetree_runtime::{SiteId, Span};
use serde_core::de::{self, Deserialize, DeserializeOwned, Deserializer};

use crate::Source;

/// Lets a struct be read from a JSON object, whose other keys are ignored. A field with `= value` may
/// be missing. serde's derive would add six packages to every build script.
macro_rules! read_from_object {
    ($name:ident, $expected:literal, { $($field:ident $(= $default:expr)?),* }) => {
        impl<'de> serde_core::Deserialize<'de> for $name {
            fn deserialize<D: serde_core::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                use serde_core::de::{Error, IgnoredAny, MapAccess, Visitor};

                struct Fields;

                impl<'de> Visitor<'de> for Fields {
                    type Value = $name;

                    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                        out.write_str($expected)
                    }

                    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<$name, M::Error> {
                        $(let mut $field = None;)*
                        while let Some(key) = map.next_key::<String>()? {
                            match key.as_str() {
                                $(stringify!($field) => {
                                    if $field.replace(map.next_value()?).is_some() {
                                        return Err(Error::duplicate_field(stringify!($field)));
                                    }
                                })*
                                _ => _ = map.next_value::<IgnoredAny>()?,
                            }
                        }
                        Ok($name {$(
                            $field: $field$(.or(Some($default)))?
                                .ok_or_else(|| M::Error::missing_field(stringify!($field)))?
                        ),*})
                    }
                }

                reader.deserialize_map(Fields)
            }
        }
    };
}
pub(super) use read_from_object;

/// Read first, since a later schema may change all the rest.
struct Header {
    schema: u32,
}
read_from_object!(Header, "an object with a `schema`", { schema });

/// Reads a part of a file as `what`, such as "a baseline".
pub(super) fn parse<T: DeserializeOwned>(
    source: &Source,
    part: Span,
    what: &str,
    known: u32,
) -> Result<T, Diagnostic> {
    let text = &source.text()[part.range()];
    let at = |offset| Span::new(part.start() + offset, part.start() + offset);
    let malformed = |error: serde_json::Error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        Diagnostic::error(format!("this is not {what}: {cause}")).at(at(offset(text, &error)))
    };
    let Header { schema } = serde_json::from_str(text).map_err(malformed)?;
    if schema != known {
        let message = format!("this is {what} of schema {schema}, and this version reads {known}");
        return Err(Diagnostic::error(message).at(at(text.find("\"schema\"").unwrap_or(0))));
    }
    serde_json::from_str(text).map_err(malformed)
}

fn offset(text: &str, error: &serde_json::Error) -> usize {
    let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    (0..=offset.min(text.len())).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0)
}

/// A site id, from the string that it prints as.
#[derive(Clone, Copy, Debug)]
pub(super) struct StoredId(pub(super) SiteId);

impl<'de> Deserialize<'de> for StoredId {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let id = SiteId::parse(String::deserialize(reader)?.trim());
        id.map(Self).ok_or_else(|| de::Error::custom("a site id is sixteen hexadecimal digits"))
    }
}
