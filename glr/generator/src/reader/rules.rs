//! Turns alternatives into rules. A mid-rule action becomes an empty rule just before its host.

use std::mem;

use hashbrown::HashSet;
use onetree_runtime::{NonterminalId, Span, Symbol, TokenKind};

use super::references::{self, Scope};
use super::symbols::Midrules;
use super::syntax::{Code, Entry, File, Group, Name, Part, PartKind};
use crate::Diagnostic;
use crate::grammar::{Action, Builder, Dialect, Extension, Rule};

/// Looking for a likely misspelling reads every name, so only the first errors get that help.
const ERRORS_WITH_SUGGESTIONS: usize = 20;

struct Lowering<'a> {
    text: &'a str,
    file: &'a File<'a>,
    midrules: &'a Midrules,
    builder: &'a mut Builder,
    undefined: HashSet<&'a str>,
    errors: Vec<Diagnostic>,
}

/// Adds the rules of a file, in Bison's order.
pub(super) fn lower(
    text: &str,
    file: &File<'_>,
    midrules: &Midrules,
    builder: &mut Builder,
) -> Result<(), Vec<Diagnostic>> {
    let mut lowering =
        Lowering { text, file, midrules, builder, undefined: HashSet::new(), errors: Vec::new() };
    for entry in &file.entries {
        if let Entry::Rules(group) = entry
            && let Some(lhs) = lowering.builder.nonterminal_named(group.lhs.text)
        {
            for position in 0..group.alternatives.len() {
                lowering.alternative(lhs, group, position);
            }
        }
    }
    if lowering.errors.is_empty() { Ok(()) } else { Err(lowering.errors) }
}

impl<'a> Lowering<'a> {
    fn alternative(&mut self, lhs: NonterminalId, group: &Group<'a>, position: usize) {
        let alternative = &group.alternatives[position];
        let mut rule = self.builder.new_rule(lhs, alternative.opener);
        rule.extent = Some(group.extent(position));
        let mut names = Vec::new();
        let mut extent: Option<Span> = None;
        let mut empty = None;
        // A `%expect` binds to a mid-rule action that it precedes or directly follows.
        let mut open_midrule: Option<Rule> = None;
        for part in &alternative.parts {
            let midrule = self.midrules.get(&part.span).copied();
            if let PartKind::Symbol(_) | PartKind::Code(_) = part.kind
                && let Some(mut finished) = open_midrule.take()
            {
                finished.expectations = mem::take(&mut rule.expectations);
                self.builder.add_rule(finished);
            }
            match (&part.kind, midrule) {
                (PartKind::Symbol(name), _) => {
                    rule.rhs.push(self.symbol(*name));
                    names.push(part.nickname.or(Some(name.text)));
                }
                (PartKind::Code(code), Some(id)) => {
                    let own = open_midrule.insert(self.builder.new_rule(id, part.span));
                    self.attach(own, code, &Scope { result: part.nickname, before: &names });
                    rule.rhs.push(Symbol::Nonterminal(id));
                    names.push(part.nickname);
                }
                (PartKind::Code(code), None) => {
                    let result = group.nickname.or(Some(group.lhs.text));
                    self.attach(&mut rule, code, &Scope { result, before: &names });
                }
                (PartKind::Empty, _) => self.once("%empty", &mut empty, part),
                (PartKind::Prec(name), _) => {
                    self.once("%prec", &mut rule.prec_span, part);
                    rule.precedence_token = self.builder.token_named(name.text);
                }
                (PartKind::Dprec(rank), _) => {
                    self.once("%dprec", &mut rule.dprec_span, part);
                    rule.declarations.dprec = Some(*rank);
                }
                (PartKind::Merge(function), _) => {
                    self.once("%merge", &mut rule.merge_span, part);
                    rule.declarations.merge = Some(self.builder.merge_function(function));
                }
                (PartKind::Weight(weight), _) => {
                    self.once("%weight", &mut rule.weight_span, part);
                    self.note_extension("`%weight`", part);
                    rule.weight = *weight;
                }
                (PartKind::NotBefore(names), _) => {
                    self.once("%not-before", &mut rule.not_before_span, part);
                    self.note_extension("`%not-before`", part);
                    rule.not_before =
                        names.iter().filter_map(|&name| self.follower(name)).collect();
                    rule.not_before.sort_unstable();
                    rule.not_before.dedup();
                }
                (PartKind::Expect(count), _) => {
                    rule.expectations.shift_reduce = Some((*count, part.span))
                }
                (PartKind::ExpectRr(count), _) => {
                    rule.expectations.reduce_reduce = Some((*count, part.span))
                }
            }
            if midrule.is_some() || matches!(part.kind, PartKind::Symbol(_) | PartKind::Empty) {
                extent = Some(Span::new(extent.unwrap_or(part.span).start(), part.span.end()));
            }
        }
        if let Some(span) = empty.filter(|_| !rule.rhs.is_empty()) {
            let message = "`%empty` marks an alternative that is not empty";
            self.errors.push(Diagnostic::error(message).at(span));
        }
        if rule.prec_span.is_none() && self.file.default_precedence {
            rule.precedence_token = rule.rhs.iter().rev().find_map(|symbol| match symbol {
                Symbol::Token(kind) => Some(*kind),
                Symbol::Nonterminal(_) => None,
            });
        }
        rule.span = extent.unwrap_or(alternative.opener);
        self.builder.add_rule(rule);
    }

    /// An undefined name is reported once, and stands as a token so that reading can go on.
    fn symbol(&mut self, name: Name<'a>) -> Symbol {
        self.builder.symbol_named(name.text).unwrap_or_else(|| {
            if self.undefined.insert(name.text) {
                let suggest = self.errors.len() < ERRORS_WITH_SUGGESTIONS;
                let text = name.text;
                let message = format!("`{text}` is used, but is not a token and has no rules");
                let error = Diagnostic::error(message)
                    .label(name.span, "undefined symbol")
                    .suggest(text, self.builder.spellings().take_while(|_| suggest))
                    .help(format!("declare it with `%token {text}`, or give it a rule"));
                self.errors.push(error);
            }
            Symbol::Token(TokenKind::UNDEFINED)
        })
    }

    /// A token of a `%not-before`. Naming it there does not declare it, so that a slip is caught.
    fn follower(&mut self, name: Name<'a>) -> Option<TokenKind> {
        let text = name.text;
        let error = match self.builder.symbol_named(text) {
            Some(Symbol::Token(TokenKind::ERROR)) => {
                Diagnostic::error(format!("`{text}` is never the next token of an input"))
            }
            Some(Symbol::Token(kind)) => return Some(kind),
            Some(Symbol::Nonterminal(_)) => Diagnostic::error(format!(
                "`%not-before` takes tokens, and `{text}` is a nonterminal"
            ))
            .help("it takes every name that follows, so write it after the rule's symbols"),
            None => {
                let suggest = self.errors.len() < ERRORS_WITH_SUGGESTIONS;
                Diagnostic::error(format!("`{text}` is no token of this grammar"))
                    .suggest(text, self.builder.spellings().take_while(|_| suggest))
            }
        };
        self.errors.push(error.at(name.span));
        None
    }

    fn note_extension(&mut self, name: &'static str, part: &Part<'_>) {
        self.builder.settings_mut().extensions.push(Extension { name, span: part.span });
    }

    fn attach(&mut self, rule: &mut Rule, code: &Code<'_>, scope: &Scope<'_>) {
        let action = match self.builder.dialect() {
            Dialect::Bison => references::resolve(self.text, code, scope),
            Dialect::Grmtools => Ok(Action {
                span: code.body,
                references: vec![],
                symbols_before: scope.before.len(),
            }),
        };
        let slot = if code.is_predicate { &mut rule.predicate } else { &mut rule.action };
        *slot = action.map_err(|error| self.errors.push(error)).ok();
    }

    fn once(&mut self, directive: &str, seen: &mut Option<Span>, part: &Part<'_>) {
        if let Some(first) = seen.replace(part.span) {
            let message = format!("an alternative can have only one `{directive}`");
            self.errors.push(Diagnostic::error(message).at(part.span).label(first, "the first"));
        }
    }
}
