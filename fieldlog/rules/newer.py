"""Another release's rule pack: an older one gains this one's figures, and of a newer nothing unknown is trusted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from fieldlog.i18n import _
from fieldlog.rules.findings import Finding
from fieldlog.rules.pack import (
    SORTS,
    Pack,
    Tables,
    pack_of,
    read_pack,
    read_tables,
    shipped_files,
    shipped_pack,
    shipped_version,
)

NEWER = "entry.newer"
_WORDS = ("title", "clause", "text", "reading", "outside")
_OPEN_TABLES = ("document", "confirmation", "attendance")  # a new line in these needs no code of its own
_SHOWN = 8


def unread_finding(pack: Pack, unread: Sequence[str]) -> Finding:
    what = "; ".join(unread[:_SHOWN]) + "; …" * (len(unread) > _SHOWN)
    return pack.rules[NEWER].open(_("Written by a newer fieldlog ({what}). Upgrade to judge it.", what=what))


def _demands(traits: Mapping[str, Any]) -> dict[str, Any]:
    """What a line asks of the code: all but its words and the values of its figures."""
    figures = {name for sort in SORTS for name in traits.get(sort, ())}
    return {name: value for name, value in traits.items() if name not in (*_WORDS, *SORTS)} | {"figures": figures}


def _terms(lines: Iterable[Mapping[str, Any]]) -> set[tuple[str, str]]:
    return {(name, word) for each in lines for name, value in _demands(each).items() for word in str(value).split()}


def _is_understood(own: Tables, table: str, name: str, traits: Any) -> bool:
    known = own.get(table, {})
    if not isinstance(traits, dict) or not {"title", "clause", *["text"] * (table == "rule")} <= traits.keys():
        return False
    if name in known and _demands(traits) == _demands(known[name]):
        return True
    return table in _OPEN_TABLES and _terms([traits]) <= _terms(known.values())


def _understood(files: tuple[bytes, ...], version: int) -> Pack:
    """This release's own line stands in for one that it cannot follow, or that is gone."""
    own = read_tables(shipped_files().values())[1]
    tables, unread = {table: dict(rows) for table, rows in own.items()}, []
    try:
        for table, rows in read_tables(files)[1].items():
            for name, traits in rows.items():
                if _is_understood(own, table, name, traits):
                    tables[table][name] = traits
                    continue
                unread.append(f"{table}.{name}")
                if table in _OPEN_TABLES:  # so that entries which name it can be shown
                    words = {word: str(traits.get(word, name)) for word in ("title", "clause")}
                    tables[table].setdefault(name, words | {"extra": True})
        return replace(pack_of(version, tables), unread=tuple(unread))
    except (ValueError, TypeError, AttributeError):
        return replace(pack_of(version, own), unread=(f"pack {version}",))


@lru_cache(maxsize=8)
def usable_pack(files: tuple[bytes, ...], version: int) -> Pack:
    """A logbook's pack, as this release judges by it."""
    if files == tuple(shipped_files().values()):
        return read_pack(files)
    return _with_later_figures(read_pack(files)) if version < shipped_version() else _understood(files, version)


def _with_later_figures(pack: Pack) -> Pack:
    """An older pack, with the figures that its rules have gained since. None of its own changes.

    It also takes the rules marked `every_pack`, which judge only fields that it never knew.
    """
    later = shipped_pack().rules
    gained = {name: later[name].figures for name in pack.rules if name in later}
    rules = {name: replace(each, figures={**gained.get(name, {}), **each.figures}) for name, each in pack.rules.items()}
    borrowed = {name: each for name, each in later.items() if each.traits.get("every_pack")}
    return replace(pack, rules=rules | {name: each for name, each in borrowed.items() if name not in rules})
