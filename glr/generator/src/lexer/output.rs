//! Writes a lexer's tables as Rust.

use onetree_runtime::TokenKind;
use onetree_runtime::scan::ScanTables;

use super::handovers::Handover;

const SCAN: &str = "::onetree_runtime::scan";

/// A constant expression of type `ScanTables`.
pub(super) fn expression(tables: &ScanTables, handovers: &[Handover]) -> String {
    let classes = list(tables.classes.iter().map(u8::to_string));
    let rows = list(tables.rows.iter().map(|&entry| entry.to_string()));
    let rules = list(tables.rules.iter().map(|rule| {
        let switch = option(rule.switch.map(|switch| format!("{SCAN}::Switch::{switch:?}")));
        format!("ScanRule {{ token: {}, switch: {switch} }}", token(rule.token))
    }));
    let modes = list(tables.modes.iter().map(|mode| {
        format!("ScanMode {{ starts: {:?}, at_end: {} }}", mode.starts, token(mode.at_end))
    }));
    let handovers: String = handovers
        .iter()
        .map(|it| format!("\n        {SCAN}::Handover::{},", handover(it)))
        .collect();
    let at_end = &tables.handovers_at_end;
    let (format, class_count) = (ScanTables::FORMAT, tables.class_count);
    format!(
        "{{
    use {SCAN}::{{ScanMode, ScanRule, ScanTables}};
    const CLASSES: [u8; 256] = {classes};
    const ROWS: &[u32] = &{rows};
    const RULES: &[ScanRule] = &{rules};
    const MODES: &[ScanMode] = &{modes};
    const HANDOVERS: &[{SCAN}::Handover] = &[{handovers}
    ];
    ScanTables::from_static_parts({format}, CLASSES, {class_count}, ROWS, RULES, MODES, (HANDOVERS, &{at_end:?}))
}}"
    )
}

fn handover(handover: &Handover) -> String {
    match handover {
        Handover::Refuse(message) => {
            format!("Refuse(::onetree_runtime::internal::Cow::Borrowed({message:?}))")
        }
        Handover::Call { path, tokens } => {
            let passed: String = tokens.iter().map(|&it| format!(", {}", kind(it))).collect();
            format!("Call(|__found| {SCAN}::worded({path}(__found{passed})))")
        }
    }
}

fn kind(kind: TokenKind) -> String {
    format!("::onetree_runtime::TokenKind::new({})", kind.index())
}

fn token(token: Option<TokenKind>) -> String {
    option(token.map(kind))
}

fn option(value: Option<String>) -> String {
    value.map_or("None".to_owned(), |value| format!("Some({value})"))
}

/// An array, in lines of a readable length.
fn list(items: impl Iterator<Item = String>) -> String {
    const LINE: usize = 92;
    let mut text = "[".to_owned();
    let mut column = LINE;
    for item in items {
        if column + item.len() >= LINE {
            text.push_str("\n        ");
            column = 0;
        }
        text.extend([&item, ","]);
        column += item.len() + 1;
    }
    text + "\n    ]"
}
