//! A shared forest as a picture. A phrase with several readings has a node for each.

use std::collections::HashMap;

use onetree_runtime::{Forest, ForestNode, Reading, Symbol};

use super::{Look, Picture};
use crate::render::clipped;

/// A token shows at most this many characters of its text.
const LONGEST_TOKEN: usize = 24;

struct Builder<'a> {
    forest: &'a Forest,
    input: &'a str,
    picture: Picture,
    /// The picture's node for each of the forest's.
    drawn: HashMap<usize, usize>,
    pending: Vec<(usize, ForestNode<'a>)>,
    /// How many more edges may be drawn.
    room: usize,
}

/// The picture, unless it would have more than `most_edges` edges.
pub(crate) fn picture(forest: &Forest, input: &str, most_edges: usize) -> Option<Picture> {
    let (picture, drawn, pending) = Default::default();
    let mut builder = Builder { forest, input, picture, drawn, pending, room: most_edges };
    builder.node(forest.root());
    while let Some((index, node)) = builder.pending.pop() {
        builder.expand(index, node)?;
    }
    fade_dropped(&mut builder.picture);
    Some(builder.picture)
}

impl<'a> Builder<'a> {
    fn node(&mut self, node: ForestNode<'a>) -> usize {
        *self.drawn.entry(node.id()).or_insert_with(|| {
            let name = self.forest.tables().label(node.symbol());
            // An empty phrase stands before the token at its position.
            let column = 2 * node.tokens().start + 1;
            let (index, tooltip) = match (node.symbol(), &self.input[node.span().range()]) {
                (Symbol::Token(_), text) => {
                    let label = clipped(if text.is_empty() { name } else { text }, LONGEST_TOKEN);
                    (self.picture.add(label.into_owned(), Look::Token, column), name.to_owned())
                }
                (Symbol::Nonterminal(_), _) => {
                    let index = self.picture.add(name.to_owned(), Look::Phrase, column);
                    self.pending.push((index, node));
                    (index, format!("tokens {:?}", node.tokens()))
                }
            };
            self.picture.nodes[index].tooltip = tooltip;
            index
        })
    }

    fn expand(&mut self, index: usize, node: ForestNode<'a>) -> Option<()> {
        let mut readings = node.readings().peekable();
        let Some(first) = readings.next() else { return Some(()) };
        if readings.peek().is_none() {
            return self.attach(index, &first);
        }
        let (look, state) =
            if node.is_unhandled() { (Look::Alarm, "unhandled") } else { (Look::Merge, "merge") };
        self.picture.nodes[index].look = look;
        self.picture.nodes[index].label += &format!(" ({state})");
        for reading in std::iter::once(first).chain(readings) {
            let (look, state) =
                if reading.is_kept() { (Look::Reading, "") } else { (Look::Dropped, " (dropped)") };
            let label = format!("rule {}{state}", reading.rule().index());
            let own = self.picture.add(label, look, self.picture.nodes[index].column);
            self.picture.nodes[own].tooltip = self.forest.tables().rule_text(reading.rule()).into();
            self.link(index, own)?;
            self.attach(own, &reading)?;
        }
        Some(())
    }

    fn attach(&mut self, parent: usize, reading: &Reading<'a>) -> Option<()> {
        if reading.children().is_empty() {
            let column = self.picture.nodes[parent].column - 1;
            let empty = self.picture.add("ε".to_owned(), Look::Token, column);
            return self.link(parent, empty);
        }
        reading.children().iter().try_for_each(|&child| {
            let child = self.node(child);
            self.link(parent, child)
        })
    }

    fn link(&mut self, parent: usize, child: usize) -> Option<()> {
        self.room = self.room.checked_sub(1)?;
        self.picture.nodes[parent].children.push(child);
        Some(())
    }
}

/// Marks as dropped each phrase that only dropped readings use.
fn fade_dropped(picture: &mut Picture) {
    let mut kept = vec![false; picture.nodes.len()];
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        let node = &picture.nodes[index];
        if node.look != Look::Dropped && !std::mem::replace(&mut kept[index], true) {
            pending.extend(&node.children);
        }
    }
    for (node, _) in picture.nodes.iter_mut().zip(kept).filter(|&(_, kept)| !kept) {
        node.look = Look::Dropped;
    }
}
