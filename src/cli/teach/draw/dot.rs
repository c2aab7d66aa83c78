//! The tree in Graphviz's DOT language.

use std::io::{self, Write};

use super::figure::{Figure, label};

const PREAMBLE: &str = r##"digraph huffman {
  ordering=out;
  node [fontname="monospace", shape=ellipse, style=filled, fillcolor="#f1f3f5"];
  edge [fontname="monospace", arrowhead=none];"##;

const LEAF_STYLE: &str = r##"shape=box, style="rounded,filled", fillcolor="#fff3bf""##;

impl Figure<'_> {
    pub fn dot(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{PREAMBLE}")?;
        for node in self.table.tree().walk().map(|visit| visit.node()) {
            let (id, weight) = (node.id(), self.weight(node));
            match (node.symbol(), weight) {
                (Some(symbol), weight) => {
                    let lines = [
                        Some(escape(&label(symbol))),
                        weight,
                        Some(self.code(symbol)),
                    ];
                    let text = lines.into_iter().flatten().collect::<Vec<_>>().join("\\n");
                    writeln!(out, "  n{id} [label=\"{text}\", {LEAF_STYLE}];")?;
                }
                (None, Some(weight)) => writeln!(out, "  n{id} [label=\"{weight}\"];")?,
                (None, None) => writeln!(out, "  n{id} [label=\"\", shape=circle, width=0.2];")?,
            }
            for bit in [false, true] {
                if let Some(child) = node.child(bit) {
                    let (child, bit) = (child.id(), u8::from(bit));
                    writeln!(out, "  n{id} -> n{child} [label=\"{bit}\"];")?;
                }
            }
        }
        writeln!(out, "}}")
    }
}

/// Graphviz reads backslash escapes and HTML entities in a label.
fn escape(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"");
    text.replace('&', "&amp;")
}
