//! Lists every phrase of the open sites' productions, one length after another.
//!
//! It ignores the tokens that precedence forbids after a phrase, so it lists too many: a common
//! phrase is only a candidate, but a length without one is clear.

use hashbrown::HashMap;
use onetree_runtime::TokenKind;

use crate::RulePair;
use crate::candidates::{Instance, Target};
use crate::collections::Worklist;
use crate::jobs::Subject;
use crate::meter::{Exhausted, Meter};
use crate::refined::{Part, ProductionId, VariantId};
use crate::replay::Observer;

/// Sorted.
type Phrases = Vec<Box<[TokenKind]>>;

/// How many common phrases of one length are replayed for one instance.
const TRIES: usize = 32;

/// Notes in `least_lengths` the lengths that it has cleared, also if the budget then runs out.
pub(crate) fn search(
    subject: &Subject,
    targets: &[Target],
    observer: &mut Observer,
    least_lengths: &mut Vec<(RulePair, usize)>,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let mut catalogue = Catalogue::new(subject, targets, meter)?;
    *least_lengths = targets.iter().map(|target| (target.pair, 0)).collect();
    for length in 0.. {
        if targets.iter().all(|target| observer.has_proven(target.pair)) {
            break;
        }
        catalogue.extend_to(length, meter)?;
        let mut listed = HashMap::new();
        for (target, (_, least)) in targets.iter().zip(least_lengths.iter_mut()) {
            let mut clear = *least == length;
            for &instance in target.instances {
                let common = catalogue.common(instance, length, &mut listed, meter)?;
                clear &= common.is_empty();
                let variant = subject.refined.production(instance[0]).lhs;
                for phrase in common.iter().take(TRIES) {
                    for sentence in subject.shortest.sentences(variant, phrase, None) {
                        if !observer.has_proven(target.pair) {
                            observer.observe(&sentence, meter)?;
                        }
                    }
                }
            }
            *least += usize::from(clear);
        }
    }
    Ok(())
}

struct Catalogue<'a> {
    subject: &'a Subject<'a>,
    uses: Vec<Vec<usize>>,
    /// For each variant, the fewest tokens that stand beside it in a phrase of an open site.
    margins: Vec<usize>,
    /// For each variant, its distinct phrases by length.
    phrases: Vec<Vec<Phrases>>,
}

impl<'a> Catalogue<'a> {
    fn new(subject: &'a Subject, targets: &[Target], meter: &mut Meter) -> Result<Self, Exhausted> {
        let refined = &subject.refined;
        let count = refined.variants.len();
        let mut catalogue = Self {
            subject,
            uses: refined.uses(),
            margins: vec![usize::MAX; count],
            phrases: vec![vec![]; count],
        };
        let mut stale = Worklist::empty(count);
        for &production in targets.iter().flat_map(|target| target.instances).flatten() {
            catalogue.pass_margin(production, 0, &mut stale, meter)?;
        }
        while let Some(variant) = stale.pop() {
            for &production in &refined.variants[variant].productions {
                catalogue.pass_margin(production, catalogue.margins[variant], &mut stale, meter)?;
            }
        }
        Ok(catalogue)
    }

    fn least(&self, parts: &[Part]) -> usize {
        parts
            .iter()
            .map(|&part| self.subject.shortest.at_least(part))
            .fold(0, usize::saturating_add)
    }

    fn pass_margin(
        &mut self,
        id: ProductionId,
        margin: usize,
        stale: &mut Worklist,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let production = self.subject.refined.production(id);
        meter.spend(1 + production.rhs.len())?;
        let whole = margin.saturating_add(self.least(&production.rhs));
        for child in production.children() {
            let margin = whole - self.least(&[Part::Variant(child)]);
            if margin < self.margins[child.index()] {
                self.margins[child.index()] = margin;
                stale.push(child.index());
            }
        }
        Ok(())
    }

    /// Lists the one more length of each variant that sites' phrases of this length can hold.
    fn extend_to(&mut self, length: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        let refined = &self.subject.refined;
        meter.spend(self.margins.len())?;
        let mut stale = Worklist::empty(self.margins.len());
        for variant in (0..self.margins.len()).filter(|&variant| self.margins[variant] <= length) {
            self.phrases[variant].push(vec![]);
            stale.push(variant);
        }
        while let Some(variant) = stale.pop() {
            let own = length - self.margins[variant];
            let mut phrases = vec![];
            for production in refined.productions_of(VariantId::new(variant)) {
                phrases.append(&mut self.spell(&production.rhs, own, meter)?);
            }
            phrases.sort_unstable();
            phrases.dedup();
            if phrases.len() > self.phrases[variant][own].len() {
                self.phrases[variant][own] = phrases;
                let users =
                    self.uses[variant].iter().map(|&user| refined.productions[user].lhs.index());
                stale.extend(users.filter(|&user| self.margins[user] <= length));
            }
        }
        Ok(())
    }

    /// The phrases of some parts that have a length, each as often as it has splits.
    fn spell(
        &self,
        parts: &[Part],
        length: usize,
        meter: &mut Meter,
    ) -> Result<Phrases, Exhausted> {
        meter.spend(1 + parts.len())?;
        let mut prefixes: Phrases = vec![Box::new([])];
        let mut needed = self.least(parts);
        for (position, &part) in parts.iter().enumerate() {
            needed -= self.least(&[part]);
            let token;
            let by_length = match part {
                Part::Variant(id) => &self.phrases[id.index()][..],
                Part::Token(kind) => {
                    token = [vec![], vec![Box::from([kind])]];
                    &token
                }
            };
            let mut longer = vec![];
            for prefix in &prefixes {
                let Some(room) = length.checked_sub(needed.saturating_add(prefix.len())) else {
                    continue;
                };
                let shortest = if position + 1 == parts.len() { room } else { 0 };
                for phrases in by_length.iter().take(room + 1).skip(shortest) {
                    meter.spend(1 + phrases.len() * (3 + length / 4))?;
                    longer
                        .extend(phrases.iter().map(|phrase| [&prefix[..], phrase].concat().into()));
                }
            }
            prefixes = longer;
        }
        prefixes.retain(|phrase| phrase.len() == length);
        prefixes.sort_unstable();
        Ok(prefixes)
    }

    fn common(
        &self,
        instance: Instance,
        length: usize,
        listed: &mut HashMap<ProductionId, Phrases>,
        meter: &mut Meter,
    ) -> Result<Phrases, Exhausted> {
        for id in instance {
            if !listed.contains_key(&id) {
                listed.insert(
                    id,
                    self.spell(&self.subject.refined.production(id).rhs, length, meter)?,
                );
            }
        }
        let [one, other] = instance.map(|id| &listed[&id]);
        let [few, many] = if one.len() <= other.len() { [one, other] } else { [other, one] };
        meter.spend(1 + 2 * few.len())?;
        let mut common: Phrases = if instance[0] == instance[1] {
            one.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0].clone()).collect()
        } else {
            few.iter().filter(|phrase| many.binary_search(phrase).is_ok()).cloned().collect()
        };
        common.dedup();
        Ok(common)
    }
}
