"""Text and values as a workbook's XML spells them."""

import codecs
import re

from cyclewise.sheets.cells import CELL_CHARACTERS

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SPREADSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"

# What XML cannot hold, and an underscore that would be read as the start of an escape.
_UNSPEAKABLE = "\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
_NEEDS_CODE = re.compile(f"[{_UNSPEAKABLE}]|_(?=x[0-9A-Fa-f]{{4}}[_{_UNSPEAKABLE}])")
_CODE = re.compile("_x([0-9A-Fa-f]{4})_")
_ENCODING = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")


def escape(text: str) -> str:
    """Escape text for the inside of an element, such as <t>, <v> or <f>."""
    return encode_characters(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def escape_attribute(text: str) -> str:
    """Escape text for an attribute in double quotes."""
    return escape(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")


def encode_characters(text: str) -> str:
    """Spell as _xHHHH_ what XML cannot hold. Half of a surrogate pair is no character, and becomes U+FFFD."""
    return _NEEDS_CODE.sub(
        lambda m: "\ufffd" if "\ud800" <= m[0] <= "\udfff" else f"_x{ord(m[0]):04X}_", text
    )


def decode_characters(text: str) -> str:
    """Undo _xHHHH_ in text that an XML parser has read."""
    if "_x" not in text:
        return text
    decoded = _CODE.sub(lambda match: chr(int(match[1], 16)), text)
    return decoded.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def fit_cell(text: str) -> str:
    """Cut text to what a cell can hold, ending it in an ellipsis so that the cut can be seen."""
    if len(text) <= CELL_CHARACTERS // 2:
        return text
    units = text.encode("utf-16-le", "replace")
    if len(units) <= 2 * CELL_CHARACTERS:
        return text
    return units[: 2 * CELL_CHARACTERS - 2].decode("utf-16-le", "ignore") + "…"


def inline_text(text: str) -> str:
    """Return the XML that goes inside a <c t="inlineStr"> for this text."""
    keep = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return f"<is><t{keep}>{escape(fit_cell(text))}</t></is>"


def encoding_of(start: bytes) -> str:
    """Detect the encoding of an XML part from its first bytes."""
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.startswith((b"<\0", b"\0<")):
        return "utf-16-le" if start[0] else "utf-16-be"
    declared = _ENCODING.match(start)
    name = declared[1].decode().lower() if declared else "utf-8"
    # A part that can be read this far is not UTF-16, whatever it declares.
    return "utf-8" if name.startswith("utf") else name
