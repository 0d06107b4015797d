//! Derives two productions side by side, shortest phrases first, until they spell the same.
//!
//! Tokens that match at either end are struck out, and a mismatch at either end is fatal. That
//! suits rules like `A: x A y`, where a search from the left learns too late of a wrong guess.
//!
//! It ignores the tokens that precedence forbids after a phrase, so a common phrase is only a
//! candidate. But it misses none: the lengths that it has passed are clear, and so is a pair for
//! which it runs out of forms.

mod job;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use onetree_runtime::TokenKind;

pub(super) use self::job::jobs;
use crate::grammar::filters::End;
use crate::grammar::refined::Instance;
use crate::grammar::refined::{Part, VariantId};
use crate::problem::Subject;
use crate::problem::candidates::Target;
use crate::tuning::cost;
use crate::util::collections::Interner;
use crate::util::meter::{Exhausted, Meter};
use crate::util::rope::{Rope, Ropes};
use crate::witness::replay::Observer;

/// The length that a pair's common phrases must reach, or `None` if it has none.
fn search(
    subject: &Subject,
    target: Target,
    observer: &mut Observer,
    meter: &mut Meter,
) -> Option<usize> {
    let least = meter.share(meter.left() / 2, |meter| {
        Matching::new(subject, Order::Shortest).run(target, observer, meter)
    })?;
    if !observer.has_proven(target.pair) {
        Matching::new(subject, Order::Simplest).run(target, observer, meter)?;
    }
    Some(least)
}

/// Which attempt comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    Shortest,
    /// That with the least left to match. This reaches phrases of hundreds of tokens.
    Simplest,
}

/// Something that is left to derive. A part stands for its phrases that are not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Piece {
    Part(Part),
    /// The same dot in two splits of one production. The two must not fall together.
    Split,
}

type Form = Vec<Piece>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Attempt {
    rank: usize,
    /// No phrase that it leads to is shorter.
    length: usize,
    forms: u32,
    /// What is struck out at the left and at the right.
    struck: [Rope; 2],
    variant: VariantId,
}

struct Matching<'a> {
    subject: &'a Subject<'a>,
    order: Order,
    forms: Interner<[Form; 2]>,
    ropes: Ropes,
    queue: BinaryHeap<Reverse<Attempt>>,
}

fn at(form: &[Piece], end: End) -> Option<Piece> {
    match end {
        End::Left => form.first().copied(),
        End::Right => form.last().copied(),
    }
}

/// Puts other pieces in place of the one at an end.
fn replace(form: &mut Form, end: End, pieces: &[Piece]) {
    let place = if end == End::Left { 0 } else { form.len() - 1 };
    form.splice(place..=place, pieces.iter().copied());
}

impl<'a> Matching<'a> {
    fn new(subject: &'a Subject, order: Order) -> Self {
        Self {
            subject,
            order,
            forms: Interner::default(),
            ropes: Ropes::default(),
            queue: BinaryHeap::new(),
        }
    }

    /// The length at which it first found a common phrase or had to stop, if it did either.
    fn run(mut self, target: Target, observer: &mut Observer, meter: &mut Meter) -> Option<usize> {
        if target.instances.iter().try_for_each(|&instance| self.start(instance, meter)).is_err() {
            return Some(0);
        }
        let mut shortest = None;
        let mut done = vec![];
        while let Some(Reverse(attempt)) = self.queue.pop() {
            done.resize(self.forms.len(), false);
            let is_solved = self.forms[attempt.forms][0].is_empty();
            let step = if is_solved {
                shortest = shortest.or(Some(attempt.length));
                self.replay(attempt, observer, meter)
            } else if std::mem::replace(&mut done[attempt.forms as usize], true) {
                meter.spend(1)
            } else {
                self.expand(attempt, meter)
            };
            if step.is_err() || (is_solved && observer.has_proven(target.pair)) {
                return shortest.or(Some(attempt.length));
            }
        }
        shortest
    }

    fn start(&mut self, instance: Instance, meter: &mut Meter) -> Result<(), Exhausted> {
        let productions = instance.map(|id| self.subject.refined.production(id));
        let origin = Attempt {
            rank: 0,
            length: 0,
            forms: 0,
            struck: [Rope::EMPTY; 2],
            variant: productions[0].lhs,
        };
        let splits = if instance[0] == instance[1] {
            (1..productions[0].rhs.len()).map(Some).collect()
        } else {
            vec![None]
        };
        for split in splits {
            let [ones, others] =
                productions.map(|production| self.without_empties(&production.rhs, split, meter));
            let (ones, others) = (ones?, others?);
            for one in &ones {
                for other in &others {
                    self.add([one.clone(), other.clone()], origin, meter)?;
                }
            }
        }
        Ok(())
    }

    /// Every way to leave out parts that can be empty.
    fn without_empties(
        &self,
        parts: &[Part],
        split: Option<usize>,
        meter: &mut Meter,
    ) -> Result<Vec<Form>, Exhausted> {
        let mut forms = vec![Form::new()];
        for (dot, &part) in parts.iter().enumerate() {
            meter.spend(forms.len() * (1 + cost::test(dot)))?;
            if split == Some(dot) {
                forms.iter_mut().for_each(|form| form.push(Piece::Split));
            }
            let variant = part.variant().map(|id| self.subject.refined.variant(id));
            let mut shorter = if variant.is_some_and(|variant| !variant.empty_before.is_clear()) {
                forms.clone()
            } else {
                vec![]
            };
            if variant.is_some_and(|variant| variant.first.is_clear()) {
                forms.clear();
            }
            forms.iter_mut().for_each(|form| form.push(Piece::Part(part)));
            forms.append(&mut shorter);
        }
        Ok(forms)
    }

    /// Strikes out what matches, and queues what is left if it can still match.
    fn add(
        &mut self,
        mut forms: [Form; 2],
        mut attempt: Attempt,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        meter.spend(cost::ALLOCATION + (forms[0].len() + forms[1].len()) / 2)?;
        for end in [End::Left, End::Right] {
            loop {
                match forms.each_ref().map(|form| at(form, end)) {
                    [None, None] => break,
                    [Some(Piece::Split), Some(Piece::Split)] | [None, _] | [_, None] => {
                        return Ok(());
                    }
                    [Some(Piece::Split), _] | [_, Some(Piece::Split)] => {
                        forms
                            .iter_mut()
                            .for_each(|form| form.retain(|&piece| piece != Piece::Split));
                    }
                    [
                        Some(Piece::Part(Part::Token(one))),
                        Some(Piece::Part(Part::Token(other))),
                    ] if one == other => {
                        forms.iter_mut().for_each(|form| replace(form, end, &[]));
                        self.strike(&mut attempt, end, one);
                    }
                    [Some(Piece::Part(one)), Some(Piece::Part(other))]
                        if self.subject.filters.can_agree_at(end, one, other) =>
                    {
                        break;
                    }
                    _ => return Ok(()),
                }
            }
        }
        let least = |piece: &Piece| match *piece {
            Piece::Part(part) => self.subject.shortest.at_least(part).max(1),
            Piece::Split => 0,
        };
        let [one, other] = forms.each_ref().map(|form| form.iter().map(least).sum::<usize>());
        attempt.length =
            one.max(other) + attempt.struck.iter().map(|rope| rope.len() as usize).sum::<usize>();
        attempt.rank = if self.order == Order::Shortest { attempt.length } else { one + other };
        attempt.forms = self.forms.intern(forms);
        self.queue.push(Reverse(attempt));
        Ok(())
    }

    fn strike(&mut self, attempt: &mut Attempt, end: End, token: TokenKind) {
        let ([left, right], token) = (&mut attempt.struck, Rope::token(token));
        match end {
            End::Left => *left = self.ropes.join(*left, token),
            End::Right => *right = self.ropes.join(token, *right),
        }
    }

    /// Expands the variant at an end that leaves the fewest choices.
    fn expand(&mut self, attempt: Attempt, meter: &mut Meter) -> Result<(), Exhausted> {
        let forms = self.forms[attempt.forms].clone();
        let mut options = vec![];
        for (end, side) in [(End::Left, 0), (End::Left, 1), (End::Right, 0), (End::Right, 1)] {
            let pieces = [side, 1 - side].map(|side| at(&forms[side], end));
            if let [Some(Piece::Part(Part::Variant(id))), Some(Piece::Part(rival))] = pieces {
                let productions = &self.subject.refined.variant(id).productions;
                meter.spend(1 + cost::test(productions.len()))?;
                let fitting: Vec<_> = productions
                    .iter()
                    .filter(|&&id| self.subject.filters.can_face(end, id, rival))
                    .collect();
                // Among equals, the side that lags gets to catch up.
                options.push(((fitting.len(), forms[side].len()), fitting, end, side));
            }
        }
        let Some((_, fitting, end, side)) = options.into_iter().min_by_key(|option| option.0)
        else {
            return Ok(());
        };
        for &production in fitting {
            let bodies = self.without_empties(
                &self.subject.refined.production(production).rhs,
                None,
                meter,
            )?;
            for body in bodies.iter().filter(|body| !body.is_empty()) {
                let mut forms = forms.clone();
                replace(&mut forms[side], end, body);
                self.add(forms, attempt, meter)?;
            }
        }
        Ok(())
    }

    fn replay(
        &self,
        attempt: Attempt,
        observer: &mut Observer,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut phrase = vec![];
        if attempt.struck.iter().try_for_each(|&rope| self.ropes.spell(rope, &mut phrase)).is_some()
        {
            for sentence in self.subject.shortest.sentences(attempt.variant, &phrase, None) {
                observer.observe(&sentence, meter)?;
            }
        }
        meter.spend(1)
    }
}
