//! Trees and forests as indented text, a node a line.
//!
//! A line's length does not grow with its depth, so the output is linear in the size of the tree.

use std::collections::HashSet;
use std::io::{Result, Write};

use onetree_generator::grammar::{Grammar, Origin, Recipe};
use onetree_runtime::{Forest, ForestNode, RuleId, Span, Symbol, Tree};

use crate::cli::listing::Labels;
use crate::render::escaped;
use crate::{Language, Source};

/// From this depth on, a line begins with its depth, and the indentation starts over and over.
const DEEP: usize = 40;
const STEPS_WHEN_DEEP: usize = 10;
/// A long rule can split a phrase in more ways than could ever be listed.
const MOST_READINGS: usize = 20;

struct Printer<'a> {
    output: &'a mut dyn Write,
    language: &'a Language,
    labels: Labels<'a>,
    input: &'a Source,
}

enum Task<'f> {
    /// With whether it is inside one of several readings, and the parent of a first child.
    Node(ForestNode<'f>, bool, Option<Symbol>),
    Heading(String),
}

pub(super) fn tree(
    output: &mut dyn Write,
    language: &Language,
    input: &Source,
    tree: &Tree,
) -> Result<()> {
    let mut printer = Printer { output, language, labels: Labels::new(&language.grammar), input };
    // For each ancestor, its symbol and the depth at which its children are printed.
    let mut ancestors: Vec<(Symbol, usize)> = Vec::new();
    for (depth, node) in tree.nodes() {
        let is_first_child = ancestors.len() == depth;
        ancestors.truncate(depth);
        let (parent, depth) = ancestors.last().map_or((None, 0), |&(it, at)| (Some(it), at));
        let parent = parent.filter(|_| is_first_child);
        let is_hidden = is_scaffolding(&language.grammar, parent, node.symbol(), node.rule());
        if !is_hidden {
            printer.node(depth, node.symbol(), node.rule(), node.span())?;
        }
        ancestors.push((node.symbol(), depth + usize::from(!is_hidden)));
    }
    Ok(())
}

/// Whether a node is only how a list or a `%soft` is built, so that its children take its place.
/// It has a `parent` only as the first child.
fn is_scaffolding(
    grammar: &Grammar,
    parent: Option<Symbol>,
    symbol: Symbol,
    rule: Option<RuleId>,
) -> bool {
    let Some(rule) = rule.map(|rule| grammar.rule(rule)) else { return false };
    let own = &grammar.nonterminals()[rule.lhs.index()];
    match (rule.origin, parent) {
        (Origin::Soft, _) => rule.recipe != Recipe::Keyword,
        // The parts of a `separated_list` have its places.
        (Origin::Standard, Some(Symbol::Nonterminal(outer))) => {
            parent == Some(symbol) || own.uses.contains(&grammar.nonterminals()[outer.index()].span)
        }
        _ => false,
    }
}

/// Prints the readings that are kept. What several of them share is spelled out once.
pub(super) fn forest(
    output: &mut dyn Write,
    language: &Language,
    input: &Source,
    forest: &Forest,
) -> Result<()> {
    let mut printer = Printer { output, language, labels: Labels::new(&language.grammar), input };
    let mut printed = HashSet::new();
    let mut tasks = vec![(0, Task::Node(forest.root(), false, None))];
    let mut readings = Vec::new();
    while let Some((depth, task)) = tasks.pop() {
        let (node, is_shared, parent) = match task {
            Task::Node(node, is_shared, parent) => (node, is_shared, parent),
            Task::Heading(text) => {
                printer.indent(depth)?;
                writeln!(printer.output, "{text}")?;
                continue;
            }
        };
        if is_shared && printed.contains(&node.id()) {
            printer.phrase(depth, node, "as above")?;
            continue;
        }
        readings.clear();
        readings
            .extend(node.readings().filter(|reading| reading.is_kept()).take(MOST_READINGS + 1));
        match &readings[..] {
            [] => printer.node(depth, node.symbol(), None, node.span())?,
            [only] => {
                let (symbol, rule) = (node.symbol(), Some(only.rule()));
                let is_hidden =
                    !is_shared && is_scaffolding(&language.grammar, parent, symbol, rule);
                if is_shared {
                    printed.insert(node.id());
                    printer.phrase(depth, node, &format!("rule {}", only.rule().index()))?;
                } else if !is_hidden {
                    printer.node(depth, symbol, rule, node.span())?;
                }
                let depth = depth + usize::from(!is_hidden);
                tasks.extend(only.children().iter().enumerate().rev().map(|(index, &child)| {
                    (depth, Task::Node(child, is_shared, (index == 0).then_some(symbol)))
                }));
            }
            several => {
                printed.insert(node.id());
                printer.phrase(
                    depth,
                    node,
                    if node.is_unhandled() { "ambiguous" } else { "merged" },
                )?;
                for (index, reading) in several.iter().enumerate().rev() {
                    let heading = if index < MOST_READINGS {
                        tasks.extend(
                            reading
                                .children()
                                .iter()
                                .rev()
                                .map(|&child| (depth + 2, Task::Node(child, true, None))),
                        );
                        format!("reading {} (rule {})", index + 1, reading.rule().index())
                    } else {
                        format!("… (readings after the first {MOST_READINGS} are left out)")
                    };
                    tasks.push((depth + 1, Task::Heading(heading)));
                }
            }
        }
    }
    Ok(())
}

impl Printer<'_> {
    fn indent(&mut self, depth: usize) -> Result<()> {
        const SPACES: [u8; 2 * DEEP] = [b' '; 2 * DEEP];
        if depth < DEEP {
            return self.output.write_all(&SPACES[..2 * depth]);
        }
        write!(self.output, "[{depth}] ")?;
        self.output.write_all(&SPACES[..2 * (depth % STEPS_WHEN_DEEP)])
    }

    /// A nonterminal with its rule, or a token with its text if its name does not tell.
    fn node(
        &mut self,
        depth: usize,
        symbol: Symbol,
        rule: Option<RuleId>,
        span: Span,
    ) -> Result<()> {
        self.indent(depth)?;
        self.output.write_all(self.labels.of(symbol).as_bytes())?;
        if let Some(rule) = rule {
            write!(self.output, " (rule {})", rule.index())?;
        } else if let Symbol::Token(kind) = symbol {
            let (token, text) =
                (&self.language.grammar.tokens()[kind.index()], &self.input.text()[span.range()]);
            let names = [Some(&*token.spelling), token.alias.as_deref(), token.literal.as_deref()];
            if !text.is_empty() && !names.contains(&Some(text)) {
                write!(self.output, " `{}`", escaped(text))?;
            }
        }
        self.output.write_all(b"\n")
    }

    /// A nonterminal that a later line may refer to, by its range of tokens.
    fn phrase(&mut self, depth: usize, node: ForestNode<'_>, remark: &str) -> Result<()> {
        self.indent(depth)?;
        writeln!(self.output, "{} {:?} ({remark})", self.labels.of(node.symbol()), node.tokens())
    }
}
