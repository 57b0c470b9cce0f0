"""The attendance points: what is planned, attended and outstanding."""

from collections.abc import Iterable
from functools import partial

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.records.general import Attendance
from fieldlog.tui.flows.exporting import export
from fieldlog.tui.listing import entry_row
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Row, heading


class Survey(Page[None]):
    def commands(self) -> Iterable[Command]:
        yield Command("p", _("Plan"), partial(self._form, result="planned", at=""))
        yield Command("a", _("Record result"), self._form)
        yield Command("r", _("Attendance request"), partial(export, self.host, "attendance-request"))

    def _form(self, **fields: str) -> None:
        self.host.open_form(Attendance.kind, fields)

    def load(self) -> None:
        view, self.title_text = self.logbook.view(), _("Survey attendance")
        entries = view.all(Attendance)
        groups = {
            _("Planned"): [entry_row(self, view, each) for each in view.due.awaited()],
            _("Outstanding"): [
                Row(Text(f"+ {item.title} [{item.clause}]"), partial(self._form, point=item.id, at=""))
                for item in view.due.unplanned_points()
            ],
            _("Attended"): [entry_row(self, view, e) for e in reversed(entries) if e.record.result != "planned"],
        }
        rows: list[Row] = []
        for title, group in groups.items():
            rows += (heading(f"{title} ({len(group)})", first=not rows), *group)
        self.rows.show(rows)
