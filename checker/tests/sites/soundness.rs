//! No method may rule out a site that occurs, or show one that does not.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use onetree_checker::{Analysis, Effort, Method, Precision, Settings, Status};
use onetree_runtime::RuleId;
use onetree_testkit::{Sample, Style, samples};

use crate::analyse;

/// A grammar with conflicts, and the shortest stretch that enumeration finds for each site.
struct Case {
    sample: Sample,
    shortest: BTreeMap<[RuleId; 2], usize>,
}

impl Case {
    fn new(sample: Sample) -> Self {
        let mut shortest = BTreeMap::new();
        for tokens in sample.sentences(6).iter().take(80) {
            for occurrence in sample.chart(tokens).occurrences() {
                let known = shortest.entry(occurrence.rules).or_insert(usize::MAX);
                *known = (occurrence.end - occurrence.start).min(*known);
            }
        }
        Self { sample, shortest }
    }

    fn check(&self, analysis: &Analysis) {
        let source = self.sample.grammar.source();
        for (rules, &length) in &self.shortest {
            let site = analysis.sites.iter().find(|site| site.rules() == *rules);
            let site = site.unwrap_or_else(|| panic!("{rules:?} is not listed in\n{source}"));
            assert!(
                site.absent_up_to() < Some(length),
                "{rules:?} occurs at length {length} in\n{source}"
            );
        }
        for site in &analysis.sites {
            assert_eq!(site.witness().is_none(), site.status() == Status::Possible);
            let Some(witness) =
                site.witness().filter(|witness| witness.sentence().tokens.len() < 12)
            else {
                continue;
            };
            let chart = self.sample.chart(&witness.sentence().tokens);
            assert!(
                chart.sites().contains(&site.rules()),
                "{site:?} is not in its witness in\n{source}"
            );
            let alarms = chart.resolve().alarms().iter().any(|alarm| alarm.rules == site.rules());
            assert_eq!(
                site.status() == Status::Proven,
                alarms || site.handled_by().is_some(),
                "{site:?} in\n{source}"
            );
            assert_ne!(witness.readings()[0], witness.readings()[1]);
        }
    }
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let count = crate::sample_count();
    let forking = |style| samples(style).filter(|sample| !sample.automaton.conflicts().is_empty());
    let styles = Style::ALL.into_iter().chain([Style { not_before: true, ..Style::PRECEDENCE }]);
    styles.flat_map(|style| forking(style).take(count)).map(Case::new).collect()
});

/// Checks every case, and gives how many pairs the method ruled out and how many it showed.
fn run(method: Option<Method>, precision: Option<Precision>, steps: u64) -> (usize, usize) {
    let settings = Settings { method, precision, ..Settings::new(Effort::Work(steps)) };
    let (mut ruled_out, mut shown) = (0, 0);
    for case in CASES.iter() {
        let analysis = analyse(&case.sample, &settings);
        case.check(&analysis);
        for tally in analysis
            .tallies
            .iter()
            .filter(|tally| method.is_none_or(|method| method == tally.method))
        {
            ruled_out += tally.ruled_out;
            shown += tally.shown;
        }
    }
    (ruled_out, shown)
}

const STEPS: u64 = 60_000;

#[test]
fn all_methods_together() {
    let (ruled_out, shown) = run(None, None, 4 * STEPS);
    assert!(ruled_out > 0 && shown > 0);
}

#[test]
fn any_budget() {
    for steps in [0, 300, 3_000, 15_000] {
        assert!(run(None, None, steps).0 > 0);
    }
}

#[test]
fn rooted_walk() {
    let (ruled_out, shown) = run(Some(Method::RootedWalk), None, 2 * STEPS);
    assert!(ruled_out > 0 && shown > 0);
}

#[test]
fn confining_alone() {
    let mut ruled_out = 0;
    for steps in [11_000, 14_000, STEPS] {
        for case in CASES.iter() {
            let analysis = analyse(&case.sample, &crate::alone(Method::Confine, steps));
            case.check(&analysis);
            let own = analysis.tallies.iter().filter(|tally| tally.method == Method::Confine);
            ruled_out += own.map(|tally| tally.ruled_out).sum::<usize>();
        }
    }
    assert!(ruled_out > CASES.len(), "{ruled_out}");
}

#[test]
fn noncanonical_test() {
    for &precision in Precision::ALL {
        assert!(run(Some(Method::Noncanonical), Some(precision), STEPS).0 > 0);
    }
}

#[test]
fn regular_tests() {
    assert!(run(Some(Method::LrRegular), None, STEPS).0 > 0);
    assert!(run(Some(Method::RegularUnambiguity), None, STEPS).0 > 0);
    run(Some(Method::Lr), None, STEPS);
}

#[test]
fn filters() {
    assert!(run(Some(Method::Filters), None, STEPS).0 > 0);
}

#[test]
fn horizontal_and_vertical_test() {
    assert!(run(Some(Method::HorizontalVertical), None, STEPS).0 > 0);
}

#[test]
fn outward_search() {
    assert!(run(Some(Method::Outward), None, STEPS).1 > 0);
}

#[test]
fn bounded_search() {
    let (ruled_out, shown) = run(Some(Method::Bounded), None, STEPS);
    assert!(ruled_out > 0 && shown > 0);
}

#[test]
fn random_search() {
    assert!(run(Some(Method::Random), None, STEPS).1 > 0);
}
