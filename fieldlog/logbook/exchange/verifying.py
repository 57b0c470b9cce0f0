"""Finds what was altered, removed or forged, and ties a report to the logbook that it was made from."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.progress import Progress
from fieldlog.records.housekeeping import Loss, Signature
from fieldlog.records.names import key
from fieldlog.records.stored import read_stored
from fieldlog.rules.signatures import is_genuine
from fieldlog.store import queries
from fieldlog.store.audit import damage
from fieldlog.store.file import Store
from fieldlog.store.lines import Line

_DIGITS = 24


@dataclass(frozen=True)
class Verification:
    entries: int
    problems: list[str]
    lost: int = 0  # entries and attachments that the logbook itself says it lacks
    is_other: bool = False  # sound in itself, and not what a report was made from

    @property
    def intact(self) -> bool:
        return not self.problems

    @property
    def summary(self) -> str:
        if self.intact:
            said = _("Intact. Entries checked, with their attachments and signatures: {count}.", count=self.entries)
            lost = _("Recorded as lost, and not found since: {count}.", count=self.lost)
            return f"{said} {lost}" if self.lost else said
        if self.is_other:
            said = _("The report was not made from this logbook, but from a fuller copy or another ship's.")
            return "\n".join([said, *self.problems])
        return "\n".join([_("Damaged. Problems found: {count}.", count=len(self.problems)), *self.problems])


def fingerprint_of(heads: list[str]) -> str:
    """Each head's hash covers all that came before it, so the heads name the whole logbook."""
    return "+".join(head[:_DIGITS] for head in heads)


def first_id(store: Store) -> str:
    """The id of the ship's first entry, which all copies of a logbook share."""
    return next(iter(queries.ids(store, 1)), "")


def problems_with(line: Line, ship_id: str) -> Iterator[str]:
    """What is wrong with an entry whose hash is right. A newer release may sign in a way of its own."""
    if line.kind == Signature.kind:
        record, unread = read_stored(json.loads(line.body))
        if isinstance(record, Signature) and not unread and not record.is_drawn and not is_genuine(record, ship_id):
            yield _("Signature {id} was forged: it does not match its key.", id=line.id)


def declared_in(bodies: Iterable[str]) -> set[str]:
    """The entries and attachments that these `loss` entries name."""
    lost: set[str] = set()
    for body in bodies:
        with suppress(ValueError, KeyError, TypeError):  # an altered one excuses nothing
            fields = json.loads(body)["fields"]
            lost.update(fields.get("entries", ()), fields.get("files", ()))
    return lost


def declared_lost(store: Store) -> set[str]:
    return declared_in(body for _id, body in queries.every_version(store, store.mark(), Loss.kind))


def verify(store: Store, fingerprint: str | None = None, progress: Progress | None = None) -> Verification:
    heads = key(fingerprint).replace("-", "").split("+") if fingerprint is not None else []
    if not all(re.fullmatch(f"[0-9a-f]{{{_DIGITS},64}}", head) for head in heads):
        raise InputError(fields={"fingerprint": _("expected groups of {count} hex digits, joined by +", count=_DIGITS)})
    problems: list[str] = []
    count, missing, is_other = 0, set[str](), False
    try:
        mark, ship_id, lost = store.mark(), first_id(store), declared_lost(store)
        count, missing = queries.count(store, mark), queries.missing(store, sorted(lost))
        for problem in damage(store, lambda line: problems.extend(problems_with(line, ship_id)), lost, progress):
            problems.append(problem)
        if (result := store.pragma("integrity_check(1)")) != "ok":
            problems.append(_("The database is damaged: {cause}", cause=result))
        absent = [head for head in heads if not queries.beginning_with(store, mark, head)]
        is_other = bool(absent) and not problems
        problems += (
            _("Entry {id}, from which the report was made, is not in this logbook.", id=head) for head in absent
        )
    except InputError as error:
        problems.append(str(error))
    return Verification(count, problems, len(missing), is_other)
