"""Checks typed values against the logbook that they are to join: names, ids, listed items and duplicates."""

import re
import secrets
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache, partial
from math import inf
from typing import Any, cast

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.writing.attachments import UNREAD, Upload, take_all
from fieldlog.records import KINDS, AnyEntry, Attachment, Entry, Record, kind_named
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.base import Fault, heading_of, is_blank
from fieldlog.records.coating import Coat, Dft
from fieldlog.records.drawings import SKETCH, Drawing, Pin
from fieldlog.records.general import Action, Limit, Ncr
from fieldlog.records.labels import read_label
from fieldlog.records.laminating import Mix
from fieldlog.records.names import key, spelled_out, suggest
from fieldlog.records.spaces import InZone
from fieldlog.records.specs import Cites, Clock, File, Listed, Number, Spec, bare
from fieldlog.records.times import fixed
from fieldlog.rules.coating.scope import system_of
from fieldlog.rules.covering import covered_by
from fieldlog.rules.judge import rule_picked
from fieldlog.rules.ledger import Ledger
from fieldlog.store import queries

_TAG = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"


@dataclass(slots=True)
class Pending:
    """An entry that has been checked, and not yet written."""

    record: Record
    links: dict[str, list[str | None]] = field(default_factory=dict)
    uploads: Sequence[Upload] = ()
    attachments: tuple[Attachment, ...] = ()
    origin: str | None = None
    amends: Sequence[str] = ()
    reason: str | None = None
    batch: str | None = None

    def entry(self, entry_id: str, recorded: datetime, writer: str) -> AnyEntry:
        return Entry(
            entry_id,
            self.record,
            recorded,
            writer,
            self.origin or entry_id,
            self.record.topic(self.links),
            tuple(self.amends),
            self.reason,
            self.attachments,
            self.links,
            self.batch,
        )


def addable(name: str) -> type[Record]:
    if (kind := kind_named(name)).internal:
        raise InputError(
            _("An entry of kind {kind} is written by fieldlog itself, and cannot be added.", kind=kind.kind)
        )
    return kind


def find(repository: Repository, entry_id: object) -> AnyEntry:
    """The entry with this id, or with the only id that begins so."""
    prefix = entry_id.id if isinstance(entry_id, Entry) else key(str(entry_id))
    rows = (
        queries.beginning_with(repository.store, repository.mark, prefix)
        if len(prefix) >= 4 and prefix.isalnum()
        else ()
    )
    if len(rows) > 1:
        raise InputError(_("Several entries begin with {id}; give more of the id.", id=prefix))
    if rows:
        return repository.decode(*rows[0])
    numbered = [each for each in Ledger(repository).all(Ncr) if f"{key(each.record.number)}-".startswith(f"{prefix}-")]
    if len({each.origin for each in numbered}) == 1 and prefix.count("-"):
        return numbered[-1]
    raise InputError(_("The logbook holds no entry {id}.", id=str(entry_id)[:70]))


@cache
def _fields(kind: type[Record], sort: type[Spec]) -> list[str]:
    return [name for name, spec in kind.specs().items() if isinstance(spec, sort)]


def _tagged(number: str) -> str:
    """The number is for people. The tag keeps two tablets' seventh apart for good."""
    return f"{number}-{''.join(secrets.choice(_TAG) for _n in range(4))}"


def named_in(ledger: Ledger, kind: type[Record], typed: str) -> list[str]:
    """What a name in a list stands for: itself, a bucket's number without its tag, or a range of those."""

    def whole(name: str) -> str:
        if not kind.numbered or ledger.all_named(kind, name):
            return name
        tagged = re.compile(f"{re.escape(key(name))}-[{key(_TAG)}]{{4}}")
        found = sorted({each.record.called for each in ledger.all(kind) if tagged.fullmatch(key(each.record.called))})
        if len(found) > 1:
            raise ValueError(_("{name} may be any of: {names}", name=name, names=", ".join(found)))
        return found[0] if found else name

    if ledger.all_named(kind, name := whole(typed)):
        return [name]
    names = list(map(whole, spelled_out(typed)))
    return names if names and ledger.all_named(kind, names[0]) else [typed]


class Intake:
    """Reads any number of entries against one moment of a logbook."""

    def __init__(self, repository: Repository, by: str | None, now: datetime) -> None:
        self.repository, self.by = repository, by
        self.ledger = Ledger(repository)
        self.clock = Clock(self.ledger.zone, fixed(now.astimezone(self.ledger.zone)))
        self._taken: dict[tuple[str, str], Record] = {}  # identities read so far
        self._linked: dict[tuple[str, str, str], tuple[str, str | None]] = {}
        self._numbers = 0

    def read(self, kind: type[Record], typed: Mapping[str, object], old: AnyEntry | None = None) -> Pending:
        """A new entry, or with `old` its correction. Raises InputError, naming every field at fault."""
        typed = self._with_system(typed, old) if kind is Coat else typed
        values = {**old.fields, **typed} if old else dict(typed)
        faults: dict[str, str] = {}

        def attempt(name: str, step: Callable[[], object]) -> None:
            try:
                step()
            except ValueError as error:
                faults[name] = str(error)

        uploads: list[Upload] = []
        if given := values.pop("attachments", None):
            attempt("attachments", lambda: uploads.extend(take_all(given)))
        for name in _fields(kind, File):
            if not is_blank(typed.get(name)):
                attempt(name, partial(self._file, name, values, uploads))
        for name in _fields(kind, Cites):
            if not is_blank(typed.get(name)):
                attempt(name, partial(self._cite, kind, name, values))
        for name in _fields(kind, Listed):
            if not is_blank(values.get(name)):
                attempt(name, partial(self._list, kind, name, values))
        if not is_blank(typed.get("pins")) and "pins" in kind.specs():
            attempt("pins", partial(self._pin, kind, values))
        elif old and isinstance(old.record, Dft) and old.record.pins and "readings" in typed and "pins" not in typed:
            attempt("readings", partial(self._move_pins, old.record, values))
        if old and "captured" not in typed and typed.keys() & set(_fields(kind, Number)) - {"extent", "replaces"}:
            values.pop("captured", None)
        if is_blank(values.get("at")):
            values["at"] = self.clock.now
        if is_blank(values.get("by")):
            values["by"] = self.by
        if kind is Ncr:
            values["number"] = old.fields.get("number") if old else self._ncr_number()
        if kind is Mix and is_blank(values.get("code")) and not old:
            values["code"] = self._bucket_number()
        if kind is Action and (not old or typed.keys() & {"ncr", "closes", "covers"}):
            values["covers"] = self._findings_behind(str(values.get("ncr") or ""))
        try:
            record = kind.read(values, self.clock)
        except InputError as error:
            raise InputError(fields={**error.fields, **faults}) from None
        pending = Pending(record, uploads=uploads)
        faults.update(self._link(pending, old, typed))
        if faults or (faults := dict(self._clashes(pending.record, old))):
            raise InputError(fields=faults)
        if uploads or old:
            # A document's new file takes the place of its old one; other attachments only add up.
            replaced = {old.fields.get(name) for name in _fields(kind, File) if name in typed} if old else ()
            kept = [each for each in old.attachments if each.name not in replaced] if old else []
            pending.attachments = tuple(dict.fromkeys([*kept, *(each.listed for each in uploads)]))
        if isinstance(record, Drawing) and (not old or typed.keys() & {"file", "page"}):
            self._check_drawing(record, pending)
        return pending

    def _check_drawing(self, record: Drawing, pending: Pending) -> None:
        from fieldlog.pictures import drawing_page

        content = next((each.content for each in pending.uploads if each.name == record.file), None)
        try:
            if content != UNREAD:
                held = (self.repository.attachment(each) for each in pending.attachments if each.name == record.file)
                drawing_page(content or next(held), record.page, 64)
        except ValueError as error:
            raise InputError(fields={"file": str(error)}) from None

    def _move_pins(self, old: Dft, values: dict[str, Any]) -> None:
        readings = Dft.specs()["readings"].parse(values["readings"], values, self.clock)
        assert isinstance(readings, tuple)
        if len(readings) != len(old.readings):
            values["pins"] = old.pins_after(old.readings, readings) or None

    def _pin(self, kind: type[Record], values: dict[str, Any]) -> None:
        """A pin names the very version of its drawing, so that no revision moves it."""
        given, values["pins"], pins = values["pins"], None, []
        for text in cast(tuple[str, ...], kind.specs()["pins"].parse(given, values, self.clock)):
            if (pin := Pin.read(text)).drawing != SKETCH:
                if (drawing := find(self.repository, pin.drawing)).kind != Drawing.kind:
                    raise ValueError(_("Entry {id} is no drawing.", id=drawing.short))
                pin = pin._replace(drawing=drawing.id)
            pins.append(str(pin))
        values["pins"] = pins

    @staticmethod
    def _file(name: str, values: dict[str, Any], uploads: list[Upload]) -> None:
        given, values[name] = values[name], None
        uploads.extend(taken := take_all(given))
        values[name] = taken[0].name if taken else None

    def _cite(self, kind: type[Record], name: str, values: dict[str, Any]) -> None:
        spec, given, values[name] = kind.specs()[name], values[name], None
        assert isinstance(spec, Cites)
        if not (cited := self.repository.current(find(self.repository, given).origin)):
            raise ValueError(_("that entry has been voided"))
        if cited.unread and name == "retest_of":
            raise ValueError(_("Entry {id} was written by a newer fieldlog. Upgrade to change it.", id=cited.short))
        values[name] = cited.origin
        if (wanted := kind.kind if name == "retest_of" else spec.to) and cited.kind != wanted:
            raise ValueError(
                _(
                    "expected an entry of kind {wanted}, not {found}",
                    wanted=heading_of(wanted),
                    found=heading_of(cited.kind),
                )
            )
        if name == "retest_of" and isinstance(cited.record, InZone) and is_blank(values.get("space")):
            values.update(space=cited.record.space, block=values.get("block") or cited.record.block)
        if name == "retest_of" and "also_spaces" in cited.fields and "also_spaces" not in values:
            values["also_spaces"] = cited.fields["also_spaces"]

    def _list(self, kind: type[Record], name: str, values: dict[str, Any]) -> None:
        spec, typed = kind.specs()[name], str(values[name])
        assert isinstance(spec, Listed)
        items = self.ledger.pack.listed(spec.table)
        spelled = (each for each, item in items.items() if bare(typed) in (bare(each), bare(item.title)))
        if not (found := typed if typed in items else next(spelled, None)):
            raise ValueError(_("“{text}” is not on the list.", text=typed[:60]) + " " + suggest(typed, items))
        values[name] = found
        if kind.picks_rule and name == kind.picks_rule[0]:
            unit, typed_unit = items[found].traits.get("unit"), values.get("unit")
            if not is_blank(typed_unit) and key(str(typed_unit)) != key(unit):
                raise ValueError(_("is measured in {unit}; type another unit after the figure", unit=unit or "1"))
            values["unit"] = unit

    def _ncr_number(self) -> str:
        self._numbers += 1
        return _tagged(f"NCR-{queries.count_ever(self.repository.store, Ncr.kind) + self._numbers:03}")

    def _bucket_number(self) -> str:
        self._numbers += 1
        numbers = (re.match(r"b([0-9]{1,6})(-|$)", key(each)) for each in self.repository.names(Mix.kind))
        return _tagged(f"B{max((int(each[1]) for each in numbers if each), default=0) + self._numbers}")

    def _findings_behind(self, ncr_id: str) -> list[str] | None:
        ncr = self.ledger.current(ncr_id)
        return (covered_by(self.ledger, ncr.record) or None) if ncr and isinstance(ncr.record, Ncr) else None

    def _with_system(self, typed: Mapping[str, object], old: AnyEntry | None) -> Mapping[str, object]:
        """A coat stores its space's system unless it names one; so does one that is moved to another space."""
        if not is_blank(typed.get("system")) or (old and "space" not in typed):
            return typed
        if old and "system" not in typed:
            was = system_of(self.ledger, old.fields["space"])
            if key(str(typed["space"])) == key(old.fields["space"]) or old.fields.get("system") != (was and was.name):
                return typed
        try:
            space = typed.get("space") or find(self.repository, typed.get("retest_of")).fields.get("space")
            system = system_of(self.ledger, self._named(Coat, "space", str(space))[0])
        except ValueError:  # reading the entry says what is wrong
            return typed
        return {**typed, "system": system and system.name}

    def _link(self, pending: Pending, old: AnyEntry | None, typed: Mapping[str, object]) -> Iterator[Fault]:
        """Ties each name to the entry that it stands for, and spells it as that entry does."""
        record, respelled = pending.record, {}
        for name in record.links():
            if not (names := record.names_in(name)):
                continue
            if old and name not in typed and old.links and name in old.links:
                pending.links[name] = old.links[name]  # even if that entry has since been voided
                continue
            try:
                target, several = KINDS[record.links()[name].to], isinstance(getattr(record, name), tuple)
                meant = [one for each in names for one in named_in(self.ledger, target, each)] if several else names
                spelled, origins = zip(*dict.fromkeys(self._named(type(record), name, e) for e in meant), strict=True)
            except ValueError as error:
                yield name, str(error)
                continue
            if any(origins):
                pending.links[name] = list(origins)
            if spelled != names:
                respelled[name] = spelled[0] if isinstance(getattr(record, name), str) else tuple(spelled)
        if respelled:
            pending.record = record.load(record.dump() | respelled)

    def _named(self, kind: type[Record], name: str, typed: str) -> tuple[str, str | None]:
        if known := self._linked.get((kind.kind, name, typed)):
            return known
        link, label = kind.links()[name], read_label(typed, self.ledger.ship_entry)
        target, wanted = KINDS[link.to], label.name if label else typed
        if found := self.ledger.all_named(target, wanted):
            if link.only and (sort := getattr(found[-1].record, link.only[0])) not in link.only[1:]:
                is_, *fit = (target.specs()[link.only[0]].show(e, self.clock.zone) for e in (sort, *link.only[1:]))
                raise ValueError(
                    _("{name} is {found}; expected {wanted}", name=wanted, found=is_, wanted=", ".join(fit))
                )
        elif not link.loose:
            others = (each.record.called for each in self.ledger.all(target))
            unknown = _("{kind} “{name}” is not in the logbook.", kind=_(target.heading), name=wanted[:60])
            raise ValueError(f"{unknown} {suggest(wanted, others)}")
        known = (found[-1].record.called, found[-1].origin) if found else (wanted, None)
        return self._linked.setdefault((kind.kind, name, typed), known)

    def holders(self, record: Record) -> list[AnyEntry]:
        """The current entries that have the identity of `record`."""
        named = self.ledger.all_named(type(record), record.called) if record.named_by else ()
        return [each for each in named if each.record.identity == record.identity]

    def _clashes(self, record: Record, old: AnyEntry | None) -> Iterator[Fault]:
        if record.named_by and not (old and old.record.identity == record.identity):
            if holders := self.holders(record):
                again = (
                    _("For a renewal, give “{field}”.", field=record.label("valid_from"))
                    if "valid_from" in record.specs()
                    else ""
                )
                text = _("{name} is already in the logbook, as entry {id}. Correct that to change it.")
                yield record.named_by, f"{text.format(name=record.called, id=holders[-1].short)} {again}".strip()
            elif self._taken.setdefault((record.kind, record.identity), record) is not record:
                yield record.named_by, _("{name} occurs twice", name=record.called)
        if isinstance(record, Measurement):
            low, high = self.ledger.pack.rules[rule_picked(record)].traits.get("possible", (0, inf))
            if wrong := [each for each in record.value if not low <= each <= high]:
                yield "value", _("expected {range}, not {value}", range=f"{low} … {high} {record.unit}", value=wrong[0])
        if isinstance(record, Limit):
            rule = self.repository.base_pack.rules[record.rule]
            if refusal := rule.refusal(record.name, record.value):
                yield "value" if record.name in rule.figures else "name", refusal
        if record.retest_of and (original := self.repository.current(record.retest_of)):
            if old and original.origin == old.origin:
                yield "retest_of", _("an entry cannot be its own retest")
            elif original.at > record.at and not old:
                yield (
                    "retest_of",
                    _("must be an earlier entry; that one is of {time}", time=self.ledger.time(original.at)),
                )
            elif isinstance(record, Dft) and max(record.replaces or [0]) > (count := len(original.fields["readings"])):
                yield "replaces", _("the earlier set has only {count} readings", count=count)
