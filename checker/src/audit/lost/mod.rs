//! Finds sentences of the grammar that its tables reject.
//!
//! Each candidate is a tree that needs a move which precedence took away. Most have another tree
//! that the tables allow. Those that the parser rejects are lost, unless `%nonassoc` meant it.

mod branches;
pub(super) mod candidates;
mod probes;

use std::collections::BTreeMap;

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Cause, Move, Removal};
use onetree_generator::pack::pack;
use onetree_runtime::{Error, Options, Parser, StateId, TokenKind};

use self::branches::Ending;
use self::candidates::{Candidates, Gap};
pub(super) use self::probes::probes;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{self, Derivation, Routes, Step, Turn};
use crate::{Cutoff, Sentence, Settings};

/// The search is a small part of every check, whatever its budget.
pub const MOST_STEPS: u64 = 5_000_000;
const RANDOM_TREES_A_GAP: usize = 500;
const MOST_WORK_A_PARSE: u64 = 200_000;

/// A sentence of the grammar that the tables reject.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LostSentence {
    /// The sentence.
    pub sentence: Sentence,
    /// The position of the token at which the parser gives up. It may be the end of the input.
    pub rejected_at: usize,
    /// The move that its tree needs and the tables lack.
    pub removal: Removal,
    /// The position of the token on which that move is needed.
    pub removed_at: usize,
}

/// What the search found. It may miss a lost sentence, but never invents one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Losses {
    /// One for each pair of precedence levels, `%not-before` or yacc default at fault, the
    /// shortest first.
    pub sentences: Vec<LostSentence>,
    /// Set if the clock ended the search, so that another run may find others.
    pub cutoff: Option<Cutoff>,
}

impl Losses {
    /// Searches for lost sentences. It takes a fraction of a second, or the budget if that is less.
    pub fn find(grammar: &Grammar, automaton: &Automaton, settings: &Settings) -> Self {
        let gaps = gaps(automaton, |gone| gone.cause != Cause::Nonassoc);
        if gaps.is_empty() {
            return Self::default();
        }
        let mut meter = Meter::of(settings);
        let mut shortest = BTreeMap::new();
        let _ = meter.share(MOST_STEPS, |meter| {
            let routes = &Routes::new(grammar, automaton, meter)?;
            let options = Options::new().max_errors(1).max_work(MOST_WORK_A_PARSE);
            let parser = Parser::with_options(&pack(grammar, automaton), options);
            let candidates = Candidates { grammar, automaton, routes };
            Hunt { candidates, parser, shortest: &mut shortest }.run(&gaps, meter)
        });
        let mut sentences: Vec<_> = shortest.into_values().collect();
        sentences.sort_by_key(|lost| lost.sentence.tokens.len());
        Self { sentences, cutoff: meter.late().then_some(Cutoff::Clock) }
    }
}

/// Some moves that are gone, by state. One state for each rule comes first, in case time runs out.
fn gaps(automaton: &Automaton, is_chosen: impl Fn(&Removal) -> bool) -> Vec<Gap> {
    let mut seen: BTreeMap<_, usize> = BTreeMap::new();
    let mut ranked = vec![];
    for (index, state) in automaton.states().iter().enumerate() {
        let mut by_move: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for gone in state.removals.iter().filter(|gone| is_chosen(gone)) {
            by_move.entry((gone.removed, gone.rule())).or_default().push(gone.token);
        }
        for (key, tokens) in by_move {
            let rank = seen.entry(key).or_default();
            *rank += 1;
            ranked.push((*rank, Gap { state: StateId::new(index), removed: key.0, tokens }));
        }
    }
    ranked.sort_by_key(|(rank, gap)| (*rank, gap.tokens.len()));
    ranked.into_iter().map(|(_, gap)| gap).collect()
}

/// What a user would change to get a sentence back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    /// The levels of the lookahead and of the rule.
    Levels([Option<u32>; 2]),
    /// The move that lost by default, and the one that won.
    Default([Move; 2]),
    /// The reduction that a `%not-before` forbids.
    NotBefore(Move),
}

impl Fault {
    fn of(grammar: &Grammar, removal: &Removal) -> Self {
        match removal.cause {
            Cause::YaccDefault => return Self::Default([removal.removed, removal.rival]),
            Cause::NotBefore => return Self::NotBefore(removal.removed),
            Cause::Precedence | Cause::Nonassoc => {}
        }
        let of_rule = removal.rule().and_then(|rule| grammar.rule(rule).precedence_token);
        let level =
            |token: Option<TokenKind>| Some(grammar.tokens()[token?.index()].precedence?.level);
        Self::Levels([Some(removal.token), of_rule].map(level))
    }
}

struct Hunt<'a> {
    candidates: Candidates<'a>,
    parser: Parser,
    shortest: &'a mut BTreeMap<Fault, LostSentence>,
}

impl Hunt<'_> {
    fn run(&mut self, gaps: &[Gap], meter: &mut Meter) -> Result<(), Exhausted> {
        let _ = meter.share(meter.left() / 3 * 2, |meter| -> Result<(), Exhausted> {
            for gap in gaps {
                for tree in self.candidates.smallest(gap, meter)? {
                    self.consider(tree, meter)?;
                }
            }
            Ok(())
        });
        let mut random = fastrand::Rng::with_seed(0);
        meter.share(MOST_STEPS / 3, |meter| {
            for gap in (0..RANDOM_TREES_A_GAP).flat_map(|_| gaps) {
                if let Some(tree) = self.candidates.random(gap, &mut random, meter)? {
                    self.consider(tree, meter)?;
                }
            }
            Ok(())
        })
    }

    fn consider(&mut self, mut tree: Derivation, meter: &mut Meter) -> Result<(), Exhausted> {
        let Some(mut lost) = self.judge(&tree, meter)? else { return Ok(()) };
        // Shrinking also takes away the moves that are gone but that another tree does without.
        while let Some(smaller) = self.shrink(&tree, meter)? {
            (tree, lost) = smaller;
        }
        let fault = Fault::of(self.candidates.grammar, &lost.removal);
        let known = self.shortest.entry(fault).or_insert_with(|| lost.clone());
        if lost.sentence.tokens.len() < known.sentence.tokens.len() {
            *known = lost;
        }
        Ok(())
    }

    /// Replays the sentence of a tree, to see whether it is lost.
    fn judge(
        &mut self,
        tree: &Derivation,
        meter: &mut Meter,
    ) -> Result<Option<LostSentence>, Exhausted> {
        let Candidates { grammar, automaton, .. } = self.candidates;
        let sentence = tree.sentence(grammar);
        self.parser.set_start(sentence.start);
        let rejected = matches!(self.parser.replay(&sentence.tokens), Ok(None));
        meter.spend(4 + tree.0.len() / 2 + self.parser.work() as usize / 2)?;
        if !rejected || tree.reads_past_the_end() {
            return Ok(None);
        }
        let Some(turn) = self.needed_move(tree, &sentence, meter)? else { return Ok(None) };
        let mut removals = automaton.states()[turn.state.index()].removals.iter();
        let removal =
            removals.find(|gone| (gone.token, gone.removed) == (turn.lookahead, turn.made));
        let Some(&removal) = removal.filter(|gone| gone.cause != Cause::Nonassoc) else {
            return Ok(None);
        };
        if branches::follow(grammar, automaton, &sentence, &[], meter)? == Ending::Nonassoc {
            return Ok(None);
        }
        let errors = self.parser.parse(sentence.tokens.iter().copied()).err();
        let Some(Error::Syntax(error)) = errors.as_ref().and_then(|errors| errors.first()) else {
            return Ok(None);
        };
        let (rejected_at, removed_at) = (error.position(), turn.position);
        Ok(Some(LostSentence { sentence, rejected_at, removal, removed_at }))
    }

    /// The first move of a tree that the tables lack, and that its sentence cannot do without once
    /// it has the others. The tables keep no state for a shift that is gone, so a tree is followed
    /// no further than that.
    fn needed_move(
        &self,
        tree: &Derivation,
        sentence: &Sentence,
        meter: &mut Meter,
    ) -> Result<Option<Turn>, Exhausted> {
        let Candidates { grammar, automaton, .. } = self.candidates;
        let mut lacking = Vec::new();
        while let Err(turn) = tree.run_with(grammar, automaton, &lacking) {
            if turn.made == Move::Shift || lacking.contains(&turn) {
                return Ok(lacking.first().copied().or(Some(turn)));
            }
            meter.spend(tree.0.len() / 2)?;
            lacking.push(turn);
        }
        let mut rest = &lacking[..];
        while let [_, others @ ..] = rest
            && !others.is_empty()
            && branches::follow(grammar, automaton, sentence, others, meter)? == Ending::Accepted
        {
            rest = others;
        }
        Ok(rest.first().copied())
    }

    /// A lost sentence with fewer tokens: one node becomes its smallest tree, or a node inside it.
    fn shrink(
        &mut self,
        tree: &Derivation,
        meter: &mut Meter,
    ) -> Result<Option<(Derivation, LostSentence)>, Exhausted> {
        let Candidates { grammar, routes, .. } = self.candidates;
        let count = |steps: &[Step]| derivation::tokens(steps).count();
        let nodes = derivation::subtrees(grammar, &tree.0);
        for node in nodes.iter().rev() {
            let Some(lhs) = tree.0[node.end - 1].nonterminal(grammar) else { continue };
            meter.spend(1 + node.len() / 4)?;
            let smallest = routes.yields.tree_by(routes.yields.smallest_rule(lhs));
            let inner = nodes[node.start..node.end - 1].iter().map(|inner| &tree.0[inner.clone()]);
            let inner =
                inner.filter(|steps| steps[steps.len() - 1].nonterminal(grammar) == Some(lhs));
            for steps in smallest.as_deref().into_iter().chain(inner) {
                if count(steps) < count(&tree.0[node.clone()]) {
                    let smaller =
                        Derivation([&tree.0[..node.start], steps, &tree.0[node.end..]].concat());
                    if let Some(lost) = self.judge(&smaller, meter)? {
                        return Ok(Some((smaller, lost)));
                    }
                }
            }
        }
        Ok(None)
    }
}
