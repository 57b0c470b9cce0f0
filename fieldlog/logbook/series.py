"""Checks many entries of one kind, as an import brings them."""

from collections.abc import Mapping
from typing import Any

from fieldlog.errors import InputError
from fieldlog.logbook.intake import Intake, Pending
from fieldlog.records import Record
from fieldlog.records.specs import Number


class Series:
    """A logger's rows differ only in their time and figures, so the names in them are looked up once.

    Each figure still goes through its field's parser, and each record through its own `faults`.
    """

    def __init__(self, intake: Intake, kind: type[Record], given: Mapping[str, object]) -> None:
        self._intake, self._kind, self._given = intake, kind, given
        self._figures = {name: spec for name, spec in kind.specs().items() if isinstance(spec, Number)}
        self._varying = {*self._figures, "at"}
        self._models: dict[tuple[Any, ...], Pending] = {}
        self._parsed: dict[str, dict[object, object]] = {name: {} for name in self._figures}

    def read(self, values: dict[str, Any]) -> Pending | None:
        """None for a set-up entry that the logbook holds already, just so."""
        if not self._kind.weather or "at" not in values:
            return self._whole(values)
        figures = self._figures
        names: tuple[Any, ...] = tuple(values)
        if not self._varying.issuperset(names):
            names += tuple(values[name] for name in names if name not in self._varying)
        if not (model := self._models.get(names)):
            return self._models.setdefault(names, self._intake.read(self._kind, {**self._given, **values}))
        fields, clock = model.record.__dict__ | {"at": values["at"]}, self._intake.clock
        for name, typed in values.items():
            if (seen := self._parsed.get(name)) is None:
                continue
            if (parsed := seen.get(typed)) is None:
                try:
                    parsed = seen[typed] = figures[name].parse(typed, fields, clock)
                except ValueError as error:
                    raise InputError(fields={name: str(error)}) from None
            fields[name] = parsed
        record = self._kind.holding(fields)
        for name, why in record.faults(clock):
            raise InputError(fields={name: why})
        return Pending(record, model.links)

    def _whole(self, values: dict[str, Any]) -> Pending | None:
        intake, typed = self._intake, {**self._given, **values}
        try:
            return intake.read(self._kind, typed)
        except InputError as error:
            if list(error.fields) != [self._kind.named_by]:
                raise
            record = self._kind.read({"at": intake.clock.now, "by": intake.by, **typed}, intake.clock)
            if all(each.record.definition != record.definition for each in intake.holders(record)):
                raise
            return None
