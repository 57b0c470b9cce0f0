"""The boards: zones against the stages of their coat, and parts against those of their laminate."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.coordinate import Coordinate
from textual.widgets import DataTable, Static

from fieldlog.i18n import _
from fieldlog.logbook.views import (
    DUE,
    STAGE_TITLES,
    WORST_FIRST,
    Row,
    Verdict,
    stage_order,
    stage_title,
    worst_cell,
)
from fieldlog.tui.flows.mending import start_layup
from fieldlog.tui.host import Route
from fieldlog.tui.look import STYLES
from fieldlog.tui.page import Command, Page

_NAMES = 14  # the least width of their column
_FLAT = 40  # with more rows than this, the board opens on the spaces


def _cell(state: str, *, brief: bool = False) -> Text:
    if state in ("", DUE):
        return Text("・" + _("due") * (not brief) if state else "")
    verdict = Verdict(state)
    return Text(f" {verdict.sign} " if brief else verdict.label, STYLES[verdict])


def _headings(titles: Iterable[str], *, brief: bool) -> list[tuple[str, int]]:
    """Each with its column's width."""
    least = 4 if brief else max(_cell(state).cell_len for state in WORST_FIRST)
    broken = (_in_two_lines(each, least) for each in titles)
    return [(each, max(least, *map(cell_len, each.split("\n"))) + 1) for each in broken]


class Cells(DataTable[Text]):
    def on_click(self, event: events.Click) -> None:
        """One tap opens a cell, where the table itself wants two."""
        row, column = event.style.meta.get("row", -1), event.style.meta.get("column", -1)
        if row >= 0 and column >= 0:
            event.prevent_default()
            self.cursor_coordinate = Coordinate(row, column)
            self.action_select_cursor()


class Board(Page[None]):
    """Subclasses `draw` their rows, and `open` a cell."""

    def __init__(self) -> None:
        super().__init__()
        self._rows: Sequence[Row] = []
        self._stages: list[str] = []

    def body(self) -> ComposeResult:
        yield Cells(cell_padding=0, fixed_columns=1, header_height=2, cursor_foreground_priority="css")
        yield Static(_("Pick a cell for its requirements and their evidence."), id="help", markup=False)

    def open(self, row: Row, stage: str | None) -> None:
        raise NotImplementedError

    def draw(self, title: str, rows: Sequence[Row], names: Sequence[str], stages: Mapping[str, str]) -> None:
        """A name may have two lines."""
        self._rows, self._stages = rows, list(stages)
        table, pad = self.query_one(Cells), "\n" * self.host.touch
        cursor = table.cursor_coordinate
        table.clear(columns=True)
        # Signs alone, where words would push the last columns, and any failure in them, out of sight.
        brief = _NAMES + sum(width for _title, width in _headings(stages.values(), brief=False)) > self.app.size.width
        headings = _headings(stages.values(), brief=brief)
        widths = [width for _title, width in headings]
        gap = 2 * (self.app.size.width >= 26 + sum(widths) + 2 * len(widths))  # where there is room
        room = max(_NAMES, self.app.size.width - 1 - sum(widths) - gap * len(widths))
        longest = max((cell_len(line) + 1 for each in (title, *names) for line in each.split("\n")), default=8)
        table.add_column(Text(title), width=min(room, longest))
        for each, width in headings:
            table.add_column(Text(each), width=width + gap)
        for name, row in zip(names, rows, strict=True):
            cells = (Text(name), *(_cell(row.cells.get(stage, ""), brief=brief) for stage in stages))
            height = 3 if pad else name.count("\n") + 1
            table.add_row(*(Text.assemble(pad, each, no_wrap=True) for each in cells), height=height)
        table.cursor_coordinate = cursor

    def on_data_table_cell_selected(self, event: DataTable.CellSelected) -> None:
        row, column = self._rows[event.coordinate.row], event.coordinate.column
        self.do(partial(self.open, row, self._stages[column - 1] if column else None))


def _in_two_lines(title: str, width: int) -> str:
    """Japanese has no spaces to break at."""
    if " " in title or title.isascii() or cell_len(title) <= width:
        return title.replace(" ", "\n", 1)
    return f"{title[: -(len(title) // 2)]}\n{title[-(len(title) // 2) :]}"


class PartBoard(Board):
    def commands(self) -> Iterable[Command]:
        yield Command("a", _("Add a schedule"), partial(self.host.open_form, "schedule"))
        yield Command("p", _("Lay up"), self._lay_up, main=True)

    async def load(self) -> None:
        self.title_text = _("Part board")
        rows = [row for own in await self.host.with_status(lambda logbook: logbook.board()) for row in own]
        rows = [row for row in rows if row.level == "part"]
        names = [f"{each.label}\n{' '.join(each.figures)}" for each in rows]
        title = f"{_('Part')}\n{_('plies, mm')}"
        self.draw(title, rows, names, {stage: _(title) for stage, title in STAGE_TITLES.items()})

    def open(self, row: Row, stage: str | None) -> None:
        self.host.go(Route.PART, row.subject, stage)

    async def _lay_up(self) -> None:
        """A finger moves no cursor without opening the cell, so it is asked which part."""
        at_cursor = self._rows and not self.host.touch
        await start_layup(self.host, self._rows[self.query_one(Cells).cursor_row].subject if at_cursor else None)


class TankBoard(Board):
    def __init__(self, space: str | None = None) -> None:
        super().__init__()
        self._space, self.title_text = space, space or _("Tank board")
        self._by_space = False

    def commands(self) -> Iterable[Command]:
        yield Command("a", _("Add a space"), partial(self.host.open_form, "space"))

    async def load(self) -> None:
        spaces = await self.host.with_status(lambda logbook: logbook.board())
        rows = [row for own in spaces for row in own if self._space in (None, row.place["space"])]
        self._by_space = not self._space and len(rows) > _FLAT
        rows = list(map(_folded, spaces)) if self._by_space else rows
        stages = sorted({name for row in rows for name in row.cells}, key=stage_order)
        self.draw(_("Zone"), rows, list(map(self._label, rows)), {each: stage_title(each) for each in stages})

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

    def open(self, row: Row, stage: str | None) -> None:
        space, block = row.place["space"], row.place.get("block") or None
        if self._by_space:
            self.host.go(Route.TANK_BOARD, space)
        elif row.level == "space":
            self.host.go(Route.SUBJECT, row.level, space)
        else:
            self.host.go(Route.ZONE, space, block, row.subject, stage)


def _folded(rows: list[Row]) -> Row:
    names, space = {name for row in rows for name in row.cells}, rows[0].place["space"]
    cells = {name: worst_cell(row.cells.get(name, "") for row in rows) for name in names}
    return Row(space, "space", space, {"space": space}, cells)
