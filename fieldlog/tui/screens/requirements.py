"""What lies behind a cell of a board: its requirements, what they still lack, and their evidence."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.logbook.reading.history import name_of
from fieldlog.logbook.reading.pins import Place
from fieldlog.logbook.views import (
    Cell,
    Requirement,
    ShipView,
    Verdict,
)
from fieldlog.records import AnyEntry
from fieldlog.records.drawings import Drawing
from fieldlog.records.spaces import zone_name
from fieldlog.tui.flows.mending import mend, start_layup
from fieldlog.tui.flows.pinning import show_drawing
from fieldlog.tui.host import Host, Route
from fieldlog.tui.listing import entry_row
from fieldlog.tui.look import badge, cited, columns
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Row, heading

_REPAIR = {"stage": "erection", "target": "damage"}


def requirement_rows(
    page: Page[None], view: ShipView, requirements: Iterable[Requirement], entries: Sequence[AnyEntry] = ()
) -> Iterator[Row]:
    """Each requirement with its gaps and its evidence; then those of `entries` that are evidence of none."""
    known, shown = {each.id: each for each in entries}, set[str]()
    for each in requirements:
        yield Row(columns([(badge(each.state), cited(each.title, each.clause))]))
        for gap in each.owed:
            text = columns([("  +", gap.message.removeprefix(f"{each.subject}: "))])
            yield Row(text, partial(mend, page.host, gap))
        for entry_id in each.evidence:
            yield entry_row(page, view, known.get(entry_id) or page.logbook.get(entry_id), indent=2)
        shown.update(each.evidence)
    yield from (entry_row(page, view, each, indent=2) for each in entries if each.id not in shown)


def _warnings(view: ShipView, entries: Iterable[AnyEntry]) -> Iterator[tuple[str, AnyEntry]]:
    for entry in entries:
        found, findings = view.of(entry).standing, view.of(entry).findings
        yield from ((each.message, entry) for each in findings if each.verdict == Verdict.WARN)
        for ncr in found.nonconformities[-1:]:
            missed = " ".join(each.message for each in findings if each.verdict.blocks)
            yield f"{_('Accepted through nonconformity {number}:', number=name_of(ncr))} {missed}", entry


def cell_rows(page: Page[None], view: ShipView, cell: Cell, *, alone: bool) -> Iterator[Row]:
    for text, entry in dict(_warnings(view, cell.entries)).items():
        yield Row(columns([(badge(Verdict.WARN), text)]), partial(page.host.open_entry, entry.id))
    yield from requirement_rows(page, view, cell.requirements, cell.entries)
    if (alone or not cell.requirements) and not any(
        gap.kind == cell.start[0] for e in cell.requirements for gap in e.owed
    ):
        kind, fields = cell.start
        yield Row(Text(f"  + {_('Add')}"), partial(page.host.open_form, kind, {**cell.subject.place, **fields}))


def _drawing_commands(host: Host, place: Place) -> Iterator[Command]:
    fields = {name: text for name, text in place._asdict().items() if text}
    yield Command("n", _("Add a drawing"), partial(host.open_form, Drawing.kind, fields))
    if host.browser:
        yield Command("w", _("Drawing"), partial(show_drawing, host, place))


class SubjectPage(Page[None]):
    """The requirements of the ship, or of a space as a whole."""

    def __init__(self, level: str, subject: str) -> None:
        super().__init__()
        self._level, self.title_text = level, subject

    async def load(self) -> None:
        status = await self.host.with_status(lambda logbook: logbook.status())
        own = (each for each in status.requirements if (each.level, each.subject) == (self._level, self.title_text))
        self.rows.show(requirement_rows(self, self.logbook.view(), own))


class ZonePage(Page[None]):
    """A zone with its joints and repairs; or just one `subject` of those, and one `stage` of it."""

    def __init__(self, space: str, block: str | None, subject: str | None = None, stage: str | None = None) -> None:
        super().__init__()
        self._space, self._block, self._subject, self._stage = space, block, subject, stage
        self.title_text = subject or zone_name(space, block)

    def commands(self) -> Iterable[Command]:
        where = {"space": self._space, "block": self._block or ""}
        yield Command("c", _("Climate"), partial(self.host.open_form, "climate", where))
        yield Command("d", _("DFT"), partial(self.host.open_form, "dft", where))
        yield Command("r", _("Repair"), partial(self.host.open_form, "surface", where | _REPAIR))
        yield from _drawing_commands(self.host, Place(self._space, self._block))

    def load(self) -> None:
        view, rows = self.logbook.view(), list[Row]()
        zone = view.coating.zone(self._space, self._block)
        for cell in zone.cells:
            if self._subject in (None, cell.subject.name) and self._stage in (None, cell.stage):
                patch = cell.subject.name.removeprefix(self.title_text).removeprefix(" / ")
                rows.append(heading(": ".join(filter(None, (patch, cell.title))), first=not rows))
                rows += cell_rows(self, view, cell, alone=bool(self._stage))
        if not rows:
            rows.append(Row(Text(_("Nothing is owed or logged here."))))
        if not self._stage and self._subject in (None, zone.name) and zone.removed:
            rows.append(heading(_("Since blasted off")))
            rows += (entry_row(self, view, each, indent=2) for each in zone.removed)
        self.rows.show(rows)


class PartPage(Page[None]):
    """A part of a boat; or just one `stage` of it."""

    def __init__(self, part: str, stage: str | None = None) -> None:
        super().__init__()
        self.title_text, self._stage = part, stage

    def commands(self) -> Iterable[Command]:
        yield Command("r", _("Trace"), partial(self.host.go, Route.TRACE, self.title_text))
        yield from _drawing_commands(self.host, Place(part=self.title_text))
        yield Command("p", _("Lay up"), partial(start_layup, self.host, self.title_text), main=True)

    def load(self) -> None:
        view, rows = self.logbook.view(), list[Row]()
        for cell in view.laminating.cells(self.title_text):
            if self._stage in (None, cell.stage):
                rows.append(heading(cell.title, first=not rows))
                rows += cell_rows(self, view, cell, alone=bool(self._stage))
        self.rows.show(rows)
