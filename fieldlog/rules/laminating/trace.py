"""Traceability both ways: where a lot or a mix went, and what went into a part."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import N_, _
from fieldlog.records import Entry
from fieldlog.records.laminating import Lot, Mix, Moulding, Schedule, Shop
from fieldlog.records.names import key, suggest
from fieldlog.records.numbers import figure
from fieldlog.rules.laminating.usage import lots_in, mixes_in, mouldings
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.weather import in_force

Span = tuple[Decimal, Decimal] | None


class Use(NamedTuple):
    """One lay-up or bond, with all that went into it."""

    entry: Entry[Moulding]
    lots: list[Lot]
    mixes: list[Mix]
    air_temp: Span
    rh: Span


def use_of(ledger: Ledger, entry: Entry[Moulding]) -> Use:
    readings = [each.record for each in in_force(ledger, Shop, entry.record, ledger.pack.rules["frp.work.climate"])]
    spans = _span([each.air_temp for each in readings]), _span([each.rh for each in readings if each.rh is not None])
    return Use(entry, lots_in(ledger, entry), [each.record for each in mixes_in(ledger, entry)], *spans)


def _span(values: Sequence[Decimal]) -> Span:
    return (min(values), max(values)) if values else None


COLUMNS = (N_("Part"), N_("When"), N_("By"), N_("Mixes"), N_("Lots"), N_("Climate"))


def cells(ledger: Ledger, use: Use) -> tuple[str, ...]:
    """`use` under `COLUMNS`."""
    work = use.entry.record
    spans = ((span, unit) for span, unit in ((use.air_temp, "°C"), (use.rh, "%")) if span)
    climate = ", ".join(f"{'–'.join(dict.fromkeys(map(figure, span)))} {unit}" for span, unit in spans)
    mixes, lots = (", ".join(each.called for each in group) for group in (use.mixes, use.lots))
    return work.part, ledger.time(work.at), work.by, mixes, lots, f"{work.place}: {climate or _('no reading')}"


def traceable(ledger: Ledger) -> dict[str, str]:
    """Every lot, mix and part, by its key."""
    names = [each.record.called for kind in (Lot, Mix, Schedule) for each in ledger.all(kind)]
    return {key(name): name for name in (*names, *(each.record.part for each in mouldings(ledger)))}


def trace(ledger: Ledger, *names: str) -> list[Use]:
    """The lay-ups and bonds of the parts, lots or mixes that are so called."""
    known, wanted = traceable(ledger), set(map(key, names))
    for name in (each for each in names if key(each) not in known):
        raise InputError(
            _("There is no lot, mix or part called “{name}”.", name=name) + " " + suggest(name, known.values())
        )

    def concerns(work: Entry[Moulding]) -> bool:
        used = (each.called for each in (*lots_in(ledger, work), *(each.record for each in mixes_in(ledger, work))))
        return not wanted.isdisjoint(map(key, (work.record.part, *used)))

    return [use_of(ledger, each) for each in mouldings(ledger) if concerns(each)]
