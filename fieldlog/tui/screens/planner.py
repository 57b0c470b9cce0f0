"""Starts a lay-up: its schedule gives the plies, and the plies give the weights and the buckets."""

from collections.abc import Mapping

from rich.console import Group, RenderableType
from rich.text import Text

from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.records import AnyEntry
from fieldlog.records.laminating import Layup
from fieldlog.records.planning import LayupPlan
from fieldlog.tui.drafts import last_picked, picked
from fieldlog.tui.form import Form
from fieldlog.tui.host import Route
from fieldlog.tui.look import columns, finding_rows
from fieldlog.tui.screens.buckets import plan_note


def _layup(values: Mapping[str, str]) -> dict[str, str | None]:
    return {name: text for name, text in values.items() if name in Layup.specs()} | {"lots": values.get("glass")}


class Planner(Form):
    hidden = ("at", "by", "instrument", "retest_of", "note")

    def __init__(self, logbook: AppLogbook, part: str) -> None:
        self._due = logbook.view().laminating.next_layup(part)
        super().__init__(logbook, LayupPlan, {**last_picked(logbook, LayupPlan), "part": part, **self._due})

    def save_label(self) -> str:
        return _("Start")

    def edited(self) -> None:
        """Another part has other plies, unless these were typed."""
        if all(self.texts.get(name, "") == self._due.get(name, "") for name in ("plies", "area")):
            due, self._due = self._due, self.logbook.view().laminating.next_layup(self.texts.get("part"))
            if due != self._due:
                self.put_all({name: self._due.get(name, "") for name in ("plies", "area")})

    def check(self, values: dict[str, str]) -> RenderableType:
        planned = self.logbook.view().laminating.plan(self.logbook.read(LayupPlan, values))
        missed = [each for each in self.logbook.preview(Layup, _layup(values)).findings if each.verdict.blocks]
        weights = ((what, Text(amount, "bold")) for what, amount in planned.lines())
        return Group(columns(finding_rows(missed)), columns(weights))

    async def save(self, values: dict[str, str]) -> None:
        notes = picked(self.host.by, LayupPlan, values)

        def write(logbook: AppLogbook) -> AnyEntry:
            with logbook.together(notes):
                entry = logbook.add(Layup.kind, **_layup(values))
                logbook.note(plan_note(entry, values))
            return entry

        entry = await self.host.write(write)
        self.host.go(Route.BUCKETS, self.logbook, entry, instead=True)
