//! Parsers with actions, on seeded random grammars. The actions here write down their trees.

use std::convert::Infallible;
use std::ops::Range;

use onetree_generator::grammar::Grammar;
use onetree_runtime::internal::{Actions, Machine, Operands, Product, Spare, Value};
use onetree_runtime::{
    Error, Options, Parser, Policy, Progress, RuleId, Session, Span, Tables, TokenKind, Tree,
    TreeNode,
};
use onetree_testkit::{Random, Sample, Style, random_grammar, samples};

use crate::{inputs, sample_count, tables};

/// The rules of a tree in post-order, each with its bytes.
type Derivation = Vec<(RuleId, (usize, usize))>;

/// Every reading of a phrase.
#[derive(Clone, Debug)]
struct Readings(Option<Vec<Derivation>>);

impl Value for Readings {
    const NONE: Self = Self(None);
}

struct Recorder<'g>(&'g Grammar);

impl Actions for Recorder<'_> {
    type Token = TokenKind;
    type Value = Readings;
    type Spare = Readings;
    type Error = Infallible;

    const PRODUCT: Product = Product::Value;
    const TOKENS_HAVE_VALUES: bool = true;

    fn split(&self, kind: TokenKind) -> (TokenKind, Readings) {
        (kind, Readings(Some(vec![Vec::new()])))
    }

    fn reduce(
        &mut self,
        rule: RuleId,
        stack: &mut Operands<'_, Readings>,
    ) -> Result<Option<(u32, u32)>, Infallible> {
        let rhs = &self.0.rule(rule).rhs;
        let mut trees = vec![Vec::new()];
        for (above, &symbol) in rhs.iter().rev().enumerate().rev() {
            let Readings(child) = stack.take(above);
            assert_eq!(child.is_none(), self.0.spelling(symbol) == "error");
            let child = child.unwrap_or(vec![Vec::new()]);
            trees = trees
                .iter()
                .flat_map(|head| child.iter().map(|tail| [&head[..], tail].concat()))
                .collect();
        }
        trees.iter_mut().for_each(|tree| tree.push((rule, bytes(stack.phrase(rhs.len())))));
        stack.put(rhs.len(), Readings(Some(trees)));
        Ok(None)
    }

    fn merge(&mut self, _: RuleId, one: Readings, other: Readings) -> Readings {
        Readings(one.0.zip(other.0).map(|(one, other)| [one, other].concat()))
    }

    fn duplicate(value: &Readings) -> Readings {
        value.clone()
    }
}

/// Where an empty phrase stands depends on who asks, so all of them count as equal.
fn bytes(span: Span) -> (usize, usize) {
    if span.range().is_empty() { (0, 0) } else { (span.start(), span.end()) }
}

fn derivation(tree: &Tree) -> Derivation {
    fn visit(node: TreeNode<'_>, rules: &mut Derivation) {
        node.children().for_each(|child| visit(child, rules));
        rules.extend(node.rule().map(|rule| (rule, bytes(node.span()))));
    }
    let mut rules = Vec::new();
    visit(tree.root(), &mut rules);
    rules
}

/// Leaves a gap after each token.
pub(crate) fn spaced(tokens: &[TokenKind]) -> impl Iterator<Item = (TokenKind, Range<usize>)> {
    tokens.iter().enumerate().map(|(position, &kind)| (kind, 3 * position + 1..3 * position + 3))
}

fn warn() -> Options {
    Options::new().on_ambiguity(Policy::Warn)
}

/// Parses with actions, and returns the trees and the errors. A stream is asked for its progress
/// after every token.
fn evaluate(
    sample: &Sample,
    tables: &Tables,
    tokens: &[TokenKind],
    streams: bool,
) -> (Option<Vec<Derivation>>, Vec<Error>) {
    let (mut machine, mut spare) = (Machine::new(tables, warn()), Spare::default());
    let mut session =
        Session::new(&mut machine, &mut spare, 0, Recorder(&sample.grammar), |_, value| {
            value.0.unwrap()
        });
    if !streams {
        session.extend(spaced(tokens));
        return session.finish_recovering();
    }
    let mut progress = session.progress();
    for token in spaced(tokens) {
        session.push(token);
        progress = session.progress();
    }
    let (trees, errors) = session.finish_recovering();
    assert_eq!(progress == Progress::Complete, errors.is_empty());
    (trees, errors)
}

#[test]
fn actions_see_the_trees_of_the_forest() {
    let mut merged = 0;
    for sample in [Style::DECLARATIONS, Style::BOTH, Style::WEIGHTS, Style::EXTENDED]
        .into_iter()
        .flat_map(|style| samples(style).take(2 * sample_count()))
    {
        let tables = tables(&sample);
        let mut parser = Parser::with_options(&tables, warn());
        for tokens in inputs(&sample) {
            let context = format!("`{}` in\n{}", sample.spell(&tokens), sample.grammar.source());
            let Ok(forest) = parser.parse(spaced(&tokens)) else {
                assert_eq!(evaluate(&sample, &tables, &tokens, true).0, None, "{context}");
                continue;
            };
            let mut all: Vec<Derivation> =
                forest.trees().take(100).map(|tree| derivation(&tree)).collect();
            if all.len() == 100 && !sample.grammar.merge_functions().is_empty() {
                continue;
            }
            let (trees, errors) = evaluate(&sample, &tables, &tokens, false);
            assert_eq!(evaluate(&sample, &tables, &tokens, true).0, trees, "{context}");
            let mut trees = trees.unwrap_or_else(|| panic!("{errors:?} for {context}"));
            assert_eq!(trees[0], all[0], "{context}");
            if forest.alarms().len() == 0 {
                merged += usize::from(trees.len() > 1);
                trees.sort();
                all.sort();
                assert_eq!(trees, all, "{context}");
            }
        }
    }
    assert!(merged > 50, "{merged}");
}

#[test]
fn recovery_is_the_same_with_actions_with_a_forest_and_with_neither() {
    let mut recovered = 0;
    for seed in 0..4 * sample_count() as u64 {
        let style = Style::ALL[seed as usize % 4];
        let text = random_grammar(seed, style)
            .replace("either", "longest_last")
            .replace("both", "longest_first");
        let (head, rules) = text.split_once("%%").unwrap();
        let rules = rules.replace("prec c", "prec a").replace(" c", " error");
        let Some(sample) = Sample::read(&format!("{head}%%{rules}")) else { continue };
        let (tables, alphabet, mut random) =
            (tables(&sample), sample.alphabet(), Random::new(seed));
        let mut parser = Parser::with_options(&tables, warn());
        for length in (0..12).cycle().take(36) {
            let tokens: Vec<TokenKind> = (0..length).map(|_| random.pick(&alphabet)).collect();
            let context = format!("`{}` in\n{}", sample.spell(&tokens), sample.grammar.source());
            let describe = |errors: &[Error]| -> Vec<_> {
                errors.iter().map(|error| (error.span(), error.to_string())).collect()
            };
            let unbuilt = parser
                .recognize(spaced(&tokens))
                .err()
                .map_or(Vec::new(), |errors| describe(&errors));
            let mut session = parser.begin();
            session.extend(spaced(&tokens));
            let (forest, errors) = session.finish_recovering();
            let (trees, typed_errors) = evaluate(&sample, &tables, &tokens, false);

            assert_eq!(describe(&errors), unbuilt, "{context}");
            assert_eq!(describe(&errors), describe(&typed_errors), "{context}");
            assert_eq!(trees, forest.map(|forest| vec![derivation(&forest.tree())]), "{context}");
            if let Some(forest) = forest {
                let tree = forest.tree();
                let leaves = tree.nodes().filter(|(_, node)| node.rule().is_none());
                assert!(leaves.flat_map(|(_, leaf)| leaf.tokens()).eq(0..length), "{context}");
                recovered += usize::from(!errors.is_empty());
            }
        }
    }
    assert!(recovered > 1000, "{recovered}");
}
