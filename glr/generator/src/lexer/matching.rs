//! Tries a pattern on one short text, for which a DFA would not pay.

use regex_syntax::hir::{Class, Hir, HirKind};

/// The places in a text at which a match can be, a bit each.
type Places = u64;

/// Whether a pattern matches the whole of a short ASCII text. Every assertion is taken to hold.
pub(super) fn matches(pattern: &Hir, text: &str) -> bool {
    let is_short = text.is_ascii() && text.len() < Places::BITS as usize;
    is_short && ends(pattern, text.as_bytes(), 1) >> text.len() & 1 == 1
}

fn ends(pattern: &Hir, text: &[u8], starts: Places) -> Places {
    let step = |starts: Places, holds: &dyn Fn(u8) -> bool| {
        let fitting = (0..text.len()).filter(|&at| starts >> at & 1 == 1 && holds(text[at]));
        fitting.map(|at| 2 << at).sum()
    };
    match pattern.kind() {
        _ if starts == 0 => 0,
        HirKind::Empty | HirKind::Look(_) => starts,
        HirKind::Literal(literal) => {
            literal.0.iter().fold(starts, |starts, &wanted| step(starts, &|byte| byte == wanted))
        }
        HirKind::Class(Class::Bytes(class)) => {
            step(starts, &|byte| class.iter().any(|it| (it.start()..=it.end()).contains(&byte)))
        }
        HirKind::Class(Class::Unicode(class)) => step(starts, &|byte| {
            class.iter().any(|it| (it.start()..=it.end()).contains(&byte.into()))
        }),
        HirKind::Capture(capture) => ends(&capture.sub, text, starts),
        HirKind::Concat(parts) => {
            parts.iter().fold(starts, |starts, part| ends(part, text, starts))
        }
        HirKind::Alternation(choices) => {
            choices.iter().fold(0, |found, choice| found | ends(choice, text, starts))
        }
        HirKind::Repetition(repetition) => {
            // Where the text has no room for a copy, nested counts must not multiply the work.
            let can_be_empty = repetition.sub.properties().minimum_len() == Some(0);
            let least = if can_be_empty { 0 } else { repetition.min };
            let (mut found, mut fresh) = (0, starts);
            for copies in 0..=repetition.max.unwrap_or(u32::MAX) {
                if copies >= least {
                    fresh &= !found;
                    found |= fresh;
                }
                if fresh == 0 || Some(copies) == repetition.max {
                    break;
                }
                fresh = ends(&repetition.sub, text, fresh);
            }
            found
        }
    }
}
