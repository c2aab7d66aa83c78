//! The shapes and texts of an SVG picture, and the room that they take.

use std::fmt::Write as _;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::cli::teach::page::counted;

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

/// For the digits above 1, and the dummy leaves that come with them.
const RADIX_STYLE: &str = "
path.higher { stroke: #2f9e44 } text.higher { fill: #2b8a3e; font-weight: bold }
.dummy { fill: #fff; stroke: #868e96; stroke-dasharray: 4 3 }";

/// A monospaced character's width as a share of the font's size, with some to spare.
const ADVANCE: f64 = 0.62;
pub const FONT: f64 = 14.0;
pub const LARGE_FONT: f64 = 20.0;
const MARGIN: f64 = 20.0;

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn moved(self, x: f64, y: f64) -> Self {
        let (x, y) = (self.x + x, self.y + y);
        Self { x, y }
    }
}

pub const ORIGIN: Point = Point { x: 0.0, y: 0.0 };

pub fn text_width(text: &str, font: f64) -> f64 {
    // Letters that the font lacks come from another, and may be as wide as they are high.
    let foreign = text.chars().filter(|&c| c > 'ӿ' && c < '⺀').count();
    (text.width() as f64 * ADVANCE + foreign as f64 * (1.0 - ADVANCE)) * font
}

/// Collects the elements, and the bounds of the picture along with them.
#[derive(Default)]
pub struct Canvas {
    /// Kept apart so that they lie beneath everything else.
    edges: String,
    shapes: String,
    /// Left, top, right and bottom.
    bounds: Option<[f64; 4]>,
    is_not_binary: bool,
}

impl Canvas {
    /// Draws shapes in a group, with rules that only some pictures need.
    pub fn group(&mut self, class: &str, rules: &str, draw: impl FnOnce(&mut Self)) {
        let _ = writeln!(self.shapes, r#"<g class="{class}"><style>{rules}</style>"#);
        draw(self);
        self.shapes += "</g>\n";
    }

    pub fn edge(&mut self, path: &[Point], digit: u8, label: Point) {
        let class = ["zero", "one", "higher"][usize::from(digit.min(2))];
        self.is_not_binary |= digit > 1;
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
        self.text(label, class, &digit.to_string());
    }

    pub fn shape(&mut self, centre: Point, width: f64, height: f64, class: &str) {
        let Point { x, y } = self.cover(centre, width, height);
        let radius = if matches!(class, "leaf" | "dummy") {
            6.0
        } else {
            width.min(height) / 2.0
        };
        let _ = writeln!(
            self.shapes,
            r#"<rect class="{class}" x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height}" rx="{radius}"/>"#
        );
    }

    pub fn text(&mut self, centre: Point, class: &str, text: &str) {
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

    pub fn write(&self, out: &mut impl Write, leaves: usize) -> io::Result<()> {
        let [left, top, right, bottom] = self.bounds.unwrap_or_default().map(f64::round);
        let (x, y) = (left - MARGIN, top - MARGIN);
        let (width, height) = (right + MARGIN - x, bottom + MARGIN - y);
        let size = format!(r#"width="{width}" height="{height}""#);
        let more = if self.is_not_binary { RADIX_STYLE } else { "" };
        let symbols = counted(leaves as u64, "symbols");
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{x} {y} {width} {height}" xml:space="preserve">
<title>A code tree of {symbols}</title>
<style>
{STYLE}{more}
</style>
<rect x="{x}" y="{y}" {size} fill="#fff"/>
{}{}</svg>"##,
            self.edges, self.shapes
        )
    }
}
