"""Climate readings in a report: charts with their limits and the periods of work, daily ranges, and the raw table."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby
from math import ceil, floor
from typing import Any, NamedTuple

from fieldlog.i18n import _
from fieldlog.records import AnyEntry
from fieldlog.records.coating import Climate
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import zone_name
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import entry_table
from fieldlog.reports.paper import Row
from fieldlog.rules import Verdict
from fieldlog.rules.coating.climate import air_of
from fieldlog.rules.findings import SEVERITY, verdict_of
from fieldlog.rules.judge import run_checks
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.weather import shelf_life

_COLUMNS = 400  # across a chart; each shows the range of its readings, so that no extreme is lost
_LONGEST = timedelta(days=62)


class Reading(NamedTuple):
    at: datetime
    verdict: Verdict
    air: Decimal
    rh: Decimal | None
    steel: Decimal | None = None
    dew_point: Decimal | None = None

    @property
    def margin(self) -> Decimal | None:
        return None if self.steel is None or self.dew_point is None else self.steel - self.dew_point


def reading_of(ledger: Ledger, entry: AnyEntry) -> Reading:
    record, verdict = entry.record, verdict_of(run_checks(ledger, entry)) or Verdict.OPEN
    if isinstance(record, Climate):
        air = air_of(record, ledger)
        return Reading(entry.at, verdict, record.air_temp, air.rh, record.steel_temp, air.dew_point)
    return Reading(entry.at, verdict, vars(record)["air_temp"], vars(record)["rh"])


def span(values: Iterable[Decimal | None], *limits: Decimal) -> str:
    known = [each for each in values if each is not None]
    if not known:
        return "—"
    return (" … " if min(known) < 0 else "–").join(dict.fromkeys(figure(e, *limits) for e in (min(known), max(known))))


def _panels(ledger: Ledger, *, coating: bool) -> dict[str, tuple[str, list[Decimal]]]:
    """For each quantity, its title and its limits."""
    rules = ledger.pack.rules
    if coating:
        return {
            "rh": (_("Humidity, %"), [rules["pspc.climate.rh"]["rh"]]),
            "margin": (_("Steel above dew point, °C"), [rules["pspc.climate.dew-margin"]["margin"]]),
        }
    return {
        "air": (_("Air, °C"), [rules["frp.shop.temp"]["least"]]),
        "rh": (_("Humidity, %"), [rules["frp.shop.rh"]["least"], rules["frp.shop.rh"]["most"]]),
    }


def raw_readings(dossier: Dossier) -> AbstractContextManager[Callable[..., object]]:
    header = ("id", "at", "place", "by", "instrument", "air_temp", "rh", "steel_temp", "dew_point", "verdict")
    return dossier.raw_table("climate.csv", _("Every climate reading"), header)


def climate_of(
    dossier: Dossier, entries: Sequence[AnyEntry], works: Sequence[AnyEntry], raw: Callable[..., object]
) -> None:
    """The readings of one space or bay, and the work that was done there."""
    ledger, paper = dossier.ledger, dossier.paper
    if not entries:
        paper.text(_("There is no climate reading."))
        return
    readings, coating = [reading_of(ledger, each) for each in entries], isinstance(entries[0].record, Climate)
    for entry, reading in zip(entries, readings, strict=True):
        if entry.id in dossier.tabled:  # it serves another space too
            continue
        dossier.tabled.update([entry.id] if "also_spaces" in entry.fields else [])
        record = entry.record
        place = (
            zone_name(", ".join(record.spaces), record.block) if isinstance(record, Climate) else vars(record)["place"]
        )
        who = (entry.by, entry.record.instrument)
        raw(entry.id, entry.at.astimezone(ledger.zone).isoformat(), place, *who, *reading[2:], reading.verdict)

    panels = _panels(ledger, coating=coating)
    gap = shelf_life(ledger.pack.rules["pspc.work.climate" if coating else "frp.work.climate"])
    for _period, group in groupby(readings, lambda each: (each.at - readings[0].at) // _LONGEST):
        paper.add("chart", 18, **_chart(ledger, list(group), works, panels, gap))

    quantities = {"air": (_("Air, °C"), []), **panels}
    rows = []
    for day, same in groupby(readings, lambda each: ledger.day(each.at)):
        own = list(same)
        counts = Counter(each.verdict for each in own)
        ranges = (span((getattr(each, name) for each in own), *limits) for name, (_t, limits) in quantities.items())
        missed = str(len(own) - counts[Verdict.PASS] or "")
        rows.append(Row((str(day), str(len(own)), *ranges, missed, max(counts, key=SEVERITY.__getitem__))))
    titles = (_("Day"), _("Readings"), *(title for title, _l in quantities.values()), _("Not passed"), _("Worst"))
    paper.table([(title, 1) for title in titles], rows)
    entry_table(dossier, (each for each in entries if each.record.note or each.attachments), empty="")


def _chart(
    ledger: Ledger,
    readings: Sequence[Reading],
    works: Sequence[AnyEntry],
    panels: dict[str, tuple[str, list[Decimal]]],
    gap: timedelta,
) -> dict[str, Any]:
    """Positions are fractions of the plot's width and height."""
    start = readings[0].at.astimezone(ledger.zone).replace(hour=0, minute=0, second=0, microsecond=0)
    days = (readings[-1].at - start).days + 1

    def across(moment: datetime) -> float:
        return round(min(1, max(0, (moment - start) / timedelta(days=days))), 4)

    step = timedelta(hours=3) if days == 1 else timedelta(days=ceil(days / 10))
    ticks = (start + n * step for n in range(ceil(timedelta(days=days) / step)))
    periods = {(across(each.at), across(each.record.finished)) for each in works}
    columns = [list(group) for _n, group in groupby(readings, lambda each: floor(across(each.at) * _COLUMNS))]
    drawn = []
    for name, (title, limits) in panels.items():
        known = [*limits, *(value for each in readings if (value := getattr(each, name)) is not None)]
        low, high = floor((min(known) - 1) / 5) * 5, ceil((max(known) + 1) / 5) * 5

        def up(value: Decimal, low: int = low, high: int = high) -> float:
            return round(float(value - low) / (high - low), 4)

        marks, last = [], None
        for column in columns:
            if values := [value for each in column if (value := getattr(each, name)) is not None]:
                joined = last is not None and column[0].at - last <= gap
                marks.append([across(column[0].at), up(min(values)), up(max(values)), joined])
                last = column[-1].at
        scale = [[up(Decimal(each)), str(each), each in limits] for each in (low, high, *limits)]
        drawn.append({"title": title, "scale": scale, "marks": marks})
    return {
        "panels": drawn,
        "ticks": [[across(each), f"{each:%H:%M}" if days == 1 else f"{each:%m-%d}"] for each in ticks],
        "periods": [each for each in sorted(periods) if each[1] > 0 and each[0] < 1],
        "failures": [across(each[0].at) for each in columns if any(one.verdict == Verdict.FAIL for one in each)],
        "text": _(
            "{first} to {last}. Dashed: limits. Shaded: work. ×: a reading that failed.",
            first=ledger.day(readings[0].at),
            last=ledger.day(readings[-1].at),
        ),
    }
