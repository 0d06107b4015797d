//! A syntax tree as tree-sitter's users see it, with no hidden nodes.

use std::fmt::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use crate::read::{Kind, NameId, Names};

/// A visible tree. It prints as tree-sitter's S-expression, which has only the named nodes.
#[derive(Clone, Debug)]
pub struct Tree {
    pub(crate) names: Arc<Names>,
    /// In pre-order. Below a hidden node, several have depth 0.
    pub(crate) entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) shape: Shape,
    /// The rule that made it, whatever its alias.
    pub(crate) rule: NameId,
    pub(crate) has_one_token: bool,
}

/// All that can be seen of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub(crate) kind: Kind,
    pub(crate) field: Option<NameId>,
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) depth: usize,
}

/// One node of a [`Tree`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node<'a> {
    /// Its type.
    pub kind: &'a str,
    /// Whether it is named, and not an anonymous token.
    pub is_named: bool,
    /// The field that it fills in its parent.
    pub field: Option<&'a str>,
    /// Its bytes.
    pub range: Range<usize>,
    /// How many nodes stand above it.
    pub depth: usize,
}

impl Tree {
    /// Every node, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.shapes().map(|Shape { kind, field, start, end, depth }| Node {
            kind: self.names.get(kind.name),
            is_named: kind.is_named,
            field: field.map(|field| self.names.get(field)),
            range: start..end,
            depth,
        })
    }

    /// Two trees as S-expressions, with as much detail as it takes to tell them apart: anonymous
    /// tokens as in a query, and then the bytes of each node.
    pub fn contrasted(trees: &[Self; 2]) -> [String; 2] {
        let written = |detail| trees.each_ref().map(|tree| tree.written(detail));
        let mut plainest = [Detail::Names, Detail::Tokens].into_iter().map(written);
        plainest.find(|[one, other]| one != other).unwrap_or_else(|| written(Detail::Bytes))
    }

    /// The smallest subtrees, one in each of two trees, that hold all their differences.
    pub fn differing(trees: &[Self; 2]) -> [Self; 2] {
        let [one, other] = trees.each_ref().map(|tree| &tree.entries);
        let is_same = |(one, other): &(&Entry, &Entry)| one.shape == other.shape;
        let before = one.iter().zip(other).take_while(is_same).count();
        let after = one.iter().rev().zip(other.iter().rev()).take_while(is_same).count();
        // A node that stands before the first difference, and is above all up to the last.
        let shallowest = |entries: &[Entry]| {
            let differing = entries.get(before..entries.len() - after).unwrap_or_default();
            differing.iter().map(|entry| entry.shape.depth).min().unwrap_or(usize::MAX)
        };
        let depth = shallowest(one).min(shallowest(other));
        let top = one[..before].iter().rposition(|entry| entry.shape.depth < depth);
        trees.each_ref().map(|tree| tree.subtree(top.unwrap_or(0)))
    }

    pub(crate) fn shapes(&self) -> impl Iterator<Item = Shape> {
        self.entries.iter().map(|entry| entry.shape)
    }

    fn subtree(&self, top: usize) -> Self {
        let mut entries = self.entries[top..].to_vec();
        let depth = entries.first().map_or(0, |entry| entry.shape.depth);
        let below = entries.iter().skip(1).take_while(|entry| entry.shape.depth > depth).count();
        entries.truncate(1 + below);
        entries.iter_mut().for_each(|entry| entry.shape.depth -= depth);
        entries.iter_mut().take(1).for_each(|entry| entry.shape.field = None);
        Self { names: Arc::clone(&self.names), entries }
    }

    fn written(&self, detail: Detail) -> String {
        let (mut text, mut open) = (String::new(), Vec::new());
        for node in self.nodes() {
            while open.pop_if(|depth| *depth >= node.depth).is_some() {
                text.push(')');
            }
            if !node.is_named && detail == Detail::Names {
                continue;
            }
            text.extend((!text.is_empty()).then_some(' '));
            text.extend(node.field.into_iter().flat_map(|field| [field, ": "]));
            _ = match node.is_named {
                true => write!(text, "({}", node.kind),
                false => write!(text, "{:?}", node.kind),
            };
            if detail == Detail::Bytes {
                _ = write!(text, " {:?}", node.range);
            }
            open.extend(node.is_named.then_some(node.depth));
        }
        text + &")".repeat(open.len())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Names,
    Tokens,
    Bytes,
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.shapes().eq(other.shapes())
    }
}

impl Eq for Tree {}

impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.written(Detail::Names))
    }
}
