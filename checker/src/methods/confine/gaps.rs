//! Sets of states that stand for the middle of a stack.

use std::sync::Arc;

use hashbrown::HashMap;

use super::quotient::{ClassId, Quotient};
use crate::tuning::cost;
use crate::util::pool::{Pool, SetOf};

/// Every path of the tables through some states, the empty one included.
pub(super) type Gap = SetOf<ClassId>;

/// What a gap holds under one state.
#[derive(Clone)]
pub(super) struct Under {
    /// The members from which a path through the gap leads to that state.
    pub(super) gap: Gap,
    /// Those that can lie just under it.
    pub(super) next: Arc<[ClassId]>,
}

pub(super) struct Gaps {
    pub(super) pool: Pool<ClassId>,
    singles: Vec<Gap>,
    under: HashMap<(Gap, ClassId), Under>,
    /// The states that the lists in `under` hold in all.
    listed: usize,
}

impl Gaps {
    pub(super) fn new(quotient: &Quotient) -> Self {
        let (pool, singles) = (Pool::new(quotient.len()), vec![Gap::NONE; quotient.len()]);
        Self { pool, singles, under: HashMap::new(), listed: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.pool.bytes() + 64 * self.under.len() + size_of::<ClassId>() * self.listed
    }

    /// A gap with one more state.
    pub(super) fn with(&mut self, gap: Gap, state: ClassId) -> Gap {
        if self.pool.get(gap).contains(state.index()) {
            return gap;
        }
        if self.singles[state.index()] == Gap::NONE {
            self.singles[state.index()] = self.pool.of_indexes([state.index()]);
        }
        self.pool.join(gap, self.singles[state.index()])
    }

    pub(super) fn under(
        &mut self,
        (gap, top): (Gap, ClassId),
        quotient: &Quotient,
        steps: &mut usize,
    ) -> &Under {
        *steps += 1;
        self.under.entry((gap, top)).or_insert_with(|| {
            let mut unseen: Vec<_> = self.pool.get(gap).ones().map(ClassId::new).collect();
            let mut take_sources = |upper: ClassId, found: &mut Vec<ClassId>| {
                *steps += cost::scan(unseen.len());
                found.extend(unseen.extract_if(.., |&mut lower| quotient.leads(lower, upper)));
            };
            let mut found = vec![];
            take_sources(top, &mut found);
            let (next, mut done) = (Arc::from(&found[..]), 0);
            self.listed += found.len();
            while let Some(&upper) = found.get(done) {
                take_sources(upper, &mut found);
                done += 1;
            }
            *steps += cost::ALLOCATION + cost::test(found.len());
            Under { gap: self.pool.of_indexes(found.iter().map(|state| state.index())), next }
        })
    }
}
