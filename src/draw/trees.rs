//! Two readings of one input as pictures, with what differs coloured and what is shared folded.

use super::{Look, Picture};
use crate::render::{Difference, TreeNode, clipped, differences};

/// A folded phrase shows at most this many characters of its input.
const LONGEST_PHRASE: usize = 28;

pub(crate) fn two_readings(trees: [&[TreeNode]; 2]) -> [Picture; 2] {
    let [first, second] = differences(trees);
    [picture(trees[0], &first, Look::First), picture(trees[1], &second, Look::Second)]
}

fn picture(tree: &[TreeNode], differences: &[Difference], own: Look) -> Picture {
    let mut picture = Picture::default();
    let mut ancestors = Vec::<usize>::new();
    let mut next = 0;
    while let Some(node) = tree.get(next) {
        let difference = differences[next];
        let look = match node.rule {
            None => Look::Token,
            Some(_) if difference == Difference::Here => own,
            Some(_) => Look::Phrase,
        };
        let index = picture.add(node.label.clone(), look, 0);
        ancestors.truncate(node.depth);
        ancestors.last().into_iter().for_each(|&parent| picture.nodes[parent].children.push(index));
        ancestors.push(index);
        next += 1;
        let Some(rule) = node.rule else { continue };
        picture.nodes[index].tooltip = format!("rule {rule}");
        let mut below = tree[next..].iter().take_while(|inner| inner.depth > node.depth).peekable();
        if below.peek().is_none() || difference == Difference::None && node.depth > 0 {
            let leaves = below.inspect(|_| next += 1).filter(|inner| inner.rule.is_none());
            let phrase = leaves.map(|leaf| leaf.label.as_str()).collect::<Vec<_>>().join(" ");
            let label = if phrase.is_empty() { "ε" } else { &clipped(&phrase, LONGEST_PHRASE) };
            let leaf = picture.add(label.to_owned(), Look::Token, 0);
            picture.nodes[index].children.push(leaf);
        }
    }
    picture
}
