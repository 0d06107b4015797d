//! The position automaton: the places in a tree that one precision tells apart.
//!
//! A *context* is a variant with the tokens that can follow it. LR(0) and SLR(1) have one for each
//! variant. LR(1) has one for each distinct set of followers, so its lookaheads stay sets.

mod unfold;

use fixedbitset::FixedBitSet;
use onetree_generator::TokenSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Item;
use onetree_runtime::{NonterminalId, RuleId, Symbol, TokenKind, index_type};

use self::unfold::Links;
pub(crate) use self::unfold::{Failure, Mark, Marking};
use crate::grammar::refined::{Part, Production, Refined, VariantId};
use crate::tuning::cost;
use crate::util::collections::{Interner, Worklist};
use crate::util::meter::{Exhausted, Meter};

index_type! {
    /// A position. Those of one production are consecutive, unless the automaton is unfolded.
    pub(crate) struct PositionId
}

index_type! {
    /// A variant with its followers.
    pub(crate) struct ContextId
}

impl PositionId {
    pub(crate) fn advanced(self) -> Self {
        Self::new(self.index() + 1)
    }
}

/// Which tokens a context takes to follow it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Followers<'a> {
    /// All of them.
    Any,
    /// Those that follow its variant anywhere.
    OfVariant,
    /// For these nonterminals, those that follow it in one place.
    ExactFor(&'a FixedBitSet),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Before a context, with no production chosen.
    Entry,
    /// After a context, with no parent chosen.
    Exit,
    /// Before a token.
    Token(TokenKind),
    /// Before a child.
    Child(ContextId),
    /// At the end of a production.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub(crate) context: ContextId,
    pub(crate) role: Role,
    /// It means nothing for an entry or an exit.
    pub(crate) item: Item,
    next: u32,
}

/// The empty rules that can be the first move of a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EmptyOpenings {
    None,
    One(RuleId),
    Several,
}

impl EmptyOpenings {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, only) | (only, Self::None) => only,
            _ if self == other => self,
            _ => Self::Several,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub(crate) variant: VariantId,
    pub(crate) nonterminal: NonterminalId,
    pub(crate) entry: PositionId,
    pub(crate) exit: PositionId,
    /// The first position of each production.
    pub(crate) starts: Vec<PositionId>,
    /// The positions just after it.
    pub(crate) returns: Vec<PositionId>,
    /// The tokens whose shift can be its first move.
    pub(crate) shift_openings: TokenSet,
    pub(crate) empty_openings: EmptyOpenings,
}

#[derive(Debug, Default)]
pub(crate) struct Positions {
    positions: Vec<Position>,
    pub(crate) contexts: Vec<Context>,
    /// For each start symbol, the position before it in its `$accept` rule.
    pub(crate) roots: Vec<PositionId>,
    sets: Interner<TokenSet>,
    /// The variant and the followers of each context but the roots'.
    keys: Interner<(VariantId, u32)>,
    /// For each position if the automaton is unfolded, and else empty.
    links: Vec<Links>,
}

/// The variant of `$accept`, which also stands for the end of the input inside a rule.
const ACCEPT: VariantId = VariantId::new(0);

impl Positions {
    pub(crate) fn new(
        grammar: &Grammar,
        refined: &Refined,
        followers: Followers<'_>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut this = Self::default();
        // No context is followed by nothing, so this key is free for the `$accept` rules.
        let root = this.context_for(refined, ACCEPT, refined.no_tokens());
        for &variant in &refined.starts {
            let nonterminal = refined.variant(variant).nonterminal;
            for start in grammar.starts().iter().filter(|start| start.nonterminal == nonterminal) {
                let rhs = vec![Part::Variant(variant), Part::Token(TokenKind::END)];
                let accept = Production { lhs: ACCEPT, rule: start.rule, rhs, only_before: None };
                let first_dot = u32::from(start.selector.is_some());
                let added = this.add(refined, followers, (root, &accept), first_dot);
                this.roots.extend(added);
            }
        }
        let mut index = 1;
        while let Some(context) = this.contexts.get(index) {
            for production in refined.productions_of(context.variant) {
                meter.spend(cost::RECORD * (production.rhs.len() + 1))?;
                let added = this.add(refined, followers, (ContextId::new(index), production), 0);
                this.contexts[index].starts.extend(added);
            }
            index += 1;
        }
        this.find_openings();
        Ok(this)
    }

    pub(crate) fn len(&self) -> usize {
        self.positions.len()
    }

    pub(crate) fn at(&self, id: PositionId) -> &Position {
        &self.positions[id.index()]
    }

    pub(crate) fn context(&self, id: ContextId) -> &Context {
        &self.contexts[id.index()]
    }

    /// The context that a position lies in.
    pub(crate) fn around(&self, id: PositionId) -> &Context {
        self.context(self.at(id).context)
    }

    /// At least the tokens that can come next at a position.
    pub(crate) fn next(&self, id: PositionId) -> &TokenSet {
        &self.sets[self.at(id).next]
    }

    /// The symbol after a position, as the tables know it.
    pub(crate) fn symbol(&self, id: PositionId) -> Option<Symbol> {
        match self.at(id).role {
            Role::Token(token) => Some(Symbol::Token(token)),
            Role::Child(child) => Some(match self.context(child) {
                Context { variant: ACCEPT, .. } => Symbol::Token(TokenKind::END),
                context => Symbol::Nonterminal(context.nonterminal),
            }),
            Role::Entry | Role::Exit | Role::End => None,
        }
    }

    /// A position and the later ones of its production, in an automaton that is not unfolded.
    pub(crate) fn onward(&self, from: PositionId) -> impl Iterator<Item = PositionId> {
        let next = |&id: &PositionId| (self.at(id).role != Role::End).then(|| id.advanced());
        std::iter::successors(Some(from), next)
    }

    /// The positions after the next symbol, in the order of their [inputs](Self::input).
    pub(crate) fn past(&self, id: PositionId) -> impl Iterator<Item = PositionId> {
        let links = self.links.get(id.index());
        let listed = links.map_or(&[][..], |links| &links.past);
        listed.iter().copied().chain(links.is_none().then(|| id.advanced()))
    }

    /// What a position knows of the input. Two parses stand only at positions that agree in it.
    pub(crate) fn input(&self, id: PositionId) -> u32 {
        self.links.get(id.index()).map_or(0, |links| links.input)
    }

    fn is_unfolded(&self) -> bool {
        !self.links.is_empty()
    }

    /// Whether the first move from a position can be to reduce an empty rule.
    pub(crate) fn opens_empty(&self, id: PositionId) -> bool {
        match self.at(id).role {
            Role::Child(child) => self.context(child).empty_openings != EmptyOpenings::None,
            role => role == Role::End,
        }
    }

    /// Whether two contexts are of one variant, and can have the same token after them.
    pub(crate) fn overlap(&self, one: ContextId, other: ContextId) -> bool {
        if self.is_unfolded() {
            return one == other;
        }
        let [a, b] = [one, other].map(|id| self.context(id));
        one == other || a.variant == b.variant && !self.next(a.exit).is_disjoint(self.next(b.exit))
    }

    /// Whether two positions stand for one item with one lookahead, among others.
    pub(crate) fn coincide(&self, one: PositionId, other: PositionId) -> bool {
        let (a, b) = (self.at(one), self.at(other));
        let inside = |position: &Position| !matches!(position.role, Role::Entry | Role::Exit);
        a.item == b.item && inside(a) && inside(b) && self.overlap(a.context, b.context)
    }

    /// Whether one of a context's returns coincides with a position.
    pub(crate) fn returns_to(&self, context: ContextId, id: PositionId) -> bool {
        if self.is_unfolded() {
            return self.context(context).returns.binary_search(&id).is_ok();
        }
        let Role::Child(child) = self.positions[id.index() - 1].role else { return false };
        let mut returns = self.context(context).returns.iter();
        child == context || self.overlap(child, context) && returns.any(|&to| self.coincide(to, id))
    }

    fn push(&mut self, context: ContextId, role: Role, item: Item, next: u32) -> PositionId {
        self.positions.push(Position { context, role, item, next });
        PositionId::new(self.positions.len() - 1)
    }

    fn context_for(&mut self, refined: &Refined, variant: VariantId, after: TokenSet) -> ContextId {
        let after = self.sets.intern(after);
        let id = ContextId::new(self.keys.intern((variant, after)) as usize);
        if id.index() == self.contexts.len() {
            let mut before = self.sets[after].clone();
            refined.step_back(Part::Variant(variant), &mut before);
            let before = self.sets.intern(before);
            let item = Item { rule: RuleId::new(0), dot: 0 };
            let context = Context {
                variant,
                nonterminal: refined.variant(variant).nonterminal,
                entry: self.push(id, Role::Entry, item, before),
                exit: self.push(id, Role::Exit, item, after),
                starts: vec![],
                returns: vec![],
                shift_openings: refined.no_tokens(),
                empty_openings: EmptyOpenings::None,
            };
            self.contexts.push(context);
        }
        id
    }

    /// Adds the positions of a production and gives the first, unless it cannot stand here.
    fn add(
        &mut self,
        refined: &Refined,
        followers: Followers<'_>,
        (context, production): (ContextId, &Production),
        first_dot: u32,
    ) -> Option<PositionId> {
        let mut next = production.allowed_among(self.next(self.context(context).exit));
        if context.index() == 0 {
            next.insert(TokenKind::END.index());
        }
        let mut backwards = vec![(Role::End, self.sets.intern(next.clone()))];
        for &part in production.rhs.iter().rev() {
            if next.is_clear() {
                return None;
            }
            let role = match part {
                Part::Token(token) => Role::Token(token),
                Part::Variant(id) => {
                    let variant = refined.variant(id);
                    let after = match followers {
                        Followers::Any => refined.all_tokens(),
                        Followers::ExactFor(split) if split[variant.nonterminal.index()] => {
                            next.clone()
                        }
                        _ if variant.follow.is_clear() => return None,
                        _ => variant.follow.clone(),
                    };
                    Role::Child(self.context_for(refined, id, after))
                }
            };
            refined.step_back(part, &mut next);
            backwards.push((role, self.sets.intern(next.clone())));
        }
        let first = PositionId::new(self.positions.len());
        for (dot, (role, next)) in (first_dot..).zip(backwards.into_iter().rev()) {
            let id = self.push(context, role, Item { rule: production.rule, dot }, next);
            if let Role::Child(child) = role {
                self.contexts[child.index()].returns.push(id.advanced());
            }
        }
        Some(first)
    }

    fn find_openings(&mut self) {
        let mut openers = vec![vec![]; self.contexts.len()];
        for (index, context) in self.contexts.iter().enumerate() {
            for &start in &context.starts {
                if let Role::Child(child) = self.at(start).role {
                    openers[child.index()].push(index);
                }
            }
        }
        let mut stale = Worklist::full(self.contexts.len());
        while let Some(index) = stale.pop() {
            let context = &self.contexts[index];
            let (mut shifts, mut empties) = (context.shift_openings.clone(), EmptyOpenings::None);
            for start in context.starts.iter().map(|&start| self.at(start)) {
                match start.role {
                    Role::Token(token) => shifts.insert(token.index()),
                    Role::Child(child) => {
                        shifts.union_with(&self.context(child).shift_openings);
                        empties = empties.or(self.context(child).empty_openings);
                    }
                    _ => empties = empties.or(EmptyOpenings::One(start.item.rule)),
                }
            }
            if shifts != context.shift_openings || empties != context.empty_openings {
                stale.extend(openers[index].iter().copied());
                self.contexts[index].shift_openings = shifts;
                self.contexts[index].empty_openings = empties;
            }
        }
    }
}
