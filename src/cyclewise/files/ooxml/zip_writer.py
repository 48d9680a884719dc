"""Write a zip file. Unlike zipfile, this can copy a part without unpacking and packing it again."""

import struct
import zlib
from collections.abc import Iterable
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZipInfo

from cyclewise.errors import InputError

_VERSION = 20
_UTF8_NAME = 0x800
# Every part is dated 1 January 1980, as by Excel, so that the same input gives the same bytes.
_TIME = 0
_DATE = 0x21
_MOST_BYTES = 0xFFFF_FFFE


class ZipWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._directory: list[bytes] = []

    def copy(self, entry: ZipInfo, packed: memoryview) -> None:
        offset = self._file.tell()
        self._header(entry.filename, offset, entry.compress_type, entry.CRC, len(packed), entry.file_size)
        self._file.write(packed)

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        offset = self._file.tell()
        start = self._file.seek(offset + 30 + len(name.encode()))  # the header follows, once sizes are known
        deflater = zlib.compressobj(1, wbits=-zlib.MAX_WBITS)
        size = 0
        checksum = 0
        for chunk in chunks:
            size = size + len(chunk)
            checksum = zlib.crc32(chunk, checksum)
            self._file.write(deflater.compress(chunk))
        self._file.write(deflater.flush())
        end = self._file.tell()
        self._file.seek(offset)
        self._header(name, offset, ZIP_DEFLATED, checksum, end - start, size)
        self._file.seek(end)

    def finish(self) -> None:
        directory = b"".join(self._directory)
        count = len(self._directory)
        end = struct.pack("<4s4H2LH", b"PK\x05\x06", 0, 0, count, count, len(directory), self._file.tell(), 0)
        self._file.write(directory + end)

    def _header(self, name: str, offset: int, method: int, checksum: int, packed: int, size: int) -> None:
        if max(size, offset + packed) > _MOST_BYTES:
            raise InputError("The result is too large for a workbook (over 4 GB). Write a .csv file with -o.")
        encoded = name.encode()
        flags = 0 if name.isascii() else _UTF8_NAME
        fields = struct.pack(
            "<5H3L2H", _VERSION, flags, method, _TIME, _DATE, checksum, packed, size, len(encoded), 0
        )
        self._file.write(b"PK\x03\x04" + fields + encoded)
        place = struct.pack("<3H2L", 0, 0, 0, 0, offset)
        self._directory.append(b"PK\x01\x02" + struct.pack("<H", _VERSION) + fields + place + encoded)
