"""Edit a small XML part, keeping its namespace prefixes as they are.

ElementTree renames prefixes and drops unused declarations, and Excel rejects the result, since attributes
such as mc:Ignorable name prefixes in their values. So tags are kept as written ("x:sheet"), declarations
are plain attributes, and elements are found by their local names.
"""

from collections.abc import Callable, Iterable, Sequence
from xml.etree.ElementTree import Element, TreeBuilder, tostring
from xml.parsers import expat

from cyclewise.files.ooxml.xml_text import DECLARATION

_MOST_ELEMENTS = 2_000_000
_MOST_DEPTH = 100


def new_parser(
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
    *,
    encoding: str | None = "utf-8",
    namespace_separator: str | None = None,
) -> expat.XMLParserType:
    """Make a parser with these handlers. It refuses a document type, whose entities could grow for ever."""
    parser = expat.ParserCreate(encoding, namespace_separator)
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.StartDoctypeDeclHandler = _refuse_doctype
    return parser


def _refuse_doctype(*_: object) -> None:
    raise expat.ExpatError("a document type is not allowed")


def parse(chunks: Iterable[bytes]) -> Element:
    """Parse UTF-8 XML. Raise ExpatError if it is malformed, too large, too deep or has a document type."""
    builder = TreeBuilder()
    count = depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count, depth
        count += 1
        depth += 1
        if count > _MOST_ELEMENTS or depth > _MOST_DEPTH:
            raise expat.ExpatError("too many elements")
        builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    parser = new_parser(start, end, builder.data)
    for chunk in chunks:
        parser.Parse(chunk, False)
    parser.Parse(b"", True)
    return builder.close()


def serialise(root: Element) -> bytes:
    # A carriage return is in the tree only if it was written as a reference, and only so does it survive.
    return (DECLARATION + tostring(root, encoding="unicode").replace("\r", "&#13;")).encode()


def local(name: str) -> str:
    return name.rpartition(":")[2]


def children(parent: Element | None, name: str) -> list[Element]:
    return [] if parent is None else [element for element in parent if local(element.tag) == name]


def child(parent: Element | None, name: str) -> Element | None:
    return next(iter(children(parent, name)), None)


def is_true(element: Element | None, attribute: str) -> bool:
    return element is not None and element.get(attribute, "").strip() in ("1", "true")


def whole_number(element: Element, attribute: str) -> int | None:
    """Read an attribute as a whole number of up to ten digits. Return None if it is not one."""
    text = element.get(attribute, "").strip()
    return int(text) if text.isdecimal() and len(text) <= 10 else None


def relationship_id(element: Element) -> str | None:
    """Return an element's r:id attribute, whatever its prefix."""
    ids = (value for name, value in element.items() if name.endswith(":id") and name != "xmlns:id")
    return next(ids, None)


def fragment(parent: Element, xml: str) -> Element:
    """Parse XML into an element that has the same namespace prefix as `parent`."""
    element = parse([xml.encode()])
    prefix = parent.tag.removesuffix(local(parent.tag))
    for each in element.iter():
        if ":" not in each.tag:
            each.tag = prefix + each.tag
    return element


def append(parent: Element, xml: str) -> Element:
    element = fragment(parent, xml)
    parent.append(element)
    return element


def section(parent: Element, name: str, order: Sequence[str]) -> Element:
    """Return the child of this name, creating it if need be at its place in the schema's `order`."""
    element = child(parent, name)
    if element is None:
        earlier = order[: order.index(name)]
        place = max((i + 1 for i, other in enumerate(parent) if local(other.tag) in earlier), default=0)
        element = fragment(parent, f"<{name}/>")
        parent.insert(place, element)
    return element


def signature(element: Element) -> object:
    """Return a key that is equal for elements that differ only in tag prefixes and attribute order."""
    return local(element.tag), frozenset(element.items()), tuple(signature(each) for each in element)
