//! Chooses the moves that give a list of tokens, through the lexer's start states.

use std::collections::HashMap;
use std::ops::Range;

use onetree_runtime::TokenKind;
use onetree_runtime::scan::Switch;

use super::moves::Moves;

/// How many stacks of start states are kept after each token, and so how many routes are offered.
const BEAM: usize = 4;
/// How many stacks are tried on the way to one token.
const DETOURS: usize = 64;

/// The start states above `INITIAL`.
type Stack = Vec<u32>;

/// What a leg must come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Goal {
    Token(TokenKind),
    /// A start state that gives this at the end of the text.
    End(Option<TokenKind>),
}

/// Some moves that give no token, and then the goal.
#[derive(Debug)]
struct Leg {
    moves: Vec<usize>,
    stack: Stack,
}

/// A route so far.
#[derive(Clone, Copy)]
struct Link {
    before: Option<usize>,
    /// Its last leg, in [`Router::legs`].
    leg: usize,
    length: usize,
}

#[derive(Debug, Default)]
pub(super) struct Router {
    legs: Vec<Leg>,
    known: HashMap<(Stack, Goal), Range<usize>>,
}

impl Router {
    /// Some lists of moves that may give the tokens, the shortest first.
    pub(super) fn routes(&mut self, moves: &Moves, tokens: &[TokenKind]) -> Vec<Vec<usize>> {
        let mut routes = self.through(moves, tokens, None);
        if let Some((&last, others)) = tokens.split_last()
            && moves.tables.modes.iter().any(|mode| mode.at_end == Some(last))
        {
            routes.extend(self.through(moves, others, Some(last)));
        }
        routes
    }

    fn through(
        &mut self,
        moves: &Moves,
        tokens: &[TokenKind],
        at_end: Option<TokenKind>,
    ) -> Vec<Vec<usize>> {
        let mut links: Vec<Link> = Vec::new();
        let mut beam = vec![None];
        for goal in tokens.iter().map(|&kind| Goal::Token(kind)).chain([Goal::End(at_end)]) {
            let mut next = Vec::new();
            for before in beam {
                let last = before.map(|index: usize| links[index]);
                let stack = last.map_or(Vec::new(), |link| self.legs[link.leg].stack.clone());
                for leg in self.legs_to(moves, stack, goal) {
                    let texts = self.legs[leg].moves.iter().map(|&it| moves.all[it].text.len());
                    let length = last.map_or(0, |link| link.length) + texts.sum::<usize>();
                    next.push(Link { before, leg, length });
                }
            }
            next.sort_by_key(|link| link.length);
            let first = links.len();
            for link in next {
                let is_same = |it: &Link| self.legs[it.leg].stack == self.legs[link.leg].stack;
                if links.len() < first + BEAM && !links[first..].iter().any(is_same) {
                    links.push(link);
                }
            }
            beam = (first..links.len()).map(Some).collect();
        }
        let route = |last: Option<usize>| {
            let chain = std::iter::successors(last, |&index| links[index].before);
            let backwards = chain.flat_map(|index| self.legs[links[index].leg].moves.iter().rev());
            backwards.copied().collect::<Vec<_>>().into_iter().rev().collect()
        };
        beam.into_iter().map(route).collect()
    }

    fn legs_to(&mut self, moves: &Moves, stack: Stack, goal: Goal) -> Range<usize> {
        let legs = self.known.entry((stack, goal)).or_insert_with_key(|(stack, _)| {
            let first = self.legs.len();
            self.legs.extend(nearest(moves, stack, goal));
            first..self.legs.len()
        });
        legs.clone()
    }
}

/// The legs to a goal that need the fewest moves.
fn nearest(moves: &Moves, stack: &Stack, goal: Goal) -> Vec<Leg> {
    let mut detours = vec![Leg { moves: Vec::new(), stack: stack.clone() }];
    let mut found: Vec<Leg> = Vec::new();
    let mut index = 0;
    while let Some(detour) = detours.get(index) {
        let mode = detour.stack.last().copied().unwrap_or(0);
        let onward = |token| moves.giving(mode, token).iter().map(|&it| detour.then(moves, it));
        match goal {
            _ if found.first().is_some_and(|leg| leg.moves.len() <= detour.moves.len()) => break,
            Goal::Token(kind) => found.extend(onward(Some(kind))),
            // A detour may close what is open, but not open a comment.
            Goal::End(_) if index > 0 && mode != 0 => {}
            Goal::End(token) if moves.tables.modes[mode as usize].at_end == token => {
                return vec![detours.swap_remove(index)];
            }
            Goal::End(_) => {}
        }
        for leg in onward(None).collect::<Vec<_>>() {
            if detours.len() < DETOURS && detours.iter().all(|other| other.stack != leg.stack) {
                detours.push(leg);
            }
        }
        index += 1;
    }
    found
}

impl Leg {
    fn then(&self, moves: &Moves, next: usize) -> Self {
        let mut stack = self.stack.clone();
        for switch in moves.tables.switches(moves.all[next].rule) {
            match switch {
                Switch::Pop | Switch::Begin(_) => drop(stack.pop()),
                Switch::Replace(_) => stack.clear(),
                _ => {}
            }
            stack.extend(switch.entered());
        }
        if stack == [0] {
            stack.clear();
        }
        Self { moves: [&self.moves[..], &[next]].concat(), stack }
    }
}
