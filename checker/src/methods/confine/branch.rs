//! What one run has above its state of a frame, and the reductions that it makes there alone.
//!
//! A stack keeps its lowest few states and its highest few. Those between are *folded* into a
//! [`Gap`]. The top state is always known. A branch that *leaves* its frame is about to be put on at
//! least one more state, so it keeps one less under its gap.

use std::ops::Range;

use hashbrown::HashMap;
use onetree_runtime::index_type;
use smallvec::SmallVec;

use super::gaps::{Gap, Gaps};
use super::quotient::{ClassId, Debt, Quotient};
use crate::tuning::confine::LARGEST_SETTLING;
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::pool::{Pool, Tokens};

index_type! {
    /// A [`Shape`] in some [`Branches`].
    pub(super) struct ShapeId
}

/// From the bottom up.
type States = SmallVec<[ClassId; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Shape {
    /// The states that it keeps. If it has a gap, they are more than those kept under that.
    Ready(States),
    /// It has popped all its own states. The first pop that it owes is that of the frame's.
    Owes(Debt),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Branch {
    pub(super) shape: ShapeId,
    pub(super) gap: Gap,
}

/// One way for a run to come to rest.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) branch: Branch,
    /// The same, as it is when the other run pops the frame.
    pub(super) leaving: Branch,
    /// How many pops it owes, unless it is ready.
    pub(super) pops: Option<u32>,
    /// The next tokens that lead to it.
    pub(super) tokens: Tokens,
}

/// Places for [`Branches::choice`].
pub(super) type Choices = Range<u32>;

/// How many states are kept under a gap, and how many above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kept {
    pub(super) low: usize,
    pub(super) high: usize,
}

/// A run that has yet to come to rest.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Run {
    states: States,
    gap: Gap,
    /// A reduction that it is in the middle of.
    debt: Option<Debt>,
}

/// What is asked of one run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    /// How it goes on from a state on which it has nothing.
    Start(ClassId),
    /// How a ready branch goes on that has a debt to pay.
    Pay(Branch, Debt),
    /// What a ready branch is with a state on it, if it pushed one, and then a leaving branch.
    Stack(Branch, Option<ClassId>, Branch),
    /// How it goes on from a debt of no pops, and whether also from those that follow.
    Goto(ClassId, ShapeId, bool),
}

pub(super) struct Branches {
    pub(super) quotient: Quotient,
    pub(super) tokens: Pool,
    pub(super) gaps: Gaps,
    kept: Kept,
    shapes: Interner<Shape>,
    answers: HashMap<Question, Choices>,
    choices: Vec<Choice>,
    /// The runs of one settling, each with the tokens for which it has been seen.
    seen: HashMap<Run, Tokens>,
    has_folded: bool,
    has_overflowed: bool,
    /// Work that the meter has yet to be paid for.
    pub(super) steps: usize,
}

impl Branches {
    pub(super) fn new(quotient: Quotient, tokens: Pool, kept: Kept) -> Self {
        assert!(kept.low > 0 && kept.high > 0, "a gap lies between two known states");
        Self {
            gaps: Gaps::new(&quotient),
            quotient,
            tokens,
            kept,
            shapes: Interner::default(),
            answers: HashMap::new(),
            choices: vec![],
            seen: HashMap::new(),
            has_folded: false,
            has_overflowed: false,
            steps: 0,
        }
    }

    /// If not, keeping more states would change nothing.
    pub(super) fn has_folded(&self) -> bool {
        self.has_folded
    }

    /// Whether some answer is incomplete, so that nothing can be concluded.
    pub(super) fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    pub(super) fn bytes(&self) -> usize {
        let own = 64 * (self.shapes.len() + self.answers.len());
        own + size_of_val(&self.choices[..]) + self.tokens.bytes() + self.gaps.bytes()
    }

    /// To be ready to shift from the frame's state.
    pub(super) fn bare(&mut self, tokens: Tokens) -> Choice {
        let branch = self.branch(Shape::Ready(States::new()), Gap::NONE);
        Choice { branch, leaving: branch, pops: None, tokens }
    }

    pub(super) fn owing(&mut self, debt: Debt, tokens: Tokens) -> Choice {
        let branch = self.branch(Shape::Owes(debt), Gap::NONE);
        Choice { branch, leaving: branch, pops: Some(debt.pops), tokens }
    }

    pub(super) fn debt(&self, shape: ShapeId) -> Option<Debt> {
        match self.shapes[shape.index() as u32] {
            Shape::Ready(_) => None,
            Shape::Owes(debt) => Some(debt),
        }
    }

    /// The top state of a ready branch, unless that is its frame's.
    pub(super) fn top(&self, shape: ShapeId) -> Option<ClassId> {
        self.states(shape).last().copied()
    }

    pub(super) fn choice(&self, place: u32) -> Choice {
        self.choices[place as usize]
    }

    /// What a run does that has just entered a state.
    pub(super) fn start(&mut self, state: ClassId) -> Choices {
        self.answer(Question::Start(state))
    }

    /// What becomes of a ready branch that exits with `upper` from a state that it `pushed`, or
    /// else from its own top.
    pub(super) fn returned(
        &mut self,
        lower: Branch,
        pushed: Option<ClassId>,
        upper: Branch,
    ) -> Choices {
        let Some(Debt { label, pops }) = self.debt(upper.shape) else {
            return self.answer(Question::Stack(lower, pushed, upper));
        };
        debug_assert!(pops > 0, "a branch leaves a frame only by popping its state");
        let debt = Debt { label, pops: pops - u32::from(pushed.is_some()) };
        self.answer(Question::Pay(lower, self.plainest(debt, self.states(lower.shape))))
    }

    /// What a branch that owes no pops does after its goto, until it is down on `base` again.
    pub(super) fn after_goto(&mut self, base: ClassId, shape: ShapeId) -> Choices {
        self.answer(Question::Goto(base, shape, false))
    }

    /// The same, through as many gotos as it takes to be ready or to pop `base`.
    pub(super) fn after_gotos(&mut self, base: ClassId, shape: ShapeId) -> Choices {
        self.answer(Question::Goto(base, shape, true))
    }

    fn states(&self, shape: ShapeId) -> &[ClassId] {
        match &self.shapes[shape.index() as u32] {
            Shape::Ready(states) => states,
            Shape::Owes(_) => &[],
        }
    }

    fn branch(&mut self, shape: Shape, gap: Gap) -> Branch {
        Branch { shape: ShapeId::new(self.shapes.intern(shape) as usize), gap }
    }

    /// A reduction that leaves some of a run's own states is no meeting, whatever its rule.
    fn plainest(&self, debt: Debt, states: &[ClassId]) -> Debt {
        let stays_inside = (debt.pops as usize) < states.len();
        if stays_inside {
            Debt { label: self.quotient.first_like(debt.label), ..debt }
        } else {
            debt
        }
    }

    fn answer(&mut self, question: Question) -> Choices {
        self.steps += 1;
        if let Some(known) = self.answers.get(&question) {
            return known.clone();
        }
        self.steps += cost::RECORD;
        let first = self.choices.len() as u32;
        match question {
            Question::Start(state) => {
                let mut ways = vec![self.bare(self.quotient.shifts(state))];
                for (debt, tokens) in self.quotient.class(state).reductions.clone() {
                    ways.push(self.owing(debt, tokens));
                }
                self.choices.extend(ways);
            }
            Question::Pay(lower, debt) => {
                let states = self.states(lower.shape).into();
                self.settle(Run { states, gap: lower.gap, debt: Some(debt) }, None);
            }
            Question::Stack(lower, pushed, upper) => self.stack(lower, pushed, upper),
            Question::Goto(base, shape, goes_on) => {
                let debt = self.debt(shape).expect("only a debt takes a goto");
                debug_assert_eq!(debt.pops, 0);
                if let Some(state) = self.quotient.goto(base, debt.label) {
                    let states = States::from_slice(&[state]);
                    self.settle(
                        Run { states, gap: Gap::NONE, debt: None },
                        goes_on.then_some(base),
                    );
                }
            }
        }
        self.answers.insert(question, first..self.choices.len() as u32);
        first..self.choices.len() as u32
    }

    fn stack(&mut self, lower: Branch, pushed: Option<ClassId>, upper: Branch) {
        let mut run = Run { states: self.states(lower.shape).into(), gap: lower.gap, debt: None };
        run.states.extend(pushed);
        assert!(!run.states.is_empty(), "a leaving branch is put on some state");
        // Two gaps become one, with all that lies between them.
        let under_gap = run.states.len() + self.kept.low - 1;
        run.states.extend_from_slice(self.states(upper.shape));
        run.gap = self.gaps.pool.join(run.gap, upper.gap);
        self.fold(&mut run, self.kept.low, if upper.gap == Gap::NONE { 0 } else { under_gap });
        let ready = self.ready(run, Tokens::ALL);
        self.choices.push(ready);
    }

    /// Folds all but the `low` lowest states and the highest, and at least those below a place.
    fn fold(&mut self, run: &mut Run, low: usize, up_to: usize) {
        let end = up_to.max(run.states.len().saturating_sub(self.kept.high));
        if end > low {
            self.steps += end - low;
            run.gap = run.states.drain(low..end).fold(run.gap, |gap, it| self.gaps.with(gap, it));
            self.has_folded = true;
        }
        debug_assert!(run.gap == Gap::NONE || run.states.len() > low);
    }

    /// Drops from the gap the states that cannot lie under the stack's top.
    fn ready(&mut self, mut run: Run, tokens: Tokens) -> Choice {
        let low = self.kept.low;
        if run.gap != Gap::NONE {
            run.gap =
                self.gaps.under((run.gap, run.states[low]), &self.quotient, &mut self.steps).gap;
        }
        self.steps += cost::LOOKUP;
        let branch = self.branch(Shape::Ready(run.states.clone()), run.gap);
        let under_gap = if run.gap == Gap::NONE { 0 } else { low };
        self.fold(&mut run, low - 1, under_gap);
        Choice {
            branch,
            leaving: self.branch(Shape::Ready(run.states), run.gap),
            pops: None,
            tokens,
        }
    }

    /// Adds to the choices each way in which a run comes to rest. With a `base`, a debt of no pops
    /// takes its goto from there.
    fn settle(&mut self, run: Run, base: Option<ClassId>) {
        let first = self.choices.len();
        let mut pending = vec![(run, Tokens::ALL)];
        self.seen.clear();
        while let Some((mut run, tokens)) = pending.pop() {
            run.debt = run.debt.map(|debt| self.plainest(debt, &run.states));
            self.steps += cost::LOOKUP;
            if !self.tokens.grow(self.seen.entry(run.clone()).or_insert(Tokens::NONE), tokens) {
                continue;
            }
            if self.seen.len() > LARGEST_SETTLING {
                self.has_overflowed = true;
                return;
            }
            if let Some(new) = self.advance(run, tokens, base, &mut pending) {
                self.steps += cost::scan(self.choices.len() - first);
                match self.choices[first..].iter_mut().find(|known| known.branch == new.branch) {
                    Some(known) => _ = self.tokens.grow(&mut known.tokens, new.tokens),
                    None => self.choices.push(new),
                }
            }
        }
    }

    /// Lists a run's next moves, and gives the branch that it is if it can rest here.
    fn advance(
        &mut self,
        mut run: Run,
        tokens: Tokens,
        base: Option<ClassId>,
        pending: &mut Vec<(Run, Tokens)>,
    ) -> Option<Choice> {
        if let Some(Debt { label, mut pops }) = run.debt {
            while pops > 0
                && let Some(popped) = run.states.pop()
            {
                pops -= 1;
                if run.gap != Gap::NONE && run.states.len() == self.kept.low {
                    run.debt = Some(Debt { label, pops });
                    self.dig(run, popped, |run| pending.push((run, tokens)));
                    return None;
                }
            }
            let Some(under) = run.states.last().copied().or(base).filter(|_| pops == 0) else {
                return Some(self.owing(Debt { label, pops }, tokens));
            };
            run.states.push(self.quotient.goto(under, label)?);
            self.fold(&mut run, self.kept.low, 0);
        }
        let top = *run.states.last().expect("it has just pushed a state");
        for &(debt, allowed) in &self.quotient.class(top).reductions {
            let tokens = self.tokens.meet(tokens, allowed);
            if tokens != Tokens::NONE {
                pending.push((Run { debt: Some(debt), ..run.clone() }, tokens));
            }
        }
        let shifted = self.tokens.meet(tokens, self.quotient.shifts(top));
        (shifted != Tokens::NONE).then(|| self.ready(run, shifted))
    }

    /// Gives each stack that a run can have once it has popped the state above its gap.
    fn dig(&mut self, run: Run, popped: ClassId, mut give: impl FnMut(Run)) {
        let under = self.gaps.under((run.gap, popped), &self.quotient, &mut self.steps);
        for &lower in under.next.iter() {
            let mut inside = Run { gap: under.gap, ..run.clone() };
            inside.states.push(lower);
            give(inside);
        }
        if self.quotient.leads(run.states[self.kept.low - 1], popped) {
            give(Run { gap: Gap::NONE, ..run });
        }
    }
}
