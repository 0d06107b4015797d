//! Copies the grammar's own code, marked so that a compiler's message shows the grammar's line.

use onetree_runtime::Span;

use crate::grammar::{Action, Grammar, Reference};
use crate::lines::LineIndex;

pub(super) struct Source<'g> {
    text: &'g str,
    lines: LineIndex,
    /// Safe inside any comment.
    path: String,
}

impl<'g> Source<'g> {
    pub(super) fn new(grammar: &'g Grammar, path: &str) -> Self {
        let path = path.replace('\\', "/").escape_debug().to_string().replace('*', "?");
        Self { text: grammar.source(), lines: LineIndex::new(grammar.source()), path }
    }

    pub(super) fn path(&self) -> &str {
        &self.path
    }

    /// The comment that ends a line written for this place.
    pub(super) fn mark(&self, span: Span) -> String {
        format!("// {}:{}", self.path, self.lines.line(span.start()))
    }

    pub(super) fn copy(&self, span: Span) -> String {
        self.marked(&self.text[span.range()], span)
    }

    /// An action in its braces, with a variable for each reference.
    pub(super) fn block(&self, action: &Action, variable: impl Fn(&Reference) -> String) -> String {
        let mut code = String::from("{");
        let mut copied = action.span.start();
        for reference in &action.references {
            code.push_str(&self.text[copied..reference.span.start()]);
            code.push_str(&variable(reference));
            copied = reference.span.end();
        }
        code.push_str(&self.text[copied..action.span.end()]);
        code.push('}');
        self.marked(&code, action.span)
    }

    fn marked(&self, code: &str, span: Span) -> String {
        let first = self.lines.line(span.start());
        let mut marked = Vec::new();
        // A mark must not land inside a string, so there are none after one that may span lines.
        let mut may_be_quoted = false;
        let last = code.matches('\n').count();
        for (index, line) in code.split('\n').enumerate() {
            let line = line.strip_suffix('\r').unwrap_or(line);
            may_be_quoted |= may_leave_string_open(line);
            if line.trim().is_empty() || may_be_quoted && index < last {
                marked.push(line.to_owned());
            } else {
                marked.push(format!("{line} // {}:{}", self.path, first + index));
            }
        }
        marked.join("\n")
    }
}

fn may_leave_string_open(line: &str) -> bool {
    line.matches('"').count() % 2 == 1
        || ["#\"", "\\\"", "'\"'"].iter().any(|odd| line.contains(odd))
}
