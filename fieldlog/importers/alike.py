"""Sorts a logger's rows into those that are alike, and reads in full only the first of each sort."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from fieldlog.importers.options import CellError
from fieldlog.importers.rows import Reader
from fieldlog.importers.sources import column_of
from fieldlog.logbook.writing.series import Columns
from fieldlog.progress import Progress


class Alike(NamedTuple):
    """Rows that differ only in their time and figures."""

    shared: dict[str, Any]
    lines: Sequence[int]
    columns: Columns


@dataclass
class _Sort:
    shared: dict[str, Any]
    counted: list[str]  # the fields whose figures count
    indexes: "array[int]" = field(default_factory=lambda: array("l"))
    times: list[datetime | None] = field(default_factory=list)


def alike_rows(reader: Reader, progress: Progress | None) -> Iterator[Alike]:
    """What `reader.rows` would give, grouped."""
    columns = {name: reader.figures.column(name) for name in reader.figures.fields}
    shapes = zip(*(column.held for column in columns.values()), map(reader.overflows, reader.body), strict=True)
    for sort in _sorted(reader, shapes, progress):
        own: Columns = {name: list(map(columns[name].figures.__getitem__, sort.indexes)) for name in sort.counted}
        if sort.times[0]:
            own["at"] = sort.times
        yield Alike(sort.shared, array("l", map(reader.first_line.__add__, sort.indexes)), own)


def _sorted(reader: Reader, shapes: Iterable[Hashable], progress: Progress | None) -> Iterable[_Sort]:
    """A row's shape tells which of its cells hold a figure.

    A row with a time, and with the shape and text of one that was read in full, can only come out as that one did.
    """
    timeline, body = reader.timeline, reader.body
    written = [column_of(body, n) for n in reader.text_fields.values()]
    texts = zip(*written, strict=True) if written else [()] * len(body)
    sorts: dict[Hashable, _Sort] = {}
    known: dict[Hashable, dict[Hashable, _Sort]] = {}  # by shape, then by what the text says
    last_text, said = None, frozenset[object]()
    for index, ((day, clock), text, shape) in enumerate(zip(timeline.moments, texts, shapes, strict=True)):
        if progress and not index % 5000:
            progress(index, len(body))
        if (like := known.get(shape)) and clock and not reader.retitled and (day or not reader.is_summary(body[index])):
            if text != last_text:
                last_text, said = text, frozenset(reader.text_of(body[index]).items())
            if sort := like.get(said):
                try:
                    sort.times.append(timeline.at(day, clock))
                    sort.indexes.append(index)
                    continue
                except CellError:
                    pass  # reading it in full says why
        last_text = None  # a blank or a ditto mark below may now stand for this row's text
        if values := reader.row(index):
            moment, counted = values.pop("at", None), [name for name in values if name in reader.figures.fields]
            shared = {name: value for name, value in values.items() if name not in counted}
            said = frozenset(shared.items())
            sort = known.setdefault(shape, {})[said] = sorts.setdefault((said, tuple(counted)), _Sort(shared, counted))
            sort.times.append(moment)
            sort.indexes.append(index)
    return sorts.values()
