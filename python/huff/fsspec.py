"""Importing this lets fsspec, and so Dask, open files whose names end in .huff."""

import io
from typing import Any

from fsspec.compression import register_compression

import huff

from ._files import Readable, Writable


class _CodecName(str):
    """fsspec sends workers only the codec's name. Unpickling this one makes them import this module."""


def _open(file: Readable | Writable, mode: str = "rb", **options: Any) -> io.IOBase:
    return huff.open(file, mode, **options)


register_compression(_CodecName("huff"), _open, "huff", force=True)
