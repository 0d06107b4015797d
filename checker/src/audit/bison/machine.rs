//! A model of the parser that Bison 3.8 makes with `glr.c`: its stacks, and the room they take.
//!
//! The stacks form a tree. Two become one only when they reduce to the same state over the same
//! node, so stacks that differ lower down repeat each other's work. Nothing is freed until one
//! stack is left. The grammar must have no cycle, and one start symbol.

use hashbrown::HashMap;
use onetree_generator::lr::Move;
use onetree_runtime::{RuleId, StateId, Symbol, TokenKind};

use super::choice::{Node, NodeId, Nodes};
use super::tables::Tables;
use crate::RulePair;

/// `YYMAXDEPTH`, less the room that the parser keeps free. Nodes and deferred actions both count.
const ROOM: usize = 10_000 - 2;

/// Why Bison's parser does not accept an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It says "syntax error".
    Rejected,
    /// It says "syntax is ambiguous", of readings by these rules.
    Ambiguous(RulePair),
    /// It says "memory exhausted".
    Exhausted,
    /// It reads the end of the input for ever, or passes its final state with several stacks.
    Unfinished,
}

pub(super) struct Machine<'a> {
    tables: &'a Tables<'a>,
    nodes: Nodes,
    /// The top of each stack, or `None` once it is gone.
    tops: Vec<Option<NodeId>>,
    /// While the parser is split: how many nodes there were before.
    fork: Option<usize>,
    /// For each node of this position, by what is under it and its state: the stacks that had it.
    holders: HashMap<(NodeId, StateId), Vec<usize>>,
    moves: Vec<Move>,
    /// The most room that the last run took.
    pub(super) peak: usize,
    /// The rule for which the last run split last.
    pub(super) split_for: Option<RuleId>,
    /// The moves that the last run made.
    pub(super) work: usize,
}

impl<'a> Machine<'a> {
    pub(super) fn new(tables: &'a Tables<'a>) -> Self {
        let (nodes, tops, holders, moves) = Default::default();
        Self { tables, nodes, tops, fork: None, holders, moves, peak: 0, split_for: None, work: 0 }
    }

    pub(super) fn run(&mut self, tokens: &[TokenKind]) -> Result<(), Failure> {
        self.tops = vec![Some(self.nodes.restart())];
        (self.fork, self.peak, self.split_for, self.work) = (None, 0, None, 0);
        tokens.iter().try_for_each(|&token| self.read(token))?;
        // A rule may name the end of the input, which a lexer gives as often as it is asked.
        for _ in 0..ROOM {
            self.read(TokenKind::END)?;
            if self.tops.iter().flatten().any(|&top| self.is_final(top)) {
                return if self.tops.len() == 1 { Ok(()) } else { Err(Failure::Unfinished) };
            }
        }
        Err(Failure::Unfinished)
    }

    /// The states that the newest stack has entered more than once without reading a token.
    pub(super) fn repeated_states(&self) -> Vec<StateId> {
        let mut states = Vec::from_iter(self.level(self.nodes.newest()).map(|it| it.1.state));
        states.sort_unstable();
        let runs = states.chunk_by(PartialEq::eq).filter(|run| run.len() > 1);
        runs.map(|run| run[0]).collect()
    }

    /// How many tokens it has read, counting each time that it read the end.
    pub(super) fn position(&self) -> usize {
        self.nodes[self.nodes.newest()].position
    }

    fn is_final(&self, top: NodeId) -> bool {
        let first = self.tables.state(self.nodes[top].state).kernel[0];
        self.tables.grammar.is_accept_rule(first.rule) && first.next(self.tables.grammar).is_none()
    }

    fn read(&mut self, token: TokenKind) -> Result<(), Failure> {
        self.holders.clear();
        // A stack that was split off gets its own turn too, and so can split a second time.
        let mut stack = 0;
        while stack < self.tops.len() {
            self.prepare(stack, token)?;
            stack += 1;
        }
        let ready = Vec::from_iter(self.tops.drain(..).flatten());
        for under in ready {
            let top = self.push(under, Symbol::Token(token));
            self.nodes[top].position += 1;
            self.tops.push(Some(top));
            self.measure()?;
        }
        match (&self.tops[..], self.fork) {
            ([], _) => return Err(Failure::Rejected),
            (&[Some(top)], Some(fork)) => {
                self.nodes.choose(self.tables.grammar, top).map_err(Failure::Ambiguous)?;
                (self.tops[0], self.fork) = (Some(self.nodes.keep_only(top, fork)), None);
            }
            _ => {}
        }
        Ok(())
    }

    /// Reduces until a stack can shift, and likewise each that splits from it, depth first.
    fn prepare(&mut self, stack: usize, token: TokenKind) -> Result<(), Failure> {
        let mut pending = vec![(stack, 1)];
        while let Some((stack, rival)) = pending.pop() {
            let Some(top) = self.tops[stack] else { continue };
            self.work += 1;
            self.tables.moves(self.nodes[top].state, token, &mut self.moves);
            match (self.moves.get(rival), self.moves.first()) {
                (Some(&Move::Reduce(rule)), _) => {
                    let twin = self.split(top);
                    self.split_for = Some(rule);
                    self.reduce(twin, top, rule)?;
                    pending.extend([(stack, rival + 1), (twin, 1)]);
                }
                (_, Some(&Move::Reduce(rule))) => {
                    self.reduce(stack, top, rule)?;
                    pending.push((stack, 1));
                }
                (_, Some(Move::Shift)) => {}
                (_, None) => self.tops[stack] = None,
            }
        }
        Ok(())
    }

    fn split(&mut self, top: NodeId) -> usize {
        let twin = self.tops.len();
        self.fork.get_or_insert(self.nodes.len());
        self.tops.push(Some(top));
        // Only a loop stacks more empty phrases than there are states, and a loop never joins.
        let level = self.level(top).take(self.tables.automaton.states().len());
        for key in Vec::from_iter(level.map(|(_, node)| (node.under, node.state))) {
            self.holders.entry(key).or_default().push(twin);
            self.work += 1;
        }
        twin
    }

    fn reduce(&mut self, stack: usize, top: NodeId, id: RuleId) -> Result<(), Failure> {
        let rule = self.tables.grammar.rule(id);
        let (symbol, position) = (Symbol::Nonterminal(rule.lhs), self.nodes[top].position);
        let under = rule.rhs.iter().fold(top, |node, _| self.nodes[node].under);
        // A predicate runs at once, also in a fork.
        let is_deferred = self.fork.is_some() && rule.predicate.is_none();
        let key = (under, self.target(under, symbol));
        if let Some(node) = self.other_holder(stack, key).filter(|_| is_deferred) {
            self.nodes.defer(node, id, top);
            self.tops[stack] = None;
            return self.measure();
        }
        if self.fork.is_none() {
            self.nodes.pop_to(under);
        }
        let node = self.push(under, symbol);
        (self.nodes[node].position, self.tops[stack]) = (position, Some(node));
        if is_deferred {
            self.nodes.defer(node, id, top);
            self.holders.entry(key).or_default().push(stack);
        }
        self.measure()
    }

    /// The node with a key on the first other stack that still has one.
    fn other_holder(&mut self, stack: usize, key: (NodeId, StateId)) -> Option<NodeId> {
        let holders = self.holders.get(&key)?;
        self.work += holders.len();
        let held = holders.iter().filter(|&&other| other != stack).filter_map(|&other| {
            let mut level = self.level(self.tops[other]?);
            Some((other, level.find(|(_, node)| (node.under, node.state) == key)?.0))
        });
        held.min().map(|(_, node)| node)
    }

    /// The nodes of a stack that end where its top does, from the top down.
    fn level(&self, top: NodeId) -> impl Iterator<Item = (NodeId, &Node)> {
        let position = self.nodes[top].position;
        let nodes = self.nodes.stack(top).map(|id| (id, &self.nodes[id]));
        nodes.take_while(move |(_, node)| node.position == position)
    }

    fn target(&self, node: NodeId, symbol: Symbol) -> StateId {
        let target = self.tables.state(self.nodes[node].state).target(symbol);
        target.expect("a state has a transition for each move that leads to one")
    }

    fn push(&mut self, under: NodeId, symbol: Symbol) -> NodeId {
        self.nodes.push(under, self.target(under, symbol))
    }

    fn measure(&mut self) -> Result<(), Failure> {
        self.peak = self.peak.max(self.nodes.room());
        if self.peak > ROOM { Err(Failure::Exhausted) } else { Ok(()) }
    }
}
