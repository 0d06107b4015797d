//! Packs an automaton into the tables that the runtime reads.

mod displace;
mod loops;
mod units;

use hashbrown::HashMap;
use onetree_runtime::internal::{Action, RuleData, TableData};
use onetree_runtime::{NonterminalId, RuleId, Symbol, Tables, TokenKind};

use self::displace::{Row, displace};
use self::loops::Loops;
use crate::grammar::Grammar;
use crate::lines::LineIndex;
use crate::lr::{Automaton, Reduction, State};

/// A dense array is faster while the rows in use stay in the cache.
const DENSE_CELLS: usize = 1 << 17;

/// The tables of a grammar's automaton.
pub fn pack(grammar: &Grammar, automaton: &Automaton) -> Tables {
    pack_within(grammar, automaton, DENSE_CELLS)
}

/// The same, as a dense array only if that has at most `dense_cells` cells.
pub fn pack_within(grammar: &Grammar, automaton: &Automaton, dense_cells: usize) -> Tables {
    let loops = Loops::new(grammar, automaton);
    let mut cells =
        Cells { grammar, automaton, loops: &loops, forks: Vec::new(), known: HashMap::new() };
    let (defaults, action_rows): (Vec<u32>, Vec<Row>) =
        automaton.states().iter().enumerate().map(|(index, state)| cells.row(index, state)).unzip();
    let goto_rows: Vec<Row> = automaton.states().iter().map(goto_row).collect();
    let (action_offsets, mut actions) = displace(&action_rows);
    let (goto_offsets, mut gotos) = displace(&goto_rows);
    let width = (grammar.tokens().len() + grammar.nonterminals().len()).next_power_of_two();
    let is_small = width * defaults.len() <= dense_cells;
    let dense =
        is_small.then(|| dense(grammar, width, &defaults, &action_rows, &goto_rows)).flatten();
    if dense.is_some() {
        (actions, gotos) = (Vec::new(), Vec::new());
    }

    let states = automaton.states().iter().enumerate().map(|(index, state)| {
        [action_offsets[index], goto_offsets[index], defaults[index], symbol_before(grammar, state)]
    });
    let shapes =
        grammar.rules().iter().map(|rule| [rule.lhs.index() as u32, rule.rhs.len() as u32]);
    let starts = grammar.starts().iter().map(|start| {
        let selected =
            start.selector.and_then(|kind| automaton.states()[0].target(Symbol::Token(kind)));
        [selected.map_or(0, |state| state.index() as u32), start.nonterminal.index() as u32]
    });
    let (chains, chained) = units::unit_chains(grammar, &loops);
    let (text, text_offsets) = text(grammar);
    let mut rules = rules(grammar, &loops, &chained);
    if grammar.has_weights() {
        rules[0].4 |= RuleData::WEIGHED;
        cells.forks.extend(grammar.rules().iter().map(|rule| rule.weight.cast_unsigned()));
    }
    let data = TableData {
        states: states.collect(),
        dense: dense.unwrap_or_default().into(),
        row_bits: width.ilog2(),
        actions: actions.into(),
        gotos: gotos.into_iter().map(|[_, target]| target).collect(),
        forks: cells.forks.into(),
        shapes: shapes.collect(),
        rules: rules.into(),
        starts: starts.collect(),
        text: text.into(),
        text_offsets: text_offsets.into(),
        token_count: grammar.tokens().len() as u32,
        nonterminal_count: grammar.nonterminals().len() as u32,
    };
    Tables::from_parts(data, chains)
}

/// Every cell, if each fits in 16 bits.
fn dense(
    grammar: &Grammar,
    width: usize,
    defaults: &[u32],
    actions: &[Row],
    gotos: &[Row],
) -> Option<Vec<u16>> {
    let mut cells = vec![0; width * defaults.len()];
    for (state, row) in cells.chunks_mut(width).enumerate() {
        let (tokens, nonterminals) = row.split_at_mut(grammar.tokens().len());
        tokens.fill(defaults[state]);
        actions[state].iter().for_each(|&[token, action]| tokens[token as usize] = action);
        gotos[state].iter().for_each(|&[id, target]| nonterminals[id as usize] = target);
    }
    cells.into_iter().map(|cell| u16::try_from(cell).ok()).collect()
}

/// Encodes the cells of the action table.
struct Cells<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    loops: &'a Loops,
    forks: Vec<u32>,
    /// The offset of each list in `forks`.
    known: HashMap<Vec<u32>, u32>,
}

impl Cells<'_> {
    /// A state's default action, and the cells that differ from it.
    fn row(&mut self, index: usize, state: &State) -> (u32, Row) {
        let default = default_reduction(state);
        let mut moves: Vec<(usize, Option<Action>)> = Vec::new();
        for &(symbol, target) in &state.transitions {
            let Symbol::Token(token) = symbol else { break };
            let accepts =
                token == TokenKind::END && self.is_final(&self.automaton.states()[target.index()]);
            moves.push((
                token.index(),
                Some(if accepts { Action::Accept } else { Action::Shift(target) }),
            ));
        }
        for reduction in &state.reductions {
            if default.is_none_or(|default| default.rule != reduction.rule) {
                let action = Some(Action::Reduce(reduction.rule));
                moves.extend(reduction.lookahead.ones().map(|token| (token, action)));
            }
        }
        // The default must not bring back what precedence took away.
        moves.extend(state.removals.iter().map(|removal| (removal.token.index(), None)));
        moves.sort_by_key(|&(token, _)| token);

        let default_action = default.map(|reduction| Action::Reduce(reduction.rule));
        let default_cell = self.cell(index, TokenKind::UNDEFINED, default_action.as_slice());
        let mut row = Row::new();
        let mut actions = Vec::new();
        for group in moves.chunk_by(|one, other| one.0 == other.0) {
            let token = group[0].0;
            actions.clear();
            actions.extend(group.iter().filter_map(|&(_, action)| action));
            if default.is_some_and(|reduction| reduction.lookahead.contains(token)) {
                actions.extend(default_action);
            }
            let cell = self.cell(index, TokenKind::new(token), &actions);
            if cell != default_cell {
                row.push([token as u32, cell]);
            }
        }
        (default_cell, row)
    }

    fn is_final(&self, state: &State) -> bool {
        state
            .kernel
            .iter()
            .any(|item| self.grammar.is_accept_rule(item.rule) && item.next(self.grammar).is_none())
    }

    fn cell(&mut self, state: usize, token: TokenKind, actions: &[Action]) -> u32 {
        match *actions {
            [] => Action::Error.encode(),
            [only] if self.is_plain(state, token, only) => only.encode(),
            _ => {
                let mut list = vec![actions.len() as u32, 0];
                list.extend(actions.iter().map(|action| action.encode()));
                let offset = self.known.entry(list).or_insert_with_key(|list| {
                    let offset = self.forks.len() as u32;
                    self.forks.extend(list);
                    offset
                });
                Action::Fork(*offset).encode()
            }
        }
    }

    /// Whether the plain LR loop may take an action. It knows no predicates, and would not end where
    /// actions can repeat without reading input.
    fn is_plain(&self, state: usize, token: TokenKind, action: Action) -> bool {
        match action {
            Action::Shift(_) => token != TokenKind::END,
            Action::Reduce(id) => {
                let rule = self.grammar.rule(id);
                let may_pile_up = rule.rhs.is_empty() && self.loops.states[state];
                rule.predicate.is_none()
                    && !self.loops.nonterminals[rule.lhs.index()]
                    && !may_pile_up
            }
            _ => true,
        }
    }
}

/// The reduction on the most tokens. As in Bison, a state that shifts `error` has none, so that a
/// wrong token is noticed while the state is still there to recover in.
fn default_reduction(state: &State) -> Option<&Reduction> {
    let recovers = state.target(Symbol::Token(TokenKind::ERROR)).is_some();
    let candidates = state
        .reductions
        .iter()
        .rev()
        .filter(|reduction| !recovers && !reduction.lookahead.is_clear());
    candidates.max_by_key(|reduction| reduction.lookahead.count_ones(..))
}

fn goto_row(state: &State) -> Row {
    let cell = |&(symbol, target): &(Symbol, onetree_runtime::StateId)| match symbol {
        Symbol::Nonterminal(id) => Some([id.index() as u32, target.index() as u32]),
        Symbol::Token(_) => None,
    };
    state.transitions.iter().filter_map(cell).collect()
}

fn symbol_before(grammar: &Grammar, state: &State) -> u32 {
    let item = state.kernel.iter().find(|item| item.dot > 0);
    item.map_or(0, |item| symbol_code(grammar, grammar.rule(item.rule).rhs[item.dot as usize - 1]))
}

fn symbol_code(grammar: &Grammar, symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Token(kind) => kind.index() as u32,
        Symbol::Nonterminal(id) => (grammar.tokens().len() + id.index()) as u32,
    }
}

fn rules(grammar: &Grammar, loops: &Loops, chained: &[bool]) -> Vec<RuleData> {
    let lines = LineIndex::new(grammar.source());
    let data = grammar.rules().iter().zip(chained).map(|(rule, &is_chained)| {
        let line = lines.line(rule.span.start());
        let cyclic = if loops.nonterminals[rule.lhs.index()] { RuleData::CYCLIC } else { 0 };
        let guarded = if rule.predicate.is_some() { RuleData::GUARDED } else { 0 };
        let chained = if is_chained { RuleData::CHAINED } else { 0 };
        RuleData::new(rule.fingerprint, line as u32, rule.declarations, cyclic | guarded | chained)
    });
    data.collect()
}

fn text(grammar: &Grammar) -> (String, Vec<u32>) {
    let (mut text, mut offsets) = (String::new(), vec![0]);
    let mut add = |piece: &str| {
        text.push_str(piece);
        offsets.push(text.len() as u32);
    };
    let tokens = (0..grammar.tokens().len()).map(TokenKind::new).map(Symbol::Token);
    let nonterminals =
        (0..grammar.nonterminals().len()).map(NonterminalId::new).map(Symbol::Nonterminal);
    tokens.clone().chain(nonterminals).for_each(|symbol| add(grammar.spelling(symbol)));
    tokens.for_each(|symbol| add(grammar.label(symbol)));
    (0..grammar.rules().len()).for_each(|index| add(&grammar.rule_text(RuleId::new(index))));
    (text, offsets)
}
