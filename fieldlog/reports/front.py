"""The first page: ready or not, and the ship at a glance."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import qrcode

from fieldlog import __version__
from fieldlog.i18n import _
from fieldlog.logbook.exchange.verifying import verify
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.reading.screening import Screening
from fieldlog.logbook.writing.appending import now
from fieldlog.records import shown
from fieldlog.reports.pdf_builder import Cell, Pages, Row, Signed
from fieldlog.reports.report import Report
from fieldlog.reports.typesetting import printed
from fieldlog.rules import Blocker, Status, Verdict
from fieldlog.rules.board import DUE, WORST_FIRST, worst_cell
from fieldlog.rules.status import Part

_FACTS = ("hull", "name", "imo", "yard", "owner", "ship_type", "material")


class Glance(NamedTuple):
    """A row of the ship at a glance."""

    name: str
    anchor: str
    cells: Mapping[str, Sequence[str]]  # by stage, the state of each zone that it stands for


class Audit(NamedTuple):
    """What is wrong with the record itself, found afresh."""

    part: Part
    newer: list[str]  # the entries that a newer release wrote


def audit(repository: Repository) -> Audit:
    screening = Screening()
    damage = (
        Blocker(None, each, _("Damage to the logbook"), verdict=Verdict.FAIL)
        for each in verify(repository.store).problems
    )
    return Audit(
        Part([*damage, *screening.blockers(repository, now())]), [each.id for each in screening.newer(repository)]
    )


def title_page(report: Report, title: str, subtitle: str, status: Status) -> None:
    ledger, ship, pdf = report.ledger, report.ledger.ship, report.pdf
    facts = [(ship.label(name), text) for name in _FACTS if (text := shown(ship, name, ledger.zone))]
    facts += [
        (_("Compiled"), f"{ledger.time(report.made)} ({ship.timezone})"),
        (_("Made with"), f"fieldlog {__version__}. {_('Rule pack {version}.', version=ledger.pack.version)}"),
    ]
    qrcode.make(f"fieldlog {report.fingerprint}"[:2000], border=0).save(code := pdf.new_file(".png"))
    pdf.add("title", 6, title=printed(title), text=printed(subtitle), file=code.name)
    pdf.facts(facts)
    pdf.add("flag", text=printed(status.headline), size=13)
    if status.notice:
        pdf.flag(status.notice)
    said = _(
        "fieldlog is not approved by any classification society or administration. "
        "Its verdicts support the inspector's and the surveyor's judgement, and do not replace it."
    )
    pdf.text(" ".join(filter(None, (ship.note, said))))


def _state(cells: Sequence[str]) -> Cell:
    if not (counts := Counter(filter(None, cells))):
        return ""
    state = worst_cell(counts)
    share = f"{counts[state]}/{counts.total()}" if counts[state] < counts.total() or state in WORST_FIRST[:2] else ""
    share = share if counts.total() > 1 else ""
    warned = f" {Verdict.WARN.sign}" * (Verdict.WARN.value in counts)
    return f"{_('due')} {share}".strip() + warned if state == DUE else Signed(Verdict(state), share)


def at_a_glance(report: Report, what: str, stages: Mapping[str, str], rows: Iterable[Glance]) -> None:
    pdf = report.pdf
    pdf.heading(1, _("At a glance"))
    columns = [(what, 2.6), *((title, 1) for title in stages.values()), (_("Page"), 1.5)]
    drawn = (Row((e.name, *(_state(e.cells.get(stage, ())) for stage in stages), Pages([e.anchor]))) for e in rows)
    pdf.table(columns, drawn, size=7)
    signs = "   ".join(f"{e.label} / {_('ACCEPTED')}" if e == Verdict.WARN else e.label for e in Verdict)
    pdf.text(
        f"{signs}. {_('Due: not begun. 2/5: so many of its zones, joints and repairs are in that state.')}"
        if what == _("Space")
        else signs
    )


def contents(report: Report) -> None:
    report.pdf.add("contents", 30, text=_("Contents"))
    report.pdf.text(_("To check a logbook against this file, run: fieldlog verify LOGBOOK --report FILE."))
    report.pdf.text(_("Embedded in this file: the original documents, and every entry and reading in tables."))
