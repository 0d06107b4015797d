//! Budgets, and results that do not depend on the machine.

use std::time::Instant;

use onetree_checker::{Cutoff, Effort, Settings, Status};
use onetree_testkit::{Style, samples};

use crate::{analyse, analysis, read};

/// It has sites of all sorts, and takes more than one round.
const TANGLED: &str = "%token a b\n%%\nS: U | V; U: T a T | T a U; V: T b T | T b V;
    T: %empty | a T b T | b T a T; S: W; W: a W W b | b a | a b b a a b;";

#[test]
fn no_budget_leaves_sites_possible_and_says_so() {
    let sample = read(TANGLED);
    let (rushed, thorough) = (analysis(&sample, 0), analysis(&sample, 300_000));
    assert_eq!(rushed.cutoff, Some(Cutoff::Work));
    assert!(rushed.sites.iter().all(|site| site.status() == Status::Possible));
    assert!(thorough.sites.iter().any(|site| site.status() == Status::Proven));
    assert!(
        thorough.sites.iter().all(|site| rushed.sites.iter().any(|open| open.id() == site.id()))
    );
}

#[test]
fn a_deadline_that_has_passed_is_reported() {
    let sample = read(TANGLED);
    let settings =
        Settings { deadline: Some(Instant::now()), ..Settings::new(Effort::Work(u64::MAX)) };
    let analysis = analyse(&sample, &settings);
    assert_eq!(analysis.cutoff, Some(Cutoff::Clock));
    assert!(!analysis.sites.is_empty());
}

#[test]
fn threads_do_not_change_the_result() {
    let pools = [1, 4].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("a pool")
    });
    for sample in samples(Style::BOTH).take(60).chain([read(TANGLED)]) {
        let [one, many] = pools
            .each_ref()
            .map(|pool| pool.install(|| format!("{:?}", analysis(&sample, 300_000))));
        assert_eq!(one, many);
    }
}

/// One sentence shows every site, each with trees as deep as the chain.
#[test]
fn the_witnesses_of_one_sentence_stay_within_the_budget() {
    let chain: String = (0..2000).map(|n| format!("N{n}: N{0} | N{0} x;", n + 1)).collect();
    let steps = 1_000_000;
    let sites = analysis(&read(&format!("%token x\n%%\n{chain} N2000: x;")), steps).sites;
    let readings = sites.iter().filter_map(|site| site.witness()).flat_map(|it| it.readings());
    let nodes: usize = readings.map(|reading| reading.nodes().len()).sum();
    assert!((1..steps as usize).contains(&nodes), "{nodes} nodes");
    assert_eq!(sites.len(), 1999);
}
