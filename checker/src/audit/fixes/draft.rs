//! A copy of the grammar with a plan's edits, and what its parser makes of a sentence.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use onetree_generator::grammar::{Expectations, Grammar};
use onetree_generator::lr::{Automaton, ConflictCounts, Move, Removal};
use onetree_generator::pack::pack;
use onetree_runtime::{Forest, Meeting, RuleId, Symbol, TokenKind};

use super::Edit;
use super::plan::Plan;
use super::spelling::{Spelling, edited, have_same_rules};
use crate::tuning::{cost, fixes};
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::Replayer;
use crate::{Reading, Sentence, Site, Status, Witness};

/// Its rules and nonterminals have the numbers of the original's. Its tokens need not, so what
/// goes in and out is in the original's.
pub(super) struct Draft {
    pub(super) grammar: Grammar,
    pub(super) automaton: Automaton,
    replayer: Replayer,
    from_original: Vec<TokenKind>,
    to_original: HashMap<TokenKind, TokenKind>,
}

/// A move that the tables lack: the rule that was to be reduced or that won, the token, and the move.
pub(super) type Loss = (RuleId, TokenKind, Move);

impl Draft {
    /// `None` if the edited text is not read as it was meant.
    pub(super) fn new(
        (original, tables): (&Grammar, &Automaton),
        plan: &Plan,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        let text = edited(original.source(), &Spelling { grammar: original, plan }.edits());
        meter.spend(cost::scan(text.len()) + fixes::STEPS_A_STATE * tables.states().len())?;
        let build = || {
            let grammar = Grammar::parse_within(&text, usize::MAX).ok()?;
            have_same_rules(&grammar, original).then_some(())?;
            let most_states = 2 * tables.states().len() + fixes::SPARE_STATES;
            let automaton =
                Automaton::build(&grammar, grammar.settings().lr_type, most_states).ok()?;
            let spellings = grammar.tokens().iter().map(|token| &token.spelling);
            let kinds: HashMap<_, _> = spellings.zip((0..).map(TokenKind::new)).collect();
            let mapped = original.tokens().iter().map(|token| kinds.get(&token.spelling).copied());
            let from_original: Vec<_> = mapped.collect::<Option<_>>()?;
            drop(kinds);
            let to_original =
                from_original.iter().copied().zip((0..).map(TokenKind::new)).collect();
            let replayer = Replayer::new(&pack(&grammar, &automaton));
            Some(Self { grammar, automaton, replayer, from_original, to_original })
        };
        Ok(build())
    }

    /// One of its own sentences, in the original's tokens.
    pub(super) fn export(&self, sentence: &Sentence) -> Option<Sentence> {
        let tokens = sentence.tokens.iter().map(|token| self.to_original.get(token).copied());
        Some(Sentence { start: sentence.start, tokens: tokens.collect::<Option<_>>()? })
    }

    pub(super) fn loss(&self, removal: &Removal) -> Option<Loss> {
        Some((removal.rule()?, *self.to_original.get(&removal.token)?, removal.removed))
    }

    pub(super) fn losses(&self) -> HashSet<Loss> {
        let removals = self.automaton.states().iter().flat_map(|state| &state.removals);
        removals.filter_map(|removal| self.loss(removal)).collect()
    }

    /// The readings of a sentence that survive, unless it is rejected.
    pub(super) fn survivors(
        &mut self,
        sentence: &Sentence,
        meter: &mut Meter,
    ) -> Result<Option<Survivors>, Exhausted> {
        let tokens = sentence.tokens.iter().map(|token| self.from_original[token.index()]);
        let own = Sentence { start: sentence.start, tokens: tokens.collect() };
        let forest = self.replayer.forest(&own, meter)?;
        forest.map(|forest| Survivors::of(forest, meter)).transpose()
    }

    /// The edits that keep each `%expect` of the original true, if it was.
    pub(super) fn expectations(&self, (original, tables): (&Grammar, &Automaton)) -> Vec<Edit> {
        let counts = |grammar, automaton: &Automaton| -> Vec<ConflictCounts> {
            [vec![automaton.conflict_counts()], automaton.conflict_counts_by_rule(grammar)].concat()
        };
        let of_rules = original.rules().iter().map(|rule| rule.expectations);
        let promises = [original.settings().expectations].into_iter().chain(of_rules);
        let found =
            counts(original, tables).into_iter().zip(counts(&self.grammar, &self.automaton));
        let mut edits = Vec::new();
        for (Expectations { shift_reduce, reduce_reduce }, (old, new)) in promises.zip(found) {
            for (directive, promise, old, new) in [
                ("%expect", shift_reduce, old.shift_reduce, new.shift_reduce),
                ("%expect-rr", reduce_reduce, old.reduce_reduce, new.reduce_reduce),
            ] {
                let outdated = promise.filter(|&(promised, _)| promised == old && old != new);
                edits.extend(
                    outdated.map(|(_, span)| Edit { span, text: format!("{directive} {new}") }),
                );
            }
        }
        edits
    }
}

/// A nonterminal, with the positions at which it begins and ends.
type Phrase = (Symbol, usize, usize);
/// A rule, with the position at which each child ends.
type Split = (RuleId, Vec<usize>);

/// The phrases of a forest that the declarations leave, each with its readings.
pub(super) struct Survivors {
    readings: HashMap<Phrase, BTreeSet<Split>>,
    unhandled: HashSet<Phrase>,
    /// Those of the whole forest, with what is dropped.
    meetings: Vec<Meeting>,
}

impl Survivors {
    fn of(forest: &Forest, meter: &mut Meter) -> Result<Self, Exhausted> {
        let meetings = forest.meetings();
        let mut this = Self { readings: HashMap::new(), unhandled: HashSet::new(), meetings };
        let (mut pending, mut seen) = (vec![forest.root()], HashSet::new());
        while let Some(node) = pending.pop() {
            let phrase = (node.symbol(), node.tokens().start, node.tokens().end);
            this.unhandled.extend(node.is_unhandled().then_some(phrase));
            for reading in node.readings() {
                meter.spend(cost::ALLOCATION)?;
                if reading.is_kept() {
                    let children = reading.children().iter();
                    let ends = children.clone().map(|child| child.tokens().end).collect();
                    this.readings.entry(phrase).or_default().insert((reading.rule(), ends));
                    pending.extend(children.filter(|child| seen.insert(child.id())));
                }
            }
        }
        Ok(this)
    }

    /// How many phrases raise an alarm.
    pub(super) fn alarms(&self) -> usize {
        self.unhandled.len()
    }

    /// Whether the sentence, as a site's witness, still shows what it did.
    pub(super) fn show(&self, site: &Site) -> bool {
        let stretch = site.witness().map(Witness::stretch);
        self.meetings.iter().any(|meeting| {
            (meeting.rules, Some(&meeting.tokens)) == (site.rules(), stretch.as_ref())
                && (meeting.alarms || site.status == Status::Masked)
        })
    }

    /// Whether the top of a reading is among them.
    pub(super) fn has(&self, reading: &Reading) -> bool {
        let root = &reading.nodes[0];
        let children = reading.nodes.iter().filter(|node| node.depth == 1);
        let split = root.rule.map(|rule| (rule, children.map(|it| it.tokens.end).collect()));
        let kept = self.readings.get(&(root.symbol, root.tokens.start, root.tokens.end));
        kept.zip(split).is_some_and(|(kept, split)| kept.contains(&split))
    }

    /// Whether these only choose among the `earlier`, and only where those raised an alarm.
    pub(super) fn refine(&self, earlier: &Self) -> bool {
        self.readings.iter().all(|(phrase, now)| {
            earlier.readings.get(phrase).is_some_and(|before| {
                now == before || now.is_subset(before) && earlier.unhandled.contains(phrase)
            })
        })
    }
}
