//! The tree as an SVG picture.
//!
//! A small tree hangs from its root, as in a textbook. One too wide for a slide
//! lies on its side with a row for each leaf, and a large one spreads both ways.

use std::io::{self, Write};

use super::canvas::{Canvas, FONT, LARGE_FONT, ORIGIN, Point, text_width};
use super::figure::{Content, Figure, Node};
use super::layout::{Placed, place};

/// An upright tree: the distance between levels, and the most that fits a slide.
const LEVEL: f64 = 76.0;
const SLIDE_WIDTH: f64 = 1400.0;

/// A tree on its side: the height of a leaf's row, the room for an edge's digit,
/// and the fewest leaves that are worth a side of their own.
const ROW: f64 = 26.0;
const BIT_GAP: f64 = 22.0;
const SMALLEST_WING: usize = 16;

/// On its side, a tree has no top to show where it starts.
const ROOT_STYLE: &str =
    ".root rect { fill: #212529 } .root text { fill: #fff; font-weight: bold }";

impl Figure<'_> {
    pub fn svg(&self, out: &mut impl Write) -> io::Result<()> {
        let mut canvas = Canvas::default();
        match self.root() {
            None => canvas.text(ORIGIN, "weight", "(no symbols)"),
            Some(root) => {
                let widths = root.walk().map(|node| self.branch_width(node));
                let branch = widths.fold(0.0, f64::max);
                let lane = |leaf: Node| self.upright_leaf_width(leaf).max(branch) + 14.0;
                match place(root, lane) {
                    (nodes, width) if width <= SLIDE_WIDTH => self.upright(&mut canvas, &nodes),
                    _ => self.sideways(&mut canvas, root),
                }
            }
        }
        canvas.write(out, self.root().map_or(0, Node::symbols))
    }

    fn upright(&self, canvas: &mut Canvas, nodes: &[Placed]) {
        let at = |placed: &Placed| ORIGIN.moved(placed.across, placed.node.depth() as f64 * LEVEL);
        for placed in nodes {
            let (node, centre) = (placed.node, at(placed));
            if let Some((parent, digit)) = placed.edge {
                let (from, to) = (at(&nodes[parent]), centre.moved(0.0, -14.0));
                let middle = from.moved((to.x - from.x) * 0.56, (to.y - from.y) * 0.56);
                canvas.edge(&[from, to], digit, middle);
            }
            let Some(name) = node.name() else {
                self.branch(canvas, node, centre, 30.0);
                continue;
            };
            let weight = node.weight();
            let height = if weight.is_some() { 52.0 } else { 34.0 };
            let middle = centre.moved(0.0, height / 2.0 - 17.0);
            canvas.shape(
                middle,
                self.upright_leaf_width(node),
                height,
                leaf_class(node),
            );
            canvas.text(centre.moved(0.0, 1.0), "symbol large", &name);
            canvas.text(
                centre.moved(0.0, 23.0),
                "weight",
                &weight.unwrap_or_default(),
            );
            canvas.text(
                centre.moved(0.0, height - 2.0),
                "code",
                &node.code().unwrap_or_default(),
            );
        }
    }

    fn sideways(&self, canvas: &mut Canvas, root: Node) {
        let width = self.branch_width(root);
        let caption = match Vec::from_iter(root.children())[..] {
            [left, right] if left.0.symbols().min(right.0.symbols()) >= SMALLEST_WING => {
                for ((top, digit), side) in [(left, -1.0), (right, 1.0)] {
                    let from = width / 2.0;
                    let start = ORIGIN.moved(side * (from + BIT_GAP + self.reach(top)), 0.0);
                    let label = ORIGIN.moved(side * (from + BIT_GAP / 2.0), 0.0);
                    canvas.edge(&[ORIGIN, start], digit, label);
                    self.wing(canvas, top, start, side);
                }
                ORIGIN.moved(0.0, -32.0)
            }
            _ => {
                self.wing(canvas, root, ORIGIN, 1.0);
                ORIGIN.moved(-width / 2.0 - 32.0, 0.0)
            }
        };
        canvas.group("root", ROOT_STYLE, |canvas| {
            self.branch(canvas, root, ORIGIN, 34.0)
        });
        canvas.text(caption, "symbol large", "root");
    }

    /// Draws a subtree on its side from `start`: to the right, or left if `side` is -1.
    fn wing(&self, canvas: &mut Canvas, top: Node, start: Point, side: f64) {
        let (nodes, _) = place(top, |_| ROW);
        let mut points: Vec<Point> = Vec::with_capacity(nodes.len());
        for placed in &nodes {
            let mut at = start.moved(0.0, placed.across - nodes[0].across);
            if let Some((parent, digit)) = placed.edge {
                let corner = Point {
                    x: points[parent].x,
                    ..at
                };
                let label =
                    corner.moved(side * (self.reach(nodes[parent].node) + BIT_GAP / 2.0), 0.0);
                at = label.moved(side * (BIT_GAP / 2.0 + self.reach(placed.node)), 0.0);
                canvas.edge(&[points[parent], corner, at], digit, label);
            }
            points.push(at);
            let Some(name) = placed.node.name() else {
                if placed.node.depth() > 0 {
                    self.branch(canvas, placed.node, at, 20.0);
                }
                continue;
            };

            let mut reserve = |width: f64| {
                let middle = at.moved(side * width / 2.0, 0.0);
                at = at.moved(side * (width + 8.0), 0.0);
                middle
            };
            let code = placed.node.code().unwrap_or_default();
            // The weight is in the leaf and in brackets, so that it cannot pass for bits.
            let weight = placed
                .node
                .weight()
                .map(|weight| format!(" ({weight})"))
                .unwrap_or_default();
            let [named, weighed] = [&name, &weight].map(|text| text_width(text, FONT));
            let width = named + weighed + 16.0;
            let middle = reserve(width);
            canvas.shape(middle, width, 22.0, leaf_class(placed.node));
            canvas.text(middle.moved(-weighed / 2.0, 0.0), "symbol", &name);
            canvas.text(middle.moved(named / 2.0, 0.0), "weight", &weight);
            canvas.text(reserve(text_width(&code, FONT)), "code", &code);
        }
    }

    /// How far a node on its side extends from its point: a leaf only begins there.
    fn reach(&self, node: Node) -> f64 {
        if node.is_leaf() {
            0.0
        } else {
            self.branch_width(node) / 2.0
        }
    }

    fn branch(&self, canvas: &mut Canvas, node: Node, centre: Point, height: f64) {
        match node.weight() {
            Some(weight) => {
                canvas.shape(centre, self.branch_width(node), height, "branch");
                canvas.text(centre, "sum", &weight);
            }
            None => canvas.shape(centre, 14.0, 14.0, "branch"),
        }
    }

    fn branch_width(&self, node: Node) -> f64 {
        let weight = node.weight().unwrap_or_default();
        (text_width(&weight, FONT) + 14.0).max(30.0)
    }

    fn upright_leaf_width(&self, leaf: Node) -> f64 {
        let name = text_width(&leaf.name().unwrap_or_default(), LARGE_FONT) + 16.0;
        let code = text_width(&leaf.code().unwrap_or_default(), FONT);
        name.max(code).max(self.branch_width(leaf)).max(46.0)
    }
}

fn leaf_class(leaf: Node) -> &'static str {
    if leaf.content() == Content::Dummy {
        "dummy"
    } else {
        "leaf"
    }
}
