//! Traces each conflict of the LALR(1) automaton back to the cores whose lookaheads can sway it.

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;
use onetree_runtime::{StateId, Symbol, TokenKind};

use super::dominance::{Inadequacy, Presence, Winner};
use super::{Flow, Lookaheads, Supplier};
use crate::grammar::Grammar;
use crate::lr::limit::{ANNOTATION_ENTRIES, BITS_PER_ENTRY, SizeLimit};
use crate::lr::{Item, Move, lalr};
use crate::{Diagnostic, TokenSet};

/// What makes a core bring one reduction to a conflict.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Contribution {
    Always,
    /// The conflict's token being a lookahead of one of these kernel items.
    Through(FixedBitSet),
}

/// How one core bears on one conflict.
#[derive(Clone)]
struct Annotation {
    inadequacy: usize,
    /// One for each of the conflict's rules.
    contributions: Vec<Contribution>,
}

pub(super) struct Annotations {
    inadequacies: Vec<Inadequacy>,
    by_core: Vec<Vec<Annotation>>,
    /// For each core, the lookaheads that its annotations ask about.
    pub(super) filters: Vec<Lookaheads>,
}

impl Annotations {
    pub(super) fn new(flow: &Flow<'_>, limit: &mut SizeLimit) -> Result<Self, Diagnostic> {
        let tracer = Tracer { flow, lookaheads: kernel_lookaheads(flow, limit)? };
        let mut predecessors = vec![Vec::new(); flow.cores.len()];
        for (index, core) in flow.cores.iter().enumerate() {
            for (_, target) in &core.transitions {
                predecessors[target.index()].push(StateId::new(index));
            }
        }
        let ids = (0..flow.cores.len()).map(StateId::new);
        let mut this = Self {
            inadequacies: Vec::new(),
            by_core: vec![Vec::new(); flow.cores.len()],
            filters: ids.clone().map(|core| flow.no_lookaheads(core)).collect(),
        };
        for (core, state) in ids.zip(flow.cores) {
            for token in state.contested().ones().map(TokenKind::new) {
                let rules = state.moves(token).filter_map(|action| match action {
                    Move::Reduce(rule) => Some(rule),
                    Move::Shift => None,
                });
                let has_shift = state.target(Symbol::Token(token)).is_some();
                let inadequacy = Inadequacy { token, has_shift, rules: rules.collect() };
                this.trace(&tracer, &predecessors, core, inadequacy, limit)?;
            }
        }
        Ok(this)
    }

    fn trace(
        &mut self,
        tracer: &Tracer<'_>,
        predecessors: &[Vec<StateId>],
        core: StateId,
        inadequacy: Inadequacy,
        limit: &mut SizeLimit,
    ) -> Result<(), Diagnostic> {
        let (grammar, token) = (tracer.flow.grammar, inadequacy.token);
        let finished = inadequacy
            .rules
            .iter()
            .map(|&rule| Item { rule, dot: grammar.rule(rule).rhs.len() as u32 });
        let mut pending = vec![(
            core,
            Vec::from_iter(finished.map(|item| tracer.contribution(core, [item], token))),
        )];
        let mut seen = HashSet::new();
        while let Some((core, contributions)) = pending.pop() {
            let presence = contributions.iter().map(Contribution::presence);
            let matters = presence.clone().any(|presence| presence == Presence::Sometimes)
                && !inadequacy.is_stable(grammar, presence);
            if !matters || !seen.insert((core, contributions.clone())) {
                continue;
            }
            let (kernel, predecessors) =
                (&tracer.flow.cores[core.index()].kernel, &predecessors[core.index()]);
            let each = ANNOTATION_ENTRIES + predecessors.len() + kernel.len() / BITS_PER_ENTRY;
            limit.spend(contributions.len() * each)?;
            for &predecessor in predecessors {
                let earlier = contributions.iter().map(|contribution| match contribution {
                    Contribution::Always => Contribution::Always,
                    Contribution::Through(positions) => {
                        let items = positions.ones().map(|position| kernel[position]);
                        let items = items.map(|item| Item { dot: item.dot - 1, ..item });
                        tracer.contribution(predecessor, items, token)
                    }
                });
                pending.push((predecessor, earlier.collect()));
            }
            for contribution in &contributions {
                if let Contribution::Through(positions) = contribution {
                    let filter = &mut self.filters[core.index()];
                    positions.ones().for_each(|position| filter[position].insert(token.index()));
                }
            }
            self.by_core[core.index()]
                .push(Annotation { inadequacy: self.inadequacies.len(), contributions });
        }
        self.inadequacies.push(inadequacy);
        Ok(())
    }

    pub(super) fn count(&self, core: StateId) -> usize {
        self.by_core[core.index()].len()
    }

    /// Whether merging two states of a core leaves the winner of every conflict as it is for both.
    pub(super) fn compatible(
        &self,
        grammar: &Grammar,
        core: StateId,
        states: [&[TokenSet]; 2],
    ) -> bool {
        self.by_core[core.index()].iter().all(|annotation| {
            let winner = |lookaheads| self.winner(grammar, annotation, lookaheads);
            winner(states[0]).is_none_or(|one| winner(states[1]).is_none_or(|other| one == other))
        })
    }

    fn winner(
        &self,
        grammar: &Grammar,
        annotation: &Annotation,
        lookaheads: &[TokenSet],
    ) -> Option<Winner> {
        let inadequacy = &self.inadequacies[annotation.inadequacy];
        let present = annotation.contributions.iter().map(|contribution| match contribution {
            Contribution::Always => true,
            Contribution::Through(positions) => {
                positions.ones().any(|position| lookaheads[position][inadequacy.token.index()])
            }
        });
        inadequacy.winner(grammar, present)
    }
}

impl Contribution {
    fn presence(&self) -> Presence {
        match self {
            Self::Always => Presence::Always,
            Self::Through(positions) if positions.is_clear() => Presence::Never,
            Self::Through(_) => Presence::Sometimes,
        }
    }
}

struct Tracer<'a> {
    flow: &'a Flow<'a>,
    /// The LALR(1) lookaheads of every core, which bound those of its states.
    lookaheads: Vec<Lookaheads>,
}

impl Tracer<'_> {
    /// What makes a token a lookahead of one of some items in a core's closure.
    fn contribution(
        &self,
        core: StateId,
        items: impl IntoIterator<Item = Item>,
        token: TokenKind,
    ) -> Contribution {
        let lookaheads = &self.lookaheads[core.index()];
        let can_have_token = |&position: &usize| lookaheads[position][token.index()];
        let mut positions = FixedBitSet::with_capacity(lookaheads.len());
        for item in items {
            match self.flow.supplier(core, item) {
                Supplier::Kernel(position) => {
                    positions.extend(Some(position).filter(can_have_token))
                }
                Supplier::Goto(goto) if self.flow.always[goto.index()][token.index()] => {
                    return Contribution::Always;
                }
                Supplier::Goto(goto) => positions
                    .extend(self.flow.inherited[goto.index()].ones().filter(can_have_token)),
            }
        }
        Contribution::Through(positions)
    }
}

fn kernel_lookaheads(
    flow: &Flow<'_>,
    limit: &mut SizeLimit,
) -> Result<Vec<Lookaheads>, Diagnostic> {
    let Flow { grammar, cores, gotos, .. } = flow;
    // These, the filters, and the first state of each core.
    limit.spend_token_sets(3 * cores.iter().map(|core| core.kernel.len()).sum::<usize>())?;
    let mut lookaheads: Vec<_> =
        (0..cores.len()).map(|index| flow.no_lookaheads(StateId::new(index))).collect();
    let mut walker = lalr::Walker::new(grammar);
    for (goto, follow) in gotos.all.iter().zip(lalr::follows(grammar, cores, gotos, limit)?) {
        for &rule in &grammar.nonterminals()[goto.on.index()].rules {
            for (dot, core) in (1..).zip(walker.walk(cores, goto.from, &grammar.rule(rule).rhs)) {
                let position =
                    cores[core.index()].kernel.partition_point(|&item| item < Item { rule, dot });
                lookaheads[core.index()][position].union_with(&follow);
            }
        }
    }
    Ok(lookaheads)
}
