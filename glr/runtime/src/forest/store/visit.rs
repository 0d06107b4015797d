//! The walks over a forest that counting and alarms are built on.

use alloc::vec;
use alloc::vec::Vec;

use super::{Alts, Ref, Scope, Store};

impl Store {
    /// Every node under `roots`, once, children first as far as cycles allow.
    pub(crate) fn post_order(&self, roots: &[Ref], scope: Scope) -> Vec<Ref> {
        let mut order = Vec::new();
        let mut seen = vec![false; self.nodes.len()];
        let mut is_new =
            |part: Ref| part.node().is_some_and(|node| !core::mem::replace(&mut seen[node], true));
        // Each node on the path, with how many of its alternatives are done.
        let mut path = Vec::new();
        for &root in roots {
            if is_new(root) {
                path.push((root, 0_u32));
            }
            'path: while let Some((parent, done)) = path.last_mut() {
                let alts = parent.node().map_or(Alts::Several(&[]), |node| self.alts(node, scope));
                for alt in &alts[*done as usize..] {
                    if let Some(child) =
                        [alt.first, alt.rest].into_iter().find(|&part| is_new(part))
                    {
                        path.push((child, 0));
                        continue 'path;
                    }
                    *done += 1;
                }
                order.push(*parent);
                path.pop();
            }
        }
        order
    }

    /// The phrases with several readings under `roots`, parents first as far as cycles allow. Their
    /// order does not depend on that in which the parser found the readings.
    pub(crate) fn packed_phrases(&self, roots: &[Ref], scope: Scope) -> Vec<usize> {
        enum Visit {
            Enter(Ref),
            Leave(usize),
        }
        let (mut order, mut alts) = (Vec::new(), Vec::new());
        let mut seen = vec![false; self.nodes.len()];
        let mut visits: Vec<Visit> = roots.iter().rev().map(|&root| Visit::Enter(root)).collect();
        while let Some(visit) = visits.pop() {
            let part = match visit {
                Visit::Enter(part) => part,
                Visit::Leave(node) => {
                    order.push(node);
                    continue;
                }
            };
            let is_new = |&node: &usize| !core::mem::replace(&mut seen[node], true);
            let Some(node) = part.node().filter(is_new) else { continue };
            if part.suffix().is_none() && self.is_packed(node) {
                visits.push(Visit::Leave(node));
            }
            alts.clear();
            alts.extend_from_slice(&self.alts(node, scope));
            alts.sort_unstable_by_key(|&alt| self.order(alt));
            visits
                .extend(alts.iter().rev().flat_map(|alt| [alt.rest, alt.first]).map(Visit::Enter));
        }
        order.reverse();
        order
    }
}
