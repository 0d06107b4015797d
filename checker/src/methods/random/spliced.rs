//! Splices parts of the known witnesses into new phrases of the open sites' productions.
//!
//! A long witness often repeats the trick of a short one. Where `f<a<b> % c<d>` has two readings,
//! so has a chain of two such phrases, but that is too long for a search from scratch.

use fastrand::Rng;
use hashbrown::{HashMap, HashSet};
use onetree_runtime::{NonterminalId, RuleId, Symbol, TokenKind};

use super::pick;
use crate::grammar::refined::{Part, Production};
use crate::problem::Subject;
use crate::problem::candidates::Target;
use crate::tuning::cost;
use crate::tuning::random::{DEEPEST, LONGEST_PHRASE};
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::{Observer, Sightings};
use crate::{ReadingNode, Witness};

pub(crate) fn search(
    subject: &Subject,
    known: &Sightings,
    targets: &[Target],
    seed: u64,
    observer: &mut Observer,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let mut stock = Stock::default();
    known.values().try_for_each(|sighting| stock.add(&sighting.witness, meter))?;
    let mut splicer = Splicer { subject, stock, random: Rng::with_seed(seed) };
    let mut targets = targets.to_vec();
    while !targets.is_empty() && !known.is_empty() {
        let (index, production) = pick(subject, &targets, &mut splicer.random);
        let pair = targets[index].pair;
        let mut phrase = vec![];
        let made = match splicer.random.u32(..4) {
            0 => splicer.graft(production.rule, &mut phrase),
            _ => splicer.assemble(production, DEEPEST, &mut phrase),
        };
        meter.spend(2 * cost::SENTENCE + phrase.len())?;
        if made.is_some()
            && phrase.len() <= LONGEST_PHRASE
            && let Some(sentence) = subject.shortest.sentences(production.lhs, &phrase, None).next()
        {
            observer.observe(&sentence, meter)?;
        }
        if observer.has_proven(pair) {
            targets.swap_remove(index);
        }
    }
    Ok(())
}

/// A subtree of one reading of a witness that the other reading lacks.
#[derive(Clone, Copy)]
struct Cutting<'a> {
    sentence: &'a [TokenKind],
    /// In pre-order.
    nodes: &'a [ReadingNode],
}

impl<'a> Cutting<'a> {
    fn tokens(self) -> &'a [TokenKind] {
        &self.sentence[self.nodes[0].tokens.clone()]
    }
}

/// The cuttings, by their top node.
#[derive(Default)]
struct Stock<'a> {
    by_nonterminal: HashMap<NonterminalId, Vec<Cutting<'a>>>,
    by_rule: HashMap<RuleId, Vec<Cutting<'a>>>,
    seen: HashSet<(RuleId, &'a [TokenKind])>,
}

impl<'a> Stock<'a> {
    fn add(&mut self, witness: &'a Witness, meter: &mut Meter) -> Result<(), Exhausted> {
        let [one, other] = &witness.readings;
        for (own, rival) in [(one, other), (other, one)] {
            meter.spend(cost::LOOKUP * own.nodes.len())?;
            let is_shared = rival.shares();
            for (index, node) in own.nodes.iter().enumerate() {
                if let (Symbol::Nonterminal(nonterminal), Some(rule)) = (node.symbol, node.rule)
                    && node.tokens.len() <= LONGEST_PHRASE
                    && !is_shared(node)
                    && self.seen.insert((rule, &witness.sentence.tokens[node.tokens.clone()]))
                {
                    let nodes = own.subtree(index);
                    meter.spend(cost::scan(nodes.len()))?;
                    let cutting = Cutting { sentence: &witness.sentence.tokens, nodes };
                    self.by_nonterminal.entry(nonterminal).or_default().push(cutting);
                    self.by_rule.entry(rule).or_default().push(cutting);
                }
            }
        }
        Ok(())
    }
}

struct Splicer<'a> {
    subject: &'a Subject<'a>,
    stock: Stock<'a>,
    random: Rng,
}

impl<'a> Splicer<'a> {
    fn cutting_of(&mut self, nonterminal: NonterminalId) -> Option<&'a [TokenKind]> {
        Some(self.random.choice(self.stock.by_nonterminal.get(&nonterminal)?)?.tokens())
    }

    /// A phrase of a production. Each child is a cutting, is assembled in turn, or is shortest.
    fn assemble(
        &mut self,
        production: &Production,
        depth: u32,
        phrase: &mut Vec<TokenKind>,
    ) -> Option<()> {
        let Subject { refined, shortest, .. } = self.subject;
        for &part in &production.rhs {
            if phrase.len() > LONGEST_PHRASE {
                return None;
            }
            if let Part::Variant(id) = part {
                let (variant, choice) = (refined.variant(id), self.random.u32(..10));
                if choice < 5
                    && let Some(cutting) = self.cutting_of(variant.nonterminal)
                {
                    phrase.extend(cutting);
                    continue;
                }
                if choice < 7 && depth > 0 {
                    let inner = refined.production(*self.random.choice(&variant.productions)?);
                    self.assemble(inner, depth - 1, phrase)?;
                    continue;
                }
            }
            phrase.extend(shortest.phrase(&[part], None)?);
        }
        Some(())
    }

    /// A cutting of a rule, with another in place of one of its subtrees.
    fn graft(&mut self, rule: RuleId, phrase: &mut Vec<TokenKind>) -> Option<()> {
        let Cutting { sentence, nodes } = *self.random.choice(self.stock.by_rule.get(&rule)?)?;
        let node = self.random.choice(&nodes[1..])?;
        let Symbol::Nonterminal(nonterminal) = node.symbol else { return None };
        phrase.extend(&sentence[nodes[0].tokens.start..node.tokens.start]);
        phrase.extend(self.cutting_of(nonterminal)?);
        phrase.extend(&sentence[node.tokens.end..nodes[0].tokens.end]);
        Some(())
    }
}
