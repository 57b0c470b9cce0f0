"""All entries, the newest first, a page at a time."""

from collections.abc import Iterable
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Input

from fieldlog.i18n import _
from fieldlog.logbook.listing import search
from fieldlog.records import KINDS
from fieldlog.tui.dialogs import Narrowing, Pick
from fieldlog.tui.page import Act
from fieldlog.tui.screens.entry import entry_row
from fieldlog.tui.widgets import Line, Row, Rows

PAGE = 30


class Browse(Narrowing[None]):
    def __init__(self) -> None:
        super().__init__()
        self._kind, self._offset, self._superseded = "", 0, False
        self._asked: object = None

    def body(self) -> ComposeResult:
        yield Line(placeholder=_("Type words to find"))
        yield Rows()

    def acts(self) -> Iterable[Act]:
        yield Act("f2", _("Kind"), self._pick_kind)
        yield Act("f3", _("Current only") if self._superseded else _("With superseded"), self._toggle)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._offset = 0

    def load(self) -> None:
        shelf, ledger, kinds = self.desk.shelf(), self.desk.ledger(), [self._kind] if self._kind else []
        self.title_text = _(KINDS[self._kind].heading) if self._kind else _("Entries")
        found = search(shelf, kinds, self.typed, superseded=self._superseded, limit=PAGE + 1, offset=self._offset)
        rows = [
            entry_row(self, ledger, each, stands=not self._superseded or shelf.stands(each)) for each in found[:PAGE]
        ]
        if self._offset:
            rows.insert(0, Row(Text(f"↑ {_('Newer')}"), partial(self._turn, -PAGE)))
        if len(found) > PAGE:
            rows.append(Row(Text(f"↓ {_('Older')}"), partial(self._turn, PAGE)))
        asked = self._kind, self.typed, self._offset
        self.rows.show(rows or [Row(Text(_("No entries.")))], keep_place=asked == self._asked)
        self._asked = asked

    def _turn(self, by: int) -> None:
        self._offset += by
        self.load()

    def _toggle(self) -> None:
        self._superseded = not self._superseded
        self.reload()

    async def _pick_kind(self) -> None:
        kinds = [(_("All kinds"), ""), *((_(each.heading), name) for name, each in KINDS.items())]
        if (kind := await self.host.ask(Pick(_("Kind"), kinds))) is not None:
            self._kind, self._offset = kind, 0
            self.reload()
