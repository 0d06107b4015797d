//! Renames a symbol in the grammar, in its actions' `$name`s, and in the lexer.

use lsp_server::ErrorCode;
use onetree_generator::outline::{Mention, Role, is_in_name, is_name};
use serde_json::{Map, Value, json};

use super::navigation::Cursor;
use super::protocol::{Outcome, failure};

const PREDEFINED: [&str; 4] = ["error", "YYEOF", "YYUNDEF", "YYerror"];

fn refusal<T>(why: String) -> Outcome<T> {
    Err(failure(ErrorCode::RequestFailed, why))
}

fn subject(cursor: Cursor<'_>) -> Outcome<&Mention> {
    let Some(mention) = cursor.mention() else { return refusal("there is no symbol here".into()) };
    let (name, project) = (&*mention.symbol, cursor.project);
    let mut unread = project.outline.unread.iter().map(|it| &project.grammar.text()[it.range()]);
    if mention.role == Role::Alias || !is_name(name) {
        refusal("a literal stands for its text, and has no name to change".into())
    } else if PREDEFINED.contains(&name) {
        refusal(format!("`{name}` is predefined"))
    } else if unread.any(|text| text.split(|it| !is_in_name(it)).any(|word| word == name)) {
        refusal(format!("a mistake hides a place that names `{name}`; mend that first"))
    } else {
        Ok(mention)
    }
}

pub(super) fn prepare(cursor: Cursor<'_>) -> Outcome {
    match cursor.mention() {
        None => Ok(Value::Null),
        Some(_) => Ok(json!(cursor.document.range(subject(cursor)?.span))),
    }
}

pub(super) fn rename(cursor: Cursor<'_>, new: &str) -> Outcome {
    let (old, mentions) = (&subject(cursor)?.symbol, cursor.mentions());
    let is_word = !new.contains(['.', '-']);
    if !is_name(new) {
        return refusal(format!("`{new}` is no name: use ASCII letters, digits, `_`, `.` and `-`"));
    } else if !is_word && mentions.iter().any(|(_, mention)| mention.role == Role::Constant) {
        return refusal(format!("`{new}` is no name in the lexer's C"));
    } else if PREDEFINED.contains(&new) || new != old && !cursor.project.mentions_of(new).is_empty()
    {
        return refusal(format!("there is a symbol `{new}` already"));
    }
    let mut changes = Map::new();
    for (document, mention) in mentions.into_iter().filter(|(_, it)| it.role != Role::Alias) {
        let text = if mention.role == Role::Value && !is_word { &format!("[{new}]") } else { new };
        if let Value::Array(edits) = changes.entry(&document.uri).or_insert(json!([])) {
            edits.push(document.edit(mention.span, text));
        }
    }
    Ok(json!({"changes": changes}))
}
