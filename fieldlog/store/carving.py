"""Reads entries and attachments straight from the pages of a damaged file, where SQLite would stop at the first fault.

Nothing that is found counts unless its hash holds. The layout is that of sqlite.org/fileformat.html, 1.6 and 2.1.
"""

import mmap
import re
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fieldlog.progress import Progress
from fieldlog.store.file import PAGE_SIZE
from fieldlog.store.lines import Line, digest, parse

_TABLE_LEAF = 0x0D
_INTEGER_BYTES = (0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0)  # by serial type; from 12 on they are blobs and texts
_HASH = re.compile("[0-9a-f]{64}")
_BODY = re.compile(rb'\{"(?:amends|batch|fields)":[^\x00-\x1f]*?,"writer":"(?:[^"\\\x00-\x1f]|\\.)*"\}')
_FAULTS = (sqlite3.Error, UnicodeError, MemoryError)


class Trace(NamedTuple):
    """What the indexes still say of an entry."""

    seq: int | None = None
    kind: str = ""
    at: int | None = None


@dataclass
class Remains:
    lines: list[Line] = field(default_factory=list)  # in their order of arrival
    files: dict[str, bytes] = field(default_factory=dict)
    listed: dict[str, Trace] = field(default_factory=dict)  # the entries that its heads and indexes name
    notes: dict[str, str] = field(default_factory=dict)  # outside the record, as JSON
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
    def __init__(self, data: mmap.mmap, size: int) -> None:
        self._data, self._size = data, size
        self.count = -(-len(data) // size)

    def read(self, number: int) -> bytes:
        return self._data[(number - 1) * self._size : number * self._size]

    def rows(self, number: int) -> Iterator[tuple[int, list[bytes]]]:
        """The rowid and columns of each cell that can be made out, if this is a leaf of a table."""
        if (page := self.read(number))[0] != _TABLE_LEAF:
            return
        for n in range(min(int.from_bytes(page[3:5]), self._size // 64)):
            with suppress(IndexError):
                size, at = _varint(page, int.from_bytes(page[8 + 2 * n : 10 + 2 * n]))
                rowid, at = _varint(page, at)
                yield rowid, _columns(self._payload(page, at, size))

    def _payload(self, page: bytes, at: int, size: int) -> bytes:
        most, least = self._size - 35, (self._size - 12) * 32 // 255 - 23
        if size <= most:
            return page[at : at + size]
        local = least + (size - least) % (self._size - 4)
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
    with suppress(*_FAULTS), closing(sqlite3.connect(path)) as db:
        db.text_factory = lambda raw: raw.decode("utf-8", "replace")
        db.execute("PRAGMA writable_schema = ON")  # else a file that is cut short is not read at all
        with suppress(*_FAULTS):
            remains.listed.update((each, Trace()) for (each,) in db.execute("SELECT id FROM head"))
            remains.has_end = bool(remains.listed)
        with suppress(*_FAULTS):
            remains.notes.update(db.execute("SELECT key, value FROM scratch WHERE key NOT LIKE 'status %'"))
        with suppress(*_FAULTS):
            rows = db.execute("SELECT seq, kind, at FROM entry INDEXED BY entry_at ORDER BY at")
            traces.update((seq, Trace(seq, str(kind), at if isinstance(at, int) else None)) for seq, kind, at in rows)
        if db.execute("SELECT 1 FROM sqlite_master WHERE name = 'staging'").fetchall():
            remains.staged += db.execute("SELECT first + 0, last FROM staging WHERE published IS NULL AND first")
        heads, rows = set(remains.listed), db.execute("SELECT id, seq FROM entry INDEXED BY entry_id ORDER BY id")
        indexed = ((each, traces.get(seq, Trace(seq))) for each, seq in rows if not remains.is_staged(seq or 0))
        remains.listed.update(indexed)
        if len(remains.listed) > len(heads):  # a head that the whole index does not know is itself the damage
            remains.listed, remains.has_end = {n: each for n, each in remains.listed.items() if each.seq}, True


def _read_pages(pages: _Pages, remains: Remains, found: dict[str, tuple[int, Line]], progress: Progress | None) -> None:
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


def _loose(data: mmap.mmap, found: Mapping[str, tuple[int, Line]], listed: Iterable[str]) -> dict[str, Line]:
    """Entries that others name, and whose bytes are whole though the page around them is not."""
    wanted = [
        each for each in {*listed, *(name for _n, e in found.values() for name in e.parents)} if each not in found
    ]
    bodies = ((digest(match[0]), match[0]) for match in _BODY.finditer(data)) if wanted else ()
    spare, lines = {name: body for name, body in bodies if name not in found}, {}
    while wanted:
        name = wanted.pop()
        with suppress(KeyError, ValueError):
            lines[name] = parse(name, spare.pop(name).decode())
            wanted += lines[name].parents
    return lines


def _parents_first(lines: dict[str, Line]) -> Iterator[Line]:
    for name in list(lines):
        path = [lines.pop(name)] if name in lines else []
        while path:
            if parent := next((each for each in path[-1].parents if each in lines), None):
                path.append(lines.pop(parent))
            else:
                yield path.pop()


def carve(path: Path, progress: Progress | None = None) -> Remains:
    """`path` must be a scratch copy, with the journal beside it if there is one."""
    _read_indexes(path, remains := Remains())
    if not path.stat().st_size:
        return remains
    found: dict[str, tuple[int, Line]] = {}
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        stated = int.from_bytes(data[16:18])
        for size in dict.fromkeys(each for each in (stated, PAGE_SIZE, 4096) if each >= 512 and each.bit_count() == 1):
            _read_pages(_Pages(data, size), remains, found, progress)
            if any(not line.parents for _rowid, line in found.values()) and remains.listed.keys() <= found.keys():
                break
        loose = _loose(data, found, remains.listed)
    seqs = {rowid for rowid, _line in found.values()}  # an id that stands for one of these is misspelt, and not lost
    remains.listed = {
        name: each
        for name, each in remains.listed.items()
        if _HASH.fullmatch(str(name)) and (name in found or each.seq not in seqs)
    }
    ordered = {line.id: line for _rowid, line in sorted(found.values(), key=lambda each: each[0])}
    remains.lines = list(_parents_first(ordered | loose))
    return remains
