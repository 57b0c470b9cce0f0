"""How far a climate reading is from each limit: what would cure a bad one, and when a trend will spoil a good one."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, Decimal
from statistics import linear_regression

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Record
from fieldlog.records.coating import Climate
from fieldlog.records.laminating import Shop
from fieldlog.records.times import hours_between
from fieldlog.rules.coating.climate import air_of, humidity_at
from fieldlog.rules.coating.scope import system_of
from fieldlog.rules.ledger import Ledger

_TREND = timedelta(hours=4)  # of readings that a trend is drawn through
_SHORTEST = timedelta(minutes=15)  # between the first and the last, or noise would pass for a trend


def _up(degrees: Decimal) -> Decimal:
    return degrees.quantize(Decimal("0.1"), ROUND_CEILING)


def _makers(ledger: Ledger, record: Climate, field: str) -> list[Decimal]:
    systems = filter(None, (system_of(ledger, each) for each in record.spaces))
    return [limit for each in systems if (limit := getattr(each, field)) is not None]


def _coating_cures(ledger: Ledger, record: Climate) -> Iterator[str]:
    rules, (rh, dew_point), steel = ledger.pack.rules, air_of(record, ledger), record.steel_temp
    if rh is None or dew_point is None:
        return
    limit, margin, makers = (
        rules["pspc.climate.rh"]["rh"],
        rules["pspc.climate.dew-margin"]["margin"],
        _makers(ledger, record, "rh_max"),
    )
    is_damp, driest = (
        rh >= limit or any(rh > each for each in makers),
        min([math.ceil(limit) - 1, *map(math.floor, makers)]),
    )
    cold = Decimal(0)
    if steel is not None:
        cold = max([cold, *(each - steel for each in _makers(ledger, record, "steel_temp_min"))])
        driest = min(driest, math.floor(humidity_at(ledger, record.air_temp, steel + cold - margin)))
        if (hot := max([Decimal(0), *(steel - each for each in _makers(ledger, record, "steel_temp_max"))])) > 0:
            yield _("Cool the steel by {degrees} °C.", degrees=_up(hot))
        if not is_damp and (short := dew_point + margin - steel) > cold:
            either = _("Warm the steel by {degrees} °C, or dry the air to {rh} %.", degrees=_up(short), rh=driest)
            yield _("Warm the steel by {degrees} °C.", degrees=_up(short)) if cold else either
            return
    if cold:
        yield _("Warm the steel by {degrees} °C.", degrees=_up(cold))
    if is_damp:
        yield _("Dry the air to {rh} %.", rh=driest)


def cure_for(ledger: Ledger, record: Record) -> str:
    """Empty if it is within its limits."""
    if isinstance(record, Shop) and (short := ledger.pack.rules["frp.shop.temp"]["least"] - record.air_temp) > 0:
        return _("Warm the air by {degrees} °C.", degrees=_up(short))
    return " ".join(_coating_cures(ledger, record)) if isinstance(record, Climate) else ""


def _headroom(ledger: Ledger, record: Record) -> dict[str, Decimal]:
    """By what would be said on reaching the limit."""
    rules = ledger.pack.rules
    if isinstance(record, Shop):
        least = rules["frp.shop.temp"]["least"]
        return {_("the air falls below {limit} °C", limit=least): record.air_temp - least}
    assert isinstance(record, Climate)
    (rh, dew_point), steel, found = air_of(record, ledger), record.steel_temp, {}
    if rh is not None:
        most = min([rules["pspc.climate.rh"]["rh"], *_makers(ledger, record, "rh_max")])
        found[_("the humidity reaches {limit} %", limit=most)] = most - rh
    if steel is not None and dew_point is not None:
        margin = rules["pspc.climate.dew-margin"]["margin"]
        found[_("the steel comes within {limit} °C of the dew point", limit=margin)] = steel - dew_point - margin
        found |= {
            _("the steel falls below {limit} °C", limit=e): steel - e for e in _makers(ledger, record, "steel_temp_min")
        }
        found |= {
            _("the steel passes {limit} °C", limit=e): e - steel for e in _makers(ledger, record, "steel_temp_max")
        }
    return found


def crossing(ledger: Ledger, readings: Sequence[AnyEntry], until: datetime) -> tuple[datetime, str] | None:
    """When one place's `readings`, oldest first, will first reach a limit if they go on as they have."""
    last = readings[-1]
    recent = [each for each in readings if last.at - each.at <= _TREND]
    rooms = [(each.at, _headroom(ledger, each.record)) for each in recent[:: -(len(recent) // 50 + 1)]]
    found = []
    for what, room in rooms[0][1].items():
        points = [(at, float(each[what])) for at, each in rooms if what in each]
        if room > 0 and last.at - points[-1][0] >= _SHORTEST:
            hours = [float(hours_between(last.at, at)) for at, _room in points]
            slope = linear_regression(hours, [each for _at, each in points]).slope
            if slope < 0 and (left := float(room) / -slope) <= hours_between(last.at, until):
                found.append((last.at + timedelta(hours=left), what))
    return min(found, default=None)
