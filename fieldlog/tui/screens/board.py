"""The tank board: zones, joints and repairs against the stages of their coat."""

from collections.abc import Iterable
from functools import partial

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.coordinate import Coordinate
from textual.widgets import DataTable, Static

from fieldlog.i18n import _
from fieldlog.rules import Verdict
from fieldlog.rules.board import DUE, WORST_FIRST, Row, worst_cell
from fieldlog.rules.coating.stages import stage_order, stage_title
from fieldlog.rules.status import board_of
from fieldlog.tui.look import STYLES
from fieldlog.tui.page import Act, Page
from fieldlog.tui.screens.requirements import SubjectPage, ZonePage

_FLAT = 40  # with more rows than this, the board opens on the spaces


def _cell(state: str) -> Text:
    if state in ("", DUE):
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
        self._rows: list[Row] = []
        self._stages: list[str] = []
        self._by_space = False

    def body(self) -> ComposeResult:
        yield Cells(cell_padding=0, fixed_columns=1, header_height=2, cursor_foreground_priority="css")
        yield Static(_("Pick a cell for its requirements and their evidence."), id="help", markup=False)

    def acts(self) -> Iterable[Act]:
        yield Act("a", _("Add a space"), partial(self.host.open_form, "space"))

    async def load(self) -> None:
        spaces = board_of(await self.host.weigh(lambda desk: desk.parts()))
        rows = [row for own in spaces for row in own if self._space in (None, row.place["space"])]
        self._by_space = not self._space and len(rows) > _FLAT
        self._rows = list(map(_folded, spaces)) if self._by_space else rows
        self._stages = sorted({name for row in self._rows for name in row.cells}, key=stage_order)
        table, pad = self.query_one(Cells), "\n" * self.host.touch
        cursor = table.cursor_coordinate
        table.clear(columns=True)
        names = list(map(self._label, self._rows))
        width = max(_cell(state).cell_len for state in WORST_FIRST) + 1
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

    def _label(self, row: Row) -> str:
        """A patch stands under its zone, or with its space's joints."""
        if self._by_space or (row.level == "zone" and not self._space):
            return row.subject
        patch = row.level == "patch" and row.place["block"]
        return (
            f" └ {row.label.rpartition(' / ')[2]}"
            if patch
            else row.label
            if self._space
            else f"{row.place['space']} {row.label}"
        )

    def _open(self, row: Row, stage: str | None) -> None:
        space, block = row.place["space"], row.place.get("block") or None
        if self._by_space:
            self.app.push_screen(Board(space))
        elif row.level == "space":
            self.app.push_screen(SubjectPage(row.level, space))
        else:
            self.app.push_screen(ZonePage(space, block, row.subject, stage))


def _folded(rows: list[Row]) -> Row:
    names, space = {name for row in rows for name in row.cells}, rows[0].place["space"]
    cells = {name: worst_cell(row.cells.get(name, "") for row in rows) for name in names}
    return Row(space, "space", space, {"space": space}, cells)
