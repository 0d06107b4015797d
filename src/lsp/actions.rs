//! Quick fixes, and "fix all".
//!
//! Fixing all may take many checks. So it is worked out unasked only for a small grammar, and is
//! otherwise a command.

use lsp_server::{ErrorCode, Request};
use onetree_generator::diagnostic::counted;
use onetree_runtime::Span;
use serde::Deserialize;
use serde_json::{Value, json};

use super::diagnostics::of_problem;
use super::document::{Document, touches};
use super::findings::Problem;
use super::project::Project;
use super::protocol::{Client, FIX_ALL, Outcome, Range, failure};
use super::requests::Answer;
use super::wire;
use crate::Edit;

const QUICK_FIX: &str = "quickfix";
const SOURCE_FIX: &str = "source.fixAll";
/// The `triggerKind` of a request that the user did not make, as on saving.
const AUTOMATIC: u8 = 2;

#[derive(Deserialize)]
pub(super) struct Params {
    range: Range,
    #[serde(default)]
    context: Context,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Context {
    diagnostics: Vec<Shown>,
    only: Option<Vec<String>>,
    trigger_kind: Option<u8>,
}

#[derive(Deserialize)]
struct Shown {
    range: Range,
}

fn text_edits(document: &Document, edits: &[Edit]) -> Value {
    edits.iter().map(|edit| document.edit(edit.0.span, edit.text())).collect()
}

fn changes(document: &Document, edits: &[Edit]) -> Value {
    json!({"changes": {&document.uri: text_edits(document, edits)}})
}

/// While it `may_wait`, it does so for the edits of "fix all" in a small grammar.
pub(super) fn offer(project: &Project, params: &Params, client: Client, may_wait: bool) -> Answer {
    let (document, check, context) = (&project.grammar, &project.check, &params.context);
    let wants = |kind: &str| {
        let covers = |asked: &String| {
            kind.strip_prefix(&**asked)
                .is_some_and(|rest| rest.is_empty() || asked.is_empty() || rest.starts_with('.'))
        };
        context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    };
    let mut actions = Vec::new();
    if wants(QUICK_FIX) {
        let asked = document.span(params.range);
        let is_shown =
            |span: Span| context.diagnostics.iter().any(|it| it.range == document.range(span));
        let is_first = |problem: &&Problem| {
            problem.spans().take(1).any(|it| touches(it, asked) || is_shown(it))
        };
        let is_related =
            |problem: &&Problem| !is_first(problem) && problem.spans().any(|it| touches(it, asked));
        let problems = check.findings.problems.iter();
        let here = problems.clone().filter(is_first).chain(problems.filter(is_related));
        actions.extend(here.flat_map(|problem| quick_fixes(document, problem)));
        if !actions.is_empty() {
            if check.fixed.is_none() && check.is_small && check.stage.is_some() && may_wait {
                return Answer::Soon;
            }
            actions.extend(fix_all(project, QUICK_FIX, client));
        }
    }
    if context.only.is_some() && wants(SOURCE_FIX) && check.findings.has_fixes() {
        match &check.fixed {
            None => return Answer::OnceFixed,
            // A guess chooses a meaning, which must not happen unseen.
            Some(Ok(all)) if all.guesses > 0 && context.trigger_kind == Some(AUTOMATIC) => {}
            Some(_) => actions.extend(fix_all(project, SOURCE_FIX, client)),
        }
    }
    Answer::Now(actions.into())
}

fn quick_fixes(document: &Document, problem: &Problem) -> Vec<Value> {
    let action = |(position, offer): (usize, &super::findings::Offer)| {
        json!({
            "title": offer.title,
            "kind": QUICK_FIX,
            "diagnostics": [of_problem(document, problem)],
            "isPreferred": position == 0 && !offer.is_guess,
            "edit": changes(document, &offer.edits),
        })
    };
    problem.offers.iter().enumerate().map(action).collect()
}

fn fix_all(project: &Project, kind: &str, client: Client) -> Option<Value> {
    let document = &project.grammar;
    match &project.check.fixed {
        Some(Ok(all)) if !all.edits.is_empty() => {
            let guessed = if all.guesses > 0 {
                format!(", {} by a guess", all.guesses)
            } else {
                String::new()
            };
            let title = format!("Fix all: {}{guessed}", counted(all.causes, "cause"));
            Some(json!({"title": title, "kind": kind, "edit": changes(document, &all.edits)}))
        }
        None if client.applies_edits => {
            let command =
                json!({"title": "Fix all", "command": FIX_ALL, "arguments": [document.uri]});
            Some(json!({"title": "Fix all", "kind": kind, "command": command}))
        }
        _ => None,
    }
}

/// Runs the command, by asking the client to apply its edits.
pub(super) fn apply_all(project: &Project, client: Client, request: &Request) -> Outcome<Answer> {
    let document = &project.grammar;
    let all = match &project.check.fixed {
        _ if project.read.is_err() => Err("the grammar has mistakes"),
        None => return Ok(Answer::OnceFixed),
        Some(fixed) => fixed.as_ref().map_err(String::as_str),
    };
    let edits = &all.map_err(|why| failure(ErrorCode::RequestFailed, why))?.edits;
    let edit = if client.checks_versions {
        let versioned = json!({"uri": document.uri, "version": document.version});
        json!({"documentChanges": [{"textDocument": versioned, "edits": text_edits(document, edits)}]})
    } else {
        changes(document, edits)
    };
    if !edits.is_empty() {
        let (id, method) =
            (format!("edit for {}", request.id).into(), "workspace/applyEdit".into());
        wire::send(Request { id, method, params: json!({"label": "Fix all", "edit": edit}) });
    }
    Ok(Answer::Now(Value::Null))
}
