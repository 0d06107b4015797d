//! The one walk over a forest that counting and alarms are built on.

use alloc::vec;
use alloc::vec::Vec;

use super::{Ref, Scope, Store};

impl Store {
    /// Every node under `roots`, once, children first as far as cycles allow.
    pub(crate) fn post_order(&self, roots: &[Ref], scope: Scope) -> Vec<Ref> {
        let mut order = Vec::new();
        let mut seen = vec![false; self.nodes.len()];
        let mut is_new =
            |part: Ref| part.node().is_some_and(|node| !core::mem::replace(&mut seen[node], true));
        let alts = |part: Ref| part.node().map_or(&[][..], |node| self.alts(node, scope));
        let mut path = Vec::new();
        for &root in roots {
            if is_new(root) {
                path.push((root, alts(root)));
            }
            'path: while let Some((parent, unseen)) = path.last_mut() {
                while let [alt, others @ ..] = *unseen {
                    if let Some(child) =
                        [alt.first, alt.rest].into_iter().find(|&part| is_new(part))
                    {
                        path.push((child, alts(child)));
                        continue 'path;
                    }
                    *unseen = others;
                }
                order.push(*parent);
                path.pop();
            }
        }
        order
    }
}
