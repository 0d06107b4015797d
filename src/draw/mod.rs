//! Pictures of trees, forests and automata, as SVG and in Graphviz's dot language.
//!
//! Labels are plain text until [`svg`] or [`dot`] writes them, and only those two escape them.

pub(crate) mod automaton;
pub(crate) mod dot;
pub(crate) mod forest;
mod layout;
pub(crate) mod svg;
pub(crate) mod trees;

/// A tree, or a graph that is nearly one. Node 0 is the root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Picture {
    pub(crate) nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) label: String,
    /// Shown when the pointer rests on the node.
    pub(crate) tooltip: String,
    pub(crate) look: Look,
    /// Orders the leaves from left to right. Ties keep the order of the nodes.
    pub(crate) column: usize,
    pub(crate) children: Vec<usize>,
}

/// What a node stands for, which decides its shape and colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    Token,
    Phrase,
    /// A phrase that only the first of two readings has.
    First,
    /// A phrase that only the second has.
    Second,
    /// A phrase whose readings a declaration decides.
    Merge,
    /// A phrase whose readings nothing decides.
    Alarm,
    /// One of the readings of a phrase.
    Reading,
    /// A reading that a declaration drops, or a phrase that only such readings use.
    Dropped,
}

impl Look {
    fn name(self) -> &'static str {
        match self {
            Self::Token => "token",
            Self::Phrase => "phrase",
            Self::First => "first",
            Self::Second => "second",
            Self::Merge => "merge",
            Self::Alarm => "alarm",
            Self::Reading => "reading",
            Self::Dropped => "dropped",
        }
    }

    /// The colours of its inside and of its outline.
    fn colours(self) -> (&'static str, &'static str) {
        match self {
            Self::Token => ("#f1f3f5", "#f1f3f5"),
            Self::Phrase => ("#ffffff", "#868e96"),
            Self::First | Self::Merge => ("#d0ebff", "#1864ab"),
            Self::Second => ("#ffe8cc", "#c2410c"),
            Self::Alarm => ("#ffe3e3", "#c92a2a"),
            Self::Reading => ("#fff9db", "#868e96"),
            Self::Dropped => ("#ffffff", "#adb5bd"),
        }
    }

    /// Whether it has a thick outline, so that colour is not the only mark.
    fn stands_out(self) -> bool {
        matches!(self, Self::First | Self::Second | Self::Merge | Self::Alarm)
    }
}

impl Picture {
    /// Adds a node without children, and gives its number.
    pub(crate) fn add(&mut self, label: String, look: Look, column: usize) -> usize {
        self.nodes.push(Node { label, tooltip: String::new(), look, column, children: Vec::new() });
        self.nodes.len() - 1
    }
}
