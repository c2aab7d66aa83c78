//! The tree as nested JSON objects.

use std::io::{self, Write};

use huff::notation::json_fields;

use super::figure::{Figure, Node};

/// Deeper levels are indented no further, or a deep tree would be mostly spaces.
const DEEPEST_INDENT: usize = 32;

/// What is still to be written. A stack of these stands in for recursion.
enum Part<'a> {
    Value(Option<Node<'a>>, usize),
    Member(&'static str, usize),
    Close,
}

impl Figure<'_> {
    pub fn json(&self, out: &mut impl Write) -> io::Result<()> {
        let mut parts = vec![Part::Value(self.table.tree().root(), 0)];
        while let Some(part) = parts.pop() {
            match part {
                Part::Close => write!(out, "}}")?,
                Part::Member(name, depth) => {
                    let indent = 2 * depth.min(DEEPEST_INDENT);
                    write!(out, ",\n{:indent$}\"{name}\": ", "")?;
                }
                Part::Value(None, _) => write!(out, "null")?,
                Part::Value(Some(node), depth) => {
                    let kind = node.symbol().map_or("branch", |_| "leaf");
                    let frequency = self.frequency(node);
                    write!(out, "{{\"kind\": \"{kind}\", \"frequency\": {frequency}")?;
                    parts.push(Part::Close);
                    match node.symbol() {
                        Some(symbol) => write!(out, ", {}", json_fields(symbol))?,
                        None => parts.extend([
                            Part::Value(node.child(true), depth + 1),
                            Part::Member("right", depth + 1),
                            Part::Value(node.child(false), depth + 1),
                            Part::Member("left", depth + 1),
                        ]),
                    }
                }
            }
        }
        writeln!(out)
    }

    /// JSON has no fractions, so a weight with no exact decimal is rounded.
    fn frequency(&self, node: Node) -> String {
        match node.weight().zip(self.weight(node)) {
            Some((_, decimal)) if !decimal.contains('/') => decimal,
            Some((weight, _)) => (weight as f64 / self.scale as f64).to_string(),
            None => "null".into(),
        }
    }
}
