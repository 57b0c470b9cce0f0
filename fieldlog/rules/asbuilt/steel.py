"""The shop-floor items of CSR-B and Part C, and tank tests."""

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.general import Attendance
from fieldlog.records.names import key
from fieldlog.rules.asbuilt.member import Member, formula
from fieldlog.rules.asbuilt.working import Between, Term, greater, lesser, root
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import blocking, check, rule_picked
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


@formula("stern-shell")
def stern_shell(m: Member) -> Term:
    length, spacing = m("L", "spacing")
    return m["slope"] * (lesser(length, m["longest"]) - m["offset"]) + m["c"] * Term(spacing.value * 1000)


@formula("taper")
def taper(m: Member) -> Term:
    (difference,) = m("difference")
    return m["c"] * difference if difference.value > m.rule["over"] else Term(0)


@formula("grinding")
def grinding(m: Member) -> Between:
    undercut = m.record.undercut
    deepest = lesser(m["most"], m["share"] * m("thickness")[0])
    return Between(Term(undercut) + m["beneath"] if undercut else None, deepest)


@formula("double-bottom")
def double_bottom(m: Member) -> Term:
    return greater(lesser(m("B")[0] / m["divisor"], m["enough"]), m["least"])


@formula("steel-collision-position")
def collision_position(m: Member) -> Between:
    (length,) = m("Lf")
    near = m["near"] * length
    return Between(lesser(near, m["enough"]), greater(m["far"] * length, near + m["beyond"]))


@formula("net-thickness")
def net_thickness(m: Member) -> Term:
    if "slope" not in m and "root" not in m:
        return m["base"] + m("corrosion")[0]
    length, corrosion = m("L", "corrosion")
    if "longest" in m:
        length = lesser(length, m["longest"])
    return (m["root"] * root(length) if "root" in m else m["base"] + m["slope"] * length) + corrosion


@formula("test-head")
def test_head(m: Member) -> Term:
    heads = m("overflow", *m.rule.words("up_to"))
    if "above" in m:
        heads = [heads[0], heads[1] + m["above"] if len(heads) > 1 else m["above"]]
    return greater(*heads, *(m("relief_valve") if m.record.relief_valve else ()))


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


@check("steel.grinding.groove", Measurement)
def groove(entry: Entry[Measurement], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    return rule.judge(False, rule.text) if record.item == "toe-grinding" and max(record.value) > rule["most"] else None
