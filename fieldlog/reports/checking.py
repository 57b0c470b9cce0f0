"""Reads the fingerprint of a report, and says what its logbook has gained since."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import pypdfium2 as pdfium

from fieldlog.errors import InputError
from fieldlog.i18n import LANGUAGES, _, translate
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.history import changes
from fieldlog.records import AnyEntry, summary
from fieldlog.records.base import heading_of
from fieldlog.store import ancestry, queries

_HEADS = r"([0-9a-f]{24}(?:\+[0-9a-f]{24})*)"
_LISTED = 50


def fingerprint_in(path: Path) -> str:
    """The one that is printed on its first page."""
    try:
        with closing(pdfium.PdfDocument(path)) as document:
            text, keywords = (
                "".join(document[0].get_textpage().get_text_range().split()),
                document.get_metadata_value("Keywords"),
            )
    except (OSError, pdfium.PdfiumError):
        raise InputError(_("{path} cannot be read as a PDF.", path=path)) from None
    words = "|".join(re.escape(translate("Fingerprint", code)) for code in LANGUAGES)
    if not (printed := re.search(f"(?:{words}){_HEADS}", text)):
        raise InputError(_("{path} is no report of fieldlog's: it has no fingerprint.", path=path))
    whole = re.fullmatch(f"fieldlog:{_HEADS}", keywords)  # a very long one is broken over lines
    return whole[1] if whole and whole[1].startswith(printed[1]) else printed[1]


class Since(NamedTuple):
    added: Counter[str]  # by kind
    amendments: list[AnyEntry]  # of what the report shows


def since(logbook: AppLogbook, fingerprint: str) -> Since:
    repository = logbook.repository()
    store = repository.store
    heads = [row[0] for each in fingerprint.split("+") for row in queries.beginning_with(store, repository.mark, each)]
    later = dict(ancestry.unknown_to(store, repository.mark, heads))
    amending = repository.decoded(queries.amendments(store, repository.mark))
    amendments = {each.id: each for each in amending if each.id in later and not later.keys() >= set(each.amends)}
    return Since(Counter(kind for name, kind in later.items() if name not in amendments), list(amendments.values()))


def in_words(logbook: AppLogbook, found: Since) -> Iterator[str]:
    repository = logbook.repository()
    zone = repository.ship.record.zone
    if not found.added and not found.amendments:
        yield _("Nothing has been added or amended since.")
    if found.added:
        yield _("Added since: {count}.", count=found.added.total())
        yield from (f"  {heading_of(kind)}: {count}" for kind, count in found.added.most_common())
    if found.amendments:
        yield _("Corrected or voided since: {count}.", count=len(found.amendments))
    for entry in found.amendments[:_LISTED]:
        for old in repository.decoded(queries.by_ids(repository.store, entry.amends[:1])):
            what = f"{_(old.record.heading)} {summary(old.record, zone)}"
            yield f"  {entry.short}  {what} → {changes([old], entry, zone)} “{entry.reason}” ({entry.writer})"
