//! The tree as lines of text.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::figure::{Figure, Node};
use crate::cli::teach::page::counted;

/// The width of one level, as in `├─0─ `.
const LEVEL: usize = 5;

/// The codes line up in a column, unless that would lie beyond this one.
const FARTHEST_CODE: usize = 56;

/// A shortened tree shows no more levels than this, so that its lines stay short.
const TERMINAL_DEPTH: usize = 24;

impl Figure<'_> {
    /// Leaves out the levels below `deepest`.
    pub fn text(&self, out: &mut impl Write, indent: &str, deepest: usize) -> io::Result<()> {
        if self.root().is_none() {
            return writeln!(out, "{indent}(no symbols)");
        }
        let shown = || self.nodes().filter(|node| node.depth() <= deepest);
        let end = |node: Node| LEVEL * node.depth() + caption(node).width();
        let ends = shown().filter(|node| node.is_leaf()).map(end);
        let code_column = ends.max().unwrap_or(0).min(FARTHEST_CODE);

        let mut trunk = String::from(indent);
        // For each level above, where its part of the trunk ends.
        let mut levels: Vec<usize> = Vec::new();
        let mut hidden = 0;
        for node in shown() {
            levels.truncate(node.depth());
            match (node.edge(), levels.last()) {
                (Some((_, digit)), Some(&length)) => {
                    trunk.truncate(length);
                    let (corner, below) = node.next_sibling().map_or(('└', ' '), |_| ('├', '│'));
                    write!(out, "{trunk}{corner}─{digit}─ ")?;
                    trunk.extend([below, ' ', ' ', ' ', ' ']);
                }
                _ => write!(out, "{indent}")?,
            }
            levels.push(trunk.len());

            write!(out, "{}", caption(node))?;
            if let Some(code) = node.code() {
                let gap = code_column.saturating_sub(end(node));
                write!(out, "{:gap$}  {code}", "")?;
            } else if node.depth() == deepest && !node.is_leaf() {
                let below = node.symbols() as u64;
                write!(out, " … {}", counted(below, "symbols"))?;
                hidden += below;
            }
            writeln!(out)?;
        }
        if hidden > 0 {
            let hidden = counted(hidden, "symbols");
            writeln!(
                out,
                "{indent}Shortened: {hidden} not shown. --all shows the whole tree."
            )?;
        }
        Ok(())
    }

    /// The greatest depth down to which there are at most `most` nodes.
    pub fn depth_within(&self, most: usize) -> usize {
        let down_to = |depth| self.nodes().filter(|node| node.depth() <= depth).count();
        let last = (0..TERMINAL_DEPTH).find(|depth| down_to(depth + 1) > most);
        last.unwrap_or(TERMINAL_DEPTH)
    }
}

fn caption(node: Node) -> String {
    match (node.name(), node.weight()) {
        (Some(name), Some(weight)) => format!("{name} ({weight})"),
        (Some(name), None) => name,
        (None, Some(weight)) => format!("({weight})"),
        (None, None) => "●".into(),
    }
}
