//! Tries a plan on a copy of the grammar: it may choose among readings that raised an alarm, and
//! may change nothing else.
//!
//! A trial replays every witness, and sentences that need the moves which the plan takes away. So
//! it is a search for harm, and no proof that there is none.

use std::fmt;

use hashbrown::HashSet;

use super::Patient;
use super::draft::{Draft, Loss, Survivors};
use super::plan::Plan;
use crate::Sentence;
use crate::audit::lost::probes;
use crate::tuning::fixes::PROBES;
use crate::util::meter::{Exhausted, Meter};

/// A plan at work.
pub(super) struct Trial {
    pub(super) draft: Draft,
    losses: HashSet<Loss>,
    /// What is left of the witness of each site.
    pub(super) survivors: Vec<Option<Survivors>>,
}

impl Trial {
    pub(super) fn new(
        patient: Patient,
        plan: &Plan,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        let Some(mut draft) = Draft::new(patient.tables(), plan, meter)? else { return Ok(None) };
        let mut survivors = Vec::new();
        for site in patient.sites {
            let replayed = site.witness().map(|witness| draft.survivors(&witness.sentence, meter));
            survivors.push(replayed.transpose()?.flatten());
        }
        Ok(Some(Self { losses: draft.losses(), draft, survivors }))
    }

    /// The moves that its tables lack, and those of an earlier trial have.
    pub(super) fn new_losses<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = Loss> {
        self.losses.difference(&earlier.losses).copied()
    }

    /// Whether it does no harm that can be found, beside the trial of the plan that it adds to.
    /// It may take away only the moves that are `meant`.
    pub(super) fn is_harmless(
        &mut self,
        earlier: &mut Self,
        meant: impl Fn(Loss) -> bool,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let mut witnesses = self.survivors.iter().zip(&earlier.survivors);
        if !self.new_losses(earlier).all(meant)
            || !witnesses.all(|(now, before)| only_chooses(now.as_ref(), before.as_ref()))
        {
            return Ok(false);
        }
        let draft = &self.draft;
        let is_new = |gone: &_| draft.loss(gone).is_some_and(|it| !earlier.losses.contains(&it));
        let sentences = probes((&draft.grammar, &draft.automaton), is_new, PROBES, meter)?;
        let mut sentences: Vec<_> = sentences.iter().filter_map(|it| draft.export(it)).collect();
        sentences.sort_by_key(|sentence| sentence.tokens.len());
        for sentence in &sentences {
            let before = earlier.draft.survivors(sentence, meter)?;
            if !only_chooses(self.draft.survivors(sentence, meter)?.as_ref(), before.as_ref()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// How many phrases raise an alarm, in the witnesses and in some more sentences.
    pub(super) fn alarms(
        &mut self,
        more: &[Sentence],
        meter: &mut Meter,
    ) -> Result<usize, Exhausted> {
        let mut count = self.survivors.iter().flatten().map(Survivors::alarms).sum();
        for sentence in more {
            count += self.draft.survivors(sentence, meter)?.map_or(0, |it| it.alarms());
        }
        Ok(count)
    }
}

fn only_chooses(now: Option<&Survivors>, before: Option<&Survivors>) -> bool {
    match (now, before) {
        (Some(now), Some(before)) => now.refine(before),
        _ => now.is_some() == before.is_some(),
    }
}

impl fmt::Debug for Trial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Trial").finish_non_exhaustive()
    }
}
