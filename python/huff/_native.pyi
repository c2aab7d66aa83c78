from ._files import Readable

class HuffError(OSError): ...

class Decoder:
    def __new__(cls, file: Readable) -> Decoder: ...
    def read(self, most: int) -> bytes:
        """Some of the next bytes, or none at the end."""
    def seek(self, offset: int) -> int:
        """Goes to an offset of the original, or to its end if that comes first, and says which."""
    def tell(self) -> int: ...

class Encoder:
    def __new__(cls, level: int) -> Encoder: ...
    def write(self, data: bytes) -> bytes:
        """Takes more of the original, and gives as much of the frame as is ready."""
    def finish(self) -> bytes:
        """Gives the rest of the frame."""

def compress(data: bytes, level: int) -> bytes: ...
def decompress(data: bytes, limit: int | None) -> bytes: ...
