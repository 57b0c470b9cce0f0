"""No blasting or painting in damp air, or on steel near the dew point."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records import Entry, is_a
from fieldlog.records.coating import Climate, Coat, Surface
from fieldlog.records.numbers import figure, trimmed
from fieldlog.records.spaces import System
from fieldlog.rules.coating.scope import own_figure, softened, system_of, system_of_coat
from fieldlog.rules.findings import Finding, Verdict, verdict_of, worst
from fieldlog.rules.judge import check, judge
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Rule
from fieldlog.rules.weather import readings_after, work_climate

MAKER = "pspc.climate.maker"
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


def humidity_at(ledger: Ledger, air: Decimal, dew_point: Decimal) -> Decimal:
    return _air(air, None, None, dew_point, ledger.pack.rules["pspc.climate.dew-margin"]).rh or Decimal(0)


def _decimal(value: float) -> Decimal:
    return trimmed(Decimal(f"{value:.9f}"))


def _no_vapour(rule: Rule) -> Finding:
    return rule.open(_("These figures mean air with no moisture at all. Check the instrument."))


def _wet_bulb_fails(record: Climate, ledger: Ledger) -> bool:
    """Where it is given beside the humidity, and tells of far damper air."""
    if record.rh is None or record.wet_bulb is None:
        return False
    rule = ledger.pack.rules["pspc.climate.dew-margin"]
    (rh, dew_point), usual = _air(record.air_temp, None, record.wet_bulb, None, rule), air_of(record, ledger).dew_point
    if rh is None or dew_point is None or usual is None or dew_point - usual <= rule["agree"]:
        return False
    is_cold = record.steel_temp is not None and record.steel_temp - dew_point < rule["margin"]
    return bool(is_cold or rh >= ledger.pack.rules["pspc.climate.rh"]["rh"])


@check("pspc.climate.rh", Climate)
@own_figure
def humidity(entry: Entry[Climate], rule: Rule, ledger: Ledger) -> Finding:
    if (rh := air_of(entry.record, ledger).rh) is None:
        return _no_vapour(rule)
    found = _("Humidity {rh} %.", rh=figure(rh, rule["rh"]))
    if rh < rule["rh"] and _wet_bulb_fails(entry.record, ledger):
        text = _("But the wet bulb that was given, {typed} °C, would fail. Check the instrument.")
        return rule.open(f"{found} {text.format(typed=entry.record.wet_bulb)}", rh=rh)
    return rule.hold(rh < rule["rh"], found, rh=rh).missed_by(damp=rh)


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
    typed = record.dew_point
    if (
        margin >= least
        and typed is not None
        and typed - dew_point > rule["agree"]
        and record.steel_temp - typed < least
    ):
        text = _("But the dew point that was given, {typed} °C, would fail. Check the instrument.", typed=typed)
        return rule.open(f"{found} {text}", dew_point=dew_point, margin=margin)
    return rule.hold(margin >= least, found, dew_point=dew_point, margin=margin).missed_by(cold=least - margin)


def _maker_limits(ledger: Ledger, record: Climate, system: System | None) -> Finding | None:
    if not system or (system.rh_max is None and system.steel_temp_min is None and system.steel_temp_max is None):
        return None
    rule, rh, steel = ledger.pack.rules[MAKER], air_of(record, ledger).rh, record.steel_temp
    limits = {
        "damp": (_("Humidity {value} %; the maker allows up to {limit} %."), rh, system.rh_max, 1),
        "cold": (_("Steel {value} °C; the maker asks for at least {limit} °C."), steel, system.steel_temp_min, -1),
        "hot": (_("Steel {value} °C; the maker allows up to {limit} °C."), steel, system.steel_temp_max, 1),
    }
    said, beyond, absent = {}, {}, []
    for name, (text, value, limit, side) in limits.items():
        if limit is not None and value is None:
            absent.append(record.label("rh" if name == "damp" else "steel_temp"))
        elif limit is not None and value is not None:
            said[name], beyond[name] = text.format(value=figure(value, limit), limit=limit), (value - limit) * side
    missed = [said[name] for name, amount in beyond.items() if amount > 0]
    if absent and not missed:
        return rule.lacks(*dict.fromkeys(absent))
    return rule.judge(not missed, " ".join(missed or said.values())).missed_by(**beyond)


@check(MAKER, Climate)
def maker_limits(entry: Entry[Climate], rule: Rule, ledger: Ledger) -> Finding | None:
    findings = (_maker_limits(ledger, entry.record, system_of(ledger, each)) for each in entry.record.spaces)
    return worst(filter(None, findings))


def _findings_for(ledger: Ledger, reading: Entry[Climate], work: Entry[Coat | Surface]) -> Iterator[Finding]:
    """A reading as it bears on one job. The maker's limits are those of the coat's system, and do not bind blasting."""
    for finding in () if passes_plainly(ledger, reading, air_of(reading.record, ledger)) else judge(ledger, reading):
        if finding.rule.startswith("pspc.climate."):
            yield from [softened(ledger, work.record.spaces, finding)] if finding.rule != MAKER else ()
        elif not ledger.pack.rules[finding.rule].traits.get("lasting"):
            yield finding
    system = system_of_coat(ledger, work) if is_a(work, Coat) else None
    if makers := _maker_limits(ledger, reading.record, system):
        yield makers


@check("pspc.work.climate", Coat, Surface)
def during_work(entry: Entry[Coat | Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    if isinstance(entry.record, Surface) and not entry.record.blasted:
        return None
    return work_climate(ledger, Climate, entry.record, rule, lambda ledger, each: _findings_for(ledger, each, entry))


@remembered
def cure_readings(ledger: Ledger, entry: Entry[Coat]) -> list[Entry[Climate]]:
    """Those taken while it cured. 6.2 wants the steel temperature with them."""
    readings = readings_after(ledger, Climate, entry.record, ledger.pack.rules["pspc.work.climate"])
    return [each for each in readings if each.record.steel_temp is not None]


class _Bounds(NamedTuple):
    damp: Decimal
    margin: Decimal
    wettest: Decimal
    coldest: Decimal
    hottest: Decimal

    def hold(self, steel: Decimal | None, air: Air) -> bool:
        """As the findings would say, without their words: a logger gives a great many readings."""
        rh, dew_point = air
        if rh is None or dew_point is None or steel is None:
            return False
        return (
            rh < self.damp
            and rh <= self.wettest
            and steel - dew_point >= self.margin
            and self.coldest <= steel <= self.hottest
        )


def _bounds(ledger: Ledger, systems: Iterable[System | None]) -> _Bounds:
    rules, known, none = ledger.pack.rules, list(filter(None, systems)), Decimal("Infinity")
    return _Bounds(
        rules["pspc.climate.rh"]["rh"],
        rules["pspc.climate.dew-margin"]["margin"],
        min((each.rh_max for each in known if each.rh_max is not None), default=none),
        max((each.steel_temp_min for each in known if each.steel_temp_min is not None), default=-none),
        min((each.steel_temp_max for each in known if each.steel_temp_max is not None), default=none),
    )


@remembered
def _bounds_in(ledger: Ledger, spaces: tuple[str, ...]) -> _Bounds:
    return _bounds(ledger, (system_of(ledger, each) for each in spaces))


def passes_plainly(ledger: Ledger, reading: Entry[Climate], air: Air) -> bool:
    """A quick yes, without the findings' words. Of those within the limits that are alike, only one is judged."""
    record = reading.record
    if not reading.intact or reading.amends or reading.unread or record.retest_of:
        return False
    if record.dew_point not in (None, air.dew_point) or _wet_bulb_fails(record, ledger):
        return False
    if not _bounds_in(ledger, record.spaces).hold(record.steel_temp, air):
        return False
    alike = passes_plainly, reading.topic, record.by, record.instrument and (record.instrument, ledger.day(record.at))
    if (passes := ledger.memo.get(alike)) is None:
        passes = ledger.memo[alike] = verdict_of(judge(ledger, reading)) == Verdict.PASS
    return bool(passes)


@check("pspc.coat.cure", Coat)
def cure(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    if entry.record.type != "full" or not (readings := cure_readings(ledger, entry)):
        return None
    bounds = _bounds(ledger, [system_of_coat(ledger, entry)])
    for reading in (e for e in readings if not bounds.hold(e.record.steel_temp, air_of(e.record, ledger))):
        if finding := worst(_findings_for(ledger, reading, entry)):
            return rule.judge(
                False, f"{_('While it cured, at {time}:', time=ledger.time(reading.at))} {finding.message}"
            )
    return rule.judge(True, _("Readings while it cured: {count}, all within limits.", count=len(readings)))
