//! The tree as lines of text.

use std::io::{self, Write};

use huff::huffman::Visit;
use huff::symbols::Symbol;
use unicode_width::UnicodeWidthStr;

use super::figure::{Figure, label};
use crate::cli::teach::page::counted;

/// The width of one level, as in `├─0─ `.
const LEVEL: usize = 5;

/// The codes line up in a column, unless that would lie beyond this one.
const FARTHEST_CODE: usize = 56;

/// A shortened tree shows no more levels than this, so that its lines stay short.
const TERMINAL_DEPTH: usize = 24;

impl Figure<'_> {
    /// With `most_lines`, leaves out the deepest levels to stay within that many.
    pub fn text(
        &self,
        out: &mut impl Write,
        indent: &str,
        most_lines: Option<usize>,
    ) -> io::Result<()> {
        let tree = self.table.tree();
        if tree.root().is_none() {
            return writeln!(out, "{indent}(no symbols)");
        }
        let deepest = most_lines.map_or(usize::MAX, |most| self.depth_within(most));
        let shown = || tree.walk().filter(|visit| visit.depth() <= deepest);
        let end = |visit: &Visit<Symbol>| LEVEL * visit.depth() + self.caption(visit).width();
        let leaves = shown().filter(|visit| visit.node().symbol().is_some());
        let code_column = leaves
            .map(|leaf| end(&leaf))
            .max()
            .unwrap_or(0)
            .min(FARTHEST_CODE);

        // For each level above: where its trunk ends, and whether a 1 edge is still to come.
        let mut trunk = String::from(indent);
        let mut levels: Vec<(usize, bool)> = Vec::new();
        let mut hidden = 0;
        for visit in shown() {
            let node = visit.node();
            levels.truncate(visit.depth());
            match (visit.bit(), levels.last()) {
                (Some(bit), Some(&(length, forks))) => {
                    trunk.truncate(length);
                    let (corner, below) = if forks && !bit {
                        ('├', '│')
                    } else {
                        ('└', ' ')
                    };
                    write!(out, "{trunk}{corner}─{}─ ", u8::from(bit))?;
                    trunk.extend([below, ' ', ' ', ' ', ' ']);
                }
                _ => write!(out, "{indent}")?,
            }
            levels.push((trunk.len(), node.child(true).is_some()));

            write!(out, "{}", self.caption(&visit))?;
            if let Some(symbol) = node.symbol() {
                let gap = code_column.saturating_sub(end(&visit));
                write!(out, "{:gap$}  {}", "", self.code(symbol))?;
            } else if visit.depth() == deepest {
                let below = node.walk().filter(|visit| visit.node().symbol().is_some());
                let below = below.count() as u64;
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

    fn caption(&self, visit: &Visit<Symbol>) -> String {
        match (visit.node().symbol(), self.weight(visit.node())) {
            (Some(symbol), Some(weight)) => format!("{} ({weight})", label(symbol)),
            (Some(symbol), None) => label(symbol),
            (None, Some(weight)) => format!("({weight})"),
            (None, None) => "●".into(),
        }
    }

    /// The greatest depth down to which there are at most `most` nodes.
    fn depth_within(&self, most: usize) -> usize {
        let mut level = Vec::from_iter(self.table.tree().root());
        let mut nodes = 1;
        for depth in 0..TERMINAL_DEPTH {
            let children = level
                .iter()
                .flat_map(|node| [node.child(false), node.child(true)]);
            level = children.flatten().collect();
            nodes += level.len();
            if nodes > most {
                return depth;
            }
        }
        TERMINAL_DEPTH
    }
}
