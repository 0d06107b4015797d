//! Definitions, references and the outline.

use onetree_generator::outline::{Kind, Mention};
use serde_json::{Value, json};

use super::document::{Document, Format};
use super::project::Project;
use super::protocol::Client;

/// A place in a document of a project.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) project: &'a Project,
    pub(super) document: &'a Document,
    pub(super) offset: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn mention(self) -> Option<&'a Mention> {
        self.project.mention_at(self.document, self.offset)
    }

    /// Every mention of the symbol here.
    pub(super) fn mentions(self) -> Vec<(&'a Document, &'a Mention)> {
        self.mention().map(|it| self.project.mentions_of(&it.symbol)).unwrap_or_default()
    }
}

fn locations<'a>(mentions: impl Iterator<Item = (&'a Document, &'a Mention)>) -> Value {
    mentions.map(|(document, mention)| document.location(mention.span)).collect()
}

/// A token that the grammar does not declare is defined by the lexer, or else by its first use.
pub(super) fn definition(cursor: Cursor<'_>) -> Value {
    let all = cursor.mentions();
    let is_literal = |mention: &Mention| mention.symbol.starts_with(['\'', '"']);
    let candidates = [
        locations(all.iter().copied().filter(|(_, it)| it.definition().is_some())),
        locations(all.iter().copied().filter(|(it, _)| it.format == Format::Lexer)),
        locations(all.iter().copied().take(1).filter(|(_, it)| is_literal(it))),
    ];
    candidates.into_iter().find(|found| found.get(0).is_some()).unwrap_or_default()
}

pub(super) fn references(cursor: Cursor<'_>, with_definitions: bool) -> Value {
    let all = cursor.mentions().into_iter();
    locations(all.filter(|(_, mention)| with_definitions || mention.definition().is_none()))
}

pub(super) fn highlights(cursor: Cursor<'_>) -> Value {
    let here = cursor.mentions().into_iter().filter(|(it, _)| it.path == cursor.document.path);
    here.map(|(document, mention)| json!({"range": document.range(mention.span)})).collect()
}

/// The definitions of a grammar, or the tokens that a lexer gives.
pub(super) fn outline(project: &Project, document: &Document, client: Client) -> Value {
    const FUNCTION: u8 = 12;
    const CONSTANT: u8 = 14;
    let symbol = |mention: &Mention| {
        let (kind, whole) = match document.format {
            Format::Lexer => (Kind::Token, mention.span),
            _ => mention.definition()?,
        };
        let (name, kind) = (&mention.symbol, if kind == Kind::Token { CONSTANT } else { FUNCTION });
        Some(if client.nests_symbols {
            let [range, selected] = [whole, mention.span].map(|span| document.range(span));
            json!({"name": name, "kind": kind, "range": range, "selectionRange": selected})
        } else {
            json!({"name": name, "kind": kind, "location": document.location(whole)})
        })
    };
    project
        .mentions_in(document)
        .iter()
        .filter(|it| !it.symbol.trim().is_empty())
        .filter_map(symbol)
        .collect()
}
