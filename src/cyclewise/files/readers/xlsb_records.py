"""The records that the parts of an .xlsb workbook are made of, as [MS-XLSB] lays them out."""

import struct
from collections.abc import Iterable, Iterator

from cyclewise.files.readers.limits import MOST_ROW_BYTES

_LONGEST_HEADER = 6
_LENGTH = struct.Struct("<I")
_DOUBLE = struct.Struct("<d")
_NO_TEXT = 0xFFFF_FFFF


def records(chunks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """Yield each record's type and content. Raise ValueError if the part ends in the middle of one."""
    waiting = b""
    for chunk in chunks:
        end = len(waiting) + len(chunk)
        data = waiting + chunk + bytes(_LONGEST_HEADER)  # padded, so that a header is always whole
        start = 0
        while True:
            # The type and the size are stored seven bits to a byte; the eighth says that more follow.
            kind = data[start]
            position = start + 1
            if kind > 127:
                kind = kind & 127 | data[position] << 7
                position = position + 1
            size = data[position]
            if size > 127:
                size &= 127
                for shift in (7, 14, 21):
                    position += 1
                    size |= (data[position] & 127) << shift
                    if data[position] < 128:
                        break
                if size > MOST_ROW_BYTES:
                    raise ValueError("a record is too long")
            position += 1
            if position + size > end:
                break
            start = position + size
            yield kind, data[position:start]
        waiting = data[start:end]
    if waiting:
        raise ValueError("a record is cut short")


def text_at(record: bytes, start: int) -> tuple[str, int]:
    """Read a length-prefixed string, and return it with the position of the next field."""
    (length,) = _LENGTH.unpack_from(record, start)
    end = start + 4 + (0 if length == _NO_TEXT else 2 * length)
    if end > len(record):
        raise ValueError("a string is cut short")
    return record[start + 4 : end].decode("utf-16-le", "replace"), end


def short_number(bits: int) -> float:
    """Decode an "RK" number: a 30-bit integer or the top of a double, perhaps in hundredths."""
    number = float(bits >> 2) if bits & 2 else _DOUBLE.unpack(struct.pack("<4xi", bits & ~3))[0]
    return number / 100 if bits & 1 else number
