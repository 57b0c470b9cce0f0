"""From a workbook's bytes to grids of text. The reader lays a sheet out whole, so its extent is looked at first."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import islice
from typing import IO
from xml.parsers import expat

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers.sources import MOST_CELLS, Sheet, not_a_table, too_long

MOST_UNPACKED = 800_000_000
_SMALL, _SPARSE = 1_000_000, 50  # a sheet of more cells than the first needs one in so many filled


@dataclass
class _Extent:
    height: int = 0
    width: int = 0
    filled: int = 0

    @property
    def is_readable(self) -> bool:
        return self.height * self.width <= min(max(_SMALL, self.filled * _SPARSE), MOST_CELLS)

    def check(self) -> None:
        if self.is_readable:
            return
        if self.filled * _SPARSE > MOST_CELLS:
            raise too_long()
        text = _("A sheet reaches to row {row} and column {column}, with little in it. Delete what lies that far off.")
        raise InputError(text.format(row=self.height, column=self.width))

    def take(self, row: int, column: int) -> None:
        self.height, self.width, self.filled = max(self.height, row), max(self.width, column), self.filled + 1


def _column_number(letters: str) -> int:
    return sum((ord(char) - 64) * 26**n for n, char in enumerate(letters.upper()[::-1]))


def _elements(file: IO[bytes]) -> Iterator[tuple[str, dict[str, str]]]:
    """Each start tag, without prefixes."""
    found: list[tuple[str, dict[str, str]]] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: found.append((tag, attributes))
    while chunk := file.read(1 << 20):
        parser.Parse(chunk)
        yield from ((tag.split(":")[-1], {n.split(":")[-1]: v for n, v in own.items()}) for tag, own in found)
        found.clear()


def _xlsx_bound(file: IO[bytes]) -> _Extent:
    """Quick, as it takes empty cells for filled ones."""
    bound = _Extent()
    while chunk := file.read(1 << 22) + file.readline(200):
        columns = set(re.findall(rb"""r=["']([A-Z]{1,3})\d""", chunk))
        bound.width = max([bound.width, *(_column_number(each.decode()) for each in columns)])
        bound.height = max([bound.height, *map(int, re.findall(rb"""r=["'][A-Z]*(\d{1,9})""", chunk))])
        bound.filled += chunk.count(b"</v>") + chunk.count(b"</is>")
    return bound


def _xlsx_extent(file: IO[bytes]) -> _Extent:
    extent, row, column = _Extent(), 0, 0
    for tag, attributes in _elements(file):
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif tag == "c":
            place = re.fullmatch(r"([A-Za-z]+)(\d+)", attributes.get("r", ""))
            row, column = (int(place[2]), _column_number(place[1])) if place else (row, column + 1)
        elif tag in ("v", "is"):
            extent.take(row, column)
    return extent


def _check_ods(file: IO[bytes]) -> None:
    extent, row, column, spaces = _Extent(), 0, 0, 0
    for tag, attributes in _elements(file):
        if tag == "table":
            extent, row = _Extent(), 0
        elif tag == "table-row":
            row, column = row + int(attributes.get("number-rows-repeated", 1)), 0
        elif tag in ("table-cell", "covered-table-cell"):
            column += int(attributes.get("number-columns-repeated", 1))
            if attributes.keys() & {"value-type", "value", "string-value", "formula"}:
                extent.take(row, column)
                extent.check()
        elif tag == "s" and (spaces := spaces + int(attributes.get("c", 1))) > MOST_CELLS:
            raise too_long()


def _check_zip(content: bytes) -> int:
    """Returns its size when unpacked."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if (size := sum(each.file_size for each in archive.infolist())) > MOST_UNPACKED:
            raise InputError(_("Unpacked, the file is over the limit of {size} MB.", size=MOST_UNPACKED // 10**6))
        for name in archive.namelist():
            with archive.open(name) as file:
                if name == "content.xml":
                    _check_ods(file)
                elif "worksheets/" in name and name.endswith(".xml") and not _xlsx_bound(file).is_readable:
                    file.seek(0)
                    _xlsx_extent(file).check()
    return size


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"  # what the spreadsheet itself shows
        return text + "0" if re.fullmatch(r"\d{1,3}\.\d{3}", text) else text  # so that it is never read as thousands
    if isinstance(cell, timedelta):
        cell = (datetime.min + cell % timedelta(days=1)).time()  # noqa: DTZ901
    if isinstance(cell, datetime):
        return f"{cell + timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    if isinstance(cell, time):
        return _text(datetime.combine(datetime(2000, 1, 1), cell))[11:]  # noqa: DTZ001
    return str(cell)


def sheets(content: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook

    try:
        size = _check_zip(content) if content.startswith(b"PK") else len(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            if sheet.end:  # no cell takes under 5 bytes
                _Extent(sheet.end[0] + 1, sheet.end[1] + 1, size // 5).check()
            cells = sheet.to_python(skip_empty_area=False)
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                for row in islice(cells, top, bottom + 1):
                    if left < len(row):  # a title spreads sideways; a reading must not become several
                        first = cells[top][left]
                        width = min(right + 1, len(row)) - left if isinstance(first, str) else 1
                        row[left : left + width] = [first] * width
            yield Sheet(name, [list(map(_text, row)) for row in cells])
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException:  # the reader's panics are not Exceptions
        raise not_a_table() from None
