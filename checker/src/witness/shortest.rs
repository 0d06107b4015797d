//! The shortest phrases of each variant, and the shortest sentences around it.
//!
//! Precedence makes a phrase fit only beside some tokens, so there is a shortest one for each kind
//! of neighbour. Tokens are of one kind if no production tells them apart.

use std::sync::Arc;

use onetree_generator::TokenSet;
use onetree_runtime::{NonterminalId, TokenKind};

use crate::Sentence;
use crate::grammar::refined::{Part, Production, Refined, VariantId};
use crate::util::collections::{Interner, Worklist};
use crate::util::meter::{Exhausted, Meter};
use crate::util::rope::{Rope, Ropes};

/// The tokens that may come next. `None` allows all.
type Allowed = Option<Arc<TokenSet>>;

fn allows(allowed: &Allowed, token: TokenKind) -> bool {
    allowed.as_ref().is_none_or(|set| set.contains(token.index()))
}

fn includes(wide: &Allowed, narrow: &Allowed) -> bool {
    match (wide, narrow) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(wide), Some(narrow)) => narrow.is_subset(wide),
    }
}

/// A string, with what its neighbours must know of it.
#[derive(Clone, Debug)]
struct Piece {
    first: Option<TokenKind>,
    text: Rope,
    next: Allowed,
}

impl Piece {
    const EMPTY: Self = Self { first: None, text: Rope::EMPTY, next: None };

    fn token(token: TokenKind) -> Self {
        Self { first: Some(token), text: Rope::token(token), next: None }
    }

    fn guard(production: &Production) -> Self {
        Self { next: production.only_before.clone().map(Arc::new), ..Self::EMPTY }
    }
}

/// A sentence with a hole.
#[derive(Clone, Debug)]
struct Context {
    start: NonterminalId,
    left: Piece,
    /// It has no text for the end of the input, which it does count as its first token.
    right: Piece,
}

impl Context {
    fn len(&self) -> u32 {
        self.left.text.len().saturating_add(self.right.text.len())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shortest {
    ropes: Ropes,
    kinds: Vec<u32>,
    phrases: Vec<Vec<Piece>>,
    contexts: Vec<Vec<Context>>,
    /// Whether no phrase is missing or longer than need be.
    exact: bool,
}

impl Shortest {
    /// If the budget runs out, some phrases and contexts are missing or longer than need be.
    pub(crate) fn new(refined: &Refined, meter: &mut Meter) -> Self {
        let count = refined.variants.len();
        let mut shortest = Self {
            ropes: Ropes::default(),
            kinds: token_kinds(refined),
            phrases: vec![vec![]; count],
            contexts: vec![vec![]; count],
            exact: false,
        };
        shortest.exact = shortest.find_phrases(refined, meter).is_ok();
        let _ = shortest.find_contexts(refined, meter);
        shortest.phrases.iter_mut().for_each(|all| all.sort_by_key(|piece| piece.text.len()));
        shortest.contexts.iter_mut().for_each(|all| all.sort_by_key(Context::len));
        shortest
    }

    /// The length of a part's shortest phrase, wherever it stands.
    pub(crate) fn len(&self, part: Part) -> u32 {
        match part {
            Part::Token(_) => 1,
            Part::Variant(id) => {
                self.phrases[id.index()].first().map_or(u32::MAX, |piece| piece.text.len())
            }
        }
    }

    /// The same for some parts in a row.
    pub(crate) fn total_len(&self, parts: &[Part]) -> u32 {
        parts.iter().map(|&part| self.len(part)).fold(0, u32::saturating_add)
    }

    /// A length that no phrase of a part is under, even if the budget ran out.
    pub(crate) fn at_least(&self, part: Part) -> usize {
        if self.exact { self.len(part) as usize } else { 0 }
    }

    /// A short phrase for some parts, which can stand before `next` if that is given.
    pub(crate) fn phrase(
        &self,
        parts: &[Part],
        mut next: Option<TokenKind>,
    ) -> Option<Vec<TokenKind>> {
        let mut texts = vec![];
        for &part in parts.iter().rev() {
            let piece = match part {
                Part::Token(token) => &Piece::token(token),
                Part::Variant(id) => (self.phrases[id.index()].iter())
                    .find(|piece| next.is_none_or(|next| allows(&piece.next, next)))?,
            };
            next = piece.first.or(next);
            texts.push(piece.text);
        }
        let mut tokens = vec![];
        texts.into_iter().rev().try_for_each(|text| self.ropes.spell(text, &mut tokens))?;
        Some(tokens)
    }

    /// Sentences in which a phrase stands as a variant, shortest first: one for each kind of
    /// neighbour that fits. `next` holds the tokens that may come after the phrase, if it matters.
    pub(crate) fn sentences<'a>(
        &'a self,
        variant: VariantId,
        phrase: &'a [TokenKind],
        next: Option<&'a TokenSet>,
    ) -> impl Iterator<Item = Sentence> + 'a {
        self.contexts[variant.index()].iter().filter_map(move |context| {
            let after = context.right.first?;
            let fits = allows(&context.left.next, phrase.first().copied().unwrap_or(after))
                && next.is_none_or(|next| {
                    next.ones().any(|one| self.kinds[one] == self.kinds[after.index()])
                });
            let mut tokens = fits.then(Vec::new)?;
            self.ropes.spell(context.left.text, &mut tokens)?;
            tokens.extend_from_slice(phrase);
            self.ropes.spell(context.right.text, &mut tokens)?;
            Some(Sentence { start: context.start, tokens })
        })
    }

    fn find_phrases(&mut self, refined: &Refined, meter: &mut Meter) -> Result<(), Exhausted> {
        let uses = refined.uses();
        let mut stale = Worklist::full(refined.productions.len());
        while let Some(index) = stale.pop() {
            let production = &refined.productions[index];
            let mut pieces = vec![Piece::EMPTY];
            for &part in &production.rhs {
                pieces = self.product(&pieces, &self.pieces(part), meter)?;
            }
            let lhs = production.lhs.index();
            for piece in self.product(&pieces, &[Piece::guard(production)], meter)? {
                let kinds = &self.kinds;
                if keep_best(&mut self.phrases[lhs], piece, |a, b| serves_for(kinds, a, b)) {
                    stale.extend(uses[lhs].iter().copied());
                }
            }
        }
        Ok(())
    }

    fn find_contexts(&mut self, refined: &Refined, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut stale = Worklist::empty(refined.variants.len());
        for &id in &refined.starts {
            let right = Piece { first: Some(TokenKind::END), ..Piece::EMPTY };
            let start = refined.variant(id).nonterminal;
            self.contexts[id.index()].push(Context { start, left: Piece::EMPTY, right });
            stale.push(id.index());
        }
        while let Some(lhs) = stale.pop() {
            for outer in self.contexts[lhs].clone() {
                for production in refined.productions_of(VariantId::new(lhs)) {
                    self.enter(&outer, production, &mut stale, meter)?;
                }
            }
        }
        Ok(())
    }

    /// Gives each child of a production the contexts that follow from one of its left side's.
    fn enter(
        &mut self,
        outer: &Context,
        production: &Production,
        stale: &mut Worklist,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        // With its first token made one and the same, a left side is judged by the rest alone.
        let mut lefts = vec![vec![Piece { first: Some(TokenKind::END), ..outer.left.clone() }]];
        for (position, &part) in production.rhs.iter().enumerate() {
            let longer = self.product(&lefts[position], &self.pieces(part), meter)?;
            lefts.push(longer);
        }
        let after = std::slice::from_ref(&outer.right);
        let mut rights = self.product(&[Piece::guard(production)], after, meter)?;
        for (position, &part) in production.rhs.iter().enumerate().rev() {
            if let Part::Variant(child) = part {
                for (left, right) in pairs(&lefts[position], &rights) {
                    let context = Context { left: left.clone(), right: right.clone(), ..*outer };
                    let kind = |context: &Context| {
                        context.right.first.map(|token| self.kinds[token.index()])
                    };
                    let serves = |a: &Context, b: &Context| {
                        a.len() <= b.len()
                            && kind(a) == kind(b)
                            && includes(&a.left.next, &b.left.next)
                    };
                    if keep_best(&mut self.contexts[child.index()], context, serves) {
                        stale.push(child.index());
                    }
                }
            }
            if position > 0 {
                rights = self.product(&self.pieces(part), &rights, meter)?;
            }
        }
        Ok(())
    }

    fn pieces(&self, part: Part) -> Vec<Piece> {
        match part {
            Part::Token(token) => vec![Piece::token(token)],
            Part::Variant(id) => self.phrases[id.index()].clone(),
        }
    }

    /// The best ways to put one of the left pieces before one of the right.
    fn product(
        &mut self,
        lefts: &[Piece],
        rights: &[Piece],
        meter: &mut Meter,
    ) -> Result<Vec<Piece>, Exhausted> {
        meter.spend(1 + lefts.len() * rights.len())?;
        let mut best = vec![];
        for (left, right) in pairs(lefts, rights) {
            let next = match (right.first, &left.next, &right.next) {
                (Some(token), ..) if !allows(&left.next, token) => continue,
                (None, Some(one), Some(other)) => Some(Arc::new(&**one & &**other)),
                (None, Some(_), None) => left.next.clone(),
                _ => right.next.clone(),
            };
            let text = self.ropes.join(left.text, right.text);
            let piece = Piece { first: left.first.or(right.first), text, next };
            keep_best(&mut best, piece, |a, b| serves_for(&self.kinds, a, b));
        }
        Ok(best)
    }
}

fn pairs<'a, T>(lefts: &'a [T], rights: &'a [T]) -> impl Iterator<Item = (&'a T, &'a T)> {
    lefts.iter().flat_map(move |left| rights.iter().map(move |right| (left, right)))
}

/// Whether one piece fits wherever another does, and is no longer.
fn serves_for(kinds: &[u32], one: &Piece, other: &Piece) -> bool {
    let kind = |piece: &Piece| piece.first.map(|token| kinds[token.index()]);
    one.text.len() <= other.text.len()
        && kind(one) == kind(other)
        && includes(&one.next, &other.next)
}

/// Adds a candidate unless another serves for it, and says whether it did.
fn keep_best<T>(best: &mut Vec<T>, candidate: T, serves: impl Fn(&T, &T) -> bool) -> bool {
    if best.iter().any(|known| serves(known, &candidate)) {
        return false;
    }
    best.retain(|known| !serves(&candidate, known));
    best.push(candidate);
    true
}

fn token_kinds(refined: &Refined) -> Vec<u32> {
    let mut guards = Interner::default();
    for only_before in refined.productions.iter().filter_map(|rule| rule.only_before.as_ref()) {
        guards.intern(only_before);
    }
    let guards = guards.into_values();
    let mut kinds = Interner::default();
    let signature = |token| guards.iter().map(|set| set.contains(token)).collect::<Vec<_>>();
    (0..refined.token_count).map(|token| kinds.intern(signature(token))).collect()
}
