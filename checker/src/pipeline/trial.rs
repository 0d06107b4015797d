//! Runs one proof alone, for the plain result that its paper would print.

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Item};
use onetree_runtime::NonterminalId;

use crate::grammar::items::positions::Failure;
use crate::grammar::refined::Refined;
use crate::methods::hv;
use crate::methods::pairs::{Suspects, Test, Tester};
use crate::util::meter::Meter;
use crate::{Cutoff, Method, Precision, RulePair, Settings};

/// What one test says of a grammar.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trial {
    /// The pairs of items that a test on item pairs could not clear, sorted.
    ///
    /// For the NU test, one reduction takes each to a single item. For the others, two parses part
    /// there.
    pub item_pairs: Vec<[Item; 2]>,
    /// The pairs of rules that the horizontal and vertical test could not clear, sorted.
    pub rule_pairs: Vec<RulePair>,
    /// The nonterminal whose left recursion makes the positions of `prefix:M` infinite.
    pub left_recursive: Option<NonterminalId>,
    /// What ended the test early, so that the lists may be short.
    pub cutoff: Option<Cutoff>,
}

impl Trial {
    /// Runs a test, unless the method is not one of the papers' tests, or lacks the precision.
    ///
    /// The horizontal and vertical test has no use for a precision. Of the settings, only the
    /// budget counts.
    pub fn run(
        grammar: &Grammar,
        automaton: &Automaton,
        method: Method,
        precision: Precision,
        settings: &Settings,
    ) -> Option<Self> {
        let meter = &mut Meter::of(settings);
        let refined = Refined::new(grammar, automaton);
        let test = match method {
            Method::Lr | Method::LrRegular | Method::RegularUnambiguity if precision.is_finer() => {
                return None;
            }
            Method::Lr => Test::Lr,
            Method::LrRegular => Test::LrRegular,
            Method::RegularUnambiguity => Test::RegularUnambiguity,
            Method::Noncanonical => Test::Noncanonical,
            Method::HorizontalVertical => {
                let mut rule_pairs = vec![];
                let cutoff = hv::run(&refined, &mut rule_pairs, meter).err().and(meter.cutoff());
                return Some(Self { rule_pairs, cutoff, ..Self::default() });
            }
            _ => return None,
        };
        let mut suspects = Suspects::new();
        let tester = Tester::new(grammar, automaton, &refined);
        let outcome = match test {
            Test::Noncanonical => tester.run_noncanonical(precision, &mut suspects, meter),
            _ => tester.run(test, precision, &mut suspects, meter).map_err(Failure::from),
        };
        let mut trial = Self { item_pairs: suspects.into_iter().collect(), ..Self::default() };
        match outcome {
            Ok(()) => {}
            Err(Failure::Exhausted) => trial.cutoff = meter.cutoff(),
            Err(Failure::LeftRecursive(nonterminal)) => trial.left_recursive = Some(nonterminal),
        }
        Some(trial)
    }

    /// Whether the test proves the grammar unambiguous.
    pub fn passed(&self) -> bool {
        *self == Self::default()
    }
}
