//! Reads JSON that has a `schema` number, as baselines and alarm logs do.

use onetree_generator::Diagnostic;
use onetree_runtime::Span;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Source;

/// Read first, since a later schema may change all the rest.
#[derive(Deserialize)]
#[serde(expecting = "an object with a `schema`")]
struct Header {
    schema: u32,
}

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

/// A site id as the string that it prints as.
pub(super) mod site_id {
    use onetree_runtime::SiteId;
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub(crate) fn serialize<S: Serializer>(id: &SiteId, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(id)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(reader: D) -> Result<SiteId, D::Error> {
        SiteId::parse(String::deserialize(reader)?.trim())
            .ok_or_else(|| de::Error::custom("a site id is sixteen hexadecimal digits"))
    }
}
