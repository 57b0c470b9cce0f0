"""The laminating shop is at least 15 °C, and desirably at 60–80 % humidity (5.1.7)."""

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.laminating import Bond, Moulding, Shop
from fieldlog.records.numbers import figure
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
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


@check("frp.work.climate", Moulding)
def during_work(entry: Entry[Moulding], rule: Rule, ledger: Ledger) -> Finding | None:
    if isinstance(entry.record, Bond) and entry.record.method == "adhesive":
        return None  # held to its maker's climate instead
    return work_climate(ledger, Shop, entry.record, rule)
