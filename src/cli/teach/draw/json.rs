//! The tree as nested JSON objects.

use std::io::{self, Write};

use huff::huffman::Radix;
use huff::notation::json_fields;

use super::figure::{Content, Figure, Node};

/// Deeper levels are indented no further, or a deep tree would be mostly spaces.
const DEEPEST_INDENT: usize = 32;

/// What is still to be written. A stack of these stands in for recursion.
enum Part<'a> {
    Value(Option<Node<'a>>, usize),
    /// This text, after a line break and the indent for a depth.
    Line(&'static str, usize),
    Text(&'static str),
}

impl Figure<'_> {
    pub fn json(&self, out: &mut impl Write) -> io::Result<()> {
        let mut parts = vec![Part::Value(self.root(), 0)];
        while let Some(part) = parts.pop() {
            match part {
                Part::Text(text) => write!(out, "{text}")?,
                Part::Line(text, depth) => {
                    let indent = 2 * depth.min(DEEPEST_INDENT);
                    write!(out, "\n{:indent$}{text}", "")?;
                }
                Part::Value(None, _) => write!(out, "null")?,
                Part::Value(Some(node), depth) => {
                    let kind = match node.content() {
                        Content::Branch => "branch",
                        Content::Symbol(_) => "leaf",
                        Content::Dummy => "dummy",
                    };
                    let frequency = self.frequency(node);
                    write!(out, "{{\"kind\": \"{kind}\", \"frequency\": {frequency}")?;
                    parts.push(Part::Text("}"));
                    match node.content() {
                        Content::Branch => {
                            parts.extend(self.children(node, depth + 1).into_iter().rev())
                        }
                        Content::Symbol(symbol) => write!(out, ", {}", json_fields(symbol))?,
                        Content::Dummy => {}
                    }
                }
            }
        }
        writeln!(out)
    }

    /// `left` and `right` in a binary tree, and otherwise a list with a place for each digit.
    fn children<'a>(&self, branch: Node<'a>, depth: usize) -> Vec<Part<'a>> {
        let is_binary = self.radix == Radix::BINARY;
        let mut parts = Vec::new();
        for digit in 0..self.radix.get() {
            let child = branch.children().find(|child| child.1 == digit);
            let (before, name) = match (is_binary, digit) {
                (true, 0) => (",", "\"left\": "),
                (true, _) => (",", "\"right\": "),
                (false, 0) => (", \"children\": [", ""),
                (false, _) => (",", ""),
            };
            let value = Part::Value(child.map(|child| child.0), depth);
            parts.extend([Part::Text(before), Part::Line(name, depth), value]);
        }
        parts.extend((!is_binary).then_some(Part::Text("]")));
        parts
    }

    /// JSON has no fractions, so a weight with no exact decimal is rounded.
    fn frequency(&self, node: Node) -> String {
        match node.scaled_weight().zip(node.weight()) {
            Some((_, decimal)) if !decimal.contains('/') => decimal,
            Some((weight, _)) => (weight as f64 / self.scale as f64).to_string(),
            None => "null".into(),
        }
    }
}
