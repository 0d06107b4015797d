//! Joins the texts of a route's moves, so that the lexer makes those moves again.

use onetree_runtime::scan::{Neighbour, Switch};

use super::Spelling;
use super::moves::{Move, Moves, Series};
use super::spacing::{self, Word};

/// How many bytes of what follows are shown to the lexer when a gap is chosen.
const LOOKAHEAD: usize = 64;

struct Part<'m> {
    step: &'m Move,
    text: String,
    /// What is wanted after it, if the lexer allows that.
    gap: String,
}

pub(super) fn join(moves: &Moves, route: &[usize]) -> Option<Spelling> {
    let mut parts = parts(moves, route);
    // From the right, since where a match ends depends on what follows it.
    let mut ahead = String::new();
    for index in (0..parts.len()).rev() {
        parts[index].gap = gap(moves, &parts[index], parts.get(index + 1), &ahead)?;
        let Part { text, gap, .. } = &parts[index];
        let kept = (0..=ahead.len().min(LOOKAHEAD)).rfind(|&end| ahead.is_char_boundary(end));
        ahead = [text, gap, &ahead[..kept.unwrap_or(0)]].concat();
    }
    let mut spelling = Spelling { text: String::new(), ranges: Vec::new() };
    let mut start = None;
    for part in parts {
        start.get_or_insert(spelling.text.len());
        spelling.text += &part.text;
        if part.step.rule.token.is_some() {
            spelling.ranges.extend(start.take().map(|start| start..spelling.text.len()));
        }
        spelling.text += &part.gap;
    }
    Some(spelling)
}

/// The texts of the moves, with distinct names, and the gaps that would read best.
fn parts<'m>(moves: &'m Moves, route: &[usize]) -> Vec<Part<'m>> {
    let (mut names, mut numbers) = (0, 0);
    let mut parts: Vec<Part<'_>> = Vec::new();
    let mut words = Vec::new();
    let mut begun = String::new();
    for step in route.iter().map(|&index| &moves.all[index]) {
        let is_number = matches!(step.series, Some(Series::Digits { .. }));
        let text = moves.fresh_text(step, if is_number { &mut numbers } else { &mut names });
        let mut gap = String::new();
        begun += &text;
        if step.rule.token.is_some() {
            words.push(Word::new(&std::mem::take(&mut begun), step.series.is_some()));
        } else if text.ends_with(['"', '\'', '`']) {
            // The inside of a string that the next move closes.
            gap = Series::Letters { at: 0, capital: false }.nth("a", names);
            names += 1;
        }
        parts.push(Part { step, text, gap });
    }
    let tokens = parts.iter_mut().filter(|part| part.step.rule.token.is_some());
    for (part, is_spaced) in tokens.zip(spacing::spaces(&words)) {
        part.gap = if is_spaced { " " } else { "" }.to_owned();
    }
    parts
}

/// The best gap after a part, with which both it and the next one match as planned.
fn gap(moves: &Moves, part: &Part<'_>, next: Option<&Part<'_>>, ahead: &str) -> Option<String> {
    let holds = |part: &Part<'_>, before, text: &str| {
        moves.first_match(part.step.mode, before, text) == Some((part.step.rule, part.text.len()))
    };
    let mode = next.map(|next| next.step.mode);
    let skipped = mode.into_iter().flat_map(|mode| moves.giving(mode, None));
    let usual = [&part.gap, " ", "", "\n", "\t", " \n", &part.step.context].into_iter();
    let mut gaps = usual.chain(skipped.map(|&index| moves.all[index].text.as_str()));
    let fits = |gap: &&str| {
        let text = [&part.text, *gap, ahead].concat();
        let (start, end) = (part.text.len(), part.text.len() + gap.len());
        let before_next = Neighbour::of(text[..end].bytes().last());
        // What stands before this part is chosen later, and may be a line end.
        [Neighbour::Other, Neighbour::Newline].iter().any(|&before| holds(part, before, &text))
            && mode.is_none_or(|mode| is_skipped(moves, mode, &text, start, end))
            && next.is_none_or(|next| holds(next, before_next, ahead))
    };
    gaps.find(fits).map(str::to_owned)
}

/// Whether the lexer passes over just this stretch of a text, and stays in its start state.
fn is_skipped(moves: &Moves, mode: u32, text: &str, mut start: usize, end: usize) -> bool {
    while start < end {
        let before = Neighbour::of(text[..start].bytes().last());
        let skip = moves.first_match(mode, before, &text[start..]).filter(|&(rule, length)| {
            let mut switches = moves.tables.switches(rule);
            rule.token.is_none() && length > 0 && switches.all(|switch| switch == Switch::More)
        });
        let Some((_, length)) = skip else { return false };
        start += length;
    }
    start == end
}
