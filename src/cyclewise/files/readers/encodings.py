"""Finds a text file's encoding, and decodes it."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cyclewise.errors import InputError, option_name
from cyclewise.sheets.cells import Rows

SAMPLE = 1 << 16
_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROLS = re.compile(b"[\0-\x08\x0e-\x19\x1b]")
_CELL_WITH_ACCENT = re.compile(r'[^\t\r\n,;|"<>]{0,30}[^\0-\x7f][^\t\r\n,;|"<>]{0,30}')
_MIXTURE = "utf-8 and cp1252"
_AS_WESTERN = "cyclewise-western"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Read a byte that a guessed encoding lacks as cp1252, so that ids which differ by it still differ."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_AS_WESTERN, _as_western)


class Encoding(NamedTuple):
    name: str
    guess: str = ""  # the encoding in words, where the file does not settle it
    example: str = ""  # some text that depends on that guess


def decode(data: bytes, path: Path, chosen: str | None) -> tuple[str, Encoding]:
    chunks = [memoryview(data)[start : start + 16 * SAMPLE] for start in range(0, len(data), 16 * SAMPLE)]
    encoding = find_encoding(map(bytes, chunks), chosen)
    return b"".join(utf8_chunks(map(bytes, chunks), encoding, path)).decode(), encoding


def evident_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark or a pattern of zero bytes shows."""
    return _marked(start) or _wide_encoding(start)


def find_encoding(chunks: Iterator[bytes], chosen: str | None) -> Encoding:
    """Find a file's encoding. A byte-order mark overrides `chosen`, so one option serves a mixed folder."""
    first = next(chunks, b"")
    if chosen in (None, "utf-16", "utf-32"):
        chosen = _wide_encoding(first[:SAMPLE]) or chosen
    marked = _marked(first)
    if (name := marked or chosen) and marked != "utf-8":  # another program may have added rows to UTF-8
        return Encoding(name)
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    sound = 0
    unsound = 0
    sample = b""
    for chunk in chain([first], chunks, [b"\n"]):
        if chunk.isascii() and not decoder.getstate()[0]:
            continue
        text = decoder.decode(chunk)
        kept = text.encode("utf-8", "ignore")
        every = text.encode("utf-8", "surrogateescape")
        sound += len(kept) - len(text.encode("ascii", "ignore"))
        unsound += len(every) - len(kept)
        if len(every) > len(kept) and len(sample) < SAMPLE:
            sample += b"\n".join(line for line in every.splitlines() if not line.isascii())[:SAMPLE] + b"\n"
    if not unsound:
        return Encoding("utf-8")
    if sound > unsound:
        name = _MIXTURE
        guess = "a mixture of Unicode and Western Windows"
    else:
        from cyclewise.files.readers.code_pages import CODE_PAGES, guess_code_page

        name = guess_code_page(sample.removeprefix(codecs.BOM_UTF8))
        guess = CODE_PAGES[name]
    example = _CELL_WITH_ACCENT.search(sample.decode(name.split()[0], _AS_WESTERN))
    return Encoding(name, guess, example[0] if example else "")


def utf8_chunks(chunks: Iterable[bytes], encoding: Encoding, path: Path) -> Iterator[bytes]:
    """Yield a file in UTF-8, without its byte-order mark or padding. Refuse what is not text."""
    name = encoding.name.split()[0]
    decoder = codecs.getincrementaldecoder(name)(_AS_WESTERN if encoding.guess else "strict")
    lines = 0
    padding = b""
    for place, chunk in enumerate(chain(chunks, [b""])):
        if not place and encoding.guess:
            chunk = chunk.removeprefix(codecs.BOM_UTF8)
        if name != "utf-8" or not chunk.isascii() or decoder.getstate()[0]:
            try:
                chunk = decoder.decode(chunk, final=not chunk).encode(errors="replace")
            except UnicodeError as error:
                before = getattr(error, "object", chunk)[: getattr(error, "start", 0)]
                raise _not_in(name, lines + _line_ends(before) + 1, path) from None
        while not place and chunk.startswith(codecs.BOM_UTF8):
            chunk = chunk.removeprefix(codecs.BOM_UTF8)
        # DOS programs end a file with Ctrl-Z, and some others pad it.
        padded = padding + chunk
        chunk = padded.rstrip(b"\0\x1a")
        padding = padded[len(chunk) :][:SAMPLE]
        if not place and len(_CONTROLS.findall(chunk, 0, SAMPLE)) > 2 + min(len(chunk), SAMPLE) // 100:
            raise _not_text(path)
        if b"\0" in chunk:
            line = lines + _line_ends(chunk[: chunk.index(0)]) + 1
            raise InputError(
                f"{path} is damaged, or is not in one encoding: line {line:,} holds "
                f"a zero byte. Export it again, or set {option_name('encoding')}.",
                option="encoding",
            )
        lines += _line_ends(chunk)
        yield chunk


def guess_warning(encoding: Encoding, rows: Rows) -> list[str]:
    if not encoding.guess:
        return []
    examples = (
        (f"row {number:,}", cell)
        for number, row in enumerate(rows, 1)
        for cell in row
        if isinstance(cell, str) and not cell.isascii()
    )
    where, cell = next(examples, ("it", encoding.example))
    return [
        f"The file does not say its encoding, and was read as {encoding.guess} ({encoding.name}): "
        f"{where} has '{' '.join(cell.split())[:60]}'. If that is misspelt, "
        f"set {option_name('encoding')}, or save the file as CSV UTF-8."
    ]


def _marked(start: bytes) -> str | None:
    return next((name for mark, name in _MARKS if start.startswith(mark)), None)


def _wide_encoding(sample: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 by the positions of the zero bytes in its ASCII characters."""
    sample = sample.rstrip(b"\0")
    zeros = [sample[place::4].count(0) / (len(sample[place::4]) or 1) for place in range(4)]
    if min(zeros[2:]) > 0.9 > zeros[0]:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9 > zeros[3]:
        return "utf-32-be"
    even = zeros[0] + zeros[2]
    odd = zeros[1] + zeros[3]
    if max(even, odd) > 0.4 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _line_ends(text: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n"))) or text.count(b"\r")


def _not_in(encoding: str, line: int, path: Path) -> InputError:
    return InputError(
        f"{path} cannot be read as {encoding}, from line {line:,}. If it is cut short, export it "
        f"again; otherwise change {option_name('encoding')}, or save the file from Excel as CSV UTF-8.",
        option="encoding",
    )


def _not_text(path: Path) -> InputError:
    return InputError(
        f"{path} is neither a workbook nor a text file, or it is damaged. "
        "Save the item list from Excel as an Excel Workbook (.xlsx) or as CSV."
    )
