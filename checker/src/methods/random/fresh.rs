//! Seeded random phrases of the open sites' productions, in short and in random surroundings.

use fastrand::Rng;
use onetree_runtime::TokenKind;

use super::pick;
use crate::Sentence;
use crate::grammar::refined::{Part, Production, VariantId};
use crate::problem::Subject;
use crate::problem::candidates::Target;
use crate::tuning::cost;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::Observer;

pub(crate) fn search(
    subject: &Subject,
    targets: &[Target],
    seed: u64,
    observer: &mut Observer,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let mut generator = Generator::new(subject, seed);
    let mut targets = targets.to_vec();
    while !targets.is_empty() {
        let (index, production) = pick(subject, &targets, &mut generator.random);
        let pair = targets[index].pair;
        // A masked witness may need no more than other surroundings.
        let phrase = match observer.best(pair).filter(|_| generator.random.bool()) {
            Some(masked) => {
                Some(masked.witness.sentence.tokens[masked.witness.stretch.clone()].to_vec())
            }
            None => generator.phrase(&production.rhs, meter)?,
        };
        if let Some(phrase) = phrase
            && let Some(sentence) = generator.surround(production.lhs, phrase, meter)?
        {
            observer.observe(&sentence, meter)?;
        }
        if observer.has_proven(pair) {
            targets.swap_remove(index);
        }
    }
    Ok(())
}

/// It does not heed the tokens that precedence forbids after a phrase: the replay does.
pub(super) struct Generator<'a> {
    subject: &'a Subject<'a>,
    uses: Vec<Vec<usize>>,
    random: Rng,
}

impl<'a> Generator<'a> {
    pub(super) fn new(subject: &'a Subject, seed: u64) -> Self {
        Self { subject, uses: subject.refined.uses(), random: Rng::with_seed(seed) }
    }

    /// A phrase that is a random few tokens longer than the shortest.
    fn phrase(
        &mut self,
        parts: &[Part],
        meter: &mut Meter,
    ) -> Result<Option<Vec<TokenKind>>, Exhausted> {
        let Subject { refined, shortest, .. } = self.subject;
        let scale = 2 << self.random.u32(..4);
        let mut spare = self.random.u32(..scale);
        let mut parts = parts.to_vec();
        // Unit rules and empty rules take expansions without taking tokens.
        for _ in 0..8 * (1 + spare) {
            meter.spend(cost::LOOKUP + cost::test(parts.len()))?;
            let open =
                || (0..parts.len()).filter(|&position| matches!(parts[position], Part::Variant(_)));
            let Some(position) = open().nth(self.random.usize(..open().count().max(1))) else {
                break;
            };
            let Part::Variant(variant) = parts[position] else { break };
            let allowed = shortest.len(parts[position]).saturating_add(spare);
            let productions = refined.productions_of(variant);
            let fitting: Vec<_> = productions
                .filter(|production| shortest.total_len(&production.rhs) <= allowed)
                .collect();
            meter.spend(cost::copy(fitting.len()))?;
            if let Some(production) = self.random.choice(fitting) {
                spare = allowed - shortest.total_len(&production.rhs);
                parts.splice(position..=position, production.rhs.iter().copied());
            }
        }
        Ok(shortest.phrase(&parts, None))
    }

    /// A sentence around a phrase: a few random parents, and then a shortest way to the top.
    pub(super) fn surround(
        &mut self,
        mut variant: VariantId,
        mut phrase: Vec<TokenKind>,
        meter: &mut Meter,
    ) -> Result<Option<Sentence>, Exhausted> {
        let Subject { refined, shortest, .. } = self.subject;
        while self.random.u32(..5) < 2
            && let Some(&user) = self.random.choice(&self.uses[variant.index()])
        {
            let Production { lhs, rhs, .. } = &refined.productions[user];
            let places: Vec<_> =
                (0..rhs.len()).filter(|&place| rhs[place] == Part::Variant(variant)).collect();
            let Some(place) = self.random.choice(places) else { break };
            let sides =
                [self.phrase(&rhs[..place], meter)?, self.phrase(&rhs[place + 1..], meter)?];
            let [Some(left), Some(right)] = sides else { break };
            (variant, phrase) = (*lhs, [left, phrase, right].concat());
        }
        meter.spend(cost::SENTENCE + phrase.len())?;
        let choice = self.random.usize(..4);
        Ok(shortest.sentences(variant, &phrase, None).take(1 + choice).last())
    }
}
