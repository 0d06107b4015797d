//! Tomita's algorithm, with a lookahead for each stack.
//!
//! The stacks at one place are grouped by the token that each finds there, and every group makes its
//! reductions alone. No rule that is used is empty, so every path through a new edge begins with it.

use onetree_runtime::{Limit, RuleId, StateId, Symbol, TokenKind};

use super::Machine;
use super::forest::{Alt, Forest, NodeId, Run};
use super::scanner::{Next, Scanner};
use super::stacks::{EdgeId, Stacks, VertexId};
use crate::syntax::START;
use crate::tables::{Canonical, ExactState, RulingId, Scores};

/// How many empty tokens may stand in a row. Tree-sitter would never come out of a longer run.
const MOST_EMPTY_TOKENS: usize = 64;
/// How many extras may stand inside each other.
const DEEPEST_EXTRA: usize = 64;

#[derive(Clone, Copy)]
pub(crate) enum Input<'t> {
    Tokens(&'t [TokenKind]),
    /// A text, and an external token that may stand at its end, with no text of its own.
    Text(&'t str, Option<TokenKind>),
}

/// A byte or a token's position, and how many empty tokens have been read there.
type Place = (usize, usize);

/// One parse of the input, or of one extra in it.
struct Pass<'t> {
    input: Input<'t>,
    /// How many extras it is inside.
    depth: usize,
    /// The tops of the stacks that have shifted.
    heads: Vec<(Place, VertexId)>,
    /// The vertices at the present place that are yet to act, each with its token.
    waiting: Vec<(NodeId, VertexId)>,
    /// The vertices that accept, each with the token that ends the input.
    accepted: Vec<(VertexId, NodeId)>,
}

/// What a parse has come across.
#[derive(Default)]
pub(crate) struct Log {
    /// The furthest byte at which a stack found nothing to read, and the tokens it would have taken.
    pub(crate) stuck: Option<(usize, Vec<TokenKind>)>,
    /// The first place where only an external scanner could tell whether a token stands there.
    pub(crate) external: Option<(usize, TokenKind)>,
    /// For each token that several stacks have read, their cores.
    pub(crate) crowds: Vec<Vec<StateId>>,
}

pub(crate) struct Parser<'a> {
    pub(crate) machine: Machine<'a>,
    pub(crate) tables: Canonical<'a>,
    /// At first the machine's. The tables do not depend on them.
    pub(crate) scores: Scores,
    pub(crate) forest: Forest,
    pub(crate) log: Log,
    scanner: Scanner<'a>,
    stacks: Stacks,
    /// The vertices that the present group has made by reductions.
    reduced: Vec<VertexId>,
    /// The edges whose reductions are yet to be made.
    tasks: Vec<(EdgeId, RulingId)>,
    /// Scratch space for the search of the paths of one reduction.
    path: Vec<NodeId>,
    branches: Vec<(EdgeId, usize)>,
    steps: u64,
    /// The value of [`Self::work`] that the present parse may not pass.
    last_step: u64,
    max_work: u64,
    max_size: usize,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(machine: Machine<'a>, max_work: u64, max_size: usize) -> Self {
        Self {
            machine,
            tables: Canonical::new(machine.syntax, machine.cores),
            scores: machine.scores.clone(),
            forest: Forest::default(),
            log: Log::default(),
            scanner: Scanner::new(machine),
            stacks: Stacks::default(),
            reduced: Vec::new(),
            tasks: Vec::new(),
            path: Vec::new(),
            branches: Vec::new(),
            steps: 0,
            last_step: 0,
            max_work,
            max_size: max_size.min(u32::MAX as usize / 2),
        }
    }

    /// The steps that it has taken since it was made.
    pub(crate) fn work(&self) -> u64 {
        self.steps + (self.scanner.work() / 4 + 4 * self.tables.size()) as u64
    }

    /// The steps that the present parse may still take.
    pub(super) fn steps_left(&self) -> u64 {
        self.last_step.saturating_sub(self.work())
    }

    /// Counts some steps against the present parse.
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.steps += steps as u64;
        if self.work() > self.last_step {
            return Err(Limit::Work(self.max_work));
        }
        if self.forest.size() + self.stacks.size() + self.scanner.size() > self.max_size {
            return Err(Limit::ForestSize(self.max_size));
        }
        Ok(())
    }

    /// The root of the input's forest, if it is a sentence. Its children end with the end's token.
    pub(crate) fn parse(&mut self, input: Input) -> Result<Option<NodeId>, Limit> {
        self.forest.clear();
        self.stacks.clear();
        self.tasks.clear();
        self.log = Log::default();
        self.last_step = self.work().saturating_add(self.max_work);
        let accepted = self.run(input, 0, None)?;
        let Some(&(_, end)) = accepted.first() else { return Ok(None) };
        let at = self.forest.node(end).range();
        let root = self.forest.add_node(Symbol::Nonterminal(START), at, Run::default());
        for (vertex, end) in accepted {
            let tops = self.stacks.edges(vertex).map(|edge| self.stacks.edge(edge).node);
            for alt in tops.flat_map(|top| self.forest.alts(top)).collect::<Vec<_>>() {
                let children = [self.forest.children(alt), &[end]].concat();
                let children = self.forest.add_run(children);
                // The runtime builds the root anew, and that loses its own score.
                self.forest.add_alt(root, Alt { children, score: 0, ..*self.forest.alt(alt) });
            }
        }
        Ok(Some(root))
    }

    /// Parses the input, or the extra that begins with `opener`, and gives the stacks that accept.
    fn run(
        &mut self,
        input: Input,
        depth: usize,
        mut opener: Option<NodeId>,
    ) -> Result<Vec<(VertexId, NodeId)>, Limit> {
        let initial = self.tables.initial(depth.min(1));
        let heads = vec![((0, 0), self.stacks.add_vertex(initial))];
        let mut pass = Pass { input, depth, heads, waiting: Vec::new(), accepted: Vec::new() };
        let mut level = Vec::new();
        while let Some(place) = pass.heads.iter().map(|&(place, _)| place).min() {
            level.extend(pass.heads.extract_if(.., |head| head.0 == place).map(|(_, head)| head));
            if level.len() > 1 && matches!(input, Input::Tokens(_)) {
                let core = |&head: &VertexId| self.tables.core(self.stacks.state(head));
                self.log.crowds.push(level.iter().map(core).collect());
            }
            for head in level.drain(..) {
                self.spend(1 + pass.heads.len() + pass.waiting.len())?;
                let token = match opener.take() {
                    None => self.lookahead(&pass, self.stacks.state(head), place)?,
                    opener => opener,
                };
                token.into_iter().for_each(|token| self.wait(&mut pass, token, head));
            }
            // A stack that has no use for a keyword joins the group of the word, so those go first.
            let is_word = |this: &Self, token| Some(this.kind(token)) == this.machine.syntax.word;
            while let Some(&(token, _)) = pass.waiting.iter().min_by_key(|it| is_word(self, it.0)) {
                self.advance(&mut pass, token, place)?;
            }
        }
        Ok(pass.accepted)
    }

    fn kind(&self, token: NodeId) -> TokenKind {
        match self.forest.node(token).symbol {
            Symbol::Token(kind) => kind,
            Symbol::Nonterminal(_) => unreachable!("a lookahead is a token"),
        }
    }

    /// Puts a vertex into the group of its token.
    fn wait(&self, pass: &mut Pass, token: NodeId, vertex: VertexId) {
        let outline = |id: NodeId| {
            let all = self.forest.own_extras(id).iter().copied().chain([id]);
            all.map(|id| (self.forest.node(id).symbol, self.forest.node(id).range()))
        };
        let mut known = pass.waiting.iter().map(|&(known, _)| known);
        let token = known.find(|&known| outline(known).eq(outline(token))).unwrap_or(token);
        pass.waiting.push((token, vertex));
    }

    /// The next token for a state, with the extras before it.
    fn lookahead(
        &mut self,
        pass: &Pass,
        state: ExactState,
        (from, empty_tokens): Place,
    ) -> Result<Option<NodeId>, Limit> {
        let bare = |forest: &mut Forest, kind, range| {
            forest.add_node(Symbol::Token(kind), range, Run::default())
        };
        let (text, assumed) = match pass.input {
            Input::Text(text, assumed) => (text, assumed),
            Input::Tokens(tokens) => {
                let kind = tokens.get(from).copied().unwrap_or(TokenKind::END);
                return Ok(Some(bare(&mut self.forest, kind, from..tokens.len().min(from + 1))));
            }
        };
        let mode = self.scanner.mode(&mut self.tables, state);
        if pass.depth > 0 && self.scanner.allowed(mode)[TokenKind::END.index()] {
            return Ok(Some(bare(&mut self.forest, TokenKind::END, from..from)));
        }
        self.log.external = self.log.external.or(self.scanner.external(mode).map(|it| (from, it)));
        let (mut extras, mut at) = (Vec::new(), from);
        loop {
            self.spend(1)?;
            let extra = match self.scanner.next(mode, text, at) {
                Next::Token(_, range) if range.end == from && empty_tokens >= MOST_EMPTY_TOKENS => {
                    return Ok(None);
                }
                Next::Token(kind, range) => {
                    let extras = self.forest.add_run(extras);
                    return Ok(Some(self.forest.add_node(Symbol::Token(kind), range, extras)));
                }
                Next::Extra(kind, range) => bare(&mut self.forest, kind, range),
                Next::Opener(kind, range) if pass.depth < DEEPEST_EXTRA => {
                    let opener = bare(&mut self.forest, kind, range);
                    let accepted = self.run(pass.input, pass.depth + 1, Some(opener))?;
                    let edge = accepted.first().and_then(|it| self.stacks.edges(it.0).next());
                    let Some(edge) = edge else { return Ok(None) };
                    self.stacks.edge(edge).node
                }
                Next::Opener(..) => return Err(Limit::Work(self.max_work)),
                Next::Stuck(at) => {
                    self.note_stuck(at, mode);
                    let fits = |it: &TokenKind| self.scanner.allowed(mode)[it.index()];
                    let assumed =
                        assumed.filter(fits).filter(|_| at == text.len() && empty_tokens < 2);
                    return Ok(assumed.map(|kind| bare(&mut self.forest, kind, from..from)));
                }
            };
            at = self.forest.node(extra).range().end;
            extras.push(extra);
        }
    }

    fn note_stuck(&mut self, at: usize, mode: usize) {
        let (furthest, expected) = self.log.stuck.get_or_insert((at, Vec::new()));
        if at > *furthest {
            *furthest = at;
            expected.clear();
        }
        if at == *furthest {
            expected.extend(self.scanner.allowed(mode).ones().map(TokenKind::new));
            expected.sort_unstable();
            expected.dedup();
        }
    }

    /// Makes every move of the group that waits with one token.
    fn advance(&mut self, pass: &mut Pass, token: NodeId, place: Place) -> Result<(), Limit> {
        self.reduced.clear();
        while let Some(position) = pass.waiting.iter().position(|it| it.0 == token) {
            let (_, vertex) = pass.waiting.swap_remove(position);
            let ruling = self.enter(pass, vertex, token, place);
            self.tasks.extend(self.stacks.edges(vertex).map(|edge| (edge, ruling)));
            if self.stacks.edges(vertex).next().is_some() {
                continue;
            }
            // This is the initial vertex, and the start rule is the only one that can be empty.
            for rule in self.tables.ruling(ruling).reductions.clone() {
                let alt = Alt { rule, children: Run::default(), score: 0, ruling, older: None };
                self.push(pass, alt, vertex, token, place);
            }
        }
        while let Some((edge, ruling)) = self.tasks.pop() {
            for position in 0..self.tables.ruling(ruling).reductions.len() {
                let rule = self.tables.ruling(ruling).reductions[position];
                self.reduce(pass, (edge, rule, ruling), token, place)?;
            }
        }
        Ok(())
    }

    /// Looks up what a vertex does on a token, and shifts the token if it can.
    fn enter(&mut self, pass: &mut Pass, vertex: VertexId, token: NodeId, from: Place) -> RulingId {
        let (state, kind) = (self.stacks.state(vertex), self.kind(token));
        let id = self.tables.cell(state, kind);
        let ruling = self.tables.ruling(id);
        if ruling.action_count() == 0 && matches!(pass.input, Input::Text(..)) {
            self.retry_as_word(pass, vertex, token);
        } else if ruling.shifts && kind == TokenKind::END {
            pass.accepted.push((vertex, token));
        } else if ruling.shifts {
            let end = self.forest.node(token).range().end;
            let place = (end, if end == from.0 { from.1 + 1 } else { 0 });
            let next = self.tables.successor(state, Symbol::Token(kind));
            let known =
                pass.heads.iter().find(|it| it.0 == place && self.stacks.state(it.1) == next);
            let head = known.map(|&(_, head)| head).unwrap_or_else(|| {
                let head = self.stacks.add_vertex(next);
                pass.heads.push((place, head));
                head
            });
            self.stacks.add_edge(head, vertex, token);
        }
        id
    }

    /// A keyword that a stack cannot use, and that is not reserved there, is the word after all.
    fn retry_as_word(&mut self, pass: &mut Pass, vertex: VertexId, token: NodeId) {
        let (kind, node) = (self.kind(token), *self.forest.node(token));
        let mode = self.scanner.mode(&mut self.tables, self.stacks.state(vertex));
        let is_free =
            self.machine.lexer.keywords[kind.index()] && !self.scanner.is_reserved(mode, kind);
        match self
            .machine
            .syntax
            .word
            .filter(|it| is_free && self.scanner.allowed(mode)[it.index()])
        {
            Some(word) => {
                let word = self.forest.add_node(Symbol::Token(word), node.range(), node.extras);
                self.wait(pass, word, vertex);
            }
            None => self.note_stuck(node.range().start, mode),
        }
    }

    /// Reduces a rule along every path that begins with an edge.
    fn reduce(
        &mut self,
        pass: &mut Pass,
        (edge, rule, ruling): (EdgeId, RuleId, RulingId),
        token: NodeId,
        place: Place,
    ) -> Result<(), Limit> {
        let production = self.machine.syntax.production(rule);
        let top = self.stacks.edge(edge);
        let last = self.forest.node(top.node).symbol;
        if production.steps.len() == 1 && last == Symbol::Nonterminal(production.lhs) {
            // A phrase would be its own child.
            return Ok(());
        }
        let score = match self.scores.values[rule.index()] {
            0 => 0,
            _ => {
                let state = self.tables.successor(self.stacks.state(top.below), last);
                self.scores.of(self.tables.core(state), rule)
            }
        };
        self.branches.clear();
        self.branches.push((edge, 0));
        while let Some((edge, behind)) = self.branches.pop() {
            let edge = self.stacks.edge(edge);
            self.path.truncate(behind);
            self.path.push(edge.node);
            if self.path.len() < production.steps.len() {
                self.branches.extend(self.stacks.edges(edge.below).map(|next| (next, behind + 1)));
                continue;
            }
            self.spend(2 + self.path.len() + self.reduced.len() / 8)?;
            let children = self.forest.add_run(self.path.iter().rev().copied());
            self.push(
                pass,
                Alt { rule, children, score, ruling, older: None },
                edge.below,
                token,
                place,
            );
        }
        Ok(())
    }

    /// Puts a phrase on a vertex, or gives the one that is there another alternative.
    fn push(&mut self, pass: &mut Pass, alt: Alt, below: VertexId, token: NodeId, place: Place) {
        let symbol = Symbol::Nonterminal(self.machine.syntax.production(alt.rule).lhs);
        let state = self.tables.successor(self.stacks.state(below), symbol);
        let known = self.reduced.iter().copied().find(|&vertex| self.stacks.state(vertex) == state);
        if let Some(node) = known.and_then(|vertex| self.stacks.node_between(vertex, below)) {
            return self.forest.add_alt(node, alt);
        }
        let at = self.forest.node(token).range().start;
        let node = self.forest.add_node(symbol, at..at, Run::default());
        self.forest.add_alt(node, alt);
        let (vertex, ruling) = match known {
            Some(vertex) => (vertex, self.tables.cell(state, self.kind(token))),
            None => {
                let vertex = self.stacks.add_vertex(state);
                self.reduced.push(vertex);
                (vertex, self.enter(pass, vertex, token, place))
            }
        };
        self.tasks.push((self.stacks.add_edge(vertex, below, node), ruling));
    }
}
