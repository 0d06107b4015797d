//! What two parses read before their conflict, grown leftward as their rules call for it.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;
use onetree_runtime::{StateId, Symbol, index_type};

use super::Ground;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};

index_type! {
    /// A string of symbols that ends at the conflict.
    pub(super) struct PrefixId
}

pub(super) struct Prefix {
    /// Its leftmost symbol, and the rest.
    split: Option<(Symbol, PrefixId)>,
    pub(super) depth: u32,
    /// How many tokens its symbols need.
    pub(super) len: u32,
    /// The states from which it leads to the conflict.
    pub(super) states: Vec<StateId>,
    /// The contexts that begin in those states.
    pub(super) contexts: FixedBitSet,
}

pub(super) struct Prefixes {
    all: Vec<Prefix>,
    longer: HashMap<(PrefixId, Symbol), Option<PrefixId>>,
}

impl Prefixes {
    pub(super) const EMPTY: PrefixId = PrefixId::new(0);

    pub(super) fn new(ground: &Ground<'_>, states: Vec<StateId>) -> Self {
        let contexts = ground.contexts_in(&states);
        let empty = Prefix { split: None, depth: 0, len: 0, states, contexts };
        Self { all: vec![empty], longer: HashMap::new() }
    }

    pub(super) fn get(&self, id: PrefixId) -> &Prefix {
        &self.all[id.index()]
    }

    /// Its symbols, from the left.
    pub(super) fn symbols(&self, id: PrefixId) -> Vec<Symbol> {
        let splits = std::iter::successors(self.get(id).split, |&(_, rest)| self.get(rest).split);
        splits.map(|(symbol, _)| symbol).collect()
    }

    /// The longer of two prefixes, if it ends with the other.
    pub(super) fn join(&self, one: PrefixId, other: PrefixId) -> Option<PrefixId> {
        let mut both = [one, other];
        both.sort_by_key(|&id| self.get(id).depth);
        let [short, long] = both;
        let mut rest = long;
        while self.get(rest).depth > self.get(short).depth {
            rest = self.get(rest).split?.1;
        }
        (rest == short).then_some(long)
    }

    /// Puts symbols before a prefix, if some state can read them there.
    pub(super) fn extend(
        &mut self,
        ground: &Ground<'_>,
        symbols: &[Symbol],
        mut id: PrefixId,
        meter: &mut Meter,
    ) -> Result<Option<PrefixId>, Exhausted> {
        for &symbol in symbols.iter().rev() {
            let longer = match self.longer.get(&(id, symbol)) {
                Some(&known) => known,
                None => self.add(ground, symbol, id, meter)?,
            };
            let Some(longer) = longer else { return Ok(None) };
            id = longer;
        }
        Ok(Some(id))
    }

    fn add(
        &mut self,
        ground: &Ground<'_>,
        symbol: Symbol,
        id: PrefixId,
        meter: &mut Meter,
    ) -> Result<Option<PrefixId>, Exhausted> {
        let rest = self.get(id);
        let entered = rest.states.iter().filter(|&&state| ground.way_in(state) == Some(symbol));
        let mut states: Vec<_> =
            entered.flat_map(|state| &ground.sources[state.index()]).copied().collect();
        meter.spend(cost::LOOKUP + cost::test(rest.states.len()) + cost::LOOKUP * states.len())?;
        states.sort_unstable();
        states.dedup();
        let longer = (!states.is_empty()).then(|| Prefix {
            split: Some((symbol, id)),
            depth: rest.depth + 1,
            len: rest.len.saturating_add(ground.yields.len(&[symbol])),
            contexts: ground.contexts_in(&states),
            states,
        });
        let longer = longer.map(|prefix| {
            self.all.push(prefix);
            PrefixId::new(self.all.len() - 1)
        });
        self.longer.insert((id, symbol), longer);
        Ok(longer)
    }
}
