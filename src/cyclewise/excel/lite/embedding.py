"""Store `main.py` in a workbook where Lite keeps its code: among the properties of its web extension."""

import json
import re
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element

from cyclewise.errors import InputError
from cyclewise.excel.lite.main_file import OUR_CODE, checksum, main_py
from cyclewise.files.ooxml.package import Package
from cyclewise.files.ooxml.parts import relationships_part
from cyclewise.files.ooxml.xml_text import RELATIONSHIPS
from cyclewise.files.ooxml.xml_tree import append, local, section

_STORE_ID = "wa200008175"
_SCHEMAS = "http://schemas.microsoft.com/office"
_PANES = f'<wetp:taskpanes xmlns:wetp="{_SCHEMAS}/webextensions/taskpanes/2010/11"/>'
_PANE = (
    '<taskpane dockstate="right" visibility="0" width="438" row="{}">'
    f'<webextensionref xmlns:r="{RELATIONSHIPS}" r:id="{{}}"/></taskpane>'
)
_REFERENCE = f'<we:reference id="{_STORE_ID}" version="1.0.0.0" store="{{}}" storeType="OMEX"/>'
_EXTENSION = (
    f'<we:webextension xmlns:we="{_SCHEMAS}/webextensions/webextension/2010/11" '
    f'id="{{C1C1E015-E198-42C0-8A5D-6B0F3D7E9A24}}">{_REFERENCE.format("en-US")}<we:alternateReferences>'
    f"{_REFERENCE.format(_STORE_ID.upper())}</we:alternateReferences><we:properties/><we:bindings/><we:snapshot/>"
    "</we:webextension>"
)
# What Excel writes for an add-in that has functions, by the identifier of each extension.
_FUNCTION_SIGNS = {
    "{D87F86FE-615C-45B5-9D79-34F1136793EB}": "containsCustomFunctions",
    "{7C84B067-C214-45C3-A712-C9D94CD141B2}": "customFunctionIdList",
}
_SIGN = '<a:ext xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" uri="{}"><{}/></a:ext>'
_SECTIONS = ("reference", "alternateReferences", "properties", "bindings", "snapshot", "extLst")
# Hidden names that tell the installed add-in whether to bind a workbook's formulas to itself.
_FOR_THE_ADDIN = "cyclewise_workbook"
_FOR_LITE = "cyclewise_lite"
_DEFAULTS = {
    "requirements.txt": "xlwings<1\npython-dotenv\npyodide-http\nblack\n",  # what Lite marks as required
    "pyodideVersion": "0.27.5",
    "addinVersion": "1.0.0.0-18",
}


def embed(source: Path, target: Path) -> None:
    """Save the workbook with cyclewise inside it, in place of any earlier copy."""
    package = Package(source)
    package.check_can_save(target)
    root = package.edit(_lite_part(package) or _add_lite_part(package))
    properties = section(root, "properties", _SECTIONS)
    elements = {element.get("name", ""): element for element in properties}
    texts = {name: _text(element.get("value", "")) for name, element in elements.items()}
    changed = {name: text for name, text in _DEFAULTS.items() if name not in texts} | _code(source, texts)
    required = (texts | changed)["requirements.txt"]
    if not re.search(r"(?im)^\s*numpy(?![\w.-])", required):
        changed["requirements.txt"] = f"{required.rstrip()}\nnumpy\n"
    for name, text in changed.items():
        element = elements[name] if name in elements else append(properties, "<property/>")
        element.attrib.update(name=name, value=json.dumps(text))
    _declare_functions(root)
    _mark_for_lite(package)
    package.save(target)


def _declare_functions(extension: Element) -> None:
    signs = section(extension, "extLst", _SECTIONS)
    present = {sign.get("uri") for sign in signs}
    for uri, tag in _FUNCTION_SIGNS.items():
        if uri not in present:
            append(signs, _SIGN.format(uri, tag))


def _mark_for_lite(package: Package) -> None:
    names = package.edit_workbook("definedNames")
    names[:] = [name for name in names if name.get("name") not in (_FOR_THE_ADDIN, _FOR_LITE)]
    append(names, f'<definedName name="{_FOR_LITE}" hidden="1">1</definedName>')


def _code(source: Path, texts: dict[str, str]) -> dict[str, str]:
    """Return the file of code to store, by its name. What the user wrote around our code is kept."""
    for name, text in texts.items():
        if name.endswith(".py") and (old := OUR_CODE.search(text)) and checksum(old[1].encode()) == old[2]:
            return {name: text[: old.start()] + main_py().rstrip() + text[old.end() :]}
    # Later versions of Lite may keep code under any name, so any text of several lines counts.
    code = [text for name, text in texts.items() if name.endswith(".py") or re.search(r"\n|\\n", text)]
    if any(text.strip() and text != texts.get("requirements.txt") for text in code):
        raise InputError(
            f"{source} holds xlwings Lite code that is not ours, or was edited, so nothing was written. "
            "In Lite's editor, paste in cyclewise's workbooks/main.py: see docs/lite.md."
        )
    return {"main.py": main_py()}


def _text(value: str) -> str:
    with suppress(ValueError, RecursionError):
        if isinstance(text := json.loads(value), str):
            return text
    return value


def _lite_part(package: Package) -> str | None:
    for part in package.names():
        if package.content_type(part) == "application/vnd.ms-office.webextension+xml":
            references = (each for each in package.xml(part).iter() if local(each.tag) == "reference")
            if any(each.get("id", "").lower() == _STORE_ID for each in references):
                return part
    return None


def _add_lite_part(package: Package) -> str:
    panes = package.related("", "webextensiontaskpanes")
    panes = panes or _add(package, "", "webextensiontaskpanes", "taskpanes{}.xml", "", _PANES)[1]
    link, part = _add(package, panes, "webextension", "webextension{}.xml", "1", _EXTENSION)
    append(package.edit(panes), _PANE.format(len(package.xml(panes)), link))
    return part


def _add(package: Package, source: str, kind: str, pattern: str, first: str, xml: str) -> tuple[str, str]:
    """Add a part under one of Microsoft's own relationships, and return the link's id and the part's name."""
    name = package.free_name(f"webextensions/{pattern}", first)
    link = package.add_related(source, kind, name, f"application/vnd.ms-office.{kind}+xml", xml.encode())
    (element,) = (each for each in package.edit(relationships_part(source)) if each.get("Id") == link.id)
    element.set("Type", f"{_SCHEMAS}/2011/relationships/{kind}")
    return link.id, name
