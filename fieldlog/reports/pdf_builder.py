"""A report as a list of blocks, which exports/parts.typ knows how to draw."""

import csv
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fieldlog.i18n import _
from fieldlog.reports.typesetting import printed
from fieldlog.rules import State, Verdict

PAGE = 60  # lines
_WIDTH = 1000  # letters across a page, times their size in points
_BYTES_A_LINE = 40_000  # of pictures and embedded files, by the memory that they take

Block = dict[str, Any]


class Pages(NamedTuple):
    """A cell that gives the page, and any volume, of each of these anchors."""

    anchors: Sequence[str]


class Signed(NamedTuple):
    """A cell with a verdict's sign alone, and a few words after it."""

    verdict: Verdict
    text: str = ""


Cell = str | Verdict | State | Pages | Signed | None
Line = tuple[Verdict | None, str]


class Row(NamedTuple):
    cells: Sequence[Cell]
    under: Sequence[Line] = ()  # lines across the table, each with its sign
    anchor: str = ""


class Signer(NamedTuple):
    text: str
    picture: str | None  # the file of one that was drawn


def _cell(cell: Cell) -> object:
    if type(cell) is str:
        return printed(cell)
    if cell in (Verdict.PASS, State.MET):
        return Verdict.PASS.sign
    if isinstance(cell, Signed):
        text = f"{cell.verdict.sign} {cell.text}".strip()
        return text if cell.verdict == Verdict.PASS else {"verdict": cell.verdict.value, "text": text}
    if isinstance(cell, Verdict):
        return {"verdict": cell.value, "text": cell.label}
    if isinstance(cell, State):
        return {"verdict": cell.verdict.value, "text": cell.label}
    return {"anchors": list(cell.anchors)} if isinstance(cell, Pages) else ""


def _lines(row: Row, widths: Sequence[float]) -> int:
    """About how many it takes, in columns that are so many bytes of text wide."""
    cells = zip(row.cells, widths, strict=True)
    tallest = max((_wrapped(cell, width) for cell, width in cells if type(cell) is str), default=1)
    return tallest + sum(_wrapped(text, sum(widths)) for _verdict, text in row.under)


def _wrapped(text: str, width: float) -> int:
    return 1 + text.count("\n") + int(len(text.encode(errors="replace")) // width)


def as_text(cell: str) -> str:
    """A spreadsheet would run text that begins like a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


class PdfBuilder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.blocks: list[Block] = []
        self.anchor = ""  # of the last heading
        self.prefix, self._count = "p", 0

    def add(self, sort: str, lines: int = 2, **content: object) -> None:
        self.blocks.append({"sort": sort, "lines": lines, **content})

    @contextmanager
    def aside(self) -> Iterator[list[Block]]:
        """What is added inside goes to the list that it yields, to be put in its place later."""
        main, self.blocks = self.blocks, []
        try:
            yield self.blocks
        finally:
            self.blocks = main

    def new_name(self) -> str:
        """Several builders, in two processes, may go into one report."""
        self._count += 1
        return f"{self.prefix}{os.getpid()}-{self._count}"

    def new_file(self, suffix: str) -> Path:
        return self.folder / f"{self.new_name()}{suffix}"

    def weight(self, file: str) -> int:
        return (self.folder / file).stat().st_size // _BYTES_A_LINE

    def heading(self, level: int, text: str, anchor: str = "", *, new_page: bool = False) -> None:
        self.anchor = anchor or self.new_name()
        self.add("heading", 3, level=level, text=printed(text), anchor=self.anchor, page=new_page)

    def caption(self, text: str) -> None:
        self.add("caption", text=printed(text))

    def text(self, text: str, *, with_next: bool = False) -> None:
        self.add("text", text=printed(text), sticky=with_next)

    def side_by_side(self, left: list[Block], right: list[Block]) -> None:
        if left and right:
            self.add("beside", sum(each["lines"] for each in (*left, *right)), sides=[left, right])
        else:
            self.blocks += (*left, *right)

    def flag(self, text: str) -> None:
        """Something that the reader must not miss."""
        self.add("flag", text=printed(text))

    def facts(self, pairs: Iterable[tuple[str, str]], across: int = 2) -> None:
        listed = [[printed(label), printed(value)] for label, value in pairs]
        self.add("facts", 1 + len(listed) // across, pairs=listed, across=across)

    def table(
        self, columns: Sequence[tuple[str, float]], rows: Iterable[Row], empty: str | None = None, *, size: float = 7.5
    ) -> None:
        """Each column has a title and a share of the width. A long table comes in parts, for volumes to end on."""
        waiting, count, (titles, shares) = iter(rows), 0, zip(*columns, strict=True)
        widths = [each / sum(shares) * _WIDTH / size for each in shares]
        while chunk := list(islice(waiting, 600)):
            count, lines = count + len(chunk), [_lines(each, widths) for each in chunk]
            drawn = [
                [
                    list(map(_cell, row.cells)),
                    [[verdict and _cell(verdict), printed(text)] for verdict, text in row.under],
                    row.anchor,
                    own > PAGE // 2,  # only then may it break
                ]
                for row, own in zip(chunk, lines, strict=True)
            ]
            self.add(
                "table",
                2 + round(sum(lines) * size / 11),
                titles=list(map(printed, titles)),
                shares=shares,
                rows=drawn,
                size=size,
                short=sum(lines) <= PAGE // 3,
            )
        if not count and empty != "":
            self.text(empty or _("None is recorded."))

    def signature_lines(self, *roles: str, signers: Sequence[Signer] = ()) -> None:
        """Those who have signed stand above the first."""
        signed = [[printed(text), picture] for text, picture in signers]
        self.add("signing", 3 + 3 * bool(signers), roles=roles, date=_("Date"), signed=signed)

    def embed(self, path: Path, name: str, description: str, mime: str) -> None:
        self.add("embed", self.weight(path.name), file=path.name, name=name, text=description, mime=mime)

    def embed_rows(self, name: str, description: str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
        """Rows for an embedded table. Each volume joins those of one `name` into one file."""
        with (path := self.new_file(".rows")).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([as_text(e) if type(e) is str else e for e in row] for row in rows)
        if path.stat().st_size:
            self.add("rows", self.weight(path.name), file=path.name, name=name, text=description, header=header)
