"""What blocks delivery in one space or group. Each line opens its entry, or the form that would supply it."""

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.logbook.views import Verdict
from fieldlog.tui.listing import blocker_row
from fieldlog.tui.page import Page
from fieldlog.tui.widgets import Row

_PAGE = 40


class Blockers(Page[None]):
    def __init__(self, group: str | Verdict) -> None:
        """FAIL stands for all failures, and WARN for what is only recommended."""
        super().__init__()
        self._group, self._shown = group, _PAGE
        self.title_text = _("Failed") if group is Verdict.FAIL else _("Recommended") if group is Verdict.WARN else group

    async def load(self) -> None:
        status = await self.host.with_status(lambda logbook: logbook.status())
        blockers = status.advice if self._group is Verdict.WARN else status.grouped().get(self._group, [])
        if self._group is Verdict.FAIL:
            blockers = [each for each in status.blockers if each.verdict == Verdict.FAIL]
        rows = [blocker_row(self, each) for each in blockers[: self._shown]]
        if len(blockers) > self._shown:
            rows.append(Row(Text(_("… and {count} more", count=len(blockers) - self._shown)), self._more))
        self.rows.show(rows or [Row(Text(_("Nothing blocks delivery here.")))])

    def _more(self) -> None:
        self._shown += _PAGE
        self.reload()
