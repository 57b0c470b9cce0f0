"""A request for the surveyor's attendance: what is planned, and what has yet to be."""

from pathlib import Path

from fieldlog.i18n import _
from fieldlog.records import shown
from fieldlog.reports import TITLES, Request
from fieldlog.reports.pdf_builder import Row
from fieldlog.reports.report import Report
from fieldlog.rules.checklist import unplanned_points
from fieldlog.rules.survey import awaited


def write(report: Report, wanted: Request, out: Path) -> list[Path]:
    ledger, pdf, ship = report.ledger, report.pdf, report.ledger.ship
    title, points = _(TITLES["attendance-request"]), ledger.pack.tables["attendance"]
    pdf.heading(1, title)
    facts = [(ship.label(name), shown(ship, name, ledger.zone) or "—") for name in ("hull", "name", "yard", "material")]
    pdf.facts([*facts, (_("Date"), str(ledger.day(report.made))), (ship.label("timezone"), ship.timezone)])
    pdf.heading(2, _("Attendance is requested for"))
    rows = []
    for each in awaited(ledger):
        visit, point = each.record, points[each.record.point]
        what = ", ".join(filter(None, (visit.space, visit.part, visit.label("remote") * visit.remote, visit.note)))
        rows.append(Row((ledger.time(each.at), point.title, what, point.clause, visit.surveyor)))
    columns = ((_("When"), 3), (_("Attendance point"), 5), (_("Details"), 5), (_("Clause"), 3), (_("Surveyor"), 3))
    pdf.table(columns, rows, _("No attendance is planned."))
    pdf.heading(2, _("Still to be arranged"))
    rows = [Row((item.title, item.clause, "")) for item in unplanned_points(ledger)]
    pdf.table(((_("Attendance point"), 8), (_("Clause"), 4), (_("Date"), 4)), rows, _("Nothing is outstanding."))
    pdf.signature_lines(_("For the yard"), _("Surveyor"))
    return report.write(title, out)
