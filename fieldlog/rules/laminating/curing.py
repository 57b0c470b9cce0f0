"""While a part cures: the shop stays warm, wax is sanded off, and it leaves its mould hard (5.1.3, 5.1.13, 5.2.4)."""

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.laminating import Hardness, Layup, Lot, Shop
from fieldlog.records.numbers import figure
from fieldlog.records.times import hours_between
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.laminating.parts import laminate_of
from fieldlog.rules.laminating.specimens import mean
from fieldlog.rules.laminating.usage import lots_in
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Rule
from fieldlog.rules.weather import readings_after

_NIGHT = 6  # hours; a shift that works through midnight makes no break


@remembered
def cure_readings(ledger: Ledger, entry: Entry[Layup]) -> list[Entry[Shop]]:
    return readings_after(ledger, Shop, entry.record, ledger.pack.rules["frp.work.climate"])


@check("frp.layup.cure", Layup)
def cure(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    if not entry.record.until or not (readings := cure_readings(ledger, entry)):
        return None
    coldest, limit = min(readings, key=lambda each: each.record.air_temp), ledger.pack.rules["frp.shop.temp"]
    if coldest.record.air_temp >= limit["least"]:
        return rule.judge(True, _("Readings while it cured: {count}, all within limits.", count=len(readings)))
    air = _("Air {value} °C.", value=figure(coldest.record.air_temp, limit["least"]))
    return rule.judge(False, f"{_('While it cured, at {time}:', time=ledger.time(coldest.at))} {air} {limit.text}")


@check("frp.layup.wax", Layup)
def wax(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    laminate = laminate_of(ledger, entry.record.part)
    in_days = bool(laminate.schedule and "/" in (laminate.schedule.plies or ""))  # then each night is a planned break

    def has_cured(layup: Layup) -> bool:
        is_overnight = in_days and ledger.day(layup.finished) < ledger.day(entry.at)
        return hours_between(layup.finished, entry.at) > (_NIGHT if is_overnight else rule["hours"])

    cured = [each for each in laminate.under.get(ledger.twins(entry)[0], ()) if has_cured(each.record)]
    for topcoat in (each for each in cured if each.record.method == "gelcoat" and not entry.record.sanded):
        return rule.judge(
            False, _("It lies on the topcoat of {time}, which was not sanded.", time=ledger.time(topcoat.at))
        )
    resins = [(each, lot) for each in cured for lot in lots_in(ledger, each) if lot.material == "resin"]
    if not resins or entry.record.sanded:
        return rule.judge(True, _("The cured surface was sanded.")) if resins else None
    for earlier, lot in (pair for pair in resins if pair[1].wax_free is False):
        found = _(
            "The lay-up of {time} beneath it has resin with wax ({code}).", time=ledger.time(earlier.at), code=lot.code
        )
        return rule.hold(False, found)
    if unknown := [f"{lot.code}: {Lot.label('wax_free')}" for _earlier, lot in resins if lot.wax_free is None]:
        return rule.lacks(*dict.fromkeys(unknown))
    return rule.judge(True, _("The resin beneath it is wax-free."))


@check("frp.hardness.barcol", Hardness)
def hardness(entry: Entry[Hardness], rule: Rule, ledger: Ledger) -> Finding:
    value = mean(entry.record.barcol)
    found = _("Mean Barcol hardness {value}.", value=figure(value, rule["least"]))
    return rule.hold(value >= rule["least"], found, result=value)


@check("frp.hardness.demoulding", Hardness)
def demoulding(entry: Entry[Hardness], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    if record.supported is None:
        return rule.lacks(record.label("supported")) if record.demoulded else None
    return rule.hold(record.supported, f"{record.label('supported')}: {shown(record, 'supported', ledger.zone)}.")
