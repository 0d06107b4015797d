//! The tables with one state for all that act alike.
//!
//! A reduction is only a length and a *label*. Rules share a label only if they have the same left
//! side and are in open pairs with the same rules. Every run of the tables is a run here.

use std::collections::{BTreeMap, BTreeSet};

use onetree_generator::lr::{Move, State};
use onetree_runtime::{NonterminalId, RuleId, StateId, Symbol, TokenKind, index_type};

use crate::RulePair;
use crate::grammar::cycles::Ranks;
use crate::problem::Subject;
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::util::partition;
use crate::util::pool::{Pool, Tokens};

index_type! {
    /// Some states that act alike.
    pub(super) struct ClassId
}

index_type! {
    /// Some rules of one nonterminal that need not be told apart.
    pub(super) struct Label
}

/// What tells the labels of two rules apart. Finer labels cost more, and hold fewer false pairs
/// open with a true one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    /// Only the rules with which they are in open pairs.
    Partners,
    /// Also their lengths and lookaheads, and so their levels of precedence.
    Lookaheads,
    /// Each rule of an open pair has its own.
    Rules,
}

/// What is left to do of a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Debt {
    pub(super) label: Label,
    pub(super) pops: u32,
}

/// A reduction that pops a state, by a run that begins there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Completion {
    pub(super) debt: Debt,
    pub(super) tokens: Tokens,
    /// The first symbol on the way to it, and its place among the completions after that.
    pub(super) by: Option<(Symbol, ClassId, usize)>,
}

#[derive(Default)]
pub(super) struct Class {
    /// Sorted by symbol.
    transitions: Vec<(Symbol, ClassId)>,
    /// The classes with a transition to this one, sorted, each with one symbol that leads here.
    pub(super) sources: Vec<(ClassId, Symbol)>,
    pub(super) reductions: Vec<(Debt, Tokens)>,
    pub(super) completions: Vec<Completion>,
}

pub(super) struct Quotient {
    classes: Vec<Class>,
    class_of: Vec<ClassId>,
    /// By class, the tokens that it shifts.
    shifts: Vec<Tokens>,
    label_of: Vec<Label>,
    /// By label, its left side and the rank of that.
    left_sides: Vec<(NonterminalId, u32)>,
    /// By nonterminal.
    first_labels: Vec<Label>,
}

/// The end of the input is shifted without being used up, so one run may do that and the other not.
/// It counts as an empty phrase of `$accept`, which has no other use here.
const END_RULE: RuleId = RuleId::new(0);
const END: Symbol = Symbol::Token(TokenKind::END);

/// No input holds `error`.
fn is_read(symbol: Symbol) -> bool {
    symbol != Symbol::Token(TokenKind::ERROR)
}

impl Quotient {
    pub(super) fn new(
        subject: &Subject,
        ranks: &Ranks,
        (open, detail): (&BTreeSet<RulePair>, Detail),
        pool: &mut Pool,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (grammar, states) = (subject.grammar, subject.automaton.states());
        meter.spend(grammar.rules().len() + open.len())?;
        let (label_of, left_sides) = labels(subject, open, detail, pool);
        let mut first_labels = vec![Label::new(0); grammar.nonterminals().len()];
        for (label, lhs) in left_sides.iter().enumerate().rev() {
            first_labels[lhs.index()] = Label::new(label);
        }
        let left_sides = left_sides.into_iter().map(|lhs| (lhs, ranks.of(lhs))).collect();
        let mut this = Self {
            classes: vec![],
            class_of: vec![],
            shifts: vec![],
            label_of,
            left_sides,
            first_labels,
        };

        let transitions =
            |state: usize| states[state].transitions.iter().filter(|it| is_read(it.0));
        let size: usize = states.iter().map(|state| state.transitions.len()).sum();
        meter.spend(cost::ALLOCATION * states.len() + cost::test(size))?;
        let reductions: Vec<_> =
            states.iter().map(|it| this.reductions(subject, it, pool)).collect();
        let symbols = |state| transitions(state).map(|it| it.0).collect::<Vec<_>>();
        let outlines = (0..states.len()).map(|state| (&reductions[state], symbols(state)));
        let targets = |state| transitions(state).map(|it| it.1.index() as u32);
        let a_pass = states.len() + cost::scan(size);
        let classes = partition::coarsest(outlines, targets, a_pass, meter)?;
        this.class_of = classes.iter().map(|&class| ClassId::new(class as usize)).collect();

        let firsts =
            partition::representatives(reductions.into_iter().enumerate().collect(), &classes);
        for (state, reductions) in firsts {
            let transitions: Vec<_> =
                transitions(state).map(|&(on, to)| (on, this.class_of(to))).collect();
            let is_input = |token: &_| !matches!(*token, TokenKind::END | TokenKind::ERROR);
            this.shifts.push(pool.of(states[state].shifts().filter(is_input)));
            this.classes.push(Class { transitions, reductions, ..Class::default() });
        }
        this.find_sources();
        this.find_completions(pool, meter)?;
        Ok(this)
    }

    pub(super) fn len(&self) -> usize {
        self.classes.len()
    }

    pub(super) fn class(&self, id: ClassId) -> &Class {
        &self.classes[id.index()]
    }

    pub(super) fn class_of(&self, state: StateId) -> ClassId {
        self.class_of[state.index()]
    }

    pub(super) fn shifts(&self, id: ClassId) -> Tokens {
        self.shifts[id.index()]
    }

    pub(super) fn target(&self, from: ClassId, symbol: Symbol) -> Option<ClassId> {
        let transitions = &self.class(from).transitions;
        transitions.binary_search_by_key(&symbol, |it| it.0).ok().map(|place| transitions[place].1)
    }

    pub(super) fn goto(&self, from: ClassId, label: Label) -> Option<ClassId> {
        let lhs = self.left_side(label);
        self.target(from, if lhs.index() == 0 { END } else { Symbol::Nonterminal(lhs) })
    }

    pub(super) fn left_side(&self, label: Label) -> NonterminalId {
        self.left_sides[label.index()].0
    }

    /// Equal for one left side, and lower for a nonterminal that can be the whole of another.
    pub(super) fn rank(&self, label: Label) -> u32 {
        self.left_sides[label.index()].1
    }

    /// The labels of a pair's rules, the lower first.
    pub(super) fn labels(&self, pair: RulePair) -> [Label; 2] {
        let [one, other] = pair.rules().map(|rule| self.label_of[rule.index()]);
        [one.min(other), one.max(other)]
    }

    /// What a run owes that has made a move, unless it is ready to shift.
    pub(super) fn debt_of(&self, subject: &Subject, made: Move, token: TokenKind) -> Option<Debt> {
        match made {
            Move::Shift => (token == TokenKind::END).then(|| self.end_debt()),
            Move::Reduce(rule) => Some(self.debt(subject, rule)),
        }
    }

    /// The first label with the same left side.
    pub(super) fn first_like(&self, label: Label) -> Label {
        self.first_labels[self.left_side(label).index()]
    }

    /// Whether one class has a transition to another.
    pub(super) fn leads(&self, from: ClassId, to: ClassId) -> bool {
        self.class(to).sources.binary_search_by_key(&from, |source| source.0).is_ok()
    }

    fn debt(&self, subject: &Subject, rule: RuleId) -> Debt {
        let pops = subject.grammar.rule(rule).rhs.len() as u32;
        Debt { label: self.label_of[rule.index()], pops }
    }

    fn end_debt(&self) -> Debt {
        Debt { label: self.label_of[END_RULE.index()], pops: 0 }
    }

    fn reductions(&self, subject: &Subject, state: &State, pool: &mut Pool) -> Vec<(Debt, Tokens)> {
        let mut all = BTreeMap::new();
        if state.target(END).is_some() {
            all.insert(self.end_debt(), pool.of([TokenKind::END]));
        }
        for reduction in &state.reductions {
            let tokens = pool.add(&reduction.lookahead);
            pool.grow(
                all.entry(self.debt(subject, reduction.rule)).or_insert(Tokens::NONE),
                tokens,
            );
        }
        all.into_iter().filter(|it| it.1 != Tokens::NONE).collect()
    }

    fn find_sources(&mut self) {
        for from in (0..self.len()).map(ClassId::new) {
            for place in 0..self.class(from).transitions.len() {
                let (symbol, to) = self.class(from).transitions[place];
                let sources = &mut self.classes[to.index()].sources;
                if sources.last().is_none_or(|last| last.0 != from) {
                    sources.push((from, symbol));
                }
            }
        }
    }

    /// Carries each reduction back through the states that it pops.
    fn find_completions(&mut self, pool: &mut Pool, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut pending = vec![];
        for (index, class) in self.classes.iter().enumerate() {
            let popping = class.reductions.iter().filter(|(debt, _)| debt.pops > 0);
            pending.extend(popping.map(|&(debt, tokens)| {
                (ClassId::new(index), Completion { debt, tokens, by: None })
            }));
        }
        while let Some((id, new)) = pending.pop() {
            let Class { completions, sources, .. } = &mut self.classes[id.index()];
            meter.spend(1 + cost::scan(completions.len()))?;
            let place = match completions.iter().position(|known| known.debt == new.debt) {
                Some(place) if pool.grow(&mut completions[place].tokens, new.tokens) => place,
                Some(_) => continue,
                None => {
                    completions.push(new);
                    completions.len() - 1
                }
            };
            if new.debt.pops > 1 {
                let debt = Debt { pops: new.debt.pops - 1, ..new.debt };
                let before = |symbol| Completion { debt, by: Some((symbol, id, place)), ..new };
                pending.extend(sources.iter().map(|&(source, symbol)| (source, before(symbol))));
            }
        }
        Ok(())
    }
}

/// The label of each rule, and the left side of each label.
fn labels(
    subject: &Subject,
    open: &BTreeSet<RulePair>,
    detail: Detail,
    pool: &mut Pool,
) -> (Vec<Label>, Vec<NonterminalId>) {
    let rules = subject.grammar.rules();
    let mut partners = vec![vec![]; rules.len()];
    for [one, other] in open.iter().map(|pair| pair.rules()) {
        partners[one.index()].push(other);
        partners[other.index()].push(one);
    }
    let mut lookaheads = vec![Tokens::NONE; rules.len()];
    for reduction in subject.automaton.states().iter().flat_map(|state| &state.reductions) {
        let tokens = pool.add(&reduction.lookahead);
        pool.grow(&mut lookaheads[reduction.rule.index()], tokens);
    }
    let mut distinct = Interner::default();
    let labels = partners.into_iter().enumerate().map(|(index, mut partners)| {
        partners.sort_unstable();
        partners.dedup();
        let mark = match detail {
            _ if partners.is_empty() => None,
            Detail::Partners => None,
            Detail::Lookaheads => Some((rules[index].rhs.len(), lookaheads[index])),
            Detail::Rules => Some((index, Tokens::NONE)),
        };
        Label::new(distinct.intern((rules[index].lhs, partners, mark)) as usize)
    });
    (labels.collect(), distinct.into_values().into_iter().map(|key| key.0).collect())
}
