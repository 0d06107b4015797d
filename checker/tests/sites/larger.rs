//! Random grammars shaped like real ones: operators, brackets, lists and optional parts.
//!
//! They are too large for the brute-force parser, so the reference is the runtime on random
//! sentences, and each method's witnesses are held against the other methods' proofs.

use std::collections::BTreeSet;
use std::fmt::Write;

use onetree_checker::{Effort, Method, Settings};
use onetree_generator::pack::pack;
use onetree_runtime::{Parser, RuleId, Symbol, TokenKind};
use onetree_testkit::{Random, Sample};

use crate::analyse;

const NONTERMINALS: [&str; 6] = ["S", "A", "B", "C", "D", "E"];
const TOKENS: [&str; 5] = ["a", "b", "c", "d", "e"];

/// `L` stands for the left side, `N` for any nonterminal and `t` for any token.
const SHAPES: [&str; 24] = [
    "t",
    "t",
    "t t",
    "N",
    "N",
    "N N",
    "L t L",
    "L t L",
    "L t N",
    "N t L",
    "t L",
    "L t",
    "L N",
    "t N",
    "N t",
    "t N t N",
    "%empty",
    "'(' N ')'",
    "N '(' N ')'",
    "'(' N ')' L",
    "'[' N t N ']'",
    "t L t",
    "N error",
    "N END",
];

pub(crate) fn grammar(seed: u64) -> String {
    let mut random = Random::new(seed);
    let nonterminals = &NONTERMINALS[..2 + random.below(5)];
    let construction = random.pick(&["lalr", "lalr", "ielr", "canonical-lr"]);
    let mut text = format!("%define lr.type {construction}\n%token END 0 a b c d e\n");
    let declared = random.pick(&[0, 60, 95]);
    for token in TOKENS.iter().chain(&["'('"]) {
        if random.percent(declared) {
            let directive = random.pick(&["left", "left", "right", "nonassoc", "precedence"]);
            let _ = writeln!(text, "%{directive} {token}");
        }
    }
    text.push_str(if random.percent(10) { "%start S A\n%%\n" } else { "%%\n" });
    for &lhs in nonterminals {
        let _ = write!(text, "{lhs}: {}", random.pick(&TOKENS));
        for _ in 0..1 + random.below(3) {
            text.push_str(" |");
            for symbol in random.pick(&SHAPES).split(' ') {
                let symbol = match symbol {
                    "L" => lhs,
                    "N" => random.pick(nonterminals),
                    "t" => random.pick(&TOKENS),
                    other => other,
                };
                let _ = write!(text, " {symbol}");
            }
            if random.percent(declared / 4) {
                let _ = write!(text, " %prec {}", random.pick(&TOKENS));
            }
            if seed % 4 == 3 && random.percent(20) {
                let _ = write!(text, " %not-before {}", random.pick(&TOKENS));
            }
        }
        text.push_str(";\n");
    }
    text
}

/// The sites that the runtime meets in random derivations.
pub(crate) fn met_in_sentences(sample: &Sample, random: &mut Random) -> BTreeSet<[RuleId; 2]> {
    let grammar = &sample.grammar;
    let mut parser = Parser::new(&pack(grammar, &sample.automaton));
    let mut sites = BTreeSet::new();
    for _ in 0..300 {
        let start = random.pick(grammar.starts()).nonterminal;
        let (mut pending, mut tokens, mut freedom) =
            (vec![Symbol::Nonterminal(start)], vec![], random.below(14));
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Token(TokenKind::END | TokenKind::ERROR) => {}
                Symbol::Token(token) => tokens.push(token),
                Symbol::Nonterminal(id) => {
                    // Each nonterminal's first rule is a single token.
                    let rules = &grammar.nonterminals()[id.index()].rules;
                    let rule = if freedom > 0 { random.pick(rules) } else { rules[0] };
                    freedom = freedom.saturating_sub(1);
                    pending.extend(grammar.rule(rule).rhs.iter().rev());
                }
            }
        }
        parser.set_start(start);
        if let Ok(Some(forest)) = parser.replay(&tokens) {
            sites.extend(forest.meetings().iter().map(|meeting| meeting.rules));
        }
    }
    sites
}

#[test]
fn no_method_rules_out_a_site_that_occurs() {
    let methods =
        [Method::RootedWalk, Method::HorizontalVertical, Method::Noncanonical, Method::Bounded];
    let mut occurred = 0;
    for seed in 0..crate::sample_count() as u64 {
        let text = grammar(seed);
        let sample = crate::read(&text);
        let analyses = methods.map(|method| {
            let settings =
                Settings { method: Some(method), ..Settings::new(Effort::Work(150_000)) };
            analyse(&sample, &settings)
        });
        let mut occurring = met_in_sentences(&sample, &mut Random::new(seed));
        let listed = analyses.iter().flat_map(|analysis| &analysis.sites);
        occurring.extend(listed.filter(|site| site.witness().is_some()).map(|site| site.rules()));
        for (method, analysis) in methods.iter().zip(&analyses) {
            let listed = analysis.sites.iter().map(|site| site.rules()).collect();
            assert!(
                occurring.is_subset(&listed),
                "{method:?} lists {listed:?} of {occurring:?} in\n{text}"
            );
        }
        occurred += occurring.len();
    }
    assert!(occurred > 0);
}
