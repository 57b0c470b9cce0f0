"""The reports that this ship has."""

from functools import partial

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.reports import TITLES
from fieldlog.tui.flows.exporting import export
from fieldlog.tui.page import Page
from fieldlog.tui.widgets import Row


class Reports(Page[None]):
    def load(self) -> None:
        self.title_text, steel = _("Export"), self.logbook.view().ship.material == "steel"
        reports = (name for name in TITLES if steel or name != "ctf")
        self.rows.show(Row(Text(_(TITLES[name])), partial(export, self.host, name)) for name in reports)
