//! The ways from a place in the tables up to the start symbol.
//!
//! A *goto* is a state with a nonterminal that it can read. Each lies in an item of its parents.
//! Climbing while the rest of each item can be empty gives Isradisaikul and Myers'
//! lookahead-sensitive paths.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use hashbrown::{HashMap, HashSet};
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Item};
use onetree_runtime::{NonterminalId, StateId, Symbol, TokenKind, index_type};

use super::yields::{NO_TREE, Size, Yields};
use super::{Derivation, Step};
use crate::grammar::items::forks::sources;
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};

index_type! {
    /// A state with a nonterminal that it can read.
    pub(crate) struct GotoId
}

/// A step up from a goto.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// The item whose dot stands before the goto's nonterminal.
    pub(crate) item: Item,
    /// `None` for an `$accept` rule.
    pub(crate) parent: Option<GotoId>,
}

/// Nested items around a node, the innermost first. It is whole once `top` is `None`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spine {
    /// What the search that found it put it in order by.
    size: Size,
    pub(crate) items: Vec<Item>,
    pub(crate) top: Option<GotoId>,
}

impl Spine {
    pub(crate) fn at(goto: GotoId) -> Self {
        Self { items: vec![], top: Some(goto), size: 0 }
    }

    pub(crate) fn climb(&mut self, edge: Edge) {
        self.items.push(edge.item);
        self.top = edge.parent;
    }
}

pub(crate) struct Routes<'a> {
    pub(crate) yields: Yields<'a>,
    grammar: &'a Grammar,
    sources: Vec<Vec<StateId>>,
    gotos: Interner<(StateId, NonterminalId)>,
    edges: Vec<Vec<Edge>>,
    /// For each goto, the size of the smallest sentence around it, and the first step there.
    nearest: Vec<(Size, Edge)>,
}

impl<'a> Routes<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        automaton: &Automaton,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (yields, sources) = (Yields::new(grammar), sources(automaton));
        let gotos = Interner::default();
        let mut this = Self { yields, grammar, sources, gotos, edges: vec![], nearest: vec![] };
        let has_child = |rhs: &[Symbol]| rhs.iter().any(|s| matches!(s, Symbol::Nonterminal(_)));
        let mut branching = vec![vec![]; grammar.nonterminals().len()];
        for (lhs, nonterminal) in grammar.nonterminals().iter().enumerate() {
            branching[lhs].extend(nonterminal.rules.iter().copied().filter(|&rule| {
                let rhs = &grammar.rule(rule).rhs;
                has_child(rhs) && this.yields.size(rhs) != NO_TREE
            }));
        }
        let mut queue = BinaryHeap::from([Reverse((0, None::<GotoId>))]);
        while let Some(Reverse((size, parent))) = queue.pop() {
            if size != this.around(parent) {
                continue;
            }
            let root = (StateId::new(0), NonterminalId::new(0));
            let (from, lhs) = parent.map_or(root, |goto| this.gotos[goto.index() as u32]);
            for &rule in &branching[lhs.index()] {
                let rhs = &grammar.rule(rule).rhs;
                meter.spend(cost::LOOKUP * rhs.len())?;
                let mut state = from;
                for (dot, &symbol) in rhs.iter().enumerate() {
                    if let Symbol::Nonterminal(child) = symbol {
                        let edge = Edge { item: Item { rule, dot: dot as u32 }, parent };
                        queue.extend(this.link((state, child), edge).map(Reverse));
                    }
                    let Some(next) = automaton.states()[state.index()].target(symbol) else {
                        break;
                    };
                    state = next;
                }
            }
        }
        Ok(this)
    }

    /// Records an edge, and gives its goto if that has come nearer to the start.
    fn link(
        &mut self,
        key: (StateId, NonterminalId),
        edge: Edge,
    ) -> Option<(Size, Option<GotoId>)> {
        let goto = self.gotos.intern(key) as usize;
        self.edges.resize(self.gotos.len(), vec![]);
        self.nearest.resize(self.gotos.len(), (NO_TREE, edge));
        self.edges[goto].push(edge);
        let size = self.around(edge.parent).saturating_add(self.beside(edge.item));
        (size < self.nearest[goto].0).then(|| {
            self.nearest[goto] = (size, edge);
            (size, Some(GotoId::new(goto)))
        })
    }

    fn around(&self, goto: Option<GotoId>) -> Size {
        goto.map_or(0, |goto| self.nearest[goto.index()].0)
    }

    fn beside(&self, item: Item) -> Size {
        let sides = [self.before(item), self.after(item)].map(|side| self.yields.size(side));
        sides[0].saturating_add(sides[1]).saturating_add(1)
    }

    /// The symbols of a spine's item before its child. A start symbol's selector is not input.
    pub(crate) fn before(&self, item: Item) -> &'a [Symbol] {
        let rule = self.grammar.rule(item.rule);
        &rule.rhs[..if rule.lhs.index() == 0 { 0 } else { item.dot as usize }]
    }

    /// The symbols of a spine's item after its child.
    pub(crate) fn after(&self, item: Item) -> &'a [Symbol] {
        &self.grammar.rule(item.rule).rhs[item.dot as usize + 1..]
    }

    pub(crate) fn edges(&self, goto: GotoId) -> &[Edge] {
        &self.edges[goto.index()]
    }

    /// The gotos of a nonterminal in some states, as far as a sentence can reach them.
    pub(crate) fn gotos(&self, states: &[StateId], nonterminal: NonterminalId) -> Vec<GotoId> {
        let found = states.iter().filter_map(|&state| self.gotos.find(&(state, nonterminal)));
        found.map(|goto| GotoId::new(goto as usize)).collect()
    }

    /// The gotos at which an item of a state can have begun.
    pub(crate) fn origins(
        &self,
        state: StateId,
        item: Item,
        meter: &mut Meter,
    ) -> Result<Vec<GotoId>, Exhausted> {
        let mut states = vec![state];
        for _ in 0..item.dot {
            states =
                states.iter().flat_map(|state| &self.sources[state.index()]).copied().collect();
            meter.spend(1 + cost::copy(states.len()))?;
            states.sort_unstable();
            states.dedup();
        }
        Ok(self.gotos(&states, self.grammar.rule(item.rule).lhs))
    }

    /// For each item that can supply the next token after one of some gotos, the smallest spine
    /// that ends at that item. The smallest come first.
    pub(crate) fn suppliers(
        &self,
        gotos: &[GotoId],
        meter: &mut Meter,
    ) -> Result<Vec<Spine>, Exhausted> {
        let mut below: HashMap<GotoId, Option<(GotoId, Item)>> = HashMap::new();
        let mut queue: BinaryHeap<_> = gotos.iter().map(|&goto| Reverse((0, goto, None))).collect();
        let mut best: BTreeMap<Item, (Size, GotoId, Edge)> = BTreeMap::new();
        while let Some(Reverse((size, goto, from))) = queue.pop() {
            if below.try_insert(goto, from).is_err() {
                continue;
            }
            meter.spend(cost::LOOKUP + self.edges(goto).len())?;
            for &edge in self.edges(goto) {
                let size = self.beside(edge.item).saturating_add(size);
                if !self.after(edge.item).is_empty() {
                    let found = (size.saturating_add(self.around(edge.parent)), goto, edge);
                    let known = best.entry(edge.item).or_insert(found);
                    if found.0 < known.0 {
                        *known = found;
                    }
                }
                if let Some(parent) = edge.parent.filter(|parent| !below.contains_key(parent))
                    && self.yields.can_be_empty(self.after(edge.item))
                {
                    queue.push(Reverse((size, parent, Some((goto, edge.item)))));
                }
            }
        }
        let spine = |(size, goto, edge): (Size, GotoId, Edge)| {
            let path = std::iter::successors(below[&goto], |(lower, _)| below[lower]);
            let mut items: Vec<_> =
                [edge.item].into_iter().chain(path.map(|step| step.1)).collect();
            items.reverse();
            Spine { items, top: edge.parent, size }
        };
        let mut spines: Vec<_> = best.into_values().map(spine).collect();
        spines.sort_by_key(|spine| spine.size);
        Ok(spines)
    }

    /// A whole spine around an item that keeps to a given stack, and can put `next` after the item.
    pub(crate) fn along(
        &self,
        stack: &[StateId],
        item: Item,
        next: Option<TokenKind>,
        meter: &mut Meter,
    ) -> Result<Option<Spine>, Exhausted> {
        let Some(height) = (stack.len() - 1).checked_sub(item.dot as usize) else {
            return Ok(None);
        };
        let lhs = self.grammar.rule(item.rule).lhs;
        if lhs.index() == 0 {
            return Ok(Some(Spine { items: vec![], top: None, size: 0 }));
        }
        let first = self.gotos(&[stack[height]], lhs).into_iter();
        let mut queue: BTreeSet<_> = first.map(|goto| (Spine::at(goto), height, next)).collect();
        let mut seen = HashSet::new();
        while let Some((spine, height, next)) = queue.pop_first() {
            let Some(goto) = spine.top else { return Ok(Some(spine)) };
            if !seen.insert((goto, height, next)) {
                continue;
            }
            meter.spend(cost::ALLOCATION + cost::copy(self.edges(goto).len()))?;
            for &edge in self.edges(goto) {
                let Some(height) = height.checked_sub(edge.item.dot as usize) else { continue };
                let rest = self.after(edge.item);
                let next = next.filter(|&token| self.yields.opening(rest, token).is_none());
                let fits = match edge.parent {
                    Some(parent) => self.gotos[parent.index() as u32].0 == stack[height],
                    None => height == 0,
                };
                if fits && (next.is_none() || self.yields.can_be_empty(rest)) {
                    let size = spine.size.saturating_add(self.yields.size(rest)).saturating_add(1);
                    let mut longer = Spine { size, ..spine.clone() };
                    longer.climb(edge);
                    queue.insert((longer, height, next));
                }
            }
        }
        Ok(None)
    }

    /// Whether the last item of a spine can put a token next.
    pub(crate) fn supplies(&self, spine: &Spine, token: TokenKind) -> bool {
        spine
            .items
            .last()
            .is_some_and(|&item| self.yields.opening(self.after(item), token).is_some())
    }

    /// The smallest whole spine around one of some gotos.
    pub(crate) fn shortest(&self, gotos: &[GotoId]) -> Option<Spine> {
        let goto = gotos.iter().copied().min_by_key(|&goto| self.around(Some(goto)))?;
        Some(self.completed(Spine::at(goto)))
    }

    /// Makes a spine whole by the shortest way.
    pub(crate) fn completed(&self, mut spine: Spine) -> Spine {
        while let Some(goto) = spine.top.filter(|&goto| self.around(Some(goto)) != NO_TREE) {
            spine.climb(self.nearest[goto.index()].1);
        }
        spine
    }

    /// Puts a tree inside a whole spine, with `next` after it if that is given.
    pub(crate) fn surround(
        &self,
        spine: &Spine,
        tree: &[Step],
        mut next: Option<TokenKind>,
    ) -> Option<Derivation> {
        let mut steps = vec![];
        for &item in spine.items.iter().rev() {
            self.yields.write(self.before(item), None, &mut steps)?;
        }
        steps.extend_from_slice(tree);
        let (_, inner) = spine.items.split_last().filter(|_| spine.top.is_none())?;
        let supplier = next.and_then(|token| self.supplier_in(spine, token));
        for (index, &item) in inner.iter().enumerate() {
            let first = next.take_if(|_| supplier == Some(index));
            self.yields.write(self.after(item), first, &mut steps)?;
            steps.push(Step::Reduce(item.rule));
        }
        (next.is_none() || supplier.is_some()).then_some(Derivation(steps))
    }

    /// The outermost item of a spine that can put a token right after its node.
    fn supplier_in(&self, spine: &Spine, token: TokenKind) -> Option<usize> {
        let rests = || spine.items.iter().map(|&item| self.after(item));
        let empty = rests().take_while(|rest| self.yields.can_be_empty(rest)).count();
        rests().take(empty + 1).rposition(|rest| self.yields.opening(rest, token).is_some())
    }
}
