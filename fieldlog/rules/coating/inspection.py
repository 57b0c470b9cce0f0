"""Who may inspect and decide, what an inspection found, and the coating's condition in service."""

from decimal import Decimal

from fieldlog.i18n import N_, _
from fieldlog.records import AnyEntry, Entry, is_a, shown
from fieldlog.records.coating import Condition, Dft, Inspection
from fieldlog.records.general import Action, Attendance, Ncr, Person
from fieldlog.records.spaces import InZone, Space, System
from fieldlog.rules.coating.film import pools_with
from fieldlog.rules.coating.scope import own_figure, softened
from fieldlog.rules.coating.zones import zones_of
from fieldlog.rules.findings import SEVERITY, Finding, Verdict
from fieldlog.rules.judge import check
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule

QUALIFIED = ("nace-2", "ampp-certified", "frosio-3", "equivalent")


def _qualification(ledger: Ledger, entry: AnyEntry, rule: Rule, years: Decimal | None = None) -> Finding:
    """The best that any of the observer's certificates gives on the day of `entry`."""
    day, name = ledger.day(entry.at), entry.by

    def held(person: Person) -> Finding:
        if person.qualification is None:
            return rule.lacks(f"{name}: {Person.label('qualification')}")
        found = f"{name}: {shown(person, 'qualification', ledger.zone)}."
        if person.qualification not in QUALIFIED:
            return rule.hold(False, found)
        if (person.valid_from and day < person.valid_from) or (person.expires and day > person.expires):
            return rule.judge(False, f"{found} {_('The certificate was not valid on {day}.', day=day)}")
        if years is not None and person.years is not None and person.years < years:
            return rule.hold(False, f"{found} {Person.label('years')}: {shown(person, 'years', ledger.zone)}.")
        absent = [] if person.qualification == "equivalent" else person.absent("expires")
        if absent := absent + (person.absent("years") if years is not None else []):
            return rule.lacks(*(f"{name}: {label}" for label in absent))
        return rule.judge(True, found)

    findings = [held(each.record) for each in ledger.all_named(Person, name)]
    unknown = rule.open(_("{name} is not registered. Add them as a person.", name=name))
    return min(findings, key=lambda finding: SEVERITY[finding.verdict], default=unknown)


def may_observe(ledger: Ledger, entry: AnyEntry) -> bool:
    """Whether its observer was a registered inspector or assistant on the day."""
    day, people = ledger.day(entry.at), (each.record for each in ledger.all_named(Person, entry.by))
    trained = (each for each in people if each.qualification in (*QUALIFIED, "assistant"))
    return any((each.valid_from or day) <= day <= (each.expires or day) for each in trained)


@check("pspc.inspector", Dft, Inspection)
@own_figure
def inspector(entry: Entry[Dft | Inspection], rule: Rule, ledger: Ledger) -> Finding | None:
    if is_a(entry, Dft) and not pools_with(ledger, entry):
        return None
    return _qualification(ledger, entry, rule)


def _spaces_of(ledger: Ledger, ncr: Ncr) -> list[str] | None:
    """The spaces that a nonconformity concerns, if it names any; None if it is not about coating at all."""
    cited = entry.record if (entry := ledger.current(ncr.entry)) else None
    spaces = [cited.name] if isinstance(cited, Space) else cited.spaces if isinstance(cited, InZone) else ()
    point = ledger.pack.tables["attendance"].get(cited.point) if isinstance(cited, Attendance) else None
    items = (point, ledger.pack.listed("requirement").get(ncr.requirement or ""))
    if ncr.space or spaces:
        return [name for name in (ncr.space, *spaces) if name]
    named = ncr.block and ledger.ship.material == "steel"
    return (
        []
        if named or isinstance(cited, InZone | System) or any(e and "pspc" in e.words("when") for e in items)
        else None
    )


@check("pspc.action.authority", Action)
def authority(entry: Entry[Action], rule: Rule, ledger: Ledger) -> Finding | None:
    ncr = ledger.current(entry.record.ncr)
    if not ncr or not isinstance(ncr.record, Ncr) or (spaces := _spaces_of(ledger, ncr.record)) is None:
        return None
    earlier = (each for each in ledger.beside(entry) if each.order < entry.order)
    decided = any(_qualification(ledger, each, rule, rule["years"]).verdict == Verdict.PASS for each in earlier)
    finding = _qualification(ledger, entry, rule, None if decided else rule["years"])
    return softened(ledger, spaces, finding)


@check("pspc.inspection.result", Inspection)
def result(entry: Entry[Inspection], rule: Rule, ledger: Ledger) -> Finding:
    record = entry.record
    if record.result is None:
        return rule.lacks(record.label("result"))
    verdict = {"accepted": Verdict.PASS, "remarks": Verdict.WARN, "rejected": Verdict.FAIL}[record.result]
    said = f"{record.label('result')}: {shown(record, 'result', ledger.zone)}."
    space = ledger.named(Space, record.space) if record.accepts and not record.block else None
    if blocks := [each.block for each in zones_of(ledger, space) if each.block] if space else []:
        said += " " + _("It names no block, so it accepts the whole space, with {blocks}.", blocks=", ".join(blocks))
    return rule.says(verdict, said)


_RATINGS = {N_("GOOD"): Verdict.PASS, N_("FAIR"): Verdict.WARN, N_("POOR"): Verdict.FAIL}


@check("pspc.condition", Condition)
@own_figure
def condition(entry: Entry[Condition], rule: Rule, ledger: Ledger) -> Finding:
    record = entry.record
    rust, edges, scale = (each or 0 for each in (record.breakdown, record.edge_breakdown, record.hard_scale))
    if rust > rule["poor_rust"] or edges > rule["poor_edges"] or scale >= rule["poor_scale"]:
        rating = "POOR"
    elif absent := record.absent("breakdown", "edge_breakdown", "hard_scale"):
        return rule.lacks(*absent)
    else:
        good = rust < rule["good_rust"] and edges < rule["good_edges"] and not scale and not record.other_damage
        rating = "GOOD" if good else "FAIR"
    return rule.says(_RATINGS[rating], f"{_('Rated {rating}.', rating=_(rating))} {rule.text}", rating=rating)
