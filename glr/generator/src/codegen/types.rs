//! The Rust types that a grammar names, and their lifetimes.
//!
//! Types stay text. Only their lifetimes are looked at, since generated items must declare them.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use onetree_runtime::{NonterminalId, Span, Symbol, TokenKind};

use super::composition::has_action;
use super::inference::{Inference, LIST, Type, is_inferred};
use super::source::Source;
use super::{ALLOW, emit};
use crate::Diagnostic;
use crate::grammar::{Grammar, Origin};

pub(super) struct Types {
    /// The distinct types of the values on the stack. `T0` holds the first.
    pub(super) values: Vec<Type>,
    tokens: Vec<Option<usize>>,
    nonterminals: Vec<Option<usize>>,
    /// The types of inline nonterminals, whose values are only ever variables.
    inline: HashMap<NonterminalId, Type>,
    pub(super) parameters: Vec<Parameter>,
    /// `%define api.error.type`.
    pub(super) error: Option<String>,
    /// `%define api.token.type`.
    pub(super) token: Option<String>,
    /// Whether the grammar has neither code in its rules nor a type on a nonterminal.
    pub(super) builds_forest: bool,
}

/// One `%parse-param`.
pub(super) struct Parameter {
    pub(super) name: String,
    /// Its type, with every lifetime named.
    pub(super) text: String,
    pub(super) span: Span,
}

impl Types {
    pub(super) fn new(grammar: &Grammar) -> Result<Self, Diagnostic> {
        let define = |name| grammar.settings().define(name);
        let text = |name| define(name).map(|define| one_line(&define.value));
        let is_c_union = |text: &str| ["union", "union-directive", "variant"].contains(&text);
        let default = define("api.value.type").filter(|define| !is_c_union(&define.value));
        let builds_forest = default.is_none()
            && grammar.rules().iter().all(|rule| !has_action(rule) && rule.predicate.is_none())
            && grammar.nonterminals().iter().all(|nonterminal| nonterminal.value_type.is_none());
        let parameters = grammar.settings().parse_params.iter().enumerate();
        let mut types = Self {
            values: Vec::new(),
            tokens: Vec::new(),
            nonterminals: Vec::new(),
            inline: HashMap::new(),
            parameters: parameters
                .map(|(index, &span)| Parameter::new(grammar, index, span))
                .collect::<Result<_, _>>()?,
            error: text("api.error.type"),
            token: text("api.token.type"),
            builds_forest,
        };

        let written = |text: &str, span| Type::new(&one_line(text), &one_line(text), span);
        let default = default.map(|define| written(&define.value, define.span));
        for (index, token) in grammar.tokens().iter().enumerate() {
            let text =
                token.value_type.as_ref().filter(|_| grammar.is_input_token(TokenKind::new(index)));
            let found = text.map(|text| types.intern(written(text, token.type_span)));
            types.tokens.push(found);
        }
        for nonterminal in grammar.nonterminals() {
            let own = nonterminal.value_type.as_ref().map(|it| written(it, nonterminal.type_span));
            let own =
                own.or_else(|| default.clone().filter(|_| nonterminal.origin == Origin::Written));
            let found = own.filter(|_| !is_inferred(nonterminal)).map(|own| types.intern(own));
            types.nonterminals.push(found);
        }
        if !builds_forest {
            let aliased = |index: usize| {
                let Type { text, span, .. } = &types.values[index];
                Type::new(text, &types.alias(index), *span)
            };
            let inferred =
                Inference::new(grammar, &|it| types.of(it).map(aliased), default).types()?;
            for (id, found) in inferred {
                match grammar.nonterminals()[id.index()].origin {
                    Origin::Inline => _ = types.inline.insert(id, found),
                    _ => types.nonterminals[id.index()] = Some(types.intern(found)),
                }
            }
        }
        Ok(types)
    }

    fn intern(&mut self, new: Type) -> usize {
        self.values.iter().position(|known| known.text == new.text).unwrap_or_else(|| {
            self.values.push(new);
            self.values.len() - 1
        })
    }

    /// Each type is written once, so that the compiler blames a mistake in it on its own line.
    pub(super) fn write_aliases(&self, source: &Source<'_>, out: &mut String) {
        if self.values.iter().chain(self.inline.values()).any(|it| it.code.contains(LIST)) {
            emit!(out, "\nextern crate alloc as __alloc;");
        }
        for (index, Type { code, span, .. }) in self.values.iter().enumerate() {
            emit!(out, "\n{ALLOW}\ntype {} = {code}; {}", self.alias(index), source.mark(*span));
        }
    }

    /// The name of one of `values`, with its lifetimes.
    pub(super) fn alias(&self, index: usize) -> String {
        format!("__T{index}{}", Lifetimes::of([&*self.values[index].text]).declared())
    }

    /// The index in `values` of a symbol's type.
    pub(super) fn of(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Token(kind) => self.tokens[kind.index()],
            Symbol::Nonterminal(id) => self.nonterminals[id.index()],
        }
    }

    fn of_inline(&self, symbol: Symbol) -> Option<&Type> {
        let Symbol::Nonterminal(id) = symbol else { return None };
        self.inline.get(&id)
    }

    /// A symbol's type as the user would write it.
    pub(super) fn text(&self, symbol: Symbol) -> &str {
        let found = self.of(symbol).map(|index| &self.values[index]).or(self.of_inline(symbol));
        found.map_or("()", |found| &found.text)
    }

    /// A symbol's type in generated code.
    pub(super) fn code(&self, symbol: Symbol) -> String {
        let inline = || self.of_inline(symbol).map_or("()", |found| &found.code).to_owned();
        self.of(symbol).map_or_else(inline, |index| self.alias(index))
    }

    /// Whether a symbol has a type, and one that is not `()`.
    pub(super) fn has_value(&self, symbol: Symbol) -> bool {
        self.text(symbol) != "()"
    }

    pub(super) fn tokens_have_values(&self) -> bool {
        self.tokens.iter().any(Option::is_some)
    }

    pub(super) fn error_text(&self) -> &str {
        self.error.as_deref().unwrap_or("::core::convert::Infallible")
    }

    /// The type of the tokens that the parser takes.
    pub(super) fn token_text(&self) -> String {
        self.token.clone().unwrap_or_else(|| format!("Token{}", self.token_lifetimes().declared()))
    }

    pub(super) fn token_lifetimes(&self) -> Lifetimes {
        let payloads = self.tokens.iter().flatten().map(|&index| &*self.values[index].text);
        self.token.as_deref().map_or_else(|| Lifetimes::of(payloads), |text| Lifetimes::of([text]))
    }

    pub(super) fn value_lifetimes(&self) -> Lifetimes {
        Lifetimes::of(self.values.iter().map(|value| &*value.text))
    }

    pub(super) fn all_lifetimes(&self) -> Lifetimes {
        let values = self.values.iter().map(|value| &value.text);
        let parameters = self.parameters.iter().map(|parameter| &parameter.text);
        Lifetimes::of(
            values.chain(parameters).chain(&self.error).chain(&self.token).map(|text| &**text),
        )
    }
}

impl Parameter {
    fn new(grammar: &Grammar, index: usize, span: Span) -> Result<Self, Diagnostic> {
        let is_name = |name: &str| !name.is_empty() && name.chars().all(is_word_character);
        match grammar.source()[span.range()].split_once(':') {
            Some((name, text)) if is_name(name.trim()) => Ok(Self {
                name: name.trim().into(),
                text: name_lifetimes(&one_line(text), index),
                span,
            }),
            _ => Err(Diagnostic::error("this is not a Rust parameter")
                .at(span)
                .help("write one `name: Type` in each pair of braces")),
        }
    }

    /// The expression by which an action gets it: a reference as it is, anything else by `&mut`.
    pub(super) fn borrowed(&self) -> String {
        let name = &self.name;
        match self.text.strip_prefix('&').and_then(|rest| rest.trim_start().split_once(' ')) {
            Some((_, referent)) if referent.starts_with("mut ") => format!("&mut *self.{name}"),
            Some(_) => format!("self.{name}"),
            None => format!("&mut self.{name}"),
        }
    }
}

/// The named lifetimes of some types.
pub(super) struct Lifetimes(pub(super) Vec<String>);

impl Lifetimes {
    fn of<'t>(types: impl IntoIterator<Item = &'t str>) -> Self {
        let mut names = BTreeSet::new();
        for text in types {
            // A lifetime that `for<…>` binds is the type's own affair.
            let binders = text.split("for<").skip(1).filter_map(|rest| rest.split('>').next());
            let bound: Vec<&str> = binders.flat_map(lifetime_names).collect();
            names.extend(lifetime_names(text).filter(|name| !bound.contains(name)));
        }
        Self(names.into_iter().map(|name| format!("'{name}")).collect())
    }

    /// Such as `<'a, 'b>`.
    pub(super) fn declared(&self) -> String {
        if self.0.is_empty() { String::new() } else { format!("<{}>", self.0.join(", ")) }
    }

    /// The same with `'static` for each.
    pub(super) fn as_static(&self) -> String {
        Self(vec!["'static".into(); self.0.len()]).declared()
    }
}

fn lifetime_names(text: &str) -> impl Iterator<Item = &str> {
    let names = text
        .split('\'')
        .skip(1)
        .filter_map(|rest| rest.split(|next| !is_word_character(next)).next());
    names.filter(|name| !["", "_", "static"].contains(name))
}

/// Names the elided lifetimes of a parameter's type, up to any function type, which has its own.
fn name_lifetimes(text: &str, parameter: usize) -> String {
    let function =
        ["fn(", "Fn(", "FnMut(", "FnOnce("].iter().filter_map(|word| text.find(word)).min();
    let (mut rest, function) = text.split_at(function.unwrap_or(text.len()));
    let mut named = String::new();
    while let Some(character) = rest.chars().next() {
        let fresh = format!("'__{parameter}_{}", named.len());
        rest = &rest[character.len_utf8()..];
        match (character, rest.strip_prefix('_')) {
            ('&', _) if !rest.trim_start().starts_with('\'') => {
                named.push_str(&format!("&{fresh} "));
                rest = rest.trim_start();
            }
            ('\'', Some(after)) if !after.starts_with(is_word_character) => {
                named.push_str(&fresh);
                rest = after;
            }
            _ => named.push(character),
        }
    }
    named + function
}

pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub(super) fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn elided_lifetimes_get_names() {
        assert_eq!(
            name_lifetimes("&mut Vec<&'a Name<'_>>", 1),
            "&'__1_0 mut Vec<&'a Name<'__1_25>>"
        );
        assert_eq!(name_lifetimes("&dyn Fn(&str)", 0), "&'__0_0 dyn Fn(&str)");
    }

    #[test]
    fn only_free_lifetimes_are_declared() {
        let types = ["&'b Map<'a, &'static str>", "Box<dyn for<'c> Fn(&'c u8) + 'a>"];
        assert_eq!(Lifetimes::of(types).declared(), "<'a, 'b>");
    }
}
