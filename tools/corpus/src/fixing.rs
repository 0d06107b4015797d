//! Fixes one grammar, and holds the result to what `onetree fix` promises.

use std::time::{Duration, Instant};

use onetree::runtime::{Options, Parser, Policy};
use onetree::{Checker, Code, Error, Fixer, Language, Loader, Source, Status};

pub(crate) struct Fixing {
    pub(crate) causes: usize,
    pub(crate) edits: usize,
    pub(crate) time: Duration,
    pub(crate) faults: Vec<String>,
}

/// `witnesses` are those of the grammar before the fix.
pub(crate) fn fix(
    source: &Source,
    checker: &Checker,
    witnesses: &[Vec<String>],
) -> Result<Fixing, Error> {
    let began = Instant::now();
    let fixed = Fixer::new().checker(checker.clone()).fix(source)?;
    let time = began.elapsed();

    let before = Loader::new().load(source.clone())?;
    let after = Loader::new().load(fixed.source().clone())?;
    let lost = witnesses.iter().filter(|it| accepts(&before, it) && !accepts(&after, it));
    let mut faults: Vec<_> = lost.map(|it| format!("the fix loses `{}`", it.join(" "))).collect();
    if !fixed.causes().iter().any(|it| it.code() == Code::Cycle) {
        let report = checker.check(&after)?;
        let left = report.sites().filter(|it| it.status() == Status::Proven);
        let left = left.filter(|it| it.handled_by().is_none());
        faults.extend(left.map(|it| format!("the fix leaves site {} unhandled", it.id())));
    }
    Ok(Fixing { causes: fixed.decisions().len(), edits: fixed.edits().len(), time, faults })
}

fn accepts(language: &Language, words: &[String]) -> bool {
    let tables = language.tables();
    let tokens = words.iter().filter_map(|word| tables.token_named(word));
    Parser::with_options(tables, Options::new().on_ambiguity(Policy::Keep)).parse(tokens).is_ok()
}
