//! `%weight` handles a site only where no input makes its readings tie.

use std::collections::BTreeSet;

use onetree_checker::Status;
use onetree_checker::audit::Verdict;
use onetree_generator::pack::pack;
use onetree_runtime::{Handling, Parser};
use onetree_testkit::{Sample, Style, samples};

use crate::{analysis, read};

const STEPS: u64 = 8_000_000;

#[track_caller]
fn assert_decided(text: &str) {
    let sample = read(text);
    let sites = analysis(&sample, STEPS).sites;
    let open = sites.iter().filter(|site| site.handled_by().is_none());
    let open =
        open.map(|site| (site.status(), site.rules().map(|rule| sample.grammar.rule_text(rule))));
    assert_eq!(Verdict::of(&sites), Verdict::Covered, "{:#?} in\n{text}", Vec::from_iter(open));
    let weighed = sites.iter().filter(|site| site.handled_by() == Some(Handling::Weight));
    assert!(weighed.clone().any(|site| site.status() == Status::Proven), "{text}");
}

/// The shortest input found on which the weights tie.
#[track_caller]
fn tie(text: &str) -> String {
    let sample = read(text);
    let sites = analysis(&sample, STEPS).sites;
    let ties =
        sites.iter().filter(|site| site.status() == Status::Proven && site.handled_by().is_none());
    let inputs = ties.filter_map(|site| Some(&site.witness()?.sentence().tokens));
    let tokens = inputs.min_by_key(|tokens| tokens.len()).expect("there is a tie");
    assert!(!sample.chart(tokens).resolve().alarms().is_empty());
    sample.spell(tokens).replace('\'', "")
}

/// A grammar with each of its marks in turn replaced by a weight, of either sign.
fn each_place(text: &str) -> Vec<String> {
    let marks = text.match_indices('@').map(|(offset, _)| offset);
    let weighted = |offset, weight| {
        format!("{}%weight {weight}{}", &text[..offset], &text[offset + 1..]).replace('@', "")
    };
    marks.flat_map(|offset| [1, -1].map(|weight| weighted(offset, weight))).collect()
}

#[test]
fn a_weight_below_the_merge_decides() {
    each_place("%% S: A A; A: 'x' B | 'x' C; B: 'a' 'b' @; C: 'a' 'b' @ | 'c';")
        .iter()
        .for_each(|text| assert_decided(text));
}

#[test]
fn declaration_or_expression() {
    let text = "%token ID %%
        block: %empty | block stmt;
        stmt: decl @ | expr ';' @ | '{' block '}';
        decl: type declarators ';' @;
        type: ID @;
        declarators: init | declarators ',' init;
        init: declarator | declarator '=' assign;
        declarator: '*' declarator | direct;
        direct: ID | '(' declarator ')' | direct '[' assign ']';
        expr: assign | expr ',' assign;
        assign: product | product '=' assign;
        product: unary | product '*' unary;
        unary: postfix | '*' unary;
        postfix: ID | '(' expr ')' | '(' '{' block '}' ')' | postfix '(' expr ')' | postfix '[' expr ']';";
    each_place(text).iter().for_each(|text| assert_decided(text));
}

#[test]
fn block_or_map() {
    let text = "%token ID %%
        stmts: %empty | stmts stmt;
        stmt: block ';' | expr ';' | ID ':' stmt;
        block: '{' stmts '}' @;
        expr: ID | map | expr '(' expr ')' | ID '>' '(' body ')';
        body: block | expr;
        map: '{' entries '}' @;
        entries: %empty | entries ID ':' expr ';';";
    each_place(text).iter().for_each(|text| assert_decided(text));
}

#[test]
fn cast_or_call_in_a_ladder_of_operators() {
    let text = "%token ID %%
        sum: product | sum '-' product | sum '+' product;
        product: cast | product '*' cast;
        cast: unary | '(' type ')' cast @;
        type: ID @;
        unary: postfix | '-' cast | '*' cast;
        postfix: ID | '(' sum ')' | postfix '(' arguments ')';
        arguments: sum | arguments ',' sum;";
    each_place(text).iter().for_each(|text| assert_decided(text));
}

#[test]
fn cast_or_call_under_precedence() {
    let text = "%token ID %left '+' '-' %left '*' %precedence PREFIX %precedence '(' %%
        e: e '+' e | e '-' e | e '*' e | '-' e %prec PREFIX | '(' type ')' e %prec PREFIX @
            | e '(' e ')' | '(' e ')' | ID;
        type: ID @;";
    // A negative weight has no tie either, but the proof finds no exchange between two levels.
    let favouring = each_place(text).into_iter().filter(|text| text.contains("%weight 1"));
    favouring.for_each(|text| assert_decided(&text));
}

const PATTERNS: &str = "%token ID %left '+' '-' %left '*' %precedence PREFIX %%
    e: e '+' e | e '-' e | e '*' e | '-' e %prec PREFIX | '(' e ')' | '[' e ']' | ID | pattern WHOLE;
    pattern: node edge node | pattern edge node;
    node: '(' ID ')' | '(' ID ':' ID ')' | '(' ID '{' e '}' ')';
    edge: '-' '[' ID ']' '-' EDGE;";

#[test]
fn pattern_or_expression() {
    assert_decided(&PATTERNS.replace("WHOLE", "").replace("EDGE", "%weight 1"));
}

#[test]
fn ties_are_found_beyond_the_shortest_witness() {
    // One weight for a whole pattern says nothing of where a long one ends.
    let whole = tie(&PATTERNS.replace("WHOLE", "%weight 1").replace("EDGE", ""));
    assert!(whole.matches('[').count() >= 2, "{whole}");
    let lists = "%% s: a %weight 7 | b; a: 'x' | a 'x'; b: 'x' %weight 1 | b 'x' %weight 1;";
    assert_eq!(tie(lists), "x x x x x x x");
    assert_eq!(tie("%% e: e '+' e %weight 1 | 'n';"), "n + n + n");
    assert_eq!(
        tie(
            "%% s: a 'x'; a: b | c; b: %empty %weight 1; c: d d; d: %empty %weight 2 | 'y'; b: 'y' %weight 2;"
        ),
        "y x"
    );
}

#[test]
fn nonassoc_can_forbid_the_reading_that_would_break_a_tie() {
    let text = "%left '-' %nonassoc 'i' %%
        e: e '-' e | '-' e | e 'i' e | path;
        path: 'n' | path '-' '-' 'n' %weight 1;";
    assert_eq!(tie(text), "n i n - - n - - n i n");
}

#[test]
fn one_forbidden_follower_settles_the_papers_case_expression() {
    let text = include_str!("../../../grammars/papers/sml-case.y");
    let (before, after) = (read(text), read(&text.replace("OF match", "OF match %not-before '|'")));
    assert_eq!(Verdict::of(&analysis(&before, STEPS).sites), Verdict::Unhandled);
    assert_eq!(Verdict::of(&analysis(&after, STEPS).sites), Verdict::Unambiguous);
    // Each bar goes to the nearest `case`.
    let words = "FUN VID VID '=' CASE VID OF VID VID ARROW CASE VID OF VID VID ARROW VID \
                 '|' VID VID ARROW VID";
    let tokens = Vec::from_iter(words.split(' ').map(|it| after.grammar.token_named(it).unwrap()));
    assert!(!before.chart(&tokens).resolve().alarms().is_empty());
    let trees = after.chart(&tokens).resolve().trees(2).unwrap();
    let [tree] = &trees[..] else { panic!("{trees:?}") };
    let place = |text| tree.iter().position(|&rule| after.grammar.rule_text(rule).contains(text));
    assert!(place("match '|' mrule") < place("exp: \"case\""));
}

#[test]
fn parity_rules_out_a_tie() {
    assert_decided("%% s: a %weight 7 | b; a: 'x' | a 'x'; b: 'x' %weight 2 | b 'x' %weight 2;");
}

#[test]
fn a_rank_can_take_away_the_heavier_reading() {
    // `t` weighs 0 and not 5, since its heavier reading loses first.
    let rules = "%% s: t | u; u: 'x'; t: p %dprec 2 | q %dprec 1; p: 'x'; q: 'x' %weight 5;";
    assert_eq!(tie(rules), "x");
}

fn has_cycle(sample: &Sample) -> bool {
    let findings = onetree_checker::audit::findings(&sample.grammar, &[], Vec::new(), &[]);
    findings.iter().any(|finding| finding.code() == onetree_checker::audit::Code::Cycle)
}

#[test]
fn no_tie_is_ruled_out_and_most_sites_are_settled() {
    let styles = [
        Style::WEIGHTS,
        Style { weights: true, ..Style::PRECEDENCE },
        Style { weights: true, ..Style::DECLARATIONS },
        Style::EXTENDED,
    ];
    let is_worth_it = |sample: &Sample| {
        sample.grammar.has_weights()
            && !sample.automaton.conflicts().is_empty()
            && !has_cycle(sample)
    };
    let (mut weighed, mut tied, mut open) = (0, 0, 0);
    for sample in styles
        .into_iter()
        .flat_map(|style| samples(style).filter(is_worth_it).take(crate::sample_count()))
    {
        let source = sample.grammar.source();
        let sites = analysis(&sample, 600_000).sites;
        // The brute-force parser takes the short sentences, and the real one the many longer.
        let sentences = sample.sentences(8);
        let mut alarms = BTreeSet::new();
        for tokens in sentences.iter().take(40) {
            alarms.extend(
                sample.chart(tokens).resolve().alarms().into_iter().map(|alarm| alarm.rules),
            );
        }
        let mut parser = Parser::new(&pack(&sample.grammar, &sample.automaton));
        for tokens in sentences.iter().take(600) {
            let meetings = parser.replay(tokens).unwrap().map(|forest| forest.meetings());
            alarms.extend(meetings.into_iter().flatten().filter(|it| it.alarms).map(|it| it.rules));
        }
        for rules in &alarms {
            let site = sites.iter().find(|site| site.rules() == *rules);
            assert_eq!(site.map(|site| site.handled_by()), Some(None), "{rules:?} in\n{source}");
        }
        for site in &sites {
            match (site.handled_by(), site.status(), site.witness()) {
                (Some(Handling::Weight), Status::Proven, _) => weighed += 1,
                (None, Status::Proven, Some(witness)) => {
                    let tokens = &witness.sentence().tokens;
                    let raised = || {
                        sample
                            .chart(tokens)
                            .resolve()
                            .alarms()
                            .iter()
                            .any(|it| it.rules == site.rules())
                    };
                    assert!(tokens.len() > 10 || raised(), "{site:?} in\n{source}");
                    tied += 1;
                }
                (None, Status::Masked, _) => open += 1,
                _ => {}
            }
        }
    }
    println!("{weighed} decided, {tied} tied, {open} open");
    assert!(
        2 * weighed > crate::sample_count() && 4 * open < weighed + tied,
        "{weighed}, {tied}, {open}"
    );
}
