"""From a text file's bytes to a grid of text. The format is told by content, never by name."""

import codecs
import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.writing.attachments import Upload

MOST_BYTES, MOST_ROWS, MOST_CELLS = 200_000_000, 3_000_000, 40_000_000
SEPARATORS = (",", ";", "\t", "|", "，", "  ", " ")

Rows = list[list[str]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text also decodes as Shift_JIS, but then its accents become lone kanji inside Latin words.
_JAPANESE = re.compile(
    r"[\u3000-\u9fff\uff01-\uff5e]{2}|[℃℉μ]|[ｦ-ﾟ]{3}|(?<![A-Za-z])[\u3040-\u9fff\uff01-\uff5e](?![A-Za-z])"
)


class Sheet(NamedTuple):
    name: str
    rows: Rows


def read_source(path: Path) -> Upload:
    try:
        if not path.is_file():
            raise InputError(_("there is no file at {path}", path=path))
        if path.stat().st_size > MOST_BYTES:
            raise InputError(_("{name} is over the limit of {size} MB", name=path.name, size=MOST_BYTES // 10**6))
        return Upload(path.name.encode("utf-8", "replace").decode(), path.read_bytes())
    except OSError as error:
        raise InputError(_("Cannot read {path}: {cause}", path=path, cause=error.strerror)) from None


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def not_a_table() -> InputError:
    return InputError(_("This is no text file or spreadsheet that can be read. Export it as CSV from its own program."))


def too_long() -> InputError:
    return InputError(
        _("The file is over the limit of {rows} rows or {cells} cells.", rows=MOST_ROWS, cells=MOST_CELLS)
    )


def encoding_of(content: bytes) -> str:
    if marked := next((name for mark, name in _MARKS if content.startswith(mark)), None):
        return marked
    even, odd = (content[start:2000:2].count(0) for start in (0, 1))
    if max(even, odd) > min(len(content), 2000) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    for name in ("utf-8", "cp932"):
        try:
            text = content.decode(name)
        except UnicodeDecodeError:
            continue
        if name == "utf-8" or _JAPANESE.search(text):
            return name
    return "latin-1" if re.search(b"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"


def is_binary(lines: list[str]) -> bool:
    text = "\n".join(lines[:500])[:20_000]
    return bool(re.search(r"[\x00-\x01\x05-\x08\x0e-\x1a]", text) or re.match(r"\s*(<[!?a-zA-Z]|%PDF)", text))


def decoded(content: bytes, encoding: str) -> list[str]:
    """Its lines."""
    try:
        text = content.decode(encoding)
    except LookupError as error:
        raise InputError(fields={"--encoding": str(error)}) from None
    except UnicodeError:
        raise not_a_table() from None
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS or max(map(text.count, ",;\t|")) > MOST_CELLS:
        raise too_long()
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _sharing(rows: Iterator[list[str]]) -> Rows:
    """With one object for equal cells, which halves the memory of a long log."""
    shared = Rows()
    while part := list(islice(rows, 20_000)):
        same = dict[str, str]().setdefault
        shared += [list(map(same, row, row))[:] for row in part]  # a copy has no spare room
    return shared


def split(lines: list[str], separator: str) -> Rows:
    """A row for each line, so that its place is its line number. A quoted cell may run on; a stray quote may not."""
    if separator.isspace() and separator != "\t":
        return [re.split(rf"\s{{{len(separator)},}}", line.strip()) for line in lines]
    if not any(quotes := [line.count('"') for line in lines]):
        return _sharing(line.split(separator) for line in lines)
    if not any(count % 2 for count in quotes):
        with suppress(csv.Error):
            if len(whole := _sharing(csv.reader(lines, delimiter=separator, skipinitialspace=True))) == len(lines):
                return whole
    rows: Rows = []
    while (start := len(rows)) < len(lines):
        if '"' not in lines[start]:
            rows.append(lines[start].split(separator))
            continue
        following = (lines[n] + "\n" for n in range(start, min(start + 200, len(lines))))
        runs_on = lines[start].count('"') % 2
        reader = csv.reader(following, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            rows.append(next(reader if runs_on else csv.reader([lines[start]], reader.dialect, strict=False)))
            rows += ([] for _n in range(reader.line_num - 1))
        except csv.Error:
            rows.append(lines[start].split(separator))
    return rows


def column_of(rows: Rows, n: int) -> list[str]:
    return [row[n] if n < len(row) else "" for row in rows]
