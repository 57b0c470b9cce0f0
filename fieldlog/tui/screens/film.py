"""The form for hundreds of film readings: number, Enter, number, Enter."""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import cast

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Grid
from textual.widgets import Input, Label, Static

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers.layout import GAUGE_LINE
from fieldlog.logbook.doubts import usual_film
from fieldlog.records import Entry
from fieldlog.records.base import unusual
from fieldlog.records.coating import Dft
from fieldlog.records.numbers import convert, figure, read_number
from fieldlog.rules import Verdict
from fieldlog.rules.coating.film import NINETY_TEN, floor_of, pools_with, readings_required, statistics
from fieldlog.rules.coating.histogram import histogram
from fieldlog.tui.dialogs import Ask
from fieldlog.tui.look import BLOCKS, STYLES
from fieldlog.tui.page import Act
from fieldlog.tui.screens.form import EntryForm
from fieldlog.tui.widgets import Line

_MARKS = {Verdict.FAIL: "×", Verdict.WARN: "△", Verdict.OPEN: "?"}
_UNREAD = "?"  # begins an item of the set that is no number
_PLACING = ("space", "block", "coat", "at", "phase", "job", "retest_of", "outside_patch")


class Reading(Line):
    between_lines = ";"

    def on_paste(self, event: events.Paste) -> None:
        self.call_next(self.action_submit)


class FilmForm(EntryForm):
    hidden = ("readings",)
    _remark = Text()
    _placed: tuple[object, Decimal | None] = None, None  # the fields that place the set, and the NDFT there

    def under_fields(self) -> ComposeResult:
        self._reading = Reading(id="reading")
        yield Grid(Label(id="next", markup=False), self._reading, id="entering")
        yield Static(id="tape", markup=False)

    def on_mount(self) -> None:
        if self.texts.get("space"):
            spots = "replaces" in self.texts and not self.readings
            self.call_later(lambda: self.set_focus(self.fields["replaces"] if spots else self._reading))

    def more_acts(self) -> Iterable[Act]:
        yield Act("f6", _("Edit set"), self.edit)
        yield Act("f7", _("Undo"), self.undo)
        yield from super().more_acts()

    def on_key(self, event: events.Key) -> None:
        if event.key == "ctrl+z":
            self.undo()

    @property
    def readings(self) -> list[str]:
        return self.texts.get("readings", "").split()

    def values(self) -> dict[str, str]:
        return super().values() | ({"readings": self.texts["readings"]} if self.readings else {})

    def after(self, name: str) -> Input | None:
        return super().after(name) or self._reading

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if self.focused is self._reading:
            self.query_one("#help", Static).update(self.pack.rules[NINETY_TEN].text)

    def _parsed(self, text: str) -> list[str]:
        """Raises ValueError."""
        spec = Dft.specs()["readings"]
        return spec.typed(spec.parse(text, self.meant(), self.desk.intake().clock), self.desk.ledger().zone).split()

    def _take(self) -> None:
        """What cannot be read joins the set too, and stops it being saved: the next reading must not hide it."""
        text, self._reading.value, taken = self._reading.value, "", []
        if not text.strip():
            return
        self._remark = Text()
        for line in filter(None, (each.strip(" -") and each.strip() for each in text.split(Reading.between_lines))):
            gauged = GAUGE_LINE.fullmatch(line)
            try:
                taken += self._parsed(f"{gauged[1]} {gauged[2] or ''}" if gauged and not gauged.start(1) else line)
            except ValueError:
                taken.append(_UNREAD + "_".join(line.split()))
        for reading in taken:  # never a dialog: it would swallow the gauge's next reading
            if reading.startswith(_UNREAD):
                self.app.bell()
            elif verdict := self._verdict(value := self._microns(reading)):
                self._remark = Text(f"{_MARKS[verdict]} {self._why(value, verdict)}", STYLES[verdict])
                self.app.bell()
        self._set([*self.readings, *taken])

    @property
    def _unread(self) -> list[str]:
        return [each.removeprefix(_UNREAD) for each in self.readings if each.startswith(_UNREAD)]

    def _set(self, readings: list[str]) -> None:
        self.put("readings", " ".join(readings))
        self.keep_draft()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input is self._reading:
            self._take()

    def undo(self) -> None:
        if self._reading.value:
            self._reading.value = ""
        elif readings := self.readings:
            self._remark = Text(_("Removed {value}.", value=readings[-1]))
            self._set(readings[:-1])

    async def edit(self) -> None:
        text: str | None = " ".join(self.readings)
        note = ""
        while text := await self.host.ask(Ask(_("Edit set"), note, text or "")):
            try:
                self._set(self._parsed(text))
                return
            except ValueError as error:
                note = str(error)

    async def submit(self) -> None:
        self._take()
        await super().submit()

    def _microns(self, reading: str) -> Decimal:
        return convert(Decimal(reading), "mil", "µm") if self.meant().get("unit") == "mil" else Decimal(reading)

    def _ndft(self) -> Decimal | None:
        """That of the coats under these readings, if they are final."""
        header = {name: text for name, text in self.values().items() if name in _PLACING}
        if header != self._placed[0]:
            self._placed = header, None
            with suppress(InputError):
                entry, _findings, ledger = self.desk.preview(Dft, {**header, "readings": "1"})
                pools = pools_with(ledger, cast(Entry[Dft], entry))
                self._placed = header, max((pool.ndft for _coating, pool in pools if pool.ndft), default=None)
        return self._placed[1]

    def _verdict(self, value: Decimal) -> Verdict | None:
        ndft, (low, high) = self._ndft(), usual_film(self.desk.ledger(), self.texts.get("space", ""))
        if not low <= value <= high:
            return Verdict.OPEN
        if ndft and value < ndft:
            return Verdict.FAIL if value < floor_of(ndft, self.pack.rules[NINETY_TEN]) else Verdict.WARN
        return None

    def _why(self, value: Decimal, verdict: Verdict) -> str:
        if verdict == Verdict.OPEN or not (ndft := self._ndft()):
            return unusual(value, "µm", *map(figure, usual_film(self.desk.ledger(), self.texts.get("space", ""))))
        limit = floor_of(ndft, self.pack.rules[NINETY_TEN]) if verdict == Verdict.FAIL else ndft
        return _("{value} µm is below {limit} µm.", value=value, limit=limit)

    def check(self, values: dict[str, str]) -> RenderableType:
        unit = Dft.specs()["readings"].unit_in(self.meant())
        self.query_one("#next", Label).update(_("Reading {number} ({unit})", number=len(self.readings) + 1, unit=unit))
        with suppress(InputError):
            self.query_one("#tape", Static).update(Text("\n").join(self._panel(values)))
        return super().check(values)

    def _panel(self, values: dict[str, str]) -> Iterable[Text]:
        mil, ndft = values.get("unit") == "mil", self._ndft()
        readings = [each for each in self.readings if not each.startswith(_UNREAD)]
        microns = [convert(each, "mil", "µm") if mil else each for each in map(Decimal, readings)]
        tape = Text(no_wrap=True, overflow="crop")
        for reading, value in list(zip(readings, microns, strict=True))[:-15:-1]:  # the newest first
            verdict = self._verdict(value)
            tape.append(f"{_MARKS[verdict]} {reading}" if verdict else reading, STYLES[verdict] if verdict else "")
            tape.append("  ")
        yield tape
        unread = _("Not read: {text}. Undo it, or edit the set.", text=", ".join(self._unread))
        yield Text(f"! {unread}", STYLES[Verdict.FAIL], no_wrap=True) if self._unread else self._remark
        if microns:
            found = statistics(microns, ndft, self.pack.rules[NINETY_TEN])
            line = _("Count {count} · min {min} · mean {mean} µm", **(found | {"mean": figure(found["mean"])}))
            if ndft:
                line += " · " + _("{share} % at NDFT", share=figure(found["percent_at_ndft"], 90, 100))
            yield Text(" · ".join(filter(None, (line, self._still_wanted(values)))), "bold")
        else:
            yield Text(self._still_wanted(values))
        if ndft:
            yield from _bars(microns, ndft)

    def _still_wanted(self, values: dict[str, str]) -> str:
        member = values.get("member")
        if member not in Dft.specs()["member"].options or member == "extra":  # type: ignore[attr-defined]
            return ""
        try:
            wanted = readings_required(
                member or "", read_number(values.get("extent")), self.pack.rules["pspc.dft.sampling"]
            )
        except ValueError:
            return ""
        left = wanted - len(self.readings)
        return _("annex 3 wants {count} more", count=left) if left > 0 else _("annex 3 is met")


def _bars(microns: list[Decimal], ndft: Decimal) -> Iterable[Text]:
    bars = histogram(microns, ndft)
    tallest = max(bar.readings for bar in bars) or 1
    for floor in (8, 0):
        line = Text(no_wrap=True, overflow="crop")
        for bar in bars:
            height = -(-bar.readings * 16 // tallest) - floor
            line.append(BLOCKS[min(8, max(0, height))] * 3 + " ", "#e03030" if bar.thin else "#2f9e55")
        yield line
    marks = (f"{'|' + figure(bar.start, places=0):<8}" for bar in bars[2::2] if bar.start)
    yield Text(" " * 7 + "".join(marks), no_wrap=True, overflow="crop")
