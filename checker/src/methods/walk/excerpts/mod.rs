//! The walk's search, on excerpts of the grammar that have a few tokens each.
//!
//! A long witness mostly joins two or three tricks that shorter ones show. The whole grammar has
//! too many ways on at each token for the walk to get that far. An excerpt has few: its tokens are
//! those of a site's rules, of some known tricks, and of a way to hide one rule's token in the other.

mod hiding;
mod tricks;

use fastrand::Rng;
use onetree_runtime::TokenKind;

use self::hiding::Hiding;
use self::tricks::Tricks;
use super::network::Network;
use super::search::WitnessWalk;
use crate::Method;
use crate::grammar::refined::{Alphabet, Excerpt, Instance, Part, Refined, Uses, VariantId};
use crate::problem::candidates::Target;
use crate::problem::ledger::Gains;
use crate::problem::{Job, Round, Subject};
use crate::tuning::cost;
use crate::tuning::excerpts::{
    DEEPEST, DRAWS_A_TRICK, MOST_DOUBLINGS, MOST_EXPANSIONS, MOST_HIDDEN, MOST_TRICKS,
    SHORTEST_TRIAL,
};
use crate::tuning::shares;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::Observer;

pub(super) struct Excerpts {
    /// Made on the first run, since most grammars are settled before it.
    indexes: Option<(Uses, Hiding)>,
    tricks: Tricks,
    trials: u64,
    random: Rng,
}

impl Excerpts {
    pub(super) fn new(subject: &Subject) -> Self {
        let tricks = Tricks::new(subject.refined.token_count);
        Self { indexes: None, tricks, trials: 0, random: Rng::with_seed(0) }
    }

    fn search(
        &mut self,
        round: &Round,
        observer: &mut Observer,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Self { indexes, tricks, trials, random } = self;
        let (subject, refined) = (round.subject, round.subject.refined);
        if round.sightings.is_empty() {
            return Ok(());
        }
        let (uses, hiding) = match indexes {
            Some(indexes) => indexes,
            none => none.insert((Uses::new(refined), Hiding::new(refined, meter)?)),
        };
        for sighting in round.sightings.values() {
            meter.spend(cost::TABLES + cost::LOOKUP * sighting.witness.readings[0].nodes.len())?;
            tricks.learn(&sighting.witness);
        }
        let mut targets = round.unproven.clone();
        while let Some(&Target { instances, .. }) = random.choice(&targets) {
            meter.spend(cost::ALLOCATION * refined.variants.len() + refined.productions.len())?;
            let mut instance = instances[random.usize(..instances.len())];
            random.shuffle(&mut instance);
            let mut alphabet = Alphabet::empty(refined, uses);
            let parts = parts_to_spell(subject, hiding, instance, random, meter)?;
            fill(&mut alphabet, subject, &parts, tricks, random);
            let root = refined.production(instance[0]).lhs;
            let excerpt = alphabet.excerpt(root);
            *trials += 1;
            let steps = SHORTEST_TRIAL << (trials.trailing_zeros() / 2).min(MOST_DOUBLINGS);
            let _ =
                meter.share(steps, |it| walk(subject, (&excerpt, root), &targets, observer, it));
            for shown in targets.extract_if(.., |target| observer.has_proven(target.pair)) {
                observer.best(shown.pair).into_iter().for_each(|it| tricks.learn(&it.witness));
            }
        }
        Ok(())
    }
}

/// The parts of a form of one production, and of the other with some of those tokens hidden in it.
fn parts_to_spell(
    subject: &Subject,
    hiding: &Hiding,
    [own, rival]: Instance,
    random: &mut Rng,
    meter: &mut Meter,
) -> Result<Vec<Part>, Exhausted> {
    let refined = subject.refined;
    let mut parts = refined.production(own).rhs.clone();
    for _ in 0..random.u32(..=MOST_EXPANSIONS) {
        expand_one(refined, &mut parts, random);
    }
    let mut tokens = Vec::from_iter(parts.iter().filter_map(|part| part.token()));
    if tokens.is_empty() || random.u32(..3) == 0 {
        tokens = subject.shortest.phrase(&parts, None).unwrap_or_default();
    }
    parts.extend(&refined.production(rival).rhs);
    for _ in 0..random.u32(1..=MOST_HIDDEN) {
        let Some(&token) = random.choice(&tokens) else { break };
        for id in hiding.way(subject, (rival, token), random, meter)? {
            parts.extend(&refined.production(id).rhs);
        }
    }
    // The shortest spelling of a bracket may not be the one that can be misread.
    for place in 0..parts.len() {
        if let Some(variant) = parts[place].variant()
            && let Some(&id) = random.choice(&refined.variant(variant).productions)
            && refined.production(id).children().next().is_none()
        {
            parts.extend(&refined.production(id).rhs);
        }
    }
    Ok(parts)
}

fn expand_one(refined: &Refined, parts: &mut Vec<Part>, random: &mut Rng) {
    let places = (0..parts.len()).filter_map(|place| Some((place, parts[place].variant()?)));
    if let Some((place, variant)) = random.choice(Vec::from_iter(places))
        && let Some(&id) = random.choice(&refined.variant(variant).productions)
    {
        parts.splice(place..=place, refined.production(id).rhs.iter().copied());
    }
}

/// Adds what some parts and a few tricks need. Each token more makes the walk several times as
/// long, so a phrase's tokens are added only if those so far spell no phrase of its kind.
fn fill(
    alphabet: &mut Alphabet,
    subject: &Subject,
    parts: &[Part],
    tricks: &Tricks,
    random: &mut Rng,
) {
    alphabet.add(parts.iter().filter_map(|part| part.token()));
    for _ in 0..random.u32(1..=MOST_TRICKS) {
        let drawn = (0..DRAWS_A_TRICK).filter_map(|_| tricks.any(random));
        let Some((core, fillers)) = drawn.min_by_key(|it| it.0.difference_count(alphabet.tokens()))
        else {
            break;
        };
        alphabet.add(core.ones().map(TokenKind::new));
        for (nonterminal, phrase) in fillers {
            if !subject.variants_of(*nonterminal).any(|it| alphabet.can_spell(Part::Variant(it))) {
                alphabet.add(phrase.iter().copied());
            }
        }
    }
    for &part in parts.iter().rev() {
        if !alphabet.can_spell(part) {
            alphabet.add(subject.shortest.phrase(&[part], None).unwrap_or_default());
        }
    }
}

/// Looks for all the targets at the root, with ever more of the stacks told apart.
fn walk(
    subject: &Subject,
    (excerpt, root): (&Excerpt, VariantId),
    targets: &[Target],
    observer: &mut Observer,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let inside = |target: &Target| {
        let is_at_root = |it: &&Instance| subject.refined.production(it[0]).lhs == root;
        let &[one, other] = target.instances.iter().find(is_at_root)?;
        Some((target.pair, [[excerpt.find(one)?, excerpt.find(other)?]]))
    };
    meter.spend(targets.iter().map(|target| 1 + cost::test(target.instances.len())).sum())?;
    let inside: Vec<_> = targets.iter().filter_map(inside).collect();
    let mut targets: Vec<_> =
        inside.iter().map(|(pair, instances)| Target { pair: *pair, instances }).collect();
    let network = Network::new(&excerpt.refined, &subject.shortest, meter)?;
    for depth in 1..=DEEPEST {
        let mut search = WitnessWalk::new(&excerpt.refined, &network, &targets, depth);
        search.run(&subject.shortest, observer, meter)?;
        targets.retain(|target| !observer.has_proven(target.pair));
    }
    Ok(())
}

impl Job for Excerpts {
    fn weight(&self) -> u64 {
        shares::EXCERPTS
    }

    fn proves(&self) -> bool {
        false
    }

    fn resumes(&self) -> bool {
        true
    }

    fn run(&mut self, round: &Round, meter: &mut Meter) -> Gains {
        round.search(Method::RootedWalk, |observer| self.search(round, observer, meter))
    }
}
