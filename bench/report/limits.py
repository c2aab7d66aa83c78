"""How time grows with the input, and how much memory two threads take."""

from pathlib import Path

from .markdown import section, speed, table
from .measure import Need, Part, Words, located, run
from .setup import Setup

# The most patient level of each match finder.
SEARCHING_LEVELS = (2, 3, 6, 9)
SCALE = 10
# The longest chunk, for each of two threads.
MEMORY_INPUT_LEN = 64 << 20


def linear(setup: Setup) -> Part:
    """the time to encode each shape, at its usual size and at ten times that"""
    tools = [setup.huff(level) for level in setup.levels if level in SEARCHING_LEVELS]
    usual, large = setup.shapes, setup.scaled_shapes(SCALE)
    results = yield [Need(tools, large + usual, timed=False)]

    section(
        "Time at ten times the size",
        f"Encoding each shape at {large[0].stat().st_size / 1e6:g} MB: the time over that for a tenth of it, and in "
        f"brackets the MB/s. Linear time gives about {SCALE}, and quadratic {SCALE**2}. These are single runs, "
        "one on each core.",
    )
    rows = []
    for small, big in zip(usual, large):
        growths = [results.encode[tool, big] / results.encode[tool, small] for tool in tools]
        speeds = [speed(results.speeds(tool, [big])[0]) for tool in tools]
        rows.append([small.name, *map("{:.1f} ({})".format, growths, speeds)])
    table(["file", *(tool.name for tool in tools)], rows)


def usage(words: Words, output: Path, report: Path) -> tuple[str, str]:
    """A command's peak MiB, and how many cores it kept busy."""
    # A child of this process would start with this one's peak as its own.
    run(("time", "-f", "%M %P", "-o", report, *words), output)
    kib, percent = report.read_text().replace("?", "0").rstrip("%\n").split()
    return f"{int(kib) / 1024:.0f}", f"{int(percent) / 100:.1f}"


def memory(setup: Setup) -> Part:
    """peak memory on two threads"""
    huff, files = setup.huff_binary, setup.everyday
    located("time")
    yield []

    original, packed, back, report = (setup.scratch / f"memory.{name}" for name in ("in", "huff", "out", "time"))
    original.write_bytes(b"".join(file.read_bytes() for file in files)[-MEMORY_INPUT_LEN:])
    rows = []
    for level in setup.levels:
        if level == 1 or level in SEARCHING_LEVELS:
            encoding = usage((huff, "encode", "-c", "-T2", f"-{level}", original), packed, report)
            decoding, _ = usage((huff, "decode", "-c", "-T2", packed), back, report)
            rows.append([setup.huff(level).name, *encoding, decoding])
    section("Memory", f"Peaks with two threads, on the last {original.stat().st_size >> 20} MiB of the everyday set.")
    table(["", "encode, MiB", "cores kept busy", "decode, MiB"], rows)
