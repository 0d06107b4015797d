//! Puts a plain name in a witness where it has a keyword that only stands for one.
//!
//! SQL and its kin list hundreds of keywords that may serve as names, and a search takes the first.

use std::collections::HashSet;

use onetree_generator::grammar::Grammar;
use onetree_runtime::{Symbol, TokenKind};

use crate::problem::Subject;
use crate::tuning::cost;
use crate::tuning::witness::SHORTEST_KEYWORD_LIST;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::replay::{Observer, Sightings};
use crate::{Lexicon, Method};

pub(super) fn apply(
    subject: &Subject,
    lexicon: &dyn Lexicon,
    sightings: &mut Sightings,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let Some(name) = lexicon.name() else { return Ok(()) };
    let (keywords, none) = (listed_keywords(subject.grammar), Sightings::new());
    let mut observer = Observer::new(subject.grammar, &subject.tables, Method::Random, &none);
    for (pair, known) in sightings {
        for at in 0..known.witness.sentence.tokens.len() {
            let token = known.witness.sentence.tokens[at];
            if token == name || !keywords.contains(&token) {
                continue;
            }
            let mut sentence = known.witness.sentence.clone();
            sentence.tokens[at] = name;
            observer.method = known.witness.found_by;
            observer.found.clear();
            observer.observe(&sentence, meter)?;
            if let Some(renamed) = observer.found.remove(pair).filter(|it| it.grade == known.grade)
            {
                meter.spend(cost::SPELLING_A_TOKEN * sentence.tokens.len())?;
                if lexicon.can_write(&sentence.tokens) {
                    *known = renamed;
                }
            }
        }
    }
    Ok(())
}

/// The tokens of each long list of alternatives that are one token each.
fn listed_keywords(grammar: &Grammar) -> HashSet<TokenKind> {
    let mut lists = vec![Vec::new(); grammar.nonterminals().len()];
    for rule in grammar.rules() {
        if let [Symbol::Token(token)] = rule.rhs[..] {
            lists[rule.lhs.index()].push(token);
        }
    }
    lists.into_iter().filter(|list| list.len() >= SHORTEST_KEYWORD_LIST).flatten().collect()
}
