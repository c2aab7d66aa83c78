"""The binary files that huff.open() returns."""

from __future__ import annotations

import io
import sys
import threading
from contextlib import ExitStack
from typing import TYPE_CHECKING, Protocol

from ._native import Decoder, Encoder, decompress

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

# Large enough that passing a piece to a thread costs little beside coding it.
PIECE_LEN = 256 << 10


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


class Reader(io.RawIOBase):
    """The original bytes of a file. Closing it closes what `owned` holds."""

    mode = "rb"

    def __init__(self, file: Readable, owned: ExitStack) -> None:
        self.name = getattr(file, "name", "")
        self._file, self._owned = file, owned
        self._decoder = Decoder(file)
        self._is_untouched = True

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        """As with gzip, even a pipe can go forward."""
        return True

    def readinto(self, buffer: WriteableBuffer) -> int:
        self._is_untouched = False
        with memoryview(buffer) as view, view.cast("B") as space:
            data = self._decoder.read(len(space))
            space[: len(data)] = data
        return len(data)

    def readall(self) -> bytes:
        file, is_untouched, self._is_untouched = self._file, self._is_untouched, False
        if not (is_untouched and isinstance(file, io.IOBase) and file.seekable()):
            return b"".join(iter(lambda: self._decoder.read(sys.maxsize), b""))
        # The decoder has one thread, so it only follows, by the headers.
        start = file.tell()
        try:
            original = decompress(file.read(), None)
        finally:
            file.seek(start)
        self._decoder.seek(len(original))
        return original

    def tell(self) -> int:
        return self._decoder.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_CUR:
            offset += self.tell()
        elif whence == io.SEEK_END:
            offset += self.seek(sys.maxsize)
        elif whence != io.SEEK_SET:
            raise ValueError(f"invalid whence: {whence}")
        if self._is_untouched and offset <= 0:
            return 0
        self._is_untouched = False
        return self._decoder.seek(max(offset, 0))

    def close(self) -> None:
        with self._owned:
            super().close()


class Writer(io.BufferedIOBase):
    """Compresses into a file. Closing it closes what `owned` holds."""

    mode = "wb"

    def __init__(self, file: Writable, owned: ExitStack, encoder: Encoder, level: int) -> None:
        self.name = getattr(file, "name", "")
        self._file, self._owned, self._level = file, owned, level
        # There is none from a flush to the next piece.
        self._encoder: Encoder | None = encoder
        self._pending = bytearray()
        self._last_byte = b""
        self._position = self._flushed = 0
        self._lock = threading.RLock()

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        """As with gzip, it can go forward, by writing zeros."""
        return True

    def write(self, data: ReadableBuffer) -> int:
        with self._lock, memoryview(data) as view:
            self._check_open()
            flat = view.cast("B") if view.c_contiguous and view.nbytes else view.tobytes()
            for start in range(0, len(flat), PIECE_LEN):
                piece = flat[start : start + PIECE_LEN]
                self._pending += piece
                self._position += len(piece)
                if len(self._pending) >= PIECE_LEN:
                    self._encode_pending()
            return len(flat)

    def tell(self) -> int:
        self._check_open()
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        with self._lock:
            target = offset + (0 if whence == io.SEEK_SET else self._position)
            if target < self.tell():
                raise io.UnsupportedOperation("cannot seek backward while writing")
            while self._position < target:
                self.write(bytes(min(target - self._position, PIECE_LEN)))
            return target

    def fileno(self) -> int:
        return self._file.fileno() if isinstance(self._file, io.IOBase) else super().fileno()

    def flush(self) -> None:
        """Makes all that has been written readable, by ending the frame."""
        with self._lock:
            self._check_open()
            if self._position > self._flushed:
                self._end_frame()
            if hasattr(self._file, "flush"):
                self._file.flush()

    def close(self) -> None:
        with self._lock:
            if self.closed:
                return
            with self._owned:
                try:
                    if self._encoder or self._pending:
                        self._end_frame()
                    self._write_all(self._last_byte)
                finally:
                    # The base class flushes, and must not add to a frame that failed.
                    self._flushed = self._position
                    super().close()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _encode_pending(self) -> Encoder:
        encoder = self._encoder = self._encoder or Encoder(self._level)
        piece, self._pending = bytes(self._pending), bytearray()
        self._put(encoder.write(piece))
        return encoder

    def _end_frame(self) -> None:
        encoder = self._encode_pending()
        self._encoder, self._flushed = None, self._position
        self._put(encoder.finish())

    def _put(self, packed: bytes) -> None:
        """Holds back a byte until the close, so that a killed program leaves a file that reads as cut."""
        packed = self._last_byte + packed
        self._last_byte = packed[-1:]
        self._write_all(packed[:-1])

    def _write_all(self, data: bytes) -> None:
        while data:
            # A file without a buffer may take only a part.
            written = self._file.write(data)
            data = data[written:] if isinstance(self._file, io.RawIOBase) and isinstance(written, int) else b""
