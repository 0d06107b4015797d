//! Makes witnesses shorter, one replayed edit at a time.

use std::ops::Range;

use onetree_runtime::{Symbol, TokenKind};

use crate::grammar::refined::Part;
use crate::problem::Subject;
use crate::tuning::witness::LONGEST_CUT;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::{Observer, Sightings};
use crate::{Method, RulePair, Sentence, Witness};

pub(crate) fn all(subject: &Subject, sightings: &mut Sightings, meter: &mut Meter) {
    let mut observer = Observer::new(subject.grammar, &subject.tables, Method::Given, sightings);
    for (done, (&pair, sighting)) in sightings.iter().enumerate() {
        observer.method = sighting.witness.found_by;
        let share = meter.left() / (sightings.len() - done) as u64;
        let _ = meter.share(share, |meter| shrink(subject, pair, &mut observer, meter));
    }
    let mut shorter = observer.found;
    sightings.append(&mut shorter);
}

fn shrink(
    subject: &Subject,
    pair: RulePair,
    observer: &mut Observer,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    'shorter: while let Some(best) = observer.best(pair).cloned() {
        for sentence in edits(subject, pair, &best.witness) {
            observer.observe(&sentence, meter)?;
            if observer.best(pair).is_some_and(|now| now.grade < best.grade) {
                continue 'shorter;
            }
        }
        break;
    }
    Ok(())
}

/// Shorter sentences that may show the same site, the boldest first.
fn edits<'a>(
    subject: &'a Subject,
    pair: RulePair,
    witness: &'a Witness,
) -> impl Iterator<Item = Sentence> + 'a {
    let Sentence { start, ref tokens } = witness.sentence;
    let replace = move |range: Range<usize>, by: &[TokenKind]| Sentence {
        start,
        tokens: [&tokens[..range.start], by, &tokens[range.end..]].concat(),
    };
    let inner_nodes = || {
        witness
            .readings
            .iter()
            .flat_map(|reading| (1..reading.nodes.len()).map(move |index| (reading, index)))
    };

    let phrase = &tokens[witness.stretch.clone()];
    let variants = subject.variants_of(subject.grammar.rule(pair.rules()[0]).lhs);
    let moved = variants.flat_map(move |variant| subject.shortest.sentences(variant, phrase, None));
    let emptied = inner_nodes().filter_map(move |(reading, index)| {
        let node = &reading.nodes[index];
        let Symbol::Nonterminal(id) = node.symbol else { return None };
        let phrases = subject
            .variants_of(id)
            .filter_map(|variant| subject.shortest.phrase(&[Part::Variant(variant)], None));
        Some(replace(node.tokens.clone(), &phrases.min_by_key(Vec::len)?))
    });
    let hoisted = inner_nodes().flat_map(move |(reading, index)| {
        let (outer, inside) = (&reading.nodes[index], reading.subtree(index)[1..].iter());
        let alike = inside.filter(|inner| inner.symbol == outer.symbol);
        alike.map(move |inner| replace(outer.tokens.clone(), &tokens[inner.tokens.clone()]))
    });
    let cut = (1..=LONGEST_CUT)
        .rev()
        .flat_map(move |len| (len..=tokens.len()).map(move |end| replace(end - len..end, &[])));
    moved
        .chain(emptied)
        .chain(hoisted)
        .chain(cut)
        .filter(move |edited| edited.tokens.len() < tokens.len())
}
