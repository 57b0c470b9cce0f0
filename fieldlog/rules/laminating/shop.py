"""The laminating shop is at least 15 °C, and desirably at 60–80 % humidity (5.1.7)."""

from collections.abc import Iterator, Sequence
from functools import partial

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.laminating import Bond, Lot, Moulding, Shop
from fieldlog.records.numbers import figure
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check, judge
from fieldlog.rules.laminating.usage import lots_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule
from fieldlog.rules.weather import work_climate


@check("frp.shop.temp", Shop)
def temperature(entry: Entry[Shop], rule: Rule, ledger: Ledger) -> Finding:
    air = entry.record.air_temp
    return rule.hold(air >= rule["least"], _("Air {value} °C.", value=figure(air, rule["least"]))).missed_by(
        cold=rule["least"] - air
    )


@check("frp.shop.rh", Shop)
def humidity(entry: Entry[Shop], rule: Rule, ledger: Ledger) -> Finding:
    if (rh := entry.record.rh) is None:
        return rule.lacks(Shop.label("rh"))
    least, most = rule["least"], rule["most"]
    return rule.hold(least <= rh <= most, _("Humidity {rh} %.", rh=figure(rh, least, most)))


def _findings_for(lots: Sequence[Lot], ledger: Ledger, reading: Entry[Shop]) -> Iterator[Finding]:
    """A reading's own, and those by the makers of the resins and adhesives that were used in it (5.1.7-1, 5.1.8-1)."""
    yield from judge(ledger, reading)
    shop, rule = reading.record, ledger.pack.rules["frp.shop.temp"]
    for lot in lots:
        for field, limit, sign in (
            ("air_temp", lot.temp_min, -1),
            ("air_temp", lot.temp_max, 1),
            ("rh", lot.rh_max, 1),
        ):
            if limit is not None and (value := vars(shop)[field]) is not None and sign * (value - limit) > 0:
                found = f"{shop.label(field)} {shown(shop, field, ledger.zone)}"
                text = _("{reading}; the limit of lot {code} is {limit}.", reading=found, code=lot.code, limit=limit)
                yield rule.judge(False, text).missed_by(**{field: sign * (value - limit)})


@check("frp.work.climate", Moulding)
def during_work(entry: Entry[Moulding], rule: Rule, ledger: Ledger) -> Finding | None:
    if isinstance(entry.record, Bond) and entry.record.method == "adhesive":
        return None  # held to its maker's climate instead
    return work_climate(ledger, Shop, entry.record, rule, partial(_findings_for, lots_in(ledger, entry)))
