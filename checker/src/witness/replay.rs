//! Runs sentences through the real parser. No site is shown in any other way, so no search can
//! invent one.

use std::collections::BTreeMap;

use onetree_generator::grammar::Grammar;
use onetree_runtime::{Forest, Handling, Meeting, Options, Parser, Tables, Tree};

use crate::tuning::cost;
use crate::tuning::witness::{GRACE, MOST_NODES, MOST_WORK};
use crate::util::meter::{Exhausted, Meter};
use crate::{Method, Reading, ReadingNode, RulePair, Sentence, Status, Witness};

/// A parser that pays a meter for its work.
pub(crate) struct Replayer(Parser);

impl Replayer {
    pub(crate) fn new(tables: &Tables) -> Self {
        Self(Parser::with_options(tables, Options::new().max_work(MOST_WORK)))
    }

    /// The forest, if the parser accepts the sentence within its limit.
    pub(crate) fn forest(
        &mut self,
        sentence: &Sentence,
        meter: &mut Meter,
    ) -> Result<Option<&Forest>, Exhausted> {
        meter.spend(0)?;
        self.0.set_start(sentence.start);
        let replayed = self.0.replay(&sentence.tokens);
        // A result is worth having even if it took the last of the budget.
        let _ = meter.spend(
            cost::SENTENCE
                + sentence.tokens.len()
                + match replayed {
                    Ok(forest) => {
                        forest.map_or(4 * sentence.tokens.len(), |forest| 2 * forest.size())
                    }
                    Err(_) => MOST_WORK as usize,
                },
        );
        Ok(replayed.ok().flatten())
    }
}

pub(crate) fn handling(grammar: &Grammar, pair: RulePair) -> Option<Handling> {
    let [one, other] = pair.rules().map(|rule| grammar.rule(rule).declarations);
    one.against(other)
}

/// How good a witness is. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Grade {
    pub(crate) status: Status,
    sentence_len: usize,
    stretch_len: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Sighting {
    pub(crate) grade: Grade,
    pub(crate) witness: Witness,
}

pub(crate) type Sightings = BTreeMap<RulePair, Sighting>;

/// Replays sentences, and keeps the best witness for each site that it meets.
pub(crate) struct Observer<'a> {
    grammar: &'a Grammar,
    replayer: Replayer,
    pub(crate) method: Method,
    known: &'a Sightings,
    /// Those that are new, or better than the known.
    pub(crate) found: Sightings,
    /// How many more nodes the trees of new sites may have.
    room: usize,
}

impl<'a> Observer<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        tables: &Tables,
        method: Method,
        known: &'a Sightings,
    ) -> Self {
        let room = MOST_NODES.saturating_sub(known.values().map(|it| size(&it.witness)).sum());
        Self {
            grammar,
            replayer: Replayer::new(tables),
            method,
            known,
            found: Sightings::new(),
            room,
        }
    }

    pub(crate) fn observe(
        &mut self,
        sentence: &Sentence,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Some(forest) = self.replayer.forest(sentence, meter)? else { return Ok(()) };
        let last_step = meter.spent().saturating_add(meter.left()).saturating_add(GRACE);
        for meeting in forest.meetings() {
            if meter.spent() > last_step || meter.late() {
                return Err(Exhausted);
            }
            let pair = RulePair::new(meeting.rules[0], meeting.rules[1]);
            let proves = meeting.alarms || handling(self.grammar, pair).is_some();
            let grade = Grade {
                status: if proves { Status::Proven } else { Status::Masked },
                sentence_len: sentence.tokens.len(),
                stretch_len: meeting.tokens.len(),
            };
            let best = self.found.get(&pair).or_else(|| self.known.get(&pair));
            let mut steps = cost::RECORD;
            if best.map_or(self.room > 0, |best| grade < best.grade) {
                let witness = witness(forest, &meeting, sentence, self.method);
                steps += cost::LOOKUP * size(&witness);
                self.room =
                    self.room.saturating_sub(if best.is_none() { size(&witness) } else { 0 });
                self.found.insert(pair, Sighting { grade, witness });
            }
            let _ = meter.spend(steps);
        }
        Ok(())
    }

    pub(crate) fn best(&self, pair: RulePair) -> Option<&Sighting> {
        self.found.get(&pair).or_else(|| self.known.get(&pair))
    }

    pub(crate) fn has_proven(&self, pair: RulePair) -> bool {
        self.best(pair).is_some_and(|best| best.grade.status == Status::Proven)
    }
}

/// In nodes. Each witness has its own copy of the sentence, however short its stretch is.
fn size(witness: &Witness) -> usize {
    let nodes: usize = witness.readings.iter().map(|reading| reading.nodes.len()).sum();
    let tokens = size_of_val(&witness.sentence.tokens[..]);
    nodes + tokens / size_of::<ReadingNode>()
}

pub(crate) fn witness(
    forest: &Forest,
    meeting: &Meeting,
    sentence: &Sentence,
    found_by: Method,
) -> Witness {
    let reading = |tree: Tree| {
        let nodes = tree.nodes().map(|(depth, node)| ReadingNode {
            symbol: node.symbol(),
            rule: node.rule(),
            tokens: node.tokens(),
            depth,
        });
        Reading { nodes: nodes.collect() }
    };
    let readings = forest.readings(meeting).map(reading);
    debug_assert!(
        readings.iter().all(|reading| reading.nodes[0].tokens == meeting.tokens),
        "both readings cover the stretch"
    );
    Witness { sentence: sentence.clone(), stretch: meeting.tokens.clone(), readings, found_by }
}
