//! A grammar's rules, states and conflicts as text.

use std::borrow::Cow;
use std::io::{Result, Write};

use onetree_generator::diagnostic::counted;
use onetree_generator::grammar::{Grammar, LrType, Rule};
use onetree_generator::lr::{Cause, Item, Move, State};
use onetree_runtime::{NonterminalId, Symbol, TokenKind};

use crate::Language;
use crate::render::{self, escaped};

/// Every symbol's label, escaped once.
pub(super) struct Labels<'a> {
    tokens: Vec<Cow<'a, str>>,
    nonterminals: Vec<Cow<'a, str>>,
}

impl<'a> Labels<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        let tokens = (0..grammar.tokens().len()).map(TokenKind::new).map(Symbol::Token);
        let nonterminals =
            (0..grammar.nonterminals().len()).map(NonterminalId::new).map(Symbol::Nonterminal);
        let label = |symbol| escaped(grammar.label(symbol));
        Self {
            tokens: tokens.map(label).collect(),
            nonterminals: nonterminals.map(label).collect(),
        }
    }

    pub(super) fn of(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(kind) => &self.tokens[kind.index()],
            Symbol::Nonterminal(id) => &self.nonterminals[id.index()],
        }
    }
}

pub(super) struct Listing<'a> {
    language: &'a Language,
    labels: Labels<'a>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(language: &'a Language) -> Self {
        Self { language, labels: Labels::new(&language.grammar) }
    }

    pub(super) fn rules(&self, output: &mut dyn Write) -> Result<()> {
        let grammar = &self.language.grammar;
        let mut number = 0;
        for (title, rules) in
            [("Rules", grammar.rules()), ("Useless rules", grammar.useless_rules())]
        {
            if !rules.is_empty() {
                writeln!(output, "{title}")?;
                for rule in rules {
                    self.begin_rule(output, number, rule)?;
                    self.symbols(output, &rule.rhs)?;
                    writeln!(output, "{}", if rule.rhs.is_empty() { " %empty" } else { "" })?;
                    number += 1;
                }
                writeln!(output)?;
            }
        }
        Ok(())
    }

    pub(super) fn states(&self, output: &mut dyn Write) -> Result<()> {
        let states = self.language.automaton.states();
        // Writing these is most of the work for a large grammar.
        let targets: Vec<_> = (0..states.len()).map(|number| format!(" → {number}")).collect();
        for (number, state) in states.iter().enumerate() {
            writeln!(output, "State {number}")?;
            let finished = state.reductions.iter().map(|reduction| reduction.rule);
            let empty = finished.filter(|&rule| self.language.grammar.rule(rule).rhs.is_empty());
            for item in state.kernel.iter().copied().chain(empty.map(|rule| Item { rule, dot: 0 }))
            {
                self.item(output, item)?;
            }
            let (shifts, gotos) = state.transitions.split_at(state.shifts().count());
            for (verb, transitions) in [("shift", shifts), ("go to", gotos)] {
                let entries =
                    transitions.iter().map(|&(on, to)| [self.labels.of(on), &targets[to.index()]]);
                wrapped(output, verb, entries)?;
            }
            self.reductions(output, state)?;
            writeln!(output)?;
        }
        Ok(())
    }

    fn reductions(&self, output: &mut dyn Write, state: &State) -> Result<()> {
        let grammar = &self.language.grammar;
        for reduction in &state.reductions {
            let tokens = reduction.lookahead.ones().map(|index| [&*self.labels.tokens[index], ""]);
            wrapped(output, &format!("reduce {} on", reduction.rule.index()), tokens)?;
        }
        let accepts =
            |item: &Item| grammar.is_accept_rule(item.rule) && item.next(grammar).is_none();
        if state.kernel.iter().any(accepts) {
            writeln!(output, "  accept")?;
        }
        for group in state
            .removals
            .chunk_by(|one, next| (one.removed, one.cause) == (next.removed, next.cause))
        {
            let cause = match group[0].cause {
                Cause::Precedence => "precedence",
                Cause::Nonassoc => "%nonassoc",
                Cause::YaccDefault => "a default",
                Cause::NotBefore => "%not-before",
            };
            let tokens =
                group.iter().map(|removal| [&*self.labels.tokens[removal.token.index()], ""]);
            wrapped(output, &format!("{cause} removes {} on", action(group[0].removed)), tokens)?;
        }
        Ok(())
    }

    /// Conflicts of one state between the same actions are listed together.
    pub(super) fn conflicts(&self, output: &mut dyn Write) -> Result<()> {
        let Language { grammar, automaton, .. } = self.language;
        let mut conflicts = automaton.conflicts();
        conflicts.sort_by(|one, other| (one.state, &one.moves).cmp(&(other.state, &other.moves)));
        for group in
            conflicts.chunk_by(|one, next| (one.state, &one.moves) == (next.state, &next.moves))
        {
            let (state, moves) = (group[0].state.index(), &group[0].moves);
            let actions: Vec<_> = moves.iter().map(|&each| action(each)).collect();
            writeln!(output, "Conflict in state {state}: {}", actions.join(", or "))?;
            for &each in moves {
                if let Move::Reduce(rule) = each {
                    self.item(output, Item { rule, dot: grammar.rule(rule).rhs.len() as u32 })?;
                }
            }
            let is_contested =
                |next| group.iter().any(|conflict| next == Symbol::Token(conflict.token));
            if moves[0] == Move::Shift {
                let items = automaton.states()[state].items(grammar).into_iter();
                for item in items.filter(|item| item.next(grammar).is_some_and(is_contested)) {
                    self.item(output, item)?;
                }
            }
            let tokens =
                group.iter().map(|conflict| [&*self.labels.tokens[conflict.token.index()], ""]);
            wrapped(output, "on", tokens)?;
            writeln!(output)?;
        }
        Ok(())
    }

    pub(super) fn totals(&self, output: &mut dyn Write) -> Result<()> {
        let counts = self.language.counts();
        let method = match self.language.grammar.settings().lr_type {
            LrType::Lalr => "LALR(1)",
            LrType::Ielr => "IELR(1)",
            LrType::Canonical => "canonical LR(1)",
        };
        writeln!(
            output,
            "{}, {}, {}, {}",
            counted(counts.rules, "rule"),
            counted(counts.states, &format!("{method} state")),
            counted(counts.shift_reduce, "shift/reduce conflict"),
            counted(counts.reduce_reduce, "reduce/reduce conflict"),
        )
    }

    fn item(&self, output: &mut dyn Write, item: Item) -> Result<()> {
        let text = render::item(&self.language.grammar, item);
        writeln!(output, "{:>5}  {}", item.rule.index(), escaped(&text))
    }

    fn begin_rule(&self, output: &mut dyn Write, number: usize, rule: &Rule) -> Result<()> {
        write!(output, "{number:>5}  {}:", self.labels.of(Symbol::Nonterminal(rule.lhs)))
    }

    fn symbols(&self, output: &mut dyn Write, symbols: &[Symbol]) -> Result<()> {
        symbols.iter().try_for_each(|&symbol| write!(output, " {}", self.labels.of(symbol)))
    }
}

fn action(action: Move) -> String {
    match action {
        Move::Shift => "shift".to_owned(),
        Move::Reduce(rule) => format!("reduce {}", rule.index()),
    }
}

/// Writes a list after its heading, in lines of about 100 columns. An empty list writes nothing.
pub(super) fn wrapped<'a>(
    output: &mut dyn Write,
    heading: &str,
    entries: impl Iterator<Item = [&'a str; 2]>,
) -> Result<()> {
    let (mut text, mut line_start) = (String::new(), 0);
    for [name, suffix] in entries {
        if text.is_empty() {
            text.extend(["  ", heading, " "]);
        } else if text.len() - line_start + name.len() + suffix.len() > 98 {
            line_start = text.len() + 2;
            text += ",\n    ";
        } else {
            text += ", ";
        }
        text.extend([name, suffix]);
    }
    if text.is_empty() { Ok(()) } else { writeln!(output, "{text}") }
}
