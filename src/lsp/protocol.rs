//! The parts of the Language Server Protocol, version 3.17, that the server reads.

use lsp_server::{ErrorCode, ResponseError};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// The command that applies every fix to the document that is its argument.
pub(super) const FIX_ALL: &str = "onetree.fixAll";

pub(super) type Outcome<T = Value> = Result<T, ResponseError>;

pub(super) fn failure(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

pub(super) fn parameters<'a, T: Deserialize<'a>>(params: &'a Value) -> Outcome<T> {
    T::deserialize(params).map_err(|cause| failure(ErrorCode::InvalidParams, cause.to_string()))
}

/// A line and a column in UTF-16 code units, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) character: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(super) struct Range {
    pub(super) start: Position,
    pub(super) end: Position,
}

#[derive(Deserialize)]
pub(super) struct Opened {
    pub(super) uri: String,
    #[serde(rename = "languageId", default)]
    pub(super) language: String,
    pub(super) version: i64,
    pub(super) text: String,
}

#[derive(Deserialize)]
pub(super) struct Change {
    /// Without one, the text is the whole document's.
    pub(super) range: Option<Range>,
    pub(super) text: String,
}

/// What the client can do, where that changes what it is sent.
#[derive(Clone, Copy, Default)]
pub(super) struct Client {
    pub(super) reads_markdown: bool,
    pub(super) nests_symbols: bool,
    pub(super) prepares_renames: bool,
    pub(super) applies_edits: bool,
    pub(super) checks_versions: bool,
}

impl Client {
    pub(super) fn new(capabilities: &Value) -> Self {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let formats = document["hover"]["contentFormat"].as_array();
        Self {
            reads_markdown: formats.is_some_and(|all| all.contains(&json!("markdown"))),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
            applies_edits: workspace["applyEdit"] == true,
            checks_versions: workspace["workspaceEdit"]["documentChanges"] == true,
        }
    }

    /// The answer to `initialize`.
    pub(super) fn greeting(self) -> Value {
        const INCREMENTAL: u8 = 2;
        let rename =
            if self.prepares_renames { json!({"prepareProvider": true}) } else { true.into() };
        json!({
            "serverInfo": {"name": "onetree", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "renameProvider": rename,
                "completionProvider": {"triggerCharacters": ["%"]},
                "codeActionProvider": {"codeActionKinds": ["quickfix", "source.fixAll"]},
                "executeCommandProvider": {"commands": [FIX_ALL]},
            },
        })
    }
}

/// The kind of a message to the user, and the severity of a diagnostic.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Error = 1,
    Warning = 2,
    Information = 3,
}

impl Level {
    pub(super) fn message(self, text: &str) -> Value {
        json!({"type": self as u8, "message": text})
    }
}
