//! What a file declares that Bison lacks or ignores.

use std::collections::BTreeMap;

use onetree_generator::grammar::{Dialect, Grammar, Rule};
use onetree_runtime::{Merge, Span};

use super::{Trouble, forks};
use crate::audit::Finding;

const BUILT_IN: [(Merge, &str); 2] =
    [(Merge::LongestFirst, "longest_first"), (Merge::LongestLast, "longest_last")];

/// One finding for each kind, with all its places.
pub(super) fn findings(grammar: &Grammar) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut add = |kind, mut places: Vec<Span>, trouble: &dyn Fn(Vec<Span>) -> Trouble| {
        places.sort_unstable();
        if let Some(&first) = places.first() {
            findings.push(trouble(places).finding(grammar, kind, vec![], first));
        }
    };
    for (name, places) in lacking(grammar) {
        add(name, places, &|places| Trouble::Lacking { name, places });
    }
    let rules = || grammar.rules().iter();
    if grammar.settings().glr_parser {
        for (merge, name) in BUILT_IN.into_iter().filter(|(_, name)| !is_defined(grammar, name)) {
            let naming = rules().filter(|rule| rule.declarations.merge == Some(merge));
            let places = naming.filter_map(|rule| rule.merge_span).collect();
            add(name, places, &|places| Trouble::Unlinked { name, places });
        }
    } else {
        let ignored = |rule: &Rule| [rule.dprec_span.filter(|_| !forks(grammar)), rule.merge_span];
        let places = rules().flat_map(ignored).flatten().collect();
        add("ignored", places, &|places| Trouble::Ignored { places });
    }
    findings
}

fn lacking(grammar: &Grammar) -> BTreeMap<&'static str, Vec<Span>> {
    let mut places = BTreeMap::<_, Vec<_>>::new();
    for extension in &grammar.settings().extensions {
        places.entry(extension.name).or_default().push(extension.span);
    }
    let starts = grammar.starts().iter().map(|start| start.nonterminal.index());
    let starts = Vec::from_iter(starts.map(|index| grammar.nonterminals()[index].span));
    if grammar.settings().dialect == Dialect::Grmtools {
        places.insert("grmtools' dialect", vec![starts[0]]);
    }
    if starts.len() > 1 && forks(grammar) {
        places.insert("several start symbols in a GLR parser", starts);
    }
    places
}

/// Whether the grammar's own code has a function of this name.
fn is_defined(grammar: &Grammar, name: &str) -> bool {
    let settings = grammar.settings();
    let blocks = settings.code.iter().map(|block| block.span).chain(settings.epilogue);
    let mut after_names =
        blocks.flat_map(|span| grammar.source()[span.range()].split(name).skip(1));
    after_names.any(|rest| rest.trim_start().starts_with('('))
}
