//! Splits nonterminals into variants: one for each goto, then as few as tell the gotos apart.

use hashbrown::HashMap;
use onetree_generator::TokenSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Move};
use onetree_runtime::{NonterminalId, RuleId, StateId, Symbol, TokenKind};

use super::{Part, Production, VariantId};
use crate::util::collections::{Interner, Worklist};

/// A refined grammar before it is trimmed.
pub(super) struct Draft {
    pub(super) token_count: usize,
    /// The nonterminal of each variant.
    pub(super) nonterminals: Vec<NonterminalId>,
    pub(super) productions: Vec<Production>,
    pub(super) starts: Vec<VariantId>,
}

/// Stands for the end of the input inside a rule. `$accept` has no other use for its place.
const END: VariantId = VariantId::new(0);

impl Draft {
    fn new(grammar: &Grammar) -> Self {
        let token_count = grammar.tokens().len();
        let mut only_end = TokenSet::with_capacity(token_count);
        only_end.insert(TokenKind::END.index());
        let end =
            Production { lhs: END, rule: RuleId::new(0), rhs: vec![], only_before: Some(only_end) };
        let nonterminals = (0..grammar.nonterminals().len()).map(NonterminalId::new).collect();
        Self { token_count, nonterminals, productions: vec![end], starts: vec![] }
    }

    /// Adds a production, given the variant of each nonterminal in its rule.
    fn add(
        &mut self,
        grammar: &Grammar,
        (lhs, rule): (VariantId, RuleId),
        mut children: impl Iterator<Item = VariantId>,
        only_before: Option<TokenSet>,
    ) {
        let part = |symbol: &Symbol| match *symbol {
            Symbol::Token(TokenKind::ERROR) => None,
            Symbol::Token(TokenKind::END) => Some(Part::Variant(END)),
            Symbol::Token(token) => Some(Part::Token(token)),
            Symbol::Nonterminal(_) => children.next().map(Part::Variant),
        };
        if let Some(rhs) = grammar.rule(rule).rhs.iter().map(part).collect() {
            self.productions.push(Production { lhs, rule, rhs, only_before });
        }
    }
}

fn nonterminals_in(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = NonterminalId> {
    grammar.rule(rule).rhs.iter().filter_map(|symbol| match *symbol {
        Symbol::Token(_) => None,
        Symbol::Nonterminal(id) => Some(id),
    })
}

pub(super) fn by_nonterminal(grammar: &Grammar) -> Draft {
    let variant = |id: NonterminalId| VariantId::new(id.index());
    let mut draft = Draft::new(grammar);
    for (index, nonterminal) in grammar.nonterminals().iter().enumerate().skip(1) {
        for &rule in &nonterminal.rules {
            let children = nonterminals_in(grammar, rule).map(variant);
            draft.add(grammar, (VariantId::new(index), rule), children, None);
        }
    }
    draft.starts = grammar.starts().iter().map(|start| variant(start.nonterminal)).collect();
    draft
}

pub(super) fn by_state(grammar: &Grammar, automaton: &Automaton) -> Draft {
    let gotos = Gotos::new(grammar, automaton);
    let mut draft = Draft::new(grammar);
    let variant_of = gotos.partition(grammar, &mut draft.nonterminals);
    let mut written = vec![false; draft.nonterminals.len()];
    for (goto, &lhs) in gotos.gotos.iter().zip(&variant_of) {
        if std::mem::replace(&mut written[lhs.index()], true) {
            continue;
        }
        let mut children = goto.children.iter().map(|&child| variant_of[child as usize]);
        for &(rule, forbidden) in &gotos.shapes[goto.shape as usize] {
            let own: Vec<_> =
                children.by_ref().take(nonterminals_in(grammar, rule).count()).collect();
            let only_before = forbidden.map(|set| {
                let mut allowed = gotos.forbidden[set as usize].clone();
                allowed.toggle_range(..);
                allowed
            });
            draft.add(grammar, (lhs, rule), own.into_iter(), only_before);
        }
    }
    for start in grammar.starts() {
        let initial = StateId::new(0);
        let selected = |token| automaton.states()[0].target(Symbol::Token(token));
        let state = start.selector.map_or(Some(initial), selected);
        let goto = state.and_then(|state| gotos.index.get(&(state, start.nonterminal)));
        draft.starts.extend(goto.map(|&goto| variant_of[goto as usize]));
    }
    draft
}

/// The rules that can be read from some state, each with the set of tokens forbidden after it.
type Shape = Vec<(RuleId, Option<u32>)>;

struct Goto {
    nonterminal: NonterminalId,
    shape: u32,
    /// The gotos that the rules of its shape take, end to end.
    children: Vec<u32>,
}

struct Gotos {
    gotos: Vec<Goto>,
    index: HashMap<(StateId, NonterminalId), u32>,
    shapes: Vec<Shape>,
    forbidden: Vec<TokenSet>,
}

impl Gotos {
    fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let states = automaton.states();
        let mut keys = vec![];
        for (index, state) in states.iter().enumerate() {
            keys.extend(state.transitions.iter().filter_map(|&(symbol, _)| match symbol {
                Symbol::Token(_) => None,
                Symbol::Nonterminal(id) => Some((StateId::new(index), id)),
            }));
        }
        let index: HashMap<_, _> = keys.iter().copied().zip(0..).collect();
        let (forbidden, forbidden_at) = forbidden_tokens(grammar, automaton);
        let mut shapes = Interner::default();
        let mut read = |(from, nonterminal): (StateId, NonterminalId)| {
            let (mut shape, mut children) = (Shape::new(), vec![]);
            for &rule in &grammar.nonterminals()[nonterminal.index()].rules {
                let before = children.len();
                let end = grammar.rule(rule).rhs.iter().try_fold(from, |state, &symbol| {
                    if let Symbol::Nonterminal(child) = symbol {
                        children.push(*index.get(&(state, child))?);
                    }
                    states[state.index()].target(symbol)
                });
                match end {
                    Some(end) => shape.push((rule, forbidden_at.get(&(end, rule)).copied())),
                    None => children.truncate(before),
                }
            }
            Goto { nonterminal, shape: shapes.intern(shape), children }
        };
        let gotos = keys.into_iter().map(&mut read).collect();
        Self { gotos, index, shapes: shapes.into_values(), forbidden }
    }

    /// The coarsest variants such that gotos of one variant have the same productions.
    fn partition(
        &self,
        grammar: &Grammar,
        nonterminals: &mut Vec<NonterminalId>,
    ) -> Vec<VariantId> {
        let count = grammar.nonterminals().len();
        let mut members = vec![vec![]; count];
        for (index, goto) in self.gotos.iter().enumerate() {
            members[goto.nonterminal.index()].push(index);
        }
        let mut users = vec![vec![]; count];
        for (index, rule) in grammar.rules().iter().enumerate() {
            for child in nonterminals_in(grammar, RuleId::new(index)) {
                users[child.index()].push(rule.lhs.index());
            }
        }
        let mut variant_of: Vec<_> =
            self.gotos.iter().map(|goto| VariantId::new(goto.nonterminal.index())).collect();
        let mut stale = Worklist::full(count);
        while let Some(nonterminal) = stale.pop() {
            let known = nonterminals.len();
            let mut by_signature = HashMap::new();
            let mut reused = hashbrown::HashSet::new();
            let assign = |&member: &usize| {
                let (goto, old) = (&self.gotos[member], variant_of[member]);
                let children: Vec<_> =
                    goto.children.iter().map(|&child| variant_of[child as usize]).collect();
                *by_signature.entry((old, goto.shape, children)).or_insert_with(|| {
                    if reused.insert(old) {
                        return old;
                    }
                    nonterminals.push(goto.nonterminal);
                    VariantId::new(nonterminals.len() - 1)
                })
            };
            let assigned: Vec<_> = members[nonterminal].iter().map(assign).collect();
            for (&member, variant) in members[nonterminal].iter().zip(assigned) {
                variant_of[member] = variant;
            }
            if nonterminals.len() > known {
                stale.extend(users[nonterminal].iter().copied());
            }
        }
        variant_of
    }
}

/// The distinct sets of tokens on which a reduction is gone, and which reduction has which.
fn forbidden_tokens(
    grammar: &Grammar,
    automaton: &Automaton,
) -> (Vec<TokenSet>, HashMap<(StateId, RuleId), u32>) {
    let mut sets = Interner::default();
    let mut places = HashMap::new();
    for (index, state) in automaton.states().iter().enumerate() {
        for reduction in &state.reductions {
            let mut gone = TokenSet::with_capacity(grammar.tokens().len());
            let removals = state.removals.iter();
            let own = removals.filter(|removal| removal.removed == Move::Reduce(reduction.rule));
            gone.extend(own.map(|removal| removal.token.index()));
            if !gone.is_clear() {
                places.insert((StateId::new(index), reduction.rule), sets.intern(gone));
            }
        }
    }
    (sets.into_values(), places)
}
