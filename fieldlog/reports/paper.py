"""A report as a list of blocks, which exports/parts.typ knows how to draw."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fieldlog.i18n import _
from fieldlog.reports.typesetting import printed
from fieldlog.rules import State, Verdict

VOLUME = 16_000  # lines: about 250 pages, which the typesetter sets in under 1 GB
PAGE = 60
_BYTES_A_LINE = 4_000  # of pictures and embedded files, by the memory that they take

Block = dict[str, Any]


class Place(NamedTuple):
    """A cell that gives the page, or the volume, of the heading with this anchor."""

    anchor: str


Cell = str | Verdict | State | Place | None


class Row(NamedTuple):
    cells: Sequence[Cell]
    under: Sequence[tuple[Verdict | None, str]] = ()  # lines across the table, each with its sign


def _cell(cell: Cell) -> object:
    if isinstance(cell, Verdict):
        return {"verdict": cell.value, "text": cell.label}
    if isinstance(cell, State):
        return {"verdict": cell.verdict.value, "text": cell.label}
    return {"anchor": cell.anchor} if isinstance(cell, Place) else printed(cell or "")


def _lines(row: Row) -> int:
    longest = max((len(cell) for cell in row.cells if isinstance(cell, str)), default=0)
    return 1 + longest // 60 + len(row.cells) // 6 + sum(1 + len(text) // 120 for _verdict, text in row.under)


class Paper:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.blocks: list[Block] = []
        self._files = 0

    def add(self, sort: str, lines: int = 2, **content: object) -> None:
        self.blocks.append({"sort": sort, "lines": lines, **content})

    @contextmanager
    def aside(self, blocks: list[Block]) -> Iterator[None]:
        """What is added inside goes to `blocks`, to be put in its place later."""
        main, self.blocks = self.blocks, blocks
        try:
            yield
        finally:
            self.blocks = main

    def new_file(self, suffix: str) -> Path:
        self._files += 1
        return self.folder / f"{self._files}{suffix}"

    def weight(self, file: str) -> int:
        return (self.folder / file).stat().st_size // _BYTES_A_LINE

    def heading(self, level: int, text: str, anchor: str = "", *, new_page: bool = False) -> None:
        self.add("heading", PAGE // 3 if new_page else 3, level=level, text=printed(text), anchor=anchor, page=new_page)

    def caption(self, text: str) -> None:
        self.add("caption", text=printed(text))

    def text(self, text: str) -> None:
        self.add("text", text=printed(text))

    def flag(self, text: str) -> None:
        """Something that the reader must not miss."""
        self.add("flag", text=printed(text))

    def facts(self, pairs: Iterable[tuple[str, str]], across: int = 2) -> None:
        listed = [[printed(label), printed(value)] for label, value in pairs]
        self.add("facts", 1 + len(listed) // across, pairs=listed, across=across)

    def table(self, columns: Sequence[tuple[str, float]], rows: Iterable[Row], empty: str | None = None) -> None:
        """Each column has a title and a share of the width. A long table comes in parts, for volumes to end on."""
        waiting, count = iter(rows), 0
        while chunk := list(islice(waiting, 600)):
            count += len(chunk)
            self.add(
                "table",
                2 + sum(map(_lines, chunk)),
                titles=[title for title, _share in columns],
                shares=[share for _title, share in columns],
                rows=[
                    {
                        "cells": list(map(_cell, row.cells)),
                        "long": _lines(row) > PAGE // 5 or any("\n" in text for _verdict, text in row.under),
                        "under": [[verdict and _cell(verdict), printed(text)] for verdict, text in row.under],
                    }
                    for row in chunk
                ],
            )
        if not count and empty != "":
            self.text(empty or _("None is recorded."))

    def signature_lines(self, *roles: str) -> None:
        self.add("signing", 3, roles=roles, date=_("Date"))

    def embed(self, path: Path, name: str, description: str, mime: str) -> None:
        self.add("embed", self.weight(path.name), file=path.name, name=name, text=description, mime=mime)

    def volumes(self) -> Iterator[list[Block]]:
        """Each ends before a heading if it can, and the next repeats the headings that it continues."""
        volume: list[Block] = []
        # Several volumes are set two at a time, so each must be smaller.
        room = VOLUME if sum(block["lines"] for block in self.blocks) <= VOLUME else VOLUME * 0.55
        lines = 0
        above: dict[int, Block] = {}
        for block in self.blocks:
            is_heading = block["sort"] == "heading"
            if is_heading:
                above = {level: each for level, each in above.items() if level < block["level"]}
            full = lines + block["lines"] > room * (1 if is_heading else 1.2)
            if full and volume and volume[-1]["sort"] != "heading":
                yield volume
                volume, lines = [each | {"anchor": "", "page": False} for each in above.values()], 0
            if is_heading:
                above[block["level"]] = block
            volume.append(block)
            lines += block["lines"]
        yield volume
