//! Fixes in the terms of `grammar.js`. Each is applied to a copy of the grammar, and tried there.

mod candidates;
mod change;
mod ladder;

use fixedbitset::FixedBitSet;
use onetree_checker::audit::Reason;
use onetree_generator::lr::Move;
use onetree_runtime::{SiteId, Symbol, TokenKind};

use self::candidates::{Candidate, candidates};
pub use self::change::{Change, Wrapper};
use super::Forks;
use super::budget::Budget;
use super::corpus::Corpus;
use super::search::{ONE_PARSE, Sample, ties_of};
use crate::language::Language;
use crate::parse::{Machine, Parser};
use crate::prepare::prepare_again;
use crate::syntax::{Production, Syntax};
use crate::tables::{Entries, Scores};
use crate::tree::Tree;

/// What it costs to prepare one step of a production again.
const STEPS_A_STEP: u64 = 8;

/// Changes that settle a cause.
#[derive(Clone, Debug)]
pub struct Fix {
    /// Which of the example's trees it keeps.
    pub keeps: usize,
    /// Whether it settles every tie of the cause that was found, and not only the example's.
    pub is_whole: bool,
    /// Why that one.
    pub reason: Reason,
    /// What to write.
    pub changes: Vec<Change>,
}

/// A cause that wants fixes.
pub(super) struct Patient<'a> {
    pub(super) reported_as: SiteId,
    pub(super) kinds: Vec<SiteId>,
    /// The first is its example.
    pub(super) samples: Vec<&'a Sample>,
    /// Whether tree-sitter refuses its conflict, so that a fix must take that away.
    pub(super) is_refused: bool,
}

/// What a parser makes of a sentence.
enum Outcome {
    Rejected,
    Tree(Tree),
    /// Of these kinds.
    Ties(Vec<SiteId>),
}

pub(super) struct Mender<'a> {
    language: &'a Language,
    forks: &'a Forks,
    corpus: &'a Corpus,
    parser: Parser<'a>,
    /// The tree of each member of the corpus, once it has been needed.
    trees: Vec<Option<Tree>>,
}

impl<'a> Mender<'a> {
    pub(super) fn new(language: &'a Language, forks: &'a Forks, corpus: &'a Corpus) -> Self {
        let parser = Parser::new(language.machine(), ONE_PARSE.0, ONE_PARSE.1);
        Self { language, forks, corpus, parser, trees: vec![None; corpus.members.len()] }
    }

    /// For each cause, a fix for each tree of its example, the likelier first. No cause gets its
    /// second before all have had a turn.
    pub(super) fn fixes(&mut self, patients: &[Patient], budget: &mut Budget) -> Vec<Vec<Fix>> {
        let mut all = vec![Vec::<Fix>::new(); patients.len()];
        let mut queues: Vec<_> = patients.iter().map(|_| None).collect();
        for position in (0..patients.len()).chain(0..patients.len()) {
            let (patient, fixes) = (&patients[position], &mut all[position]);
            let (likely, reason) = self.likelier(patient.samples[0]);
            let queue = queues[position]
                .get_or_insert_with(|| candidates(self.language, patient, likely).into_iter());
            let is_free = |side| fixes.iter().all(|fix| fix.keeps != side);
            let fix = queue.filter(|it| it.keeps.is_none_or(is_free)).find_map(|candidate| {
                let (keeps, is_whole) =
                    self.trial(&candidate, patient, budget).filter(|it| is_free(it.0))?;
                let reason = match candidate.keeps {
                    None => Reason::Operators,
                    Some(_) if !fixes.is_empty() => Reason::Contrary,
                    Some(_) if keeps == likely => reason,
                    Some(_) => Reason::Default,
                };
                let changes =
                    candidate.edits.iter().map(|edit| edit.in_words(self.language)).collect();
                Some(Fix { keeps, is_whole, reason, changes })
            });
            fixes.extend(fix);
        }
        all
    }

    /// An `else` goes to the nearest phrase. Otherwise nothing is known, and yacc's rule serves:
    /// the longer phrase, but binary operators to the left.
    fn likelier(&self, sample: &Sample) -> (usize, Reason) {
        let syntax = &self.language.syntax;
        let Some(parting) = sample.parting else { return (0, Reason::Default) };
        let Some(shifting) = parting.moves.iter().position(|&it| it == Move::Shift) else {
            return (0, Reason::Default);
        };
        let is_binary = |it: Move| matches!(it, Move::Reduce(rule) if ladder::is_binary(syntax.production(rule)));
        let token = syntax.label(Symbol::Token(parting.cell.1)).to_lowercase();
        match token.trim_matches('\'') {
            "else" if sample.contrast.shorter.is_some() => (shifting, Reason::Longest),
            "." | "(" | "[" | "->" => (shifting, Reason::Default),
            _ if is_binary(parting.moves[1 - shifting]) => (1 - shifting, Reason::Default),
            _ => (shifting, Reason::Default),
        }
    }

    /// The tree that a candidate keeps, and whether the whole cause is gone. No conflict may be
    /// new, and every sentence of the corpus must still parse, with the tree that it had.
    fn trial(
        &mut self,
        candidate: &Candidate,
        patient: &Patient,
        budget: &mut Budget,
    ) -> Option<(usize, bool)> {
        (!budget.is_spent()).then_some(())?;
        let Language { document, syntax: old, cores, lexer, limits, .. } = self.language;
        let mut edited = document.clone();
        candidate.edits.iter().for_each(|edit| edit.apply(&mut edited));
        budget.spend(
            STEPS_A_STEP * old.productions.iter().map(|it| 1 + it.steps.len() as u64).sum::<u64>(),
        );
        let syntax = &prepare_again(&edited, (old, &cores.grammar), limits.grammar_size)?;
        let scores = &Scores::new(syntax, cores);
        let pairs = || old.productions.iter().zip(&syntax.productions);
        let are_reranked: Vec<_> = pairs().map(|(old, new)| !have_same_ranks(old, new)).collect();
        let changed =
            pairs().filter(|(old, new)| old.dynamic != new.dynamic || !have_same_ranks(old, new));
        let changed: FixedBitSet = changed.map(|(old, _)| old.lhs.index()).collect();

        // New scores need no new tables.
        let machine = Machine { syntax, cores, scores, lexer };
        let mut reranked =
            are_reranked.contains(&true).then(|| Parser::new(machine, ONE_PARSE.0, ONE_PARSE.1));
        let is_static = reranked.is_some();
        let mut after =
            |this: &mut Self, tokens: &[TokenKind], budget: &mut Budget| match &mut reranked {
                Some(parser) => outcome(parser, tokens, budget),
                None => {
                    this.parser.scores.clone_from(scores);
                    outcome(&mut this.parser, tokens, budget)
                }
            };
        let example = patient.samples[0];
        let Outcome::Tree(tree) = after(self, &example.tokens, budget) else { return None };
        let keeps = example.trees.iter().position(|it| *it == tree)?;
        candidate.keeps.is_none_or(|wanted| wanted == keeps).then_some(())?;
        if is_static {
            budget.spend(4 * self.forks.split.rulings.len() as u64);
            self.only_narrows(syntax, &are_reranked).then_some(())?;
        }

        let has_cause = |kinds: &[SiteId]| kinds.iter().any(|kind| patient.kinds.contains(kind));
        let mut is_whole = true;
        let mut still_parses = |outcome: Outcome| {
            is_whole &= !matches!(&outcome, Outcome::Ties(kinds) if has_cause(kinds));
            !matches!(outcome, Outcome::Rejected)
        };
        patient
            .samples
            .iter()
            .all(|it| still_parses(after(self, &it.tokens, budget)))
            .then_some(())?;
        for (position, member) in self.corpus.members.iter().enumerate() {
            let is_touched =
                (is_static || member.is_packed) && !member.nonterminals.is_disjoint(&changed);
            let is_kept = match &member.kinds[..] {
                [] if is_touched => match after(self, &member.tokens, budget) {
                    Outcome::Tree(tree) => self.tree(position, budget) == Some(&tree),
                    _ => false,
                },
                kinds if (is_touched && is_static) || has_cause(kinds) => {
                    still_parses(after(self, &member.tokens, budget))
                }
                _ => continue,
            };
            (is_kept && !budget.is_spent()).then_some(())?;
        }
        Some((keeps, is_whole))
    }

    /// The tree that a member of the corpus has today.
    fn tree(&mut self, position: usize, budget: &mut Budget) -> Option<&Tree> {
        if self.trees[position].is_none() {
            self.parser.scores.clone_from(&self.language.scores);
            if let Outcome::Tree(tree) =
                outcome(&mut self.parser, &self.corpus.members[position].tokens, budget)
            {
                self.trees[position] = Some(tree);
            }
        }
        self.trees[position].as_ref()
    }

    /// Whether new ranks leave alone all that precedence had decided, and need no new entry.
    fn only_narrows(&self, syntax: &Syntax, are_reranked: &[bool]) -> bool {
        let (cores, Forks { split, entries }) = (&self.language.cores, self.forks);
        split.rulings.narrowed((syntax, cores), are_reranked).is_some_and(|rulings| {
            let is_old = |rules: &Vec<Symbol>| entries.undeclared().any(|it| it.rules == *rules);
            Entries::new(syntax, cores, split, &rulings).undeclared().all(|it| is_old(&it.rules))
        })
    }
}

fn have_same_ranks(one: &Production, other: &Production) -> bool {
    one.steps.iter().map(|it| &it.ranks).eq(other.steps.iter().map(|it| &it.ranks))
}

fn outcome(parser: &mut Parser, tokens: &[TokenKind], budget: &mut Budget) -> Outcome {
    let before = parser.work();
    let outcome = match ties_of(parser, tokens) {
        None => Outcome::Rejected,
        Some((root, ties)) if ties.is_empty() => Outcome::Tree(parser.readings(root).tree()),
        Some((_, ties)) => Outcome::Ties(ties.iter().map(|tie| tie.contrast.kind).collect()),
    };
    budget.spend(parser.work() - before);
    outcome
}
