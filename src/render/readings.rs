//! Two trees for one stretch of input, with their difference marked.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::{clipped, escaped};

/// The widest that two trees may be to stand side by side.
const WIDTH: usize = 92;
const GUTTER: usize = 4;
/// The most lines, and so the most levels, shown for one tree.
const MOST_LINES: usize = 40;
const RUNGS_KEPT: usize = 2;
const FEWEST_RUNGS_FOLDED: usize = 3;
const LONGEST_PHRASE: usize = 36;
pub(super) const COLOURS: [Style; 2] =
    [AnsiColor::Cyan.on_default().bold(), AnsiColor::Magenta.on_default().bold()];

/// One node of a tree that is a slice in pre-order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TreeNode {
    /// A symbol's name, or a token's text. It is not yet escaped.
    pub(crate) label: String,
    /// The number of its rule, or `None` for a leaf: a token, or a symbol that is not expanded.
    pub(crate) rule: Option<usize>,
    /// Zero for the root.
    pub(crate) depth: usize,
}

/// How a node compares with the other tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Difference {
    /// The other tree has the same subtree over the same leaves.
    None,
    /// The other tree has the same node, but something below it differs.
    Below,
    /// The other tree has no node with this rule and this split.
    Here,
}

/// What is known of each node of a tree, by its position.
struct Shape {
    children: Vec<Vec<usize>>,
    leaves: Vec<Range<usize>>,
}

impl Shape {
    fn of(tree: &[TreeNode]) -> Self {
        let mut shape = Self { children: vec![Vec::new(); tree.len()], leaves: Vec::new() };
        let (mut ancestors, mut leaf_count) = (Vec::<usize>::new(), 0);
        for (position, node) in tree.iter().enumerate() {
            ancestors.truncate(node.depth);
            if let Some(&parent) = ancestors.last() {
                shape.children[parent].push(position);
            }
            ancestors.push(position);
            let start = leaf_count;
            leaf_count += usize::from(node.rule.is_none());
            shape.leaves.push(start..leaf_count);
        }
        for position in (0..tree.len()).rev() {
            if let Some(&last) = shape.children[position].last() {
                shape.leaves[position].end = shape.leaves[last].end;
            }
        }
        shape
    }
}

/// Compares two trees with the same leaves, node by node.
pub(crate) fn differences(trees: [&[TreeNode]; 2]) -> [Vec<Difference>; 2] {
    // Each node gets two numbers: one for its rule and split, and one for its whole subtree.
    let (mut splits, mut subtrees) = (HashMap::new(), HashMap::new());
    let numbers = trees.map(|tree| {
        let shape = Shape::of(tree);
        let mut numbers = vec![(0, 0); tree.len()];
        for (position, node) in tree.iter().enumerate().rev() {
            let children = shape.children[position].iter();
            let ends: Vec<_> = children.clone().map(|&child| shape.leaves[child].end).collect();
            let below: Vec<_> = children.map(|&child| numbers[child].1).collect();
            let (next_split, next_subtree) = (splits.len(), subtrees.len());
            let key = (node.rule, shape.leaves[position].start, ends);
            let split = *splits.entry(key).or_insert(next_split);
            numbers[position] = (split, *subtrees.entry((split, below)).or_insert(next_subtree));
        }
        numbers
    });
    [0, 1].map(|side| {
        let (splits, subtrees): (HashSet<_>, HashSet<_>) =
            numbers[1 - side].iter().copied().unzip();
        let compare = |(position, (split, subtree)): (usize, &(usize, usize))| {
            // In a cycle one root stands inside the other tree, and still is the difference.
            if !splits.contains(split) || position == 0 && numbers[0][0].0 != numbers[1][0].0 {
                Difference::Here
            } else if subtrees.contains(subtree) {
                Difference::None
            } else {
                Difference::Below
            }
        };
        numbers[side].iter().enumerate().map(compare).collect()
    })
}

/// A line of a drawing, with the columns that it takes.
struct Line {
    styled: String,
    width: usize,
}

/// Draws two trees under their headings, side by side if they fit. A `*` marks each node that only
/// one of them has, and what both have is folded into a line.
pub(crate) fn two_readings(headings: [&str; 2], trees: [&[TreeNode]; 2]) -> String {
    let differences = differences(trees);
    let [left, right] = [0, 1].map(|side| {
        let (tree, differences) = without_ladders(trees[side], &differences[side]);
        draw(headings[side], &tree, &differences, COLOURS[side])
    });
    let widest = |lines: &[Line]| lines.iter().map(|line| line.width).max().unwrap_or(0);
    let column = widest(&left) + GUTTER;
    if column + widest(&right) > WIDTH {
        let stack = |lines: Vec<Line>| lines.into_iter().map(|line| line.styled + "\n").collect();
        return [left, right].map::<_, String>(stack).join("\n");
    }
    let mut text = String::new();
    for row in 0..left.len().max(right.len()) {
        let (styled, width) = left.get(row).map_or(("", 0), |line| (&line.styled, line.width));
        text += styled;
        if let Some(line) = right.get(row) {
            text += &" ".repeat(column - width);
            text += &line.styled;
        }
        text.push('\n');
    }
    text
}

/// Puts one node for the middle of each long run of unit rules, such as C's levels of expressions.
fn without_ladders(
    tree: &[TreeNode],
    differences: &[Difference],
) -> (Vec<TreeNode>, Vec<Difference>) {
    let shape = Shape::of(tree);
    let is_rung = |&position: &usize| {
        shape.children[position].len() == 1 && differences[position] != Difference::None
    };
    let (mut nodes, mut marks) = (Vec::new(), Vec::new());
    let mut pending = Vec::from_iter((!tree.is_empty()).then_some((0, 0, 0)));
    while let Some((position, depth, rungs_above)) = pending.pop() {
        let mut node = TreeNode { depth, ..tree[position].clone() };
        let mut last = position;
        if rungs_above == RUNGS_KEPT {
            let rungs = (position..tree.len()).take_while(is_rung).count();
            if rungs >= FEWEST_RUNGS_FOLDED {
                (node.label, last) = (format!("… {rungs} levels"), position + rungs - 1);
            }
        }
        nodes.push(node);
        marks.push(differences[position]);
        let rungs = if is_rung(&position) { rungs_above + 1 } else { 0 };
        pending.extend(shape.children[last].iter().rev().map(|&child| (child, depth + 1, rungs)));
    }
    (nodes, marks)
}

fn draw(heading: &str, tree: &[TreeNode], differences: &[Difference], colour: Style) -> Vec<Line> {
    let shape = Shape::of(tree);
    let leaves: Vec<_> =
        tree.iter().filter(|node| node.rule.is_none()).map(|node| &*node.label).collect();
    let heading = escaped(heading);
    let mut lines =
        vec![Line { styled: format!("{colour}{heading}{colour:#}"), width: heading.width() }];
    let opened = opened(&shape, differences);
    // Each entry has the node, the branch before it, and the trunk before its children.
    let mut pending = vec![(0, String::new(), String::new())];
    while let Some((position, branch, trunk)) = pending.pop().filter(|_| !tree.is_empty()) {
        let (node, children) = (&tree[position], &shape.children[position]);
        let name = escaped(&clipped(&node.label, LONGEST_PHRASE)).into_owned();
        let phrase = match &leaves[shape.leaves[position].clone()] {
            _ if node.rule.is_none() || opened[position] => String::new(),
            [] => ": %empty".to_owned(),
            leaves => format!(": {}", escaped(&clipped(&leaves.join(" "), LONGEST_PHRASE))),
        };
        let (mark, style) = match differences[position] {
            Difference::Here => ('*', colour),
            Difference::None | Difference::Below => (' ', Style::new()),
        };
        lines.push(Line {
            styled: format!("{style}{mark}{style:#} {branch}{style}{name}{style:#}{phrase}"),
            width: 2 + branch.width() + name.width() + phrase.width(),
        });
        for (from_end, &child) in children.iter().rev().enumerate().filter(|_| opened[position]) {
            let (branch, below) =
                if from_end == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            pending.push((child, format!("{trunk}{branch}"), format!("{trunk}{below}")));
        }
    }
    lines
}

/// The nodes whose children are shown: those that differ, from the top down, while lines remain.
fn opened(shape: &Shape, differences: &[Difference]) -> Vec<bool> {
    let mut opened = vec![false; differences.len()];
    let mut shown = Vec::from_iter((!differences.is_empty()).then_some(0));
    let mut next = 0;
    while let Some(&position) = shown.get(next) {
        let children = &shape.children[position];
        let fits = shown.len() + children.len() <= MOST_LINES;
        if position == 0 || fits && differences[position] != Difference::None {
            opened[position] = !children.is_empty();
            shown.extend(children);
        }
        next += 1;
    }
    opened
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::plain;

    /// Reads `e1( n )`: a name with its rule's digit opens a node.
    fn tree(text: &str) -> Vec<TreeNode> {
        let (mut nodes, mut depth) = (Vec::new(), 0);
        for word in text.split(' ') {
            match word.as_bytes() {
                b")" => depth -= 1,
                [.., digit, b'('] => {
                    let (label, rule) = (word[..word.len() - 2].into(), usize::from(digit - b'0'));
                    nodes.push(TreeNode { label, rule: Some(rule), depth });
                    depth += 1;
                }
                _ => nodes.push(TreeNode { label: word.into(), rule: None, depth }),
            }
        }
        nodes
    }

    fn picture(left: &str, right: &str) -> String {
        plain(&two_readings(["one", "two"], [&tree(left), &tree(right)]))
    }

    #[test]
    fn marks_the_two_splits_and_folds_what_is_shared() {
        let left = "e1( e1( e2( a ) + e2( b ) ) + e2( c ) )";
        let right = "e1( e2( a ) + e1( e2( b ) + e2( c ) ) )";
        let expected = "\
one             two
* e             * e
* ├─ e            ├─ e: a
  │  ├─ e: a      ├─ +
  │  ├─ +       * └─ e
  │  └─ e: b         ├─ e: b
  ├─ +               ├─ +
  └─ e: c            └─ e: c
";
        assert_eq!(picture(left, right), expected);
    }

    #[test]
    fn both_roots_of_a_cycle_are_marked() {
        let expected = "one          two\n* a          * a\n  └─ a: x      └─ x\n";
        assert_eq!(picture("a1( a2( x ) )", "a2( x )"), expected);
    }

    #[test]
    fn a_ladder_of_unit_rules_is_folded() {
        let expected = "\
one                   two
* s                   * s
* └─ a                  ├─ x
*    └─ … 3 levels      └─ y
*       └─ e
           ├─ x
           └─ y
";
        assert_eq!(picture("s1( a3( b4( c5( d6( e7( x y ) ) ) ) ) )", "s2( x y )"), expected);
    }

    #[test]
    fn deep_trees_give_a_short_picture() {
        let deep = |rule: u8| format!("e{rule}( ").repeat(100_000) + "x" + &" )".repeat(100_000);
        assert!(picture(&deep(1), &deep(2)).lines().count() <= 2 * (MOST_LINES + 2));
    }
}
