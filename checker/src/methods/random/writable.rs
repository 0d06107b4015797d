//! Trades a witness that has no text for one that has.
//!
//! The trade keeps the site's status, so no verdict depends on the lexer.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use onetree_runtime::{Symbol, TokenKind};

use super::fresh::Generator;
use super::renaming;
use crate::grammar::refined::Part;
use crate::problem::Subject;
use crate::tuning::cost;
use crate::tuning::random::SURROUNDINGS_A_PHRASE;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::{Observer, Sightings};
use crate::witness::shortest::Shortest;
use crate::{Lexicon, Method, RulePair, Sentence, Witness};

/// How far some tokens are from having a text: zero if they have one, else one more than the
/// number of tokens that the lexer never gives.
type Distance = usize;

struct Trader<'a> {
    /// Without the productions that have a token which the lexer never gives.
    subject: &'a Subject<'a>,
    lexicon: &'a dyn Lexicon,
    /// The tokens that the lexer gives, with those first that have stood in for another.
    stand_ins: Vec<TokenKind>,
    observer: Observer<'a>,
    sightings: &'a mut Sightings,
    /// The sites whose witness has no text.
    wanting: BTreeMap<RulePair, Distance>,
}

pub(crate) fn prefer(
    subject: Subject,
    lexicon: &dyn Lexicon,
    sightings: &mut Sightings,
    meter: &mut Meter,
) {
    let _ =
        meter.share(meter.left() / 3, |meter| renaming::apply(&subject, lexicon, sightings, meter));
    let distances = sightings
        .iter()
        .map(|(&pair, sighting)| (pair, distance(lexicon, &sighting.witness.sentence.tokens)));
    let wanting: BTreeMap<_, _> = distances.filter(|&(_, distance)| distance > 0).collect();
    if wanting.is_empty() {
        return;
    }
    let refined = &subject.refined.with_only(|token| lexicon.can_give(token));
    let shortest = meter.share(meter.left() / 2, |meter| Shortest::new(refined, meter));
    let subject = &Subject { refined, shortest, ..subject };
    let tokens = (0..refined.token_count).map(TokenKind::new);
    let stand_ins = tokens.filter(|&it| subject.grammar.is_input_token(it) && lexicon.can_give(it));
    let none = Sightings::new();
    let observer = Observer::new(subject.grammar, &subject.tables, Method::Random, &none);
    let pairs: Vec<_> = wanting.keys().copied().collect();
    let mut trader =
        Trader { subject, lexicon, stand_ins: stand_ins.collect(), observer, sightings, wanting };
    let mut generator = Generator::new(subject, 0);
    for (done, &pair) in pairs.iter().enumerate() {
        // Most sites need far less than an equal share, and the first teach the stand-ins.
        let share = meter.left() / (pairs.len() - done).isqrt() as u64;
        let _ = meter.share(share, |meter| trader.mend(pair, &mut generator, meter));
    }
}

fn distance(lexicon: &dyn Lexicon, tokens: &[TokenKind]) -> Distance {
    match tokens.iter().filter(|&&token| !lexicon.can_give(token)).count() {
        0 if lexicon.can_write(tokens) => 0,
        never_given => 1 + never_given,
    }
}

impl Trader<'_> {
    fn mend(
        &mut self,
        pair: RulePair,
        generator: &mut Generator,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        while self.wanting.contains_key(&pair) {
            let witness = &self.sightings[&pair].witness.clone();
            if !(self.rebuild(pair, witness, meter)?
                || self.substitute(pair, witness, meter)?
                || self.surround(pair, witness, generator, meter)?)
            {
                break;
            }
        }
        Ok(())
    }

    /// Tries other shortest surroundings, and other shortest phrases inside the readings.
    fn rebuild(
        &mut self,
        pair: RulePair,
        witness: &Witness,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let subject = self.subject;
        let Subject { grammar, refined, shortest, .. } = subject;
        let phrase = &witness.sentence.tokens[witness.stretch.clone()];
        for variant in subject.variants_of(grammar.rule(pair.rules()[0]).lhs) {
            let own = refined.productions_of(variant).filter(|it| pair.rules().contains(&it.rule));
            let fresh = own.filter_map(|production| shortest.phrase(&production.rhs, None));
            for phrase in [phrase.to_vec()].into_iter().chain(fresh) {
                for sentence in shortest.sentences(variant, &phrase, None) {
                    if self.offer(pair, &sentence, meter)? {
                        return Ok(true);
                    }
                }
            }
        }
        let mut tried = HashSet::new();
        for node in witness.readings.iter().flat_map(|reading| &reading.nodes[1..]) {
            let Symbol::Nonterminal(id) = node.symbol else { continue };
            meter.spend(cost::scan(refined.variants.len()))?;
            for production in subject.variants_of(id).flat_map(|it| refined.productions_of(it)) {
                meter.spend(cost::ALLOCATION)?;
                let is_smaller = |part: &Part| part.variant() != Some(production.lhs);
                let phrase = shortest.phrase(&production.rhs, None);
                let Some(phrase) = phrase.filter(|_| production.rhs.iter().all(is_smaller)) else {
                    continue;
                };
                let sentence = replaced(&witness.sentence, node.tokens.clone(), &phrase);
                if tried.insert(sentence.tokens.clone()) && self.offer(pair, &sentence, meter)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Tries each token that the lexer gives in place of one that it does not.
    fn substitute(
        &mut self,
        pair: RulePair,
        witness: &Witness,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let tokens = &witness.sentence.tokens;
        let Some(at) = tokens.iter().position(|&token| !self.lexicon.can_give(token)) else {
            return Ok(false);
        };
        for index in 0..self.stand_ins.len() {
            let sentence = replaced(&witness.sentence, at..at + 1, &[self.stand_ins[index]]);
            if self.offer(pair, &sentence, meter)? {
                self.stand_ins[..=index].rotate_right(1);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries random surroundings, which may put the lexer in another start state.
    fn surround(
        &mut self,
        pair: RulePair,
        witness: &Witness,
        generator: &mut Generator,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let subject = self.subject;
        let phrase = &witness.sentence.tokens[witness.stretch.clone()];
        let variants: Vec<_> =
            subject.variants_of(subject.grammar.rule(pair.rules()[0]).lhs).collect();
        for &variant in variants.iter().cycle().take(SURROUNDINGS_A_PHRASE) {
            if let Some(sentence) = generator.surround(variant, phrase.to_vec(), meter)?
                && self.offer(pair, &sentence, meter)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives a sentence to each site that it shows, and for which it is nearer to a text. Says
    /// whether `pair` is one of them.
    fn offer(
        &mut self,
        pair: RulePair,
        sentence: &Sentence,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        meter.spend(cost::test(sentence.tokens.len()))?;
        let never_given = sentence.tokens.iter().filter(|&&it| !self.lexicon.can_give(it)).count();
        if never_given > 0 && 1 + never_given >= self.wanting[&pair] {
            return Ok(false);
        }
        self.observer.found.clear();
        self.observer.observe(sentence, meter)?;
        let shown = std::mem::take(&mut self.observer.found);
        if !shown.contains_key(&pair) {
            return Ok(false);
        }
        meter.spend(cost::SPELLING_A_TOKEN * sentence.tokens.len())?;
        let (distance, mut is_taken) = (distance(self.lexicon, &sentence.tokens), false);
        for (met, mut sighting) in shown {
            let is_nearer = self.wanting.get(&met).is_some_and(|&known| distance < known);
            let Some(known) = self.sightings.get_mut(&met).filter(|_| is_nearer) else { continue };
            if sighting.grade.status == known.grade.status {
                sighting.witness.found_by = known.witness.found_by;
                *known = sighting;
                is_taken |= met == pair;
                if distance == 0 {
                    self.wanting.remove(&met);
                } else {
                    self.wanting.insert(met, distance);
                }
            }
        }
        Ok(is_taken)
    }
}

fn replaced(sentence: &Sentence, range: Range<usize>, by: &[TokenKind]) -> Sentence {
    let Sentence { start, tokens } = sentence;
    Sentence { start: *start, tokens: [&tokens[..range.start], by, &tokens[range.end..]].concat() }
}
