//! Schmitz's tests on pairs of items: LR, LR-Regular, regular and noncanonical unambiguity.
//!
//! Each follows two parses of one input through an automaton of positions, which forgets the stack.
//! If they can never part, or never meet again once they have, the grammar is unambiguous.
//!
//! Schmitz, [Conservative Ambiguity Detection in Context-Free
//! Grammars](https://doi.org/10.1007/978-3-540-73420-8_60), 2007, and [An Experimental Ambiguity
//! Detection Tool](https://doi.org/10.1016/j.scico.2009.07.002), 2010.

mod finer;
mod job;
mod table;
pub(crate) mod walk;

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict, Item};

pub(super) use self::job::jobs;
use self::walk::{Moves, Walk};
use crate::grammar::items::corners::Corners;
use crate::grammar::items::forks::{self, Fork, Rivals};
use crate::grammar::items::positions::{Followers, PositionId, Positions};
use crate::grammar::refined::Refined;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::{Precision, RulePair};

/// One of the tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Lr,
    LrRegular,
    RegularUnambiguity,
    Noncanonical,
}

/// The pairs of items that a test could not clear, the lower first.
pub(crate) type Suspects = BTreeSet<[Item; 2]>;

/// A grammar, ready for the tests.
pub(crate) struct Tester<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    refined: &'a Refined,
    conflicts: Vec<Conflict>,
}

/// Rules out pairs of rules by the NU test: all if it passes, else those that no walk finishes.
pub(crate) fn rule_out(
    grammar: &Grammar,
    automaton: &Automaton,
    refined: &Refined,
    precision: Precision,
    open: &BTreeSet<RulePair>,
    meter: &mut Meter,
) -> BTreeSet<RulePair> {
    let tester = Tester::new(grammar, automaton, refined);
    tester.rule_out(precision, open, meter).unwrap_or_default()
}

impl<'a> Tester<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        automaton: &'a Automaton,
        refined: &'a Refined,
    ) -> Self {
        Self { grammar, automaton, refined, conflicts: automaton.conflicts() }
    }

    /// Runs a test at one of [`Precision::ALL`]. If the budget runs out, `suspects` holds those
    /// found so far.
    pub(crate) fn run(
        &self,
        test: Test,
        precision: Precision,
        suspects: &mut Suspects,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let positions = self.positions(test, precision, meter)?;
        let items = |fork: &Fork| {
            let [one, other] = fork.positions.map(|id| positions.at(id).item);
            [one.min(other), one.max(other)]
        };
        let forks = self.forks(test, precision, &positions, meter)?;
        match test {
            Test::Lr => suspects.extend(forks.iter().map(items)),
            Test::LrRegular | Test::RegularUnambiguity => {
                let mut walk = Walk::new(self.grammar, self.refined, &positions, Moves::Regular);
                for fork in &forks {
                    if !suspects.contains(&items(fork)) {
                        walk.start(fork.positions, &fork.tokens);
                        suspects.extend(walk.meets(meter)?.then(|| items(fork)));
                    }
                }
            }
            Test::Noncanonical => {
                let mut walk = self.walk(&positions, &forks, Moves::Noncanonical);
                let finished = walk.finish(meter);
                suspects.append(&mut walk.meetings);
                finished?;
            }
        }
        Ok(())
    }

    fn rule_out(
        &self,
        precision: Precision,
        open: &BTreeSet<RulePair>,
        meter: &mut Meter,
    ) -> Result<BTreeSet<RulePair>, Exhausted> {
        let positions = self.positions(Test::Noncanonical, precision, meter)?;
        let forks = self.forks(Test::Noncanonical, precision, &positions, meter)?;
        if !self.walk(&positions, &forks, Moves::Noncanonical).meets(meter)? {
            return Ok(open.clone());
        }
        let mut walk = self.walk(&positions, &forks, Moves::ThroughMeetings);
        walk.finish(meter)?;
        // In a cycle, one reading can be a subtree of the other, and then the walk reads it whole.
        let mut wholes = Corners::whole(self.grammar, self.refined);
        let mut ruled_out = BTreeSet::new();
        for &pair in open.difference(&walk.finished) {
            let nonterminal = self.grammar.rule(pair.rules()[0]).lhs;
            if !wholes.leads(nonterminal, nonterminal, meter)? {
                ruled_out.insert(pair);
            }
        }
        Ok(ruled_out)
    }

    /// The position automaton. For LR(1), it splits only what LALR(1) precision leaves in doubt.
    pub(crate) fn positions(
        &self,
        test: Test,
        precision: Precision,
        meter: &mut Meter,
    ) -> Result<Positions, Exhausted> {
        let followers =
            if precision == Precision::Lr0 { Followers::Any } else { Followers::OfVariant };
        let coarse = Positions::new(self.grammar, self.refined, followers, meter)?;
        if precision != Precision::Lr1 {
            return Ok(coarse);
        }
        let forks = self.forks(test, Precision::Lalr1, &coarse, meter)?;
        let mut doubtful = FixedBitSet::with_capacity(self.grammar.nonterminals().len());
        match test {
            Test::Lr => {
                let places = forks.iter().flat_map(|fork| fork.positions);
                doubtful.extend(places.map(|id| coarse.around(id).nonterminal.index()));
            }
            Test::LrRegular | Test::RegularUnambiguity => doubtful.insert_range(..),
            Test::Noncanonical => {
                let mut walk = self.walk(&coarse, &forks, Moves::Noncanonical);
                walk.finish(meter)?;
                if walk.meetings.is_empty() {
                    return Ok(coarse);
                }
                walk.mark_reduced(&mut doubtful);
            }
        }
        // A nonterminal's followers are exact only if those that it inherits are.
        Corners::right(self.grammar, self.refined).add_ancestors(&mut doubtful);
        Positions::new(self.grammar, self.refined, Followers::ExactFor(&doubtful), meter)
    }

    pub(crate) fn forks(
        &self,
        test: Test,
        precision: Precision,
        positions: &Positions,
        meter: &mut Meter,
    ) -> Result<Vec<Fork>, Exhausted> {
        let rivals = match test {
            Test::RegularUnambiguity => return choices(positions, meter),
            Test::Lr | Test::LrRegular => Rivals::Acting,
            Test::Noncanonical => Rivals::Kernel,
        };
        let conflicts = (precision >= Precision::Lalr1).then_some(self.conflicts.as_slice());
        Ok(forks::find((self.grammar, self.automaton), positions, conflicts, rivals, meter)?.list)
    }

    fn walk<'b>(&'b self, positions: &'b Positions, forks: &[Fork], moves: Moves) -> Walk<'b> {
        let mut walk = Walk::new(self.grammar, self.refined, positions, moves);
        if moves == Moves::ThroughMeetings {
            walk = walk.through(forks);
        }
        forks.iter().for_each(|fork| walk.start(fork.positions, &fork.tokens));
        walk
    }
}

/// Where two paths through the automaton can part: at a choice of production, or of parent.
fn choices(positions: &Positions, meter: &mut Meter) -> Result<Vec<Fork>, Exhausted> {
    let mut forks = vec![];
    let lists = positions.contexts.iter().flat_map(|context| [&context.starts, &context.returns]);
    for list in lists {
        for (index, &own) in list.iter().enumerate() {
            let competes = |&&rival: &&PositionId| {
                positions.at(rival).item != positions.at(own).item
                    && !positions.next(rival).is_disjoint(positions.next(own))
            };
            let known = forks.len();
            forks.extend(list[..index].iter().filter(competes).map(|&rival| Fork {
                state: None,
                positions: [own, rival],
                tokens: positions.next(own) & positions.next(rival),
            }));
            meter.spend(cost::test(index) + cost::RECORD * (forks.len() - known))?;
        }
    }
    Ok(forks)
}
