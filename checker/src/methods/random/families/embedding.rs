//! Short ways to put a phrase of one nonterminal inside a phrase of another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use hashbrown::HashMap;
use onetree_runtime::NonterminalId;

use crate::grammar::filters::End;
use crate::grammar::refined::{Part, Production, VariantId};
use crate::problem::Subject;
use crate::tuning::cost;
use crate::tuning::random::{MOST_DISTANCES, PADDING_COST, PADDING_COST_AT_THE_END};

const UNREACHABLE: u32 = u32::MAX;

pub(super) struct Embeddings {
    uses: Vec<Vec<usize>>,
    /// For a nonterminal and the end that it should be near: how dear it is inside each variant.
    distances: HashMap<(NonterminalId, End), Vec<u32>>,
}

impl Embeddings {
    pub(super) fn new(subject: &Subject) -> Self {
        Self { uses: subject.refined.uses(), distances: HashMap::new() }
    }

    /// The parts before and after a nonterminal in a form of a variant, with few at one end. With
    /// some `slack`, the form is a random one that is longer by as much.
    pub(super) fn around(
        &mut self,
        subject: &Subject,
        (inner, end): (NonterminalId, End),
        mut outer: VariantId,
        (random, mut slack): (&mut Rng, u32),
        steps: &mut usize,
    ) -> Option<[Vec<Part>; 2]> {
        let refined = subject.refined;
        if self.distances.len() * refined.variants.len() > MOST_DISTANCES {
            self.distances.clear();
        }
        let distances = (self.distances.entry((inner, end)))
            .or_insert_with(|| distances(subject, &self.uses, (inner, end), steps));
        let (mut before, mut after) = (vec![], vec![]);
        while distances[outer.index()] > 0 {
            let allowed =
                distances[outer.index()].checked_add(slack).filter(|&it| it < UNREACHABLE)?;
            let (mut chosen, mut count) = (None, 0);
            for production in refined.productions_of(outer) {
                for (place, child) in children(production) {
                    let below = distances[child.index()];
                    if below >= allowed {
                        continue;
                    }
                    let distance = below.saturating_add(padding(subject, production, place, end));
                    if distance <= allowed {
                        count += 1;
                        if random.usize(..count) == 0 {
                            chosen = Some((production, place, child, distance));
                        }
                    }
                }
            }
            *steps += 1 + cost::copy(refined.variant(outer).productions.len());
            let (production, place, child, distance) = chosen?;
            before.extend_from_slice(&production.rhs[..place]);
            after.extend(production.rhs[place + 1..].iter().rev());
            (outer, slack) = (child, allowed - distance);
        }
        after.reverse();
        Some([before, after])
    }
}

fn children(production: &Production) -> impl Iterator<Item = (usize, VariantId)> {
    production.rhs.iter().enumerate().filter_map(|(place, part)| Some((place, part.variant()?)))
}

/// What it costs to go down to one child of a production. It is never nothing.
fn padding(subject: &Subject, production: &Production, place: usize, end: End) -> u32 {
    let mut sides = [&production.rhs[..place], &production.rhs[place + 1..]];
    if end == End::Right {
        sides.reverse();
    }
    let [near, far] = sides.map(|side| subject.shortest.total_len(side));
    near.saturating_mul(PADDING_COST_AT_THE_END)
        .saturating_add(far.saturating_mul(PADDING_COST))
        .saturating_add(1)
}

fn distances(
    subject: &Subject,
    uses: &[Vec<usize>],
    (inner, end): (NonterminalId, End),
    steps: &mut usize,
) -> Vec<u32> {
    let mut distances = vec![UNREACHABLE; subject.refined.variants.len()];
    let mut queue: BinaryHeap<_> = subject.variants_of(inner).map(|it| Reverse((0, it))).collect();
    queue.iter().for_each(|Reverse((_, variant))| distances[variant.index()] = 0);
    *steps += cost::scan(distances.len());
    while let Some(Reverse((distance, variant))) = queue.pop() {
        if distance > distances[variant.index()] {
            continue;
        }
        *steps += 1 + uses[variant.index()].len();
        for production in
            uses[variant.index()].iter().map(|&user| &subject.refined.productions[user])
        {
            for (place, _) in children(production).filter(|&(_, child)| child == variant) {
                let further = distance.saturating_add(padding(subject, production, place, end));
                if further < distances[production.lhs.index()] {
                    distances[production.lhs.index()] = further;
                    queue.push(Reverse((further, production.lhs)));
                }
            }
        }
    }
    distances
}
