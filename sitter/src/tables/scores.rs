//! Where tree-sitter's runtime counts a production's `prec.dynamic`.
//!
//! Its generator drops a state that can only reduce one child to a hidden node, and the score is
//! lost with it. The runtime builds the root anew, without the score of the root's own production.

use hashbrown::HashSet;
use onetree_runtime::{RuleId, StateId, Symbol, TokenKind};

use super::cores::Cores;
use super::ruling::settle;
use crate::syntax::{START, Syntax, nonterminal};

/// Whether a production's score counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counts {
    Always,
    Never,
    /// It depends on the state, or on how tree-sitter merges states.
    Sometimes,
}

#[derive(Clone, Debug)]
pub(crate) struct Scores {
    /// For each production, as it is written.
    pub(crate) values: Vec<i32>,
    /// The cores of the states that are dropped with a score.
    dropped: HashSet<StateId>,
    /// For each production.
    pub(crate) counts: Vec<Counts>,
}

impl Scores {
    pub(crate) fn new(syntax: &Syntax, cores: &Cores) -> Self {
        let are_plain = plain_units(syntax);
        let mut counts = vec![None; syntax.productions.len()];
        let mut dropped = HashSet::new();
        for (core, state) in (0..).map(StateId::new).zip(cores.states()) {
            for rule in state.reductions.iter().map(|reduction| reduction.rule) {
                let here =
                    match syntax.production(rule).dynamic.value != 0 && are_plain[rule.index()] {
                        true => counts_in((syntax, cores), core, rule, &are_plain),
                        false => Counts::Always,
                    };
                dropped.extend((here == Counts::Never).then_some(core));
                let known = counts[rule.index()].get_or_insert(here);
                *known = if *known == here { here } else { Counts::Sometimes };
            }
        }
        let mut written = syntax.productions.iter().filter(|it| it.lhs.index() > 0);
        let start_recurs = written.any(|it| it.nonterminals().any(|id| id == START));
        let counts =
            counts.into_iter().zip(&syntax.productions).map(
                |(counts, production)| match production.lhs == START
                    && production.dynamic.value != 0
                {
                    true if start_recurs => Counts::Sometimes,
                    true => Counts::Never,
                    false => counts.unwrap_or(Counts::Always),
                },
            );
        let values = syntax.productions.iter().map(|it| it.dynamic.value).collect();
        Self { values, dropped, counts: counts.collect() }
    }

    /// What reducing a production in a state adds to a reading's score, below the root.
    pub(crate) fn of(&self, core: StateId, rule: RuleId) -> i32 {
        let value = self.values[rule.index()];
        if value != 0 && self.dropped.contains(&core) { 0 } else { value }
    }
}

fn counts_in(tables: (&Syntax, &Cores), core: StateId, rule: RuleId, are_plain: &[bool]) -> Counts {
    let (syntax, state) = (tables.0, tables.1.state(core));
    let is_alike = |other: RuleId| {
        are_plain[other.index()] && syntax.production(other).lhs == syntax.production(rule).lhs
    };
    let ruling = |token: TokenKind| {
        let rivals = state.reductions.iter().filter(|it| it.lookahead[token.index()]);
        settle(tables, core, token, &rivals.map(|it| it.rule).collect::<Vec<_>>())
    };
    let rulings: Vec<_> = syntax.token_kinds().map(ruling).collect();
    let meets_rival = |it: &super::Ruling| !it.reductions.iter().all(|&other| is_alike(other));
    if rulings.iter().any(|it| it.shifts || (it.reductions.contains(&rule) && meets_rival(it))) {
        Counts::Always
    } else if rulings.iter().any(meets_rival) {
        // Where the rival always loses, the state is dropped.
        let can_lose = state.reductions.iter().any(|it| {
            it.lookahead.ones().any(|token| !rulings[token].reductions.contains(&it.rule))
        });
        if can_lose { Counts::Sometimes } else { Counts::Always }
    } else {
        Counts::Never
    }
}

/// The productions whose reduction the generator may drop.
fn plain_units(syntax: &Syntax) -> Vec<bool> {
    let steps = || syntax.productions.iter().flat_map(|production| &production.steps);
    let aliased: HashSet<_> =
        steps().filter(|step| step.child.alias.is_some()).map(|step| step.child.symbol).collect();
    let unaliased: HashSet<_> =
        steps().filter(|step| step.child.alias.is_none()).map(|step| step.child.symbol).collect();
    let have_fields = have_fields(syntax);
    let is_plain = syntax.productions.iter().map(|production| {
        let ([only], owner) = (&production.steps[..], syntax.variable(production.lhs)) else {
            return false;
        };
        let child = only.child;
        let hidden = nonterminal(child.symbol).filter(|&id| syntax.variable(id).kind.is_none());
        // An alias that a symbol has everywhere becomes its name, and leaves the production.
        let is_its_name = || {
            let mut uses = steps().filter(|step| step.child.symbol == child.symbol);
            !unaliased.contains(&child.symbol) && uses.all(|step| step.child.alias == child.alias)
        };
        // A rule in `extras` gives every state something to shift.
        syntax.extra_start.is_none()
            && owner.kind.is_none()
            && !owner.is_supertype
            && !aliased.contains(&Symbol::Nonterminal(production.lhs))
            && child.field.is_none()
            && hidden.is_none_or(|id| !have_fields[id.index()])
            && (child.alias.is_none() || is_its_name())
    });
    is_plain.collect()
}

/// Whether each nonterminal has a field, of its own or through a hidden child.
fn have_fields(syntax: &Syntax) -> Vec<bool> {
    let mut heirs = vec![Vec::new(); syntax.variables.len()];
    let mut pending = Vec::new();
    for production in &syntax.productions {
        for child in production.steps.iter().map(|step| step.child) {
            pending.extend(child.field.map(|_| production.lhs));
            if let Some(id) = nonterminal(child.symbol).filter(|_| child.alias.is_none())
                && syntax.variable(id).kind.is_none()
                && !syntax.variable(id).is_supertype
            {
                heirs[id.index()].push(production.lhs);
            }
        }
    }
    let mut have_fields = vec![false; heirs.len()];
    while let Some(id) = pending.pop() {
        have_fields[id.index()] = true;
        pending.append(&mut heirs[id.index()]);
    }
    have_fields
}
