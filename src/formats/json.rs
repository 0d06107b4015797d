//! The report for scripts. Fields may be added within a schema; none changes its meaning.

use onetree_checker::audit::{Difference, Problem};
use onetree_checker::{Cutoff, Sentence, Witness};
use onetree_generator::grammar::Grammar;
use onetree_runtime::{RuleId, Span, Symbol};
use serde_json::{Value, json};

use super::sitter;
use crate::check::wording::directive;
use crate::{Cause, Finding, Fix, Report, Site, Source};

pub(crate) const SCHEMA: u32 = 1;

impl Report<'_> {
    /// The report as `onetree check --format json` prints it.
    pub fn to_json(&self) -> String {
        value(self).to_string()
    }
}

pub(crate) fn value(report: &Report<'_>) -> Value {
    let findings = |findings: &[Finding]| -> Value {
        findings.iter().map(|each| finding(report, each)).collect()
    };
    let methods = report.analysis.tallies.iter().map(|tally| {
        json!({
            "method": tally.method.name(),
            "precision": tally.precision.map(|precision| precision.name()),
            "ruled_out": tally.ruled_out,
            "shown": tally.shown,
        })
    });
    let cutoff = |cutoff| if cutoff == Cutoff::Clock { "clock" } else { "work" };
    let baseline = |accepted| json!({"accepted": findings(accepted), "stale": report.stale});
    let mut value = json!({
        "schema": SCHEMA,
        "file": report.language.source.name(),
        "target": report.target.name(),
        "verdict": report.verdict().name(),
        "sites": report.sites().map(|each| site(report, each)).collect::<Value>(),
        "causes": report.causes.iter().map(cause).collect::<Value>(),
        "findings": findings(&report.findings),
        "methods": methods.collect::<Value>(),
        "cut_short": report.analysis.cutoff.map(cutoff),
    });
    if report.language.is_tree_sitter() {
        sitter::amend(report, &mut value);
    }
    if let Some(accepted) = &report.accepted {
        value["baseline"] = baseline(accepted);
    }
    value
}

fn site(report: &Report<'_>, site: Site<'_>) -> Value {
    json!({
        "id": site.id().to_string(),
        "nonterminal": site.nonterminal(),
        "rules": site.rules().map(RuleId::index),
        "status": site.status().name(),
        "handled_by": site.handled_by().map(directive),
        "witness": site.facts.witness().map(|it| witness(report, it)),
        "absent_up_to": site.facts.absent_up_to(),
    })
}

fn witness(report: &Report<'_>, witness: &Witness) -> Value {
    let (grammar, mut value) = (&report.language.grammar, sentence(report, witness.sentence()));
    value["stretch"] = json!([witness.stretch().start, witness.stretch().end]);
    value["short_form"] = spellings(grammar, Difference::of(witness).short_form());
    value["found_by"] = witness.found_by().name().into();
    value
}

pub(crate) fn sentence(report: &Report<'_>, sentence: &Sentence) -> Value {
    let grammar = &report.language.grammar;
    json!({
        "text": report.spell(&sentence.tokens).ok().map(|spelling| spelling.text),
        "tokens": spellings(grammar, sentence.tokens.iter().copied().map(Symbol::Token)),
        "start": grammar.spelling(Symbol::Nonterminal(sentence.start)),
    })
}

pub(crate) fn spellings(grammar: &Grammar, symbols: impl IntoIterator<Item = Symbol>) -> Value {
    symbols.into_iter().map(|symbol| grammar.spelling(symbol)).collect()
}

fn cause(cause: &Cause) -> Value {
    json!({
        "id": cause.id().to_string(),
        "code": cause.code().name(),
        "severity": cause.severity().name(),
        "message": cause.message(),
        "file": cause.source.name(),
        "places": cause.diagnostic.labels.iter().map(|it| place(&cause.source, it.span)).collect::<Value>(),
        "help": cause.diagnostic.help,
        "sites": cause.sites().iter().map(ToString::to_string).collect::<Value>(),
        "findings": cause.findings(),
        "fixes": cause.fixes().iter().map(|each| fix(&cause.source, each)).collect::<Value>(),
    })
}

fn finding(report: &Report<'_>, finding: &Finding) -> Value {
    let sites = finding.facts.sites();
    let ids = sites.iter().map(|&site| report.analysis.sites[site].id().to_string());
    let mut value = json!({
        "code": finding.code().name(),
        "severity": finding.severity().name(),
        "rules": finding.rules().iter().map(|rule| rule.index()).collect::<Value>(),
        "file": finding.source.name(),
        "line": finding.position().line,
        "column": finding.position().column,
        "message": finding.message(),
        "sites": ids.collect::<Value>(),
        "group": finding.group,
        "fixes": finding.fixes().iter().map(|each| fix(&finding.source, each)).collect::<Value>(),
    });
    if let Problem::Misplaced { .. } = finding.facts.problem {
        value["belongs_at"] = finding.belongs_at().into();
    }
    if let Some(shown) = finding.facts.sentence(&report.analysis.sites) {
        value["witness"] = sentence(report, shown);
    }
    finding.exhibit.iter().for_each(|it| sitter::add_exhibit(&mut value["witness"], it));
    if let Problem::Lost(lost) = &finding.facts.problem {
        value["witness"]["rejected_at"] = lost.rejected_at.into();
    }
    if let declarations @ [_, ..] = finding.facts.declarations() {
        value["declarations"] =
            declarations.iter().map(|it| place(&finding.source, it.span)).collect();
    }
    value
}

fn fix(source: &Source, fix: &Fix) -> Value {
    let edits = fix.facts.edits.iter().map(|edit| {
        let mut value = place(source, edit.span);
        value["text"] = edit.text.as_str().into();
        value
    });
    json!({
        "purpose": fix.purpose(),
        "ground": fix.ground().name(),
        "suits_bison": fix.facts.suits_bison,
        "lines": fix.facts.lines,
        "edits": edits.collect::<Value>(),
    })
}

fn place(source: &Source, span: Span) -> Value {
    let [start, end] = [span.start(), span.end()].map(|at| source.position(at));
    json!({
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
    })
}
