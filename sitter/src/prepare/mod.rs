//! Turns a document into productions, by the passes of tree-sitter's `prepare_grammar`.

mod productions;
mod repeats;
mod symbols;

use std::sync::Arc;

use hashbrown::HashSet;
use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_generator::graph::components;
use onetree_runtime::{NonterminalId, Span, Symbol};

use self::productions::{Flattener, bare_step};
use self::symbols::Symbols;
use crate::read::{Definition, Document, Dynamic, Expr, Level, Mention, NameId, Ranked};
use crate::syntax::{Entry, Production, START, Syntax, WrittenDynamic, nonterminal};

/// The syntax of a document that was read from `source`, and the same as a grammar with no weights.
pub(crate) fn prepare(
    document: &Document,
    source: &str,
    max_size: usize,
) -> Result<(Syntax, Grammar), Diagnostic> {
    let mut syntax = as_written(document, max_size)?;
    refuse_cycles(&syntax)?;
    let grammar = syntax.lower(source, &vec![0; syntax.productions.len()])?;
    renumber(&mut syntax, &grammar).expect("the builder keeps the order of the rules");
    Ok((syntax, grammar))
}

/// The syntax of an edited document, if it has the productions of the original but for their
/// precedences. It then has the same LR(0) states.
pub(crate) fn prepare_again(
    edited: &Document,
    (original, grammar): (&Syntax, &Grammar),
    max_size: usize,
) -> Option<Syntax> {
    let mut syntax = as_written(edited, max_size).ok()?;
    renumber(&mut syntax, grammar)?;
    let outline = |it: &Syntax| (it.tokens.len(), it.variables.len(), it.written_count);
    (outline(&syntax) == outline(original)).then_some(syntax)
}

fn as_written(document: &Document, max_size: usize) -> Result<Syntax, Diagnostic> {
    let used = symbols::used_rules(document);
    let is_dropped = |name: &NameId| document.rules.contains_key(name) && !used.contains(name);
    let mut precedences = document.precedences.clone();
    precedences
        .retain(|list| !list.iter().any(|it| matches!(it, Ranked::Rule(name) if is_dropped(name))));
    refuse_unlisted_levels(document, &used, &precedences)?;

    let mut symbols = Symbols::new(document, &used)?;
    repeats::expand(&mut symbols);
    let inline = inline_rules(document, &symbols)?;
    let (mut separators, mut extra_tokens, mut extra_rules) = (Vec::new(), Vec::new(), Vec::new());
    for extra in &document.extras {
        match symbols.find(&extra.body)? {
            Some(Symbol::Token(kind)) => extra_tokens.push(kind),
            Some(rule) => extra_rules.push(Expr::Symbol(rule)),
            None => separators.push(separator(extra)?),
        }
    }
    let extra_start = (!extra_rules.is_empty()).then(|| {
        ["$text", "$extra"].into_iter().for_each(|selector| symbols.add_unwritten_token(selector));
        let name = symbols.names.intern("extras".to_owned());
        symbols.add_variable(name, document.extras[0].span, None, Expr::choice(extra_rules))
    });

    let mut flattener = Flattener::new(document, &symbols, max_size);
    let productions = flattener.productions(&inline)?;
    let dynamics = written_dynamics(document, &used, &flattener.reached);
    let word = document.word.map(|word| {
        symbols.token_of(&Definition { body: Expr::Name(word), span: word.place.0 }, "the `word`")
    });
    let reserved = document.reserved.values().map(|set| {
        set.iter().map(|word| symbols.token_of(word, "a reserved word")).collect::<Result<_, _>>()
    });
    let entries = document.conflicts.iter();
    let entries = entries.filter(|(rules, _)| !rules.iter().any(|rule| is_dropped(&rule.name)));
    Ok(Syntax {
        word: word.transpose()?,
        reserved: reserved.collect::<Result<_, _>>()?,
        entries: entries
            .map(|(rules, span)| entry(&symbols, rules, *span))
            .collect::<Result<_, _>>()?,
        names: Arc::new(symbols.names),
        tokens: symbols.tokens,
        variables: symbols.variables,
        written_count: productions.len(),
        productions,
        separators,
        extra_tokens,
        extra_start,
        precedences,
        dynamics,
    })
}

fn separator(extra: &Definition) -> Result<Expr, Diagnostic> {
    if let Some(mention) = extra.body.mentions().next() {
        let error = Diagnostic::error("an extra can be a rule, but it cannot contain one");
        return Err(error.at(mention.place.0));
    }
    if extra.body == Expr::String(String::new()) {
        return Err(Diagnostic::error("an extra cannot be the empty string").at(extra.span));
    }
    Ok(extra.body.clone())
}

fn entry(symbols: &Symbols, rules: &[Mention], span: Span) -> Result<Entry, Diagnostic> {
    let resolved = rules.iter().map(|&rule| symbols.resolve(rule));
    let mut symbols = resolved.collect::<Result<Vec<_>, _>>()?;
    symbols.sort_unstable();
    symbols.dedup();
    Ok(Entry { symbols, span })
}

/// Tree-sitter passes over a name that is no rule, and over a rule that is its own repetition.
fn inline_rules(
    document: &Document,
    symbols: &Symbols,
) -> Result<HashSet<NonterminalId>, Diagnostic> {
    let mut inline = HashSet::new();
    for &mention in &document.inline {
        let what = match symbols.resolve(mention) {
            Ok(Symbol::Token(_)) => "a token",
            Ok(Symbol::Nonterminal(START)) => "the start rule",
            Ok(Symbol::Nonterminal(id)) if !symbols.variables[id.index()].is_repetition => {
                inline.insert(id);
                continue;
            }
            _ => continue,
        };
        return Err(Diagnostic::error(format!("{what} cannot be `inline`")).at(mention.place.0));
    }
    Ok(inline)
}

fn refuse_unlisted_levels(
    document: &Document,
    used: &HashSet<NameId>,
    precedences: &[Vec<Ranked>],
) -> Result<(), Diagnostic> {
    let listed: HashSet<_> = precedences.iter().flatten().collect();
    for (_, rule) in document.rules.iter().filter(|(name, _)| used.contains(*name)) {
        for part in rule.body.parts() {
            if let Some(Level::Name(level)) = part.marks().rank.level
                && !listed.contains(&Ranked::Level(level))
            {
                let message =
                    format!("`precedences` does not list `{}`", document.names.get(level));
                return Err(Diagnostic::error(message).label(rule.span, "this rule uses it"));
            }
        }
    }
    Ok(())
}

fn written_dynamics(
    document: &Document,
    used: &HashSet<NameId>,
    reached: &HashSet<Span>,
) -> Vec<WrittenDynamic> {
    let mut found = Vec::new();
    for (&rule, definition) in document.rules.iter().filter(|(name, _)| used.contains(*name)) {
        let mut pending = vec![(&definition.body, false)];
        while let Some((part, is_in_token)) = pending.pop() {
            let is_in_token = is_in_token || part.marks().is_token;
            pending.extend(part.children().iter().rev().map(|child| (child, is_in_token)));
            let dynamic = part.marks().dynamic;
            if dynamic.value != 0 {
                let is_reached = reached.contains(&dynamic.place.0);
                found.push(WrittenDynamic { dynamic, rule, is_in_token, is_reached });
            }
        }
    }
    found
}

/// Rules that derive each other and nothing more would let the parser reduce for ever.
fn refuse_cycles(syntax: &Syntax) -> Result<(), Diagnostic> {
    let units = syntax.productions.iter().filter_map(|production| match &production.steps[..] {
        [only] => Some((production.lhs.index(), nonterminal(only.child.symbol)?.index())),
        _ => None,
    });
    let mut groups = components(syntax.variables.len(), units).into_iter();
    let Some(mut cycle) = groups.find(|members| members.len() > 1) else { return Ok(()) };
    cycle.sort_unstable();
    let names = cycle.iter().map(|&index| syntax.names.get(syntax.variables[index].name));
    let message =
        format!("the rules `{}` derive each other", names.collect::<Vec<_>>().join("`, `"));
    Err(Diagnostic::error(message).at(syntax.variables[cycle[0]].span))
}

/// Drops the productions that no sentence uses, and adds those that accept.
fn renumber(syntax: &mut Syntax, grammar: &Grammar) -> Option<()> {
    let mut written = std::mem::take(&mut syntax.productions).into_iter();
    for rule in grammar.rules() {
        let is_same =
            |it: &Production| it.lhs == rule.lhs && it.symbols().eq(rule.rhs.iter().copied());
        syntax.productions.push(match rule.lhs.index() {
            0 => Production {
                lhs: rule.lhs,
                steps: rule.rhs.iter().copied().map(bare_step).collect(),
                dynamic: Dynamic::default(),
                alternative: None,
            },
            _ => written.find(is_same)?,
        });
    }
    (syntax.tokens.len() == grammar.tokens().len()).then_some(())
}
