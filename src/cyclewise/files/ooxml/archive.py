"""The zip file around a workbook (.xlsx, .xlsm, .xlsb, .ods), opened only if it is sound and not huge."""

import io
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from cyclewise.errors import InputError

MOST_UNPACKED_BYTES = 2 * 1024**3  # a full sheet of 30 columns is about 1.3 GB
MOST_PARTS = 20_000
_MOST_DIRECTORY_BYTES = MOST_PARTS * 256
_CHUNK = 1 << 20
OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # .xls, and any workbook with a password
_ZIP_FAULTS = (BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OverflowError, struct.error)


@contextmanager
def open_input(path: Path) -> Iterator[BinaryIO]:
    """Open any file of the user's, saying what to do if it is missing, locked or empty."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file in it.")
        with path.open("rb") as file:
            if not file.peek(1):
                raise InputError(f"{path} is empty (0 bytes). Save or download it again.")
            yield file
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except PermissionError:
        raise InputError(
            f"Cannot open {path}: it is locked, or you may not read it. Close it in Excel, or use a copy."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror or error}. Copy it to this computer and try again."
        ) from None


def damaged(path: Path, detail: str = "") -> InputError:
    return InputError(
        f"{path} is damaged or incomplete{f' ({detail})' if detail else ''}. "
        "Download or copy it again, or open it in Excel and save it under a new name."
    )


@contextmanager
def damaged_on(path: Path, *faults: type[Exception], detail: str = "") -> Iterator[None]:
    """Report any of these exceptions as damage to the file. An InputError passes through unchanged."""
    try:
        yield
    except InputError:
        raise
    except faults as error:
        raise damaged(path, detail) from error


def too_large(path: Path, reason: str, row: int | None = None) -> InputError:
    cure = "Copy the item list into a new workbook, and use that."
    return InputError(f"{path} is too large: {reason}. {cure}", row=row)


def password_protected(path: Path) -> InputError:
    return InputError(
        f"{path} is protected by a password or a sensitivity label. In Excel, remove it "
        "(File > Info > Protect Workbook > Encrypt with Password) and save a copy."
    )


def not_a_workbook(path: Path) -> InputError:
    return InputError(
        f"{path} is not an .xlsx or .xlsm workbook. "
        "Open it in Excel and save it as an Excel Workbook (.xlsx)."
    )


def read_signature(file: BinaryIO, path: Path) -> bytes:
    """Return the first bytes of a file, which tell its format. Refuse a workbook that is encrypted."""
    signature = file.read(len(OLD_OFFICE_SIGNATURE))
    if signature == OLD_OFFICE_SIGNATURE and _is_encrypted(file):
        raise password_protected(path)
    return signature


def _is_encrypted(file: BinaryIO) -> bool:
    """Tell whether an old-style Office file is only the wrapping of an encrypted modern workbook."""
    wanted = "EncryptedPackage".encode("utf-16-le")
    tail = b""
    file.seek(0)
    while chunk := file.read(_CHUNK):
        if wanted in tail + chunk:
            return True
        tail = chunk[-len(wanted) :]
    return False


def part_key(name: str) -> str:
    """Normalise a part's name, ignoring case, backslashes and a leading slash."""
    return name.replace("\\", "/").lstrip("/").lower()


class Archive:
    """A checked zip file, held in memory so that nothing needs closing and the file can be replaced."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with open_input(path) as file, damaged_on(self.path, *_ZIP_FAULTS):
            if not read_signature(file, path).startswith(b"PK"):
                raise not_a_workbook(path)
            self._check_directory(file)
            with ZipFile(file) as listing:
                self._check_entries(listing.infolist(), file.seek(0, io.SEEK_END))
            file.seek(0)
            self._data = file.read()
            self._zip = ZipFile(io.BytesIO(self._data))
        self.entries = {part_key(entry.filename): entry for entry in self._zip.infolist()}

    def __contains__(self, name: str) -> bool:
        return part_key(name) in self.entries

    def chunks(self, name: str) -> Iterator[bytes]:
        """Yield a part a megabyte at a time. One that holds more than it declares is refused as damaged."""
        entry = self.entries.get(part_key(name))
        if entry is None:
            raise damaged(self.path, f"{name} is missing")
        with damaged_on(self.path, *_ZIP_FAULTS), self._zip.open(entry) as part:
            while chunk := part.read(_CHUNK):
                yield chunk

    def packed(self, entry: ZipInfo) -> memoryview:
        """Return a part as it is stored, still compressed."""
        with damaged_on(self.path, *_ZIP_FAULTS):
            self._zip.open(entry).close()  # checks the header that is stepped over below
            name, extra = struct.unpack_from("<HH", self._data, entry.header_offset + 26)
        start = entry.header_offset + 30 + name + extra
        if start + entry.compress_size > len(self._data):
            raise damaged(self.path)
        return memoryview(self._data)[start : start + entry.compress_size]

    def _check_directory(self, file: BinaryIO) -> None:
        """Refuse a huge list of parts before zipfile loads all of it."""
        size = file.seek(0, io.SEEK_END)
        self._check_size(size)
        file.seek(max(0, size - 66_000))  # the closing record, and the longest comment that may follow it
        tail = file.read()
        end = tail.rfind(b"PK\x05\x06")
        if end < 0:
            raise damaged(self.path, "it is cut short")
        (directory,) = struct.unpack_from("<L", tail, end + 12)
        if end >= 76 and tail.startswith(b"PK\x06\x07", end - 20):
            (directory,) = struct.unpack_from("<Q", tail, end - 36)
        if directory > size:
            raise damaged(self.path)
        if directory > _MOST_DIRECTORY_BYTES:
            raise self._too_many_parts()

    def _check_entries(self, entries: list[ZipInfo], file_size: int) -> None:
        if len(entries) > MOST_PARTS:
            raise self._too_many_parts()
        if any(entry.flag_bits & 0x41 for entry in entries):
            raise password_protected(self.path)
        self._check_size(sum(entry.file_size for entry in entries))
        if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in entries):
            raise damaged(self.path, "it is packed in a way that Excel does not use")
        if sum(entry.compress_size for entry in entries) > file_size:
            raise damaged(self.path)

    def _check_size(self, size: int) -> None:
        if size > MOST_UNPACKED_BYTES:
            limit = f"the limit is {MOST_UNPACKED_BYTES / 1024**3:g} GB"
            raise too_large(self.path, f"it unpacks to {size / 1024**3:,.1f} GB, and {limit}")

    def _too_many_parts(self) -> InputError:
        reason = f"it holds more than the limit of {MOST_PARTS:,} parts (sheets, charts and pictures)"
        return too_large(self.path, reason)
