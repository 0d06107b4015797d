//! Left corners: the parts with which a phrase that is not empty can begin.

use std::collections::BTreeSet;
use std::rc::Rc;

use hashbrown::HashMap;

use crate::grammar::refined::{Part, ProductionId, Refined, VariantId};

/// A place in a production before which all can be empty.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) production: ProductionId,
    pub(super) position: usize,
}

pub(super) struct Corners<'a> {
    refined: &'a Refined,
    places: HashMap<Part, Vec<Corner>>,
    below: HashMap<VariantId, Rc<BTreeSet<Part>>>,
}

/// The parts of a production up to the first that cannot be empty.
fn leading(refined: &Refined, id: ProductionId) -> &[Part] {
    let rhs = &refined.production(id).rhs;
    let is_solid =
        |part: &Part| part.variant().is_none_or(|id| refined.variant(id).empty_before.is_clear());
    rhs.iter().position(is_solid).map_or(rhs, |last| &rhs[..=last])
}

fn leading_all(refined: &Refined, id: VariantId) -> impl Iterator<Item = &Part> {
    refined.variant(id).productions.iter().flat_map(|&id| leading(refined, id))
}

impl<'a> Corners<'a> {
    pub(super) fn new(refined: &'a Refined) -> Self {
        let mut places = HashMap::<_, Vec<_>>::new();
        for production in (0..refined.productions.len()).map(ProductionId::new) {
            for (position, &part) in leading(refined, production).iter().enumerate() {
                places.entry(part).or_default().push(Corner { production, position });
            }
        }
        Self { refined, places, below: HashMap::new() }
    }

    /// A goal, and all that can stand on the left edge of its trees.
    pub(super) fn below(&mut self, goal: VariantId) -> Rc<BTreeSet<Part>> {
        let refined = self.refined;
        Rc::clone(self.below.entry(goal).or_insert_with(|| {
            let (mut found, mut pending) = (BTreeSet::new(), vec![Part::Variant(goal)]);
            while let Some(part) = pending.pop() {
                if let (true, Some(id)) = (found.insert(part), part.variant()) {
                    pending.extend(leading_all(refined, id));
                }
            }
            Rc::new(found)
        }))
    }

    /// The highest parts on the left edges of a goal's trees that are tokens or are wanted.
    pub(super) fn frontier(&self, goal: VariantId, is_wanted: impl Fn(Part) -> bool) -> Vec<Part> {
        let (mut seen, mut pending, mut frontier) =
            (BTreeSet::new(), vec![Part::Variant(goal)], vec![]);
        while let Some(part) = pending.pop() {
            match part.variant().filter(|_| !is_wanted(part)) {
                _ if !seen.insert(part) => {}
                Some(id) => pending.extend(leading_all(self.refined, id)),
                None => frontier.push(part),
            }
        }
        frontier
    }

    /// The places that a part can take on the left edge of a goal.
    pub(super) fn places(&mut self, goal: VariantId, part: Part) -> Vec<Corner> {
        let below = self.below(goal);
        let leads_up = |corner: &Corner| {
            below.contains(&Part::Variant(self.refined.production(corner.production).lhs))
        };
        self.places.get(&part).into_iter().flatten().copied().filter(leads_up).collect()
    }
}
