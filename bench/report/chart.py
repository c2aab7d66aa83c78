"""Two SVGs: size against speed, with a panel for each way, and bars of size by kind of file."""

import math
from dataclasses import dataclass
from itertools import product

WIDTH, HEIGHT = 880, 640
PANEL_LEFTS, PANEL_WIDTH, TOP, BOTTOM = (58, 488), 372, 88, 586
LETTER_WIDTH, LETTER_HEIGHT, DOT = 7.2, 11, 3.5
SIZE_TICKS = (1, 2, 3, 5, 7, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100)
SPEED_TICKS = [digit * 10**power for power in range(-1, 6) for digit in (1, 3)]
# The name and style of each bar.
BARS = {"zstd -3": "zstd", "xz -6": "xz", "huff": "huff", "huff --best": "best"}
KINDS_ACROSS = 3

# The picture brings its own background, so it reads on any page, whichever scheme the viewer has.
STYLE = """<style>
svg { font: 12px sans-serif; color: #57606a }
text, circle, path { fill: currentColor }
polyline { fill: none; stroke: currentColor; stroke-width: 1.5 }
rect { fill: #fff } line { stroke: #e3e6ea }
.title { font-size: 14px; font-weight: bold; color: #1f2328 }
.huff { color: #c2410c; font-weight: bold } .zstd { color: #0969da }
.best { color: #7c2d12; font-weight: bold }
@media (prefers-color-scheme: dark) {
  svg { color: #a5aeb8 } rect { fill: #0d1117 } line { stroke: #2a3038 }
  .title { color: #f0f6fc } .huff { color: #ff9a5c } .zstd { color: #6cb6ff } .best { color: #ffd2b3 }
}
</style>"""

Place = tuple[float, float]
Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Point:
    program: str
    level: str
    percent: float
    speeds: list[float]


class Axis:
    """A logarithmic scale that holds the values, with room for labels at both ends."""

    def __init__(self, values: list[float], room: float, start: float, end: float) -> None:
        self.low, self.high = min(values) / room, max(values) * room
        self.start, self.end = start, end

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def place(self, value: float) -> float:
        return self.start + (self.end - self.start) * math.log(value / self.low, self.high / self.low)


def text(x: float, y: float, words: str, anchor: str = "middle", style: str = "plain") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" class="{style}">{words}</text>'


def box_around(x: float, y: float, half_width: float, half_height: float) -> Box:
    return x - half_width, y - half_height, x + half_width, y + half_height


def overlap(a: Box, b: Box) -> float:
    return math.prod(max(0.0, min(a[side + 2], b[side + 2]) - max(a[side], b[side])) for side in (0, 1))


def label_box(words: str, dot: Place, taken: list[Box]) -> Box:
    """The nearest place around a dot that covers the least."""
    half_width, half_height = len(words) * LETTER_WIDTH / 2, LETTER_HEIGHT / 2
    sides = [(1, 0), (-1, 0), (0, -1), (0, 1), (1, 1), (-1, -1), (1, -1), (-1, 1)]
    boxes = [
        box_around(dot[0] + across * (gap + half_width), dot[1] + down * (gap + half_height), half_width, half_height)
        for gap, (across, down) in product((DOT + 3, DOT + 10), sides)
    ]
    return min(boxes, key=lambda box: sum(overlap(box, other) for other in taken))


def series(points: list[Point], dots: list[Place], margins: list[Box]) -> list[str]:
    """The dots, a line through each program's, and their labels."""
    parts, taken = [], margins + [box_around(x, y, DOT, DOT) for x, y in dots]
    lines: dict[str, list[Place]] = {point.program: [] for point in points}
    for point, dot in zip(points, dots):
        lines[point.program].append(dot)
    for program, line in lines.items():
        places = " ".join(f"{x:.1f},{y:.1f}" for x, y in line)
        parts.append(f'<polyline points="{places}" class="{program}"/>')
        # Labels keep off the lines too.
        for (x0, y0), (x1, y1) in zip(line, line[1:]):
            taken += [box_around(x0 + (x1 - x0) * step / 40, y0 + (y1 - y0) * step / 40, 1, 1) for step in range(40)]
    for point, dot in zip(points, dots):
        is_first = dot == lines[point.program][0]
        words = f"{point.program} -{point.level}" if is_first else f"-{point.level}"
        left, _, right, bottom = box = label_box(words, dot, taken)
        taken.append(box)
        parts.append(f'<circle cx="{dot[0]:.1f}" cy="{dot[1]:.1f}" r="{DOT}" class="{point.program}"/>')
        parts.append(text((left + right) / 2, bottom - 1, words, style=point.program))
    return parts


def panel(points: list[Point], index: int) -> list[str]:
    left, right = PANEL_LEFTS[index], PANEL_LEFTS[index] + PANEL_WIDTH
    across = Axis([point.speeds[index] for point in points], 2, left, right)
    up = Axis([point.percent for point in points], 1.08, BOTTOM, TOP)
    parts = [
        text((left + right) / 2, TOP - 14, ("Encoding", "Decoding")[index], style="title"),
        text((left + right) / 2, BOTTOM + 38, "MB/s"),
    ]
    for speed in filter(across.holds, SPEED_TICKS):
        x = across.place(speed)
        parts += [f'<line x1="{x:.0f}" y1="{TOP}" x2="{x:.0f}" y2="{BOTTOM}"/>', text(x, BOTTOM + 18, f"{speed:g}")]
    for size in filter(up.holds, SIZE_TICKS):
        y = up.place(size)
        parts.append(f'<line x1="{left}" y1="{y:.0f}" x2="{right}" y2="{y:.0f}"/>')
        parts.append(text(left - 6, y + 4, f"{size}%", "end"))
    dots = [(across.place(point.speeds[index]), up.place(point.percent)) for point in points]
    return parts + series(points, dots, margins=[(0, 0, left, HEIGHT), (right, 0, WIDTH, HEIGHT)])


def picture(title: str, subtitle: str, height: int, parts: list[str]) -> str:
    frame = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" role="img">',
        f"<title>{title}</title>",
        STYLE,
        f'<rect width="{WIDTH}" height="{height}" rx="8"/>',
        text(WIDTH / 2, 26, title, style="title"),
        text(WIDTH / 2, 45, subtitle),
    ]
    return "\n".join([*frame, *parts, "</svg>\n"])


def draw_levels(points: list[Point]) -> str:
    title = "Compressed size against speed: lower is smaller, and further right is faster"
    subtitle = "Whole commands on one thread, as geometric means over the everyday set"
    return picture(title, subtitle, HEIGHT, panel(points, 0) + panel(points, 1))


def draw_kinds(ratios: dict[str, list[float]]) -> str:
    """For each kind of file, the sizes of the tools in BARS over that of the first."""
    cell_width, cell_height, bar_step = (WIDTH - 40) // KINDS_ACROSS, 110, 18
    # What a cell has left beside a tool's name and a percentage.
    scale = (cell_width - 140) / max(map(max, ratios.values()))
    parts = []
    for index, (kind, values) in enumerate(ratios.items()):
        row, column = divmod(index, KINDS_ACROSS)
        left, top = 110 + column * cell_width, 80 + row * cell_height
        parts.append(text(left, top, kind, "start", "title"))
        for place, ((name, style), value) in enumerate(zip(BARS.items(), values)):
            y, length = top + 8 + place * bar_step, value * scale
            parts.append(text(left - 6, y + 11, name, "end", style))
            parts.append(f'<path d="M{left} {y}h{length:.1f}v14H{left}z" class="{style}"/>')
            parts.append(text(left + length + 5, y + 11, f"{value:.0%}", "start", style))
    height = 70 + cell_height * math.ceil(len(ratios) / KINDS_ACROSS)
    subtitle = "Geometric means over the records and arrays sets, with no flag but the level"
    return picture("Compressed size beside zstd -3: shorter is smaller", subtitle, height, parts)
