//! Finds where lrlex would end a match early.
//!
//! lrlex takes the first way in which a regex matches, as the `regex` crate does, and this lexer the
//! longest. They differ on a text just if the regex matches all of it, and the first way does not.

use std::collections::{HashSet, VecDeque};

use onetree_runtime::scan::Neighbour;
use regex_automata::nfa::thompson::{Compiler, Config, WhichCaptures};
use regex_syntax::hir::Hir;

use super::threads::{Closer, Thread};

/// How many NFA states the search may visit for one pattern, and how large its NFA may be.
const WORK: usize = 1 << 20;

/// A shortest text in ASCII that the pattern matches whole, and lrlex would not.
pub(super) fn text_cut_short(pattern: &Hir) -> Option<String> {
    if pattern.properties().is_literal() {
        return None;
    }
    let config = Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(WORK));
    let nfa = Compiler::new().configure(config.utf8(false)).build_from_hir(pattern).ok()?;
    let mut seen_classes = HashSet::new();
    let readable_first = (b'a'..=b'z').chain(b' '..=b'~').chain(0..b' ');
    let bytes: Vec<_> =
        readable_first.filter(|&byte| seen_classes.insert(nfa.byte_classes().get(byte))).collect();

    let [mut first, mut longest] = [true, false].map(|is_lazy| Closer::new(&nfa, vec![is_lazy]));
    let start = vec![Thread { rule: 0, at: nfa.start_anchored() }];
    let mut pending = VecDeque::from([(start.clone(), start, String::new())]);
    let mut seen = HashSet::new();
    while let Some((firsts, all, text)) = pending.pop_front().filter(|_| longest.work < WORK) {
        let before = Neighbour::of(text.bytes().last());
        let mut closed = |next: Option<u8>| {
            let sides = Some([before, Neighbour::of(next)]);
            (first.close(&firsts, sides), longest.close(&all, sides))
        };
        let at_end = closed(None);
        let before_bytes: Vec<_> = bytes.iter().map(|&byte| (byte, closed(Some(byte)))).collect();
        if first.matched(&at_end.0).is_empty() && !longest.matched(&at_end.1).is_empty() {
            return Some(text);
        }
        for (byte, before) in before_bytes {
            let (mut firsts, mut all) = (Vec::new(), Vec::new());
            first.step(&before.0, byte, &mut firsts);
            longest.step(&before.1, byte, &mut all);
            if !all.is_empty() && seen.insert((firsts.clone(), all.clone())) {
                pending.push_back((firsts, all, format!("{text}{}", char::from(byte))));
            }
        }
    }
    None
}
