"""Finds what was altered, removed or forged, and ties a report to the logbook that it was made from."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records import KINDS
from fieldlog.records.housekeeping import Signature
from fieldlog.records.names import key
from fieldlog.rules.signatures import is_genuine
from fieldlog.store import queries
from fieldlog.store.audit import Progress, damage
from fieldlog.store.file import Store
from fieldlog.store.lines import Line

_DIGITS = 24


@dataclass(frozen=True)
class Verification:
    entries: int
    problems: list[str]

    @property
    def intact(self) -> bool:
        return not self.problems

    @property
    def summary(self) -> str:
        if self.intact:
            return _("Intact. Entries checked, with their attachments and signatures: {count}.", count=self.entries)
        return "\n".join([_("Damaged. Problems found: {count}.", count=len(self.problems)), *self.problems])


def fingerprint_of(heads: list[str]) -> str:
    """Each head's hash covers all that came before it, so the heads name the whole logbook."""
    return "+".join(head[:_DIGITS] for head in heads)


def first_id(store: Store) -> str:
    """The id of the ship's first entry, which all copies of a logbook share."""
    return next(iter(queries.ids(store, 1)), "")


def problems_with(line: Line, ship_id: str) -> Iterator[str]:
    """What is wrong with an entry whose hash is right."""
    if line.kind not in KINDS:
        yield _("Entry {id} is of the unknown kind {kind}. Upgrade fieldlog.", id=line.id, kind=line.kind)
    elif line.kind == Signature.kind and not is_genuine(Signature.load(json.loads(line.body)["fields"]), ship_id):
        yield _("Signature {id} was forged: it does not match its key.", id=line.id)


def verify(store: Store, fingerprint: str | None = None, progress: Progress | None = None) -> Verification:
    heads = key(fingerprint).replace("-", "").split("+") if fingerprint is not None else []
    if not all(re.fullmatch(f"[0-9a-f]{{{_DIGITS},64}}", head) for head in heads):
        raise InputError(fields={"fingerprint": _("expected groups of {count} hex digits, joined by +", count=_DIGITS)})
    problems: list[str] = []
    mark = 0
    try:
        mark, ship_id = store.mark(), first_id(store)
        for problem in damage(store, lambda line: problems.extend(problems_with(line, ship_id)), progress):
            problems.append(problem)
        if (result := store.pragma("integrity_check(1)")) != "ok":
            problems.append(_("The database is damaged: {cause}", cause=result))
        absent = (head for head in heads if not queries.beginning_with(store, mark, head))
        problems += (
            _("Entry {id}, from which the report was made, is not in this logbook.", id=head) for head in absent
        )
    except InputError as error:
        problems.append(str(error))
    return Verification(mark, problems)
