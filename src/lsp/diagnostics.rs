//! Sends the mistakes, warnings and causes of each open document.

use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Severity;
use onetree_generator::grammar::Grammar;
use serde_json::{Value, json};

use super::document::{Document, Format};
use super::findings::Problem;
use super::project::Project;
use super::protocol::Level;
use super::wire;

const METHOD: &str = "textDocument/publishDiagnostics";

/// Sends what differs from the last time.
pub(super) fn publish(project: &mut Project) {
    let message = |document: &Document| {
        let all = match document.format {
            Format::Lexer => of_lexer(project, document),
            _ => of_grammar(project, document),
        };
        let params = json!({"uri": document.uri, "version": document.version, "diagnostics": all});
        (document.path.clone(), params)
    };
    let messages: Vec<_> =
        project.documents().filter(|it| it.version.is_some()).map(message).collect();
    for (_, params) in messages.iter().filter(|it| !project.published.contains(it)) {
        wire::notify(METHOD, params.clone());
    }
    (project.published, project.due) = (messages, None);
}

pub(super) fn clear(document: &Document) {
    wire::notify(METHOD, json!({"uri": document.uri, "diagnostics": []}));
}

fn of_grammar(project: &Project, document: &Document) -> Vec<Value> {
    let remarks = match &project.read {
        Ok(grammar) => grammar.as_ref().map_or(&[][..], Grammar::warnings),
        Err(mistakes) => mistakes,
    };
    let findings = &project.check.findings;
    let lexer = project.check.loaded.iter().flat_map(|loaded| &loaded.lexer).flatten();
    let missing = lexer.filter(|it| it.is_exact()).flat_map(|it| it.0.tokens_without_pattern());
    let remarks = remarks.iter().chain(&findings.failures).chain(missing);
    let causes = findings.problems.iter().map(|problem| of_problem(document, problem));
    causes.chain(remarks.map(|remark| with_help(document, remark))).collect()
}

fn of_lexer(project: &Project, document: &Document) -> Vec<Value> {
    let plain = |diagnostic| with_help(document, diagnostic);
    match project.check.loaded.as_ref().and_then(|loaded| loaded.lexer.as_ref()) {
        Some(Ok(lexer)) => {
            // The file is right, and only Onetree is in doubt of it.
            let assumptions = lexer.0.assumptions().iter().map(plain).map(|mut value| {
                value["severity"] = (Level::Information as u8).into();
                value
            });
            lexer.0.warnings().iter().map(plain).chain(assumptions).collect()
        }
        Some(Err(error)) if project.lexer_mistakes.is_empty() => {
            error.diagnostics.iter().map(plain).collect()
        }
        _ => project.lexer_mistakes.iter().map(plain).collect(),
    }
}

pub(super) fn of_problem(document: &Document, problem: &Problem) -> Value {
    let mut value = convert(document, &problem.diagnostic, &problem.diagnostic.message);
    value["code"] = problem.code.name().into();
    value
}

fn with_help(document: &Document, diagnostic: &Diagnostic) -> Value {
    let lines = [&diagnostic.message].into_iter().chain(&diagnostic.help);
    convert(document, diagnostic, &Vec::from_iter(lines.map(String::as_str)).join("\n"))
}

fn convert(document: &Document, diagnostic: &Diagnostic, message: &str) -> Value {
    let related = diagnostic.labels.iter().skip(1).map(|label| {
        let text = if label.text.is_empty() { "also here" } else { &label.text };
        json!({"location": document.location(label.span), "message": text})
    });
    let level = if diagnostic.severity == Severity::Error { Level::Error } else { Level::Warning };
    json!({
        "range": document.range(diagnostic.span().unwrap_or_default()),
        "severity": level as u8,
        "source": "onetree",
        "message": message,
        "relatedInformation": Value::from_iter(related),
    })
}
