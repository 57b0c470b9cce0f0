"""The sections that the coating technical file and the construction record share."""

from collections.abc import Callable, Iterable, Sequence

from fieldlog.i18n import _
from fieldlog.logbook.reading.history import difference, is_completion, name_of
from fieldlog.logbook.writing.signing import uncovered
from fieldlog.records import KINDS, AnyEntry, Entry, Record, shown, summary
from fieldlog.records.drawings import Drawing
from fieldlog.records.general import Action, Attendance, Document, Instrument, Limit, Ncr, Person
from fieldlog.records.housekeeping import ClockCheck, Import, Loss, PackEntry, Signature, Void
from fieldlog.records.spaces import InZone, Space
from fieldlog.reports.listing import details, embed_entries, entry_table, fields_of, findings_table
from fieldlog.reports.pdf_builder import Row
from fieldlog.reports.report import Report
from fieldlog.reports.signatures import signature_table, signer
from fieldlog.reports.zone_sheet import sheet_facts
from fieldlog.rules import State
from fieldlog.rules.checklist import asked_in
from fieldlog.rules.explain import MARKS
from fieldlog.rules.pack import Item
from fieldlog.store import queries

_LISTED = 20  # of the entries that one voiding takes, such as an import's


def particulars(report: Report) -> None:
    report.pdf.heading(1, _("Ship's particulars"))
    report.pdf.facts(fields_of(report.ledger, report.ledger.ship_entry), across=3)
    findings_table(report, report.ledger.ship_entry)


def documents(report: Report, wanted: Callable[[Item], object]) -> None:
    """Each one that is filed, as pages, and the title of each that is not."""
    ledger, items = report.ledger, report.ledger.pack.tables["document"]
    for asked in (each for each in asked_in(ledger, "document") if wanted(each.item)):
        for gap in () if asked.item.traits.get("recommended") else asked.proof.gaps:
            report.pdf.flag(f"{State.MISSING.label} {gap.text} [{asked.item.clause}]")
    for item in filter(wanted, items.values()):
        for entry in (each for each in ledger.all(Document) if each.record.category == item.id):
            report.pdf.heading(2, entry.record.title)
            facts = [(_("Category"), f"{item.title} [{item.clause}]"), *fields_of(ledger, entry, ("category", "title"))]
            report.pdf.facts([*facts, (_("Entry"), f"{entry.short}, {ledger.time(entry.at)}, {entry.by}")])
            findings_table(report, entry)


def people(report: Report) -> None:
    entry_table(report, (*report.ledger.all(Person), *report.ledger.all(Instrument)))


def attendance(report: Report, wanted: Callable[[Item], object] = bool) -> None:
    points = report.ledger.pack.tables["attendance"]
    entry_table(
        report,
        (
            each
            for each in report.ledger.all(Attendance)
            if each.record.point in points and wanted(points[each.record.point])
        ),
    )


def nonconformities(report: Report, ncrs: Sequence[Entry[Ncr]], role: str | None) -> None:
    """A report for each; on a steel ship, with the fields of PSPC annex 2."""
    ledger, pdf = report.ledger, report.pdf
    if not ncrs:
        pdf.text(_("None is recorded."))
    for entry in ncrs:
        ncr, cited = entry.record, ledger.current(entry.record.entry)
        where = {**(cited.fields if cited else {}), **entry.fields}
        pdf.heading(3, name_of(entry), new_page=entry != ncrs[0])
        facts = sheet_facts(report, name_of(entry), where.get("space"), where.get("block") or where.get("part"))
        if ledger.ship.material != "steel":
            facts = [*facts[:2], (_("Part"), where.get("part", "—"))]
        facts += [(ncr.label("location"), ncr.location)] if ncr.location else []
        pdf.facts(
            [*facts, (_("Job number"), where.get("job", "—")), (_("Date"), ledger.time(ncr.at)), (_("By"), ncr.by)]
        )
        reference = shown(ncr, "entry", ledger.zone) or "—"
        if cited:
            reference += f": {_(cited.record.heading)} {summary(cited.record, ledger.zone)} ({ledger.time(cited.at)})"
        said = [(_("Description of findings"), ncr.description), (_("Reference in the daily log"), reference)]
        said += [(ncr.label("requirement"), shown(ncr, "requirement", ledger.zone))] if ncr.requirement else []
        pdf.facts([*said, *([(_("Note"), ncr.note)] if ncr.note else [])], across=1)
        findings_table(report, entry)
        pdf.caption(_("Action taken"))
        entry_table(report, ledger.filed(Action, entry.origin), ("ncr",))
        if role:
            pdf.signature_lines(role)


def corrections(report: Report, concerns: Callable[[AnyEntry], object] = bool) -> None:
    """Every correction and voiding, with what stood before. A completion is left out, unless of a space."""
    repository, ledger, rows = report.repository, report.ledger, []
    for entry in sorted(
        repository.decoded(queries.amendments(repository.store, repository.mark)), key=lambda each: each.recorded
    ):
        earlier = repository.decoded(queries.by_ids(repository.store, entry.amends[:_LISTED]))
        if not (entry.kind != Void.kind and concerns(entry)) and not any(map(concerns, earlier)):
            continue
        if len(earlier) == 1 and is_completion(earlier[0], entry) and not isinstance(entry.record, Space):
            continue
        said = []
        for old in earlier:
            was = details(ledger, old) if entry.kind == Void.kind else summary(old.record, ledger.zone)
            change = difference(old, entry, ledger.zone)
            said.append(f"{_(old.record.heading)} {old.short} ({ledger.time(old.at)}, {old.by}): {was}\n→ {change}")
        if len(entry.amends) > _LISTED:
            said.append(_("… and {count} more", count=len(entry.amends) - _LISTED))
        rows.append(Row((f"{ledger.time(entry.recorded)}\n{entry.writer}", entry.short, "\n".join(said), entry.reason)))
    columns = ((_("When, and by whom"), 3), (_("Entry"), 2), (_("What changed"), 9), (_("Reason"), 4.5))
    report.pdf.table(columns, rows)


def _embed_rest(report: Report, concerns: Callable[[AnyEntry], bool]) -> None:
    """All that belongs to no zone, and every version that was superseded, as it is stored."""
    repository = report.repository
    for kind in (e for e in KINDS.values() if not e.weather and (e.set_up or not issubclass(e, InZone))):
        embed_entries(report, kind, filter(concerns, report.ledger.all(kind)))
    amended = sorted(
        {
            name
            for each in repository.decoded(queries.amendments(repository.store, repository.mark))
            for name in each.amends
        }
    )
    rows = (row for row in queries.by_ids(repository.store, amended) if concerns(repository.decode(*row)))
    report.pdf.embed_rows("superseded.csv", _("Corrections and voidings"), ("id", "body"), rows)


def closing(
    report: Report,
    kinds: Iterable[type[Record]],
    prefixes: tuple[str, ...],
    roles: Sequence[str],
    newer: Sequence[str],
    concerns: Callable[[AnyEntry], bool] = bool,
) -> None:
    """Whatever of `kinds` no section has shown, the audit trail, and the rules that begin with `prefixes`."""
    pdf, ledger = report.pdf, report.ledger
    rest: list[AnyEntry] = []
    for kind in (each for each in kinds if not (each.weather or each.internal)):
        current = queries.current_ids(report.repository.store, report.repository.mark, kind.kind)
        if not report.anchors.keys() >= set(current):
            rest += (each for each in ledger.all(kind) if each.id not in report.anchors and concerns(each))
    for title, is_drawing in ((_("Drawings"), True), (_("Other entries"), False)):
        if own := [each for each in rest if isinstance(each.record, Drawing) == is_drawing]:
            pdf.heading(1, title)
            entry_table(report, own)

    pdf.heading(1, _("Corrections and voidings"), "corrections")
    corrections(report, concerns)
    _embed_rest(report, concerns)
    if imports := (*ledger.all(Import), *ledger.all(PackEntry)[1:]):
        pdf.heading(2, _("Imported files and rule packs"))
        rows = (
            Row(
                (ledger.time(e.at), e.by, details(ledger, e), "\n".join(each.sha256[:16] for each in e.attachments[:1]))
            )
            for e in imports
        )
        pdf.table(((_("When"), 3), (_("By"), 3), (_("Details"), 9), ("SHA-256", 3.5)), rows)

    if mishaps := list(
        dict.fromkeys(
            [
                *ledger.all(Loss),
                *ledger.all(ClockCheck),
                *report.repository.decoded(queries.by_ids(report.repository.store, newer)),
            ]
        )
    ):
        pdf.heading(2, _("Losses, clock checks and newer entries"))
        entry_table(report, mishaps)

    pdf.heading(1, _("Signatures"), "signatures")
    signature_table(report, ledger.all(Signature))
    delivery = [each for each in ledger.filed(Signature, "delivery") if not uncovered(report.repository, each.record)]
    pdf.signature_lines(*roles, signers=[signer(report, each) for each in delivery])

    pdf.heading(1, _("Rules applied"), new_page=True)
    pdf.text(_(MARKS))
    common = ("instrument.", "ncr.", "entry.retest", *["survey."] * (ledger.ship.material == "frp"))
    rules = (rule for name, rule in ledger.pack.rules.items() if name.startswith((*prefixes, *common)))
    texts = (Row((each.title, " ".join(filter(None, (each.text, each.reading))), each.clause)) for each in rules)
    pdf.table(((_("Rule"), 3.5), (_("Requirement, and how it is read"), 11), (_("Clause"), 3.5)), texts)
    if limits := ledger.all(Limit):
        pdf.heading(2, _("The yard's own limits"))
        entry_table(report, limits)


def kinds_but(*others: type[Record]) -> list[type[Record]]:
    return [kind for kind in KINDS.values() if not issubclass(kind, (Limit, *others))]
