//! The changes that may settle a tie, those that an author would write first.

use onetree_generator::lr::Move;
use onetree_runtime::RuleId;

use super::change::{Edit, Mark, members};
use super::{Patient, ladder};
use crate::check::search::Sample;
use crate::language::Language;
use crate::read::{Level, Rank, Side};

/// How many changes of score are tried for one tree.
const MOST_SCORES: usize = 4;

pub(super) struct Candidate {
    /// The tree that it is meant to keep. The usual order of operators keeps whichever it does.
    pub(super) keeps: Option<usize>,
    pub(super) edits: Vec<Edit>,
}

/// Static precedence suits readings that nest the same nodes in two ways. Elsewhere the fork
/// supplies lookahead, and only a score keeps every sentence.
pub(super) fn candidates(language: &Language, patient: &Patient, likely: usize) -> Vec<Candidate> {
    let (sample, is_refused) = (patient.samples[0], patient.is_refused);
    let is_static = is_refused || sample.contrast.shorter.is_some();
    let usual = ladder::edits(language, sample).filter(|_| is_static);
    let mut all = Vec::from_iter(usual.map(|edits| Candidate { keeps: None, edits }));
    for side in [likely, 1 - likely] {
        let ranks = if is_static { ranks(language, sample, side) } else { Vec::new() };
        let mut scores = if is_refused { Vec::new() } else { scores(language, sample, side) };
        scores.retain(|edit| gain(language, edit, sample, side) > 0);
        let untouched = |edit: &Edit| {
            patient.samples.iter().filter(|it| gain(language, edit, it, 0) == 0).count()
        };
        scores.sort_by_cached_key(untouched);
        let mut edits = Vec::<Edit>::new();
        for edit in ranks.into_iter().chain(scores.into_iter().take(MOST_SCORES)) {
            edits.extend(edits.iter().all(|known| known.key() != edit.key()).then_some(edit));
        }
        all.extend(
            edits.into_iter().map(|edit| Candidate { keeps: Some(side), edits: vec![edit] }),
        );
    }
    all
}

fn ranks(language: &Language, sample: &Sample, side: usize) -> Vec<Edit> {
    let Some(parting) = sample.parting else { return Vec::new() };
    let rank = |rule| language.syntax.production(rule).last_rank();
    let level = |rule| rank(rule).level.unwrap_or(Level::Number(0));
    let beside = |rule, other, step: i32| match level(other) {
        Level::Number(number) => Some((
            rule,
            Rank { level: Some(Level::Number(number.checked_add(step)?)), ..rank(rule) },
        )),
        Level::Name(_) => None,
    };
    let leaning = |rule, side| Some((rule, Rank { level: Some(level(rule)), side: Some(side) }));
    let wanted = match (parting.moves[side], parting.moves[1 - side]) {
        (Move::Reduce(own), Move::Reduce(other)) => [beside(own, other, 1), beside(other, own, -1)],
        (Move::Reduce(own), Move::Shift) => [leaning(own, Side::Left), beside(own, own, 1)],
        (Move::Shift, Move::Reduce(other)) => {
            [leaning(other, Side::Right), beside(other, other, -1)]
        }
        (Move::Shift, Move::Shift) => [None; 2],
    };
    wanted
        .into_iter()
        .flatten()
        .flat_map(|(rule, rank)| around(language, rule, Mark::Rank(rank)))
        .collect()
}

/// More for a production that the wanted reading has more often, or less for one of the other's.
fn scores(language: &Language, sample: &Sample, side: usize) -> Vec<Edit> {
    let syntax = &language.syntax;
    let count =
        |side: usize, rule| sample.productions[side].iter().filter(|&&it| it == rule).count();
    let mut ranked = Vec::new();
    for (owner, step) in [(side, 1), (1 - side, -1)] {
        let mut own = sample.productions[owner].clone();
        own.retain(|&rule| count(owner, rule) > count(1 - owner, rule));
        own.reverse();
        for rule in indexmap::IndexSet::<_>::from_iter(own) {
            let production = syntax.production(rule);
            let is_telling =
                sample.contrast.phrases[owner].is_some_and(|it| it.rule == syntax.owner(rule));
            let value = production.dynamic.value.saturating_add(step);
            let mark = Mark::Dynamic(if value == 0 { step } else { value });
            ranked.push((!is_telling, syntax.variable(production.lhs).kind.is_none(), rule, mark));
        }
    }
    ranked.sort_by_key(|&(is_aside, is_hidden, ..)| (is_aside, is_hidden));
    ranked.into_iter().flat_map(|(.., rule, mark)| around(language, rule, mark)).collect()
}

/// About how much a change of score adds to one reading of a sample, beyond the other.
fn gain(language: &Language, edit: &Edit, sample: &Sample, side: usize) -> i64 {
    let (syntax, Mark::Dynamic(value)) = (&language.syntax, edit.mark) else { return 0 };
    let lhs = syntax.production(edit.production).lhs;
    let sum = |side: usize| {
        let all = sample.productions[side].iter().map(|&rule| syntax.production(rule));
        let own = all
            .filter(|it| it.lhs == lhs && (edit.member.is_none() || edit.member == it.alternative));
        own.map(|it| i64::from(value) - i64::from(it.dynamic.value)).sum::<i64>()
    };
    sum(side) - sum(1 - side)
}

/// The places for a mark that is meant for one production: its whole rule, and its own member.
pub(super) fn around(language: &Language, production: RuleId, mark: Mark) -> Vec<Edit> {
    let own = language.syntax.production(production);
    let variable = language.syntax.variable(own.lhs);
    let Some(definition) =
        language.document.rules.get(&variable.rule).filter(|_| !variable.is_repetition)
    else {
        return Vec::new();
    };
    let member = own.alternative.filter(|&it| it < members(&definition.body).len());
    // A hidden choice lists different things, which one mark seldom suits.
    let whole = (member.is_none() || variable.kind.is_some()).then_some(None);
    let places = whole.into_iter().chain(member.map(Some));
    places.map(|member| Edit { rule: variable.rule, member, mark, production }).collect()
}
