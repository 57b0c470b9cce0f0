"""Sorts a logger's rows into those that are alike, and reads in full only the first of each sort."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from fieldlog.importers.options import CellError
from fieldlog.importers.rows import Reader
from fieldlog.importers.sources import column_of
from fieldlog.logbook.series import Columns
from fieldlog.store.audit import Progress


class Alike(NamedTuple):
    """Rows that differ only in their time and figures."""

    shared: dict[str, Any]
    lines: list[int]
    columns: Columns


@dataclass
class _Sort:
    shared: dict[str, Any]
    figures: list[str]  # the fields that count
    indexes: list[int] = field(default_factory=list)
    times: list[datetime | None] = field(default_factory=list)


def alike_rows(reader: Reader, progress: Progress | None) -> Iterator[Alike]:
    """What `reader.rows` would give, grouped.

    A row's shape is its text and which of its cells hold a figure. A row that has a time, and the shape of one that
    was read in full, can only come out as that one did.
    """
    timeline, body = reader.timeline, reader.body
    figures, states = {}, []
    for name in reader.figures.fields:
        figures[name], held = reader.figures.column(name)
        states.append(held)
    written = [column_of(body, n) for n in reader.text_fields.values()]
    texts = zip(*written, strict=True) if written else [()] * len(body)
    shapes = zip(*states, map(reader.overflows, body), strict=True)
    sorts: dict[Hashable, _Sort] = {}
    known: dict[Hashable, dict[Hashable, _Sort]] = {}  # by what the text says, and by shape
    last_text, sort_by_shape = None, dict[Hashable, _Sort]()
    for index, ((day, clock), text, shape) in enumerate(zip(timeline.moments, texts, shapes, strict=True)):
        if progress and not index % 5000:
            progress(index, len(body))
        plain = clock and not reader.retitled and (day or not reader.is_summary(body[index]))
        if plain and text != last_text:  # a blank or a ditto mark says what the rows above it said
            last_text, sort_by_shape = text, known.setdefault(tuple(reader.text_of(body[index]).items()), {})
        if plain and (sort := sort_by_shape.get(shape)):
            try:
                sort.times.append(timeline.at(day, clock))
                sort.indexes.append(index)
                continue
            except CellError:
                pass  # reading it in full says why
        last_text = None
        if values := reader.row(index):
            moment, counted = values.pop("at", None), [name for name in values if name in figures]
            shared = {name: value for name, value in values.items() if name not in figures}
            sort = sorts.setdefault((*shared.items(), *counted), _Sort(shared, counted))
            sort.times.append(moment)
            sort.indexes.append(index)
            if plain:
                sort_by_shape[shape] = sort
    for sort in sorts.values():
        columns: Columns = {name: list(map(figures[name].__getitem__, sort.indexes)) for name in sort.figures}
        if sort.times[0]:
            columns["at"] = sort.times
        yield Alike(sort.shared, [reader.first_line + index for index in sort.indexes], columns)
