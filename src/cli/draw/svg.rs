//! The tree as an SVG picture.
//!
//! A small tree hangs from its root, as in a textbook. One too wide for a slide
//! lies on its side with a row for each leaf, and a large one spreads both ways.

use std::fmt::Write as _;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::layout::{Placed, place};
use super::{Figure, Node, label};
use crate::cli::page::counted;

const STYLE: &str = "\
text { font-family: 'DejaVu Sans Mono', Menlo, Consolas, monospace; font-size: 14px; \
text-anchor: middle; fill: #212529; white-space: pre }
path { fill: none; stroke-width: 2; stroke-linejoin: round }
path.zero { stroke: #1c7ed6 } path.one { stroke: #e8590c }
text.zero { fill: #1864ab } text.one { fill: #c2410c }
.zero, .one, .symbol, .code { font-weight: bold }
.large { font-size: 20px } .weight { fill: #495057 }
.bit { fill: #fff }
.branch { fill: #f1f3f5; stroke: #868e96; stroke-width: 1.5 }
.leaf { fill: #fff3bf; stroke: #e0a100; stroke-width: 1.5 }";

/// A monospaced character's width as a share of the font's size, with some to spare.
const ADVANCE: f64 = 0.62;
const FONT: f64 = 14.0;
const LARGE_FONT: f64 = 20.0;
const MARGIN: f64 = 20.0;

/// An upright tree: the distance between levels, and the most that fits a slide.
const LEVEL: f64 = 76.0;
const SLIDE_WIDTH: f64 = 1400.0;

/// A tree on its side: the height of a leaf's row, the room for an edge's bit,
/// and the fewest leaves that are worth a side of their own.
const ROW: f64 = 26.0;
const BIT_GAP: f64 = 22.0;
const SMALLEST_WING: usize = 16;

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

impl Point {
    fn moved(self, x: f64, y: f64) -> Self {
        let (x, y) = (self.x + x, self.y + y);
        Self { x, y }
    }
}

const ORIGIN: Point = Point { x: 0.0, y: 0.0 };

impl Figure<'_> {
    pub fn svg(&self, out: &mut impl Write) -> io::Result<()> {
        let mut canvas = Canvas::default();
        match self.table.tree().root() {
            None => canvas.text(ORIGIN, "weight", "(no symbols)"),
            Some(root) => {
                let widths = root.walk().map(|visit| self.branch_width(visit.node()));
                let branch = widths.fold(0.0, f64::max);
                let lane = |leaf: Node| self.upright_leaf_width(leaf).max(branch) + 14.0;
                match place(root, lane) {
                    (nodes, width) if width <= SLIDE_WIDTH => self.upright(&mut canvas, &nodes),
                    _ => self.sideways(&mut canvas, root),
                }
            }
        }
        canvas.write(out, self.table.len())
    }

    fn upright(&self, canvas: &mut Canvas, nodes: &[Placed]) {
        let at = |placed: &Placed| ORIGIN.moved(placed.across, placed.depth as f64 * LEVEL);
        for placed in nodes {
            let (node, centre) = (placed.node, at(placed));
            if let Some((parent, bit)) = placed.edge {
                let (from, to) = (at(&nodes[parent]), centre.moved(0.0, -14.0));
                let middle = from.moved((to.x - from.x) * 0.56, (to.y - from.y) * 0.56);
                canvas.edge(&[from, to], bit, middle);
            }
            let Some(symbol) = node.symbol() else {
                self.branch(canvas, node, centre, 30.0);
                continue;
            };
            let weight = self.weight(node);
            let height = if weight.is_some() { 52.0 } else { 34.0 };
            let middle = centre.moved(0.0, height / 2.0 - 17.0);
            canvas.shape(middle, self.upright_leaf_width(node), height, "leaf");
            canvas.text(centre.moved(0.0, 1.0), "symbol large", &label(symbol));
            canvas.text(
                centre.moved(0.0, 23.0),
                "weight",
                &weight.unwrap_or_default(),
            );
            canvas.text(centre.moved(0.0, height - 2.0), "code", &self.code(symbol));
        }
    }

    fn sideways(&self, canvas: &mut Canvas, root: Node) {
        let leaves = |top: Node| top.walk().filter_map(|visit| visit.node().symbol()).count();
        match [root.child(false), root.child(true)] {
            [Some(zero), Some(one)] if leaves(zero).min(leaves(one)) >= SMALLEST_WING => {
                for (top, bit, side) in [(zero, false, -1.0), (one, true, 1.0)] {
                    let from = self.branch_width(root) / 2.0;
                    let start = ORIGIN.moved(side * (from + BIT_GAP + self.reach(top)), 0.0);
                    let label = ORIGIN.moved(side * (from + BIT_GAP / 2.0), 0.0);
                    canvas.edge(&[ORIGIN, start], bit, label);
                    self.wing(canvas, top, start, side);
                }
                self.branch(canvas, root, ORIGIN, 20.0);
            }
            _ => self.wing(canvas, root, ORIGIN, 1.0),
        }
    }

    /// Draws a subtree on its side from `start`: to the right, or left if `side` is -1.
    fn wing(&self, canvas: &mut Canvas, top: Node, start: Point, side: f64) {
        let (nodes, _) = place(top, |_| ROW);
        let mut points: Vec<Point> = Vec::with_capacity(nodes.len());
        for placed in &nodes {
            let mut at = start.moved(0.0, placed.across - nodes[0].across);
            if let Some((parent, bit)) = placed.edge {
                let corner = Point {
                    x: points[parent].x,
                    ..at
                };
                let label =
                    corner.moved(side * (self.reach(nodes[parent].node) + BIT_GAP / 2.0), 0.0);
                at = label.moved(side * (BIT_GAP / 2.0 + self.reach(placed.node)), 0.0);
                canvas.edge(&[points[parent], corner, at], bit, label);
            }
            points.push(at);
            let Some(symbol) = placed.node.symbol() else {
                self.branch(canvas, placed.node, at, 20.0);
                continue;
            };

            let mut reserve = |width: f64| {
                let middle = at.moved(side * width / 2.0, 0.0);
                at = at.moved(side * (width + 8.0), 0.0);
                middle
            };
            let (name, code) = (label(symbol), self.code(symbol));
            let width = text_width(&name, FONT) + 16.0;
            let middle = reserve(width);
            canvas.shape(middle, width, 22.0, "leaf");
            canvas.text(middle, "symbol", &name);
            if let Some(weight) = self.weight(placed.node) {
                canvas.text(reserve(text_width(&weight, FONT)), "weight", &weight);
            }
            canvas.text(reserve(text_width(&code, FONT)), "code", &code);
        }
    }

    /// How far a node on its side extends from its point: a leaf only begins there.
    fn reach(&self, node: Node) -> f64 {
        node.symbol().map_or(self.branch_width(node) / 2.0, |_| 0.0)
    }

    fn branch(&self, canvas: &mut Canvas, node: Node, centre: Point, height: f64) {
        match self.weight(node) {
            Some(weight) => {
                canvas.shape(centre, self.branch_width(node), height, "branch");
                canvas.text(centre, "sum", &weight);
            }
            None => canvas.shape(centre, 14.0, 14.0, "branch"),
        }
    }

    fn branch_width(&self, node: Node) -> f64 {
        let weight = self.weight(node).unwrap_or_default();
        (text_width(&weight, FONT) + 14.0).max(30.0)
    }

    fn upright_leaf_width(&self, leaf: Node) -> f64 {
        let texts = leaf.symbol().map_or(0.0, |symbol| {
            let name = text_width(&label(symbol), LARGE_FONT) + 16.0;
            name.max(text_width(&self.code(symbol), FONT))
        });
        texts.max(self.branch_width(leaf)).max(46.0)
    }
}

fn text_width(text: &str, font: f64) -> f64 {
    // Letters that the font lacks come from another, and may be as wide as they are high.
    let foreign = text.chars().filter(|&c| c > 'ӿ' && c < '⺀').count();
    (text.width() as f64 * ADVANCE + foreign as f64 * (1.0 - ADVANCE)) * font
}

/// Collects the elements, and the bounds of the picture along with them.
#[derive(Default)]
struct Canvas {
    /// Kept apart so that they lie beneath everything else.
    edges: String,
    shapes: String,
    /// Left, top, right and bottom.
    bounds: Option<[f64; 4]>,
}

impl Canvas {
    fn edge(&mut self, path: &[Point], bit: bool, label: Point) {
        let (class, digit) = if bit { ("one", "1") } else { ("zero", "0") };
        let points: Vec<String> = path
            .iter()
            .map(|p| format!("{:.0} {:.0}", p.x, p.y))
            .collect();
        let _ = writeln!(
            self.edges,
            r#"<path class="{class}" d="M{}"/>"#,
            points.join(" L")
        );
        self.shape(label, 14.0, 18.0, "bit");
        self.text(label, class, digit);
    }

    fn shape(&mut self, centre: Point, width: f64, height: f64, class: &str) {
        let Point { x, y } = self.cover(centre, width, height);
        let radius = if class == "leaf" {
            6.0
        } else {
            width.min(height) / 2.0
        };
        let _ = writeln!(
            self.shapes,
            r#"<rect class="{class}" x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height}" rx="{radius}"/>"#
        );
    }

    fn text(&mut self, centre: Point, class: &str, text: &str) {
        if text.is_empty() {
            return;
        }
        let font = if class.ends_with("large") {
            LARGE_FONT
        } else {
            FONT
        };
        self.cover(centre, text_width(text, font), font);
        // Renderers differ on `dominant-baseline`, so the baseline is placed by hand.
        let Point { x, y } = centre.moved(0.0, font * 0.35);
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        let _ = writeln!(
            self.shapes,
            r#"<text class="{class}" x="{x:.0}" y="{y:.0}">{text}</text>"#
        );
    }

    /// Widens the bounds to hold a box, and returns its top left corner.
    fn cover(&mut self, centre: Point, width: f64, height: f64) -> Point {
        let near = centre.moved(-width / 2.0, -height / 2.0);
        let far = near.moved(width, height);
        let [left, top, right, bottom] = self.bounds.unwrap_or([near.x, near.y, far.x, far.y]);
        self.bounds = Some([
            left.min(near.x),
            top.min(near.y),
            right.max(far.x),
            bottom.max(far.y),
        ]);
        near
    }

    fn write(&self, out: &mut impl Write, leaves: usize) -> io::Result<()> {
        let [left, top, right, bottom] = self.bounds.unwrap_or_default().map(f64::round);
        let (x, y) = (left - MARGIN, top - MARGIN);
        let (width, height) = (right + MARGIN - x, bottom + MARGIN - y);
        let size = format!(r#"width="{width}" height="{height}""#);
        let symbols = counted(leaves as u64, "symbols");
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x} {y} {width} {height}" xml:space="preserve">
<title>A code tree of {symbols}</title>
<style>
{STYLE}
</style>
<rect x="{x}" y="{y}" {size} fill="#fff"/>
{}{}</svg>"##,
            self.edges, self.shapes
        )
    }
}
