"""An entry as it is stored: canonical JSON, named by its SHA-256. docs/format.md is the specification."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta, timezone
from itertools import groupby, repeat
from operator import attrgetter
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

_EPOCH, _MICROSECOND = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)
_HOLE = "\0"  # no entry can hold a control character


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def microseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // _MICROSECOND


def all_microseconds(moments: Iterable[datetime]) -> list[int]:
    """Three times as quick as one by one, since Python subtracts two times of one zone without asking its offset."""
    counted: list[int] = []
    for zone, run in groupby(moments, attrgetter("tzinfo")):
        epoch = _EPOCH.astimezone(zone) if type(zone) is timezone else _EPOCH
        counted += [(moment - epoch) // _MICROSECOND for moment in run]
    return counted


class Line(NamedTuple):
    """The body, and what the indexes repeat of it."""

    id: str
    body: str
    kind: str
    topic: str
    at: int
    origin: str | None
    batch: str | None
    parents: Sequence[str]
    amends: Sequence[str]
    files: Sequence[str]


def seal(content: dict[str, Any], at: datetime) -> Line:
    """Every mapping in `content` must have its keys in order. What is empty is left out."""
    body = to_json({name: value for name, value in content.items() if value})
    return _line(digest(body), body.decode(), content, at)


def seal_chain(content: dict[str, Any], columns: Mapping[str, Iterable[Any]], times: Iterable[int]) -> Iterator[Line]:
    """What `seal` gives for `content` with each row of `columns` among its fields, each line the next one's parent.

    The body is serialised once, with holes. A column's values must be text that JSON writes as it stands.
    """
    holed = content | {"fields": content["fields"] | dict.fromkeys(columns, _HOLE), "parents": [_HOLE]}
    _id, body, kind, topic, _at, origin, batch, _parents, amends, files = seal(holed, _EPOCH)
    *before_fields, before_parents, end = body.split(to_json(_HOLE).decode())
    pieces: list[Iterable[str]] = []
    for name, text in zip(sorted(columns), before_fields, strict=True):
        pieces += repeat('"' * bool(pieces) + text + '"'), columns[name]
    parents = content["parents"]
    listed = to_json(parents).decode()[1:-1]
    for at, start in zip(times, map("".join, zip(*pieces, strict=False)), strict=True):
        body = f'{start}"{before_parents}{listed}{end}'
        entry_id = digest(body.encode())
        yield Line(entry_id, body, kind, topic, at, origin, batch, parents, amends, files)
        parents, listed = (entry_id,), f'"{entry_id}"'


def parse(entry_id: str, body: str) -> Line:
    """Raises ValueError unless `body` is an entry and hashes to `entry_id`."""
    try:
        if digest(raw := body.encode("utf-8")) != entry_id:
            raise ValueError(entry_id)
        content = from_json(raw)
        return _line(entry_id, body, content, datetime.fromisoformat(content["fields"]["at"]))
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(entry_id) from error


def _line(entry_id: str, body: str, content: dict[str, Any], at: datetime) -> Line:
    get = content.get
    return Line(
        entry_id,
        body,
        content["kind"],
        get("topic") or "",
        microseconds(at),
        get("origin"),
        get("batch"),
        get("parents") or (),
        get("amends") or (),
        [file["sha256"] for file in files] if (files := get("files")) else (),
    )
