"""Prints the size of each table as Parquet, and of each .npy file under pcodec. Usage: specialists.py FILE..."""

import io
import itertools
import sys
from pathlib import Path

import numpy as np
import pcodec
import pyarrow.csv
import pyarrow.parquet


def parquet_size(file: Path) -> int:
    # pyarrow knows no comments.
    lines = itertools.dropwhile(lambda line: line.startswith(b"#"), file.read_bytes().splitlines(keepends=True))
    dialect = {"delimiter": "\t", "quote_char": False} if file.suffix == ".tsv" else {}
    table = pyarrow.csv.read_csv(io.BytesIO(b"".join(lines)), parse_options=pyarrow.csv.ParseOptions(**dialect))
    packed = io.BytesIO()
    pyarrow.parquet.write_table(table, packed, compression="zstd", compression_level=3)
    return len(packed.getvalue())


def pcodec_size(file: Path) -> int:
    """The lesser of the array as one sequence, and as one for each column."""
    array = np.load(file)
    return min(
        sum(len(pcodec.standalone.simple_compress(np.ascontiguousarray(part), pcodec.ChunkConfig())) for part in parts)
        for parts in ([array.ravel()], array.T)
    )


for path in map(Path, sys.argv[1:]):
    print(pcodec_size(path) if path.suffix == ".npy" else parquet_size(path))
