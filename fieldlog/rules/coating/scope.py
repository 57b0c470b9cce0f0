"""Where PSPC is mandatory, and whether a space's coating system meets it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, cast

from fieldlog.i18n import _
from fieldlog.records import Entry, is_a
from fieldlog.records.coating import Coat
from fieldlog.records.general import SHIP_TYPE, Document, Ship
from fieldlog.records.names import key
from fieldlog.records.spaces import Space, System
from fieldlog.rules.findings import Finding, Verdict
from fieldlog.rules.judge import C, check
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Rule

# Each test below is True, False, or the labels of the particulars that it cannot do without.
Answer = bool | list[str]


def _all(*answers: Answer) -> Answer:
    if any(each is False for each in answers):
        return False
    return [label for each in answers if isinstance(each, list) for label in each] or True


def _any(*answers: Answer) -> Answer:
    if any(each is True for each in answers):
        return True
    return [label for each in answers if isinstance(each, list) for label in each] or False


def _at_least(ship: Ship, field: str, limit: Any) -> Answer:
    return ship.absent(field) or bool(getattr(ship, field) >= limit)


def _mandatory(space: Space, ship: Ship, rule: Rule) -> Answer:
    voyages = _any(
        ship.absent("international") or bool(ship.international),
        ship.absent("service") or ship.service in ("unrestricted", "greater-coastal"),
    )
    use = space.absent("use") or space.use == "ballast"
    if space.use == "double-side":
        bulker = ship.ship_type == "bulk-carrier" if ship.ship_type in SHIP_TYPE.options else [Ship.label("ship_type")]
        use = _all(bulker, _at_least(ship, "lf", rule["lf"]))
    if ship.contract_date or not ship.keel_date:
        ordered = _at_least(ship, "contract_date", rule["csr_contract" if ship.csr else "contract"])
    else:
        ordered = _at_least(ship, "keel_date", rule["keel"])
    recent = _any(ordered, _at_least(ship, "delivery_date", rule["delivery"]))
    return _all(_at_least(ship, "gt", rule["gt"]), voyages, use, recent)


@check("pspc.scope", Space)
def scope(entry: Entry[Space], rule: Rule, ledger: Ledger) -> Finding:
    answer = _mandatory(entry.record, ledger.ship, rule)
    if isinstance(answer, list):
        message = _("Taken as mandatory until this is given: {what}.", what=", ".join(answer))
        return rule.open(message, mandatory=True)
    if answer:
        return rule.judge(True, _("PSPC is mandatory here."), mandatory=True)
    if entry.record.by_contract:
        return rule.judge(True, _("PSPC is not mandatory here, but the contract holds to it."), mandatory=False)
    return rule.judge(True, _("PSPC is not mandatory here: a miss of its figures only warns."), mandatory=False)


@remembered
def is_held(ledger: Ledger, name: str) -> bool:
    """Whether the space called `name` is held to PSPC. Unknown counts as yes."""
    space = ledger.named(Space, name)
    return (
        not space or space.by_contract or _mandatory(space, ledger.ship, ledger.pack.rules["pspc.scope"]) is not False
    )


def held_spaces(ledger: Ledger) -> list[Space]:
    return [each.record for each in ledger.all(Space) if is_held(ledger, each.record.name)]


def any_held(ledger: Ledger, spaces: Sequence[str]) -> bool:
    """Work that names no space may end up in any."""
    names = spaces or [each.record.name for each in ledger.all(Space)]
    return not names or any(is_held(ledger, each) for each in names)


def softened(ledger: Ledger, spaces: Sequence[str], finding: Finding) -> Finding:
    if finding.verdict != Verdict.FAIL or any_held(ledger, spaces):
        return finding
    return replace(finding, verdict=Verdict.WARN, message=f"{finding.message} {_('PSPC is not mandatory here.')}")


def own_figure(function: C) -> C:
    """Marks a check of PSPC's own figures, whose miss only warns where PSPC does not hold."""

    @wraps(function)
    def run(entry: Entry[Any], rule: Rule, ledger: Ledger) -> Finding | None:
        finding, record = function(entry, rule, ledger), entry.record
        return finding and softened(ledger, [record.name] if isinstance(record, Space) else record.spaces, finding)

    return cast(C, run)


@remembered
def system_of(ledger: Ledger, name: str | None) -> System | None:
    """The space's, which its next coat would store."""
    space = ledger.named(Space, name)
    return ledger.named(System, space.system) if space else None


def system_of_coat(ledger: Ledger, entry: Entry[Coat]) -> System | None:
    """The one that it stores. The first release stored none, so its coats take the space's as it was at the time."""
    if entry.record.system:
        return ledger.named(System, entry.record.system)
    spaces = ledger.all_named(Space, entry.record.space)
    versions = [each for each in (ledger.versions(spaces[-1]) if spaces else ()) if each.record.system]
    if len(versions) > 1:
        written = ledger.versions(entry)[0].recorded
        versions = [each for each in versions if each.recorded <= written] or versions[:1]
    return ledger.named(System, versions[-1].record.system) if versions else None


def system_lacks(system: System | None, space: str | None, *fields: str) -> list[str]:
    """What a system does not state, named so that the user knows where to add it."""
    if not system:
        return [f"{space}: {Space.label('system')}"]
    return [f"{system.name}: {label}" for label in system.absent(*fields)]


def _system_judged(ledger: Ledger, entry: Entry[Space | Coat]) -> tuple[Space, System | None] | None:
    """A space's system; or a coat's, where that is another."""
    space = ledger.named(Space, entry.record.space) if isinstance(entry.record, Coat) else entry.record
    if not space or not (space.use in ("ballast", "double-side", None) or space.by_contract):
        return None
    own = ledger.named(System, space.system)
    if not is_a(entry, Coat):
        return space, own
    system = system_of_coat(ledger, entry)
    return (space, system) if system and system is not own else None


@check("pspc.system.ndft", Space, Coat)
@own_figure
def system_ndft(entry: Entry[Space | Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    if not (judged := _system_judged(ledger, entry)):
        return None
    space, system = judged
    if not system or system.epoxy is None or system.ndft is None:
        return rule.lacks(*system_lacks(system, space.name, "epoxy", "ndft"))
    if system.epoxy:
        found = f"{system.name}: {_('NDFT {ndft} µm.', ndft=system.ndft)}"
        return rule.hold(system.ndft >= rule["ndft"], found).missed_by(thin=rule["ndft"] - system.ndft)
    only = len(ledger.all(System)) == 1
    for each in ledger.all(Document):
        document = each.record
        own = key(document.system) == key(system.name) or (only and not document.system)
        if document.category == "alternative-approval" and own and (each.attachments or document.held_at):
            return rule.judge(True, _("{name} is approved as an alternative system.", name=system.name))
    return rule.open(_("{name} is not epoxy based. File its approval as an alternative system.", name=system.name))


@check("pspc.system.coats", Space, Coat)
@own_figure
def system_coats(entry: Entry[Space | Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    if not (judged := _system_judged(ledger, entry)):
        return None
    if not (system := judged[1]):
        return rule.lacks(Space.label("system"))
    found = _("Spray coats: {coats}; stripe coats: {stripes}.", coats=system.coats, stripes=system.stripe_coats)
    short = {"full": rule["coats"] - system.coats, "stripe": rule["stripe_coats"] - system.stripe_coats}
    return rule.hold(max(short.values()) <= 0, f"{system.name}: {found}").missed_by(**short)
