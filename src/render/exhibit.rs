//! An input with its trees as tree-sitter writes them.

use std::ops::Range;

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::readings::COLOURS;
use super::{TreeNode, clipped, escaped};

/// Where an S-expression is wrapped, and how much of a long one is shown.
const WIDTH: usize = 88;
const LONGEST_TREE: usize = 700;

/// An input that shows a finding.
#[derive(Clone, Debug)]
pub(crate) struct Exhibit {
    pub(crate) input: String,
    /// Whether it is source text, and not the names of tokens.
    pub(crate) is_text: bool,
    /// The bytes that matter.
    pub(crate) marked: Range<usize>,
    pub(crate) trees: Option<[VisibleTree; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct VisibleTree {
    /// As an S-expression.
    pub(crate) written: String,
    pub(crate) nodes: Vec<TreeNode>,
}

impl Exhibit {
    pub(crate) fn of_tokens(tokens: &[String]) -> Self {
        Self { input: tokens.join(" "), is_text: false, marked: 0..0, trees: None }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        self.is_text.then_some(&self.input)
    }

    pub(crate) fn heading(&self) -> &'static str {
        if self.is_text { "input" } else { "tokens" }
    }

    /// What stands before the marked bytes, in them, and after them.
    pub(crate) fn pieces(&self) -> [&str; 3] {
        let Range { start, end } = self.marked;
        [&self.input[..start], &self.input[start..end], &self.input[end..]]
    }

    /// The notes of a message.
    pub(crate) fn notes(&self) -> Vec<String> {
        let [before, inside, after] = self.pieces().map(escaped);
        let lead = format!("{}: {before}", self.heading());
        let mut input = format!("{lead}{inside}{after}");
        if !inside.is_empty() && self.marked.len() < self.input.len() {
            input += &format!("\n{}{}", " ".repeat(lead.width()), "~".repeat(inside.width()));
        }
        let trees =
            self.trees.iter().flat_map(|trees| two_trees(trees.each_ref().map(|it| &*it.written)));
        [input].into_iter().chain(trees).collect()
    }
}

/// A note for each of two S-expressions, in which the words from their first difference to their
/// last are coloured.
pub(crate) fn two_trees(trees: [&str; 2]) -> [String; 2] {
    let trees = trees.map(|tree| escaped(&clipped(tree, LONGEST_TREE)).into_owned());
    let [one, other] = trees.each_ref().map(|tree| Vec::from_iter(tree.split(' ')));
    let before = one.iter().zip(&other).take_while(|(one, other)| one == other).count();
    let after =
        one.iter().rev().zip(other.iter().rev()).take_while(|(one, other)| one == other).count();
    [(0, &one), (1, &other)].map(|(side, words)| {
        let mut note = format!("tree {}:", side + 1);
        let indent = note.len();
        let mut column = indent;
        for (position, word) in words.iter().enumerate() {
            if column > indent && column + word.width() >= WIDTH {
                (note, column) = (note + "\n" + &" ".repeat(indent), indent);
            }
            let differs = (before..words.len() - after).contains(&position);
            let style = if differs { COLOURS[side] } else { Style::new() };
            note += &format!(" {style}{word}{style:#}");
            column += 1 + word.width();
        }
        note
    })
}
