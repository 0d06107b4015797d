//! The best-first search over pairs of parses.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use onetree_generator::TokenSet;
use onetree_runtime::{RuleId, StateId, Symbol};

use super::prefixes::{PrefixId, Prefixes};
use super::{Goals, Ground, Unifier};
use crate::RulePair;
use crate::grammar::items::corners::Descents;
use crate::grammar::items::positions::{PositionId, Role};
use crate::tuning::cost;
use crate::tuning::outward::{NEEDLESS_DESCENT_COST, TOKEN_COST};
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::{self, Step};

/// The index of the set of all tokens.
const ANY_TOKEN: u32 = 0;

/// The top of a stack of positions. Those below it stand just after the child that they wait for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    position: PositionId,
    below: Option<u32>,
    /// How many tokens the whole stack needs, to finish and to climb to a goal.
    needs: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Parse {
    top: Frame,
    /// What its outermost production read before the conflict.
    prefix: PrefixId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    parses: [Parse; 2],
    /// The tokens that may come next.
    tokens: u32,
}

#[derive(Clone, Copy)]
enum Event {
    /// Both read a symbol, which begins with one of these tokens.
    Read(Symbol, u32),
    /// One of them reduces.
    Reduce(usize, RuleId),
}

/// How a configuration was reached.
#[derive(Clone, Copy)]
struct Trail {
    from: Option<u32>,
    event: Option<Event>,
    cost: u32,
}

pub(crate) struct Unification<'a> {
    ground: &'a Ground<'a>,
    goals: &'a Goals,
    descents: &'a mut Descents,
    prefixes: Prefixes,
    frames: Interner<Frame>,
    sets: Interner<TokenSet>,
    configurations: Interner<Configuration>,
    trails: Vec<Trail>,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
}

impl<'a> Unification<'a> {
    /// A search from conflicts in some states, which have yet to be added.
    pub(crate) fn new(
        ground: &'a Ground<'a>,
        goals: &'a Goals,
        descents: &'a mut Descents,
        states: Vec<StateId>,
    ) -> Self {
        let mut sets = Interner::default();
        sets.intern(ground.refined.all_tokens());
        Self {
            ground,
            goals,
            descents,
            prefixes: Prefixes::new(ground, states),
            frames: Interner::default(),
            sets,
            configurations: Interner::default(),
            trails: vec![],
            queue: BinaryHeap::new(),
        }
    }

    /// Adds two positions in conflict.
    pub(crate) fn start(
        &mut self,
        positions: [PositionId; 2],
        tokens: TokenSet,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let one = self.outermost(positions[0], 0, Prefixes::EMPTY, meter)?;
        let other = self.outermost(positions[1], 0, Prefixes::EMPTY, meter)?;
        if let (Some(one), Some(other)) = (one, other) {
            let tokens = self.sets.intern(tokens);
            let trail = Trail { from: None, event: None, cost: 0 };
            self.offer(Configuration { parses: [one, other], tokens }, trail, meter)?;
        }
        Ok(())
    }

    /// The next cheapest pair of trees for one phrase, among those of wanted pairs of rules.
    pub(crate) fn next(
        &mut self,
        wanted: impl Fn(RulePair) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<Unifier>, Exhausted> {
        let positions = &self.ground.positions;
        while let Some(Reverse((_, index))) = self.queue.pop() {
            meter.spend(cost::RECORD)?;
            let parses = self.configurations[index].parses;
            let [one, other] = parses.map(|parse| positions.at(parse.top.position));
            let done = |side: usize| {
                [one, other][side].role == Role::End && parses[side].top.below.is_none()
            };
            let inner_end = |&side: &usize| [one, other][side].role == Role::End && !done(side);
            if let Some(side) = (0..2).find(inner_end) {
                self.finish_child(index, side, meter)?;
            } else if !(done(0) && done(1)) {
                self.go_forward(index, meter)?;
                (0..2).filter(|&side| done(side)).try_for_each(|s| self.climb(index, s, meter))?;
            } else if one.context != other.context || parses[0].prefix != parses[1].prefix {
                let depths = parses.map(|parse| self.prefixes.get(parse.prefix).depth);
                for side in (0..2).filter(|&side| depths[side] <= depths[1 - side]) {
                    self.climb(index, side, meter)?;
                }
            } else if wanted(RulePair::new(one.item.rule, other.item.rule))
                && let Some(unifier) = self.unifier(index, meter)?
            {
                return Ok(Some(unifier));
            }
        }
        Ok(None)
    }

    /// A parse that knows only one production, if it fits before the conflict and leads to a goal.
    /// The last `known` symbols before the position lie in `prefix` or after the conflict.
    fn outermost(
        &mut self,
        position: PositionId,
        known: usize,
        prefix: PrefixId,
        meter: &mut Meter,
    ) -> Result<Option<Parse>, Exhausted> {
        let ground = self.ground;
        let Some(distance) = self.goals.distance(&ground.positions, position) else {
            return Ok(None);
        };
        let at = ground.positions.at(position);
        let before = &ground.grammar.rule(at.item.rule).rhs[..at.item.dot as usize - known];
        let prefix = self.prefixes.extend(ground, before, prefix, meter)?;
        let prefix = prefix.filter(|&id| self.prefixes.get(id).contexts[at.context.index()]);
        let top = Frame { position, below: None, needs: ground.rest(position) + distance };
        Ok(prefix.map(|prefix| Parse { top, prefix }))
    }

    fn advanced(&self, frame: Frame) -> Frame {
        let position = frame.position.advanced();
        let others = frame.needs - self.ground.rest(frame.position);
        Frame { position, needs: others + self.ground.rest(position), ..frame }
    }

    fn trail(&self, from: u32, event: Option<Event>, cost: u32) -> Trail {
        Trail {
            from: Some(from),
            event,
            cost: self.trails[from as usize].cost.saturating_add(cost),
        }
    }

    /// Reads a symbol in both parses, or enters a child in one.
    fn go_forward(&mut self, index: u32, meter: &mut Meter) -> Result<(), Exhausted> {
        let (positions, old) = (&self.ground.positions, self.configurations[index]);
        let tops = old.parses.map(|parse| parse.top.position);
        let shared = positions.symbol(tops[0]).filter(|&s| positions.symbol(tops[1]) == Some(s));
        if let Some(symbol) = shared {
            let parses = old.parses.map(|parse| Parse { top: self.advanced(parse.top), ..parse });
            let cost = 1 + TOKEN_COST * self.ground.yields.len(&[symbol]);
            let trail = self.trail(index, Some(Event::Read(symbol, old.tokens)), cost);
            self.offer(Configuration { parses, tokens: ANY_TOKEN }, trail, meter)?;
        }
        for side in 0..2 {
            let Role::Child(child) = positions.at(tops[side]).role else { continue };
            if !self.descents.is_due(positions, tops[side], tops[1 - side], meter)? {
                continue;
            }
            let below = self.advanced(old.parses[side].top);
            let (needs, below) = (below.needs, Some(self.frames.intern(below)));
            let cost = if shared.is_some() { NEEDLESS_DESCENT_COST } else { 1 };
            for &position in &positions.context(child).starts {
                let mut new = old;
                let needs = needs.saturating_add(self.ground.rest(position));
                new.parses[side].top = Frame { position, below, needs };
                self.offer(new, self.trail(index, None, cost), meter)?;
            }
        }
        Ok(())
    }

    /// The configuration and the trail once a parse has reduced, but for that parse's new stack.
    fn reduce(&mut self, index: u32, side: usize) -> (Configuration, Trail) {
        let (positions, mut new) = (&self.ground.positions, self.configurations[index]);
        let end = new.parses[side].top.position;
        if positions.next(end) != positions.next(positions.around(end).exit) {
            new.tokens = self.sets.intern(&self.sets[new.tokens] & positions.next(end));
        }
        (new, self.trail(index, Some(Event::Reduce(side, positions.at(end).item.rule)), 0))
    }

    fn finish_child(
        &mut self,
        index: u32,
        side: usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (mut new, trail) = self.reduce(index, side);
        let top = &mut new.parses[side].top;
        *top = top.below.map_or(*top, |below| self.frames[below]);
        self.offer(new, trail, meter)
    }

    /// Reduces a parse's outermost production, and tries each parent for it.
    fn climb(&mut self, index: u32, side: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let (old, mut trail) = self.reduce(index, side);
        trail.cost = trail.cost.saturating_add(1);
        let positions = &self.ground.positions;
        let (own, rival) = (old.parses[side], old.parses[1 - side]);
        let returns = &positions.around(own.top.position).returns;
        meter.spend(cost::copy(returns.len()))?;
        for &parent in returns {
            if self.fit([parent, rival.top.position], old.tokens)
                && let Some(parse) = self.outermost(parent, 1, own.prefix, meter)?
            {
                let mut new = old;
                new.parses[side] = parse;
                self.offer(new, trail, meter)?;
            }
        }
        Ok(())
    }

    /// Whether one of some tokens can come next at two positions.
    fn fit(&self, positions: [PositionId; 2], tokens: u32) -> bool {
        let [one, other] = positions.map(|id| self.ground.positions.next(id).as_slice());
        let mut blocks = one.iter().zip(other).zip(self.sets[tokens].as_slice());
        blocks.any(|((one, other), given)| one & other & given != 0)
    }

    fn offer(
        &mut self,
        new: Configuration,
        trail: Trail,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let [one, other] = new.parses;
        let prefix = self.prefixes.join(one.prefix, other.prefix);
        let Some(prefix) =
            prefix.filter(|_| self.fit([one.top.position, other.top.position], new.tokens))
        else {
            return meter.spend(1);
        };
        let index = self.configurations.intern(new);
        if index as usize == self.trails.len() {
            self.trails.push(trail);
            let (least, most) =
                (one.top.needs.min(other.top.needs), one.top.needs.max(other.top.needs));
            let tokens = most.saturating_add(self.prefixes.get(prefix).len);
            // The parse that needs less pays a little too, or it would guess at no cost.
            let estimate = tokens.saturating_mul(TOKEN_COST).saturating_add(least);
            self.queue.push(Reverse((estimate.saturating_add(trail.cost), index)));
        }
        meter.spend(1 + cost::RECORD)
    }

    /// The trees of a configuration whose parses have both finished one node, if they differ there.
    fn unifier(&self, index: u32, meter: &mut Meter) -> Result<Option<Unifier>, Exhausted> {
        let Some(trees) = self.trees(index) else { return Ok(None) };
        meter.spend(trees[0].len() + trees[1].len())?;
        let Configuration { parses: [parse, _], tokens } = self.configurations[index];
        let ends = self.configurations[index].parses.map(|parse| parse.top.position);
        let [one, other] = ends.map(|end| self.ground.positions.at(end).item.rule);
        if one == other && self.splits(&trees[0]) == self.splits(&trees[1]) {
            return Ok(None);
        }
        let mut next = self.sets[tokens].clone();
        ends.iter().for_each(|&end| next.intersect_with(self.ground.positions.next(end)));
        Ok(Some(Unifier {
            rules: RulePair::new(one, other),
            variant: self.ground.positions.around(ends[0]).variant,
            states: self.prefixes.get(parse.prefix).states.clone(),
            trees,
            next,
        }))
    }

    /// How many tokens each child of a tree's root has, from the right.
    fn splits(&self, tree: &[Step]) -> Vec<usize> {
        let subtrees = derivation::subtrees(self.ground.grammar, tree);
        let ending_before = |end: usize| end.checked_sub(1).map(|last| subtrees[last].clone());
        let children = std::iter::successors(ending_before(tree.len() - 1), |child| {
            ending_before(child.start)
        });
        children.map(|child| derivation::tokens(&tree[child]).count()).collect()
    }

    fn trees(&self, index: u32) -> Option<[Vec<Step>; 2]> {
        let Ground { yields, positions, .. } = self.ground;
        let parses = self.configurations[index].parses;
        let path = std::iter::successors(Some(index), |&at| self.trails[at as usize].from);
        let events: Vec<_> = path.filter_map(|at| self.trails[at as usize].event).collect();
        let mut shared = vec![];
        yields.write(&self.prefixes.symbols(parses[0].prefix), None, &mut shared)?;
        let mut trees = [shared.clone(), shared];
        for event in events.into_iter().rev() {
            match event {
                Event::Reduce(side, rule) => trees[side].push(Step::closing(rule)),
                Event::Read(symbol, tokens) => {
                    let allowed = (tokens != ANY_TOKEN).then(|| &self.sets[tokens]);
                    let tree = yields.tree_from(symbol, allowed)?;
                    trees.iter_mut().for_each(|steps| steps.extend_from_slice(&tree));
                }
            }
        }
        for (tree, parse) in trees.iter_mut().zip(parses) {
            tree.push(Step::Reduce(positions.at(parse.top.position).item.rule));
        }
        Some(trees)
    }
}
