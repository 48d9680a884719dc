"""The parts of an Office file, their content types and the relationships between them."""

import codecs
import posixpath
import re
from collections.abc import Iterable, Iterator
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote
from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

from cyclewise.files.atomic import write_atomically
from cyclewise.files.ooxml.archive import Archive, damaged, damaged_on, part_key, too_large
from cyclewise.files.ooxml.xml_text import RELATIONSHIPS, encoding_of
from cyclewise.files.ooxml.xml_tree import append, children, parse, serialise
from cyclewise.files.ooxml.zip_writer import ZipWriter

CONTENT_TYPES = "[Content_Types].xml"
_MOST_INDEX_BYTES = 64 * 1024**2  # a styles part with Excel's limit of 65,490 formats is about 20 MB
_NO_RELATIONSHIPS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'

# Iterators are read on saving, last and in the order given, so that a large sheet is never in memory whole.
Content = bytes | Iterator[bytes]


class Relationship(NamedTuple):
    id: str
    kind: str  # the last word of its type: "worksheet", "styles", "table", "externalLink"...
    target: str  # a part's full name, without a leading slash; if external, the address as written
    external: bool


def relationships_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Parts:
    """A package's parts. Changes are held until `save`, and unchanged parts are saved byte for byte."""

    def __init__(self, path: Path, archive: Archive | None) -> None:
        self.path = path
        self.archive = archive
        entries = archive.entries if archive else {}
        self._names = {key: entry.filename for key, entry in entries.items() if not key.endswith("/")}
        self._changed: dict[str, Content | Element] = {}
        self._trees: dict[str, Element] = {}

    def __contains__(self, name: str) -> bool:
        return part_key(name) in self._names

    def names(self) -> list[str]:
        return list(self._names.values())

    def chunks(self, name: str) -> Iterator[bytes]:
        """Return a part's bytes, a piece at a time."""
        content = self._changed.get(part_key(name))
        if content is None:
            if self.archive is None or name not in self:
                raise damaged(self.path, f"{name} is missing")
            return self.archive.chunks(name)
        if isinstance(content, Element):
            content = serialise(content)
        return iter([content]) if isinstance(content, bytes) else content

    def read(self, name: str) -> bytes:
        return b"".join(self.chunks(name))

    def utf8_chunks(self, name: str) -> Iterator[bytes]:
        """Yield an XML part in UTF-8. If it was stored otherwise, its declaration is dropped."""
        chunks = self.chunks(name)
        first = next(chunks, b"")
        encoding = encoding_of(first)
        if encoding == "utf-8":
            yield re.sub(rb"(?i)\A(<\?xml[^>]*?utf-)16", rb"\g<1>8", first.removeprefix(codecs.BOM_UTF8))
            yield from chunks
            return
        faults = (UnicodeError, LookupError, TypeError, AssertionError)
        with damaged_on(self.path, *faults, detail=f"{name} cannot be read"):
            texts = codecs.iterdecode(chain([first], chunks), encoding)
            yield re.sub(r"\A<\?xml[^>]*>", "", next(texts, "")).encode()
            yield from (text.encode() for text in texts)

    def read_utf8(self, name: str) -> bytes:
        return b"".join(self.utf8_chunks(name))

    def xml(self, name: str) -> Element:
        """Parse a small part for reading (see xml_tree). Do not use this for sheets, which can be huge."""
        key = part_key(name)
        if key not in self._trees:
            entry = self.archive.entries.get(key) if self.archive else None
            if entry and entry.file_size > _MOST_INDEX_BYTES:
                raise too_large(self.path, f"{name} is over the limit of {_MOST_INDEX_BYTES >> 20} MB")
            with damaged_on(self.path, ExpatError, detail=f"{name} cannot be read"):
                self._trees[key] = parse(self.utf8_chunks(name))
        return self._trees[key]

    def edit(self, name: str) -> Element:
        """Return a part's tree for changing. It is saved as it stands when `save` is called."""
        tree = self._changed[part_key(name)] = self.xml(name)
        return tree

    def write(self, name: str, content: Content, content_type: str | None = None) -> None:
        """Replace a part, or add one, which needs its content type."""
        key = part_key(name)
        self._names.setdefault(key, name)
        self._changed.pop(key, None)
        self._changed[key] = content
        self._trees.pop(key, None)
        if content_type and self.content_type(name) != content_type:
            self._forget_content_type(name)
            override = append(self.edit(CONTENT_TYPES), "<Override/>")
            override.attrib.update(PartName=f"/{name}", ContentType=content_type)

    def remove(self, name: str) -> None:
        """Remove a part, with its content type and its own list of relationships."""
        for each in (name, relationships_part(name)):
            for held in (self._names, self._changed, self._trees):
                held.pop(part_key(each), None)
            self._forget_content_type(each)

    def content_type(self, name: str) -> str | None:
        extension = name.rpartition(".")[2].lower()
        defaults = children(self.xml(CONTENT_TYPES), "Default")
        found = self._overrides(name) or [d for d in defaults if d.get("Extension", "").lower() == extension]
        return found[0].get("ContentType") if found else None

    def relationships(self, source: str) -> list[Relationship]:
        """List the relationships of a part, or those of the package if `source` is ""."""
        part = relationships_part(source)
        listed = children(self.xml(part), "Relationship") if part in self else []
        return [self._relationship(source, element) for element in listed]

    def all_related(self, source: str, kind: str) -> list[str]:
        """Return the parts of one kind that `source` points at, leaving out any that are missing."""
        links = (link for link in self.relationships(source) if link.kind == kind and not link.external)
        return [link.target for link in links if link.target in self]

    def related(self, source: str, kind: str) -> str | None:
        """Return the first part of one kind that `source` points at, or None."""
        return next(iter(self.all_related(source, kind)), None)

    def reachable(self, source: str, avoiding: Iterable[str] = ()) -> set[str]:
        """Return the lower-case names of the parts that `source` leads to, directly or not."""
        avoided = {part_key(name) for name in (source, *avoiding)}
        seen = set(avoided)
        waiting = [source]
        while waiting:
            found = {part_key(r.target) for r in self.relationships(waiting.pop()) if not r.external} - seen
            seen |= found
            waiting += found
        return seen - avoided

    def add_related(
        self, source: str, kind: str, name: str, content_type: str, content: Content
    ) -> Relationship:
        """Add a part, and point `source` at it."""
        self.write(name, content, content_type)
        for link in self.relationships(source):
            if link.kind == kind and not link.external and part_key(link.target) == part_key(name):
                return link  # the file already pointed at this part, though it was missing
        part = relationships_part(source)
        if part not in self:
            self.write(part, _NO_RELATIONSHIPS, "application/vnd.openxmlformats-package.relationships+xml")
        root = self.edit(part)
        taken = {element.get("Id") for element in root}
        new_id = next(f"rId{number}" for number in count(1) if f"rId{number}" not in taken)
        target = quote(posixpath.relpath(f"/{name}", f"/{posixpath.dirname(source)}"), safe="/%")
        append(root, "<Relationship/>").attrib.update(
            Id=new_id, Type=f"{RELATIONSHIPS}/{kind}", Target=target
        )
        return Relationship(new_id, kind, name, False)

    def remove_related(self, source: str, ids: Iterable[str]) -> None:
        """Drop relationships, and every part that could be reached only through them."""
        ids = set(ids)
        part = relationships_part(source)
        if not ids:
            return
        before = self.reachable("")
        root = self.edit(part)
        root[:] = [element for element in root if element.get("Id") not in ids]
        if not len(root):
            self.remove(part)
        for name in before - self.reachable(""):
            self.remove(name)

    def save(self, path: Path) -> None:
        streamed = [key for key, content in self._changed.items() if isinstance(content, Iterator)]
        with write_atomically(path) as file:
            writer = ZipWriter(file)
            for key in [key for key in self._names if key not in streamed] + streamed:
                name = self._names[key]
                if self.archive is None or key in self._changed:
                    writer.add(name, self.chunks(name))
                else:
                    entry = self.archive.entries[key]
                    writer.copy(entry, self.archive.packed(entry))
            writer.finish()

    def _relationship(self, source: str, element: Element) -> Relationship:
        target = element.get("Target", "")
        external = element.get("TargetMode") == "External"
        if not external:
            target = posixpath.join("/", posixpath.dirname(source), target.replace("\\", "/"))
            target = posixpath.normpath(target).lstrip("/")
            # Programs differ on whether a space in a part's name is spelt %20 in the zip.
            spellings = (target, unquote(target), quote(target))
            target = next((spelling for spelling in spellings if spelling in self), target)
        return Relationship(
            element.get("Id", ""), element.get("Type", "").rpartition("/")[2], target, external
        )

    def _overrides(self, name: str) -> list[Element]:
        wanted = part_key(unquote(name))
        overrides = children(self.xml(CONTENT_TYPES), "Override")
        return [each for each in overrides if part_key(unquote(each.get("PartName", ""))) == wanted]

    def _forget_content_type(self, name: str) -> None:
        for override in self._overrides(name):
            self.edit(CONTENT_TYPES).remove(override)
