//! The tables, as a static.

use onetree_runtime::Tables;
use onetree_runtime::internal::{LinearTable, RuleData};

use super::{ALLOW, emit};

const LINE_WIDTH: usize = 100;

pub(super) fn write(tables: &Tables, out: &mut String) {
    let (data, chains) = (tables.data(), tables.chains());
    emit!(
        out,
        "
/// The grammar's tables, which also know its names.
{ALLOW}
pub static TABLES: ::onetree_runtime::Tables =
    ::onetree_runtime::Tables::from_static_parts(&__TABLES, &__CHAINS);

{ALLOW}
#[rustfmt::skip]
static __TABLES: ::onetree_runtime::internal::TableData = {{
    use ::onetree_runtime::internal::{{Cow::Borrowed, RuleData as R, TableData}};
    TableData {{"
    );
    let rule = |RuleData(fingerprint, line, rank, merge, flags): &RuleData| {
        format!("R({fingerprint:#x},{line},{rank},{merge},{flags})")
    };
    write_array("states", data.states.iter().map(|state| row(state)), out);
    write_array("dense", data.dense.iter().map(u16::to_string), out);
    write_array("actions", data.actions.iter().map(|cell| row(cell)), out);
    write_array("gotos", data.gotos.iter().map(u32::to_string), out);
    write_array("forks", data.forks.iter().map(u32::to_string), out);
    write_array("shapes", data.shapes.iter().map(|shape| row(shape)), out);
    write_array("rules", data.rules.iter().map(rule), out);
    write_array("starts", data.starts.iter().map(|start| row(start)), out);
    write_array("text_offsets", data.text_offsets.iter().map(u32::to_string), out);
    emit!(out, "        text: Borrowed(\"{}\"),", data.text.escape_default());
    emit!(out, "        row_bits: {},", data.row_bits);
    emit!(out, "        token_count: {},", data.token_count);
    emit!(out, "        nonterminal_count: {},\n    }}\n}};", data.nonterminal_count);
    emit!(
        out,
        "
{ALLOW}
#[rustfmt::skip]
static __CHAINS: ::onetree_runtime::internal::UnitChains = {{
    use ::onetree_runtime::internal::{{Cow::Borrowed, UnitChains}};
    UnitChains {{"
    );
    write_array("symbols", chains.symbols.iter().map(u32::to_string), out);
    write_array("symbol_offsets", chains.symbol_offsets.iter().map(u32::to_string), out);
    write_array("chains", chains.chains.iter().map(|chain| row(chain)), out);
    write_array("chain_offsets", chains.chain_offsets.iter().map(u32::to_string), out);
    emit!(out, "    }}\n}};");
}

pub(super) fn write_linear(table: &LinearTable, out: &mut String) {
    emit!(
        out,
        "
{ALLOW}
#[rustfmt::skip]
static __LINEAR: ::onetree_runtime::internal::LinearTable = {{
    use ::onetree_runtime::internal::{{Cow::Borrowed, LinearAction::*, LinearTable}};
    LinearTable {{
        is_top_down: {},",
        table.is_top_down
    );
    write_array("starts", table.starts.iter().map(u32::to_string), out);
    write_array("offsets", table.offsets.iter().map(u32::to_string), out);
    write_array("entries", table.entries.iter().map(|entry| format!("{entry:?}")), out);
    emit!(out, "    }}\n}};");
}

fn row(numbers: &[u32]) -> String {
    format!("[{}]", numbers.iter().map(u32::to_string).collect::<Vec<_>>().join(","))
}

fn write_array(field: &str, items: impl Iterator<Item = String>, out: &mut String) {
    emit!(out, "        {field}: Borrowed(&[");
    let mut line_start = out.len();
    for item in items {
        if out.len() - line_start + item.len() >= LINE_WIDTH {
            out.push('\n');
            line_start = out.len();
        }
        out.push_str(&item);
        out.push(',');
    }
    emit!(out, "\n        ]),");
}
