"""Leads a new ship through what must be in its logbook before work can be judged."""

from collections.abc import Iterable
from functools import partial

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.records import Record
from fieldlog.records.general import Person
from fieldlog.records.spaces import PlannedBlock, Space, System
from fieldlog.tui.drafts import picked
from fieldlog.tui.flows.files import import_file
from fieldlog.tui.look import columns
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Row

_NAMED = 6


class SettingUp(Page[None]):
    def commands(self) -> Iterable[Command]:
        yield Command("i", _("Import a list"), partial(import_file, self.host))
        for step in self.logbook.view().due.steps_left()[:1]:
            yield Command("n", f"{_('Next')}: {_(step.kind.heading)}", partial(self._add, step.kind), main=True)
            return
        yield Command("n", _("Start work"), self.leave, main=True)

    def load(self) -> None:
        view, rows = self.logbook.view(), []
        self.title_text = f"{view.ship.hull}: {_('Set the ship up')}"
        for kind, purpose, _optional in view.due.steps():
            names = [each.record.called or each.fields["part"] for each in view.all(kind)]
            said = ", ".join(names[:_NAMED]) + ", …" * (len(names) > _NAMED) if names else _(purpose)
            text = Text.assemble((_(kind.heading), "bold"), f"  {said}  ", (f"+ {_('Add')}", "underline"))
            rows.append(Row(columns([("✓" if names else "・", text)]), partial(self._add, kind)))
        self.rows.show(rows)

    async def _add(self, kind: type[Record]) -> None:
        view, by, fields = self.logbook.view(), self.host.by or "", {}
        if kind is Person and not view.named(Person, by):
            fields["name"] = by
        if kind is Space and len(systems := view.all(System)) == 1:
            fields["system"] = systems[0].record.name
        entry = await self.host.ask_entry(kind.kind, fields)
        if entry and kind is Space and len(self.logbook.view().all(Space)) == 1:  # where work begins
            notes = picked(by, PlannedBlock, {"space": entry.record.called})
            await self.host.write(lambda logbook: logbook.note(notes))
