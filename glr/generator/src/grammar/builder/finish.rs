//! Adds the `$accept` rules, sets the useless rules aside, and numbers the rest.

use std::mem;

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;
use onetree_runtime::{NonterminalId, RuleId, Span, Symbol, TokenKind};

use super::{ACCEPT, Builder, fingerprint};
use crate::Diagnostic;
use crate::grammar::{Grammar, Origin, Rule, Start, productive};

impl Builder {
    /// The grammar, unless a start symbol derives no sentence.
    pub(crate) fn finish(mut self) -> Result<Grammar, Diagnostic> {
        let rules = mem::take(&mut self.grammar.rules);
        if self.starts.is_empty() {
            let first = rules.iter().find(|rule| rule.origin == Origin::Written);
            let first = first.ok_or_else(|| Diagnostic::error("the grammar has no rules"))?.lhs;
            self.add_start(first, self.nonterminal(first).span);
        }
        let nonterminal_count = self.grammar.nonterminals.len();
        let productive = productive(rules.iter(), nonterminal_count);
        if let Some(&(id, span)) = self.starts.iter().find(|(id, _)| !productive[id.index()]) {
            let name = &self.nonterminal(id).name;
            return Err(Diagnostic::error(format!(
                "the start symbol `{name}` derives no sentence"
            ))
            .at(span)
            .help("no derivation from it ever ends: a recursive rule needs a base case"));
        }
        let can_end = |rule: &Rule| used_by(rule).all(|id| productive[id.index()]);
        let reachable = reachable(&rules, can_end, &self.starts, nonterminal_count);
        (self.grammar.rules, self.grammar.useless_rules) =
            rules.into_iter().partition(|rule| reachable[rule.lhs.index()] && can_end(rule));
        self.add_accept_rules();

        let mut grammar = self.grammar;
        index_rules(&mut grammar);
        fingerprint::assign(&mut grammar);
        warn_of_useless(&mut grammar, &productive, &self.meant_useless);
        debug_assert!(grammar.is_accept_rule(RuleId::new(0)), "rule 0 accepts");
        debug_assert!(
            grammar.rules.iter().flat_map(used_by).all(|id| reachable[id.index()]),
            "a useful rule uses only useful symbols"
        );
        Ok(grammar)
    }

    fn add_accept_rules(&mut self) {
        let starts = mem::take(&mut self.starts);
        for (position, &(nonterminal, span)) in starts.iter().enumerate() {
            let selector = (starts.len() > 1).then(|| {
                let spelling = format!("YY_PARSE_{}", self.nonterminal(nonterminal).name);
                self.push_token(&spelling, Origin::Selector, span)
            });
            let mut rule = self.new_rule(ACCEPT, span);
            rule.rhs.extend(selector.map(Symbol::Token));
            rule.rhs.extend([Symbol::Nonterminal(nonterminal), Symbol::Token(TokenKind::END)]);
            let number = if position == 0 { 0 } else { self.grammar.rules.len() };
            self.grammar.rules.insert(number, rule);
            self.grammar.starts.push(Start { nonterminal, rule: RuleId::new(number), selector });
        }
    }
}

fn used_by(rule: &Rule) -> impl Iterator<Item = NonterminalId> {
    rule.rhs.iter().filter_map(|symbol| match symbol {
        Symbol::Nonterminal(id) => Some(*id),
        Symbol::Token(_) => None,
    })
}

fn reachable(
    rules: &[Rule],
    can_end: impl Fn(&Rule) -> bool,
    starts: &[(NonterminalId, Span)],
    nonterminal_count: usize,
) -> FixedBitSet {
    let mut uses = vec![Vec::new(); nonterminal_count];
    for rule in rules.iter().filter(|rule| can_end(rule)) {
        uses[rule.lhs.index()].extend(used_by(rule));
    }
    let mut reached = FixedBitSet::with_capacity(nonterminal_count);
    let mut pending: Vec<_> = starts.iter().map(|&(id, _)| id).collect();
    while let Some(id) = pending.pop() {
        if !reached.put(id.index()) {
            pending.append(&mut uses[id.index()]);
        }
    }
    reached
}

fn index_rules(grammar: &mut Grammar) {
    for (number, rule) in grammar.rules.iter().enumerate() {
        grammar.nonterminals[rule.lhs.index()].rules.push(RuleId::new(number));
        for id in used_by(rule) {
            let used = &mut grammar.nonterminals[id.index()];
            if used.is_midrule() {
                used.host = Some(RuleId::new(number));
            }
        }
    }
}

fn warn_of_useless(
    grammar: &mut Grammar,
    productive: &FixedBitSet,
    intended: &HashSet<NonterminalId>,
) {
    for (index, nonterminal) in grammar.nonterminals.iter().enumerate() {
        let is_excused =
            nonterminal.origin != Origin::Written || intended.contains(&NonterminalId::new(index));
        if nonterminal.rules.is_empty() && !is_excused {
            let reason = match productive[index] {
                true => "no sentence of the start symbol uses it",
                false => "it derives no sentence, so the rules that use it are useless too",
            };
            let message = format!("the nonterminal `{}` is useless", nonterminal.name);
            grammar.warnings.push(Diagnostic::warning(message).label(nonterminal.span, reason));
        }
    }
    grammar.warnings.sort_by_key(Diagnostic::span);
}
