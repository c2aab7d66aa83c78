"""Reads and writes .huff files, as the gzip module does .gz."""

from __future__ import annotations

import builtins
import contextlib
import io
import os
import sys
from typing import TYPE_CHECKING, Literal, cast, overload

from . import _native
from ._files import Readable, Reader, Writable, Writer
from ._native import HuffError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, StrOrBytesPath

    _File = StrOrBytesPath | Readable | Writable
    _BinaryMode = Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"]
    _TextMode = Literal["rt", "wt", "at", "xt"]

__all__ = ["HuffError", "compress", "decompress", "open"]

# Each refill is a call into Python, which this makes a small part of the time.
_READ_BUFFER_LEN = 128 << 10


def _immutable(data: ReadableBuffer) -> bytes:
    """Another thread could change any other buffer while the GIL is released."""
    return data if isinstance(data, bytes) else memoryview(data).tobytes()


def compress(data: ReadableBuffer, level: int = 3) -> bytes:
    """Compresses any buffer, at a level from 1, the fastest, to 9, the smallest."""
    return _native.compress(_immutable(data), level)


def decompress(data: ReadableBuffer, max_length: int | None = None) -> bytes:
    """Restores any buffer that holds one or more frames.

    Raises HuffError if it is damaged or cut short, or holds more than `max_length` bytes.
    """
    if max_length is not None and max_length < 0:
        raise ValueError(f"max_length must be None, or 0 or more, not {max_length}")
    return _native.decompress(_immutable(data), None if max_length is None else min(max_length, sys.maxsize))


@overload
def open(path_or_file: _File, mode: _BinaryMode = "rb", level: int = 3) -> io.BufferedIOBase: ...
@overload
def open(
    path_or_file: _File,
    mode: _TextMode,
    level: int = 3,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.TextIOWrapper: ...
@overload
def open(
    path_or_file: _File,
    mode: str,
    level: int = 3,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.BufferedIOBase | io.TextIOWrapper: ...
def open(
    path_or_file: _File,
    mode: str = "rb",
    level: int = 3,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.BufferedIOBase | io.TextIOWrapper:
    """Opens a .huff file, given its path or a binary file, which closing leaves open.

    The mode is "r", "w", "a" or "x". It is binary unless "t" follows, and only then are
    `encoding`, `errors` and `newline` allowed. They mean what they do to the built-in open().
    """
    access, is_text = mode.replace("t" if "t" in mode else "b", "", 1), "t" in mode
    if access not in ("r", "w", "a", "x"):
        raise ValueError(f"invalid mode: {mode!r}")
    # Every argument is tried before the file is opened, which may empty it.
    if is_text:
        encoding = io.text_encoding(encoding)
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError(f"encoding, errors and newline need a text mode, such as {access + 't'!r}")
    encoder = None if access == "r" else _native.Encoder(level)

    owned = contextlib.ExitStack()
    file: object = path_or_file
    if isinstance(file, (str, bytes, os.PathLike)) and not hasattr(file, "read"):
        file = owned.enter_context(builtins.open(file, access + "b"))
    elif isinstance(file, io.TextIOBase) or not hasattr(file, "write" if encoder else "read"):
        raise TypeError(f"expected a path or a binary file, not {type(file).__name__}")

    binary: io.BufferedIOBase
    if encoder:
        binary = Writer(cast(Writable, file), owned, encoder, level)
    else:
        binary = io.BufferedReader(Reader(cast(Readable, file), owned), _READ_BUFFER_LEN)
    return io.TextIOWrapper(cast("io.BufferedReader", binary), encoding, errors, newline) if is_text else binary
