"""Tests of the hull's laminate: a result is the mean of the lowest three of five specimens (4.4.4)."""

from collections.abc import Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.laminating import Lot
from fieldlog.records.names import key
from fieldlog.records.numbers import figure
from fieldlog.records.plies import read_plies
from fieldlog.records.testing import LAMINATE_RAW, LaminateTest, Witnessed
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.laminating.specimens import columns_of, computed, mean
from fieldlog.rules.laminating.usage import lots_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule

_SPECIMENS, _LOWEST = 5, 3
# The sandwich results, and the core's approved value that each is held to.
_CORE = {"sandwich_shear": "shear_strength", "sandwich_tensile": "tensile_strength"}


def results_of(test: LaminateTest, field: str) -> Sequence[Decimal]:
    """Each specimen's result, as typed or as computed."""
    raws = LAMINATE_RAW.get(field, "").split()
    if raws and not test.absent(*raws):
        return computed(field, *columns_of(test, raws))
    return getattr(test, field) or ()


def result_of(test: LaminateTest, field: str) -> Decimal | None:
    results = results_of(test, field)
    return mean(sorted(results)[:_LOWEST]) if len(results) >= _SPECIMENS else None


def core_of(entry: Entry[LaminateTest], ledger: Ledger) -> Lot | None:
    cores = (lot for lot in lots_in(ledger, entry) if lot.material == "core")
    return ledger.named(Lot, entry.record.core) or next(cores, None)


def _designs(ledger: Ledger, entry: Entry[LaminateTest], field: str) -> list[Decimal]:
    """Those that any test of the same laminate gives, so that none is lost by not being typed again."""
    test, chain = entry.record, ledger.chain(entry)

    def is_alike(other: LaminateTest) -> bool:
        if test.plies and other.plies and read_plies(test.plies) != read_plies(other.plies):
            return False
        if test.stands_for and other.stands_for:
            return not set(test.stands_for).isdisjoint(other.stands_for)
        return key(other.part) == key(test.part)

    tests = (each.record for each in ledger.all(LaminateTest) if each in chain or is_alike(each.record))
    return [value for each in (test, *tests) if (value := each.designed.get(field))]


def _limits(entry: Entry[LaminateTest], field: str, rule: Rule, ledger: Ledger) -> list[Decimal] | str:
    """What the result must reach, or the label of what is missing to know."""
    test = entry.record
    if field in _CORE:
        if not (core := core_of(entry, ledger)):
            return test.label("core")
        approved = getattr(core, _CORE[field])
        others = (getattr(each, _CORE[field]) for each in lots_in(ledger, entry) if each.material == "core")
        return f"{core.code}: {Lot.label(_CORE[field])}" if approved is None else [approved, *filter(None, others)]
    designs = _designs(ledger, entry, field) if test.stage == "strength" else ()
    return [each for each in (rule["least"] if "least" in rule.figures else None, *designs) if each is not None]


def _lowest_three(field: str) -> None:
    @check(f"frp.test.{field.replace('_', '-')}", LaminateTest)
    def result(entry: Entry[LaminateTest], rule: Rule, ledger: Ledger) -> Finding | None:
        test, raws = entry.record, LAMINATE_RAW.get(field, "").split()
        if not (results := results_of(test, field)):
            return rule.lacks(*test.absent(*raws)) if raws and getattr(test, raws[0]) else None
        if (value := result_of(test, field)) is None:
            return rule.open(_("Specimens: {count}; {needed} are needed.", count=len(results), needed=_SPECIMENS))
        limits = _limits(entry, field, rule, ledger)
        if isinstance(limits, str):
            return rule.lacks(limits, result=value)
        unit, least = test.specs()[field].unit_in({}), max(limits, default=None)
        shown = figure(value, least, places=2 if field in _CORE else 1)
        message = _("{what}: {value} {unit}, the mean of the lowest three.", what=rule.title, value=shown, unit=unit)
        if least is None:
            return rule.judge(True, message, result=value)
        need = _("At least {value} {unit} is required.", value=least, unit=unit)
        return rule.judge(value >= least, f"{message} {need}", result=value).missed_by(weak=least - value)


for _field in (*LAMINATE_RAW, "glass_content"):
    _lowest_three(_field)


@check("frp.test.thickness", LaminateTest)
def thickness(entry: Entry[LaminateTest], rule: Rule, ledger: Ledger) -> Finding | None:
    if not (readings := entry.record.thickness or entry.record.sandwich_thickness):
        return None
    return rule.judge(
        True, _("Mean thickness {value} mm.", value=figure(mean(readings), places=2)), result=mean(readings)
    )


@check("frp.test.barcol", LaminateTest)
def barcol(entry: Entry[LaminateTest], rule: Rule, ledger: Ledger) -> Finding | None:
    if not (readings := entry.record.barcol):
        return None
    value = mean(readings)
    if len(readings) < rule["points"]:
        return rule.open(
            _("Points: {count}; {needed} are needed.", count=len(readings), needed=rule["points"]), result=value
        )
    found = _("Mean Barcol hardness {value}.", value=figure(value, rule["least"]))
    return rule.hold(value >= rule["least"], found, result=value)


@check("frp.test.room", Witnessed)
def room(entry: Entry[Witnessed], rule: Rule, ledger: Ledger) -> Finding | None:
    temp, rh = entry.record.room_temp, entry.record.room_rh
    if temp is None or rh is None:
        return None
    met = rule["temp_least"] <= temp <= rule["temp_most"] and rule["rh_least"] <= rh <= rule["rh_most"]
    return rule.hold(met, _("Test room {temp} °C, {rh} %.", temp=temp, rh=rh))
