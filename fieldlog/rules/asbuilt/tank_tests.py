"""Tank tests: the head that was applied, the result, and the surveyor's attendance."""

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.general import Attendance
from fieldlog.records.names import key
from fieldlog.rules.asbuilt.member import Member, formula
from fieldlog.rules.asbuilt.working import Term, greater
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import blocking, check, rule_picked
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


@formula("test-head")
def test_head(m: Member) -> Term:
    overflow, levels = m(*["overflow"] * ("overflow" in m.rule.words("asks"))), m(*m.rule.words("up_to"))
    if "above" in m:
        levels = [levels[0] + m["above"] if levels else m["above"]]
    heads = [*overflow, *levels, *(m("relief_valve") if m.record.relief_valve else ())]
    return greater(*heads) if heads[1:] else heads[0]


def is_tank_test(record: Measurement, ledger: Ledger) -> bool:
    rule = ledger.pack.rules.get(rule_picked(record))
    return bool(rule and rule.traits["formula"] == "test-head")


@check("steel.test.tight", Measurement)
def tight(entry: Entry[Measurement], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    if not is_tank_test(record, ledger):
        return None
    return rule.lacks(record.label("leaks")) if record.leaks is None else rule.judge(not record.leaks, rule.text)


@check("steel.test.attended", Measurement)
def attended(entry: Entry[Measurement], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    if not is_tank_test(record, ledger):
        return None
    if not record.part:
        return rule.lacks(record.label("part"))
    visits = (each for point in rule.words("points") for each in ledger.filed(Attendance, point))
    own = (each for each in visits if key(record.part) in (key(each.record.part), key(each.record.space)))
    made = (each for each in own if each.record.result != "planned" and not blocking(ledger, each))
    for visit in made:
        if visit.record.result == "waived" or ledger.day(visit.at) >= ledger.day(entry.at):
            return rule.judge(True, _("Survey attendance {id}, {time}.", id=visit.short, time=ledger.time(visit.at)))
    return rule.open(_("Log the surveyor's attendance at the tank test of {name}.", name=record.part))
