"""The sections that the coating technical file and the construction record share."""

from collections.abc import Callable, Iterable, Sequence

from fieldlog.i18n import _
from fieldlog.logbook.signing import coverage
from fieldlog.logbook.story import difference, is_completion, name_of
from fieldlog.records import KINDS, AnyEntry, Entry, Record, shown, summary
from fieldlog.records.general import Action, Attendance, Document, Instrument, Limit, Ncr, Person
from fieldlog.records.housekeeping import ClockCheck, Import, Loss, PackEntry, Signature, Void
from fieldlog.records.specs import short_id
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import details, entry_table, fields_of, findings_table
from fieldlog.reports.paper import Row
from fieldlog.reports.zone_log import sheet_facts
from fieldlog.rules import Requirement, State, Verdict
from fieldlog.rules.checklist import asked_in
from fieldlog.rules.explain import MARKS
from fieldlog.rules.judge import judge
from fieldlog.rules.pack import Item
from fieldlog.rules.requirements import requirement_of
from fieldlog.rules.signatures import key_fingerprint
from fieldlog.rules.survey import is_omission
from fieldlog.store import queries

_LISTED = 20  # of the entries that one voiding takes, such as an import's


def verdicts(dossier: Dossier, kinds: Iterable[type[Record]]) -> None:
    paper, status = dossier.paper, dossier.status
    paper.heading(1, _("Verdict summary"), new_page=True)
    paper.flag(status.headline)
    rows = []
    for kind in (each for each in kinds if not each.weather and not each.internal):
        counts = dossier.tallies[kind.kind]
        if total := counts.total() - counts["settled"]:
            rows.append(
                Row((_(kind.heading), str(total), *(str(counts[each] or "") for each in (*Verdict, "settled"))))
            )
    titles = (_("Entries"), *(each.label for each in Verdict), _("Settled since"))
    paper.table([(_("Kind"), 2.5), *((title, 1) for title in titles)], rows)
    paper.text(_("Each entry counts under its worst finding. Climate readings count through the work done under them."))

    paper.heading(2, _("Outstanding items"))
    columns = (("", 1.5), (_("Where"), 2.2), (_("What stands in the way"), 8.2), (_("Clause"), 3.4), (_("Entry"), 1.7))
    listed = (each for group in status.grouped().values() for each in group)
    rows = [Row((e.verdict, e.group, e.message, e.clause, (e.entry_id or "")[:10])) for e in listed]
    rows += (Row((Verdict.WARN, _("Recommended"), each.message, each.clause, "")) for each in status.advice)
    paper.table(columns, rows, _("Nothing is outstanding."))


def particulars(dossier: Dossier) -> None:
    dossier.paper.heading(1, _("Ship's particulars"))
    dossier.paper.facts(fields_of(dossier.ledger, dossier.ledger.ship_entry))
    findings_table(dossier, dossier.ledger.ship_entry)


def requirements(dossier: Dossier, listed: Iterable[Requirement]) -> None:
    omitted = {each.id for each in dossier.ledger.all(Attendance) if is_omission(each)}

    def state(each: Requirement) -> State | str:
        return _("Omitted") if each.state == State.MET and each.evidence and omitted >= {*each.evidence} else each.state

    rows = (
        Row((state(each), each.title, each.clause, ", ".join(map(short_id, each.evidence[:_LISTED])) or "—"))
        for each in listed
    )
    dossier.paper.table((("", 1.8), (_("Required"), 7), (_("Clause"), 3.3), (_("Evidence"), 3.5)), rows, empty="")


def checklist(dossier: Dossier, table: str, wanted: Callable[[Item], object] = bool) -> None:
    asked = (each for each in asked_in(dossier.ledger, table) if wanted(each.item) and each.subject.level == "ship")
    found = ((each.item, requirement_of(dossier.ledger, each)) for each in asked)
    requirements(dossier, (each for item, each in found if each.evidence or not item.traits.get("recommended")))


def documents(dossier: Dossier, wanted: Callable[[Item], object]) -> None:
    """The checklist of these documents, then each one that is filed, as pages."""
    ledger, items = dossier.ledger, dossier.ledger.pack.tables["document"]
    checklist(dossier, "document", wanted)
    for item in filter(wanted, items.values()):
        for entry in (each for each in ledger.all(Document) if each.record.category == item.id):
            dossier.paper.heading(2, entry.record.title)
            facts = [(_("Category"), f"{item.title} [{item.clause}]"), *fields_of(ledger, entry, ("category", "title"))]
            dossier.paper.facts([*facts, (_("Entry"), f"{entry.short}, {ledger.time(entry.at)}, {entry.by}")])
            findings_table(dossier, entry)


def people(dossier: Dossier) -> None:
    entry_table(dossier, (*dossier.ledger.all(Person), *dossier.ledger.all(Instrument)))


def attendance(dossier: Dossier, wanted: Callable[[Item], object] = bool) -> None:
    points = dossier.ledger.pack.tables["attendance"]
    checklist(dossier, "attendance", wanted)
    entry_table(
        dossier,
        (
            each
            for each in dossier.ledger.all(Attendance)
            if each.record.point in points and wanted(points[each.record.point])
        ),
    )


def nonconformities(dossier: Dossier, ncrs: Sequence[Entry[Ncr]], signer: str) -> None:
    """A report for each, with the fields of PSPC annex 2."""
    ledger, paper = dossier.ledger, dossier.paper
    if not ncrs:
        paper.text(_("None is recorded."))
    for entry in ncrs:
        ncr, cited = entry.record, ledger.current(entry.record.entry)
        where = {**(cited.fields if cited else {}), **entry.fields}
        paper.heading(3, name_of(entry), new_page=entry != ncrs[0])
        facts = sheet_facts(dossier, name_of(entry), where.get("space"), where.get("block") or where.get("part"))
        paper.facts(
            [*facts, (_("Job number"), where.get("job", "—")), (_("Date"), ledger.time(ncr.at)), (_("By"), ncr.by)]
        )
        reference = shown(ncr, "entry", ledger.zone) or "—"
        if cited:
            reference += f": {_(cited.record.heading)} {summary(cited.record, ledger.zone)} ({ledger.time(cited.at)})"
        said = [(_("Description of findings"), ncr.description), (_("Reference in the daily log"), reference)]
        said += [(ncr.label("requirement"), shown(ncr, "requirement", ledger.zone))] if ncr.requirement else []
        paper.facts([*said, *([(_("Note"), ncr.note)] if ncr.note else [])], across=1)
        findings_table(dossier, entry)
        paper.caption(_("Action taken"))
        entry_table(dossier, ledger.filed(Action, entry.origin), ("ncr",))
        paper.signature_lines(signer)


def signatures(dossier: Dossier, entries: Iterable[Entry[Signature]]) -> None:
    ledger, rows = dossier.ledger, []
    for entry in entries:
        record = entry.record
        ids = ", ".join(each[:10] for each in record.covers[:_LISTED]) + ", …" * (len(record.covers) > _LISTED)
        covers = _("The whole logbook, up to {ids}.") if record.scope == "delivery" else _("Entries: {ids}.")
        under: list[tuple[Verdict | None, str]] = [(None, covers.format(ids=ids))]
        under += ((each.verdict, each.message) for each in judge(ledger, entry))
        under += ((verdict, text) for verdict, text, _other in coverage(dossier.shelf, record))
        cells = (
            shown(record, "scope", ledger.zone),
            record.meaning,
            key_fingerprint(record.public_key) if record.public_key else "—",
        )
        rows.append(Row((f"{ledger.time(entry.at)}\n{entry.by}", *cells), under))
    columns = ((_("When, and by whom"), 3), (_("What is signed"), 2.5), (_("Meaning"), 7), (_("Key fingerprint"), 5))
    dossier.paper.table(columns, rows, _("No digital signature is recorded."))


def corrections(dossier: Dossier, concerns: Callable[[AnyEntry], object] = bool) -> None:
    """Every correction and voiding, with what stood before. A completion changed nothing, and is left out."""
    shelf, ledger, rows = dossier.shelf, dossier.ledger, []
    for entry in sorted(shelf.decoded(queries.amendments(shelf.store, shelf.mark)), key=lambda each: each.recorded):
        earlier = shelf.decoded(queries.by_ids(shelf.store, entry.amends[:_LISTED]))
        if not concerns(entry) and not any(map(concerns, earlier)):
            continue
        if len(earlier) == 1 and is_completion(earlier[0], entry):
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
    dossier.paper.table(columns, rows)


def closing(dossier: Dossier, kinds: Iterable[type[Record]], prefixes: tuple[str, ...], roles: Sequence[str]) -> None:
    """Whatever of `kinds` no section has shown, the audit trail, and the rules that begin with `prefixes`."""
    paper, ledger = dossier.paper, dossier.ledger
    rest: list[AnyEntry] = []
    for kind in (each for each in kinds if not (each.weather or each.internal)):
        current = queries.current_ids(dossier.shelf.store, dossier.shelf.mark, kind.kind)
        if not dossier.printed.issuperset(current):
            rest += (each for each in ledger.all(kind) if each.id not in dossier.printed)
    if rest:
        paper.heading(1, _("Other entries"))
        entry_table(dossier, rest)

    paper.heading(1, _("Corrections and voidings"), "corrections")
    corrections(dossier)
    if imports := (*ledger.all(Import), *ledger.all(PackEntry)[1:]):
        paper.heading(2, _("Imported files and rule packs"))
        rows = (
            Row(
                (ledger.time(e.at), e.by, details(ledger, e), "\n".join(each.sha256[:16] for each in e.attachments[:1]))
            )
            for e in imports
        )
        paper.table(((_("When"), 3), (_("By"), 3), (_("Details"), 9), ("SHA-256", 3.5)), rows)

    if mishaps := list(
        dict.fromkeys([*ledger.all(Loss), *ledger.all(ClockCheck), *dossier.screening.newer(dossier.shelf)])
    ):
        paper.heading(2, _("Losses, clock checks and newer entries"))
        entry_table(dossier, mishaps)

    paper.heading(1, _("Signatures"), "signatures")
    signatures(dossier, ledger.all(Signature))
    paper.signature_lines(*roles)

    paper.heading(1, _("Rules applied"), new_page=True)
    paper.text(_(MARKS))
    common = ("instrument.", "survey.", "ncr.", "entry.retest")
    rules = (rule for name, rule in ledger.pack.rules.items() if name.startswith((*prefixes, *common)))
    texts = (Row((each.title, " ".join(filter(None, (each.text, each.reading))), each.clause)) for each in rules)
    paper.table(((_("Rule"), 3.5), (_("Requirement, and how it is read"), 11), (_("Clause"), 3.5)), texts)
    if limits := ledger.all(Limit):
        paper.heading(2, _("The yard's own limits"))
        entry_table(dossier, limits)


def kinds_but(*others: type[Record]) -> list[type[Record]]:
    return [kind for kind in KINDS.values() if not issubclass(kind, (Limit, *others))]
