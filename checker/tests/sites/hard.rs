//! Grammars of which each needs one thing done right.

use onetree_checker::{Effort, LoggedPhrase, Method, Settings, Status};
use onetree_runtime::Symbol;

use crate::{analyse, analysis, read};

/// Each site's rules and status.
fn sites(text: &str) -> Vec<([usize; 2], Status)> {
    let sites = analysis(&read(text), 3_000_000).sites;
    sites.iter().map(|site| (site.rules().map(|rule| rule.index()), site.status())).collect()
}

#[test]
fn a_correspondence_problem_is_solved_from_both_ends() {
    // Post's problem for (x, yxx), (xy, xx), (yyx, yy): each rule also spells its own number.
    let text = "%token x y i j k\n%%\nS: A | B;
        A: x i | x y j | y y x k | x A i | x y A j | y y x A k;
        B: y x x i | x x j | y y k | y x x B i | x x B j | y y B k;";
    let sample = read(text);
    let settings =
        Settings { method: Some(Method::Bounded), ..Settings::new(Effort::Work(100_000)) };
    let sites = analyse(&sample, &settings).sites;
    let witness = sites[0].witness().expect("a witness");
    assert_eq!(sample.spell(&witness.sentence().tokens), "y y x x y y y x x i k j k");
}

#[test]
fn counts_of_tokens_tell_rules_apart() {
    let has_first_pair = |text| sites(text).iter().any(|site| site.0 == [1, 2]);
    // An odd number of `a` against an even number.
    assert!(!has_first_pair("%token a\n%%\nS: O | E; O: a | E O; E: O O;"));
    // More `a` than `b` against fewer.
    assert!(!has_first_pair(
        "%token a b\n%%\nS: U | V; U: T a T | T a U; V: T b T | T b V; T: %empty | a T b T | b T a T;"
    ));
}

#[test]
fn the_only_ambiguous_sentence_can_be_long() {
    let doubling: String = (1..=9).map(|n| format!("B{n}: B{0} B{0};", n - 1)).collect();
    let sample = read(&format!("%token a\n%%\nS: A | B9 a; A: A a a | a; B0: a; {doubling}"));
    let sites = analysis(&sample, 3_000_000).sites;
    assert_eq!(
        sites
            .iter()
            .map(|site| site.witness().map(|witness| witness.sentence().tokens.len()))
            .collect::<Vec<_>>(),
        [Some(513)]
    );
}

#[test]
fn a_witness_too_long_to_write_leaves_its_site_possible() {
    let doubling: String = (1..=40).map(|n| format!("B{n}: B{0} B{0};", n - 1)).collect();
    let text = format!("%token a\n%%\nS: A | B40 a; A: A a a | a; B0: a; {doubling}");
    assert_eq!(sites(&text), [([1, 2], Status::Possible)]);
}

#[test]
fn a_site_that_only_recovery_reaches_is_none() {
    assert_eq!(sites("%token a\n%%\nS: a | error A; A: a | a;"), []);
}

#[test]
fn every_start_symbol_has_its_sites() {
    assert_eq!(
        sites("%token a\n%start S T\n%%\nS: a; T: a | a;")
            .iter()
            .map(|site| site.1)
            .collect::<Vec<_>>(),
        [Status::Proven]
    );
}

#[test]
fn the_end_of_the_input_in_a_rule_takes_no_room() {
    assert_eq!(sites("%token a END 0\n%%\nS: a | a END;"), [([1, 2], Status::Proven)]);
    assert_eq!(sites("%token a END 0\n%%\nS: A a; A: a | a END;"), []);
}

#[test]
fn other_surroundings_unmask_a_site() {
    let text = "%token a b\n%%\nS: A %dprec 1 | a %dprec 2 | b b A %dprec 3; A: a | a;";
    assert_eq!(sites(text), [([1, 2], Status::Proven), ([4, 5], Status::Proven)]);
}

#[test]
fn a_logged_phrase_becomes_a_short_witness() {
    let sample = read("%token n\n%%\nS: '[' E ']'; E: E '+' E | '(' E ')' | n;");
    let grammar = &sample.grammar;
    let token = |name| grammar.token_named(name).expect("a token");
    let nonterminal = grammar.nonterminal_named("E").expect("a nonterminal");
    let tokens = "'+' '(' n '+' n ')' '+' '(' '(' n ')' ')' '+' n"
        .split(' ')
        .map(|name| Symbol::Token(token(name)));
    let symbols = [Symbol::Nonterminal(nonterminal)].into_iter().chain(tokens).collect();
    let given = vec![LoggedPhrase { nonterminal, symbols, lookahead: token("']'") }];
    let analysis = analyse(&sample, &Settings { given, ..Settings::new(Effort::Work(1_000_000)) });
    let witness = analysis.sites[0].witness().expect("a witness");
    assert_eq!(witness.found_by(), Method::Given);
    assert_eq!(sample.spell(&witness.sentence().tokens), "'[' n '+' n '+' n ']'");
}

#[test]
fn random_phrases_reach_a_witness_with_crossing_brackets() {
    // `%` against itself occurs in `n % n<n<n> % n<n>`.
    let sample = read("%token n\n%%\nM: P | M '%' P; P: n | n '<' R '>'; R: M | R '<' M;");
    let settings =
        Settings { method: Some(Method::Random), ..Settings::new(Effort::Work(2_000_000)) };
    let sites = analyse(&sample, &settings).sites;
    let site = sites.iter().find(|site| site.rules().map(|rule| rule.index()) == [2, 2]);
    assert_eq!(site.map(|site| site.status()), Some(Status::Proven));
}

#[test]
fn two_tricks_together_show_a_whole_family() {
    // Bars pair in two ways, and a call has no precedence, so `! | n | ( n ) o0 n ( ) | ( n )` is
    // both a negation and an `o0`. The other operators and brackets are there to distract.
    let levels: String = (0..12).map(|n| format!("%left o{n}\n")).collect();
    let binary: String = (0..12).map(|n| format!("| E o{n} E")).collect();
    let brackets: String = (0..12).map(|n| format!("| \"k{n}\" '(' E ')'")).collect();
    let sample = read(&format!(
        "%token n\n{levels}%left '|'\n%right '!' '~'\n%%\nE: '!' E | '~' E {binary} | E '|' E
        | '|' E '|' %prec '!' | E '(' ')' | E '(' E ')' | '(' E ')' {brackets} | n;"
    ));
    let sites = analysis(&sample, 20_000_000).sites;
    for (prefix, binary) in [1, 2].into_iter().flat_map(|one| (3..15).map(move |it| (one, it))) {
        let site = sites.iter().find(|it| it.rules().map(|it| it.index()) == [prefix, binary]);
        assert_eq!(site.map(|it| it.status()), Some(Status::Proven), "{prefix} and {binary}");
    }
}

#[test]
fn many_levels_of_precedence_leave_one_handled_conflict_covered() {
    let levels: String = (0..250).map(|n| format!("%left o{n}\n")).collect();
    let operators: String = (0..250).map(|n| format!("| E o{n} E")).collect();
    let rules = format!("E: '[' E ']' %dprec 1 | '[' n ']' %dprec 2 | n {operators};");
    let sites = analysis(&read(&format!("%token n\n{levels}%%\n{rules}")), 200_000_000).sites;
    let [site] = &sites[..] else { panic!("{} sites", sites.len()) };
    assert!(site.witness().is_some() && site.handled_by().is_some());
}
