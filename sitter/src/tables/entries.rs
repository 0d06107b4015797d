//! Matches the forks of the automaton with the entries of `conflicts`.

use hashbrown::HashMap;
use indexmap::{IndexMap, IndexSet};
use onetree_runtime::{NonterminalId, StateId, Symbol, TokenKind};

use super::cores::Cores;
use super::ruling::Rulings;
use super::split::{Fork, Split};
use crate::syntax::Syntax;

/// The forks between one list of rules.
#[derive(Clone, Debug)]
pub(crate) struct Rivalry {
    /// Sorted.
    pub(crate) rules: Vec<Symbol>,
    /// The entry that lists them. With none, tree-sitter generates no parser.
    pub(crate) entry: Option<usize>,
    /// In the order in which tree-sitter meets them.
    pub(crate) forks: Vec<Fork>,
}

#[derive(Debug)]
pub(crate) struct Entries {
    /// In the order in which tree-sitter meets them.
    pub(crate) rivalries: Vec<Rivalry>,
    /// For each entry, whether a fork may need it.
    pub(crate) are_needed: Vec<bool>,
}

impl Entries {
    pub(crate) fn new(syntax: &Syntax, cores: &Cores, split: &Split, rulings: &Rulings) -> Self {
        let mut by_rules = IndexMap::<Vec<Symbol>, Vec<Fork>>::new();
        let (mut users, mut with_repetitions) = (HashMap::new(), IndexSet::new());
        let mut forks: Vec<_> = split.forks(rulings).collect();
        forks.sort_by_key(|it| {
            (it.state, it.token == TokenKind::END, syntax.token(it.token).needs_scanner())
        });
        for fork in forks {
            let contenders = &rulings.get(fork.ruling).contenders;
            let mut rules = Vec::new();
            for &id in contenders {
                if !syntax.variable(id).is_repetition {
                    rules.push(Symbol::Nonterminal(id));
                    continue;
                }
                with_repetitions.insert(contenders);
                let mut cores_before = split.ancestry(fork.state).map(|state| state.core);
                let reads =
                    |&core: &StateId| cores.state(core).target(Symbol::Nonterminal(id)).is_some();
                let core = cores_before.find(reads).expect("some state predicted the repetition");
                let known = users.entry((core, id));
                rules.extend(&*known.or_insert_with(|| users_in(syntax, cores, core, id)));
            }
            rules.sort_unstable();
            rules.dedup();
            by_rules.entry(rules).or_default().push(fork);
        }
        let mut are_needed = vec![false; syntax.entries.len()];
        let rivalry = |(rules, forks): (Vec<Symbol>, _)| {
            let entry = syntax.entries.iter().position(|entry| entry.symbols == rules);
            entry.into_iter().for_each(|entry| are_needed[entry] = true);
            Rivalry { rules, entry, forks }
        };
        let rivalries = by_rules.into_iter().map(rivalry).collect();
        for contenders in with_repetitions {
            mark_possible_entries(syntax, contenders, &mut are_needed);
        }
        Self { rivalries, are_needed }
    }

    /// Those that make tree-sitter refuse the grammar.
    pub(crate) fn undeclared(&self) -> impl Iterator<Item = &Rivalry> {
        self.rivalries.iter().filter(|rivalry| rivalry.is_undeclared())
    }
}

impl Rivalry {
    /// A repetition's reductions fork with no rule to list, and so with no entry.
    pub(crate) fn is_undeclared(&self) -> bool {
        self.entry.is_none() && !self.rules.is_empty()
    }
}

/// The rules that a repetition stands for, in the last state before a fork that can read it.
fn users_in(syntax: &Syntax, cores: &Cores, core: StateId, id: NonterminalId) -> Vec<Symbol> {
    let next = cores.state(core).target(Symbol::Nonterminal(id));
    let owners = next.into_iter().flat_map(|next| cores.slots(next)).map(|&(lhs, _)| lhs);
    owners.filter(|&lhs| !syntax.variable(lhs).is_repetition).map(Symbol::Nonterminal).collect()
}

/// Tree-sitter has more states, and may reach one by a path on which a repetition has other users.
/// So an entry counts as needed if any users of the repetitions would make it match.
fn mark_possible_entries(syntax: &Syntax, contenders: &[NonterminalId], are_needed: &mut [bool]) {
    let (repetitions, rules): (Vec<_>, Vec<_>) =
        contenders.iter().partition(|&&id| syntax.variable(id).is_repetition);
    let may_contend = |symbol: &Symbol| {
        let mut own = syntax.productions.iter().filter(|it| Symbol::Nonterminal(it.lhs) == *symbol);
        own.any(|it| {
            rules.contains(&it.lhs) || it.nonterminals().any(|id| repetitions.contains(&id))
        })
    };
    for (entry, is_needed) in syntax.entries.iter().zip(are_needed) {
        let has = |&rule: &NonterminalId| entry.symbols.contains(&Symbol::Nonterminal(rule));
        *is_needed = *is_needed || (rules.iter().all(has) && entry.symbols.iter().all(may_contend));
    }
}
