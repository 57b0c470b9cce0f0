"""What every kind of record has in common."""

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, timedelta
from functools import cache
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records.names import key, suggest
from fieldlog.records.specs import Cites, Clock, File, Link, Many, Number, Spec, Text, Time

KINDS: dict[str, type["Record"]] = {}

Fault = tuple[str, str]  # a field, and what is wrong with it
Links = Mapping[str, list[str | None]]  # for each field that names other entries, their origins


_NO_NAMES: frozenset[str] = frozenset()
_INCIDENTAL = ("by", "location", "pins", "captured")
_A_DAY = timedelta(days=1)


class Record(BaseModel):
    """The values of one entry. A subclass that sets `kind` is that kind's only declaration."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    kind: ClassVar[str] = ""
    heading: ClassVar[str]
    hull_material: ClassVar[str] = ""  # the app offers it only on such ships
    named_by: ClassVar[str] = ""  # the field by which other entries refer to it
    numbered: ClassVar[str] = ""  # a field that the logbook fills with the next number if it is left empty
    filed_by: ClassVar[str] = ""  # the field by which rules look it up
    picks_rule: ClassVar[tuple[str, str] | None] = None  # (field, prefix): that field's value completes a rule id
    brief: ClassVar[str] = ""  # the fields of a one-line summary
    set_up: ClassVar[bool] = False  # applies whatever its time
    weather: ClassVar[bool] = False  # counts only through the work done under it
    compared: ClassVar[str] = ""  # of weather: the figures that `faults` compares with others
    internal: ClassVar[bool] = False  # written by the logbook's own operations, never by `add`
    trailing: ClassVar[bool] = True  # on a base class: its fields come after those of its subclasses

    at: Annotated[datetime, Time("Observed at", more=True, help="Empty means now.")]
    by: Annotated[str, Text("Observed by", more=True, sticky=True, recurs=True)]
    instrument: Annotated[str | None, Link("Instrument", "instrument", loose=True, sticky=True, more=True)] = None
    retest_of: Annotated[str | None, Cites("Retest of", more=True, help="The entry measured again after repair.")] = (
        None
    )
    note: Annotated[str | None, Text("Note", lines=True, more=True)] = None

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if vars(cls).get("kind"):
            KINDS[cls.kind] = cls

    @classmethod
    @cache
    def specs(cls) -> dict[str, Spec]:
        """Every field in the order of a form: the kind's own first, then those of its `trailing` bases."""
        shared = [base for base in cls.__mro__ if issubclass(base, Record) and vars(base).get("trailing")]
        names = sorted(cls.model_fields, key=lambda name: sum(name in base.model_fields for base in shared))
        return {name: cls.model_fields[name].metadata[0] for name in names}

    @classmethod
    @cache
    def defaults(cls) -> dict[str, Any]:
        """The optional fields."""
        return {name: field.default for name, field in cls.model_fields.items() if not field.is_required()}

    @classmethod
    @cache
    def links(cls) -> dict[str, Link]:
        """The fields that name set-up entries."""
        specs = {name: spec.each if isinstance(spec, Many) else spec for name, spec in cls.specs().items()}
        return {name: spec for name, spec in specs.items() if isinstance(spec, Link)}

    @classmethod
    def needs(cls, name: str) -> bool:
        """Whether the user is asked for this field; the logbook fills in `at` and `by`."""
        return (name not in cls.defaults() and name not in ("at", "by", cls.numbered)) or cls.specs()[name].expected

    @classmethod
    def takes(cls, name: str) -> bool:
        """Whether a table may hold this field. A cell must never name a file of this computer's."""
        spec = cls.specs().get(name)
        return bool(spec and not isinstance(spec, File) and (not spec.auto or name == "unit"))

    @classmethod
    def no_such_field(cls, name: str) -> str:
        return _("{kind} has no such field.", kind=cls.kind or _(cls.heading)) + " " + suggest(name, cls.specs())

    @classmethod
    def label(cls, name: str) -> str:
        return _(cls.specs()[name].label)

    def absent(self, *names: str) -> list[str]:
        """The labels of those of these fields that have no value."""
        return [self.label(name) for name in names if self.__dict__[name] is None]

    def names_in(self, field: str) -> tuple[str, ...]:
        value = self.__dict__[field]
        return (value,) if isinstance(value, str) else value or ()

    @classmethod
    def read(cls, typed: Mapping[str, object], clock: Clock) -> Self:
        """Check values as they were typed. Raises InputError, naming every field at fault."""
        try:
            record = cls.model_validate(
                {n: v for n, v in typed.items() if not is_blank(v) or n not in cls.specs()}, context=clock
            )
        except ValidationError as error:
            raise InputError(fields={str(each["loc"][0]): cls._reason(each) for each in error.errors()}) from None
        if faults := dict(record.faults(clock)):
            raise InputError(fields=faults)
        return record

    @classmethod
    def _reason(cls, error: Mapping[str, Any]) -> str:
        if error["type"] == "missing":
            return _("is required")
        if error["type"] == "extra_forbidden":
            return cls.no_such_field(error["loc"][0])
        return str(error.get("ctx", {}).get("error", error["msg"]))

    @classmethod
    @cache
    def _loaders(cls) -> dict[str, Callable[[Any], Any] | None]:
        """None for a field that is held as it is stored."""
        return {name: None if type(spec).load is Spec.load else spec.load for name, spec in cls.specs().items()}

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Self:
        """From a logbook, unchecked: what one release accepted, every later one must open."""
        values, loaders = cls.defaults().copy(), cls._loaders()
        for name, value in stored.items():
            if name in loaders:
                values[name] = load(value) if (load := loaders[name]) else value
        return cls.holding(values)

    @classmethod
    def holding(cls, values: dict[str, Any]) -> Self:
        """From a value for every field, each already parsed."""
        record = cls.__new__(cls)
        record.__setstate__({"__dict__": values, "__pydantic_fields_set__": _NO_NAMES})  # model_construct is 5× slower
        return record

    def given(self) -> dict[str, Any]:
        """The fields that have a value, in the order of a form."""
        values = self.__dict__
        return {name: values[name] for name in self.specs() if values[name] is not None}

    def dump(self) -> dict[str, Any]:
        """As JSON, with the names in order."""
        values = self.__dict__
        return {name: dump(value) for name, dump in self._dumpers() if (value := values[name]) is not None}

    @classmethod
    @cache
    def _dumpers(cls) -> list[tuple[str, Callable[[Any], object]]]:
        return [(name, spec.dump) for name, spec in sorted(cls.specs().items())]

    def faults(self, clock: Clock) -> Iterator[Fault]:
        """What makes these values impossible together."""
        for name in self._times():
            moment = self.__dict__[name]
            if moment and moment - clock.now > _A_DAY and not self.may_lie_ahead():
                yield name, _("lies more than a day in the future")
            elif moment and name != "at" and moment < self.at:
                yield name, _("lies before the start; give its date too if the work ran past midnight")
        if self.weather and self.retest_of:
            yield "retest_of", _("a climate reading cannot be retested; add a new one")

    @classmethod
    @cache
    def _times(cls) -> list[str]:
        return [name for name, spec in cls.specs().items() if isinstance(spec, Time)]

    def may_lie_ahead(self) -> bool:
        return False

    def ordered(self, low: str, high: str) -> Iterator[Fault]:
        values = self.__dict__
        if values[low] is not None and values[high] is not None and values[low] > values[high]:
            yield high, _("is below {field}", field=low)

    def doubts(self) -> Iterator[Fault]:
        """What is possible but looks like a slip of the finger. It is queried, never refused."""
        for name, value in self.given().items():
            spec = self.specs()[name]
            if isinstance(spec, Number) and spec.usual:
                low, high = spec.usual
                for number in value if isinstance(value, tuple) else (value,):
                    if not low <= number <= high:
                        yield name, unusual(number, spec.unit_in(self.__dict__), f"{low:g}", f"{high:g}")

    def topic(self, links: Links) -> str:
        """What it is filed under, for looking it up. Logbooks store this, so it must never change for a kind."""
        return key(self.__dict__.get(self.filed_by))

    @property
    def identity(self) -> str:
        """What no two current entries of a named kind may share."""
        return key(self.called)

    @property
    def definition(self) -> dict[str, Any]:
        """What two entries of one identity must agree on to be the same thing."""
        aside = ("by", "note", "at") if self.set_up else ("by", "note")
        return {name: _folded(value) for name, value in self.given().items() if name not in aside}

    @property
    def observation(self) -> tuple[tuple[str, object], ...]:
        """What two entries share if they are one job, logged twice."""
        return tuple((name, _folded(value)) for name, value in self.given().items() if name not in _INCIDENTAL)

    @property
    def called(self) -> str:
        return str(self.__dict__[self.named_by]) if self.named_by else ""

    @property
    def subject(self) -> object:
        """What was measured, beyond where it is filed. A retest counts only if it has the same subject."""
        return None

    @property
    def aspects(self) -> tuple[object, ...]:
        """The finer points of the subject. A retest may leave one out (None), but not contradict it."""
        return ()

    def measures_again(self, original: "Record") -> bool:
        pairs = zip(self.aspects, original.aspects, strict=False)
        return self.subject == original.subject and all(None in pair or pair[0] == pair[1] for pair in pairs)

    @property
    def finished(self) -> datetime:
        return self.__dict__.get("until") or self.at

    @property
    def is_discarded(self) -> bool:
        """It stays in the record, and is not in the ship."""
        return bool(self.__dict__.get("discarded"))

    @property
    def retestable(self) -> bool:
        """Whether measuring it again could settle anything."""
        return not (self.weather or self.set_up or self.internal)

    @property
    def is_under_way(self) -> bool:
        """Whether it is a job that was logged at its start, and has yet to be finished."""
        return "until" in self.__dict__ and self.__dict__["until"] is None


def _folded(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_folded, value))
    return key(value) if isinstance(value, str) else value


def unusual(value: object, unit: str, low: str, high: str) -> str:
    return _(
        "{value} {unit} is unusual ({low} to {high} is usual). Is it right?", value=value, unit=unit, low=low, high=high
    )


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def heading_of(kind: str) -> str:
    return _(KINDS[kind].heading) if kind in KINDS else kind


def label_of(field: str) -> str:
    """Where the kind is not known."""
    return next((each.label(field) for each in KINDS.values() if field in each.specs()), field)


def kind_named(name: str) -> type[Record]:
    if found := KINDS.get(key(str(name)).replace("_", "-")):
        return found
    known = [kind for kind, record in KINDS.items() if not record.internal]
    raise InputError(_("There is no kind of entry called “{name}”.", name=name) + " " + suggest(str(name), known))
