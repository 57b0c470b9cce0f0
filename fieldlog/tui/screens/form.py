"""The form for any kind of entry, new or corrected, with its verdicts shown before it is saved."""

import asyncio
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from rich.console import RenderableType
from rich.text import Text
from textual.timer import Timer
from textual.widgets import Static

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.instruments.lines import Sort
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.app_logbook import Preview
from fieldlog.logbook.reading.history import is_completion
from fieldlog.logbook.views import Verdict, verdict_of
from fieldlog.logbook.writing.appending import now
from fieldlog.logbook.writing.attachments import UNREAD, Upload
from fieldlog.records import AnyEntry, Record, kind_named
from fieldlog.records.general import Instrument
from fieldlog.records.labels import Label
from fieldlog.records.numbers import read_number
from fieldlog.records.specs import Cites, File, Number, short_id
from fieldlog.tui.dialogs import Tell
from fieldlog.tui.drafts import Draft, last_picked, picked
from fieldlog.tui.flows.asking import reason_dialog, upload_of
from fieldlog.tui.form import Field, Form
from fieldlog.tui.instruments import Arrival
from fieldlog.tui.look import badge, columns, finding_rows, thumbnail
from fieldlog.tui.page import Command


def _as_typed(entry: AnyEntry, logbook: AppLogbook) -> dict[str, str]:
    specs, zone, defaults = entry.record.specs(), logbook.view().zone, entry.record.defaults()
    own = ((name, value) for name, value in entry.fields.items() if not specs[name].more or value != defaults.get(name))
    return {
        n: short_id(v) if isinstance(specs[n], Cites) else " ".join(specs[n].typed(v, zone).split("\n")) for n, v in own
    }


class EntryForm(Form):
    def __init__(
        self,
        logbook: AppLogbook,
        kind: type[Record],
        fields: Mapping[str, str],
        correcting: str | None = None,
        draft: Draft | None = None,
        attach: Path | None = None,
        typing: str = "",
        take_waiting: bool = False,
        nested: bool = False,  # another screen waits for its entry
        asked_for: Sequence[str] = (),  # the fields that a correction is to complete
    ) -> None:
        self.asked_for = list(asked_for)
        self._take_waiting = take_waiting
        self._captured: dict[str, str] = {}  # what an instrument put in each field
        self._nested, self._thumbnails = nested, list[Text]()
        self.draft = draft or Draft(kind.kind, correcting)
        old = _as_typed(logbook.get(correcting), logbook) if (correcting := self.draft.correcting) else {}
        carried = {} if correcting or draft or "retest_of" in fields else last_picked(logbook, kind)
        if not logbook.view().named(Instrument, carried.get("instrument")):
            carried.pop("instrument", None)  # a slip must not repeat itself
        if "space" in fields:
            carried.pop("block", None)
        super().__init__(logbook, kind, old)
        self._old = self.meant()
        self.texts = dict.fromkeys(asked_for, "") | self.texts | self.worded({**carried, **fields, **self.draft.texts})
        self.carried = set(carried) - set(fields)
        self.uploads = self.draft.uploads(logbook)
        self._first_file, self._typing = attach, typing
        self._timer: Timer | None = None
        self._done = False
        self._queries: list[str] = []
        self.confirmed: set[tuple[str, str]] = set()  # fields and their texts, queried and found right
        self._owed: list[str] = []
        self._owed_for: object = None
        if correcting:
            self.title_text = _("Correct: {kind} {id}", kind=self.title_text, id=short_id(correcting))

    def on_mount(self) -> None:
        self.host.instruments.forget_units()
        if self._take_waiting:
            self.call_after_refresh(self.use_waiting)
        if self._typing:
            self.call_later(self._begin_typing)
        if path := self._first_file:
            self.call_after_refresh(self.do, lambda: self.received(path))

    def first_field(self) -> str:
        wanted = self.wanted()
        if self.draft.correcting:
            return next((each for each in self.asked_for if each in wanted), wanted[0])
        return super().first_field()

    def _begin_typing(self) -> None:
        self.put("air_temp", self._typing)
        self.fields["air_temp"].select_on_focus = False
        self.set_focus(self.fields["air_temp"])

    def more_commands(self) -> Iterable[Command]:
        yield Command("f4", _("Attach"), self.attach)
        yield Command("f8", _("Discard"), self.discard)

    def fields_to_write(self, values: Mapping[str, str], *, whole: bool = True) -> dict[str, Any]:
        """A correction names only what has changed. A preview has no need of the files' bytes."""
        typed: dict[str, Any] = dict(values)
        if self.draft.correcting:
            meant = self.meant() | dict(values)
            changed = (name for name in {*self._old, *meant} if meant.get(name) != self._old.get(name))
            typed = {name: values.get(name) for name in changed if not self.kind.specs()[name].auto}
        for name, spec in self.kind.specs().items():
            # Typed text is never taken for a path: in a browser it would name a file of the host's.
            if isinstance(spec, File) and typed.get(name) and name not in dict(self.uploads):
                raise InputError(fields={name: _("empty this, and choose the file with Attach")})
        if self.is_captured(values) and not self.draft.correcting:
            typed["captured"] = True
        for name, upload in self.uploads:
            upload = upload if whole else Upload(upload.name, UNREAD)
            if name == "attachments":
                typed.setdefault(name, []).append(upload)
            elif values.get(name):
                typed[name] = upload
        return typed

    def is_captured(self, values: Mapping[str, str]) -> bool:
        """Whether every figure is as an instrument sent it."""
        figures = {name: text for name, text in values.items() if isinstance(self.kind.specs()[name], Number)}
        return bool(figures) and figures.items() <= self._captured.items()

    def take_readings(self, arrivals: Sequence[Arrival]) -> Sequence[Arrival]:
        if self._done or self.draft.correcting:
            return arrivals
        return [each for each in arrivals if not self._take_reading(each)]

    def take_waiting(self, arrivals: Sequence[Arrival]) -> Sequence[Arrival]:
        """One at a time, as each would take the place of the last."""
        for n, each in enumerate(arrivals):
            if not (self._captured and each.reading.sort == Sort.CLIMATE) and not self.take_readings([each]):
                return [*arrivals[:n], *arrivals[n + 1 :]]
        return arrivals

    def _take_reading(self, arrival: Arrival) -> bool:
        """A meter fills a climate check. A scale fills the weight that has the focus, for as long as it has."""
        reading, specs = arrival.reading, self.kind.specs()
        name = self.focused.field if isinstance(self.focused, Field) else ""
        if reading.sort == Sort.CLIMATE and self.kind.weather:
            is_late = now() - arrival.at > timedelta(minutes=1)
            sent: dict[str, str] = {
                name: reading.texts.get(name, "")
                for name in ("air_temp", "rh", "steel_temp", "dew_point")
                if name in specs
            }
            more = (
                {"at": self.logbook.view().time(arrival.at) if is_late else ""} if is_late or "at" in self.texts else {}
            )
        elif reading.sort == Sort.WEIGHT and "captured" in specs and name and specs[name].unit_in({}) in ("g", "kg"):
            sent, more = {name: reading.texts["value"]}, {}
        else:
            return False
        figures = {name: text and f"{read_number(text, specs[name].unit_in({})):f}" for name, text in sent.items()}
        self._captured |= figures if arrival.is_captured else {}
        texts = figures | more | ({"instrument": arrival.instrument} if arrival.instrument else {})
        if not texts.items() <= self.texts.items():
            self.put_all(texts)
        return True

    def preview(self, values: Mapping[str, str]) -> Preview:
        assert self.book
        return self.book.preview(self.kind, self.fields_to_write(values, whole=False), self.draft.correcting)

    def check(self, values: dict[str, str]) -> RenderableType:
        entry, findings, view = self.preview(values)
        doubted = (
            (name, text) for name, text in view.of(entry).doubts if (name, values.get(name)) not in self.confirmed
        )
        self._queries = [f"{self.kind.label(name)}: {text}" for name, text in doubted]
        rows: list[tuple[Text | str, Text | str]] = [(Text("!", "bold reverse"), each) for each in self._queries[:3]]
        judged, leading = finding_rows(findings), max(1, sum(each.verdict != Verdict.PASS for each in findings))
        advice = filter(None, (view.of(entry).cure, *self._owed))
        rows += (*judged[:leading], *(("→", line) for line in advice), *judged[leading:])
        if not self.kind.weather and (typed := self.fields_to_write(values, whole=False)) != self._owed_for:
            self._owed_for = typed
            self.run_worker(partial(self._find_owed, typed), group="owed", exclusive=True)  # type: ignore[arg-type]
        return columns(rows) if rows else _("Ready to save.")

    def review(self) -> None:
        super().review()
        names = (Text("+ " + _("Attached: {name}", name=upload.name)) for _name, upload in self.uploads)
        (files := self.query_one("#files", Static)).update(Text("\n").join([*names, *self._thumbnails[-1:]]))
        files.display = bool(self.uploads)

    async def _find_owed(self, typed: Mapping[str, object]) -> None:
        """Off the keyboard's thread, and once typing pauses: it takes in the whole zone."""

        def find(logbook: AppLogbook) -> list[str]:
            entry, _findings, view = logbook.preview(self.kind, typed, self.draft.correcting)
            return [line for line, _blocker in view.of(entry).owed.lines(most=3)]

        await asyncio.sleep(0.15)
        with suppress(InputError):
            if (owed := await self.host.with_status(find)) != self._owed and not self._done:
                self._owed = owed
                self.review()

    def edited(self) -> None:
        self._timer = self._timer or self.set_timer(0.3, self.keep_draft)

    def keep_draft(self) -> None:
        self._timer = None
        if not self._done:
            self.draft.texts = {
                name: text for name, text in self.texts.items() if name in (*self.wanted(), *self.hidden)
            }
            self.host.keep_notes(self.draft.kept(self.host.by))

    def on_unmount(self) -> None:
        if self._timer:
            self.keep_draft()

    def leave(self) -> None:
        if self._timer or self.draft.saved:
            self.keep_draft()
            self.host.tell(_("Kept as a draft."))
        self.close(None)

    async def discard(self) -> None:
        typed = self._timer or self.draft.saved
        if not typed or await self.host.ask(
            Tell(_("Discard"), _("Throw away what you have typed here?"), _("Discard"))
        ):
            self._done = True
            self.host.keep_notes(self.draft.dropped(self.host.by))
            self.close(None)

    async def pick(self) -> None:
        if isinstance(self.focused, Field) and isinstance(self.kind.specs()[self.focused.field], File):
            await self.attach()
        else:
            await super().pick()

    async def attach(self) -> None:
        if path := await self.host.ask_file(_("Attach")):
            await self.received(path)

    async def received(self, path: Path) -> None:
        upload = upload_of(path)
        name = next((name for name, spec in self.kind.specs().items() if isinstance(spec, File)), "attachments")
        is_replaced = self._tried or (isinstance(self.focused, Field) and self.focused.field == name)
        if any(name == field for field, _upload in self.uploads) and self.texts.get(name) and not is_replaced:
            name = "attachments"
        self.uploads.append((name, upload))
        self.host.keep_notes(self.draft.with_file(name, upload))
        if name != "attachments":
            self.put(name, upload.name)
            if not self.texts.get("title"):
                self.put("title", path.stem)
        self.keep_draft()
        self.review()
        self.host.tell(_("Attached: {name}", name=upload.name))
        if picture := await asyncio.to_thread(thumbnail, upload.content):
            self._thumbnails.append(picture)
            self.review()

    def scanned(self, label: Label) -> None:
        """A label fills the field that it is for, wherever the focus is."""
        view, specs = self.logbook.view(), self.kind.specs()
        if label.kind == "zone" and "space" in specs:
            self.put("space", label.name)
            if "block" in specs:
                self.put("block", label.block or "")
            return
        fitting = ["part"] if label.kind == "part" and "part" in specs else []
        for name, link in self.kind.links().items():
            if link.to == label.kind:
                named = view.named(kind_named(link.to), label.name)
                if not link.only or not named or getattr(named, link.only[0]) in link.only[1:]:
                    fitting.append(name)
        if not fitting:
            raise InputError(_("This form has no field for the label “{name}”.", name=label.name))
        focused = self.focused.field if isinstance(self.focused, Field) else ""
        name = focused if focused in fitting else fitting[0]
        if name in self.carried:
            self.texts[name] = ""  # what was scanned is what was used
        self.fill(name, label.name)

    async def save(self, values: dict[str, str]) -> None:
        host, correcting, reason = self.host, self.draft.correcting, ""
        if self._queries and not await host.ask(Tell(_("Is it right?"), "\n".join(self._queries), _("Save as typed"))):
            return
        if correcting and is_completion(self.logbook.get(correcting), self.preview(values).entry):
            reason = _("Completed")
        elif correcting and not (reason := await host.ask(reason_dialog(self.title_text)) or ""):
            return
        fields, notes = self.fields_to_write(values), self.draft.dropped(host.by)
        notes |= {} if correcting else picked(host.by, self.kind, values)

        def write(logbook: AppLogbook) -> AnyEntry:
            with logbook.together(notes):
                return (
                    logbook.correct(correcting, reason=reason, **fields)
                    if correcting
                    else logbook.add(self.kind.kind, **fields)
                )

        self._done = True
        try:
            entry = await host.write(write)
        except InputError:
            self._done = False
            self.keep_draft()
            raise
        self.saved(entry)

    def saved(self, entry: AnyEntry) -> None:
        self.close(entry)
        if self._nested:
            self.host.tell(f"{_('Saved')}: {_(self.kind.heading)} {entry.record.called}")
        elif self.kind.weather and not self.draft.correcting:  # the home screen shows it
            self.host.tell(f"{_('Saved')}  {badge(verdict_of(self.logbook.findings(entry.id))).plain}")
        elif not self.draft.correcting:
            self.host.open_entry(entry.id, saved=True)
