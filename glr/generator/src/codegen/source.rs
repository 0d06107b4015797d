//! Copies the grammar's own code, marked so that a compiler's message shows the grammar's line.

use onetree_runtime::Span;

use crate::grammar::{Action, Grammar, Reference};
use crate::lines::LineIndex;

/// rustc shows 140 columns of a line, of which the margin and the indentation take some.
const QUOTED_WIDTH: usize = 96;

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
        let code = &self.text[span.range()];
        self.marked(code.split('\n').map(|line| (line.to_owned(), None)).collect(), span)
    }

    /// An action in its braces, with a variable for each reference.
    ///
    /// The compiler quotes a line with its comment, so that has the line as the user wrote it.
    /// Where the compiler would cut it off, each variable is followed by its reference instead.
    pub(super) fn block(&self, action: &Action, variables: &[String]) -> String {
        let written = |it: &Reference| self.text[it.span.range()].replace(['*', '\n'], "");
        let glossed = action.references.iter().zip(variables);
        let glossed =
            Vec::from_iter(glossed.map(|(it, variable)| format!("{variable}/*{}*/", written(it))));
        let [plain, glossed] = [variables, &glossed].map(|it| rewritten(self.text, action, it));
        let original = format!("{{{}}}", &self.text[action.span.range()]);
        let versions = plain.split('\n').zip(glossed.split('\n')).zip(original.split('\n'));
        let lines = versions.map(|((plain, glossed), original)| {
            let (quotation, width) = (original.trim(), plain.len() + self.path.len());
            let fits = width + quotation.len() <= QUOTED_WIDTH && !may_leave_string_open(plain);
            match plain == glossed || !fits {
                true => (glossed.to_owned(), None),
                false => (plain.to_owned(), Some(quotation)),
            }
        });
        self.marked(lines.collect(), action.span)
    }

    /// Each line may come with the text that it was made from.
    fn marked(&self, lines: Vec<(String, Option<&str>)>, span: Span) -> String {
        let first = self.lines.line(span.start());
        let mut marked = Vec::new();
        // A mark must not land inside a string, so there are none after one that may span lines.
        let mut may_be_quoted = false;
        for (index, (line, original)) in lines.iter().enumerate() {
            let line = line.strip_suffix('\r').unwrap_or(line);
            may_be_quoted |= may_leave_string_open(line);
            if line.trim().is_empty() || may_be_quoted && index + 1 < lines.len() {
                marked.push(line.to_owned());
            } else {
                // The mark may land inside a block comment, which it must not open or close.
                let is_safe = |text: &&str| !text.contains("/*") && !text.contains("*/");
                let quotation = original.filter(is_safe).map(|text| format!(": {text}"));
                let (path, number) = (&self.path, first + index);
                marked.push(format!("{line} // {path}:{number}{}", quotation.unwrap_or_default()));
            }
        }
        marked.join("\n")
    }
}

/// An action in its braces, with other text for each of its references.
pub(super) fn rewritten(text: &str, action: &Action, replacements: &[String]) -> String {
    let mut code = String::from("{");
    let mut copied = action.span.start();
    for (reference, replacement) in action.references.iter().zip(replacements) {
        code.extend([&text[copied..reference.span.start()], replacement]);
        // Lines keep their numbers, even where a reference's type spans several.
        code.extend(text[reference.span.range()].matches('\n'));
        copied = reference.span.end();
    }
    code + &text[copied..action.span.end()] + "}"
}

fn may_leave_string_open(line: &str) -> bool {
    line.matches('"').count() % 2 == 1
        || ["#\"", "\\\"", "'\"'"].iter().any(|odd| line.contains(odd))
}
