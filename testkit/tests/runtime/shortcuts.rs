//! Skipped chains and remembered forks change nothing. The reference has neither: its tables have
//! no chains, and its limit is too near for the memo.

use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt::Write;

use onetree_generator::grammar::Grammar;
use onetree_runtime::internal::{
    Actions, Machine, Operands, Product, RuleData, Spare, TableData, UnitChains, Value,
};
use onetree_runtime::{Error, Forest, Options, Parser, Policy, RuleId, Session, Tables, TokenKind};
use onetree_testkit::{Random, Sample, random_grammar};

use crate::values::spaced;
use crate::{sample_count, style, tables, with_ladders};

fn without_chains(tables: &Tables) -> Tables {
    let data = tables.data();
    let unchained = |&RuleData(fingerprint, line, rank, merge, flags): &RuleData| {
        RuleData(fingerprint, line, rank, merge, flags & !RuleData::CHAINED)
    };
    let data = TableData { rules: data.rules.iter().map(unchained).collect(), ..data.clone() };
    Tables::from_parts(data, UnitChains::default())
}

fn options(policy: Policy, remembers: bool) -> Options {
    Options::new().on_ambiguity(policy).max_forest_size(if remembers { usize::MAX } else { 16_000 })
}

/// Lists of a random grammar's sentences in several surroundings, so that forks recur on different
/// stacks. Some inputs have a mistake, which the list recovers from.
fn cases() -> impl Iterator<Item = (Sample, Vec<Vec<TokenKind>>)> {
    let case = |seed: u64| {
        let text = with_ladders(&random_grammar(seed, style(seed)), seed);
        let inner = Sample::read(&text)?;
        let list = "%%\nlist: %empty | list S ';' | list '(' S ')' | list error ';' ;";
        let sample = Sample::read(&text.replace("%%", list))?;
        let (tables, sentences) = (tables(&sample), inner.sentences(5));
        let mut random = Random::new(seed);
        let mut input = |index: usize| {
            let mut words = String::new();
            for _ in 0..4 {
                let sentence = inner.spell(&sentences[random.below(sentences.len().min(30))]);
                let [open, close] = random.pick(&[["", "';'"], ["'('", "')'"]]);
                let _ = write!(words, " {open} {sentence} {close}");
            }
            let kinds = words.split_whitespace().map(|word| tables.token_named(word).unwrap());
            let mut tokens: Vec<TokenKind> = kinds.collect();
            if index % 4 == 3 {
                let place = random.below(tokens.len());
                tokens[place] = random.pick(&sample.alphabet());
            }
            tokens
        };
        let inputs = (!sentences.is_empty()).then(|| (0..12).map(&mut input).collect())?;
        Some((sample, inputs))
    };
    (0..).filter_map(case).take(sample_count())
}

/// All that a walk can see of a forest, sharing included, then its alarms and some of its trees.
fn describe_forest(forest: &Forest) -> String {
    let (mut text, mut nodes, mut next) = (String::new(), vec![forest.root()], 0);
    let mut numbers = HashMap::from([(forest.root().id(), 0)]);
    while let Some(&node) = nodes.get(next) {
        let _ = write!(text, "\n{next}: {node:?} {:?} {}", node.span(), node.is_unhandled());
        for reading in node.readings() {
            let _ = write!(text, " | {:?} {}", reading.rule(), reading.is_kept());
            for &child in reading.children() {
                let number = *numbers.entry(child.id()).or_insert(nodes.len());
                nodes.extend((number == nodes.len()).then_some(child));
                let _ = write!(text, " {number}");
            }
        }
        next += 1;
    }
    for alarm in forest.alarms() {
        let _ = write!(text, "\n{} {:?} {:?}", alarm.log_line(), alarm.span(), alarm.readings());
    }
    let trees: Vec<_> = forest.trees().take(3).collect();
    let spans: Vec<_> = trees[0].nodes().map(|(_, node)| node.span()).collect();
    format!("{text}\n{} {trees:?} {spans:?}", forest.count())
}

fn describe_errors(errors: &[Error]) -> Vec<String> {
    let describe = |error: &Error| match error {
        Error::Ambiguity(alarm) => format!("{:?} {error} {:?}", error.span(), alarm.readings()),
        _ => format!("{:?} {error}", error.span()),
    };
    errors.iter().map(describe).collect()
}

#[test]
fn forests_and_errors_are_the_same() {
    let (mut recalled, mut skipped) = ([0, 0], 0);
    for (sample, inputs) in cases() {
        let tables = tables(&sample);
        let plain = without_chains(&tables);
        let parsers = |policy| {
            [(&tables, true), (&plain, false)]
                .map(|(tables, remembers)| Parser::with_options(tables, options(policy, remembers)))
        };
        let (mut builders, mut recognizers) = (parsers(Policy::Keep), parsers(Policy::Error));
        for tokens in &inputs {
            let context = format!("`{}` in\n{}", sample.spell(tokens), sample.grammar.source());
            let build = |parser: &mut Parser| {
                let mut session = parser.begin();
                session.extend(spaced(tokens));
                let (forest, errors) = session.finish_recovering();
                let seen = (forest.map(describe_forest), describe_errors(&errors));
                (seen, (forest.map(Forest::size), parser.work()))
            };
            let [(seen, cost), (expected, plain_cost)] = builders.each_mut().map(build);
            assert_eq!(seen, expected, "{context}");
            skipped += usize::from(cost.0 < plain_cost.0);
            let mut forgetful = Parser::with_options(&tables, options(Policy::Keep, false));
            assert_eq!(cost, build(&mut forgetful).1, "size and work of {context}");

            let [errors, expected] = recognizers.each_mut().map(|parser| {
                parser.recognize(spaced(tokens)).map_err(|errors| describe_errors(&errors))
            });
            assert_eq!(errors, expected, "{context}");
        }
        for (total, [fast, reference]) in recalled.iter_mut().zip([builders, recognizers]) {
            *total += fast.recalled_forks();
            assert_eq!(reference.recalled_forks(), 0);
        }
    }
    assert!(recalled.iter().all(|&forks| forks > 500) && skipped > 500, "{recalled:?} {skipped}");
}

/// A token's value is its kind, and a phrase's is the line of the log that made it.
struct Line(Option<usize>);

impl Value for Line {
    const NONE: Self = Self(None);
}

/// Logs every action and merge with its operands. Two unit rules in three have no action.
struct Logger<'l, const CACHES: bool>(&'l Grammar, &'l mut Vec<String>);

impl<const CACHES: bool> Logger<'_, CACHES> {
    fn log(&mut self, line: String) -> Line {
        self.1.push(line);
        Line(Some(1000 + self.1.len()))
    }
}

impl<const CACHES: bool> Actions for Logger<'_, CACHES> {
    type Token = TokenKind;
    type Value = Line;
    type Spare = Line;
    type Error = Infallible;

    const PRODUCT: Product = Product::Value;
    const TOKENS_HAVE_VALUES: bool = true;
    const CACHES_MOVES: bool = CACHES;

    fn is_silent(rule: RuleId) -> bool {
        !rule.index().is_multiple_of(3)
    }

    fn split(&self, kind: TokenKind) -> (TokenKind, Line) {
        (kind, Line(Some(kind.index())))
    }

    fn reduce(
        &mut self,
        rule: RuleId,
        stack: &mut Operands<'_, Line>,
    ) -> Result<Option<(u32, u32)>, Infallible> {
        let length = self.0.rule(rule).rhs.len();
        if length != 1 || !Self::is_silent(rule) {
            let operand = |above| (stack.symbol(above, length), stack.take(above).0);
            let operands: Vec<_> = (0..length).map(operand).collect();
            let value = self.log(format!("{rule:?} {:?} {operands:?}", stack.phrase(length)));
            stack.put(length, value);
        }
        Ok(None)
    }

    fn merge(&mut self, rule: RuleId, one: Line, other: Line) -> Line {
        self.log(format!("merge {rule:?} {:?} {:?}", one.0, other.0))
    }

    fn duplicate(value: &Line) -> Line {
        Line(value.0)
    }
}

/// The log of a stream, with the place of each token among the actions, and then its errors.
fn log<const CACHES: bool>(
    grammar: &Grammar,
    machine: &mut Machine,
    tokens: &[TokenKind],
) -> Vec<String> {
    let mut lines = Vec::new();
    // A stream that stops early shows which actions have run by then.
    for length in [tokens.len() / 3, tokens.len() / 2, tokens.len()] {
        let (mut spare, logger) = (Spare::default(), Logger::<CACHES>(grammar, &mut lines));
        let mut session = Session::new(machine, &mut spare, 0, logger, |_, _| ());
        spaced(&tokens[..length]).for_each(|token| session.push(token));
        let errors = if length == tokens.len() {
            session.finish_recovering().1
        } else {
            drop(session);
            Vec::new()
        };
        lines.extend(describe_errors(&errors));
        lines.push("stop".into());
    }
    lines
}

#[test]
fn actions_run_in_the_same_order_and_at_the_same_time() {
    let (mut recalled, mut merges) = (0, 0);
    for (sample, inputs) in cases() {
        let (grammar, tables) = (&sample.grammar, tables(&sample));
        let [mut cached, mut direct] =
            [(); 2].map(|()| Machine::new(&tables, options(Policy::Warn, true)));
        let mut reference = Machine::new(&without_chains(&tables), options(Policy::Warn, false));
        for tokens in &inputs {
            let context = format!("`{}` in\n{}", sample.spell(tokens), grammar.source());
            let expected = log::<false>(grammar, &mut reference, tokens);
            assert_eq!(log::<true>(grammar, &mut cached, tokens), expected, "{context}");
            assert_eq!(log::<false>(grammar, &mut direct, tokens), expected, "{context}");
            merges += expected.iter().filter(|line| line.starts_with("merge")).count();
        }
        recalled += cached.recalled_forks();
        assert_eq!(reference.recalled_forks(), 0);
    }
    assert!(recalled > 500 && merges > 500, "{recalled} {merges}");
}
