//! Turns alternatives into rules. A mid-rule action becomes an empty rule just before its host.
//!
//! [`instances`] gives each group, suffix and parameterised rule a nonterminal, whose rules come
//! before those of its first user, as in Lrama. [`inline`] then copies a rule for each choice among
//! its inline symbols. The rules of [`soft`] keywords come last.

mod inline;
mod instances;
mod library;
mod soft;
mod templates;

use std::mem;

use hashbrown::{HashMap, HashSet};
use onetree_runtime::{NonterminalId, Span, Symbol, TokenKind};

use self::inline::Draft;
use self::instances::{Bindings, Instances};
use self::soft::SoftTokens;
use self::templates::Templates;
use super::references::{self, Scope};
use super::symbols::{FAULTS_WITH_SUGGESTIONS, Midrules};
use super::syntax::{Alternative, Code, Entry, File, Group, Name, Part, PartKind};
use crate::Diagnostic;
use crate::diagnostic::Limit;
use crate::grammar::{Action, Builder, Dialect, Extension, Origin, Recipe, Rule};

/// Its error ends the work, where others are only collected.
type Lowered<T> = Result<T, Diagnostic>;

struct Lowering<'a> {
    text: &'a str,
    file: &'a File<'a>,
    midrules: Midrules,
    builder: &'a mut Builder,
    templates: Templates<'a>,
    instances: Instances<'a>,
    soft: SoftTokens,
    /// Each rule so far, with the opener of the alternative that it was made from, if there is one.
    rules: Vec<(Rule, Option<Span>)>,
    /// How many more rules and symbols the limit on size allows.
    room: usize,
    undefined: HashSet<&'a str>,
    errors: Vec<Diagnostic>,
}

/// The left side of some alternatives.
struct Head<'a> {
    lhs: NonterminalId,
    /// The name by which an action can ask for its value.
    name: Option<&'a str>,
    bindings: Bindings<'a>,
}

/// Adds the rules of a file, in Bison's order.
pub(super) fn lower(
    text: &str,
    file: &File<'_>,
    midrules: Midrules,
    builder: &mut Builder,
) -> Result<(), Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let mut lowering = Lowering {
        text,
        file,
        midrules,
        templates: Templates::new(file, builder, &mut errors),
        instances: Instances::default(),
        soft: SoftTokens::new(file, builder, &mut errors),
        builder,
        rules: Vec::new(),
        room: file.room,
        undefined: HashSet::new(),
        errors,
    };
    let outcome = file.entries.iter().try_for_each(|entry| match entry {
        Entry::Rules(group) => lowering.group(group),
        _ => Ok(()),
    });
    lowering.errors.extend(outcome.err());
    lowering.finish()
}

impl<'a> Lowering<'a> {
    fn group(&mut self, group: &'a Group<'a>) -> Lowered<()> {
        let Some(lhs) = self.builder.nonterminal_named(group.lhs.text) else { return Ok(()) };
        if !self.builder.has_start() {
            self.builder.add_start(lhs, group.lhs.span);
        }
        let name = group.nickname.or(Some(group.lhs.text));
        let head = Head { lhs, name, bindings: Bindings::default() };
        for (position, alternative) in group.alternatives.iter().enumerate() {
            let mut draft = self.alternative(&head, alternative)?;
            draft.rule.extent = Some(group.extent(position));
            self.add(draft)?;
        }
        Ok(())
    }

    /// Adds the rules that a draft stands for.
    fn add(&mut self, draft: Draft) -> Lowered<()> {
        for Draft { mut rule, midrules, opener, .. } in self.copies(draft)? {
            if rule.prec_span.is_none() && self.file.default_precedence {
                rule.precedence_token = rule.rhs.iter().rev().find_map(|&it| self.soft.token(it));
            }
            self.rules.extend(midrules.into_iter().map(|midrule| (midrule, None)));
            self.rules.push((rule, opener));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<(), Vec<Diagnostic>> {
        if !self.errors.is_empty() {
            // A parameterised rule has its mistakes once for each use.
            let mut seen = HashSet::new();
            self.errors.retain(|error| seen.insert((error.span(), error.message.clone())));
            return Err(self.errors);
        }
        let mut copies = HashMap::<Span, usize>::new();
        for opener in self.rules.iter().filter_map(|&(_, opener)| opener) {
            *copies.entry(opener).or_default() += 1;
        }
        for (mut rule, opener) in self.rules {
            let is_group_of_several = self.instances.is_group(rule.lhs)
                && self.builder.nonterminal(rule.lhs).uses.len() > 1;
            if opener.is_some_and(|opener| copies[&opener] > 1) || is_group_of_several {
                (rule.origin, rule.extent) = (Origin::Shared, None);
            }
            self.builder.add_rule(rule);
        }
        self.soft.add_rules(self.builder);
        self.templates.warn_of_unused(self.builder);
        Ok(())
    }

    /// Counts some rules and symbols that were not written out against the limit.
    fn grow(&mut self, size: usize, place: Span) -> Lowered<()> {
        self.room = self.room.checked_sub(size).ok_or_else(|| {
            let message = "the grammar has too many rules and symbols once this is expanded";
            self.endless()
                .unwrap_or_else(|| Diagnostic::past(Limit::GrammarSize, message).at(place))
        })?;
        Ok(())
    }

    fn alternative(&mut self, head: &Head<'a>, alternative: &'a Alternative<'a>) -> Lowered<Draft> {
        let symbols = self.terms(alternative, &head.bindings);
        symbols.iter().try_for_each(|it| self.expand(it.symbol, head.lhs))?;
        let mut symbols = symbols.into_iter().map(|it| it.symbol);

        let mut rule = self.builder.new_rule(head.lhs, alternative.opener);
        if mem::replace(&mut rule.origin, Origin::Written) != Origin::Written {
            rule.recipe = Recipe::Gather;
        }
        let (final_code, names) = (alternative.final_code(), names(head, alternative));
        let mut extent: Option<Span> = None;
        let mut empty = None;
        let mut midrules: Vec<Rule> = Vec::new();
        // A `%expect` binds to a mid-rule action that it precedes or directly follows.
        let mut follows_midrule = false;
        for (position, part) in alternative.parts.iter().enumerate() {
            if part.kind.takes_a_place()
                && mem::take(&mut follows_midrule)
                && let Some(midrule) = midrules.last_mut()
            {
                midrule.expectations = mem::take(&mut rule.expectations);
            }
            let before = &names[..rule.rhs.len()];
            match &part.kind {
                PartKind::Symbol(_) | PartKind::Compound(_) => rule.rhs.extend(symbols.next()),
                PartKind::Code(code) if Some(position) == final_code => {
                    self.attach(&mut rule, code, &Scope { result: head.name, before });
                    continue;
                }
                PartKind::Code(code) => {
                    let made = self.midrules.remove(&part.span);
                    let id = made.unwrap_or_else(|| self.builder.add_midrule(part.span));
                    code.value_type.inspect(|text| self.give_type(id, text, &head.bindings));
                    let mut own = self.builder.new_rule(id, part.span);
                    self.attach(&mut own, code, &Scope { result: part.nickname, before });
                    midrules.push(own);
                    rule.rhs.push(Symbol::Nonterminal(id));
                    follows_midrule = true;
                }
                PartKind::Empty => self.once("%empty", &mut empty, part),
                _ => {
                    self.annotate(&mut rule, part, &head.bindings);
                    continue;
                }
            }
            extent = Some(Span::new(extent.unwrap_or(part.span).start(), part.span.end()));
        }
        if let Some(span) = empty.filter(|_| !rule.rhs.is_empty()) {
            let message = "`%empty` marks an alternative that is not empty";
            self.errors.push(Diagnostic::error(message).at(span));
        }
        rule.span = extent.unwrap_or(alternative.opener);
        Ok(Draft::new(rule, midrules, Some(alternative.opener)))
    }

    fn annotate(&mut self, rule: &mut Rule, part: &Part<'a>, bindings: &Bindings<'a>) {
        match &part.kind {
            PartKind::Prec(name) => {
                self.once("%prec", &mut rule.prec_span, part);
                rule.precedence_token = self.directed("%prec", *name, bindings);
            }
            PartKind::Dprec(rank) => {
                self.once("%dprec", &mut rule.dprec_span, part);
                rule.declarations.dprec = Some(*rank);
            }
            PartKind::Merge(function) => {
                self.once("%merge", &mut rule.merge_span, part);
                rule.declarations.merge = Some(self.builder.merge_function(function));
            }
            PartKind::Weight(weight) => {
                self.once("%weight", &mut rule.weight_span, part);
                self.note_extension("`%weight`", part);
                rule.weight = *weight;
            }
            PartKind::NotBefore(names) => {
                self.once("%not-before", &mut rule.not_before_span, part);
                self.note_extension("`%not-before`", part);
                let tokens =
                    names.iter().filter_map(|&it| self.directed("%not-before", it, bindings));
                rule.not_before = tokens.collect();
                rule.not_before.sort_unstable();
                rule.not_before.dedup();
            }
            PartKind::Expect(count) => rule.expectations.shift_reduce = Some((*count, part.span)),
            PartKind::ExpectRr(count) => {
                rule.expectations.reduce_reduce = Some((*count, part.span))
            }
            _ => {}
        }
    }

    /// An undefined name is reported once, and stands as a token so that reading can go on.
    fn symbol(&mut self, name: Name<'a>) -> Symbol {
        let found = self.builder.symbol_named(name.text).map(|it| self.soft.widened(it));
        found.unwrap_or_else(|| {
            if self.undefined.insert(name.text) {
                let text = name.text;
                let message = format!("`{text}` is used, but is not a token and has no rules");
                let error = Diagnostic::error(message).label(name.span, "undefined symbol");
                self.errors.push(if self.templates.has_name(text) {
                    error
                        .help(format!("it takes arguments, with no blank before them: `{text}(…)`"))
                } else {
                    self.with_suggestion(error, text)
                        .help(format!("declare it with `%token {text}`, or give it a rule"))
                });
            }
            Symbol::Token(TokenKind::UNDEFINED)
        })
    }

    fn with_suggestion(&self, error: Diagnostic, name: &str) -> Diagnostic {
        let suggests = self.errors.len() < FAULTS_WITH_SUGGESTIONS;
        error.suggest(name, self.builder.spellings().take_while(|_| suggests))
    }

    /// The token after a directive. `%not-before` declares none, so that a slip is caught.
    fn directed(
        &mut self,
        directive: &str,
        name: Name<'a>,
        bindings: &Bindings<'a>,
    ) -> Option<TokenKind> {
        let (text, is_follower) = (name.text, directive == "%not-before");
        let bound = bindings.get(text).map(|argument| argument.symbol);
        let symbol = bound.or_else(|| self.builder.symbol_named(text));
        let error = match symbol.map(|symbol| self.soft.token(symbol)) {
            Some(Some(TokenKind::ERROR)) if is_follower => {
                Diagnostic::error(format!("`{text}` is never the next token of an input"))
            }
            Some(Some(kind)) => return Some(kind),
            Some(None) if is_follower => Diagnostic::error(format!(
                "`%not-before` takes tokens, and `{text}` is a nonterminal"
            ))
            .help("it takes every name that follows, so write it after the rule's symbols"),
            Some(None) => {
                Diagnostic::error(format!("`%prec` takes a token, and `{text}` is a nonterminal"))
            }
            None => {
                let error = Diagnostic::error(format!("`{text}` is no token of this grammar"));
                self.with_suggestion(error, text)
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

/// The name by which an action can ask for each symbol of an alternative.
fn names<'a>(head: &Head<'a>, alternative: &Alternative<'a>) -> Vec<Option<&'a str>> {
    let own = |part: &Part<'a>| match part.kind {
        PartKind::Symbol(name) => part.nickname.or(Some(name.text)),
        _ => part.nickname,
    };
    let mut taken: Option<HashSet<_>> = None;
    let name = |part: &Part<'a>| {
        own(part).or_else(|| {
            let PartKind::Compound(term) = &part.kind else { return None };
            let all = || alternative.parts.iter().filter_map(own).chain(head.name).collect();
            term.stem().filter(|stem| !taken.get_or_insert_with(all).contains(stem))
        })
    };
    alternative.parts.iter().filter(|part| part.kind.takes_a_place()).map(name).collect()
}
