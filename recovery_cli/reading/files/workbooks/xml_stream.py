"""The elements of a large XML file one by one, in little memory."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from recovery_cli.core.size_limits import MAX_DEPTH, MEGABYTE, TOO_DEEP
from recovery_cli.reading.files.workbooks.damage import TooLargeError

_PIECE = 32 * 1024
_LARGEST_ELEMENT = 4 * MEGABYTE
_MOST_OTHER_ELEMENTS = 2_000_000

Found = tuple[Element, tuple[Element, ...]]
"""A whole element, and those around it from the outermost, of which only the attributes count."""


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    """Without its namespace, in which strict workbooks differ from the usual ones."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def elements(stream: IO[bytes], names: Collection[str]) -> Iterator[Found]:
    """Each element of one of these names.

    The tree is pruned after each piece of the file, which is several times as fast as parser events.
    """
    builder = TreeBuilder()
    holder = builder.start("holder", {})
    parser = XMLParser(target=builder)
    pruner = _Pruner(names)
    tail, pending = b"", 0
    while piece := stream.read(_PIECE):
        # No workbook has a document type, and its entities could unfold to any size.
        if not len(holder) and b"<!DOCTYPE" in (tail := tail[-32:] + piece).replace(b"\0", b""):
            raise ValueError("it declares a document type")
        parser.feed(piece)
        pruned = pruner.count
        yield from pruner.prune((holder,), is_complete=False)
        pending = pending + len(piece) if pruner.count == pruned else 0
        if pending > _LARGEST_ELEMENT:
            raise TooLargeError(
                f"a row or text is larger than the limit of {_LARGEST_ELEMENT // MEGABYTE} MB"
            )
    parser.close()
    yield from pruner.prune((holder,), is_complete=True)


class _Pruner:
    def __init__(self, names: Collection[str]) -> None:
        self._names = names
        self.count = 0
        self._others = 0

    def prune(self, path: tuple[Element, ...], *, is_complete: bool) -> Iterator[Found]:
        """Only the last child of an unfinished element may be unfinished itself."""
        if len(path) > MAX_DEPTH:
            raise TooLargeError(TOO_DEEP)
        parent = path[-1]
        finished = parent[:] if is_complete else parent[:-1]
        self.count += len(finished)
        for child in finished:
            if local(child.tag) in self._names:
                yield child, path
            else:
                self._others += 1
                if len(child):
                    yield from self.prune((*path, child), is_complete=True)
        if self._others > _MOST_OTHER_ELEMENTS:
            raise TooLargeError(f"more than the limit of {_MOST_OTHER_ELEMENTS:,} parts besides its cells")
        if not is_complete:
            del parent[:-1]
            if len(parent) and local(parent[0].tag) not in self._names:
                yield from self.prune((*path, parent[0]), is_complete=False)
