//! Settles a conflict as tree-sitter's `build_parse_table.rs` does.

use std::cmp::Ordering;

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;
use onetree_generator::lr::State;
use onetree_runtime::{NonterminalId, RuleId, StateId, Symbol, TokenKind, index_type};

use super::cores::Cores;
use crate::read::{Level, Rank, Ranked, Side};
use crate::syntax::Syntax;

index_type! {
    /// A member of [`Rulings`].
    pub(crate) struct RulingId
}

/// The actions that precedence leaves on one token in one state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ruling {
    pub(crate) shifts: bool,
    /// Sorted.
    pub(crate) reductions: Vec<RuleId>,
    /// The rules that `conflicts` must list, sorted, if it must list any. A repetition stands for
    /// the rules that use it.
    pub(crate) contenders: Vec<NonterminalId>,
}

impl Ruling {
    pub(crate) fn action_count(&self) -> usize {
        usize::from(self.shifts) + self.reductions.len()
    }
}

/// Each ruling, made once, by its core, its token and the reductions that the token can follow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rulings(IndexMap<(StateId, TokenKind, Vec<RuleId>), Ruling, DefaultHashBuilder>);

impl Rulings {
    pub(crate) fn get(&self, id: RulingId) -> &Ruling {
        &self.0[id.index()]
    }

    /// The core and the token that a ruling is for.
    pub(crate) fn cell(&self, id: RulingId) -> (StateId, TokenKind) {
        let ((core, token, _), _) = self.0.get_index(id.index()).expect("it made the ruling");
        (*core, *token)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The ruling for a state with the core `core`, in which `token` can follow `reductions`.
    pub(super) fn rule(
        &mut self,
        tables: (&Syntax, &Cores),
        core: StateId,
        token: TokenKind,
        reductions: Vec<RuleId>,
    ) -> RulingId {
        let entry = self.0.entry((core, token, reductions));
        let id = RulingId::new(entry.index());
        entry.or_insert_with_key(|(.., reductions)| settle(tables, core, token, reductions));
        id
    }

    /// The same rulings after some productions have changed their ranks, if all that this does is
    /// to take actions out of forks.
    pub(crate) fn narrowed(&self, tables: (&Syntax, &Cores), are_changed: &[bool]) -> Option<Self> {
        let holds_one = |state: &State| state.kernel.iter().any(|it| are_changed[it.rule.index()]);
        let are_touched: Vec<_> = tables.1.states().iter().map(holds_one).collect();
        let mut changes = Vec::new();
        for (index, ((core, token, reductions), old)) in self.0.iter().enumerate() {
            if are_touched[core.index()] {
                let new = settle(tables, *core, *token, reductions);
                if (new.shifts && !old.shifts)
                    || new.reductions.iter().any(|it| !old.reductions.contains(it))
                {
                    return None;
                }
                changes.push((index, new));
            }
        }
        let mut narrowed = self.clone();
        changes.into_iter().for_each(|(index, new)| narrowed.0[index] = new);
        Some(narrowed)
    }
}

/// The reductions of the highest precedence.
#[derive(Default)]
struct Highest {
    rules: Vec<RuleId>,
    level: Option<Level>,
    owners: Vec<NonterminalId>,
    sides: Vec<Option<Side>>,
}

impl Highest {
    /// Precedence is no order, so the rules meet in tree-sitter's sequence.
    fn among(syntax: &Syntax, mut rules: Vec<RuleId>) -> Self {
        rules.sort_by_key(|&rule| {
            let production = syntax.production(rule);
            // For tree-sitter, a rule that accepts is one step long, and has the last left side.
            let is_accept = production.lhs.index() == 0;
            (if is_accept { 1 } else { production.steps.len() }, is_accept, production.lhs)
        });
        let mut highest = Self::default();
        for rule in rules {
            let production = syntax.production(rule);
            let unranked = [Rank::default()];
            for rank in production.steps.last().map_or(&unranked[..], |step| &step.ranks) {
                match highest.compare(syntax, rank.level, production.lhs) {
                    Ordering::Less if !highest.rules.is_empty() => continue,
                    Ordering::Greater => highest = Self::default(),
                    _ => {}
                }
                highest.level = rank.level;
                highest.rules.push(rule);
                highest.owners.push(production.lhs);
                highest.sides.push(rank.side);
            }
        }
        highest.rules.sort_unstable();
        highest.rules.dedup();
        highest
    }

    /// How an item of `owner` stands to these reductions.
    fn compare(&self, syntax: &Syntax, level: Option<Level>, owner: NonterminalId) -> Ordering {
        let number = |level| match level {
            None => Some(0),
            Some(Level::Number(number)) => Some(number),
            Some(Level::Name(_)) => None,
        };
        if let Some(numbers) = number(level).zip(number(self.level)).filter(|&it| it != (0, 0)) {
            return numbers.0.cmp(&numbers.1);
        }
        let names = |ranked: Ranked, level, owners: &[NonterminalId]| match ranked {
            Ranked::Level(name) => level == Some(Level::Name(name)),
            Ranked::Rule(name) => owners.iter().any(|&owner| syntax.variable(owner).name == name),
        };
        let by_list = |list: &Vec<Ranked>| {
            let mut met = list.iter().filter_map(|&ranked| match names(ranked, level, &[owner]) {
                true => Some(Ordering::Greater),
                false => names(ranked, self.level, &self.owners).then_some(Ordering::Less),
            });
            met.next().filter(|&first| met.any(|later| later != first))
        };
        syntax.precedences.iter().find_map(by_list).unwrap_or(Ordering::Equal)
    }

    fn all_lean(&self, side: Side) -> bool {
        self.sides.iter().all(|&own| own == Some(side))
    }
}

pub(super) fn settle(
    (syntax, cores): (&Syntax, &Cores),
    core: StateId,
    token: TokenKind,
    reductions: &[RuleId],
) -> Ruling {
    let state = cores.state(core);
    let shifts = state.target(Symbol::Token(token)).is_some();
    let mut ruling = Ruling { shifts, reductions: reductions.to_vec(), contenders: Vec::new() };
    if ruling.action_count() < 2 {
        return ruling;
    }
    let mut contenders: Vec<_> = reductions.iter().map(|&it| syntax.production(it).lhs).collect();
    if token == TokenKind::END && shifts {
        // Accepting is a reduction to tree-sitter.
        let accept = RuleId::new(0);
        ruling.reductions = Highest::among(syntax, [reductions, &[accept]].concat()).rules;
        ruling.shifts = ruling.reductions.contains(&accept);
        ruling.reductions.retain(|&rule| rule != accept);
    } else {
        let highest = Highest::among(syntax, reductions.to_vec());
        ruling.reductions.clone_from(&highest.rules);
        let mut orders = Vec::new();
        for item in state.kernel.iter().filter(|item| shifts && item.dot > 0) {
            let production = syntax.production(item.rule);
            if let [last, next, ..] = &production.steps[item.dot as usize - 1..]
                && cores.can_begin(next.child.symbol, token)
            {
                contenders.push(production.lhs);
                let order = |rank: &Rank| highest.compare(syntax, rank.level, production.lhs);
                orders.extend(last.ranks.iter().map(order));
            }
        }
        let is_repetition = syntax.variable(contenders[0]).is_repetition;
        if shifts && is_repetition && contenders.iter().all(|&other| other == contenders[0]) {
            return Ruling { shifts: false, ..ruling };
        }
        match lean(&orders, &highest).filter(|_| shifts) {
            Some(Side::Right) => ruling.reductions.clear(),
            Some(Side::Left) => {
                ruling.shifts = false;
                contenders.truncate(reductions.len());
            }
            None => {}
        }
    }
    if ruling.action_count() > 1 {
        contenders.sort_unstable();
        contenders.dedup();
        ruling.contenders = contenders;
    }
    ruling
}

/// Whether to reduce or to shift, given how each item that would shift stands to the reductions.
fn lean(orders: &[Ordering], reductions: &Highest) -> Option<Side> {
    let [lower, equal, higher] =
        [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|order| orders.contains(&order));
    match (lower, higher) {
        (true, true) => None,
        (false, true) => Some(Side::Right),
        (true, false) if equal && reductions.all_lean(Side::Right) => Some(Side::Right),
        (true, false) => Some(Side::Left),
        (false, false) => [Side::Left, Side::Right].into_iter().find(|&it| reductions.all_lean(it)),
    }
}
