"""Survey attendance and confirmations, and how their faults are settled."""

from collections.abc import Iterable
from datetime import timedelta

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, Record, shown
from fieldlog.records.general import Action, Attendance, Confirmation, Ncr, Ship
from fieldlog.rules.delivery import Settlement, is_sound, settles
from fieldlog.rules.findings import Finding, Verdict, verdict_of
from fieldlog.rules.judge import check, judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule
from fieldlog.rules.requirements import condition


def visits(ledger: Ledger, entry: Entry[Attendance]) -> list[Entry[Attendance]]:
    """The attendance entries for the same point and the same part or tank."""
    return [each for each in ledger.beside(entry) if each.record.subject == entry.record.subject]


def answer_to(ledger: Ledger, plan: Entry[Attendance]) -> Entry[Attendance] | None:
    """The result recorded for a planned attendance."""
    same = visits(ledger, plan)
    results = [each for each in same if each.record.result != "planned"]
    if later := [each for each in results if each.at >= plan.at]:
        return later[0]
    if not results:
        return None
    # The surveyor may have come early; but a visit that answers an earlier plan, or that was
    # on record long before this one was planned, says nothing about this one.
    visit = results[-1]
    since = results[-2].at if len(results) > 1 else None
    waiting = [each for each in same if each.record.result == "planned" and (since is None or each.at > since)]
    early = timedelta(hours=float(ledger.pack.rules["survey.attendance"]["early_hours"]))
    return visit if waiting[0] == plan and (visit.recorded > plan.recorded or plan.at - visit.at <= early) else None


def is_omission(entry: AnyEntry | None) -> bool:
    """A test that was not made. That may be in order, but it must never read as a pass."""
    return bool(entry and isinstance(entry.record, Attendance) and entry.record.result == "omitted")


def awaited(ledger: Ledger) -> list[Entry[Attendance]]:
    """The planned attendances that have no result yet."""
    return [each for each in ledger.all(Attendance) if each.record.result == "planned" and not answer_to(ledger, each)]


@check("survey.attendance", Attendance)
def attendance(entry: Entry[Attendance], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    if not (point := ledger.pack.tables["attendance"].get(record.point)):
        return None  # the check of references says so
    said = f"{point.title}: {shown(record, 'result', ledger.zone)}."
    if record.result == "planned":
        if not (answer := answer_to(ledger, entry)):
            return rule.open(f"{said} {_('No result is recorded yet.')}")
        result = shown(answer.record, "result", ledger.zone)
        return rule.judge(
            True, f"{said} {_('Result on {time}: {result}.', time=ledger.time(answer.at), result=result)}"
        )
    if record.result == "rejected":
        return rule.judge(False, said)
    if record.result == "waived" and point.traits.get("never_waived"):
        return rule.judge(False, f"{said} {_('This attendance cannot be waived.')}")
    if record.result == "omitted":
        if not point.traits.get("test"):
            return rule.judge(False, f"{said} {_('Only the material and strength tests can be omitted.')}")
        if record.point == "strength-test":
            if ledger.ship.length is None:
                return rule.lacks(Ship.label("length"))
            if ledger.ship.length >= rule["omit_below"]:
                why = _("From L = {length} m it cannot be omitted.", length=rule.figures["omit_below"])
                return rule.judge(False, f"{said} {why}")
    if record.remote and not point.traits.get("test"):
        return rule.says(Verdict.WARN, f"{said} {_('Remote attendance is for the material and strength tests only.')}")
    return rule.says(Verdict.WARN if record.result == "remarks" else Verdict.PASS, said)


@check("confirmation.met", Confirmation)
def confirmation(entry: Entry[Confirmation], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    if not (item := ledger.pack.tables["confirmation"].get(record.item)):
        return None
    said = f"{item.title}: {shown(record, 'result', ledger.zone)}."
    if record.result == "not-applicable" and not item.traits.get("optional"):
        return Finding(rule.id, Verdict.OPEN, item.clause, f"{said} {_('This item always applies.')}")
    if record.result == "not-applicable" and any(condition[name](ledger) for name in item.words("needed_when")):
        return Finding(rule.id, Verdict.OPEN, item.clause, f"{said} {_('Other entries show that it applies.')}")
    missed = Verdict.WARN if item.traits.get("recommended") else Verdict.FAIL
    return Finding(rule.id, missed if record.result == "not-met" else Verdict.PASS, item.clause, said)


def _later_pass(ledger: Ledger, entry: AnyEntry, others: Iterable[AnyEntry]) -> AnyEntry | None:
    later = (each for each in others if each.order > entry.order and ledger.may_settle(each, entry))
    return next((each for each in later if verdict_of(judge(ledger, each)) in (Verdict.PASS, None)), None)


@settles(Attendance)
class AttendanceSettlement(Settlement[Attendance]):
    """Only the surveyor can take back a rejection."""

    def _is_rejection(self, finding: Finding) -> bool:
        return self.entry.record.result == "rejected" and finding.rule == "survey.attendance"

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        made = [each for each in visits(self.ledger, self.entry) if each.record.result != "planned"]
        if not self._is_rejection(finding):
            return _later_pass(self.ledger, self.entry, made)
        accepted = (each for each in made if each.record.accepts and each.at > self.entry.at)
        return next((e for e in accepted if self.ledger.may_settle(e, self.entry) and is_sound(self.ledger, e)), None)

    def takes_retest(self, retest: Entry[Attendance], finding: Finding) -> bool:
        return not self._is_rejection(finding) and super().takes_retest(retest, finding)

    def takes_nonconformity(self, finding: Finding) -> bool:
        return not self._is_rejection(finding)


@settles(Action)
class LatestCounts(Settlement[Record]):
    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        return _later_pass(self.ledger, self.entry, self.ledger.beside(self.entry))


@settles(Ncr)
class NcrSettlement(Settlement[Ncr]):
    def settler(self, finding: Finding) -> None:
        """Only its own action closes it."""
