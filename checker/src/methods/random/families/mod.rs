//! Finds sites in families, by varying the witnesses that are known.
//!
//! A long witness mostly repeats the trick of a short one, with other operators or in another
//! place. Where `f<a<b> % c<d>` has two readings, so has the same with `*`, and so has a chain of
//! two such phrases, but those are too long for a search from scratch. Each new witness is varied
//! in its turn.

mod embedding;
mod stock;
mod variation;

use fastrand::Rng;
use hashbrown::HashSet;
use onetree_runtime::TokenKind;

use self::embedding::Embeddings;
use self::stock::Stock;
use self::variation::Variation;
use crate::grammar::refined::VariantId;
use crate::problem::{Round, Subject};
use crate::tuning::cost;
use crate::tuning::random::{LONGEST_PHRASE, MOST_REMEMBERED};
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::Observer;

/// It lasts from round to round.
pub(super) struct Families {
    stock: Stock,
    embeddings: Embeddings,
    /// The phrases that have been replayed.
    tried: HashSet<(VariantId, Vec<TokenKind>)>,
    random: Rng,
}

impl Families {
    pub(super) fn new(subject: &Subject) -> Self {
        Self {
            stock: Stock::default(),
            embeddings: Embeddings::new(subject),
            tried: HashSet::new(),
            random: Rng::with_seed(0),
        }
    }

    pub(super) fn search(
        &mut self,
        round: &Round,
        observer: &mut Observer,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Self { stock, embeddings, tried, random } = self;
        let subject = round.subject;
        stock.take_in(round.sightings, meter)?;
        let mut targets = round.unproven.clone();
        while !targets.is_empty() && !stock.is_empty() {
            let index = random.usize(..targets.len());
            let (pair, instances) = (targets[index].pair, targets[index].instances);
            let mut instance = instances[random.usize(..instances.len())];
            random.shuffle(&mut instance);
            let [own, rival] = instance.map(|id| subject.refined.production(id));
            let (phrase, steps) = Variation::new(subject, stock, embeddings, random).of(own, rival);
            meter.spend(cost::SENTENCE + steps)?;
            if tried.len() == MOST_REMEMBERED {
                tried.clear();
            }
            let known = observer.found.len();
            if let Some(phrase) = phrase.filter(|phrase| phrase.len() <= LONGEST_PHRASE)
                && tried.insert((own.lhs, phrase.clone()))
                && let Some(sentence) = subject.shortest.sentences(own.lhs, &phrase, None).next()
            {
                observer.observe(&sentence, meter)?;
            }
            if observer.found.len() > known {
                stock.take_in(&observer.found, meter)?;
            }
            if observer.has_proven(pair) {
                targets.swap_remove(index);
            }
        }
        Ok(())
    }
}
