"""Splits text whose every line is a row, in NumPy. A cell that repeats never becomes a Python object of its own."""

import re
from collections.abc import Iterator

import numpy as np

from warranty.files.formats.grid import Chunk

_CHUNK_BYTES = 2**19
# A longer cell is not compared with the others here.
_LONGEST = 64
_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)
_ODD = np.uint64(0x9E3779B97F4A7C15)
_SLOT_BITS = 20
_QUOTED = re.compile(r' *"((?:[^"]|"")*)" *')


class NotPlain(Exception):
    """A quotation mark does not stand at a cell's ends, or a cell runs over several lines."""


def plain_chunks(content: bytes, delimiter: str) -> Iterator[Chunk]:
    start, slots = 0, np.zeros(2**_SLOT_BITS, np.int32)
    while start < len(content):
        stop = content.find(b"\n", start + _CHUNK_BYTES) + 1 or len(content)
        part, start = content[start:stop].removesuffix(b"\n") + b"\n", stop
        letters = np.frombuffer(bytearray(part + bytes(8)), np.uint8)
        ends = np.flatnonzero((letters[:-8] == ord(delimiter)) | (letters[:-8] == ord("\n")))
        if b'"' in part:
            ends = ends[(np.searchsorted(np.flatnonzero(letters == ord('"')), ends) % 2 == 0) | (letters[ends] == 10)]
        widths, sizes = np.diff(np.flatnonzero(letters[ends] == ord("\n")), prepend=-1), np.diff(ends, prepend=-1) - 1
        # Each cell is hashed to 64 bits, eight bytes at a time.
        words = np.ndarray(len(part), "<u8", letters, strides=(1,))
        hashes, cells = sizes.astype(np.uint64), np.arange(len(ends))
        for done in range(0, min(sizes.max(), _LONGEST), 8):
            mixed = (
                hashes ^ (words[ends - np.maximum(sizes - done, 0)] & _MASKS.take(sizes - done, mode="clip"))
            ) * _ODD
            hashes = (mixed ^ (mixed >> np.uint64(32))) * _ODD
        slot = (hashes >> np.uint64(64 - _SLOT_BITS)).astype(np.intp)
        slots[slot[::-1]] = cells[::-1]
        firsts = np.where((hashes[slots[slot]] == hashes) & (sizes <= _LONGEST), slots[slot], cells)
        letters[ends] = 0
        values = letters[:-8][np.repeat(firsts == cells, sizes + 1)].tobytes().decode().split("\0")[:-1]
        values = [_unquoted(text) if '"' in text else text for text in values] if b'"' in part else values
        yield values, (np.cumsum(firsts == cells) - 1)[firsts], widths


def _unquoted(text: str) -> str:
    if not (match := _QUOTED.fullmatch(text)):
        raise NotPlain
    return match[1].replace('""', '"')
