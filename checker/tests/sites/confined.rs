//! The confining of conflicts, alone, against the sites that the runtime meets.

use std::collections::BTreeSet;

use onetree_checker::{Method, Status};
use onetree_generator::pack::pack;
use onetree_runtime::{Parser, RuleId, TokenKind};
use onetree_testkit::{Random, Sample, Style, random_grammar, samples};

use crate::{alone, analyse, analysis, larger, read};

/// The first stop it halfway, where it may speak only for some conflicts.
const BUDGETS: [u64; 3] = [11_000, 25_000, 150_000];

fn left_by_confining(sample: &Sample, steps: u64) -> BTreeSet<[RuleId; 2]> {
    analyse(sample, &alone(Method::Confine, steps)).sites.iter().map(|it| it.rules()).collect()
}

fn met(sample: &Sample, sentences: &[Vec<TokenKind>]) -> BTreeSet<[RuleId; 2]> {
    let mut parser = Parser::new(&pack(&sample.grammar, &sample.automaton));
    let mut sites = BTreeSet::new();
    for tokens in sentences {
        if let Ok(Some(forest)) = parser.replay(tokens) {
            sites.extend(forest.meetings().iter().map(|meeting| meeting.rules));
        }
    }
    sites
}

fn assert_leaves(sample: &Sample, occurring: &BTreeSet<[RuleId; 2]>) {
    for steps in BUDGETS {
        let left = left_by_confining(sample, steps);
        let lost: Vec<_> = occurring.difference(&left).collect();
        assert!(lost.is_empty(), "{steps} steps rule out {lost:?} in\n{}", sample.grammar.source());
    }
}

#[test]
fn it_leaves_every_site_of_every_short_input() {
    let not_before = Style { not_before: true, ..Style::PRECEDENCE };
    for style in [Style::PLAIN, Style::PRECEDENCE, Style::NOT_BEFORE, not_before] {
        let forking = samples(style).filter(|sample| !sample.automaton.conflicts().is_empty());
        for sample in forking.take(3 * crate::sample_count()) {
            assert_leaves(&sample, &met(&sample, &sample.strings(5)));
        }
    }
}

#[test]
fn it_leaves_every_site_that_is_shown_in_a_larger_grammar() {
    for seed in 0..2 * crate::sample_count() as u64 {
        let sample = read(&larger::grammar(seed));
        let mut occurring = larger::met_in_sentences(&sample, &mut Random::new(seed));
        let sites = analysis(&sample, 60_000).sites;
        occurring.extend(sites.iter().filter(|it| it.witness().is_some()).map(|it| it.rules()));
        assert_leaves(&sample, &occurring);
    }
}

/// Rules for `L` and `R` over `x`, `y` and `z`, and their shortest common phrase, which has more
/// than 30 tokens.
fn overlap(random: &mut Random) -> (String, String) {
    let run = |token: &str, count: usize| format!(" {token}").repeat(count);
    let list = |name: &str, item: String, random: &mut Random| match random.below(2) {
        0 => format!("{name}: {item} | {name} {item};"),
        _ => format!("{name}: {item} | {item} {name};"),
    };
    let depth = 11 + random.below(20);
    let [xs, ys, zs] = ["x", "y", "z"].map(|token| run(token, depth));
    match random.below(4) {
        // Two counters that agree at their product.
        0 => {
            let [one, other] = random.pick(&[[5, 7], [7, 11], [4, 9]]);
            let rules = list("L", run("x", one), random) + &list("R", run("x", other), random);
            (rules, run("x", one * other))
        }
        // Brackets that cross, so that both stacks grow, and at different times.
        1 => {
            let lists = list("X", "x".into(), random) + &list("Z", "z".into(), random);
            let rules = format!("L: U Z; R: X V; U: x U y | {xs} {ys}; V: y V z | y z; {lists}");
            (rules, [xs, ys, zs].concat())
        }
        // One nesting is as deep as a chain of rules, and the other has empty rules on the way.
        2 => {
            let chain: String = (0..depth).map(|n| format!("U{n}: x U{} y z;", n + 1)).collect();
            let rules = format!("L: U0; {chain} U{depth}: %empty; R: E x R y E z | x y z; E: ;");
            (rules, xs + &run("y z", depth))
        }
        // A length that only doubling reaches.
        _ => {
            let doubling: String = (0..6).map(|n| format!("U{n}: U{0} U{0};", n + 1)).collect();
            let pairs = list("R", "x y".into(), random);
            (format!("L: x U0 y; {doubling} U6: y x; {pairs}"), run("x y", 65))
        }
    }
}

#[test]
fn it_leaves_a_planted_site_whose_witnesses_are_too_long_to_enumerate() {
    let (mut planted, count) = (0, 3 * crate::sample_count());
    for seed in 0..count as u64 {
        let mut random = Random::new(seed);
        let host = random_grammar(seed, random.pick(&[Style::PLAIN, Style::PRECEDENCE]));
        let host = format!("%token x y z\n{host} {}: P;", random.pick(&["S", "A"]));
        let Some(marked) = Sample::read(&format!("{host} P: x;")) else { continue };
        let (rules, phrase) = overlap(&mut random);
        let (site, phrase) = match random.below(3) {
            0 => ("P: L | R;", phrase),
            1 => ("P: L z | R z;", phrase + " z"),
            _ => ("P: O T; O: L | %empty; T: z | R z;", phrase + " z"),
        };
        let sample = read(&format!("{host} {site} {rules}"));
        let spelt = marked.sentences(3).into_iter().map(|tokens| marked.spell(&tokens));
        let sentences: Vec<Vec<_>> =
            (spelt.filter(|words| words.matches('x').count() == 1).take(5))
                .map(|words| words.replace('x', &phrase))
                .map(|words| {
                    let token = |name| sample.grammar.token_named(name).expect("a token");
                    words.split_whitespace().map(token).collect()
                })
                .collect();
        let occurring = met(&sample, &sentences);
        let plant = sample.grammar.nonterminal_named("P");
        let is_planted = |rules: &[RuleId; 2]| Some(sample.grammar.rule(rules[0]).lhs) == plant;
        planted += usize::from(occurring.iter().any(is_planted));
        assert_leaves(&sample, &occurring);
    }
    assert!(planted > count / 3, "{planted} of {count}");
}

#[test]
fn a_run_that_has_pushed_nothing_still_meets_the_other() {
    let sample = read("%token a\n%%\nS: E L | L; E: %empty; L: a | L a;");
    assert_eq!(left_by_confining(&sample, 100_000), [[1, 2].map(RuleId::new)].into());
}

#[test]
fn a_cycle_keeps_only_the_pairs_that_hold_it_from_being_ruled_out() {
    let text = "%token a b c\n%%\nS: A c c a | B c c b | C; A: a; B: a; C: C | c;";
    let sample = read(text);
    let left = left_by_confining(&sample, 100_000);
    let holds_the_cycle = |rule: &RuleId| [3, 6, 7].map(RuleId::new).contains(rule);
    assert!(left.iter().flatten().all(holds_the_cycle), "{left:?}");
    assert!(left.contains(&[6, 7].map(RuleId::new)));
}

#[test]
fn a_conflict_inside_brackets_leaves_the_operators_outside_alone() {
    let levels: String = (0..40).map(|n| format!("%left o{n}\n")).collect();
    let operators: String = (0..40).map(|n| format!("| E o{n} E")).collect();
    let list = "'[' E ']' %dprec 1 | '[' n o0 E ']' %dprec 2";
    let sample = read(&format!("%token n\n{levels}%%\nE: {list} | n {operators};"));
    let sites = analysis(&sample, 3_000_000).sites;
    assert_eq!(sites.iter().map(|it| it.status()).collect::<Vec<_>>(), [Status::Proven]);
}
