"""The form for hundreds of film readings: number, Enter, number, Enter."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Grid
from textual.widgets import Input, Label, Static

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.instruments.lines import Sort, bare_figure
from fieldlog.logbook.views import NINETY_TEN, Target, Verdict
from fieldlog.records.base import unusual
from fieldlog.records.coating import Dft
from fieldlog.records.general import Instrument
from fieldlog.records.names import key
from fieldlog.records.numbers import convert, figure
from fieldlog.records.spaces import zone_name
from fieldlog.tui.choices import choices
from fieldlog.tui.dialogs import Ask
from fieldlog.tui.film_lines import so_far, still_wanted
from fieldlog.tui.form import Field
from fieldlog.tui.instruments import Arrival
from fieldlog.tui.look import STYLES, histogram_lines, marked
from fieldlog.tui.page import Command
from fieldlog.tui.screens.form import EntryForm
from fieldlog.tui.widgets import Line, Tap

_UNREAD = "?"  # begins an item of the set that is no number
_PLACING = ("space", "block", "coat", "at", "phase", "job", "retest_of", "outside_patch")
_DOUBTED = "doubted"  # in a draft: a field, and a figure that may be its value or a reading


class Reading(Line):
    between_lines = ";"

    def on_paste(self, event: events.Paste) -> None:
        self.call_next(self.action_submit)


class FilmForm(EntryForm):
    """First its header is settled. Then that is folded away, so that no figure can land in it."""

    hidden = ("readings", "captured", _DOUBTED)
    _remark = Text()
    _placed: tuple[object, Target | None] = None, None  # the fields that place the set, and the NDFT there
    _is_settled = False
    _doubted_at = 0  # its place among the readings
    _before = ""  # what the focused field held when it took the focus

    def under_fields(self) -> ComposeResult:
        self._reading = Reading(id="reading")
        yield Tap("", partial(self.do, self._unfold), id="header")
        yield Grid(Label(id="next", markup=False), self._reading, id="entering")
        yield Static(id="tape", markup=False)

    def on_mount(self) -> None:
        self.texts[_DOUBTED] = self.draft.texts.get(_DOUBTED, "")
        if self.logbook.view().all(Instrument):
            self.texts.setdefault("instrument", "")  # final readings owe it
        given = self.meant()
        measured = "replaces" in given or (given.get("member") and ("extent" in given or "extent" not in self.wanted()))
        ready = "space" in given and (measured or self.readings) and self._is_for_readings
        asks_spots = "replaces" in self.texts and "replaces" not in given and not self.readings
        self.call_later(self._fold if ready and not asks_spots else self._unfold)

    @property
    def _is_for_readings(self) -> bool:
        return not self.draft.correcting or self.asked_for == ["readings"]

    def first_field(self) -> str:
        if self.draft.correcting and set(self.asked_for) & set(self.wanted()):
            return super().first_field()
        if "replaces" in self.texts and not self.texts["replaces"] and not self.draft.correcting:
            return "replaces"
        return next(
            (each for each in ("space", "member", "extent") if each in self.wanted() and not self.texts.get(each)),
            "member",
        )

    def _fold(self, *, settled: bool = True) -> None:
        self._is_settled = settled
        self.set_class(settled, "-settled")
        self.review()
        self.set_focus(self._reading if settled else self.fields[self.first_field()])
        self.show_commands()

    def _unfold(self) -> None:
        if not self._doubted:
            self._take()
            self._remark = Text()  # it may be of another space's limits
            self._fold(settled=False)

    @property
    def _doubted(self) -> tuple[str, str] | None:
        name, _space, text = self.texts.get(_DOUBTED, "").partition(" ")
        return (name, text) if name else None

    def commands(self) -> Iterable[Command]:
        if doubted := self._doubted:
            label = self.kind.label(doubted[0])
            yield Command("f2", f"{label}: {doubted[1]}", partial(self._decide, is_reading=False))
            yield Command(
                "f3", _("Reading: {value}", value=doubted[1]), partial(self._decide, is_reading=True), main=True
            )
        elif self._is_settled:
            yield Command("f5", _("Header"), self._unfold)
            yield Command("f6", _("Edit set"), self.edit)
            yield Command("f7", _("Undo"), self.undo)
            yield from (each for each in super().commands() if each.key not in ("f2", "f3"))
        else:
            *others, save = super().commands()
            yield from others
            yield Command("f5", _("Readings"), self._go_to_readings, main=not self.readings)
            yield from [save] if self.readings else ()

    def _go_to_readings(self) -> None:
        if not (isinstance(self.focused, Field) and self._is_stray(self.focused)):
            self._fold()

    def after(self, name: str) -> Input | None:
        """The gauge is in sight, but not on the way to the readings: one on a port names itself."""
        following = super().after(name)
        return super().after("instrument") if following and following is self.fields.get("instrument") else following

    def _go_on(self, name: str) -> None:
        super()._go_on(name)
        if not self.after(name):
            self._fold()

    def _is_stray(self, field: Field) -> bool:
        """Takes a figure out of a header field if it is, or may be, a reading that came too soon."""
        name, text = field.field, field.value.strip()
        if text == self._before or not (values := self._figures(text)):
            return False
        if name == "replaces":
            return self._is_no_position(text, values[0])
        if name in ("space", "block") and any(
            key(text) == key(each) for _label, each in choices(self.book, Dft, name, self.meant())
        ):
            return False
        meant, view = self.meant(), self.logbook.view()
        like = view.coating.is_like_a_reading(
            meant.get("space", ""), values[0], meant.get("member"), meant.get("unit", "um")
        )
        try:
            Dft.specs()[name].parse(text, meant, self.logbook.clock())
            is_valid = name != "space"
        except ValueError:
            is_valid = False
        if is_valid and not like:
            return False
        self.put(name, self._before)
        field.select_all()
        if is_valid:
            self.put(_DOUBTED, f"{name} {text}")
            self._doubted_at = len(self.readings)
            self.app.bell()
            self._fold()
        else:
            self._add(text)
        return True

    def _is_no_position(self, text: str, value: Decimal) -> bool:
        """One beyond the end of the earlier set is the first reading of a whole retest."""
        with suppress(InputError):
            if value > len(self.logbook.get(self.texts.get("retest_of", "")).fields.get("readings", ())):
                self.put("replaces", self._before)
                self._add(text)
                self._fold()
                return True
        return False

    def _figures(self, text: str) -> list[Decimal]:
        try:
            return list(map(Decimal, self._parsed(bare_figure(text))))
        except ValueError:
            return []

    def _decide(self, *, is_reading: bool) -> None:
        assert self._doubted
        name, text = self._doubted
        self.put(_DOUBTED, "")
        if is_reading:
            self._add(text, at=self._doubted_at)
        else:
            self.confirmed.add((name, text))
            self.put(name, text)
        self._fold(settled=not is_reading or name != "extent")

    def on_key(self, event: events.Key) -> None:
        if event.key == "ctrl+z":
            self.undo()

    @property
    def readings(self) -> list[str]:
        return self.texts.get("readings", "").split()

    def values(self) -> dict[str, str]:
        return super().values() | ({"readings": self.texts["readings"]} if self.readings else {})

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if isinstance(event.widget, Field):
            self._before = self.texts.get(event.widget.field, "")
        elif self.focused is self._reading:
            self.query_one("#help", Static).update(
                (target.rule if (target := self._target()) else self.pack.rules[NINETY_TEN]).text
            )

    def _parsed(self, text: str) -> list[str]:
        """Raises ValueError."""
        spec = Dft.specs()["readings"]
        return spec.typed(spec.parse(text, self.meant(), self.logbook.clock()), self.logbook.view().zone).split()

    def _take(self) -> None:
        text, self._reading.value = self._reading.value, ""
        if text.strip():
            self._add(text)

    def is_captured(self, values: Mapping[str, str]) -> bool:
        return bool(self.texts.get("captured"))

    def take_readings(self, arrivals: Sequence[Arrival]) -> Sequence[Arrival]:
        """They join the set, wherever the focus is; but one set is one gauge's."""
        films = [] if self._done or self.draft.correcting else [e for e in arrivals if e.reading.sort == Sort.FILM]
        if not films:
            return arrivals
        gauge = (
            self.texts.get("instrument", "") if self.readings and self.texts.get("captured") else films[0].instrument
        )
        films = [each for each in films if key(each.instrument) in ("", key(gauge))]
        if films and not self.readings:
            self.texts["captured"] = "yes"
            if films[0].reading.texts["value"].endswith("mil") != (self.meant().get("unit") == "mil"):
                self.put("unit", "mil" if self.meant().get("unit") != "mil" else "")
        if films and gauge:
            self.put("instrument", gauge)
        self._add(Reading.between_lines.join(each.reading.texts["value"] for each in films), typed=False)
        return [each for each in arrivals if each not in films]

    def take_waiting(self, arrivals: Sequence[Arrival]) -> Sequence[Arrival]:
        return self.take_readings(arrivals)

    def _add(self, text: str, at: int | None = None, *, typed: bool = True) -> None:
        """What cannot be read joins the set too, and stops it being saved: the next reading must not hide it."""
        if typed:
            self.texts["captured"] = ""
        self._remark, taken, readings = Text(), [], self.readings
        for line in filter(None, (each.strip(" -") and each.strip() for each in text.split(Reading.between_lines))):
            try:
                taken += self._parsed(bare_figure(line))
            except ValueError:
                taken.append(_UNREAD + "_".join(line.split()))
        for reading in taken:  # never a dialog: it would swallow the gauge's next reading
            if reading.startswith(_UNREAD):
                self.app.bell()
            elif verdict := self._verdict(value := self._microns(reading)):
                self._remark = marked(self._why(value, verdict), verdict)
                self.app.bell()
        at = len(readings) if at is None else at
        self._set([*readings[:at], *taken, *readings[at:]])

    @property
    def _unread(self) -> list[str]:
        return [each.removeprefix(_UNREAD) for each in self.readings if each.startswith(_UNREAD)]

    def _set(self, readings: list[str]) -> None:
        self.put("readings", " ".join(readings))
        self.keep_draft()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.prevent_default()
        if not isinstance(field := event.input, Field):
            self._take()
        elif not self._is_stray(field):
            super().on_input_submitted(event)

    def after_last(self) -> None:
        self._fold()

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
                readings = self._parsed(text)
                self.texts["captured"] = self.texts.get("captured", "") * (set(readings) <= set(self.readings))
                self._set(readings)
                return
            except ValueError as error:
                note = str(error)

    async def submit(self) -> None:
        if isinstance(self.focused, Field):
            self._is_stray(self.focused)
        self._take()
        if not self._doubted:
            await super().submit()
            if self.faults.keys() - {"readings"}:
                self._unfold()

    def _microns(self, reading: str) -> Decimal:
        return convert(Decimal(reading), "mil", "µm") if self.meant().get("unit") == "mil" else Decimal(reading)

    def _target(self) -> Target | None:
        """That of the coats under these readings, if they are final."""
        header = {name: text for name, text in self.values().items() if name in _PLACING}
        if header != self._placed[0]:
            self._placed = header, None
            with suppress(InputError):
                entry, _findings, view = self.logbook.preview(Dft, {**header, "readings": "1"})
                self._placed = header, view.of(entry).target
        return self._placed[1]

    def _verdict(self, value: Decimal) -> Verdict | None:
        low, high = self.logbook.view().coating.usual_film(self.texts.get("space", ""))
        if not low <= value <= high:
            return Verdict.OPEN
        return target.verdict(value) if (target := self._target()) else None

    def _why(self, value: Decimal, verdict: Verdict) -> str:
        if verdict == Verdict.OPEN or not (target := self._target()):
            return unusual(
                value, "µm", *map(figure, self.logbook.view().coating.usual_film(self.texts.get("space", "")))
            )
        limit = target.least if verdict == Verdict.FAIL else target.nominal
        return _("{value} µm is below {limit} µm.", value=value, limit=limit)

    def check(self, values: dict[str, str]) -> RenderableType:
        unit = Dft.specs()["readings"].unit_in(self.meant())
        spots, count = values.get("replaces", "").split(), len(self.readings)
        number = spots[count] if count < len(spots) else count + 1
        self.query_one("#next", Label).update(_("Reading {number} ({unit})", number=number, unit=unit))
        self.query_one("#header", Tap).update(self._header(values))
        with suppress(InputError):
            self.query_one("#tape", Static).update(Text("\n").join(self._panel(values)))
        try:
            return super().check(values)
        except InputError as error:
            raise InputError(
                str(error), {n: why.replace(f"“{_UNREAD}", "“") for n, why in error.fields.items()}
            ) from None

    def _header(self, values: dict[str, str]) -> str:
        parts = [zone_name(values.get("space"), values.get("block"))]
        for name in ("coat", "member", "extent", "replaces", "instrument"):
            if text := self.texts.get(name) if name in values else "":
                label = "" if name == "member" else f"{Dft.label(name)}: "
                parts.append(f"{label}{text} {Dft.specs()[name].unit_in(values)}".strip())
        return " · ".join(parts)

    def _panel(self, values: dict[str, str]) -> Iterable[Text]:
        mil, ndft = values.get("unit") == "mil", target.nominal if (target := self._target()) else None
        readings = [each for each in self.readings if not each.startswith(_UNREAD)]
        microns = [convert(each, "mil", "µm") if mil else each for each in map(Decimal, readings)]
        tape = Text(no_wrap=True, overflow="crop")
        for reading, value in list(zip(readings, microns, strict=True))[:-15:-1]:  # the newest first
            tape.append(marked(reading, self._verdict(value))).append("  ")
        yield tape
        if doubted := self._doubted:
            asked = _(
                "Is {value} a reading, or “{field}”? Say which below.", value=doubted[1], field=Dft.label(doubted[0])
            )
            yield marked(asked, Verdict.OPEN)
        unread = _("Not read: {text}. Undo it, or edit the set.", text=", ".join(self._unread))
        yield Text(f"! {unread}", STYLES[Verdict.FAIL], no_wrap=True) if self._unread else self._remark
        wanted = still_wanted(self.pack, target, values, len(self.readings))
        yield Text(" · ".join(filter(None, (so_far(self.pack, microns, ndft), wanted))), "bold" if microns else "")
        if ndft and self._is_settled:
            yield from histogram_lines(microns, ndft)
