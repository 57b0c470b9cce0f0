"""A form made from a record's fields. Each is a text input, read by the record's own parser."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from typing import Any, ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Container, Grid, Vertical, VerticalScroll
from textual.message import Message
from textual.widgets import Input, Label, Static

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.history import name_of
from fieldlog.logbook.views import hint, is_asked, picked_rule, rules_for, shipped_pack
from fieldlog.records import AnyEntry, Record
from fieldlog.records.general import TimeZone
from fieldlog.records.names import key
from fieldlog.records.specs import Choice, Cites, Day, File, Flag, Link, Many, Number, Spec, Time, bare
from fieldlog.records.specs import Text as TextSpec
from fieldlog.records.times import read_date
from fieldlog.tui.calendar import PickDay
from fieldlog.tui.choices import choices, fixed_words, has_choices, is_open, kind_offered, single
from fieldlog.tui.dialogs import Pick, PickSeveral, ask_name
from fieldlog.tui.look import columns
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Choices, Handler, Line, Pad


class Field(Line):
    class Tapped(Message):
        pass

    def __init__(self, name: str, value: str, spec: Spec) -> None:
        self.field, self.listed = name, has_choices(spec) or isinstance(spec, File)
        super().__init__(value, name=name, placeholder="▼" if self.listed else "", id=f"field-{name}")
        self.caption = Label(markup=False)
        self.select_on_focus = not is_prose(spec)
        self.wants_keyboard = not self.listed and not isinstance(spec, Number)

    def on_click(self) -> None:
        if self.listed:
            self.post_message(self.Tapped())


def is_prose(spec: Spec) -> bool:
    return isinstance(spec, TextSpec) and spec.lines


class Form(Page[AnyEntry]):
    """Subclasses say what the values come to (`check`) and what to do with them (`save`)."""

    AUTO_FOCUS = ""
    hidden: ClassVar[tuple[str, ...]] = ()

    def __init__(self, logbook: AppLogbook | None, kind: type[Record], given: Mapping[str, str]) -> None:
        super().__init__()
        self.book, self.kind, self.title_text = logbook, kind, _(kind.heading)
        view = logbook.view() if logbook else None
        self.pack = view.pack if view else shipped_pack()
        self._words = {name: fixed_words(spec, view) for name, spec in kind.specs().items()}
        self.texts = self.worded(given)
        self.carried: set[str] = set()  # filled in from the last entry, and not touched since
        self.fields: dict[str, Field] = {}
        self.faults: dict[str, str] = {}
        self._everything = self._tried = False
        self._offers_all = False  # whether the choices beside the form are all that the focused field has

    def worded(self, values: Mapping[str, str]) -> dict[str, str]:
        return {name: self._words[name].get(text, text) for name, text in values.items() if name in self._words}

    def check(self, values: dict[str, str]) -> RenderableType:
        raise NotImplementedError

    async def save(self, values: dict[str, str]) -> None:
        raise NotImplementedError

    def edited(self) -> None:
        pass

    def body(self) -> ComposeResult:
        with Container(id="sheet"):
            with Vertical(id="main"):
                with VerticalScroll(id="scroll", can_focus=False):
                    yield Grid(*self._new_widgets(self.wanted()), id="fields")
                    yield (files := Static(id="files", markup=False))
                    files.display = False
                yield from self.under_fields()
                yield Static(id="help", markup=False)
            with Vertical(id="side"):
                with VerticalScroll(id="verdicts", can_focus=False):
                    yield Static(id="verdict", markup=False)
                if self.host.touch:
                    yield Pad()
                    yield Choices()

    def under_fields(self) -> ComposeResult:
        return ()

    def _new_widgets(self, names: Iterable[str]) -> Iterable[Label | Field]:
        for name in names:
            field = self.fields[name] = Field(name, self.texts.get(name, ""), self.kind.specs()[name])
            yield from (field.caption, field)

    def on_mount(self) -> None:
        self.review()
        self.set_focus(self.fields[self.first_field()])

    def first_field(self) -> str:
        """One that is required and empty; else a description to add to; else the first result to give."""
        names, specs = self.wanted(), self.kind.specs()
        needed = [name for name in names if self.kind.needs(name)]
        empty = [name for name in names if not self.texts.get(name)]
        prose = [name for name in needed if is_prose(specs[name])]
        figures = [name for name in empty if isinstance(specs[name], Number | Choice | Flag)]
        return next(iter([name for name in needed if name in empty] or prose or figures or names))

    def commands(self) -> Iterable[Command]:
        if not self.host.touch:
            yield Command("f2", _("List"), self.pick)
        yield Command("f3", _("Fewer") if self._everything else _("More fields"), self._toggle)
        yield from self.more_commands()
        yield Command("ctrl+s", self.save_label(), self.submit, main=True)

    def more_commands(self) -> Iterable[Command]:
        return ()

    def save_label(self) -> str:
        return _("Save")

    def _toggle(self) -> None:
        self._everything = not self._everything
        self.review()
        self.show_commands()

    def meant(self) -> dict[str, str]:
        """What has been typed, with the words of fixed lists turned back into their values."""
        meant = {name: "yes" if self.kind.defaults()[name] else "no" for name in self._flags_with_default()}
        for name, text in self.texts.items():
            spelled = (
                value for value, words in self._words.get(name, {}).items() if bare(text) in (bare(value), bare(words))
            )
            if text.strip():
                meant[name] = next(spelled, text)
        if rule := picked_rule(self.kind, meant, self.pack):
            meant["unit"] = rule.traits.get("unit", "")
        return meant

    def _flags_with_default(self) -> list[str]:
        specs = self.kind.specs()
        return [
            name for name, value in self.kind.defaults().items() if isinstance(specs[name], Flag) and value is not None
        ]

    def wanted(self) -> list[str]:
        """The fields to show. One that holds anything typed is never hidden."""
        meant, specs = self.meant(), self.kind.specs()
        timed = sum(isinstance(spec, Time) for spec in specs.values()) > 1  # work has an end, so its start matters

        def shown(name: str) -> bool:
            if is_asked(self.kind, name, meant, self.pack):
                plain = not specs[name].more or (name == "at" and timed)
                return plain or self._everything or name in self.texts or name in self.faults
            return (
                bool(self.texts.get(name))
                and name not in self.carried
                and not (specs[name].auto or specs[name].technical)
            )

        return [name for name in specs if name not in self.hidden and shown(name)]

    def values(self) -> dict[str, str]:
        meant = self.meant()
        return {name: meant[name] for name in self.wanted() if self.texts.get(name, "").strip()}

    def put(self, name: str, text: str) -> None:
        self.put_all({name: text})

    def put_all(self, texts: Mapping[str, str]) -> None:
        for name, text in texts.items():
            self.texts[name] = text
            self.carried.discard(name)
            if field := self.fields.get(name):
                with field.prevent(Input.Changed):
                    field.value, field.cursor_position = text, len(text)
        self.edited()
        self.review()

    def on_input_changed(self, event: Input.Changed) -> None:
        if isinstance(field := event.input, Field) and field.value != self.texts.get(field.field, ""):
            self.texts[field.field] = field.value
            self.carried.discard(field.field)
            self.edited()
            self.review()

    def review(self) -> None:
        """Judge what is there, and show the fields that it calls for."""
        try:
            self.faults, outcome = {}, self.check(self.values())
        except InputError as error:
            outcome = self._explain(error)
        self.query_one("#verdict", Static).update(outcome)
        wanted, grid, order = self.wanted(), self.query_one("#fields"), list(self.kind.specs())
        for name in (each for each in wanted if each not in self.fields):
            later = next((self.fields[e].caption for e in order[order.index(name) :] if e in self.fields), None)
            grid.mount_all(list(self._new_widgets([name])), before=later)
        meant = self.meant()
        for name, field in self.fields.items():
            field.display = field.caption.display = name in wanted
            unit, faulty = self.kind.specs()[name].unit_in(meant), name in self.faults
            caption = (
                f"{'! ' * faulty}{self.kind.label(name)}{f' ({unit})' if unit else ''}{' *' * self.kind.needs(name)}"
            )
            if field.caption.content != caption:
                field.caption.update(caption)
                field.caption.set_class(faulty, "-fault")
        self._help()

    def _explain(self, error: InputError) -> RenderableType:
        if not error.fields:
            return Text(str(error))
        specs = self.kind.specs()
        blank = [name for name in error.fields if name in specs and not self.values().get(name)]
        self.faults = {name: why for name, why in error.fields.items() if self._tried or name not in blank}
        labels = {name: self.kind.label(name) if name in specs else name for name in error.fields}
        rows = [("!", f"{labels[name]}: {why}") for name, why in self.faults.items()]
        if waiting := [labels[name] for name in blank if name not in self.faults]:
            rows.append(("…", _("Still to give: {what}.", what=", ".join(waiting))))
        return columns(rows)

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        self.call_after_refresh(event.widget.scroll_visible, animate=False)
        self._help()
        if self.host.touch:
            self._show_input()

    def _show_input(self) -> None:
        """The pad for figures, the choices for a list, and neither where the tablet's keyboard comes up."""
        focused = self.focused
        choices = self._choices(focused) if isinstance(focused, Field) else []
        (panel := self.query_one(Choices)).show(choices)
        panel.display = bool(choices)
        self.query_one(Pad).display = not choices and not (
            self.host.browser and isinstance(focused, Line) and focused.wants_keyboard
        )
        self.host.match_keyboard()

    def _choices(self, field: Field) -> list[tuple[str, Handler]]:
        name, spec = field.field, self.kind.specs()[field.field]
        if not field.listed or isinstance(spec, Day | Time):
            return []
        whole = isinstance(spec, Many | File | Cites | TimeZone)
        texts = [] if whole else [text for _label, text in choices(self.book, self.kind, name, self.meant())]
        if isinstance(spec, TextSpec) and spec.recurs:
            field.wants_keyboard = not texts
        if field.wants_keyboard:
            return []
        short: list[tuple[str, Handler]] = [(text, partial(self._choose, name, text)) for text in texts]
        if kind_offered(spec) or (isinstance(spec, TextSpec) and spec.recurs):
            short.append((f"+ {_('New…')}", partial(self._new_for, name)))
        skip: tuple[str, Handler] = (f"{_('Next')} →", partial(self._go_on, name))
        width = self.query_one("#side").size.width or min(self.app.size.width, 49)
        if whole or not self.query_one(Choices).fits([label for label, _handler in (*short, skip)], width):
            short = [(f"▼ {_('List')}", self.pick)]
        self._offers_all = not whole and len(short) >= len(texts)
        return [(label, partial(self.do, handler)) for label, handler in (*short, skip)]

    def _choose(self, name: str, text: str) -> None:
        self.put(name, text)
        self._go_on(name)

    def _go_on(self, name: str) -> None:
        """To the next field that wants something, which a remembered one does not."""
        following = self.after(name)
        while isinstance(following, Field) and following.field in self.carried and self.after(following.field):
            following = self.after(following.field)
        if following:
            self.set_focus(following)

    async def _new_name(self, name: str, typed: str = "") -> str | None:
        """Adds what the field is to name, and gives that name."""
        if not (kind := kind_offered(spec := self.kind.specs()[name])):
            return await ask_name(self.host, self.kind.label(name))
        fields = {kind.named_by: typed} if kind.named_by and typed else {}
        if isinstance(link := single(spec), Link) and len(link.only) == 2:
            fields[link.only[0]] = link.only[1]
        entry = await self.host.ask_entry(kind.kind, fields)
        return (entry.record.called or name_of(entry)) if entry else None

    async def _new_for(self, name: str) -> None:
        if text := await self._new_name(name):
            self._choose(name, text)

    def _help(self) -> None:
        if not isinstance(self.focused, Field):
            return
        name, spec = self.focused.field, self.kind.specs()[self.focused.field]
        parts = [_(spec.help)] if spec.help else []
        parts += (f"{rule.text} [{rule.clause}]" for rule in rules_for(self.kind, name, self.meant(), self.pack))
        self.query_one("#help", Static).update(" ".join(parts) or hint(spec))

    def on_key(self, event: events.Key) -> None:
        if event.key in ("up", "down", "pageup", "pagedown"):
            event.stop()  # or the fields would scroll away from the focus
        if event.key in ("up", "down"):
            (self.focus_previous if event.key == "up" else self.focus_next)(Input)
        elif event.key in ("pageup", "pagedown"):
            self.query_one("#verdicts").scroll_relative(y=3 if event.key == "pagedown" else -3, animate=False)

    def on_field_tapped(self) -> None:
        if self.host.touch:
            self._offers_all = False
            self._show_input()
        if not self._offers_all and not (
            self.host.browser and isinstance(self.focused, Line) and self.focused.wants_keyboard
        ):
            self.do(self.pick)

    async def pick(self) -> None:
        if not isinstance(field := self.focused, Field) or not field.listed:
            return
        if (text := await self._picked(field.field)) is not None:
            self._choose(field.field, text)

    async def _picked(self, name: str) -> str | None:
        spec, title, held = self.kind.specs()[name], self.kind.label(name), self.texts.get(name, "")
        if isinstance(spec, Day):
            day = datetime.now(self.book.view().zone if self.book else UTC).date()
            with suppress(ValueError):
                day = read_date(held)
            return await self.host.ask(PickDay(title, day))
        options, free = choices(self.book, self.kind, name, self.meant()), is_open(spec)
        new = partial(self._new_name, name) if kind_offered(spec) else None
        if isinstance(spec, Many):
            names = await self.host.ask(PickSeveral(title, options, self._names_in(name), free=free, new=new))
            return None if names is None else ", ".join(names)
        options += [(_("(leave empty)"), "")] if held and name in self.kind.defaults() else []
        return await self.host.ask(Pick(title, options, free=free, new=new))

    def _names_in(self, name: str) -> list[str]:
        return [each.strip() for each in re.split("[,、]", self.texts.get(name, "")) if each.strip()]

    def fill(self, name: str, text: str) -> None:
        """As `put`, but a field of several names gains this one."""
        if text and isinstance(self.kind.specs()[name], Many):
            text = ", ".join({key(each): each for each in (*self._names_in(name), text)}.values())
        self.put(name, text)

    def after(self, name: str) -> Input | None:
        """The next field, but for rarely needed ones that are filled in, and other ways to give what is given."""
        wanted, specs = self.wanted(), self.kind.specs()
        later = wanted[wanted.index(name) + 1 :] if name in wanted else []
        passed = (each for each in later if not self.texts.get(each if specs[each].more else specs[each].instead_of))
        return next((self.fields[each] for each in passed), None)

    def on_input_submitted(self, event: Input.Submitted) -> Any:
        if not isinstance(field := event.input, Field):
            return
        name, typed = field.field, bare(field.value)
        self.on_input_changed(Input.Changed(field, field.value))
        words = fixed_words(single(self.kind.specs()[name]), None) or self._words[name]
        begun = [text for value, text in words.items() if bare(text).startswith(typed) or bare(value).startswith(typed)]
        if isinstance(self.kind.specs()[name], TimeZone):
            begun = [zone for zone, _same in choices(None, self.kind, name, {}) if bare(zone).endswith(f"/{typed}")]
        is_word = typed.isalpha() and isinstance(self.kind.specs()[name], Choice)  # “Sa 2” is no start of “Sa 2.5”
        if typed and len(begun) == 1 and (is_word or not is_open(self.kind.specs()[name])):
            self.put(name, begun[0])
        if not typed and field.listed and self.kind.needs(name):
            self.do(self.pick)
        elif following := self.after(name):
            self.set_focus(following)
        else:
            self.after_last()

    def after_last(self) -> None:
        self.do(self.submit)

    async def submit(self) -> None:
        self._tried = True
        for field in self.fields.values():  # the last keystroke may still be on its way here
            self.on_input_changed(Input.Changed(field, field.value))
        self.review()
        if self.faults:
            self.app.bell()
            self.set_focus(next((self.fields[name] for name in self.wanted() if name in self.faults), self.focused))
        else:
            await self.save(self.values())
