"""What blocks delivery in one space or group. Each line opens its entry, or the form that would supply it."""

from functools import partial

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.rules import Blocker
from fieldlog.tui.look import badge, columns
from fieldlog.tui.page import Page
from fieldlog.tui.screens.board import open_due
from fieldlog.tui.widgets import Row

_PAGE = 40


def blocker_row(page: Page[None], blocker: Blocker) -> Row:
    text = columns([(badge(blocker.verdict), Text.assemble(blocker.message, (f" [{blocker.clause}]", "italic")))])
    if entry_id := blocker.entry_id or blocker.about:
        return Row(text, partial(page.host.open_entry, entry_id))
    return Row(text, partial(open_due, page.host, blocker.kind, blocker.fields))


class Blockers(Page[None]):
    def __init__(self, group: str | None) -> None:
        """None stands for what is only recommended."""
        super().__init__()
        self._group, self._shown, self.title_text = group, _PAGE, group or _("Recommended")

    async def load(self) -> None:
        status = await self.host.weigh(lambda desk: desk.status())
        blockers = status.advice if self._group is None else status.grouped().get(self._group, [])
        rows = [blocker_row(self, each) for each in blockers[: self._shown]]
        if len(blockers) > self._shown:
            rows.append(Row(Text(_("… and {count} more", count=len(blockers) - self._shown)), self._more))
        self.rows.show(rows or [Row(Text(_("Nothing blocks delivery here.")))])

    def _more(self) -> None:
        self._shown += _PAGE
        self.reload()
