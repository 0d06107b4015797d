//! The outward search, as the only source of witnesses.

use onetree_checker::{Method, Settings, Site};
use onetree_testkit::Sample;

use crate::{analyse, forking, paper, within};

fn sites(sample: &Sample) -> Vec<Site> {
    let settings = Settings { method: Some(Method::Outward), ..within(1_000_000) };
    analyse(sample, &settings).sites
}

#[test]
fn it_shows_the_papers_ambiguities() {
    // Figure 7 is where the shortest path to the conflict is not enough.
    for (name, count) in [("pldi-figure1", 4), ("pldi-figure7", 1), ("sml-case", 2), ("g4-5", 1)] {
        let found_by: Vec<_> = sites(&paper(name))
            .iter()
            .map(|site| site.witness().map(|one| one.found_by()))
            .collect();
        assert_eq!(found_by, vec![Some(Method::Outward); count], "{name}");
    }
}

#[test]
fn it_shows_most_sites_that_enumeration_finds() {
    let (mut occurring, mut shown) = (0, 0);
    for sample in forking(40) {
        let sentences = sample.sentences(5);
        let found: std::collections::BTreeSet<_> =
            sentences.iter().take(40).flat_map(|tokens| sample.chart(tokens).sites()).collect();
        occurring += found.len();
        let sites = sites(&sample);
        shown += sites
            .iter()
            .filter(|site| site.witness().is_some() && found.contains(&site.rules()))
            .count();
    }
    assert!(shown * 10 >= occurring * 8, "{shown} of {occurring}");
}
