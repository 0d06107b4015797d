//! A picture in Graphviz's dot language.

use std::fmt::{self, Display, Formatter, Write};

use super::{Look, Picture};
use crate::render::escaped;

/// Text that stays text between the quotes of a label.
pub(super) struct Text<'a>(pub(super) &'a str);

impl Display for Text<'_> {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        escaped(self.0).chars().try_for_each(|character| match character {
            '"' | '\\' => write!(output, "\\{character}"),
            // Graphviz reads HTML entities in every label.
            '&' => output.write_str("&amp;"),
            _ => output.write_char(character),
        })
    }
}

/// Prints as a `digraph`.
pub(crate) struct Dot<'a>(pub(crate) &'a Picture);

impl Display for Dot<'_> {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        let nodes = &self.0.nodes;
        writeln!(output, "digraph forest {{\n  ordering=out;")?;
        writeln!(output, "  node [shape=box, fontname=monospace, height=0.3];")?;
        writeln!(output, "  edge [arrowhead=none];")?;
        for (index, node) in nodes.iter().enumerate() {
            let (fill, outline) = node.look.colours();
            let style = match node.look {
                Look::Token => "filled",
                Look::Dropped => "filled,rounded,dashed",
                look if look.stands_out() => "filled,rounded,bold",
                _ => "filled,rounded",
            };
            write!(output, r#"  n{index} [label="{}""#, Text(&node.label))?;
            if !node.tooltip.is_empty() {
                write!(output, r#", tooltip="{}""#, Text(&node.tooltip))?;
            }
            write!(output, r#", class="{}", style="{style}""#, node.look.name())?;
            writeln!(output, r#", fillcolor="{fill}", color="{outline}"];"#)?;
            for &child in &node.children {
                let dropped = [node.look, nodes[child].look].contains(&Look::Dropped);
                let style = if dropped { " [style=dashed, color=gray]" } else { "" };
                writeln!(output, "  n{index} -> n{child}{style};")?;
            }
        }
        writeln!(output, "}}")
    }
}
