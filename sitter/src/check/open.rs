//! Which forks can still lead to a tie that users see, by the checker's list of sites.

use hashbrown::{HashMap, HashSet};
use onetree_checker::{RulePair, Site};
use onetree_generator::lr::{Automaton, Item};
use onetree_runtime::{StateId, TokenKind};

use crate::language::Language;
use crate::parse::{Input, NodeId, Parser};
use crate::syntax::START;
use crate::tables::Rivalry;

/// The rivalries that have a fork, by its core and its token.
pub(super) struct Owners(HashMap<(StateId, TokenKind), Vec<usize>>);

impl Owners {
    pub(super) fn new(rivalries: &[Rivalry]) -> Self {
        let mut owners = HashMap::<_, Vec<usize>>::new();
        for (index, rivalry) in rivalries.iter().enumerate() {
            for fork in &rivalry.forks {
                let known = owners.entry((fork.core, fork.token)).or_default();
                known.extend((known.last() != Some(&index)).then_some(index));
            }
        }
        Self(owners)
    }

    pub(super) fn of(&self, cell: (StateId, TokenKind)) -> &[usize] {
        self.0.get(&cell).map_or(&[], Vec::as_slice)
    }
}

/// For each rivalry, a site that may come from it and that no finding shows.
///
/// Every such site is under some rivalry, or shares one with a site that is.
pub(super) fn sites<'a>(
    (language, automaton, parser): (&Language, &Automaton, &mut Parser),
    (rivalries, owners): (&[Rivalry], &Owners),
    sites: &[&'a Site],
    shown: &HashSet<RulePair>,
) -> Vec<Option<&'a Site>> {
    let cores = language.cores.states().iter().zip((0..).map(StateId::new));
    let cores: HashMap<&[Item], _> = cores.map(|(state, id)| (&state.kernel[..], id)).collect();
    let conflicts = automaton.conflicts();
    let cell = |index: usize| {
        let kernel = &automaton.states()[conflicts[index].state.index()].kernel;
        (cores[&kernel[..]], conflicts[index].token)
    };
    let (mut open, mut seen) = (vec![None; rivalries.len()], HashSet::new());
    for &site in sites {
        let [one, other] = site.rules();
        // Many sites share one long list.
        let is_repeat = !site.conflicts().is_empty() && seen.contains(&site.conflicts().as_ptr());
        if is_repeat || shown.contains(&RulePair::new(one, other)) {
            continue;
        }
        seen.insert(site.conflicts().as_ptr());
        let cells = match site.witness().map(|witness| witness.sentence()) {
            Some(sentence) if sentence.start == START => forks_in(parser, &sentence.tokens),
            _ => site.conflicts().iter().map(|&index| cell(index)).collect(),
        };
        let mut found: Vec<_> = cells.into_iter().flat_map(|it| owners.of(it)).copied().collect();
        if found.is_empty() {
            found.extend(0..rivalries.len());
        }
        found.into_iter().for_each(|index| _ = open[index].get_or_insert(site));
        if open.iter().all(Option::is_some) {
            break;
        }
    }
    open
}

/// The forks that the readings of a sentence pass.
fn forks_in(parser: &mut Parser, tokens: &[TokenKind]) -> Vec<(StateId, TokenKind)> {
    let Ok(Some(root)) = parser.parse(Input::Tokens(tokens)) else { return Vec::new() };
    let (forest, rulings) = (&parser.forest, parser.tables.rulings());
    let alts = forest.post_order(root).into_iter().flat_map(|node: NodeId| forest.alts(node));
    let forks =
        alts.map(|alt| forest.alt(alt).ruling).filter(|&it| rulings.get(it).action_count() > 1);
    forks.map(|ruling| rulings.cell(ruling)).collect()
}
