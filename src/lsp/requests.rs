//! Sends each request about a document to the module that answers it.

use lsp_server::{ErrorCode, Request};
use serde_json::Value;

use super::document::Format;
use super::navigation::{self, Cursor};
use super::protocol::{Client, FIX_ALL, Outcome, failure, parameters};
use super::workspace::Workspace;
use super::{actions, completion, hover, rename};

pub(super) enum Answer {
    Now(Value),
    /// A better answer is about to be known.
    Soon,
    /// It needs the edits of "fix all", however long they take.
    OnceFixed,
}

/// The document that a request is about.
pub(super) fn subject(request: &Request) -> &Value {
    match &request.params["arguments"][0] {
        Value::Null => &request.params["textDocument"]["uri"],
        argument => argument,
    }
}

pub(super) fn answer(
    workspace: &Workspace,
    client: Client,
    request: &Request,
    may_wait: bool,
) -> Outcome<Answer> {
    let params = &request.params;
    let uri = || {
        let missing = || failure(ErrorCode::InvalidParams, "the request names no document");
        subject(request).as_str().ok_or_else(missing)
    };
    let found = || Ok(workspace.find(uri()?).map(|(at, it)| (&workspace.projects[at], it)));
    let at_cursor = |reply: &dyn Fn(Cursor<'_>) -> Outcome| {
        let position = parameters(&params["position"])?;
        let Some((project, document)) = found()? else { return Ok(Value::Null) };
        reply(Cursor { project, document, offset: document.offset(position) })
    };
    let value = match &*request.method {
        "textDocument/hover" => at_cursor(&|cursor| Ok(hover::hover(cursor, client))),
        "textDocument/definition" => at_cursor(&|cursor| Ok(navigation::definition(cursor))),
        "textDocument/references" => {
            let with_definitions = params["context"]["includeDeclaration"] != false;
            at_cursor(&|cursor| Ok(navigation::references(cursor, with_definitions)))
        }
        "textDocument/documentHighlight" => at_cursor(&|cursor| Ok(navigation::highlights(cursor))),
        "textDocument/completion" => at_cursor(&|cursor| Ok(completion::complete(cursor))),
        "textDocument/prepareRename" => at_cursor(&rename::prepare),
        "textDocument/rename" => {
            let name: &str = parameters(&params["newName"])?;
            at_cursor(&|cursor| rename::rename(cursor, name))
        }
        "textDocument/documentSymbol" => Ok(found()?
            .map(|(project, it)| navigation::outline(project, it, client))
            .unwrap_or_default()),
        "textDocument/codeAction" => {
            let params = parameters(params)?;
            let grammar = found()?.filter(|(_, document)| document.format != Format::Lexer);
            let offer = |(project, _)| actions::offer(project, &params, client, may_wait);
            return Ok(grammar.map_or(Answer::Now(Value::Null), offer));
        }
        "workspace/executeCommand" if params["command"] == FIX_ALL => {
            let project = &workspace.projects[workspace.expect(uri()?)?];
            return actions::apply_all(project, client, request);
        }
        "workspace/executeCommand" => {
            Err(failure(ErrorCode::InvalidParams, format!("the only command is `{FIX_ALL}`")))
        }
        other => Err(failure(ErrorCode::MethodNotFound, format!("there is no method `{other}`"))),
    };
    value.map(Answer::Now)
}
