"""Importing a file, with a preview that can be changed before anything is saved."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from rich.text import Text

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers import Options, Plan, plan_import, run_import
from fieldlog.importers.dates import ORDERS
from fieldlog.importers.finding import find_tables
from fieldlog.importers.importing import headings_for, mapping_note, with_kept_mapping
from fieldlog.importers.layout import Layout, choose_columns
from fieldlog.importers.options import NoColumnError, UndecidedError, read_span
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.progress import Progress
from fieldlog.records import summary
from fieldlog.tui.choices import choices, has_choices, is_open
from fieldlog.tui.dialogs import Ask, Pick
from fieldlog.tui.look import badge, columns
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Row, heading

_SKIPS = 200


class _Trial(NamedTuple):
    options: Options
    layout: Layout | None
    outcome: Plan | InputError


def _try(source: Upload, options: Options, logbook: AppLogbook, progress: Progress) -> _Trial:
    try:
        plan = plan_import(logbook, source, options, progress)
        return _Trial(options, plan.layout, plan)
    except InputError as error:
        layout = None
        with suppress(InputError):  # as much of the mapping as can be shown
            layout = find_tables(source.content, options, headings_for(logbook, options.kind)).layouts[0]
            choose_columns(layout, with_kept_mapping(logbook, options, layout))
        return _Trial(options, layout, error)


def _without_options(text: str) -> str:
    """Here each of the command's options is a row below, so the sentences that name one are left out."""
    return "".join(each for each in re.split(r"(?<=[.。\n])(?=\s|[^ -~])", text) if " --" not in f" {each}") or text


class ImportPage(Page[None]):
    def __init__(self, source: Upload, options: Options) -> None:
        super().__init__()
        self._source, self._options, self.title_text = source, options, f"{_('Import')}: {source.name}"
        self._trial: _Trial | None = None

    @property
    def _plan(self) -> Plan | None:
        trial = self._trial
        return trial.outcome if trial and trial.options is self._options and isinstance(trial.outcome, Plan) else None

    def commands(self) -> Iterable[Command]:
        yield Command("f", _("Another field"), self._add_field)
        if self._plan:
            yield Command("k", _("Keep this mapping"), self._keep)
        if self._plan and self._plan.count:
            yield Command("ctrl+s", _("Import now"), self._save, main=True)

    async def load(self) -> None:
        if not self._trial or self._trial.options is not self._options:
            self.rows.show([Row(Text(_("Reading the file…")))])
            self.show_commands()
            self._trial = await self.host.in_background(partial(_try, self._source, self._options))
        _options, layout, outcome = self._trial
        rows = [*self._preview(outcome)] if isinstance(outcome, Plan) else [*self._obstacle(outcome, layout)]
        rows += [heading(_("Where each field comes from")), *self._mapping(layout)]
        if isinstance(outcome, Plan) and outcome.skipped:
            rows.append(heading(_("Rows skipped")))
            rows += (Row(Text(f"{_('Line {line}', line=line)}: {why}")) for line, why in outcome.skipped[:_SKIPS])
            if (more := len(outcome.skipped) - _SKIPS) > 0:
                rows.append(Row(Text(_("… and {count} more", count=more))))
        self.rows.show(rows, keep_place=False)

    def _preview(self, plan: Plan) -> Iterator[Row]:
        view = self.logbook.view()
        yield Row(Text(plan.tally, "bold"))
        yield from (
            Row(Text(_without_options(each))) for each in (*plan.notes, *(f"! {query}" for query in plan.queries))
        )
        yield Row(columns((badge(said), view.time(e.at), summary(e.record, view.zone)) for e, said in plan.first))

    def _obstacle(self, error: InputError, layout: Layout | None) -> Iterator[Row]:
        cause = error.cause if isinstance(error, UndecidedError | NoColumnError) else str(error)
        yield Row(Text(f"! {_without_options(cause)}", "bold"))
        if not isinstance(error, UndecidedError):
            return
        if error.option == "skip_bad":
            yield Row(Text(f"→ {_('Leave out the rows that cannot be read')}"), partial(self._change, skip_bad=True))
        for choice in error.choices:
            change: dict[str, Any] = {error.option: read_span("rows", choice) if error.option == "rows" else choice}
            label = _(ORDERS[choice]) if error.option == "date_order" else choice
            if error.field:
                change = {error.option: {**getattr(self._options, error.option), error.field: choice}}
                if layout and error.option == "columns":
                    label = ", ".join(layout.name(int(each) - 1) for each in choice.split("+"))
            yield Row(Text(f"→ {label}"), partial(self._change, **change))

    def _mapping(self, layout: Layout | None) -> Iterator[Row]:
        kind, given, plan = self._options.kind, self._options.given, self._plan
        found = layout.columns if layout else {}
        for name in kind.specs():
            if plan and name in plan.columns:
                source = plan.columns[name]
            elif name in given or not (layout and name in found):
                source = f"= {given[name]}" if name in given else "—"
            else:
                source = ", ".join(map(layout.name, found[name]))
            if source != "—" or kind.needs(name) or name in ("block", "at"):
                yield Row(Text.assemble((f"{kind.label(name)}: ", "bold"), source), partial(self._edit, name))
        settings = {
            "timezone": (_("Time zone of the file"), ("UTC", "+09:00", "+08:00", "+01:00")),
            "sheet": (_("Sheet"), ()),
            "header_row": (_("Lines of the titles"), ()),
            "rows": (_("Lines to read"), ()),
            "encoding": (_("Encoding"), ("cp932", "cp949", "gb18030", "cp950")),
        }
        for name, (label, offers) in settings.items():
            value = getattr(self._options, name) or ""
            text = "-".join(map(str, dict.fromkeys(value))) if isinstance(value, tuple) else value
            ask = partial(self._ask_setting, name, label, text, offers)
            yield Row(Text.assemble((f"{label}: ", "bold"), text or "—"), ask)

    def _change(self, **changes: Any) -> None:
        self._options = replace(self._options, **changes)
        self.reload()

    async def _add_field(self) -> None:
        kind = self._options.kind
        if name := await self.host.ask(
            Pick(_("Another field"), [(kind.label(n), n) for n in kind.specs() if kind.takes(n)])
        ):
            await self._edit(name)

    async def _edit(self, name: str) -> None:
        options, layout = self._options, self._trial.layout if self._trial else None
        numbered = [(layout.name(n), str(n + 1)) for n in range(len(layout.titles))] if layout else []
        ways = [(_("One value for all rows"), "="), *numbered, (_("(leave empty)"), "")]
        if (way := await self.host.ask(Pick(options.kind.label(name), ways))) is None:
            return
        given = {each: value for each, value in options.given.items() if each != name}
        if way == "=":
            if not (value := await self._ask_value(name)):
                return
            given[name] = value
        self._change(given=given, columns={**options.columns, name: way.strip("=")})

    async def _ask_value(self, name: str) -> str | None:
        kind = self._options.kind
        if not has_choices(spec := kind.specs()[name]):
            return await self.host.ask(Ask(kind.label(name)))
        offered = choices(self.logbook, kind, name, self._options.given)
        return await self.host.ask(Pick(kind.label(name), offered, free=is_open(spec)))

    async def _ask_setting(self, name: str, label: str, value: str, offers: tuple[str, ...]) -> None:
        """A dash takes it back."""
        if (text := await self.host.ask(Ask(label, value=value, offers=(*offers, "—")))) is not None:
            text = text.strip(" —")
            self._change(**{name: read_span(label, text) if name in ("header_row", "rows") else text or None})

    def _keep(self) -> None:
        if plan := self._plan:
            self.host.keep_notes(mapping_note(with_kept_mapping(self.logbook, self._options, plan.layout), plan.layout))
            self.host.tell(_("This mapping is kept for files with the same columns."))

    async def _save(self) -> None:
        plan = await self.host.in_background(
            lambda logbook, progress: run_import(logbook, self._source, self._options, progress)
        )
        watched = self.is_active
        self.close(None)
        self.host.tell(plan.tally)
        if plan.entry and watched:
            self.host.open_entry(plan.entry.id)
