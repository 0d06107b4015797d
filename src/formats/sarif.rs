//! The report for code scanning, in SARIF 2.1.0.

use std::collections::HashMap;
use std::fmt::Write;

use onetree_checker::audit::Code;
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Severity;
use onetree_generator::hash::Fnv;
use onetree_runtime::Span;
use serde_json::{Value, json};

use super::outline::Outline;
use super::{lessons, sitter};
use crate::render::escaped;
use crate::{Cause, Error, Fix, Report, Source};

/// How many other findings of a cause are among its related places.
const MOST_RELATED: usize = 20;
/// The rules for what is wrong with a file's text, which follow those of the codes.
const TEXT_RULES: [(&str, &str); 2] = [
    ("invalid-grammar", "The grammar cannot be checked: it has a mistake, or is past a limit."),
    ("odd-grammar", "Something in the grammar's text is likely a slip."),
];

/// One run, with a result for each cause, for each warning about a file, and for each mistake
/// that kept a grammar from being checked.
pub(crate) fn value(reports: &[Report<'_>], failures: &[Error]) -> Value {
    let rule = |id: &str, summary: &str, text: &str, markdown: &str| {
        let description = text.split("\n\n").next().unwrap_or_default().replace('\n', " ");
        json!({
            "id": id,
            "shortDescription": {"text": braced(summary)},
            "fullDescription": {"text": braced(&description)},
            "help": {"text": braced(text), "markdown": braced(markdown)},
        })
    };
    let of_codes = Code::ALL.iter().map(|&code| {
        rule(code.name(), &lessons::summary(code), &lessons::plain(code), lessons::markdown(code))
    });
    let rules = of_codes.chain(TEXT_RULES.map(|(id, text)| rule(id, text, text, text)));
    let mut results = Vec::new();
    for error in failures {
        results.extend(error.file().into_iter().flat_map(|it| about_text(it, &error.diagnostics)));
    }
    for report in reports {
        results.extend(report.causes.iter().map(|cause| about_cause(report, cause)));
        results.extend(about_text(&report.language.source, &report.language.warnings()));
    }
    let placeless = failures.iter().filter(|error| error.file().is_none());
    let notices = placeless.map(|it| json!({"level": "error", "message": message(it.message())}));
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "onetree",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules.collect::<Value>(),
            }},
            "invocations": [{
                "executionSuccessful": failures.iter().all(|error| error.file().is_some()),
                "toolExecutionNotifications": notices.collect::<Value>(),
            }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn result(source: &Source, rule: &str, diagnostic: &Diagnostic, text: &str, id: String) -> Value {
    let related = diagnostic.labels.iter().enumerate().skip(1).map(|(id, label)| {
        let mut related = location(source, label.span);
        related["id"] = id.into();
        related["message"] = message(if label.text.is_empty() { "also here" } else { &label.text });
        related
    });
    let mut rules = Code::ALL.iter().map(|code| code.name()).chain(TEXT_RULES.map(|(id, _)| id));
    let sentences = [text].into_iter().chain(diagnostic.help.iter().map(String::as_str));
    json!({
        "ruleId": rule,
        "ruleIndex": rules.position(|id| id == rule),
        "level": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
        "message": message(&Vec::from_iter(sentences).join("; ")),
        "locations": [location(source, diagnostic.span().unwrap_or_default())],
        "relatedLocations": related.collect::<Value>(),
        "partialFingerprints": {"primaryLocationLineHash": id},
    })
}

fn about_cause(report: &Report<'_>, cause: &Cause) -> Value {
    let Outline { lead, further, .. } = report.outline(cause);
    let (source, mut diagnostic) = (&cause.source, cause.diagnostic.clone());
    let mut text = cause.message().to_owned();
    if let Some(exhibit) = &lead.exhibit {
        text += &sitter::in_sentences(exhibit);
    } else if let Some(sentence) = lead.facts.sentence(&report.analysis.sites) {
        text += &format!(". Input: `{}`", report.example(&sentence.tokens).text());
    }
    if cause.sites().len() > 1 {
        text += &format!(". This cause has {} sites", cause.sites().len());
    }
    for further in further.iter().filter(|it| it.source.name() == source.name()).take(MOST_RELATED)
    {
        diagnostic = diagnostic.label(further.facts.span, further.message());
    }
    let mut value = result(source, cause.code().name(), &diagnostic, &text, cause.id().to_string());
    let site = lead.facts.sites().first().map(|&site| report.analysis.sites[site].id());
    let own = lead.facts.ids.iter().copied().min().filter(|&own| Some(own) != site);
    for (key, id) in [("siteId/v1", site), ("findingId/v1", own)] {
        if let Some(id) = id {
            value["partialFingerprints"][key] = id.to_string().into();
        }
    }
    let placed = cause.fixes().iter().filter(|fix| !fix.edits().is_empty());
    value["fixes"] = placed.map(|each| fix(source, each)).collect();
    value
}

/// A message is known by its words, and by how many like it come before.
fn about_text(source: &Source, diagnostics: &[Diagnostic]) -> Vec<Value> {
    let mut seen = HashMap::<&str, u32>::new();
    let mut results = Vec::new();
    for diagnostic in diagnostics {
        let text = &diagnostic.message;
        let count = seen.entry(text).or_default();
        *count += 1;
        let id = format!("{:016x}:{count}", Fnv::EMPTY.with(text.as_bytes()).value());
        let (rule, _) = TEXT_RULES[usize::from(diagnostic.severity != Severity::Error)];
        results.push(result(source, rule, diagnostic, text, id));
    }
    results
}

/// In a message, square brackets would make a link.
fn message(text: &str) -> Value {
    json!({"text": braced(&escaped(text)).replace('[', r"\[").replace(']', r"\]")})
}

/// A lone brace would begin or end a placeholder, by section 3.11.5 of the standard.
fn braced(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn fix(source: &Source, fix: &Fix) -> Value {
    let replacements = fix.facts.edits.iter().map(|edit| {
        json!({"deletedRegion": region(source, edit.span), "insertedContent": {"text": edit.text}})
    });
    json!({
        "description": message(&format!("Write this {}", fix.purpose())),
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
