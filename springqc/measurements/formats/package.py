"""The parts of an xlsx file, and the links between them (ECMA-376, part 2)."""

import posixpath
from collections.abc import Iterator
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, parse
from zipfile import ZipFile


class Link(NamedTuple):
    kind: str
    path: str


def _plain(path: str) -> str:
    """Give the one spelling of a part's name. Case does not count, and some programs write backslashes."""
    return posixpath.normpath("/" + unquote(path).replace("\\", "/")).lstrip("/").lower()


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {_plain(name): name for name in archive.namelist()}

    def __contains__(self, path: str) -> bool:
        return _plain(path) in self._names

    def open(self, path: str) -> IO[bytes]:
        if path not in self:
            raise ValueError(f"its part {path} is missing")
        return self._archive.open(self._names[_plain(path)])

    def root(self, path: str) -> Element:
        with self.open(path) as stream:
            return parse(stream).getroot()

    def links(self, path: str) -> dict[str, Link]:
        """Give by id what the part at `path` refers to. The package's own path is empty."""
        folder, name = posixpath.split(path)
        if (listing := f"{folder}/_rels/{name}.rels") not in self:
            return {}
        links = {}
        for link in self.root(listing):
            target = posixpath.join(folder, link.get("Target", "").replace("\\", "/"))
            links[link.get("Id", "")] = Link(link.get("Type", "").rpartition("/")[2], _plain(target))
        return links

    def linked(self, path: str, kind: str) -> Iterator[Element]:
        """Give the parts of this kind that the part at `path` refers to, as far as the package holds them."""
        return (self.root(link.path) for link in self.links(path).values() if link.kind == kind and link.path in self)

    def main_part(self) -> str | None:
        """Give the path of the document itself. None if this is no Office file."""
        stated = [link.path for link in self.links("").values() if link.kind == "officeDocument"]
        return next((path for path in (*stated, "xl/workbook.xml", "xl/workbook.bin") if path in self), None)
