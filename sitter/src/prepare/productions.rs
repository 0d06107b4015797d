//! Multiplies out the choices of each rule, and splices in the rules that are `inline`.

use hashbrown::HashSet;
use indexmap::IndexMap;
use indexmap::map::Entry;
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Limit;
use onetree_generator::graph::components;
use onetree_runtime::{NonterminalId, Span, Symbol};

use super::symbols::Symbols;
use crate::read::{Document, Dynamic, Expr, Marks, Rank};
use crate::syntax::{Child, Production, Step, nonterminal};

/// Making a production copies its steps this often, on the average, at the most.
const COPIES_A_STEP: usize = 16;

/// A part of a production.
#[derive(Clone, Default)]
struct Row {
    cells: Vec<Cell>,
    dynamic: Dynamic,
    alternative: Option<usize>,
}

#[derive(Clone, Copy)]
struct Cell {
    child: Child,
    rank: Rank,
    reserved: usize,
}

/// What the wrappers around a part say.
#[derive(Clone, Copy, Default)]
struct Scope {
    marks: Marks,
    reserved: usize,
    /// Whether something is written after the part.
    is_followed: bool,
    /// Whether a sequence or a choice stands around it.
    is_nested: bool,
}

pub(super) struct Flattener<'a> {
    document: &'a Document,
    symbols: &'a Symbols,
    /// The rule in hand.
    owner: NonterminalId,
    max_size: usize,
    cells_left: usize,
    /// The place of each `prec.dynamic` that it has come to.
    pub(super) reached: HashSet<Span>,
}

impl<'a> Flattener<'a> {
    pub(super) fn new(document: &'a Document, symbols: &'a Symbols, max_size: usize) -> Self {
        let (owner, cells_left) = (NonterminalId::new(0), max_size.saturating_mul(COPIES_A_STEP));
        Self { document, symbols, owner, max_size, cells_left, reached: HashSet::new() }
    }

    pub(super) fn productions(
        &mut self,
        inline: &HashSet<NonterminalId>,
    ) -> Result<Vec<Production>, Diagnostic> {
        let mut rules = Vec::new();
        for (index, body) in self.symbols.bodies.iter().enumerate() {
            self.owner = NonterminalId::new(index);
            rules.push(self.rows(body, Scope::default())?);
        }
        self.refuse_empty(&rules)?;
        let uses = rules.iter().enumerate().flat_map(|(user, rows)| {
            let used = rows.iter().flat_map(Row::nonterminals).filter(|id| inline.contains(id));
            used.map(move |id| (user, id.index()))
        });
        for members in components(rules.len(), uses) {
            self.owner = NonterminalId::new(members[0]);
            let is_itself = |id| id == self.owner && inline.contains(&id);
            if members.len() > 1
                || rules[members[0]].iter().flat_map(Row::nonterminals).any(is_itself)
            {
                return Err(self.error("is `inline`, so it cannot contain itself"));
            }
            let mut spliced = Vec::new();
            for row in &rules[members[0]] {
                spliced.append(&mut self.splice(row, &rules, inline)?);
            }
            rules[members[0]] = spliced;
        }
        let mut productions = Vec::new();
        let mut size = 0;
        for (id, rows) in (0..).map(NonterminalId::new).zip(rules) {
            if !inline.contains(&id) {
                size += rows.iter().map(|row| 1 + row.cells.len()).sum::<usize>();
                productions.extend(distinct(id, rows));
            }
            self.owner = id;
            if size > self.max_size {
                return Err(self.too_large());
            }
        }
        Ok(productions)
    }

    fn rows(&mut self, expr: &Expr, scope: Scope) -> Result<Vec<Row>, Diagnostic> {
        let single = |symbol| {
            let Marks { alias, field, rank, .. } = scope.marks;
            let cell =
                Cell { child: Child { symbol, alias, field }, rank, reserved: scope.reserved };
            vec![Row { cells: vec![cell], ..Row::default() }]
        };
        let nested = Scope { is_nested: true, ..scope };
        Ok(match expr {
            Expr::Blank => vec![Row::default()],
            Expr::Name(mention) => single(self.symbols.resolve(*mention)?),
            Expr::Symbol(symbol) => single(*symbol),
            Expr::Choice(members) => {
                let mut rows = Vec::new();
                for (position, member) in members.iter().enumerate() {
                    let alternative = (!scope.is_nested).then_some(position);
                    rows.extend(
                        self.rows(member, nested)?
                            .into_iter()
                            .map(|row| Row { alternative, ..row }),
                    );
                }
                rows
            }
            Expr::Seq(members) => {
                let mut rows = vec![Row::default()];
                for (position, member) in members.iter().enumerate() {
                    let is_followed = scope.is_followed || position + 1 < members.len();
                    let ends = self.rows(member, Scope { is_followed, ..nested })?;
                    rows = self.product(rows, &ends)?;
                }
                rows
            }
            Expr::Marked(marks, inner) => self.marked_rows(marks, inner, scope)?,
            Expr::Reserved(set, inner) => {
                let reserved = self.document.reserved.get_index_of(&set.name).ok_or_else(|| {
                    let name = self.symbols.names.get(set.name);
                    Diagnostic::error(format!("`reserved` has no set `{name}`")).at(set.place.0)
                })?;
                self.rows(inner, Scope { reserved, ..scope })?
            }
            Expr::String(_) | Expr::Pattern { .. } | Expr::Repeat(_) => {
                unreachable!("tokens and repetitions have symbols by now")
            }
        })
    }

    fn marked_rows(
        &mut self,
        marks: &Marks,
        inner: &Expr,
        outer: Scope,
    ) -> Result<Vec<Row>, Diagnostic> {
        let mut scope = outer;
        scope.marks.rank = marks.rank.or(outer.marks.rank);
        scope.marks.alias = marks.alias.or(outer.marks.alias);
        scope.marks.field = marks.field.or(outer.marks.field);
        self.reached.insert(marks.dynamic.place.0);
        let mut rows = self.rows(inner, scope)?;
        for row in &mut rows {
            row.dynamic = marks.dynamic.then(row.dynamic);
            // A rank is that of the gap after its step, and the last gap is outside the wrapper.
            let Some(last) = row.cells.last_mut().filter(|_| outer.is_followed) else { continue };
            if marks.rank.level.is_some() {
                last.rank.level = outer.marks.rank.level;
            }
            if marks.rank.side.is_some() {
                last.rank.side = outer.marks.rank.side;
            }
        }
        Ok(rows)
    }

    /// Each of the first rows, followed by each of the second.
    fn product(&mut self, starts: Vec<Row>, ends: &[Row]) -> Result<Vec<Row>, Diagnostic> {
        let mut rows = Vec::new();
        for start in starts {
            for (mut row, end) in std::iter::repeat_n(start, ends.len()).zip(ends) {
                let copied = if ends.len() > 1 { row.cells.len() + 1 } else { 0 };
                let left = self.cells_left.checked_sub(1 + copied + end.cells.len());
                self.cells_left = left.ok_or_else(|| self.too_large())?;
                row.cells.extend(&end.cells);
                row.dynamic = row.dynamic.then(end.dynamic);
                rows.push(row);
            }
        }
        Ok(rows)
    }

    /// What a row stands for, given `rules` in which nothing is left to splice in.
    fn splice(
        &mut self,
        row: &Row,
        rules: &[Vec<Row>],
        inline: &HashSet<NonterminalId>,
    ) -> Result<Vec<Row>, Diagnostic> {
        let mut rows = vec![Row { cells: Vec::new(), ..*row }];
        for &cell in &row.cells {
            let ends = match nonterminal(cell.child.symbol).filter(|id| inline.contains(id)) {
                Some(id) => rules[id.index()].iter().map(|row| row.in_place_of(cell)).collect(),
                None => vec![Row { cells: vec![cell], ..Row::default() }],
            };
            rows = self.product(rows, &ends)?;
        }
        Ok(rows)
    }

    fn refuse_empty(&mut self, rules: &[Vec<Row>]) -> Result<(), Diagnostic> {
        let is_empty = |rows: &Vec<Row>| rows.iter().any(|row| row.cells.is_empty());
        let are_empty: Vec<_> = rules.iter().map(is_empty).collect();
        let mut used = rules.iter().flatten().flat_map(Row::nonterminals);
        let Some(id) = used.find(|id| are_empty[id.index()]) else { return Ok(()) };
        self.owner = id;
        let variable = &self.symbols.variables[id.index()];
        let fault = match variable.is_repetition {
            true => "repeats something that matches the empty string",
            false => "matches the empty string",
        };
        Err(self.error(fault).help("only a start rule that no rule uses may be empty"))
    }

    fn error(&self, fault: &str) -> Diagnostic {
        let variable = &self.symbols.variables[self.owner.index()];
        let name = self.symbols.names.get(variable.rule);
        Diagnostic::error(format!("the rule `{name}` {fault}")).at(variable.span)
    }

    fn too_large(&self) -> Diagnostic {
        let fault = format!("takes the grammar past {} productions and symbols", self.max_size);
        Diagnostic { limit: Some(Limit::GrammarSize), ..self.error(&fault) }
    }
}

impl Row {
    fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> {
        self.cells.iter().filter_map(|cell| nonterminal(cell.child.symbol))
    }

    fn in_place_of(&self, outer: Cell) -> Self {
        let mut row = self.clone();
        for Cell { child, .. } in &mut row.cells {
            child.alias = outer.child.alias.or(child.alias);
            child.field = outer.child.field.or(child.field);
        }
        if let Some(last) = row.cells.last_mut() {
            last.rank = last.rank.or(outer.rank);
        }
        row
    }
}

/// One production for all the rows that build the same node.
fn distinct(lhs: NonterminalId, rows: Vec<Row>) -> impl Iterator<Item = Production> {
    let mut productions = IndexMap::<(Vec<Child>, Dynamic), Production>::new();
    for Row { cells, dynamic, alternative } in rows {
        match productions.entry((cells.iter().map(|cell| cell.child).collect(), dynamic)) {
            Entry::Vacant(entry) => {
                let step =
                    |Cell { child, rank, reserved }| Step { child, ranks: vec![rank], reserved };
                let steps = cells.into_iter().map(step).collect();
                entry.insert(Production { lhs, steps, dynamic, alternative });
            }
            Entry::Occupied(entry) => {
                for (step, cell) in entry.into_mut().steps.iter_mut().zip(cells) {
                    step.reserved = step.reserved.max(cell.reserved);
                    if let Err(position) = step.ranks.binary_search(&cell.rank) {
                        step.ranks.insert(position, cell.rank);
                    }
                }
            }
        }
    }
    productions.into_values()
}

/// A step that nothing is written around.
pub(super) fn bare_step(symbol: Symbol) -> Step {
    let child = Child { symbol, alias: None, field: None };
    Step { child, ranks: vec![Rank::default()], reserved: 0 }
}
