//! Moore's algorithm, which tells which states of an automaton act alike.

use std::hash::Hash;

use super::collections::Interner;
use super::meter::{Exhausted, Meter};

/// The coarsest classes of states such that two of a class have equal outlines, and their targets,
/// taken in order, are of the same classes. The automaton need not be deterministic.
///
/// Classes are numbered in the order of their first states. Each pass costs `steps`.
pub(crate) fn coarsest<Outline: Hash + Eq, Targets: Iterator<Item = u32>>(
    outlines: impl Iterator<Item = Outline>,
    targets: impl Fn(usize) -> Targets,
    steps: usize,
    meter: &mut Meter,
) -> Result<Vec<u32>, Exhausted> {
    let mut distinct = Interner::default();
    let mut classes: Vec<u32> = outlines.map(|outline| distinct.intern(outline)).collect();
    let (mut count, mut signature) = (distinct.len(), vec![]);
    loop {
        meter.spend(steps)?;
        let mut signatures = Interner::default();
        let refine = |(state, &class): (usize, &u32)| {
            signature.clear();
            signature.push(class);
            signature.extend(targets(state).map(|target| classes[target as usize]));
            signatures.find(&signature).unwrap_or_else(|| signatures.intern(signature.clone()))
        };
        classes = classes.iter().enumerate().map(refine).collect();
        debug_assert!(signatures.len() >= count, "a pass only splits classes");
        if std::mem::replace(&mut count, signatures.len()) == count {
            return Ok(classes);
        }
    }
}

/// The first state of each class, in the order of the classes.
pub(crate) fn representatives<T>(states: Vec<T>, classes: &[u32]) -> Vec<T> {
    let mut firsts = vec![];
    for (state, &class) in states.into_iter().zip(classes) {
        if class as usize == firsts.len() {
            firsts.push(state);
        }
    }
    firsts
}
