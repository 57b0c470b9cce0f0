"""Entries that differ only in their time and figures, as a logger's do, checked and held a column at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, repeat
from typing import Any, Self

from fieldlog.errors import InputError
from fieldlog.logbook.writing.intake import Intake, Pending
from fieldlog.records import Record
from fieldlog.store.lines import all_microseconds

Columns = dict[str, list[Any]]  # by field
Refuse = Callable[[int, InputError], None]  # told of a bad line. If it returns, that line is left out.


@dataclass
class Series:
    """An entry for each of a file's `lines`: the `model`, with that line's values from the `columns`."""

    model: Pending
    lines: Sequence[int]
    columns: Columns = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Pending]:
        record = self.model.record
        for n in range(len(self)):
            own = {name: column[n] for name, column in self.columns.items()}
            yield replace(self.model, record=record.holding(vars(record) | own))

    def column(self, name: str) -> Iterator[Any]:
        if name in self.columns:
            return iter(self.columns[name])
        return repeat(vars(self.model.record)[name], len(self))

    @cached_property
    def times(self) -> list[int]:
        """As the store counts them."""
        return all_microseconds(self.column("at"))

    @property
    def topic(self) -> str:
        return self.model.record.topic(self.model.links)

    def only(self, kept: Sequence[bool]) -> Self:
        columns = {name: list(compress(column, kept)) for name, column in self.columns.items()}
        return replace(self, lines=list(compress(self.lines, kept)), columns=columns)


def read_series(
    intake: Intake,
    kind: type[Record],
    shared: Mapping[str, object],
    lines: Sequence[int],
    typed: Columns,
    refuse: Refuse,
) -> Series | None:
    """The first sound line is read in full, names and all. None if there is no such line.

    Of the others, each figure goes through its field's parser, and each record that could have `faults` is asked.
    """
    for start, line in enumerate(lines):
        try:
            model = intake.read(kind, {**shared, **{name: column[start] for name, column in typed.items()}})
        except InputError as error:
            refuse(line, error)
            continue
        series = Series(model, lines[start:], {name: column[start:] for name, column in typed.items()})
        for check in (_parse, _faults):
            if bad := dict(check(series, intake)):
                for n in sorted(bad):
                    refuse(series.lines[n], bad[n])
                series = series.only([n not in bad for n in range(len(series))])
        return series
    return None


def _parse(series: Series, intake: Intake) -> Iterator[tuple[int, InputError]]:
    """Puts figures in place of their text. The times come parsed."""
    record = series.model.record
    for name in [each for each in series.columns if each != "at"]:
        column, figures, errors = series.columns[name], {}, {}
        for text in set(column):
            try:
                figures[text] = record.specs()[name].parse(text, vars(record), intake.clock)
            except ValueError as error:
                errors[text] = InputError(fields={name: str(error)})
        if errors:
            yield from ((n, errors[text]) for n, text in enumerate(column) if text in errors)
        series.columns[name] = list(map(figures.get, column))


def _faults(series: Series, intake: Intake) -> Iterator[tuple[int, InputError]]:
    """With no figure that is `compared`, a line can fail where the model passed only by lying too far ahead."""
    values, names = vars(series.model.record) | {"at": max(series.column("at"))}, list(series.columns)
    record = series.model.record.holding(values)  # refilled for each line, which is quicker than making one
    if any(values[name] is not None for name in record.compared.split()) or any(record.faults(intake.clock)):
        for n, row in enumerate(zip(*series.columns.values(), strict=True)):
            values.update(zip(names, row))  # noqa: B905
            for name, why in record.faults(intake.clock):
                yield n, InputError(fields={name: why})
