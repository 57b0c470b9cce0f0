"""Reads entries and attachments straight from the pages of a damaged file, where SQLite would stop at the first fault.

Nothing that is found counts unless its hash holds. The layout is that of sqlite.org/fileformat.html, 1.6 and 2.1.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, NamedTuple

from fieldlog.store.audit import Progress
from fieldlog.store.file import PAGE_SIZE
from fieldlog.store.lines import Line, digest, parse

_TABLE_LEAF = 0x0D
_INTEGER_BYTES = (0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0)  # by serial type; from 12 on they are blobs and texts
_HASH = re.compile("[0-9a-f]{64}")


class Trace(NamedTuple):
    """What the indexes still say of an entry."""

    kind: str = ""
    at: int | None = None


@dataclass
class Remains:
    lines: list[Line] = field(default_factory=list)  # in their order of arrival
    files: dict[str, bytes] = field(default_factory=dict)
    listed: dict[str, Trace] = field(default_factory=dict)  # the entries that its heads and indexes name
    has_end: bool = False  # whether its last entries are sure to be among those
    staged: list[tuple[int, int]] = field(default_factory=list)  # the seqs of imports that were never finished

    def is_staged(self, seq: int) -> bool:
        return any(first <= seq <= last for first, last in self.staged)


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """The number, and where it ends."""
    value = 0
    for n in range(8):
        value = value << 7 | data[at + n] & 0x7F
        if data[at + n] < 0x80:
            return value, at + n + 1
    return value << 8 | data[at + 8], at + 9


def _columns(record: bytes) -> list[bytes]:
    header, at = _varint(record, 0)
    start, columns = header, []
    while at < header:
        sort, at = _varint(record, at)
        end = start + (_INTEGER_BYTES[sort] if sort < 12 else (sort - 12) // 2)
        columns.append(record[start:end])
        start = end
    return columns


class _Pages:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.count = -(-file.seek(0, 2) // PAGE_SIZE)

    def read(self, number: int) -> bytes:
        self._file.seek((number - 1) * PAGE_SIZE)
        return self._file.read(PAGE_SIZE)

    def rows(self, number: int) -> Iterator[tuple[int, list[bytes]]]:
        """The rowid and columns of each cell that can be made out, if this is a leaf of a table."""
        if (page := self.read(number))[0] != _TABLE_LEAF:
            return
        for n in range(min(int.from_bytes(page[3:5]), PAGE_SIZE // 64)):
            with suppress(IndexError):
                size, at = _varint(page, int.from_bytes(page[8 + 2 * n : 10 + 2 * n]))
                rowid, at = _varint(page, at)
                yield rowid, _columns(self._payload(page, at, size))

    def _payload(self, page: bytes, at: int, size: int) -> bytes:
        most, least = PAGE_SIZE - 35, (PAGE_SIZE - 12) * 32 // 255 - 23
        if size <= most:
            return page[at : at + size]
        local = least + (size - least) % (PAGE_SIZE - 4)
        end = at + (local if local <= most else least)
        pieces, following, seen = [page[at:end]], int.from_bytes(page[end : end + 4]), set()
        while 1 < following <= self.count and following not in seen:
            seen.add(following)
            overflow = self.read(following)
            pieces.append(overflow[4:])
            following = int.from_bytes(overflow[:4])
        return b"".join(pieces)[:size]


def _read_indexes(path: Path, remains: Remains) -> None:
    """As far as SQLite gets. Opening the file also undoes a write that was cut short."""
    traces: dict[int, Trace] = {}
    with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as db:
        db.text_factory = lambda raw: raw.decode("utf-8", "replace")
        db.execute("PRAGMA writable_schema = ON")  # else a file that is cut short is not read at all
        with suppress(sqlite3.Error):
            remains.listed.update((each, Trace()) for (each,) in db.execute("SELECT id FROM head"))
            remains.has_end = bool(remains.listed)
        with suppress(sqlite3.Error):
            rows = db.execute("SELECT seq, kind, at FROM entry INDEXED BY entry_at ORDER BY at")
            traces.update((seq, Trace(str(kind), at if isinstance(at, int) else None)) for seq, kind, at in rows)
        if db.execute("SELECT 1 FROM sqlite_master WHERE name = 'staging'").fetchall():
            remains.staged += db.execute("SELECT first + 0, last FROM staging WHERE published IS NULL AND first")
        rows = db.execute("SELECT id, seq FROM entry INDEXED BY entry_id ORDER BY id")
        remains.listed.update((each, traces.get(seq, Trace())) for each, seq in rows if not remains.is_staged(seq or 0))
        remains.has_end = bool(remains.listed)


def carve(path: Path, progress: Progress | None = None) -> Remains:
    """`path` must be a scratch copy, with the journal beside it if there is one."""
    _read_indexes(path, remains := Remains())
    remains.listed = {name: trace for name, trace in remains.listed.items() if _HASH.fullmatch(str(name))}
    found: dict[str, tuple[int, Line]] = {}
    with path.open("rb") as file:
        pages = _Pages(file)
        for number in range(2, pages.count + 1):
            if progress and not number % 100:
                progress(number, pages.count)
            for rowid, columns in pages.rows(number):
                if len(columns) == 2 and digest(columns[1]).encode() == columns[0]:
                    remains.files[columns[0].decode()] = columns[1]
                elif len(columns) == 8 and not remains.is_staged(rowid):
                    with suppress(ValueError):
                        line = parse(columns[1].decode(), columns[-1].decode())
                        found[line.id] = rowid, line
    remains.lines = [line for _rowid, line in sorted(found.values(), key=lambda each: each[0])]
    return remains
