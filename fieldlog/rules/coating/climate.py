"""No blasting or painting in damp air, or on steel near the dew point."""

import math
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Climate, Coat, Surface
from fieldlog.records.numbers import figure, trimmed
from fieldlog.rules.coating.scope import own_figure, system_of
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule
from fieldlog.rules.weather import work_climate

_SATURATION_AT_ZERO, _SEA_LEVEL = 6.1078, 1013.25  # hPa


class Air(NamedTuple):
    rh: Decimal | None
    dew_point: Decimal | None


def air_of(record: Climate, ledger: Ledger) -> Air:
    rule = ledger.pack.rules["pspc.climate.dew-margin"]
    return _air(record.air_temp, record.rh, record.wet_bulb, record.dew_point, rule)


@lru_cache(maxsize=8192)
def _air(air: Decimal, rh: Decimal | None, wet_bulb: Decimal | None, dew_point: Decimal | None, rule: Rule) -> Air:
    a, b = float(rule["magnus_a"]), float(rule["magnus_b"])

    def saturation(celsius: Decimal) -> float:
        return _SATURATION_AT_ZERO * math.exp(a * float(celsius) / (b + float(celsius)))

    if rh is not None:
        vapour = saturation(air) * min(float(rh), 100) / 100
    elif wet_bulb is not None:
        vapour = saturation(wet_bulb) - float(rule["psychrometer"]) * _SEA_LEVEL * float(air - wet_bulb)
    else:
        assert dew_point is not None
        return Air(_decimal(100 * saturation(dew_point) / saturation(air)), dew_point)
    if vapour <= 0:  # a dead sensor or a dry wick
        return Air(None, None)
    log = math.log(vapour / _SATURATION_AT_ZERO)
    return Air(_decimal(100 * vapour / saturation(air)) if rh is None else rh, _decimal(b * log / (a - log)))


def _decimal(value: float) -> Decimal:
    return trimmed(Decimal(f"{value:.9f}"))


def _no_vapour(rule: Rule) -> Finding:
    return rule.open(_("These figures mean air with no moisture at all. Check the instrument."))


@check("pspc.climate.rh", Climate)
@own_figure
def humidity(entry: Entry[Climate], rule: Rule, ledger: Ledger) -> Finding:
    if (rh := air_of(entry.record, ledger).rh) is None:
        return _no_vapour(rule)
    return rule.hold(rh < rule["rh"], _("Humidity {rh} %.", rh=figure(rh, rule["rh"])), rh=rh)


@check("pspc.climate.dew-margin", Climate)
@own_figure
def dew_margin(entry: Entry[Climate], rule: Rule, ledger: Ledger) -> Finding:
    record = entry.record
    if (dew_point := air_of(record, ledger).dew_point) is None:
        return _no_vapour(rule)
    if record.steel_temp is None:
        return rule.lacks(record.label("steel_temp"), dew_point=dew_point)
    margin, least = record.steel_temp - dew_point, rule["margin"]
    dew = figure(dew_point, record.steel_temp - least)
    found = _("Dew point {dew} °C, margin {margin} °C.", dew=dew, margin=figure(margin, least))
    return rule.hold(margin >= least, found, dew_point=dew_point, margin=margin)


@check("pspc.climate.maker", Climate)
def maker_limits(entry: Entry[Climate], rule: Rule, ledger: Ledger) -> Finding | None:
    record, system = entry.record, system_of(ledger, entry.record.space)
    if not system:
        return None
    rh, steel = air_of(record, ledger).rh, record.steel_temp
    limits = (
        (_("Humidity {value} %; the maker allows up to {limit} %."), rh, system.rh_max, 1, "rh"),
        (
            _("Steel {value} °C; the maker asks for at least {limit} °C."),
            steel,
            system.steel_temp_min,
            -1,
            "steel_temp",
        ),
        (_("Steel {value} °C; the maker allows up to {limit} °C."), steel, system.steel_temp_max, 1, "steel_temp"),
    )
    met: list[str] = []
    missed: list[str] = []
    absent = []
    for text, value, limit, wrong_side, field in limits:
        if limit is not None and value is None:
            absent.append(record.label(field))
        elif limit is not None and value is not None:
            said = text.format(value=figure(value, limit), limit=limit)
            (missed if value.compare(limit) == wrong_side else met).append(said)
    if absent and not missed:
        return rule.lacks(*dict.fromkeys(absent))
    return rule.judge(not missed, " ".join(missed or met)) if missed or met else None


@check("pspc.work.climate", Coat, Surface)
def during_work(entry: Entry[Coat | Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    if isinstance(entry.record, Surface) and not entry.record.blasted:
        return None
    return work_climate(ledger, Climate, entry.record, rule)
