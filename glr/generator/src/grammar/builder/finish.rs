//! Adds the `$accept` rules, sets the useless rules aside, and numbers the rest.

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;
use onetree_runtime::{NonterminalId, RuleId, Span, Symbol, TokenKind};

use super::fingerprint;
use super::rules::{Rules, new_rule};
use super::symbols::{Symbols, new_token};
use crate::Diagnostic;
use crate::grammar::{Grammar, Rule, Settings, Start, productive};

pub(super) fn assemble(
    text: &str,
    settings: Settings,
    symbols: Symbols,
    Rules { rules, merge_functions, first }: Rules,
) -> Result<Grammar, Vec<Diagnostic>> {
    let Symbols { tokens, nonterminals, tokens_by_name, mut starts, unused, warnings, .. } =
        symbols;
    if starts.is_empty() {
        starts.push((first, nonterminals[first.index()].span));
    }
    let productive = productive(rules.iter(), nonterminals.len());
    if let Some(&(id, span)) = starts.iter().find(|(id, _)| !productive[id.index()]) {
        let name = &nonterminals[id.index()].name;
        let error = Diagnostic::error(format!("the start symbol `{name}` derives no sentence"))
            .at(span)
            .help("no derivation from it ever ends: a recursive rule needs a base case");
        return Err(vec![error]);
    }
    let can_end = |rule: &Rule| used_by(rule).all(|id| productive[id.index()]);
    let reachable = reachable(&rules, can_end, &starts, nonterminals.len());
    let (rules, useless_rules) =
        rules.into_iter().partition(|rule| reachable[rule.lhs.index()] && can_end(rule));

    let mut grammar = Grammar {
        tokens,
        nonterminals,
        rules,
        useless_rules,
        starts: Vec::new(),
        merge_functions,
        settings,
        warnings,
        source: text.to_owned(),
        tokens_by_name,
    };
    add_accept_rules(&mut grammar, &starts);
    index_rules(&mut grammar);
    fingerprint::assign(&mut grammar);
    warn_of_useless(&mut grammar, &productive, &unused);
    Ok(grammar)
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

fn add_accept_rules(grammar: &mut Grammar, starts: &[(NonterminalId, Span)]) {
    for (position, &(nonterminal, span)) in starts.iter().enumerate() {
        let selector = (starts.len() > 1).then(|| {
            let name = &grammar.nonterminals[nonterminal.index()].name;
            grammar.tokens.push(new_token(&format!("YY_PARSE_{name}"), span));
            TokenKind::new(grammar.tokens.len() - 1)
        });
        let mut rhs: Vec<_> = selector.into_iter().map(Symbol::Token).collect();
        rhs.extend([Symbol::Nonterminal(nonterminal), Symbol::Token(TokenKind::END)]);
        let number = if position == 0 { 0 } else { grammar.rules.len() };
        grammar.rules.insert(number, new_rule(NonterminalId::new(0), rhs, span));
        grammar.starts.push(Start { nonterminal, rule: RuleId::new(number), selector });
    }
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
        let is_excused = nonterminal.is_midrule() || intended.contains(&NonterminalId::new(index));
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
