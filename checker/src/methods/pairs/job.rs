//! The tests on item pairs, from the coarsest precision to the finest.

use crate::methods::pairs::{self, Suspects, Test};
use crate::problem::ledger::Gains;
use crate::problem::{Job, Jobs, Round, Subject};
use crate::tuning::shares;
use crate::util::meter::Meter;
use crate::{Method, Precision, RulePair, Settings};

pub(crate) fn jobs<'a>(_: &'a Subject<'a>, settings: &Settings) -> Jobs<'a> {
    ItemTests::new(settings).map_or(vec![], |tests| vec![Box::new(tests)])
}

struct ItemTests {
    method: Method,
    test: Test,
    /// Those yet to run to their end, the next one last.
    precisions: Vec<Precision>,
}

impl ItemTests {
    /// The NU test proves all that the others do, so they run only on request.
    fn new(settings: &Settings) -> Option<Self> {
        let (method, test) = match settings.method {
            Some(method @ Method::Lr) => (method, Test::Lr),
            Some(method @ Method::LrRegular) => (method, Test::LrRegular),
            Some(method @ Method::RegularUnambiguity) => (method, Test::RegularUnambiguity),
            _ if settings.runs(Method::Noncanonical) => (Method::Noncanonical, Test::Noncanonical),
            _ => return None,
        };
        let all = || Precision::ALL.iter().rev().copied().collect();
        Some(Self {
            method,
            test,
            precisions: settings.precision.map_or_else(all, |only| vec![only]),
        })
    }

    fn rule_out(&self, round: &Round, precision: Precision, meter: &mut Meter) -> Vec<RulePair> {
        let Subject { grammar, automaton, refined, .. } = round.subject;
        let open = round.possible.iter().map(|target| target.pair);
        if self.test == Test::Noncanonical && !precision.is_finer() {
            let ruled_out =
                pairs::rule_out(grammar, automaton, refined, precision, &open.collect(), meter);
            return ruled_out.into_iter().collect();
        }
        let mut suspects = Suspects::new();
        let tester = pairs::Tester::new(grammar, automaton, refined);
        let finished = match self.test {
            Test::Noncanonical => tester.run_noncanonical(precision, &mut suspects, meter).is_ok(),
            test => {
                !precision.is_finer() && tester.run(test, precision, &mut suspects, meter).is_ok()
            }
        };
        if finished && suspects.is_empty() { open.collect() } else { vec![] }
    }
}

impl Job for ItemTests {
    fn weight(&self) -> u64 {
        shares::SMALL
    }

    fn proves(&self) -> bool {
        true
    }

    fn has_work(&self, round: &Round) -> bool {
        !round.possible.is_empty() && !self.precisions.is_empty()
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        let mut gains = Gains::none(self.method);
        while gains.ruled_out.is_empty()
            && let Some(&precision) = self.precisions.last()
        {
            gains.precision = Some(precision);
            gains.ruled_out = self.rule_out(round, precision, meter);
            // On a large grammar the coarse precisions are the dear ones, as they have more forks.
            if meter.left() > 0 || precision < Precision::Lalr1 && self.precisions.len() > 1 {
                self.precisions.pop();
            }
            if meter.left() == 0 {
                break;
            }
        }
        gains
    }
}
