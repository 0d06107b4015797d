//! What `parse` prints for a tree-sitter grammar.

use std::io::{self, Write};

use onetree_generator::Diagnostic;
use onetree_sitter::{Alarm, Node, Parsed, Stuck, Tree};
use serde_json::{Value, json};

use super::Input;
use crate::cli::parse::json::SCHEMA;
use crate::cli::streams;
use crate::render::escaped;
use crate::{Error, Position};

/// Indentation stops here, or a deep tree would take quadratic space.
const DEEPEST_INDENT: usize = 100;

/// The named nodes as `tree-sitter parse` prints them, with rows and bytes counted from 0.
pub(super) fn tree(output: &mut dyn Write, input: &Input, tree: &Tree) -> io::Result<()> {
    let point = |at: usize| {
        let line = input.file.line(input.range.start + at);
        format!("[{}, {}]", line - 1, input.range.start + at - input.file.line_span(line).start())
    };
    let mut open = Vec::new();
    for (position, node) in tree.nodes().enumerate() {
        while open.pop_if(|depth| *depth >= node.depth).is_some() {
            write!(output, ")")?;
        }
        if node.is_named {
            let (newline, indent) = (&"\n"[..position.min(1)], 2 * open.len().min(DEEPEST_INDENT));
            let field = node.field.map(|it| format!("{}: ", escaped(it))).unwrap_or_default();
            let (start, end) = (point(node.range.start), point(node.range.end));
            write!(
                output,
                "{newline}{:indent$}{field}({} {start} - {end}",
                "",
                escaped(node.kind)
            )?;
            open.push(node.depth);
        }
    }
    writeln!(output, "{}", ")".repeat(open.len()))
}

pub(super) fn accepted(input: &Input, parsed: &Parsed) -> Result<(), Error> {
    let bytes = |range| input.span(range).range();
    let alarm = |alarm: &Alarm| {
        let Position { line, column } = input.file.position(bytes(alarm.stretch.clone()).start);
        json!({
            "site": alarm.site.to_string(),
            "kind": alarm.kind.to_string(),
            "bytes": pair(bytes(alarm.stretch.clone())),
            "line": line,
            "column": column,
            "trees": Tree::contrasted(&alarm.trees),
        })
    };
    let node = |Node { kind, is_named, field, range, depth, .. }: Node| json!({"type": kind, "named": is_named, "field": field, "bytes": pair(bytes(range)), "depth": depth});
    let is_plain = parsed.alarm_count == 0;
    let mut value = common(input, parsed.unscanned.is_some());
    value["accepted"] = true.into();
    value["tree"] = is_plain.then(|| parsed.tree.to_string()).into();
    value["nodes"] = is_plain.then(|| parsed.tree.nodes().map(node).collect::<Value>()).into();
    value["alarms"] = parsed.alarms.iter().map(alarm).collect();
    value["alarms_total"] = parsed.alarm_count.into();
    streams::print_json(&value)
}

pub(super) fn rejected(input: &Input, stuck: &Stuck, diagnostic: &Diagnostic) -> Result<(), Error> {
    let Position { line, column } = input.file.position(input.range.start + stuck.at);
    let mut value = common(input, stuck.unscanned.is_some() || !stuck.externals.is_empty());
    value["errors"] = json!([{"message": diagnostic.message, "line": line, "column": column, "expected": stuck.expected}]);
    streams::print_json(&value)
}

fn common(input: &Input, is_unscanned: bool) -> Value {
    json!({
        "schema": SCHEMA,
        "file": input.file.name(),
        "bytes": pair(input.range.clone()),
        "accepted": false,
        "unscanned": is_unscanned,
        "tree": null,
        "nodes": null,
        "alarms": [],
        "alarms_total": 0,
        "errors": [],
    })
}

fn pair(range: std::ops::Range<usize>) -> [usize; 2] {
    [range.start, range.end]
}
