"""The pages that decide: ready or not, the ship at a glance, the exceptions, and the proof."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import qrcode

from fieldlog import __version__
from fieldlog.i18n import _
from fieldlog.logbook.overlay import Overlay
from fieldlog.logbook.screening import Screening
from fieldlog.logbook.shelf import Shelf
from fieldlog.logbook.story import difference, is_completion
from fieldlog.logbook.verifying import verify
from fieldlog.logbook.writing import now
from fieldlog.records import AnyEntry, shown, summary
from fieldlog.records.general import Attendance, Confirmation, Limit, Ncr
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.paper import Cell, Pages, Row, Signed
from fieldlog.reports.typesetting import printed
from fieldlog.rules import Blocker, Requirement, State, Status, Verdict
from fieldlog.rules.board import DUE, WORST_FIRST, worst_cell
from fieldlog.rules.findings import worst
from fieldlog.rules.judge import blocking, judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.nonconformity import closing_actions
from fieldlog.rules.status import Part
from fieldlog.rules.survey import is_omission
from fieldlog.store import queries

_FACTS = ("hull", "name", "imo", "yard", "owner", "ship_type", "material")
_JUDGED = 200  # of the entries that one voiding takes, such as an import's
_ZONES = 120  # of more, those of a space that met everything share a row, and the work records give their pages
_MISSING = 4  # sentences for one subject; `status` has the rest


class Glance(NamedTuple):
    """A row of the ship at a glance."""

    name: str
    anchor: str
    cells: Mapping[str, Sequence[str]]  # by stage, the state of each zone that it stands for


class Audit(NamedTuple):
    """What is wrong with the record itself, found afresh."""

    part: Part
    newer: list[str]  # the entries that a newer release wrote


def audit(shelf: Shelf) -> Audit:
    screening = Screening()
    damage = (
        Blocker(None, each, _("Damage to the logbook"), verdict=Verdict.FAIL) for each in verify(shelf.store).problems
    )
    return Audit(Part([*damage, *screening.blockers(shelf, now())]), [each.id for each in screening.newer(shelf)])


def title_page(dossier: Dossier, title: str, subtitle: str, status: Status) -> None:
    ledger, ship, paper = dossier.ledger, dossier.ledger.ship, dossier.paper
    facts = [(ship.label(name), text) for name in _FACTS if (text := shown(ship, name, ledger.zone))]
    facts += [
        (_("Compiled"), f"{ledger.time(dossier.made)} ({ship.timezone})"),
        (_("Made with"), f"fieldlog {__version__}. {_('Rule pack {version}.', version=ledger.pack.version)}"),
    ]
    qrcode.make(f"fieldlog {dossier.fingerprint}"[:2000], border=0).save(code := paper.new_file(".png"))
    paper.add("title", 6, title=printed(title), text=printed(subtitle), file=code.name)
    paper.facts(facts)
    paper.add("flag", text=printed(status.headline), size=13)
    if status.notice:
        paper.flag(status.notice)
    said = _(
        "fieldlog is not approved by any classification society or administration. "
        "Its verdicts support the inspector's and the surveyor's judgement, and do not replace it."
    )
    paper.text(" ".join(filter(None, (ship.note, said))))


def _state(cells: Sequence[str]) -> Cell:
    if not (counts := Counter(filter(None, cells))):
        return ""
    state = worst_cell(counts)
    share = f"{counts[state]}/{counts.total()}" if counts[state] < counts.total() or state in WORST_FIRST[:2] else ""
    share = share if counts.total() > 1 else ""
    return f"{_('due')} {share}".strip() if state == DUE else Signed(Verdict(state), share)


def at_a_glance(dossier: Dossier, what: str, stages: Mapping[str, str], rows: Iterable[Glance]) -> None:
    paper = dossier.paper
    paper.heading(1, _("At a glance"))
    columns = [(what, 2.6), *((title, 1) for title in stages.values()), (_("Page"), 1.5)]
    drawn = (Row((e.name, *(_state(e.cells.get(stage, ())) for stage in stages), Pages([e.anchor]))) for e in rows)
    paper.table(columns, drawn, size=7)
    signs = "   ".join(each.label for each in Verdict)
    paper.text(
        f"{signs}. {_('2/5: so many of its zones, joints and repairs are in that state.')}"
        if what == _("Space")
        else signs
    )


def _outstanding(dossier: Dossier, blockers: Sequence[Blocker]) -> Iterator[Row]:
    """Each failure and each open entry; then what is missing, a row for each subject."""
    faults = [each for each in blockers if each.entry_id or each.verdict == Verdict.FAIL]
    for each in sorted(faults, key=lambda each: each.verdict != Verdict.FAIL):
        yield Row((each.verdict, each.message, each.clause, dossier.pages_of([each.entry_id or ""])))
    missing: dict[str, list[tuple[str, str]]] = {}
    for each in (each for each in blockers if not each.entry_id and each.verdict != Verdict.FAIL):
        subject, _colon, text = each.message.partition(": ")
        is_its_own = subject.startswith(each.group) and text
        missing.setdefault(subject if is_its_own else each.group, []).append(
            (text if is_its_own else each.message, each.clause)
        )
    for subject, owed in missing.items():
        most = _MISSING if len(missing) > 1 and " / " in subject else len(owed)
        more = [_("… and {count} more", count=len(owed) - most)] * (len(owed) > most)
        clauses = "; ".join(dict.fromkeys(one for _text, clause in owed[:most] for one in clause.split("; ")))
        yield Row(
            (State.MISSING, f"{subject}: {' '.join([*(text for text, _clause in owed[:most]), *more])}", clauses, "")
        )


def _named(ledger: Ledger, entry: AnyEntry) -> str:
    return f"{_(entry.record.heading)} {summary(entry.record, ledger.zone)} ({ledger.time(entry.at)})"


def _departures(dossier: Dossier, concerns: Callable[[AnyEntry], bool]) -> Iterator[Row]:
    ledger = dossier.ledger

    def row(word: str, text: str, clause: str, entry: AnyEntry) -> Row:
        return Row((Signed(Verdict.WARN, word), text, clause, dossier.pages_of([entry.id])))

    for ncr in filter(concerns, ledger.all(Ncr)):
        if actions := closing_actions(ledger, ncr):
            cited = ledger.current(ncr.record.entry)
            missed = blocking(ledger, cited) if cited else []
            said = [
                f"{summary(ncr.record, ledger.zone)}",
                *(each.message for each in missed),
                f"→ {actions[-1].record.description}",
            ]
            asked = ledger.pack.listed("requirement").get(ncr.record.requirement or "")
            clauses = dict.fromkeys([*(each.clause for each in missed), *([asked.clause] if asked else [])])
            yield row(_("Accepted") if clauses else _("Closed"), " ".join(said), "; ".join(clauses), ncr)
    for entry in (*ledger.all(Attendance), *ledger.all(Confirmation)):
        if entry.fields["result"] in ("omitted", "waived", "remarks", "not-applicable") and concerns(entry):
            clause = "; ".join(each.clause for each in judge(ledger, entry)[:1])
            text = " ".join(filter(None, (_named(ledger, entry), entry.record.note)))
            yield row(shown(entry.record, "result", ledger.zone), text, clause, entry)
    for limit in ledger.all(Limit):
        own, base = (pack.rules.get(limit.record.rule) for pack in (ledger.pack, dossier.shelf.base_pack))
        if own and base and (was := base.figures.get(limit.record.name)):
            yield row(_("Yard limit"), f"{own.title}: {was} → {limit.record.value}. {own.text}", own.clause, limit)


def _withdrawn(dossier: Dossier, concerns: Callable[[AnyEntry], bool]) -> Iterator[Row]:
    """What was corrected or voided, and would fail if it still stood."""
    shelf = dossier.shelf
    for entry in sorted(shelf.decoded(queries.amendments(shelf.store, shelf.mark)), key=lambda each: each.recorded):
        earlier = (
            each for each in shelf.readable(queries.by_ids(shelf.store, entry.amends[:_JUDGED])) if concerns(each)
        )
        for old in (each for each in earlier if not each.record.internal and not is_completion(each, entry)):
            finding = worst(judge(ledger := Ledger(Overlay(shelf, [old])), old))
            if finding and (
                finding.verdict == Verdict.FAIL or (isinstance(old.record, Ncr) and entry.kind != old.kind)
            ):
                who = f"{entry.writer}, {ledger.time(entry.recorded)}"
                change = f"→ {difference(old, entry, ledger.zone)} “{entry.reason}” ({who})"
                word = _("Corrected") if entry.kind == old.kind else _("Voided")
                said = f"{_named(ledger, old)}: {finding.message} {change}"
                yield Row((Signed(Verdict.WARN, word), said, finding.clause, Pages(["corrections"])))
                break


def exceptions(dossier: Dossier, status: Status, concerns: Callable[[AnyEntry], bool] = bool) -> None:
    paper = dossier.paper
    columns = (("", 2), (_("What"), 11.5), (_("Clause"), 3.2), (_("Page"), 1.5))
    advice = [Row((Signed(Verdict.WARN, _("Recommended")), e.message, e.clause, "")) for e in status.advice]
    paper.heading(1, _("Exceptions"))
    paper.caption(_("Outstanding items"))
    paper.table(columns, [*_outstanding(dossier, status.blockers), *advice], _("Nothing is outstanding."), size=7)
    paper.caption(_("Accepted through a nonconformity, omitted, waived, or changed by the yard"))
    paper.table(columns, _departures(dossier, concerns), size=7)
    paper.caption(_("Corrected or voided after it had failed"))
    paper.table(columns, _withdrawn(dossier, concerns), size=7)


def contents(dossier: Dossier) -> None:
    dossier.paper.add("contents", 30, text=_("Contents"))
    dossier.paper.text(_("To check a logbook against this file, run: fieldlog verify LOGBOOK --report FILE."))
    dossier.paper.text(_("Embedded in this file: the original documents, and every entry and reading in tables."))


def _listed(dossier: Dossier, requirements: Iterable[Requirement]) -> None:
    omitted = {each.id for each in dossier.ledger.all(Attendance) if is_omission(each)}

    def row(each: Requirement) -> Row:
        is_omitted = each.state == State.MET and each.evidence and omitted >= {*each.evidence}
        title = each.title if each.level in ("ship", "part") else f"{each.subject}: {each.title}"
        return Row((_("Omitted") if is_omitted else each.state, title, each.clause, dossier.pages_of(each.evidence)))

    columns = (("", 1.8), (_("Required"), 9), (_("Clause"), 4), (_("Evidence, page"), 2.4))
    dossier.paper.table(columns, map(row, requirements), empty="", size=7)


def _of_zones(dossier: Dossier, requirements: Sequence[Requirement]) -> None:
    """Every zone owes the same, so each requirement is stated once, and has a column."""
    paper, items = dossier.paper, dossier.ledger.pack.listed("requirement")
    asked = [name for name in items if name in {each.id for each in requirements}]
    paper.heading(2, _("Zones, joints and repairs"))
    key = (Row((str(n), items[name].title, items[name].clause)) for n, name in enumerate(asked, 1))
    paper.table(((_("No."), 0.8), (_("Required"), 10), (_("Clause"), 6)), key, size=7)
    unmet = {each.subject for each in requirements if each.state != State.MET}
    is_long = len({each.subject for each in requirements}) > _ZONES
    subjects: dict[str, list[Requirement]] = {}
    for each in requirements:
        name = each.subject
        if is_long and name not in unmet:
            name = _("{space}: all that met everything", space=name.partition(" / ")[0])
        subjects.setdefault(name, []).append(each)

    def row(subject: str, own: list[Requirement]) -> Row:
        states = (worst_cell(each.state.verdict for each in own if each.id == name) for name in asked)
        cells = [each and Signed(Verdict(each)) for each in states]
        if (count := len({each.subject for each in own})) > 1:
            return Row((f"{subject} ({count})", *cells, Pages(["work-records"])))
        return Row((own[0].subject, *cells, dossier.pages_of(entry_id for e in own for entry_id in e.evidence)))

    columns = [(_("Zone"), 6), *((str(n), 0.8) for n in range(1, len(asked) + 1)), (_("Evidence, page"), 4)]
    paper.table(columns, (row(*each) for each in subjects.items()), size=7)
    paper.text("   ".join(each.label for each in State))


def proof(dossier: Dossier, requirements: Sequence[Requirement]) -> None:
    paper = dossier.paper
    paper.heading(1, _("The proof"), new_page=True)
    paper.heading(2, _("Ship"))
    _listed(dossier, (each for each in requirements if each.level in ("ship", "space")))
    if zones := [each for each in requirements if each.level in ("zone", "patch")]:
        _of_zones(dossier, zones)
    for part in dict.fromkeys(each.subject for each in requirements if each.level == "part"):
        paper.heading(2, part)
        _listed(dossier, (each for each in requirements if (each.level, each.subject) == ("part", part)))
