"""Each requirement, with its clause, its state and the page of its evidence."""

from collections.abc import Iterable, Sequence

from fieldlog.i18n import _
from fieldlog.records.general import Attendance
from fieldlog.reports.pdf_builder import Pages, Row, Signed
from fieldlog.reports.report import Report
from fieldlog.rules import Requirement, State, Verdict
from fieldlog.rules.board import worst_cell
from fieldlog.rules.survey import is_omission

_ZONES = 120  # of more, those of a space that met everything share a row, and the work records give their pages


def _listed(report: Report, requirements: Iterable[Requirement]) -> None:
    points = report.ledger.pack.tables["attendance"]
    omitted = {each.id for each in report.ledger.all(Attendance) if is_omission(each)}

    def row(each: Requirement) -> Row:
        is_omitted = each.state == State.MET and each.evidence and omitted >= {*each.evidence}
        title = each.title if each.level in ("ship", "part") else f"{each.subject}: {each.title}"
        title = (
            f"{_(Attendance.heading)}: {title}" if each.id in points and each.title == points[each.id].title else title
        )
        return Row((_("Omitted") if is_omitted else each.state, title, each.clause, report.pages_of(each.evidence)))

    columns = (("", 1.8), (_("Required"), 9), (_("Clause"), 4), (_("Evidence, page"), 2.4))
    report.pdf.table(columns, map(row, requirements), empty="", size=7)


def _of_zones(report: Report, requirements: Sequence[Requirement]) -> None:
    """Every zone owes the same, so each requirement is stated once, and has a column."""
    pdf, items = report.pdf, report.ledger.pack.listed("requirement")
    asked = [name for name in items if name in {each.id for each in requirements}]
    pdf.heading(2, _("Zones, joints and repairs"))
    key = (Row((str(n), items[name].title, items[name].clause)) for n, name in enumerate(asked, 1))
    pdf.table(((_("No."), 0.8), (_("Required"), 10), (_("Clause"), 6)), key, size=7)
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
        return Row((own[0].subject, *cells, report.pages_of(entry_id for e in own for entry_id in e.evidence)))

    columns = [(_("Zone"), 6), *((str(n), 0.8) for n in range(1, len(asked) + 1)), (_("Evidence, page"), 4)]
    pdf.table(columns, (row(*each) for each in subjects.items()), size=7)
    pdf.text("   ".join(each.label for each in State))


def proof(report: Report, requirements: Sequence[Requirement]) -> None:
    pdf = report.pdf
    pdf.heading(1, _("The proof"), new_page=True)
    pdf.heading(2, _("Ship"))
    _listed(report, (each for each in requirements if each.level in ("ship", "space")))
    if zones := [each for each in requirements if each.level in ("zone", "patch")]:
        _of_zones(report, zones)
    for part in dict.fromkeys(each.subject for each in requirements if each.level == "part"):
        pdf.heading(2, part)
        _listed(report, (each for each in requirements if (each.level, each.subject) == ("part", part)))
