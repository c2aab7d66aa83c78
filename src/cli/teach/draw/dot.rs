//! The tree in Graphviz's DOT language.

use std::io::{self, Write};

use super::figure::{Content, Figure};

const PREAMBLE: &str = r##"digraph huffman {
  ordering=out;
  node [fontname="monospace", shape=ellipse, style=filled, fillcolor="#f1f3f5"];
  edge [fontname="monospace", arrowhead=none];"##;

const LEAF_STYLE: &str = r##"shape=box, style="rounded,filled", fillcolor="#fff3bf""##;
const DUMMY_STYLE: &str = r#"shape=box, style="rounded,dashed""#;

impl Figure<'_> {
    pub fn dot(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{PREAMBLE}")?;
        for node in self.nodes() {
            let id = node.id();
            match (node.name(), node.weight()) {
                (Some(name), weight) => {
                    let lines = [Some(escape(&name)), weight, node.code()];
                    let text = lines.into_iter().flatten().collect::<Vec<_>>().join("\\n");
                    let style = if node.content() == Content::Dummy {
                        DUMMY_STYLE
                    } else {
                        LEAF_STYLE
                    };
                    writeln!(out, "  n{id} [label=\"{text}\", {style}];")?;
                }
                (None, Some(weight)) => writeln!(out, "  n{id} [label=\"{weight}\"];")?,
                (None, None) => writeln!(out, "  n{id} [label=\"\", shape=circle, width=0.2];")?,
            }
            for (child, digit) in node.children() {
                writeln!(out, "  n{id} -> n{} [label=\"{digit}\"];", child.id())?;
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
