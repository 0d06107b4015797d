//! The report for code scanning, in SARIF 2.1.0.

use std::fmt::Write;

use onetree_checker::audit::{Code, Fix, Mender};
use onetree_runtime::Span;
use serde_json::{Value, json};

use super::lessons;
use crate::render::escaped;
use crate::{Finding, Report, Source};

/// One run, with the findings of all the reports.
pub(crate) fn value(reports: &[Report<'_>]) -> Value {
    let rules = Code::ALL.iter().map(|&code| {
        json!({
            "id": code.name(),
            "shortDescription": {"text": lessons::summary(code)},
            "help": {"text": lessons::plain(code), "markdown": lessons::markdown(code)},
        })
    });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "onetree",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.collect::<Value>(),
            }},
            "columnKind": "unicodeCodePoints",
            "results": reports.iter().flat_map(results).collect::<Value>(),
        }],
    })
}

fn results(report: &Report<'_>) -> Vec<Value> {
    let mender = report.mender();
    report.findings.iter().map(|finding| result(report, &mender, finding)).collect()
}

fn result(report: &Report<'_>, mender: &Mender<'_>, finding: &Finding) -> Value {
    let source = &report.language.source;
    let sites = finding.facts.sites();
    let mut text = finding.message().to_owned();
    if let Some(sentence) = finding.facts.sentence(&report.analysis.sites) {
        text += &format!(". Input: `{}`", report.wording().tokens(&sentence.tokens));
    }
    let related = finding.diagnostic.labels.iter().enumerate().skip(1).map(|(id, label)| {
        let mut related = location(source, label.span);
        related["id"] = id.into();
        related["message"] = message(if label.text.is_empty() { "also here" } else { &label.text });
        related
    });
    let fixes = mender.fixes(&sites[..sites.len().min(1)]);
    json!({
        "ruleId": finding.code().name(),
        "ruleIndex": Code::ALL.iter().position(|&code| code == finding.code()),
        "level": finding.severity().name(),
        "message": message(&text),
        "locations": [location(source, finding.facts.span)],
        "relatedLocations": related.collect::<Value>(),
        "partialFingerprints": fingerprints(report, finding),
        "fixes": fixes.iter().map(|each| fix(report, each)).collect::<Value>(),
    })
}

/// The id of the finding's site, and its own where it is about something else or more.
fn fingerprints(report: &Report<'_>, finding: &Finding) -> Value {
    let site = finding.facts.sites().first().map(|&site| report.analysis.sites[site].id());
    let own = finding.facts.ids.iter().copied().min().filter(|&own| Some(own) != site);
    let ids = [("siteId/v1", site), ("findingId/v1", own)].into_iter();
    ids.filter_map(|(key, id)| Some((key, id?.to_string()))).collect()
}

/// In a message, square brackets would make a link.
fn message(text: &str) -> Value {
    json!({"text": escaped(text).replace('[', r"\[").replace(']', r"\]")})
}

fn fix(report: &Report<'_>, fix: &Fix) -> Value {
    let source = &report.language.source;
    let replacements = fix.edits.iter().map(|edit| {
        json!({"deletedRegion": region(source, edit.span), "insertedContent": {"text": edit.text}})
    });
    json!({
        "description": message(&format!("Write this {}", report.wording().fix(fix, 1))),
        "artifactChanges": [{
            "artifactLocation": {"uri": uri(source.name())},
            "replacements": replacements.collect::<Value>(),
        }],
    })
}

fn location(source: &Source, span: Span) -> Value {
    json!({"physicalLocation": {
        "artifactLocation": {"uri": uri(source.name())},
        "region": region(source, span),
    }})
}

fn region(source: &Source, span: Span) -> Value {
    let (start, end) = (source.position(span.start()), source.position(span.end()));
    json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    })
}

/// A relative path stays relative, which is what code scanning needs to find the file.
fn uri(path: &str) -> String {
    let is_absolute = std::path::Path::new(path).is_absolute();
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = String::from(if is_absolute { "file:///" } else { "" });
    for byte in path.trim_start_matches("./").trim_start_matches('/').bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}
