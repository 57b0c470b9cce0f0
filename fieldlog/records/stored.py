"""Reads a stored entry, and tells which parts of it only a newer release knows."""

from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any

from pydantic_core import to_json

from fieldlog.records.base import KINDS, Record
from fieldlog.records.entry import Attachment
from fieldlog.records.specs import Choice, Many, Text

_MEMBERS = frozenset("amends batch fields files kind links origin parents reason recorded topic writer".split())  # noqa: SIM905


class Newer(Record):
    """Stands for an entry that this release cannot read as any of its kinds. No rule sees it."""

    heading = "Newer entry"
    brief = "stored_as content"
    internal = True

    stored_as: Annotated[str, Text("Kind of entry")]
    content: Annotated[str, Text("Content")]


Newer.kind = "newer"  # set here, so that it is not among the KINDS


@cache
def _options(kind: type[Record]) -> list[tuple[str, frozenset[str]]]:
    specs = ((name, spec.each if isinstance(spec, Many) else spec) for name, spec in kind.specs().items())
    return [(name, frozenset(spec.options)) for name, spec in specs if isinstance(spec, Choice) and not spec.loose]


def _loaded(kind: type[Record], fields: Mapping[str, Any]) -> Record | None:
    """None if any value is one that its field cannot hold here."""
    try:
        for name, known in _options(kind):
            if name in fields and not known.issuperset(v if isinstance(v := fields[name], list) else (v,)):
                return None
        return kind.load(fields)
    except (ValueError, TypeError, ArithmeticError):
        return None


def _said(name: str, value: object) -> str:
    return f"{name} = {value if isinstance(value, str) else to_json(value).decode()}"[:200]


def _opaque(content: Mapping[str, Any], unread: list[str]) -> tuple[Record, tuple[str, ...]]:
    fields = content["fields"]
    said = ", ".join(_said(name, value) for name, value in fields.items() if name not in ("at", "by"))
    stored = {"at": fields["at"], "by": str(fields.get("by", "")), "stored_as": str(content["kind"]), "content": said}
    return Newer.load(stored), tuple(unread or [_said("kind", content["kind"])])


def read_stored(content: Mapping[str, Any]) -> tuple[Record, tuple[str, ...]]:
    """The record of a parsed body, and what of the body is unknown here."""
    fields, unread = content["fields"], list[str]()
    if not (kind := KINDS.get(content["kind"])):
        return _opaque(content, unread)
    specs = kind.specs()
    if not _MEMBERS.issuperset(content):
        unread += (_said(name, value) for name, value in content.items() if name not in _MEMBERS)
    if not fields.keys() <= specs.keys():
        unread += (_said(name, value) for name, value in fields.items() if name not in specs)
    if (links := content.get("links")) and not kind.links().keys() >= links.keys() <= fields.keys():
        unread += (f"links.{name}" for name in links if name not in kind.links() or name not in fields)
    for file in content.get("files", ()):
        unread += (_said(f"files.{name}", value) for name, value in file.items() if name not in Attachment._fields)
    record = _loaded(kind, fields)
    if not record:
        odd = [name for name, value in fields.items() if not _loaded(kind, {name: value})]
        unread += (_said(name, fields[name]) for name in odd)
        if kind.named_by or kind.set_up:  # others refer to these, and must still find them
            rest = _loaded(kind, {name: value for name, value in fields.items() if name not in odd})
            kept = {name: fields[name] for name in odd if kind.needs(name) and isinstance(specs[name], Choice)}
            record = rest and kind.holding(vars(rest) | kept)
    return (record, tuple(unread)) if record and len(vars(record)) == len(specs) else _opaque(content, unread)
