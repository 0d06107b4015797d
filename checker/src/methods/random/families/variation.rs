//! Makes a phrase of one production of an open site out of cuttings, in the hope that the site's
//! other production has it too.

use fastrand::Rng;
use onetree_runtime::{Symbol, TokenKind};

use super::embedding::Embeddings;
use super::stock::{Cutting, Kind, Stock};
use crate::grammar::filters::End;
use crate::grammar::refined::{Part, Production, VariantId};
use crate::problem::Subject;
use crate::tuning::cost;
use crate::tuning::random::{DEEPEST, LONGEST_PHRASE, MOST_SLACK};
use crate::util::collections::recent;

/// A way to make a phrase.
#[derive(Clone, Copy, Debug)]
enum Recipe {
    /// A reading of a witness, with the production's rule in place of its root's.
    Substitute,
    /// An ambiguous phrase as one of the children.
    Wrap,
    /// The two ends of a crossing in two of the children.
    Cross,
    /// Any cuttings as children.
    Assemble,
    /// A cutting by the production's rule, with one child changed.
    Graft,
    /// An ambiguous phrase as it is.
    Transplant,
}

/// Each as often as it is to be used.
const RECIPES: &[Recipe] = {
    use Recipe::*;
    &[Substitute, Substitute, Wrap, Wrap, Cross, Cross, Cross, Assemble, Graft, Graft, Transplant]
};

pub(super) struct Variation<'a> {
    subject: &'a Subject<'a>,
    stock: &'a Stock,
    embeddings: &'a mut Embeddings,
    random: &'a mut Rng,
    phrase: Vec<TokenKind>,
    steps: usize,
}

impl<'a> Variation<'a> {
    pub(super) fn new(
        subject: &'a Subject<'a>,
        stock: &'a Stock,
        embeddings: &'a mut Embeddings,
        random: &'a mut Rng,
    ) -> Self {
        Self { subject, stock, embeddings, random, phrase: vec![], steps: 0 }
    }

    /// A phrase, unless the stock lacks what was chosen for it, and the steps that it took.
    pub(super) fn of(
        mut self,
        own: &Production,
        rival: &Production,
    ) -> (Option<Vec<TokenKind>>, usize) {
        let made = match RECIPES[self.random.usize(..RECIPES.len())] {
            Recipe::Substitute => self.akin(own, rival).and_then(|old| self.substitute(own, old)),
            Recipe::Wrap => self.wrap(own, rival),
            Recipe::Cross => self.cross(own),
            Recipe::Assemble => self.assemble(own, DEEPEST),
            Recipe::Graft => self.graft(own),
            Recipe::Transplant => self.akin(own, rival).map(|old| self.phrase.extend(&old.tokens)),
        };
        let steps = self.steps + self.phrase.len();
        (made.map(|()| self.phrase), steps)
    }

    fn pick(&mut self, kind: Kind) -> Option<&'a Cutting> {
        self.steps += 1;
        let cutting = *choose(self.stock.all(kind), self.random)?;
        Some(self.stock.cutting(cutting))
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    fn any_end(&mut self) -> End {
        if self.random.bool() { End::Left } else { End::Right }
    }

    fn any_child(&mut self, production: &Production) -> Option<usize> {
        let places = (0..production.rhs.len()).filter(|&it| production.rhs[it].variant().is_some());
        self.random.choice(places.collect::<Vec<_>>())
    }

    /// A reading of a witness whose site has something in common with the open one.
    fn akin(&mut self, own: &Production, rival: &Production) -> Option<&'a Cutting> {
        let nonterminal = |id| self.subject.refined.variant(id).nonterminal;
        let kind = match self.random.u32(..4) {
            0 | 1 if !self.stock.all(Kind::RootAgainst(rival.rule)).is_empty() => {
                Kind::RootAgainst(rival.rule)
            }
            2 if !self.stock.all(Kind::RootOf(nonterminal(own.lhs))).is_empty() => {
                Kind::RootOf(nonterminal(own.lhs))
            }
            _ => Kind::RootOver(nonterminal(own.rhs[self.any_child(own)?].variant()?)),
        };
        self.pick(kind)
    }

    /// The production's own tokens, with the children of a cutting between them.
    fn substitute(&mut self, production: &Production, old: &Cutting) -> Option<()> {
        let mut rest = &old.children[..];
        for &part in &production.rhs {
            let taken = match part {
                Part::Token(_) => {
                    rest = &rest[usize::from(matches!(rest, [(Symbol::Token(_), _), ..]))..];
                    None
                }
                Part::Variant(id) => {
                    let symbol = Symbol::Nonterminal(self.subject.refined.variant(id).nonterminal);
                    let same = rest.iter().position(|child| child.0 == symbol);
                    let next = rest
                        .iter()
                        .position(|it| matches!(it.0, Symbol::Nonterminal(_)) && !it.1.is_empty());
                    let is_optional = self.subject.shortest.len(part) == 0;
                    let place = same.or(next.filter(|_| self.one_in(4) == is_optional));
                    place.filter(|_| !self.one_in(10))
                }
            };
            match taken {
                Some(place) => {
                    self.phrase.extend(&old.tokens[rest[place].1.clone()]);
                    rest = &rest[place + 1..];
                }
                None => self.fill(&[part])?,
            }
        }
        Some(())
    }

    fn wrap(&mut self, own: &Production, rival: &Production) -> Option<()> {
        let kind = match self.random.u32(..4) {
            0 => Kind::By(rival.rule),
            1 => Kind::Root,
            _ => Kind::RootAgainst(rival.rule),
        };
        let inner = self.pick(kind).or_else(|| self.pick(Kind::Root))?;
        let (place, end) = (self.any_child(own)?, self.any_end());
        self.fill(&own.rhs[..place])?;
        self.embed(inner, end, own.rhs[place].variant()?)?;
        self.fill(&own.rhs[place + 1..])
    }

    fn cross(&mut self, production: &Production) -> Option<()> {
        let alike = choose(self.stock.crossings(), self.random)?;
        let crossing = self.random.choice(alike)?;
        let mut places = [self.any_child(production)?, self.any_child(production)?];
        if places[0] == places[1] {
            places[1] = self.any_child(production)?;
        }
        places.sort_unstable();
        let mut ends = crossing.ends.each_ref().map(|around| {
            let telling = around.iter().map(|&id| self.stock.cutting(id));
            let telling: Vec<_> = telling.filter(|it| it.tokens.len() > 1).collect();
            // The inner phrases hold the trick, and fit in more places.
            let outermost = self.random.usize(..=telling.len());
            telling.get(self.random.usize(..outermost.max(1))).copied()
        });
        if places[0] == places[1] && ends.iter().all(Option::is_some) || self.one_in(6) {
            ends[self.random.usize(..2)] = None;
        }
        for (place, &part) in production.rhs.iter().enumerate() {
            match ends {
                [Some(first), _] if place == places[0] => {
                    self.embed(first, End::Right, part.variant()?)?
                }
                [_, Some(last)] if place == places[1] => {
                    self.embed(last, End::Left, part.variant()?)?
                }
                _ => self.fill(&[part])?,
            }
        }
        Some(())
    }

    /// Each child is a cutting, is assembled in turn, or is short.
    fn assemble(&mut self, production: &Production, depth: u32) -> Option<()> {
        for &part in &production.rhs {
            self.assemble_part(part, depth)?;
        }
        Some(())
    }

    fn assemble_part(&mut self, part: Part, depth: u32) -> Option<()> {
        let (refined, choice) = (self.subject.refined, self.random.u32(..10));
        let Some(variant) = part.variant().map(|id| refined.variant(id)) else {
            return self.shortest(part);
        };
        if choice < 5
            && let Some(cutting) = self.pick(Kind::Of(variant.nonterminal))
        {
            self.phrase.extend(&cutting.tokens);
            return Some(());
        }
        if choice < 7 && depth > 0 {
            let inner = refined.production(*self.random.choice(&variant.productions)?);
            return self.assemble(inner, depth - 1);
        }
        self.shortest(part)
    }

    fn graft(&mut self, production: &Production) -> Option<()> {
        let old = self.pick(Kind::By(production.rule))?;
        let place = self.any_child(production)?;
        let (variant, span) = (production.rhs[place].variant()?, old.children[place].1.clone());
        self.phrase.extend(&old.tokens[..span.start]);
        if self.random.bool() {
            let new = self.pick(Kind::Of(self.subject.refined.variant(variant).nonterminal))?;
            self.phrase.extend(&new.tokens);
        } else {
            // The old child goes inside a new one.
            let outer = *self.random.choice(&self.subject.refined.variant(variant).productions)?;
            let outer = self.subject.refined.production(outer);
            let place = self.any_child(outer)?;
            self.fill(&outer.rhs[..place])?;
            self.phrase.extend(&old.tokens[span.clone()]);
            self.fill(&outer.rhs[place + 1..])?;
        }
        self.phrase.extend(&old.tokens[span.end..]);
        Some(())
    }

    /// A phrase of a variant with a cutting near one of its ends.
    fn embed(&mut self, inner: &Cutting, end: End, outer: VariantId) -> Option<()> {
        let slack = if self.random.bool() { 0 } else { self.random.u32(..MOST_SLACK) };
        let choice = (&mut *self.random, slack);
        let [before, after] = self.embeddings.around(
            self.subject,
            (inner.nonterminal, end),
            outer,
            choice,
            &mut self.steps,
        )?;
        self.fill(&before)?;
        self.phrase.extend(&inner.tokens);
        self.fill(&after)
    }

    /// Mostly shortest phrases.
    fn fill(&mut self, parts: &[Part]) -> Option<()> {
        parts.iter().try_for_each(|&part| {
            if self.one_in(6) { self.assemble_part(part, 1) } else { self.shortest(part) }
        })
    }

    fn shortest(&mut self, part: Part) -> Option<()> {
        self.steps += cost::LOOKUP;
        if self.phrase.len().saturating_add(self.subject.shortest.len(part) as usize)
            > LONGEST_PHRASE
        {
            return None;
        }
        self.phrase.extend(self.subject.shortest.phrase(&[part], None)?);
        Some(())
    }
}

/// Any member, but often a recent one.
fn choose<'a, T>(all: &'a [T], random: &mut Rng) -> Option<&'a T> {
    if random.bool() { random.choice(all) } else { Some(&all[recent(all.len(), random)?]) }
}
