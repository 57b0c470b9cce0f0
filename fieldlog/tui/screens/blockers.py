"""What blocks delivery in one space or group. Each line opens its entry, or the form that would supply it."""

from functools import partial
from inspect import iscoroutine
from typing import TYPE_CHECKING

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.records.general import Ncr
from fieldlog.records.laminating import Layup
from fieldlog.records.specs import short_id
from fieldlog.rules import Blocker
from fieldlog.tui.dialogs import Pick, Tell
from fieldlog.tui.look import badge, cited, columns
from fieldlog.tui.page import Page
from fieldlog.tui.widgets import Deed, Row

if TYPE_CHECKING:
    from fieldlog.tui.app import FieldlogApp

_PAGE = 40


def blocker_row(page: Page[None], blocker: Blocker) -> Row:
    text = columns([(badge(blocker.verdict), cited(blocker.message, blocker.clause))])
    return Row(text, partial(mend, page.host, blocker))


async def mend(host: "FieldlogApp", blocker: Blocker) -> None:
    """Open what would put it right."""
    entry_id = blocker.entry_id or blocker.about
    supply = partial(host.open_entry, entry_id) if entry_id else partial(host.open_form, blocker.kind, blocker.fields)
    if not entry_id and not blocker.kind:
        host.push_screen(Tell(blocker.group, blocker.message))
    elif not blocker.requirement:
        supply()
    else:
        fields = {name: text for name, text in blocker.fields.items() if name in ("space", "block", "part")}
        fields |= {"description": blocker.message, "requirement": blocker.requirement}
        fields |= {"entry": short_id(entry_id)} if entry_id else {}
        ways: dict[str, Deed] = {
            _("Put it in the logbook"): supply,
            _("It can no longer be had: raise a nonconformity"): partial(host.open_form, Ncr.kind, fields),
        }
        if blocker.kind == Layup.kind and "part" in fields:
            ways = {_("Start it now, bucket by bucket"): partial(host.start_layup, fields["part"])} | ways
        way = await host.ask(Pick(blocker.group, ways.items(), note=blocker.message))
        if way and iscoroutine(result := way()):
            await result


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
