//! Trims a draft to what sentences use, and works out the token sets of its variants.

use onetree_generator::TokenSet;
use onetree_runtime::TokenKind;

use super::split::Draft;
use super::{Part, Production, ProductionId, Refined, Variant};
use crate::util::collections::Worklist;

pub(super) fn finish(draft: Draft) -> Refined {
    let Draft { token_count, nonterminals, productions, starts } = draft;
    let none = TokenSet::with_capacity(token_count);
    let variant = |nonterminal| Variant {
        nonterminal,
        productions: vec![],
        first: none.clone(),
        empty_before: none.clone(),
        follow: none.clone(),
    };
    let variants = nonterminals.into_iter().map(variant).collect();
    let mut refined = Refined { token_count, variants, productions, starts };
    refined.find_beginnings();
    let variants = &refined.variants;
    let productive = |id: super::VariantId| variants[id.index()].is_productive();
    refined.productions.retain(|production| production.children().all(productive));
    refined.starts.retain(|&start| productive(start));
    refined.list_productions();
    refined.find_followers();
    let variants = &refined.variants;
    refined.productions.retain(|production| {
        !production.allowed_among(&variants[production.lhs.index()].follow).is_clear()
    });
    refined.list_productions();
    refined
}

impl Variant {
    fn is_productive(&self) -> bool {
        !(self.first.is_clear() && self.empty_before.is_clear())
    }
}

/// Adds tokens to a set, and says whether that changed it.
fn grow(set: &mut TokenSet, more: &TokenSet) -> bool {
    let grows = !more.is_subset(set);
    set.union_with(more);
    grows
}

impl Refined {
    pub(super) fn list_productions(&mut self) {
        self.variants.iter_mut().for_each(|variant| variant.productions.clear());
        for (index, production) in self.productions.iter().enumerate() {
            self.variants[production.lhs.index()].productions.push(ProductionId::new(index));
        }
    }

    /// For each variant, the productions that have it on their right side.
    pub(crate) fn uses(&self) -> Vec<Vec<usize>> {
        let mut uses = vec![vec![]; self.variants.len()];
        for (index, production) in self.productions.iter().enumerate() {
            production.children().for_each(|child| uses[child.index()].push(index));
        }
        uses
    }

    pub(super) fn find_beginnings(&mut self) {
        let uses = self.uses();
        let mut stale = Worklist::full(self.productions.len());
        while let Some(index) = stale.pop() {
            let production = &self.productions[index];
            if !production.children().all(|child| self.variant(child).is_productive()) {
                continue;
            }
            let (first, empty_before) = self.beginnings(production);
            let lhs = production.lhs.index();
            let variant = &mut self.variants[lhs];
            if grow(&mut variant.first, &first) | grow(&mut variant.empty_before, &empty_before) {
                stale.extend(uses[lhs].iter().copied());
            }
        }
    }

    /// The tokens that can begin a production, and those before which it can be empty.
    pub(crate) fn beginnings(&self, production: &Production) -> (TokenSet, TokenSet) {
        let mut first = self.no_tokens();
        let mut empty_before = production.allowed_among(&self.all_tokens());
        for &part in production.rhs.iter().rev() {
            self.step_back(part, &mut first);
            match part {
                Part::Token(_) => empty_before.clear(),
                Part::Variant(id) => empty_before.intersect_with(&self.variant(id).empty_before),
            }
        }
        (first, empty_before)
    }

    fn find_followers(&mut self) {
        let mut stale = Worklist::empty(self.variants.len());
        for start in &self.starts {
            self.variants[start.index()].follow.insert(TokenKind::END.index());
            stale.push(start.index());
        }
        while let Some(lhs) = stale.pop() {
            for id in self.variants[lhs].productions.clone() {
                let mut next = self.production(id).allowed_among(&self.variants[lhs].follow);
                for position in (0..self.production(id).rhs.len()).rev() {
                    if next.is_clear() {
                        break;
                    }
                    let part = self.production(id).rhs[position];
                    if let Part::Variant(child) = part
                        && grow(&mut self.variants[child.index()].follow, &next)
                    {
                        stale.push(child.index());
                    }
                    self.step_back(part, &mut next);
                }
            }
        }
    }
}
