"""Climate readings in a report: charts with their limits and the periods of work, daily ranges, and the raw table."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby
from math import ceil, floor
from typing import Any, NamedTuple

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, is_a
from fieldlog.records.coating import Climate
from fieldlog.records.spaces import zone_name
from fieldlog.reports.listing import entry_table, finding_lines, span
from fieldlog.reports.pdf_builder import Row, Signed
from fieldlog.reports.report import Report
from fieldlog.rules import Verdict
from fieldlog.rules.coating.climate import air_of, passes_plainly
from fieldlog.rules.findings import SEVERITY, verdict_of
from fieldlog.rules.judge import run_checks
from fieldlog.rules.ledger import Ledger, remembered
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


@remembered
def reading_of(ledger: Ledger, entry: AnyEntry) -> Reading:
    if not is_a(entry, Climate):
        return Reading(entry.at, _judged(ledger, entry), entry.fields["air_temp"], entry.fields.get("rh"))
    air = air_of(record := entry.record, ledger)
    is_plain = passes_plainly(ledger, entry, air)
    verdict = Verdict.PASS if is_plain else _judged(ledger, entry)
    return Reading(entry.at, verdict, record.air_temp, air.rh, record.steel_temp, air.dew_point)


def _judged(ledger: Ledger, entry: AnyEntry) -> Verdict:
    return verdict_of(run_checks(ledger, entry)) or Verdict.OPEN


def _is_beyond(name: str, value: Decimal, limits: Sequence[Decimal]) -> bool:
    """Only where that fails: a shop's humidity outside its two limits is a warning."""
    return len(limits) == 1 and (value >= limits[0] if name == "rh" else value < limits[0])


def _panels(ledger: Ledger, *, coating: bool) -> dict[str, tuple[str, list[Decimal]]]:
    """For each quantity, its title and its limits."""
    rules = ledger.pack.rules
    if coating:
        rh, margin = rules["pspc.climate.rh"].figures["rh"], rules["pspc.climate.dew-margin"].figures["margin"]
        return {
            "rh": (f"{_('Humidity, %')} <\u00a0{rh}", [rh.value]),
            "margin": (f"{_('Steel above dew point, °C')} ≥ {margin}", [margin.value]),
        }
    air, (least, most) = (
        rules["frp.shop.temp"].figures["least"],
        map(rules["frp.shop.rh"].figures.__getitem__, ("least", "most")),
    )
    return {
        "air": (f"{_('Air, °C')} ≥ {air}", [air.value]),
        "rh": (f"{_('Humidity, %')} {least}–{most}", [least.value, most.value]),
    }


def embed_readings(report: Report, entries: Iterable[AnyEntry]) -> None:
    ledger = report.ledger
    header = "id at place by instrument air_temp rh steel_temp dew_point wet_bulb verdict note"

    def row(entry: AnyEntry) -> tuple[object, ...]:
        record, reading = entry.record, reading_of(ledger, entry)
        values = vars(record)
        place = zone_name(", ".join(record.spaces), record.block) if isinstance(record, Climate) else values["place"]
        who, figures = (record.by, record.instrument), (*reading[2:], values.get("wet_bulb"))
        return entry.id[:16], record.at.isoformat(), place, *who, *figures, reading.verdict, record.note

    report.pdf.embed_rows("climate.csv", _("Every climate reading"), header.split(), map(row, entries))


def every_reading(report: Report, entries: Sequence[AnyEntry]) -> None:
    """For a log that is signed."""
    ledger, coating = report.ledger, isinstance(entries[0].record, Climate)
    quantities = _quantities(ledger, coating=coating)

    def row(entry: AnyEntry) -> Row:
        reading, record = reading_of(ledger, entry), entry.record
        figures = (span([getattr(reading, name)], *limits) for name, (_title, limits) in quantities.items())
        said = [*finding_lines(ledger, entry), *([(None, record.note)] if record.note else [])]
        who = ", ".join(filter(None, (entry.by, record.instrument)))
        return Row(
            (ledger.time(entry.at)[11:], vars(record).get("block"), *figures, who, Signed(reading.verdict)), said
        )

    titles = [(title, 2) for title, _limits in quantities.values()]
    report.pdf.table(
        [(_("Time"), 1.2), (_("Block") * coating, 1.5), *titles, (_("By"), 5), ("", 0.6)], map(row, entries), size=7
    )
    report.noted(entries)
    report.exhibits.show(entries)


def _quantities(ledger: Ledger, *, coating: bool) -> dict[str, tuple[str, list[Decimal]]]:
    more = {"steel": (_("Steel, °C"), list[Decimal]()), "dew_point": (_("Dew point, °C"), [])} if coating else {}
    return {"air": (_("Air, °C"), []), **more, **_panels(ledger, coating=coating)}


def climate_of(report: Report, entries: Sequence[AnyEntry], works: Sequence[AnyEntry]) -> None:
    """The readings of one space or bay, and the work that was done there."""
    ledger, pdf = report.ledger, report.pdf
    if not entries:
        pdf.text(_("There is no climate reading."))
        return
    readings, coating = [reading_of(ledger, each) for each in entries], isinstance(entries[0].record, Climate)
    panels = _panels(ledger, coating=coating)
    gap = shelf_life(ledger.pack.rules["pspc.work.climate" if coating else "frp.work.climate"])
    for _period, group in groupby(readings, lambda each: (each.at - readings[0].at) // _LONGEST):
        pdf.add("chart", 18, **_chart(ledger, list(group), works, panels, gap))

    quantities = _quantities(ledger, coating=coating)
    rows = []
    for day, same in groupby(readings, lambda each: ledger.day(each.at)):
        own = list(same)
        counts = Counter(each.verdict for each in own)
        ranges = (span((getattr(each, name) for each in own), *limits) for name, (_t, limits) in quantities.items())
        missed = str(len(own) - counts[Verdict.PASS] or "")
        rows.append(Row((str(day), str(len(own)), *ranges, missed, Signed(max(counts, key=SEVERITY.__getitem__)))))
    titles = (_("Day"), _("Readings"), *(title for title, _l in quantities.values()), _("Not passed"))
    pdf.table([*((title, 1) for title in titles), ("", 0.3)], rows, size=7)
    entry_table(report, (each for each in entries if each.record.note or each.attachments), empty="")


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

    origin, length = start.timestamp(), timedelta(days=days).total_seconds()

    def across(moment: datetime) -> float:
        return round(min(1, max(0, (moment.timestamp() - origin) / length)), 4)

    step = timedelta(hours=3) if days == 1 else timedelta(days=ceil(days / 10))
    ticks = (start + n * step for n in range(ceil(timedelta(days=days) / step)))
    periods = {(across(each.at), across(each.record.finished)) for each in works}
    first, column_length = readings[0].at, timedelta(days=days) / _COLUMNS
    columns = [list(group) for _n, group in groupby(readings, lambda each: (each.at - first) // column_length)]
    drawn = []
    for name, (title, limits) in panels.items():
        known = [*limits, *(value for each in readings if (value := getattr(each, name)) is not None)]
        low, high = floor((min(known) - 1) / 5) * 5, ceil((max(known) + 1) / 5) * 5

        def up(value: Decimal, low: int = low, high: int = high) -> float:
            return round(float(value - low) / (high - low), 4)

        marks, failures, last = [], list[list[float]](), None
        for column in columns:
            if values := [value for each in column if (value := getattr(each, name)) is not None]:
                joined = last is not None and column[0].at - last <= gap
                marks.append([across(column[0].at), up(min(values)), up(max(values)), joined])
                failures += ([marks[-1][0], up(e)] for e in {min(values), max(values)} if _is_beyond(name, e, limits))
                last = column[-1].at
        scale = [[up(Decimal(each)), str(each), each in limits] for each in (low, high, *limits)]
        drawn.append({"title": title, "scale": scale, "marks": marks, "failures": failures})
    return {
        "panels": drawn,
        "ticks": [[across(each), f"{each:%H:%M}" if days == 1 else f"{each:%m-%d}"] for each in ticks],
        "periods": [each for each in sorted(periods) if each[1] > 0 and each[0] < 1],
        "work": _("Work"),
        "text": _(
            "{first} to {last}. Dashed: the limit. Ringed: a reading beyond it.",
            first=ledger.day(readings[0].at),
            last=ledger.day(readings[-1].at),
        ),
    }
