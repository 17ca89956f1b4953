"""Stretches of an open file's bytes, and a file for the decoders that is spliced from such stretches."""
import bisect
import io
import itertools
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO, Literal, TypeAlias

ByteOrder: TypeAlias = Literal["little", "big"]

SCAN_BYTES = 1 << 20


@dataclass(frozen=True)
class Span:
    """A stretch of a file. Places count from the span's start, and what lies outside the span reads as missing."""

    file: BinaryIO
    start: int
    size: int

    @classmethod
    def of(cls, file: BinaryIO) -> "Span":
        """Returns the span of the whole file."""
        return cls(file, 0, os.fstat(file.fileno()).st_size)

    def __len__(self) -> int:
        return self.size

    def read(self, at: int, count: int) -> bytes:
        if not 0 <= at < self.size:
            return b""
        self.file.seek(self.start + at)
        return self.file.read(min(count, self.size - at))

    def has(self, at: int, text: bytes) -> bool:
        return self.read(at, len(text)) == text

    def number(self, at: int, size: int, order: ByteOrder = "big") -> int:
        return int.from_bytes(self.read(at, size), order)

    def slice(self, first: int, end: int | None = None) -> "Span":
        end = self.size if end is None else min(end, self.size)
        first = min(first, end)
        return Span(self.file, self.start + first, end - first)

    def blocks(self, size: int = SCAN_BYTES) -> Iterator[bytes]:
        return (self.read(at, size) for at in range(0, self.size, size))


Piece: TypeAlias = Span | bytes


def patched(span: Span, patches: dict[int, bytes]) -> list[Piece]:
    """Returns the pieces of the span with other bytes in some places, which must not overlap."""
    pieces: list[Piece] = []
    done = 0
    for at, replacement in sorted(patches.items()):
        pieces += [span.slice(done, at), replacement]
        done = at + len(replacement)
    return [*pieces, span.slice(done)]


class SplicedFile(io.RawIOBase):
    """Reads pieces one after another, as one file.

    A decoder calls it from C, through which an exception cannot pass. So a read that fails gives no bytes, and keeps
    its exception for `raise_any_error`.
    """

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = pieces
        self._starts = [0, *itertools.accumulate(map(len, pieces))]
        self._position = 0
        self._error: BaseException | None = None
        self.size = self._starts[-1]

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origin = {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self.size}[whence]
        self._position = max(origin + offset, 0)
        return self._position

    def readinto(self, buffer: Any) -> int:
        room = memoryview(buffer).cast("B")
        done = 0
        try:
            while done < len(room) and (data := self._read_within_a_piece(len(room) - done)):
                room[done:done + len(data)] = data
                done += len(data)
                self._position += len(data)
        except BaseException as error:
            self._error = error
        return done

    def _read_within_a_piece(self, count: int) -> bytes:
        if self._position >= self.size:
            return b""
        index = bisect.bisect_right(self._starts, self._position) - 1
        piece, at = self._pieces[index], self._position - self._starts[index]
        return piece[at:at + count] if isinstance(piece, bytes) else piece.read(at, count)

    def raise_any_error(self) -> None:
        if self._error is not None:
            raise self._error
