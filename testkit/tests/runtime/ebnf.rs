//! Random grammars in EBNF, against the plain grammars that a textbook would make of them.

use onetree_generator::codegen::plain_bison;
use onetree_runtime::{Count, Options, Parser, Policy, Tables};
use onetree_testkit::{Random, Sample};

use crate::{sample_count, tables};

const HEAD: &str = "%token a b c\n%start S\n";
const TEMPLATES: &str = "%rule pair(X, Y): X Y | Y ;
%rule nest(X): X | b nest(X) c ;
%rule %inline either(X, Y): X | ioption(Y) a ;
";

/// Writes each term twice: in EBNF, and as a fresh nonterminal with right-recursive rules.
struct Twins {
    random: Random,
    plain: String,
    helpers: usize,
    has_soft: bool,
}

impl Twins {
    fn helper(&mut self, alternatives: impl FnOnce(&str) -> String) -> String {
        self.helpers += 1;
        let name = format!("h{}", self.helpers);
        self.plain += &format!("{name}: {} ;\n", alternatives(&name));
        name
    }

    fn term(&mut self, depth: usize) -> (String, String) {
        if depth == 0 || self.random.percent(45) {
            let name = self.random.pick(&["a", "a", "b", "b", "c", "c", "A"]);
            let plain = if name == "a" && self.has_soft { "soft" } else { name };
            return (name.into(), plain.into());
        }
        if self.random.percent(25) {
            let (written, plain) = self.alternatives(depth - 1);
            return (format!("({written})"), self.helper(|_| plain));
        }
        let [(x, plain_x), (y, plain_y)] = [(); 2].map(|()| self.term(depth - 1));
        let (written, shape) = self.random.pick(&[
            ("X?", " | X"),
            ("X*", " | X H"),
            ("X+", "X | X H"),
            ("ioption(X)", " | X"),
            ("separated_nonempty_list(Y, X)", "X | X Y H"),
            ("separated_list(Y, X)", " | X T ; T: | Y X T"),
            ("delimited(Y, X Y, c)", "Y X Y c"),
            ("pair(X, Y)", "X Y | Y"),
            ("nest(X)", "X | b H c"),
            ("either(X, Y)", "X | Z | Y Z"),
        ]);
        let a = if self.has_soft { "soft" } else { "a" };
        let plain = self.helper(|name| {
            let shape = shape.replace('H', name).replace('T', &format!("{name}t")).replace('Z', a);
            shape.replace('X', &plain_x).replace('Y', &plain_y)
        });
        (written.replace('X', &x).replace('Y', &y), plain)
    }

    fn alternatives(&mut self, depth: usize) -> (String, String) {
        let sequence = |this: &mut Self| {
            let length = this.random.pick(&[0, 1, 1, 1, 2, 2, 2, 3]);
            let (written, plain): (Vec<_>, Vec<_>) = (0..length).map(|_| this.term(depth)).unzip();
            (written.join(" "), plain.join(" "))
        };
        let count = 1 + self.random.below(2);
        let (written, plain): (Vec<_>, Vec<_>) = (0..count).map(|_| sequence(self)).unzip();
        (written.join(" | "), plain.join(" | "))
    }
}

fn twins(seed: u64) -> (String, String) {
    let has_soft = seed.is_multiple_of(4);
    let mut twins = Twins { random: Random::new(seed), plain: String::new(), helpers: 0, has_soft };
    let [(s, plain_s), (a, plain_a)] = [(); 2].map(|()| twins.alternatives(2));
    let soft = if has_soft { "%soft a b\n" } else { "" };
    (
        format!("{HEAD}{soft}{TEMPLATES}%%\nS: {s} ;\nA: c | {a} ;\n"),
        format!("{HEAD}%%\nS: {plain_s} ;\nA: c | {plain_a} ;\nsoft: a | b ;\n{}", twins.plain),
    )
}

/// The number of trees of each short string.
fn counts(sample: &Sample, tables: &Tables) -> Vec<Option<Count>> {
    let mut parser = Parser::with_options(tables, Options::new().on_ambiguity(Policy::Keep));
    let strings = sample.strings(4).into_iter();
    strings.map(|tokens| parser.parse(tokens).ok().map(|forest| forest.count())).collect()
}

#[test]
fn every_string_has_as_many_trees_as_in_the_plain_grammar() {
    let mut ambiguous = 0;
    for seed in 0..sample_count() as u64 {
        let (written, plain) = twins(seed);
        let [ours, reference] = [&written, &plain].map(|text| Sample::read(text).expect(text));
        let expected = counts(&reference, &tables(&reference));
        assert!(counts(&ours, &tables(&ours)) == expected, "{written}\nagainst\n{plain}");
        ambiguous += usize::from(expected.iter().flatten().any(|it| it.to_u128() > Some(1)));
    }
    assert!(ambiguous > sample_count() / 10);
}

#[test]
fn the_printed_expansion_has_the_same_rules() {
    for seed in 0..sample_count() as u64 {
        let ours = Sample::read(&twins(seed).0).unwrap();
        let text = plain_bison(&ours.grammar).unwrap();
        let printed = Sample::read(&text).expect(&text);
        assert_eq!(printed.grammar.settings().extensions, [], "{text}");
        let shape = |Sample { grammar, automaton }: &Sample| {
            let lengths = Vec::from_iter(grammar.rules().iter().map(|rule| rule.rhs.len()));
            (lengths, automaton.states().len(), automaton.conflict_counts())
        };
        assert_eq!(shape(&printed), shape(&ours), "{text}");
        assert!(counts(&printed, &tables(&printed)) == counts(&ours, &tables(&ours)), "{text}");
    }
}
