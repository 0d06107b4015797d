//! One concrete tree, owned and flat.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::forest::store::{Alt, Part, Ref, Store};
use crate::stack::Frame;
use crate::{NonterminalId, RuleId, Span, Symbol, Tables};

/// A concrete syntax tree with spans.
///
/// It prints on one line, as in `sum(sum(NUMBER) '+' NUMBER)`.
///
/// With the feature `serde` it serialises as the list of its [nodes](Self::nodes), each with its
/// `symbol`, `rule`, `span`, `tokens` and the index of its `parent`. So no depth is too great.
///
/// ```
/// # use onetree::{Loader, Source, runtime::Parser};
/// # let language = Loader::new().load(Source::new("", "%token N %% sum: N | sum '+' N ;"))?;
/// # let lexer = Loader::new().lexer(&language, &Source::new("", "%%\n[0-9]+ \"N\""))?;
/// # let tables = language.tables();
/// let tree = Parser::new(tables).parse(lexer.scan("1+23"))?.tree();
/// let last = tree.root().children().last().unwrap();
/// assert_eq!((last.spelling(), last.span().range()), ("N", 2..4));
/// assert_eq!(last.parent().unwrap().to_string(), "sum(sum(N) '+' N)");
/// assert!(tree.root().parent().is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    tables: Tables,
    /// In pre-order.
    entries: Vec<Entry>,
    /// The index of each entry's parent. The root is its own.
    parents: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Entry {
    head: Head,
    tokens: Range<u32>,
    span: Span,
    /// The index after its last descendant.
    after: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Head {
    Rule(RuleId),
    Leaf(Symbol),
}

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub struct TreeNode<'t> {
    tree: &'t Tree,
    index: usize,
}

impl Tree {
    fn new(tables: Tables, entries: Vec<Entry>) -> Self {
        let mut parents = vec![0; entries.len()];
        for index in 1..entries.len() {
            let mut parent = index - 1;
            while entries[parent].after as usize <= index {
                parent = parents[parent] as usize;
            }
            parents[index] = parent as u32;
        }
        Self { tables, entries, parents }
    }

    /// The root.
    pub fn root(&self) -> TreeNode<'_> {
        TreeNode { tree: self, index: 0 }
    }

    /// Every node with its depth, parents first. The root has depth 0.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, TreeNode<'_>)> {
        let mut open = Vec::new();
        self.entries.iter().enumerate().map(move |(index, entry)| {
            while open.pop_if(|after| *after as usize <= index).is_some() {}
            open.push(entry.after);
            (open.len() - 1, TreeNode { tree: self, index })
        })
    }

    /// The rules in post-order, which is the order in which an LR parser reduces them.
    pub fn right_parse(&self) -> Vec<RuleId> {
        let (mut rules, mut open) = (Vec::new(), Vec::new());
        for (index, entry) in self.entries.iter().enumerate() {
            if let Head::Rule(rule) = entry.head {
                open.push((entry.after as usize, rule));
            }
            while let Some((_, rule)) = open.pop_if(|(after, _)| *after == index + 1) {
                rules.push(rule);
            }
        }
        rules
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.entries == other.entries
    }
}

impl Eq for Tree {}

impl<'t> TreeNode<'t> {
    /// The token or nonterminal.
    pub fn symbol(self) -> Symbol {
        match self.entry().head {
            Head::Rule(rule) => Symbol::Nonterminal(self.tree.tables.rule_nonterminal(rule)),
            Head::Leaf(symbol) => symbol,
        }
    }

    /// The symbol's name, else its literal.
    pub fn spelling(self) -> &'t str {
        self.tree.tables.spelling(self.symbol())
    }

    /// The rule, or `None` for a leaf. In an alarm, a phrase whose action has already run is a leaf.
    pub fn rule(self) -> Option<RuleId> {
        match self.entry().head {
            Head::Rule(rule) => Some(rule),
            Head::Leaf(_) => None,
        }
    }

    /// Its bytes. An empty phrase stands just after the token before it, but inside its parent.
    pub fn span(self) -> Span {
        self.entry().span
    }

    /// The positions of its tokens.
    pub fn tokens(self) -> Range<usize> {
        self.entry().tokens.start as usize..self.entry().tokens.end as usize
    }

    /// The node that it is a child of, unless it is the root.
    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| Self { index: self.tree.parents[self.index] as usize, ..self })
    }

    /// Its place among [`Tree::nodes`], by which to keep data about it.
    pub fn index(self) -> usize {
        self.index
    }

    /// Its children, in order.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let child = move |index: usize| {
            (index < self.entry().after as usize).then_some(Self { index, ..self })
        };
        core::iter::successors(child(self.index + 1), move |last| {
            child(last.entry().after as usize)
        })
    }

    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index]
    }
}

impl fmt::Display for TreeNode<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = Vec::new();
        let mut separator = "";
        for index in self.index..self.entry().after as usize {
            let node = TreeNode { index, ..*self };
            write!(formatter, "{separator}{}", node.spelling())?;
            separator = " ";
            if node.rule().is_some() {
                formatter.write_str("(")?;
                open.push(node.entry().after as usize);
                separator = "";
            }
            while open.pop_if(|after| *after == index + 1).is_some() {
                formatter.write_str(")")?;
                separator = " ";
            }
        }
        Ok(())
    }
}

impl fmt::Debug for TreeNode<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), formatter)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// A forest with all that it takes to name and place its parts.
#[derive(Clone, Copy)]
pub(crate) struct Source<'s> {
    pub(crate) tables: &'s Tables,
    pub(crate) store: &'s Store,
    /// The plain stack, where the store holds only a fork.
    pub(crate) frames: &'s [Frame],
}

enum Task {
    /// Write one tree of a part.
    Write {
        part: Ref,
        /// The code of the symbol that its parent's rule has here, if the tables say.
        wanted: Option<u32>,
        number: u128,
        /// The byte at which its parent starts.
        floor: usize,
    },
    /// Finish the entry with this index.
    Close(usize),
}

impl Source<'_> {
    /// The tree of `root` with this number. `choose` turns a node and a number above zero into an
    /// alternative and a number for each of its parts.
    pub(crate) fn tree(
        self,
        (root, start): (Ref, NonterminalId),
        number: u128,
        choose: impl FnMut(usize, u128) -> (Alt, [u128; 2]),
    ) -> Tree {
        let wanted = Some(self.tables.data().code(Symbol::Nonterminal(start)));
        self.grow(Vec::new(), vec![Task::Write { part: root, wanted, number, floor: 0 }], choose)
    }

    /// The first tree with this reading on top.
    pub(crate) fn reading(self, tokens: Range<u32>, rule: RuleId, children: &[Ref]) -> Tree {
        let span = self.store.span(tokens.clone(), self.frames);
        let mut tasks = vec![Task::Close(0)];
        let (symbols, floor) = (self.tables.chains().right_side(rule), span.start());
        tasks.extend(children.iter().enumerate().rev().map(|(index, &part)| Task::Write {
            part,
            wanted: symbols.get(index).copied(),
            number: 0,
            floor,
        }));
        let root = Entry { head: Head::Rule(rule), tokens, span, after: 1 };
        self.grow(vec![root], tasks, self.first_choice())
    }

    pub(crate) fn first_choice(self) -> impl FnMut(usize, u128) -> (Alt, [u128; 2]) {
        move |node, _| (self.store.first_alt(node), [0, 0])
    }

    pub(crate) fn symbol(self, part: Ref) -> Symbol {
        match part.part() {
            Part::Token(position) => Symbol::Token(self.store.token(position).kind),
            Part::Leaf(leaf) => self.store.leaves[leaf].symbol,
            Part::Phrase(node) | Part::Suffix(node) => {
                let rule = self.store.alts(node, crate::forest::store::Scope::All)[0].rule;
                Symbol::Nonterminal(self.tables.rule_nonterminal(rule))
            }
        }
    }

    fn grow(
        self,
        mut entries: Vec<Entry>,
        mut tasks: Vec<Task>,
        mut choose: impl FnMut(usize, u128) -> (Alt, [u128; 2]),
    ) -> Tree {
        let mut choose = |node, number| match number {
            0 => (self.store.first_alt(node), [0, 0]),
            _ => choose(node, number),
        };
        let mut named = Vec::new();
        while let Some(task) = tasks.pop() {
            let (part, wanted, number, floor) = match task {
                Task::Write { part, wanted, number, floor } => (part, wanted, number, floor),
                Task::Close(index) => {
                    entries[index].after = entries.len() as u32;
                    continue;
                }
            };
            let choice = part.node().map(|node| (node, choose(node, number)));
            let tokens = self.store.extent(part);
            let span = self.store.span(tokens.clone(), self.frames).not_before(floor);
            let bottom = self.symbol(part);
            let top = wanted.map_or(bottom, |code| self.tables.data().symbol(code));
            let chain = self.tables.chain(top, bottom).map(|(rule, _)| Head::Rule(rule));
            let own = choice.map_or(Head::Leaf(bottom), |(_, (alt, _))| Head::Rule(alt.rule));
            for head in chain.chain([own]) {
                tasks.extend(matches!(head, Head::Rule(_)).then_some(Task::Close(entries.len())));
                let after = entries.len() as u32 + 1;
                entries.push(Entry { head, tokens: tokens.clone(), span, after });
            }

            let Some((node, (mut alt, mut numbers))) = choice else { continue };
            while let Some(suffix) = alt.rest.suffix() {
                named.push((alt.first, numbers[0]));
                (alt, numbers) = choose(suffix, numbers[1]);
            }
            named.extend([alt.first, alt.rest].into_iter().zip(numbers));
            let (planned, floor) = (tasks.len(), span.start());
            let mut symbols = self.tables.chains().right_side(alt.rule).iter().copied();
            let children = named.drain(..).filter(|&(part, _)| part != Ref::NONE);
            self.store.fill_gaps(node, children, |part, number| {
                tasks.push(Task::Write { part, wanted: symbols.next(), number, floor });
            });
            tasks[planned..].reverse();
        }
        Tree::new(self.tables.clone(), entries)
    }
}
