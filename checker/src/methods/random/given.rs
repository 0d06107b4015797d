//! Makes witnesses of the phrases in an alarm log.
//!
//! A log holds a phrase, and not the input around it. Any surroundings will do in which the phrase
//! has the same readings and no higher `%dprec` hides them.

use super::fresh::Generator;
use crate::problem::Subject;
use crate::problem::ledger::Gains;
use crate::problem::shrink;
use crate::tuning::random::SURROUNDINGS_A_PHRASE;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::{Observer, Sightings};
use crate::{LoggedPhrase, Method, Status};

pub(crate) fn replay(subject: &Subject, phrases: &[LoggedPhrase], meter: &mut Meter) -> Gains {
    let mut gains = Gains::none(Method::Given);
    let mut phrases: Vec<_> = phrases.iter().collect();
    phrases.sort_by_key(|&phrase| (phrase.symbols.len(), phrase));
    phrases.dedup();
    let known = Sightings::new();
    let mut observer = Observer::new(subject.grammar, &subject.tables, Method::Given, &known);
    let _ = meter.share(meter.left() / 2, |meter| {
        phrases.into_iter().try_for_each(|phrase| observe(subject, phrase, &mut observer, meter))
    });
    gains.sightings = observer.found;
    shrink::all(subject, &mut gains.sightings, meter);
    gains
}

fn observe(
    subject: &Subject,
    logged: &LoggedPhrase,
    observer: &mut Observer,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let Some(phrase) = subject.spell(logged) else { return Ok(()) };
    for variant in subject.variants_of(logged.nonterminal) {
        for sentence in subject.shortest.sentences(variant, &phrase, None) {
            observer.observe(&sentence, meter)?;
        }
    }
    let is_masked = |observer: &Observer| {
        observer.found.iter().any(|(pair, sighting)| {
            sighting.grade.status == Status::Masked
                && subject.grammar.rule(pair.rules()[0]).lhs == logged.nonterminal
        })
    };
    if is_masked(observer) {
        let mut generator = Generator::new(subject, 0);
        for variant in subject.variants_of(logged.nonterminal).cycle().take(SURROUNDINGS_A_PHRASE) {
            if let Some(sentence) = generator.surround(variant, phrase.clone(), meter)? {
                observer.observe(&sentence, meter)?;
            }
        }
    }
    Ok(())
}
