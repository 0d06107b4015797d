//! The bytes spell an input and a small grammar. The runtime must agree with the brute-force parser.

#![no_main]

use std::collections::BTreeSet;

use libfuzzer_sys::fuzz_target;
use onetree::runtime::{Options, Parser, Policy, Symbol};
use onetree::{Loader, Source};
use onetree_testkit::Sample;

const HEADER: &str = "%left 'a' %right LOW %nonassoc 'b' %token 'c' %nterm s t u %%\ns:";
const PIECES: [&str; 20] = [
    "'a'",
    "'b'",
    "'c'",
    "s",
    "t",
    "u",
    "|",
    "|",
    "; s:",
    "; t:",
    "; u:",
    "error",
    "{}",
    "%dprec 1",
    "%dprec 2",
    "%merge <f>",
    "%merge <longest_first>",
    "%merge <longest_last>",
    "%prec LOW",
    "%prec 'b'",
];
const MOST_TREES: usize = 50;
/// The brute-force parser lists every split of a rule, and more nonterminals can give millions.
const MOST_NONTERMINALS_A_RULE: usize = 10;

fuzz_target!(|bytes: &[u8]| {
    let Some((input, rules)) = bytes.split_at_checked(7) else { return };
    let pieces = rules.iter().take(40).map(|&byte| PIECES[usize::from(byte) % PIECES.len()]);
    let text = pieces.fold(HEADER.to_owned(), |text, piece| text + " " + piece);
    let Some(sample) = Sample::read(&text) else { return };
    let language = Loader::new().load(Source::new("fuzz.y", &text)).unwrap();
    let tokens = input.iter().filter_map(|&byte| PIECES[..3].get(usize::from(byte % 4)));
    let tokens: Vec<_> = tokens.filter_map(|name| language.tables().token_named(name)).collect();

    let mut parser =
        Parser::with_options(language.tables(), Options::new().on_ambiguity(Policy::Keep));
    let parsed = parser.parse(tokens.iter().copied());
    let nonterminals =
        |rhs: &[Symbol]| rhs.iter().filter(|it| matches!(it, Symbol::Nonterminal(_))).count();
    if sample.grammar.rules().iter().any(|it| nonterminals(&it.rhs) > MOST_NONTERMINALS_A_RULE) {
        return;
    }
    let chart = sample.chart(&tokens);
    let context = format!("{} by\n{text}", sample.spell(&tokens));
    assert_eq!(parsed.is_ok(), chart.is_sentence(), "{context}");
    let Ok(forest) = parsed else { return };

    let expected = chart.resolve();
    assert_eq!(forest.alarms().len(), expected.alarms().len(), "{context}");
    assert_eq!(forest.alarm_count(), expected.alarms().len(), "{context}");
    assert_eq!(forest.count().is_infinite(), expected.is_infinite(), "{context}");
    if let Some(trees) = expected.trees(MOST_TREES) {
        let found: BTreeSet<_> = forest.trees().map(|tree| tree.right_parse()).collect();
        assert_eq!(forest.count().to_u128(), Some(trees.len() as u128), "{context}");
        assert_eq!(found, BTreeSet::from_iter(trees), "{context}");
    }
    let recognized = Parser::new(language.tables()).recognize(tokens.iter().copied());
    assert_eq!(recognized.is_ok(), expected.alarms().is_empty(), "{context}");
});
