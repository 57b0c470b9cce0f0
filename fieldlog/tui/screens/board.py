"""The tank board: zones against the stages of their coat."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.coordinate import Coordinate
from textual.widgets import DataTable, Static

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records.coating import Space, System, zone_name
from fieldlog.records.names import key
from fieldlog.rules import Verdict
from fieldlog.rules.coating import board
from fieldlog.rules.coating.scope import is_held
from fieldlog.rules.coating.stage_names import stage_order, stage_title
from fieldlog.rules.coating.zones import Stage, Zone, stages, zones_of
from fieldlog.rules.ledger import Ledger
from fieldlog.tui.look import STYLES
from fieldlog.tui.page import Act, Page
from fieldlog.tui.screens.entry import entry_row
from fieldlog.tui.widgets import Row, heading

if TYPE_CHECKING:
    from fieldlog.tui.app import FieldlogApp

_FLAT = 40  # with more zones than this, the board opens on the spaces
_WORST_FIRST = ("fail", "open", board.DUE, "warn", "pass", "")


def _cell(state: str) -> Text:
    if state in ("", board.DUE):
        return Text(f"・{_('due')}" if state else "")
    return Text(Verdict(state).label, STYLES[Verdict(state)])


class Cells(DataTable[Text]):
    def on_click(self, event: events.Click) -> None:
        """One tap opens a cell, where the table itself wants two."""
        row, column = event.style.meta.get("row", -1), event.style.meta.get("column", -1)
        if row >= 0 and column >= 0:
            event.prevent_default()
            self.cursor_coordinate = Coordinate(row, column)
            self.action_select_cursor()


class Board(Page[None]):
    def __init__(self, space: str | None = None) -> None:
        super().__init__()
        self._space, self.title_text = space, space or _("Tank board")
        self._rows: list[board.Row] = []
        self._stages: list[str] = []
        self._by_space = False

    def body(self) -> ComposeResult:
        yield Cells(cell_padding=0, fixed_columns=1, header_height=2, cursor_foreground_priority="css")
        yield Static(_("Pick a cell for its entries, or for the form that is due."), id="help", markup=False)

    def acts(self) -> Iterable[Act]:
        yield Act("a", _("Add a space"), partial(self.host.open_form, "space"))

    async def load(self) -> None:
        parts = await self.host.weigh(lambda desk: desk.parts())
        rows = [row for part in parts for row in part.rows if self._space in (None, row.space)]
        self._by_space = not self._space and len(rows) > _FLAT
        self._rows = [_folded(part.rows) for part in parts if part.rows] if self._by_space else rows
        self._stages = sorted({name for row in self._rows for name in row.cells}, key=stage_order)
        table, pad = self.query_one(Cells), "\n" * self.host.touch
        cursor = table.cursor_coordinate
        table.clear(columns=True)
        names = [
            row.block or _("(whole space)") if self._space else zone_name(row.space, row.block) for row in self._rows
        ]
        width = max(_cell(state).cell_len for state in _WORST_FIRST) + 1
        width += 2 * (self.app.size.width >= 18 + (width + 2) * len(self._stages))  # a gap, where there is room
        room = max(14, self.app.size.width - 2 - width * len(self._stages))
        table.add_column(Text(_("Zone")), width=min(room, max((Text(each).cell_len + 1 for each in names), default=8)))
        for name in self._stages:
            table.add_column(Text(stage_title(name).replace(" ", "\n")), width=width)
        for name, row in zip(names, self._rows, strict=True):
            cells = (Text(name), *(_cell(row.cells.get(stage, "")) for stage in self._stages))
            table.add_row(*(Text.assemble(pad, each, no_wrap=True) for each in cells), height=3 if pad else 1)
        table.cursor_coordinate = cursor

    def on_data_table_cell_selected(self, event: DataTable.CellSelected) -> None:
        row, column = self._rows[event.coordinate.row], event.coordinate.column
        self.do(partial(self._open, row, self._stages[column - 1] if column else None))

    def _open(self, row: board.Row, name: str | None) -> None:
        if self._by_space:
            self.app.push_screen(Board(row.space))
            return
        zone, steps = _stages_of(self.desk.ledger(), row.space, row.block)
        if stage := next((each for each in steps if each.name == name and not each.entries), None):
            self.host.open_form(stage.kind, board.start_fields(zone, stage))
        else:
            self.app.push_screen(ZonePage(row.space, row.block, name))


def _folded(rows: list[board.Row]) -> board.Row:
    names = {name for row in rows for name in row.cells}
    cells = {name: min((row.cells.get(name, "") for row in rows), key=_WORST_FIRST.index) for name in names}
    return board.Row(rows[0].space, None, cells, None)


def _stages_of(ledger: Ledger, name: str, block: str | None) -> tuple[Zone, list[Stage]]:
    if not (space := ledger.named(Space, name)):
        raise InputError(_("{kind} “{name}” is not in the logbook.", kind=_(Space.heading), name=name))
    found = (each for each in zones_of(ledger, space) if key(each.block) == key(block))
    zone = next(found, Zone(space, block, planned=False))
    steps, asked = stages(ledger, zone, ledger.named(System, space.system)), zone.planned and is_held(ledger, name)
    return zone, [each if asked else each._replace(due=[]) for each in steps]


def open_due(host: "FieldlogApp", kind: str, fields: Mapping[str, str]) -> None:
    """A stage that has been begun may want a correction rather than a new entry, so its page offers both."""
    assert host.desk
    if "block" in fields:
        zone, steps = _stages_of(host.desk.ledger(), fields["space"], fields["block"] or None)
        for stage in steps:
            if stage.entries and (stage.kind, board.start_fields(zone, stage)) == (kind, fields):
                host.push_screen(ZonePage(zone.space.name, zone.block, stage.name))
                return
    host.open_form(kind, fields)


class ZonePage(Page[None]):
    """A zone's entries and what is due, for one stage or for all."""

    def __init__(self, space: str, block: str | None, stage: str | None = None) -> None:
        super().__init__()
        self._space, self._block, self._stage, self.title_text = space, block, stage, zone_name(space, block)

    def acts(self) -> Iterable[Act]:
        where = {"space": self._space, "block": self._block or ""}
        yield Act("c", _("Climate"), partial(self.host.open_form, "climate", where))
        yield Act("d", _("DFT"), partial(self.host.open_form, "dft", where))

    def load(self) -> None:
        ledger = self.desk.ledger()
        zone, steps = _stages_of(ledger, self._space, self._block)
        rows: list[Row] = []
        for stage in (each for each in steps if self._stage in (None, each.name)):
            add = partial(self.host.open_form, stage.kind, board.start_fields(zone, stage))
            rows.append(heading(stage_title(stage.name), first=not rows))
            if stage.entries:
                rows += (Row(Text(f"! {text}")) for text in stage.due)
                rows += [Row(Text(f"+ {_('Add')}"), add)] if stage.due or self._stage else []
            else:
                rows += (Row(Text(f"+ {text}"), add) for text in stage.due or ([_("Add")] if self._stage else []))
            rows += (entry_row(self, ledger, each) for each in reversed(stage.entries))
        self.rows.show(rows)
