"""Add our cell formats to a workbook's styles. Those already there keep their numbers."""

from collections.abc import Iterator

from cyclewise.errors import InputError
from cyclewise.files.ooxml.package import Package
from cyclewise.files.ooxml.xml_text import MAIN, SPREADSHEET_TYPE, escape_attribute
from cyclewise.files.ooxml.xml_tree import (
    append,
    child,
    children,
    fragment,
    local,
    section,
    serialise,
    signature,
    whole_number,
)
from cyclewise.sheets.layout import Style

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles")
_BORDER = "<border><left/><right/>{}<bottom/><diagonal/></border>"
_LINE_ABOVE = '<top style="thin"><color rgb="FF7F7F7F"/></top>'
# Excel gives the first entries these meanings, so ours must never land there.
_FIRST_ENTRIES = {
    "fonts": ['<font><sz val="11"/><name val="Calibri"/><family val="2"/></font>'],
    "fills": [f'<fill><patternFill patternType="{pattern}"/></fill>' for pattern in ("none", "gray125")],
    "borders": [_BORDER.format("<top/>")],
    "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
    "cellXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'],
    "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
}
_BUILT_IN = {"General": 0, "0": 1, "0.00": 2, "#,##0": 3, "#,##0.00": 4, "0%": 9, "0.00%": 10, "@": 49}
_FIRST_CUSTOM_FORMAT = 164
_MOST_FORMATS = 65_490


class Styles:
    """Gives each style its number, adding it only if the workbook has no equal."""

    def __init__(self, package: Package) -> None:
        self._package = package
        self._part = package.related(package.workbook_part, "styles") or _add_part(package)
        self._root = package.xml(self._part)
        self._numbers: dict[tuple[Style, bool], int] = {}
        self._entries: dict[str, dict[object, int]] = {}
        for name, first_entries in _FIRST_ENTRIES.items():
            entries = section(self._root, name, _ORDER)
            for xml in first_entries[len(entries) :]:
                append(entries, xml)
                entries.set("count", str(len(entries)))
        normal_font = section(self._root, "fonts", _ORDER)[0]
        self._font = {local(each.tag): each.get("val", "") for each in normal_font}

    @property
    def width_scale(self) -> float:
        """The factor for column widths, which are measured in digits of the workbook's own font."""
        try:
            size = float(self._font.get("sz", ""))
        except ValueError:
            return 1.0
        return Style().size / size if 1 <= size <= 409 else 1.0

    def number(self, style: Style, *, quoted: bool = False) -> int:
        """Return the index of a style's cell format, adding it if it is new.

        `quoted` is the leading apostrophe that keeps text such as =A1 text when its cell is edited.
        """
        if (style, quoted) not in self._numbers:
            self._numbers[style, quoted] = self._entry("cellXfs", self._cell_format(style, quoted))
        return self._numbers[style, quoted]

    def save_last(self) -> None:
        """Save the styles part after the sheets, which ask for style numbers while they are being saved."""

        def content() -> Iterator[bytes]:
            yield serialise(self._root)

        self._package.write(self._part, content())

    def _cell_format(self, style: Style, quoted: bool) -> str:
        solid = f'<fgColor rgb="FF{style.fill}"/><bgColor indexed="64"/>'
        fill = f'<fill><patternFill patternType="solid">{solid}</patternFill></fill>'
        border = _BORDER.format(_LINE_ABOVE if style.line_above else "<top/>")
        quote = ' quotePrefix="1"' if quoted else ""
        alignment = f'vertical="{"top" if style.top else "center"}"'
        alignment += f' horizontal="{style.align}"' if style.align else ""
        alignment += ' wrapText="1"' if style.wrap else ""
        return (
            f'<xf numFmtId="{self._number_format(style.number_format)}" fontId="{self._font_number(style)}" '
            f'fillId="{self._entry("fills", fill) if style.fill else 0}" '
            f'borderId="{self._entry("borders", border)}" xfId="0"{quote} applyNumberFormat="1" '
            f'applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1"><alignment {alignment}/></xf>'
        )

    def _font_number(self, style: Style) -> int:
        xml = "<b/>" if style.bold else ""
        xml += "<i/>" if style.italic else ""
        xml += f'<sz val="{style.size:g}"/>'
        xml += f'<color rgb="FF{style.colour}"/>' if style.colour else ""
        # The workbook's own typeface, so that our sheets look at home among the user's.
        for name in ("name", "family", "charset", "scheme"):
            if value := self._font.get(name):
                xml += f'<{name} val="{escape_attribute(value)}"/>'
        return self._entry("fonts", f"<font>{xml}</font>")

    def _number_format(self, code: str) -> int:
        if code in _BUILT_IN:
            return _BUILT_IN[code]
        for known in children(child(self._root, "numFmts"), "numFmt"):
            if known.get("formatCode") == code and (number := whole_number(known, "numFmtId")):
                return number
        # Conditional formats and pivot tables define numbers of their own, outside the list.
        last = max(whole_number(each, "numFmtId") or 0 for each in self._root.iter())
        number = max(_FIRST_CUSTOM_FORMAT, last + 1)
        self._entry("numFmts", f'<numFmt numFmtId="{number}" formatCode="{escape_attribute(code)}"/>')
        return number

    def _entry(self, name: str, xml: str) -> int:
        entries = section(self._root, name, _ORDER)
        if name not in self._entries:
            self._entries[name] = {signature(entries[i]): i for i in reversed(range(len(entries)))}
        entry = fragment(entries, xml)
        number = self._entries[name].setdefault(signature(entry), len(entries))
        if number == len(entries):
            if number >= _MOST_FORMATS:
                raise InputError(
                    f"{self._package.path} already has all the cell formats that Excel allows. "
                    "Copy the item list into a new workbook, and use that."
                )
            entries.append(entry)
            entries.set("count", str(len(entries)))
        return number


def _add_part(package: Package) -> str:
    name = package.free_name("styles{}.xml", first="")
    content = f'<styleSheet xmlns="{MAIN}"/>'.encode()
    package.add_related(package.workbook_part, "styles", name, SPREADSHEET_TYPE.format("styles"), content)
    return name
