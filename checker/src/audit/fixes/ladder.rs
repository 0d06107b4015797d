//! A grammar's lines of precedence, with the tokens and lines that fixes add.
//!
//! The lines that the author wrote keep their order and their tokens.

use std::cmp::Ordering;

use onetree_generator::grammar::{Associativity, Grammar, PrecedenceLine};
use onetree_generator::lr::Move;
use onetree_runtime::{RuleId, TokenKind};

use super::conventions::{Binding, Conventions};

/// What can have a level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Name {
    Token(TokenKind),
    /// A token that exists only to be named by `%prec`.
    New(String),
}

/// One level.
#[derive(Clone, Debug)]
pub(super) struct Rung {
    pub(super) associativity: Associativity,
    /// Its position among the grammar's lines, unless it is new.
    pub(super) line: Option<usize>,
    pub(super) added: Vec<Name>,
    /// Where convention would put it.
    binding: Option<Binding>,
    /// Whether a token can join it and gain nothing but the level.
    is_open: bool,
}

/// The levels, the loosest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Ladder(Vec<Rung>);

impl Ladder {
    pub(super) fn of(grammar: &Grammar, conventions: &Conventions) -> Self {
        let rung = |(position, line): (usize, &PrecedenceLine)| Rung {
            associativity: line.associativity,
            line: Some(position),
            added: Vec::new(),
            binding: line.tokens.iter().find_map(|&token| conventions.binary(token)),
            is_open: !has_type_tag(grammar, line),
        };
        Self(grammar.settings().precedence_lines.iter().enumerate().map(rung).collect())
    }

    pub(super) fn rungs(&self) -> &[Rung] {
        &self.0
    }

    pub(super) fn level(&self, grammar: &Grammar, name: &Name) -> Option<usize> {
        let is_written = |line: usize| match name {
            Name::Token(token) => grammar.settings().precedence_lines[line].tokens.contains(token),
            Name::New(_) => false,
        };
        self.0
            .iter()
            .position(|rung| rung.added.contains(name) || rung.line.is_some_and(is_written))
    }

    /// The move that is left where a rule of one level meets a token of another.
    pub(super) fn ruling(&self, rule: RuleId, [of_rule, of_token]: [usize; 2]) -> Option<Move> {
        match (of_rule.cmp(&of_token), self.0[of_token].associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => {
                Some(Move::Reduce(rule))
            }
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Move::Shift),
            _ => None,
        }
    }

    /// Puts a name on a level that there is, unless that would reject input or give it a type.
    pub(super) fn join(&mut self, level: usize, name: Name) -> bool {
        let rung = &mut self.0[level];
        let decides = matches!(rung.associativity, Associativity::Left | Associativity::Right);
        rung.added.extend((decides && rung.is_open).then_some(name));
        decides && rung.is_open
    }

    /// Puts a name where convention has it, among the levels whose place in convention is known.
    pub(super) fn place(&mut self, name: Name, binding: Binding, associativity: Associativity) {
        let same = self.0.iter().position(|rung| rung.binding == Some(binding));
        if same.is_some_and(|level| self.join(level, name.clone())) {
            return;
        }
        let looser = self.0.iter().rposition(|rung| rung.binding.is_some_and(|it| it <= binding));
        let tighter = self.0.iter().position(|rung| rung.binding.is_some_and(|it| it > binding));
        let level = match (binding, looser) {
            (Binding::Clause, None) => 0,
            (Binding::Postfix, _) => self.0.len(),
            (_, Some(looser)) => looser + 1,
            (_, None) => tighter.unwrap_or(self.0.len()),
        };
        self.insert(level, vec![name], associativity, Some(binding));
    }

    /// Adds a level that only ranks, below all others or above them.
    pub(super) fn extend(&mut self, names: Vec<Name>, end: Ordering) {
        let level = if end == Ordering::Less { 0 } else { self.0.len() };
        if !names.is_empty() {
            self.insert(level, names, Associativity::Unspecified, None);
        }
    }

    fn insert(
        &mut self,
        level: usize,
        added: Vec<Name>,
        associativity: Associativity,
        binding: Option<Binding>,
    ) {
        self.0.insert(level, Rung { associativity, line: None, added, binding, is_open: true });
    }

    /// A name for a new token, which is `wish` unless that is taken.
    pub(super) fn fresh(&self, grammar: &Grammar, wish: &str) -> Name {
        let is_taken = |name: &String| {
            grammar.source().contains(name)
                || self.level(grammar, &Name::New(name.clone())).is_some()
        };
        let mut names = [wish.to_owned()].into_iter().chain((2..).map(|n| format!("{wish}_{n}")));
        Name::New(names.find(|name| !is_taken(name)).expect("a text holds only so many names"))
    }
}

fn has_type_tag(grammar: &Grammar, line: &PrecedenceLine) -> bool {
    let places = line.tokens.iter().filter_map(|token| grammar.tokens()[token.index()].precedence);
    let brackets =
        |range| grammar.source().get(range).map_or(0, |it: &str| it.matches('<').count());
    brackets(line.span.range()) > places.map(|place| brackets(place.span.range())).sum()
}
