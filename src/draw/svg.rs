//! A picture as SVG, which needs no style sheet, script or font from elsewhere.

use std::fmt::{self, Display, Formatter, Write};

use unicode_width::UnicodeWidthStr;

use super::layout::{self, Place};
use super::{Look, Picture};
use crate::render::escaped;

/// In pixels. The font has a fixed pitch, so that a label's width is known.
const CHARACTER: usize = 8;
const PADDING: usize = 7;
const BOX: usize = 22;
const ROW: usize = 42;
const MARGIN: usize = 8;

/// Text that stays text in XML and HTML, between tags or in a quoted attribute.
pub(crate) struct Text<'a>(pub(crate) &'a str);

impl Display for Text<'_> {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        escaped(self.0).chars().try_for_each(|character| match character {
            '&' => output.write_str("&amp;"),
            '<' => output.write_str("&lt;"),
            '>' => output.write_str("&gt;"),
            '"' => output.write_str("&quot;"),
            '\'' => output.write_str("&#39;"),
            // XML forbids these even as references.
            '\u{fffe}' | '\u{ffff}' => output.write_char(char::REPLACEMENT_CHARACTER),
            _ => output.write_char(character),
        })
    }
}

/// Prints as an `svg` element.
pub(crate) struct Svg<'a> {
    picture: &'a Picture,
    title: &'a str,
    places: Vec<Place>,
    levels: usize,
    /// Whether the element is a file of its own, and not a part of a page.
    standalone: bool,
}

impl<'a> Svg<'a> {
    /// A file of its own.
    pub(crate) fn document(picture: &'a Picture, title: &'a str) -> Self {
        Self { standalone: true, ..Self::inline(picture, title) }
    }

    /// A part of an HTML page.
    pub(crate) fn inline(picture: &'a Picture, title: &'a str) -> Self {
        let labels = picture.nodes.iter().map(|node| escaped(&node.label).width());
        let places = layout::places(picture, labels.map(|width| width * CHARACTER + 2 * PADDING));
        let levels = places.iter().map(|place| place.level).max().unwrap_or(0);
        Self { picture, title, places, levels, standalone: false }
    }

    pub(crate) fn width(&self) -> usize {
        let has_cycle = self.picture.nodes.iter().zip(&self.places).any(|(node, place)| {
            node.children.iter().any(|&child| self.places[child].level >= place.level)
        });
        let right = self.places.iter().map(|place| place.centre + place.width.div_ceil(2)).max();
        right.unwrap_or(0) + 2 * MARGIN + if has_cycle { 2 * ROW } else { 0 }
    }

    /// The middle of the top of a node's box.
    fn top(&self, node: usize) -> (usize, usize) {
        let Place { centre, level, .. } = self.places[node];
        (MARGIN + centre, MARGIN + (self.levels - level) * ROW)
    }

    fn edges(&self, output: &mut Formatter<'_>, node: usize, parents: &[usize]) -> fmt::Result {
        let parent = &self.picture.nodes[node];
        let (x, y) = self.top(node);
        for &child in &parent.children {
            let (to_x, to_y) = self.top(child);
            write!(output, r#"<path d="M{x} {}"#, y + BOX)?;
            if to_y <= y {
                // An edge that closes a cycle swings out to the side.
                let side = x.max(to_x) + self.places[node].width + ROW;
                write!(output, "C{side} {} {side} {} {to_x} {to_y}", y + ROW, to_y as i64 - 16)?;
            } else if parents[child] == 1 {
                // The column above a node that is not shared is free up to its parent.
                write!(output, "L{to_x} {}V{to_y}", y + ROW)?;
            } else {
                write!(output, "L{to_x} {to_y}")?;
            }
            let dropped = [parent.look, self.picture.nodes[child].look].contains(&Look::Dropped);
            let look = if dropped { Look::Dropped } else { parent.look };
            writeln!(output, r#""{}/>"#, Stroke(look))?;
        }
        Ok(())
    }

    fn node(&self, output: &mut Formatter<'_>, index: usize) -> fmt::Result {
        let node = &self.picture.nodes[index];
        let ((x, y), width) = (self.top(index), self.places[index].width);
        write!(output, r#"<g class="{}">"#, node.look.name())?;
        if !node.tooltip.is_empty() {
            write!(output, "<title>{}</title>", Text(&node.tooltip))?;
        }
        let (left, fill) = (x - width / 2, node.look.colours().0);
        let corner = if node.look == Look::Token { 0 } else { 8 };
        write!(output, r#"<rect x="{left}" y="{y}" width="{width}" height="{BOX}""#)?;
        write!(output, r#" rx="{corner}" fill="{fill}"{}/>"#, Stroke(node.look))?;
        let grey = if node.look == Look::Dropped { r##" fill="#6c757d""## } else { "" };
        writeln!(output, r#"<text x="{x}" y="{}"{grey}>{}</text></g>"#, y + 15, Text(&node.label))
    }
}

impl Display for Svg<'_> {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        let nodes = &self.picture.nodes;
        let width = self.width();
        let height = self.levels * ROW + BOX + 2 * MARGIN;
        let namespace = if self.standalone { r#" xmlns="http://www.w3.org/2000/svg""# } else { "" };
        write!(output, r#"<svg{namespace} width="{width}" height="{height}""#)?;
        write!(output, r#" viewBox="0 0 {width} {height}" role="img" font-size="13""#)?;
        writeln!(output, r#" font-family="monospace" text-anchor="middle">"#)?;
        writeln!(output, "<title>{}</title>", Text(self.title))?;
        writeln!(output, r##"<rect width="100%" height="100%" fill="#fff"/><g fill="none">"##)?;
        let mut parents = vec![0; nodes.len()];
        nodes.iter().flat_map(|node| &node.children).for_each(|&child| parents[child] += 1);
        (0..nodes.len()).try_for_each(|node| self.edges(output, node, &parents))?;
        writeln!(output, "</g>")?;
        (0..nodes.len()).try_for_each(|node| self.node(output, node))?;
        writeln!(output, "</svg>")
    }
}

/// The attributes for an outline or an edge.
struct Stroke(Look);

impl Display for Stroke {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        write!(output, r#" stroke="{}""#, self.0.colours().1)?;
        match self.0 {
            Look::Dropped => output.write_str(r#" stroke-dasharray="4 3""#),
            look if look.stands_out() => output.write_str(r#" stroke-width="2""#),
            _ => Ok(()),
        }
    }
}
