"""What a surveyor must not miss, failures first."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.logbook.reading.history import difference, is_completion, settlement
from fieldlog.logbook.reading.overlay import Overlay
from fieldlog.records import AnyEntry, shown, summary
from fieldlog.records.general import Attendance, Confirmation, Limit, Ncr, Ship
from fieldlog.records.spaces import Space
from fieldlog.reports.pdf_builder import Pages, Row, Signed
from fieldlog.reports.report import Report
from fieldlog.rules import Blocker, State, Status, Verdict
from fieldlog.rules.coating.scope import is_held
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import worst
from fieldlog.rules.judge import blocking, judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.nonconformity import closing_actions
from fieldlog.store import queries

_JUDGED = 200  # of the entries that one voiding takes, such as an import's
_MISSING = 4  # sentences for one subject; `status` has the rest
_RUN_ON = 6  # more sentences than this are a line each
_REMARKS = 40
_COSMETIC = {"at", "by", "note", "name", "hull", "yard", "owner", "imo", "pins"}


class Remark(NamedTuple):
    """Of an entry that blocks nothing, and did not simply pass."""

    entry_id: str
    has_failed: bool
    text: str
    clause: str


def remarks_on(ledger: Ledger, entries: Iterable[AnyEntry]) -> Iterator[Remark]:
    for entry in entries:
        if not (missed := [each for each in judge(ledger, entry) if each.verdict != Verdict.PASS]):
            continue
        found = standing(ledger, entry)
        if found.unsettled or found.nonconformities or isinstance(entry.record, Attendance | Confirmation | Ncr):
            continue  # it stands under another heading
        settled, has_failed = settlement(ledger, entry), any(each.verdict.blocks for each in missed)
        if settled or not has_failed:
            said = " ".join([*(each.message for each in missed), *([f"→ {settled.text}"] if settled else [])])
            clauses = "; ".join(dict.fromkeys(each.clause for each in missed))
            yield Remark(entry.id, has_failed, f"{_named(ledger, entry)}: {said}", clauses)


def _outstanding(report: Report, blockers: Sequence[Blocker]) -> Iterator[Row]:
    """Each failure and each open entry; then what is missing, a row for each subject."""
    faults = [each for each in blockers if each.entry_id or each.verdict == Verdict.FAIL]
    for each in sorted(faults, key=lambda each: each.verdict != Verdict.FAIL):
        yield Row((each.verdict, each.message, each.clause, report.pages_of([each.entry_id or ""])))
    missing: dict[str, list[tuple[str, str]]] = {}
    for each in (each for each in blockers if not each.entry_id and each.verdict != Verdict.FAIL):
        subject, _colon, text = each.message.partition(": ")
        is_its_own = subject.startswith(each.group) and text
        missing.setdefault(subject if is_its_own else each.group, []).append(
            (text if is_its_own else each.message, each.clause)
        )
    for subject, owed in missing.items():
        most = _MISSING if len(missing) > 1 and " / " in subject else len(owed)
        if most > _RUN_ON:
            yield Row((State.MISSING, subject, "", ""), [(None, f"{text} [{clause}]") for text, clause in owed])
            continue
        more = [_("… and {count} more", count=len(owed) - most)] * (len(owed) > most)
        clauses = "; ".join(dict.fromkeys(one for _text, clause in owed[:most] for one in clause.split("; ")))
        yield Row(
            (State.MISSING, f"{subject}: {' '.join([*(text for text, _clause in owed[:most]), *more])}", clauses, "")
        )


def _named(ledger: Ledger, entry: AnyEntry) -> str:
    return f"{_(entry.record.heading)} {summary(entry.record, ledger.zone)} ({ledger.time(entry.at)})"


def _departures(report: Report, concerns: Callable[[AnyEntry], bool]) -> Iterator[Row]:
    ledger = report.ledger

    def row(word: str, text: str, clause: str, entry: AnyEntry) -> Row:
        return Row((Signed(Verdict.WARN, word), text, clause, report.pages_of([entry.id])))

    for space in (each for each in ledger.all(Space) if concerns(each) and not is_held(ledger, each.record.name)):
        said = _(
            "{space} is not held to PSPC. It owes nothing, and a miss of PSPC's figures only warns.",
            space=space.record.name,
        )
        yield row(_("Exempt"), said, ledger.pack.rules["pspc.scope"].clause, space)
    for ncr in filter(concerns, ledger.all(Ncr)):
        if actions := closing_actions(ledger, ncr):
            cited = ledger.current(ncr.record.entry)
            missed = blocking(ledger, cited) if cited else []
            words = [
                f"{summary(ncr.record, ledger.zone)}",
                *([f"{_named(ledger, cited)}:"] if cited and missed else []),
                *(each.message for each in missed),
                f"→ {actions[-1].record.description}",
            ]
            asked = ledger.pack.listed("requirement").get(ncr.record.requirement or "")
            clauses = dict.fromkeys([*(each.clause for each in missed), *([asked.clause] if asked else [])])
            yield row(_("Accepted") if clauses else _("Closed"), " ".join(words), "; ".join(clauses), ncr)
    for entry in (*ledger.all(Attendance), *ledger.all(Confirmation)):
        if entry.fields["result"] in ("omitted", "waived", "remarks", "not-applicable") and concerns(entry):
            clause = "; ".join(each.clause for each in judge(ledger, entry)[:1])
            text = " ".join(filter(None, (_named(ledger, entry), entry.record.note)))
            yield row(shown(entry.record, "result", ledger.zone), text, clause, entry)
    for limit in ledger.all(Limit):
        own, base = (pack.rules.get(limit.record.rule) for pack in (ledger.pack, report.repository.base_pack))
        if own and base and (was := base.figures.get(limit.record.name)):
            yield row(_("Yard limit"), f"{own.title}: {was} → {limit.record.value}. {own.text}", own.clause, limit)


def _withdrawn(report: Report, concerns: Callable[[AnyEntry], bool]) -> Iterator[Row]:
    """What was corrected or voided, and would fail if it still stood."""
    repository = report.repository
    for entry in sorted(
        repository.decoded(queries.amendments(repository.store, repository.mark)), key=lambda each: each.recorded
    ):
        earlier = (
            each
            for each in repository.readable(queries.by_ids(repository.store, entry.amends[:_JUDGED]))
            if concerns(each)
        )
        for old in (each for each in earlier if not each.record.internal and not is_completion(each, entry)):
            finding = worst(judge(ledger := Ledger(Overlay(repository, [old])), old))
            if finding and (
                finding.verdict == Verdict.FAIL or (isinstance(old.record, Ncr) and entry.kind != old.kind)
            ):
                word = _("Corrected") if entry.kind == old.kind else _("Voided")
                said = f"{_named(ledger, old)}: {finding.message} {_change(ledger, old, entry)}"
                yield Row((Signed(Verdict.WARN, word), said, finding.clause, Pages(["corrections"])))
                break


def _changed_basis(report: Report, concerns: Callable[[AnyEntry], bool]) -> Iterator[Row]:
    """Other entries are judged by these, so that a change to one may have cleared their failures."""
    repository, ledger = report.repository, report.ledger
    for entry in sorted(
        repository.decoded(queries.amendments(repository.store, repository.mark)), key=lambda each: each.recorded
    ):
        for old in repository.readable(queries.by_ids(repository.store, entry.amends[:1])):
            if not (old.record.set_up or isinstance(old.record, Ship | Limit)) or not concerns(old):
                continue
            changed = {name for name, value in vars(old.record).items() if vars(entry.record).get(name) != value}
            if changed - _COSMETIC and (isinstance(old.record, Space) or not is_completion(old, entry)):
                said = f"{_(old.record.heading)} {summary(old.record, ledger.zone)} {_change(ledger, old, entry)}"
                yield Row((Signed(Verdict.WARN, _("Changed")), said, "", Pages(["corrections"])))


def _change(ledger: Ledger, old: AnyEntry, new: AnyEntry) -> str:
    return f"→ {difference(old, new, ledger.zone)} “{new.reason}” ({new.writer}, {ledger.time(new.recorded)})"


def _remarks(report: Report, remarks: Sequence[Remark]) -> Iterator[Row]:
    for each in sorted(remarks, key=lambda each: not each.has_failed)[:_REMARKS]:
        sign = Signed(Verdict.WARN, _("Made good")) if each.has_failed else Verdict.WARN
        yield Row((sign, each.text, each.clause, report.pages_of([each.entry_id])))
    if len(remarks) > _REMARKS:
        yield Row(("", _("… and {count} more", count=len(remarks) - _REMARKS), "", ""))


def exceptions(
    report: Report, status: Status, remarks: Sequence[Remark], concerns: Callable[[AnyEntry], bool] = bool
) -> None:
    pdf = report.pdf
    columns = (("", 2), (_("What"), 11.5), (_("Clause"), 3.2), (_("Page"), 1.5))
    advice = [Row((Signed(Verdict.WARN, _("Recommended")), e.message, e.clause, "")) for e in status.advice]
    pdf.heading(1, _("Exceptions"))
    pdf.caption(_("Outstanding items"))
    pdf.table(columns, [*_outstanding(report, status.blockers), *advice], _("Nothing is outstanding."), size=7)
    pdf.caption(_("Accepted through a nonconformity, omitted, waived, or changed by the yard"))
    pdf.table(columns, _departures(report, concerns), size=7)
    pdf.caption(_("Corrected or voided after it had failed"))
    pdf.table(columns, _withdrawn(report, concerns), size=7)
    for caption, rows in (
        (_("Changes to what entries are judged by"), list(_changed_basis(report, concerns))),
        (_("Failures that were made good, and warnings"), list(_remarks(report, remarks))),
    ):
        if rows:
            pdf.caption(caption)
            pdf.table(columns, rows, size=7)
